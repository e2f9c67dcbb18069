//! Lowers the operations of bit-strings (§A.6).

use cranelift_codegen::ir::condcodes::IntCC;
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;

use super::emit::{Overflowing, Word};
use super::lowering::Lowering;
use super::number::Scalar;
use crate::l3::runtime::list::List;
use crate::l3::runtime::undefined;

impl Lowering<'_, '_> {
    pub fn bit_string_primitive(&mut self, primitive: Primitive, a: Word, b: Word) -> Word {
        use Primitive::*;
        let code = self.code;
        let mut zip = |with: fn(bool, bool) -> bool| {
            self.compute(&[a, b], move |heap, words| {
                heap.zip_bits(List(words[0]), List(words[1]), with)
            })
        };
        match primitive {
            BitAnd => zip(|a, b| a & b),
            BitOr => zip(|a, b| a | b),
            BitXor => zip(|a, b| a ^ b),
            Add => {
                self.compute(&[a, b], |heap, words| heap.add_bits(List(words[0]), List(words[1])))
            }
            ShiftLeft => self.compute(&[a, self.position(Scalar::number(b))], |heap, words| {
                let (bits, by) = (List(words[0]), words[1] as usize);
                heap.bit_string(bits.length() + by, |heap, at| at >= by && heap.bit(bits, at - by))
            }),
            ShiftRight => {
                let (length, by) = (self.length(a), self.position(Scalar::number(b)));
                self.take_front(
                    a,
                    code.select(code.below(by, length), code.subtract(length, by), 0),
                )
            }
            RotateRight => {
                let length = self.length(a);
                self.fail_if(code.equal(length, 0), || undefined("rotating the empty bit-string"));
                let by = self.modulo(Scalar::number(b), length);
                self.compute(&[a, by], |heap, words| {
                    let (bits, by) = (List(words[0]), words[1] as usize);
                    heap.bit_string(bits.length(), |heap, at| {
                        heap.bit(bits, (at + by) % bits.length())
                    })
                })
            }
            _ => unreachable!("{primitive:?} is not an operation of bit-strings"),
        }
    }

    pub fn string_bit(&mut self, bits: Word, position: Word) -> Word {
        let (code, length, element) = (self.code, self.length(bits), self.layout(&Type::Bool));
        let load = |this: &mut Self| {
            this.element(bits, code.subtract(code.subtract(length, position), 1), &element)
        };
        self.choose(code.below(position, length), load, |_| Word::ZERO.alone())[0]
    }

    pub fn with_string_bit(&mut self, bits: Word, position: Word, bit: Word) -> Word {
        self.compute(&[bits, position, bit], |heap, words| {
            let (bits, position, bit) = (List(words[0]), words[1] as usize, words[2] != 0);
            heap.bit_string(
                bits.length(),
                |heap, at| if at == position { bit } else { heap.bit(bits, at) },
            )
        })
    }

    fn check_bounds(&mut self, [high, low]: [Word; 2]) {
        let reversed = self.compare_numbers(IntCC::SignedLessThan, high, low);
        self.fail_if(reversed, || undefined("a bit field whose high end is below its low end"));
    }

    pub fn string_slice(&mut self, bits: Word, [high, low]: [Word; 2]) -> Word {
        self.check_bounds([high, low]);
        let last = self.arithmetic(Overflowing::Subtract, high, low);
        let [last, low] = [last, low].map(|number| self.position(Scalar::number(number)));
        self.compute(&[bits, last, low], |heap, words| {
            let (bits, last, low) = (List(words[0]), words[1] as usize, words[2] as usize);
            heap.bit_string(last + 1, |heap, at| heap.bit(bits, low + at))
        })
    }

    pub fn with_string_slice(&mut self, bits: Word, bounds: [Word; 2], new: Word) -> Word {
        self.check_bounds(bounds);
        let [high, low] = bounds.map(|bound| self.position(Scalar::number(bound)));
        self.compute(&[bits, high, low, new], |heap, words| {
            heap.with_bits(List(words[0]), words[1] as usize, words[2] as usize, List(words[3]))
        })
    }
}
