//! Lowers the operations of bit-vectors (§A.5).
//!
//! `l3/narrow-vector`: one of at most 64 bits is a word whose other bits are zero. A wider one is
//! held as a `nat` is, and the runtime operates on it.

use cranelift_codegen::ir::condcodes::IntCC;
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;
use rug::Integer;

use super::Pass;
use super::emit::Word;
use super::lowering::Lowering;
use super::number::{Form, Scalar, relation};
use crate::l3::layout::NARROW;
use crate::l3::runtime::number::{self, SMALL_BITS};
use crate::l3::runtime::{division_by_zero, exact, undefined};

#[derive(Clone, Copy)]
pub struct Vector {
    pub word: Word,
    pub width: u32,
}

impl Vector {
    pub fn is_narrow(self) -> bool {
        self.width <= NARROW
    }

    pub fn scalar(self) -> Scalar {
        Scalar { word: self.word, form: Form::of_vector(self.width) }
    }
}

/// The word whose low `width` bits are set, for a width from 1 to 64.
pub fn mask(width: u32) -> u64 {
    u64::MAX >> (NARROW - width)
}

impl<'p> Lowering<'_, 'p> {
    /// A word as a value of a type of bit-vectors or registers.
    pub fn vector(&self, word: Word, ty: &Type) -> Vector {
        let width = match ty {
            Type::Bits(width) => self.width(*width),
            Type::Register(id) => self.compiler.program[*id].width,
            _ => unreachable!("{ty:?} has no width"),
        };
        Vector { word, width }
    }

    pub fn vector_literal(&mut self, n: &Integer, width: u32) -> Word {
        match width <= NARROW {
            true => Word::Known(n.to_u64_wrapping() & mask(width)),
            false => self.number_literal(&n.clone().keep_bits(width)),
        }
    }

    /// An operation whose first operand is a bit-vector. `second` is the next, or else the first again.
    pub fn vector_primitive(
        &mut self,
        primitive: Primitive,
        a: Vector,
        second: Word,
        types: [&Type; 2],
    ) -> Word {
        use Primitive::*;
        if a.is_narrow() {
            self.count(Pass::NarrowVector);
        }
        let ([second_type, result], code) = (types, self.code);
        let like = |word| Vector { word, ..a };
        let b = like(second);
        match primitive {
            Less | LessEqual | Greater | GreaterEqual => {
                self.compare_signed(relation(primitive).expect("it compares"), a, b)
            }
            _ if let Some(relation) = relation(primitive) => self.compare_unsigned(relation, a, b),
            Min => code.select(self.compare_unsigned(IntCC::SignedLessThan, a, b), a.word, b.word),
            Max => code.select(self.compare_unsigned(IntCC::SignedLessThan, a, b), b.word, a.word),
            SignedMin => {
                code.select(self.compare_signed(IntCC::SignedLessThan, a, b), a.word, b.word)
            }
            SignedMax => {
                code.select(self.compare_signed(IntCC::SignedLessThan, a, b), b.word, a.word)
            }
            Negate => self.combine(Subtract, like(Word::ZERO), a),
            Abs => code.select(self.sign(a), self.combine(Subtract, like(Word::ZERO), a), a.word),
            Complement => {
                let ones = self.vector_literal(&Integer::from(-1), a.width);
                self.combine(BitXor, a, like(ones))
            }
            Log2 => self.log2(a.scalar(), a.scalar().form),
            Size => Word::Known(number::count(a.width as usize)),
            Msb => self.sign(a),
            Reverse if a.is_narrow() => {
                code.shift_right(code.reverse(a.word), u64::from(NARROW - a.width))
            }
            Reverse => self
                .exact([a.scalar()], Form::Number, move |[x], _| Ok(exact::reverse(&x, a.width))),
            ZeroExtend | SignExtend => self.extend(primitive, a, self.vector(second, result).width),
            Concatenate => {
                let b = self.vector(second, second_type);
                if a.width.checked_add(b.width) != Some(self.vector(second, result).width) {
                    return self.undefined_word("a concatenation of another width");
                }
                self.concatenate(a, b).word
            }
            Replicate => self.replicate(a, second, self.vector(second, result).width),
            ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft | RotateRight => {
                let by = if let Type::Bits(_) = second_type {
                    self.vector(second, second_type).scalar()
                } else {
                    Scalar::number(second)
                };
                self.shift(primitive, a, by)
            }
            _ => self.combine(primitive, a, b),
        }
    }

    fn undefined_word(&mut self, operation: &'static str) -> Word {
        self.fail(move || undefined(operation));
        Word::ZERO
    }

    /// A narrow vector, extended with its sign to a whole word.
    pub fn signed(&self, a: Vector) -> Word {
        let spare = u64::from(NARROW - a.width);
        self.code.shift_right_signed(self.code.shift_left(a.word, spare), spare)
    }

    fn sign(&mut self, a: Vector) -> Word {
        self.field(a, Word::Known((a.width - 1).into()), 1)
    }

    fn compare_unsigned(&mut self, relation: IntCC, a: Vector, b: Vector) -> Word {
        match a.is_narrow() {
            true => self.code.compare(relation.unsigned(), a.word, b.word),
            false => self.compare_numbers(relation, a.word, b.word),
        }
    }

    fn compare_signed(&mut self, relation: IntCC, a: Vector, b: Vector) -> Word {
        if a.is_narrow() {
            return self.code.compare(relation, self.signed(a), self.signed(b));
        }
        let (a, b) = (self.signed_number(a), self.signed_number(b));
        self.compare_numbers(relation, a, b)
    }

    /// Arithmetic, or a bitwise operation.
    fn combine(&mut self, primitive: Primitive, a: Vector, b: Vector) -> Word {
        use Primitive::*;
        let (code, width) = (self.code, a.width);
        if !a.is_narrow() {
            return self.exact([a.scalar(), b.scalar()], Form::Number, move |[a, b], _| {
                exact::vector(primitive, a, b, width)
            });
        }
        if let Div | Mod | Quot | Rem | SignedDiv | SignedMod = primitive {
            self.fail_if(code.equal(b.word, 0), division_by_zero);
        }
        let divide = |down| self.divide_signed(self.signed(a), self.signed(b), down);
        let unreduced = match primitive {
            BitAnd => return code.and(a.word, b.word),
            BitOr => return code.or(a.word, b.word),
            BitXor => return code.xor(a.word, b.word),
            Div => return code.divide_with_remainder(a.word, b.word).0,
            Mod => return code.divide_with_remainder(a.word, b.word).1,
            Add => code.add(a.word, b.word),
            Subtract => code.subtract(a.word, b.word),
            Multiply => code.multiply(a.word, b.word),
            Quot | SignedDiv => divide(primitive == SignedDiv).0,
            Rem | SignedMod => divide(primitive == SignedMod).1,
            _ => unreachable!("{primitive:?} is not an operation of bit-vectors"),
        };
        code.and(unreduced, mask(width))
    }

    fn shift(&mut self, primitive: Primitive, a: Vector, by: Scalar) -> Word {
        use Primitive::*;
        let (code, width) = (self.code, u64::from(a.width));
        let by = if let RotateLeft | RotateRight = primitive {
            self.modulo(by, width.into())
        } else {
            self.position(by)
        };
        let at_most = |bound| code.select(code.below(by, bound), by, bound);
        if !a.is_narrow() {
            return self.exact(
                [a.scalar(), Scalar::plain(at_most(width))],
                Form::Number,
                move |[x, by], _| Ok(exact::shift(primitive, x, exact::bits(&by), a.width)),
            );
        }
        let rotate =
            |left, right| code.or(code.shift_left(a.word, left), code.shift_right(a.word, right));
        let unreduced = match primitive {
            ShiftRight => {
                return code.select(code.below(by, width), code.shift_right(a.word, by), 0);
            }
            ShiftLeft => code.select(code.below(by, width), code.shift_left(a.word, by), 0),
            ShiftRightSigned => code.shift_right_signed(self.signed(a), at_most(width - 1)),
            RotateLeft => rotate(by, code.subtract(width, by)),
            _ => rotate(code.subtract(width, by), by),
        };
        code.and(unreduced, mask(a.width))
    }

    fn extend(&mut self, primitive: Primitive, a: Vector, width: u32) -> Word {
        match primitive {
            _ if width < a.width => self.undefined_word("an extension to fewer bits"),
            Primitive::ZeroExtend => self.resize(a, width),
            _ if width <= NARROW => self.code.and(self.signed(a), mask(width)),
            _ => self.exact([a.scalar()], Form::Number, move |[x], _| {
                Ok(x.keep_signed_bits(a.width).keep_bits(width))
            }),
        }
    }

    /// Truncates, or extends with zeros.
    pub fn resize(&mut self, a: Vector, width: u32) -> Word {
        match width {
            _ if width < a.width => self.field(a, Word::ZERO, width),
            ..=NARROW => a.word,
            _ => self.unsigned_number(a),
        }
    }

    pub fn unsigned_number(&mut self, a: Vector) -> Word {
        if !a.is_narrow() {
            return a.word;
        }
        let is_large = if a.width <= SMALL_BITS {
            Word::ZERO
        } else {
            self.code.shift_right(a.word, u64::from(SMALL_BITS))
        };
        self.unless(is_large, &[self.code.shift_left(a.word, 1)], |this| {
            this.exact([a.scalar()], Form::Number, |[x], _| Ok(x)).alone()
        })[0]
    }

    pub fn signed_number(&mut self, a: Vector) -> Word {
        let large = |this: &mut Self| {
            this.exact([a.scalar()], Form::Number, move |[x], _| Ok(x.keep_signed_bits(a.width)))
        };
        if !a.is_narrow() {
            return large(self);
        }
        let (code, signed) = (self.code, self.signed(a));
        let small = code.shift_left(signed, 1);
        let is_large =
            if a.width < NARROW { Word::ZERO } else { code.is_negative(code.xor(small, signed)) };
        self.unless(is_large, &[small], |this| large(this).alone())[0]
    }

    pub fn concatenate(&mut self, high: Vector, low: Vector) -> Vector {
        let width = high.width + low.width;
        let word = match width <= NARROW {
            true => self.code.or(self.code.shift_left(high.word, u64::from(low.width)), low.word),
            false => self.exact([high.scalar(), low.scalar()], Form::Number, move |[a, b], _| {
                Ok(a << low.width | b)
            }),
        };
        Vector { word, width }
    }

    fn replicate(&mut self, a: Vector, times: Word, width: u32) -> Word {
        let wrong = "a replication to another width";
        if !width.is_multiple_of(a.width) {
            return self.undefined_word(wrong);
        }
        self.fail_if(
            self.code.not_equal(times, number::count((width / a.width) as usize)),
            move || undefined(wrong),
        );
        match width <= NARROW {
            true => self.code.multiply(a.word, mask(width) / mask(a.width)),
            false => self.exact([a.scalar()], Form::Number, move |[x], _| {
                Ok(exact::replicate(x, a.width, width))
            }),
        }
    }
}
