//! Lowers the operations of `nat` and `int` (§A.3, §A.4).
//!
//! `l3/small-integer`: each is done in line on small integers, and by the runtime if an operand or
//! the result is large.

use cranelift_codegen::ir::condcodes::IntCC;
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limits, Stop};
use rug::Integer;

use super::Pass;
use super::emit::{Overflowing, Word, Words};
use super::lowering::Lowering;
use crate::l3::layout::NARROW;
use crate::l3::runtime::heap::Heap;
use crate::l3::runtime::number::{self, LARGE, SMALL_BITS};
use crate::l3::runtime::{division_by_zero, exact, undefined};

/// How an integer is held in a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// As its own 64 bits, unsigned.
    Plain,
    Number,
}

impl Form {
    pub fn of_vector(width: u32) -> Form {
        if width <= NARROW { Form::Plain } else { Form::Number }
    }
}

#[derive(Clone, Copy)]
pub struct Scalar {
    pub word: Word,
    pub form: Form,
}

impl Scalar {
    pub fn plain(word: Word) -> Self {
        Self { word, form: Form::Plain }
    }

    pub fn number(word: Word) -> Self {
        Self { word, form: Form::Number }
    }
}

/// The relation of a comparison, as on signed words.
pub fn relation(primitive: Primitive) -> Option<IntCC> {
    use Primitive::*;
    match primitive {
        Less | UnsignedLess => Some(IntCC::SignedLessThan),
        LessEqual | UnsignedLessEqual => Some(IntCC::SignedLessThanOrEqual),
        Greater | UnsignedGreater => Some(IntCC::SignedGreaterThan),
        GreaterEqual | UnsignedGreaterEqual => Some(IntCC::SignedGreaterThanOrEqual),
        _ => None,
    }
}

