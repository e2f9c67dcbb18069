//! Lowers the reading and replacing of bits and bit fields (§A.5), and of the fields of registers
//! (§1.9).

use lockstep_syntax::l3::checked::BitRange;
use lockstep_syntax::l3::types::Type;

use super::emit::Word;
use super::lowering::Lowering;
use super::number::{Form, Scalar};
use super::vector::{Vector, mask};
use crate::l3::layout::NARROW;
use crate::l3::runtime::{exact, undefined};

impl<'p> Lowering<'_, 'p> {
    /// The `width` bits from `low` up, which are all within the vector.
    pub fn field(&mut self, a: Vector, low: Word, width: u32) -> Word {
        let bits = match a.width {
            ..=NARROW => self.code.shift_right(a.word, low),
            _ if width <= NARROW && low == Word::ZERO => self.low_bits(a.word),
            _ if width <= NARROW => {
                self.compute(&[a.word, low], |heap, words| Ok(heap.window(words[0], words[1])))
            }
            _ => {
                return self.exact(
                    [a.scalar(), Scalar::plain(low)],
                    Form::Number,
                    move |[x, low], _| Ok((x >> exact::bits(&low)).keep_bits(width)),
                );
            }
        };
        self.code.and(bits, mask(width))
    }

    /// The vector with the bits from `low` up, which are all within it, replaced.
    fn with_field(&mut self, a: Vector, low: Word, field: Vector) -> Word {
        let code = self.code;
        if a.is_narrow() {
            let kept =
                code.and(a.word, code.xor(code.shift_left(mask(field.width), low), u64::MAX));
            return code.or(kept, code.shift_left(field.word, low));
        }
        self.exact(
            [a.scalar(), Scalar::plain(low), field.scalar()],
            Form::Number,
            move |[x, low, new], _| Ok(exact::with_field(x, exact::bits(&low), new, field.width)),
        )
    }

    /// `x<i>`, of a bit-vector or a bit-string.
    pub fn bit(&mut self, word: Word, ty: &Type, index: Word) -> Word {
        let index = self.position(Scalar::number(index));
        if ty.is_bit_string() {
            return self.string_bit(word, index);
        }
        let a = self.vector(word, ty);
        // Past the end the bit is meaningless, but reading it does no harm.
        let bit = self.field(a, index, 1);
        self.code.select(self.code.below(index, u64::from(a.width)), bit, 0)
    }

    pub fn with_bit(&mut self, word: Word, ty: &Type, index: Word, bit: Word) -> Word {
        let index = self.position(Scalar::number(index));
        if ty.is_bit_string() {
            return self.with_string_bit(word, index, bit);
        }
        let a = self.vector(word, ty);
        let set =
            |this: &mut Self| this.with_field(a, index, Vector { word: bit, width: 1 }).alone();
        self.choose(self.code.below(index, u64::from(a.width)), set, |_| word.alone())[0]
    }

    /// The lowest bit of `x<high:low>` at a width, unless that is known to be undefined.
    fn checked_low(&mut self, a: Vector, bounds: [Word; 2], width: u32) -> Option<Word> {
        let (code, [high, low]) =
            (self.code, bounds.map(|bound| self.position(Scalar::number(bound))));
        let is_within = code.below(low, u64::from((a.width + 1).saturating_sub(width)));
        let wrong =
            code.not(code.and(is_within, code.equal(code.add(low, u64::from(width - 1)), high)));
        self.fail_if(wrong, || undefined("a bit field that is past the end or of another width"));
        (wrong != Word::Known(1)).then_some(low)
    }

    /// `x<high:low>`, of a bit-vector or a bit-string.
    pub fn slice(&mut self, word: Word, ty: &Type, bounds: [Word; 2], part: &Type) -> Word {
        if ty.is_bit_string() {
            return self.string_slice(word, bounds);
        }
        let (a, width) = (self.vector(word, ty), self.vector(word, part).width);
        self.checked_low(a, bounds, width).map_or(Word::ZERO, |low| self.field(a, low, width))
    }

    pub fn with_slice(
        &mut self,
        word: Word,
        ty: &Type,
        bounds: [Word; 2],
        new: Word,
        part: &Type,
    ) -> Word {
        if ty.is_bit_string() {
            return self.with_string_slice(word, bounds, new);
        }
        let (a, new) = (self.vector(word, ty), self.vector(new, part));
        self.checked_low(a, bounds, new.width)
            .map_or(Word::ZERO, |low| self.with_field(a, low, new))
    }

    fn ranges(&self, register: &Type, field: usize) -> &'p [BitRange] {
        let Type::Register(id) = register else { unreachable!("{register:?} is not a register") };
        &self.compiler.program[*id].fields[field].ranges
    }

    pub fn register_field(&mut self, word: Word, ty: &Type, field: usize) -> Word {
        let register = self.vector(word, ty);
        let mut whole = None;
        for range in self.ranges(ty, field) {
            let word = self.field(register, Word::Known(range.low.into()), range.width());
            let part = Vector { word, width: range.width() };
            whole = Some(whole.map_or(part, |high| self.concatenate(high, part)));
        }
        whole.expect("a field has a range").word
    }

    pub fn with_register_field(&mut self, word: Word, ty: &Type, field: usize, new: Word) -> Word {
        let (mut register, ranges) = (self.vector(word, ty), self.ranges(ty, field));
        let new = Vector { word: new, width: ranges.iter().map(|range| range.width()).sum() };
        let mut low = new.width;
        for range in ranges {
            low -= range.width();
            let word = self.field(new, Word::Known(low.into()), range.width());
            register.word = self.with_field(
                register,
                Word::Known(range.low.into()),
                Vector { word, width: range.width() },
            );
        }
        register.word
    }
}