impl<'p> Lowering<'_, 'p> {
    /// Has the runtime apply a function of integers. Of known operands, it is applied now.
    pub fn exact<const N: usize>(
        &mut self,
        operands: [Scalar; N],
        result: Form,
        function: impl Fn([Integer; N], &Limits) -> Result<Integer, Stop> + 'p,
    ) -> Word {
        let forms = operands.map(|operand| operand.form);
        let operation = move |heap: &mut Heap, words: &[u64]| {
            let operands: [Integer; N] = std::array::from_fn(|at| match forms[at] {
                Form::Plain => words[at].into(),
                Form::Number => heap.integer(words[at]),
            });
            let limbs: usize = operands.iter().map(Integer::significant_digits::<u64>).sum();
            heap.burn_arithmetic(limbs)?;
            let value = function(operands, &heap.limits)?;
            if result == Form::Plain { Ok(value.to_u64_wrapping()) } else { heap.number(&value) }
        };
        let words = operands.map(|operand| operand.word);
        if self.code.is_live()
            && let Some(known) = words.iter().map(|word| word.known()).collect::<Option<Vec<_>>>()
            && let Ok(word) = self.heap.unmetered(|heap| Ok(operation(heap, &known)))
        {
            self.count(Pass::Fold);
            return match result == Form::Plain || word & LARGE == 0 {
                true => Word::Known(word),
                false => self.number_literal(&self.heap.integer(word)),
            };
        }
        self.compute(&words, operation)
    }

    pub fn number_primitive(&mut self, primitive: Primitive, words: &[Word], ty: &Type) -> Words {
        use Primitive::*;
        self.count(Pass::SmallInteger);
        let (code, a, b) = (self.code, words[0], words[words.len() - 1]);
        let word = match primitive {
            _ if let Some(relation) = relation(primitive) => self.compare_numbers(relation, a, b),
            Min => code.select(self.compare_numbers(IntCC::SignedLessThan, a, b), a, b),
            Max => code.select(self.compare_numbers(IntCC::SignedLessThan, a, b), b, a),
            Negate => self.arithmetic(Overflowing::Subtract, Word::ZERO, a),
            Abs => {
                let negative = self.is_negative(a);
                let negate = |this: &mut Self| this.number_primitive(Negate, words, ty);
                return self.choose(negative, negate, |_| a.alone());
            }
            Log2 => self.log2(Scalar::number(a), Form::Number),
            Add => self.arithmetic(Overflowing::Add, a, b),
            Subtract => {
                let difference = self.arithmetic(Overflowing::Subtract, a, b);
                if *ty == Type::Nat {
                    code.select(self.is_negative(difference), 0, difference)
                } else {
                    difference
                }
            }
            Multiply => self.arithmetic(Overflowing::Multiply, a, b),
            Power => self.exact([a, b].map(Scalar::number), Form::Number, |[a, b], limits| {
                exact::power(a, b, limits)
            }),
            Div | Mod | Quot | Rem => self.divide_numbers(primitive, a, b, ty),
            QuotRem => return [Quot, Rem].map(|part| self.divide_numbers(part, a, b, ty)).into(),
            _ => unreachable!("{primitive:?} is not an operation of {ty:?}"),
        };
        word.alone()
    }

    fn either_is_large(&self, a: Word, b: Word) -> Word {
        // A known number is small.
        let word = match (a, b) {
            (Word::Known(_), other) | (other, Word::Known(_)) => other,
            _ => self.code.or(a, b),
        };
        self.code.and(word, LARGE)
    }

    fn large_operation(&mut self, primitive: Primitive, a: Word, b: Word) -> Words {
        let apply = move |[a, b]: [Integer; 2], limits: &Limits| {
            exact::bounded(exact::integer(primitive, a, b)?, limits)
        };
        self.exact([a, b].map(Scalar::number), Form::Number, apply).alone()
    }

    pub fn arithmetic(&mut self, operation: Overflowing, a: Word, b: Word) -> Word {
        let (primitive, right) = match operation {
            Overflowing::Add => (Primitive::Add, b),
            Overflowing::Subtract => (Primitive::Subtract, b),
            Overflowing::Multiply => (Primitive::Multiply, self.code.shift_right_signed(b, 1)),
        };
        let (small, overflows) = self.code.overflowing(operation, a, right);
        let is_large = self.code.or(overflows, self.either_is_large(a, b));
        self.unless(is_large, &[small], |this| this.large_operation(primitive, a, b))[0]
    }

    pub fn divide_numbers(&mut self, primitive: Primitive, a: Word, b: Word, ty: &Type) -> Word {
        let code = self.code;
        self.fail_if(code.equal(b, 0), division_by_zero);
        // A negative divisor is left to the runtime, since the quotient may then be large.
        let is_unusual = code.or(self.either_is_large(a, b), code.is_negative(b));
        let divisor = code.select(code.is_negative(b), 2, b);
        // Both operands are doubled, so the remainder is too, and the quotient is not.
        let (quotient, remainder) = match ty {
            Type::Nat => code.divide_with_remainder(a, divisor),
            _ => {
                self.divide_signed(a, divisor, matches!(primitive, Primitive::Div | Primitive::Mod))
            }
        };
        let is_quotient = matches!(primitive, Primitive::Div | Primitive::Quot);
        let small = if is_quotient { code.shift_left(quotient, 1) } else { remainder };
        self.unless(is_unusual, &[small], |this| this.large_operation(primitive, a, b))[0]
    }

    /// The quotient, rounded down or else towards zero, and the remainder, of signed words. The
    /// divisor is not zero, and the quotient wraps.
    pub fn divide_signed(&self, a: Word, b: Word, down: bool) -> (Word, Word) {
        let code = self.code;
        // The processor traps on the most negative word divided by −1.
        let negates = code.equal(b, u64::MAX);
        let quotient = code.signed_divide(a, code.select(negates, 1, b));
        let quotient = code.select(negates, code.subtract(0, a), quotient);
        let remainder = code.subtract(a, code.multiply(quotient, b));
        if !down {
            return (quotient, remainder);
        }
        let too_high =
            code.and(code.not_equal(remainder, 0), code.is_negative(code.xor(remainder, b)));
        (code.subtract(quotient, too_high), code.add(remainder, code.select(too_high, b, 0)))
    }

    /// `relation` is as on signed words.
    pub fn compare_numbers(&mut self, relation: IntCC, a: Word, b: Word) -> Word {
        let code = self.code;
        self.unless(self.either_is_large(a, b), &[code.compare(relation, a, b)], |this| {
            let order = this.exact([a, b].map(Scalar::number), Form::Plain, |[a, b], _| {
                Ok((a.cmp(&b) as i8).into())
            });
            code.compare(relation, order, 0).alone()
        })[0]
    }

    pub fn equal_numbers(&mut self, a: Word, b: Word) -> Word {
        let code = self.code;
        if a.known().is_some() || b.known().is_some() {
            return code.equal(a, b);
        }
        self.unless(code.and(code.and(a, b), LARGE), &[code.equal(a, b)], |this| {
            this.exact([a, b].map(Scalar::number), Form::Plain, |[a, b], _| Ok((a == b).into()))
                .alone()
        })[0]
    }

    pub fn is_negative(&self, a: Word) -> Word {
        let code = self.code;
        let large_sign = code.not_equal(code.and(a, number::NEGATIVE), 0);
        code.select(code.and(a, LARGE), large_sign, code.is_negative(a))
    }

    pub fn log2(&mut self, a: Scalar, result: Form) -> Word {
        let code = self.code;
        self.fail_if(code.equal(a.word, 0), || undefined("Log2 of zero"));
        match a.form {
            Form::Plain => code.subtract(63, code.leading_zeros(a.word)),
            Form::Number => {
                self.exact([a], result, |[a], _| Ok(a.significant_bits().saturating_sub(1).into()))
            }
        }
    }

    /// A natural number as a plain word, for a position or a length. One that is not small, or is
    /// negative, becomes a word that is past the end of anything.
    pub fn position(&self, a: Scalar) -> Word {
        let code = self.code;
        match a.form {
            Form::Plain => a.word,
            Form::Number => {
                code.select(code.and(a.word, LARGE), 1 << SMALL_BITS, code.shift_right(a.word, 1))
            }
        }
    }

    /// A natural number modulo a plain word that is neither zero nor large.
    pub fn modulo(&mut self, a: Scalar, modulus: Word) -> Word {
        let code = self.code;
        match a.form {
            Form::Plain => code.divide_with_remainder(a.word, modulus).1,
            Form::Number => {
                let modulus = code.shift_left(modulus, 1);
                code.shift_right(
                    self.divide_numbers(Primitive::Mod, a.word, modulus, &Type::Nat),
                    1,
                )
            }
        }
    }

    /// The low 64 bits of a number, in two's complement.
    pub fn low_bits(&mut self, a: Word) -> Word {
        self.unless(self.code.and(a, LARGE), &[self.code.shift_right_signed(a, 1)], |this| {
            this.compute(&[a], |heap, words| {
                let magnitude = heap.window(words[0], 0);
                Ok(if words[0] & number::NEGATIVE == 0 {
                    magnitude
                } else {
                    magnitude.wrapping_neg()
                })
            })
            .alone()
        })[0]
    }
}
