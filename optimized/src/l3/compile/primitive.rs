//! Selects the meaning of a primitive (Appendix A) by the types of its operands, and lowers those
//! that belong to no one type.

use lockstep_syntax::l3::checked::{Expr, ExprKind, Predicate, Splitter};
use lockstep_syntax::l3::primitive::{FloatOperation, Precision, Primitive};
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::emit::{Word, Words};
use super::lowering::Lowering;
use crate::l3::layout::Slot;
use crate::l3::runtime::list::List;
use crate::l3::runtime::text::{Characters, is_in_class};
use crate::l3::runtime::{float, undefined};

impl<'p> Lowering<'_, 'p> {
    pub fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &'p [Expr],
        result: &Type,
    ) -> Words {
        use Primitive::*;
        match (primitive, operands) {
            (Concatenate, _) if matches!(result, Type::List(_)) => {
                self.concatenate_lists(operands, result).alone()
            }
            (In | NotIn, [candidate, Expr { kind: ExprKind::Set(members), .. }]) => {
                let found = self.is_among(candidate, members);
                self.code.xor(found, u64::from(primitive == NotIn)).alone()
            }
            _ => {
                let mut words = Words::new();
                for (index, operand) in operands.iter().enumerate() {
                    // `Cons` only stores its head, and that is how a line enters a log.
                    let is_stored = primitive == Cons && index == 0;
                    words.extend(if is_stored {
                        self.expr(operand)
                    } else {
                        self.inspected(operand)
                    });
                }
                match (primitive, operands) {
                    _ if !self.code.is_live() => self.zeros(result),
                    (Float(precision, operation), _) => {
                        self.float(precision, operation, &words, result)
                    }
                    (_, [first, .., last] | [first @ last]) => {
                        self.apply(primitive, &words, [&first.ty, &last.ty], result)
                    }
                    (_, []) => unreachable!("{primitive:?} has an operand"),
                }
            }
        }
    }

    /// Applies a primitive to the words of its operands, given the types of the first and the last.
    fn apply(
        &mut self,
        primitive: Primitive,
        words: &[Word],
        [first, last]: [&Type; 2],
        result: &Type,
    ) -> Words {
        use Primitive::*;
        let (code, a, b) = (self.code, words[0], words[words.len() - 1]);
        let word = match primitive {
            Not => code.not(a),
            Equal | NotEqual => {
                let (left, right) = words.split_at(words.len() / 2);
                code.xor(self.equal(left, right, first), u64::from(primitive == NotEqual))
            }
            Fst => return words[self.layout(first).part(0)].into(),
            Snd => return words[self.layout(first).part(0).end..].into(),
            IsSome => a,
            ValOf => {
                self.fail_if(code.equal(a, 0), || undefined("ValOf of None"));
                return words[1..].into();
            }
            InitMap => {
                let layout = self.layout(result).map();
                self.compute(words, move |heap, default| heap.constant_map(default, &layout))
            }
            Is(class) => {
                self.compute(words, move |_, words| Ok(is_in_class(words[0] as u8, class)))
            }
            ToLower => self
                .compute(words, |heap, words| heap.recase(List(words[0]), u8::to_ascii_lowercase)),
            ToUpper => self
                .compute(words, |heap, words| heap.recase(List(words[0]), u8::to_ascii_uppercase)),
            FromBinString => return self.read_natural(a, 2),
            FromDecString => return self.read_natural(a, 10),
            FromHexString => return self.read_natural(a, 16),
            Bit => self.bit(a, first, b),
            BitField => self.slice(a, first, [words[1], b], result),
            Replicate if matches!(first, Type::List(_)) => {
                return self.list_primitive(primitive, words, self.layout(first).element());
            }
            Add | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | RotateRight
                if first.is_bit_string() =>
            {
                self.bit_string_primitive(primitive, a, b)
            }
            _ if matches!(last, Type::List(_) | Type::Set(_)) => {
                return self.list_primitive(primitive, words, self.layout(last).element());
            }
            _ if matches!(first, Type::Bits(_)) => {
                self.vector_primitive(primitive, self.vector(a, first), b, [last, result])
            }
            _ => return self.number_primitive(primitive, words, first),
        };
        word.alone()
    }

    /// `==` (§A.2).
    pub fn equal(&mut self, left: &[Word], right: &[Word], ty: &Type) -> Word {
        let (code, layout) = (self.code, self.layout(ty));
        if let [Slot::Number] = layout.slots[..] {
            return self.equal_numbers(left[0], right[0]);
        }
        // A known number is small and a known list is empty, so the heap has no say.
        if layout.references.iter().any(|&at| left[at].known().or(right[at].known()).is_none()) {
            return self.compute(&[left, right].concat(), move |heap, words| {
                let (left, right) = words.split_at(layout.size());
                heap.equal(&layout, left, right)
            });
        }
        let words = layout.slots.iter().zip(left.iter().zip(right));
        let equalities = words.map(|(slot, (&a, &b))| match slot {
            Slot::List(_) | Slot::Set(_) => code.equal(self.length(a), self.length(b)),
            _ => code.equal(a, b),
        });
        equalities.reduce(|all, next| code.and(all, next)).expect("a value has a word")
    }

    fn read_natural(&mut self, string: Word, radix: u32) -> Words {
        self.serve(&[string], 2, move |heap, words| {
            let natural = heap.numeral(List(words[0]), radix)?.filter(|value| *value >= 0);
            words[0] = natural.is_some().into();
            words[1] = natural.map_or(Ok(0), |natural| heap.number(&natural))?;
            Ok(())
        })
    }

    pub fn split(&mut self, splitter: Splitter, predicate: &Predicate, string: Word) -> Words {
        let characters = Characters::new(predicate);
        if let Splitter::Fields | Splitter::Tokens = splitter {
            return self
                .compute(&[string], move |heap, words| {
                    heap.pieces(splitter, &characters, List(words[0]))
                })
                .alone();
        }
        let cut = self.compute(&[string], move |heap, words| {
            Ok(heap.cut(splitter, &characters, List(words[0]))? as u64)
        });
        [self.take_front(string, cut), self.drop_front(string, cut, &self.layout(&Type::Char))]
            .into()
    }

    fn float(
        &mut self,
        precision: Precision,
        operation: FloatOperation,
        words: &[Word],
        result: &Type,
    ) -> Words {
        match operation {
            FloatOperation::Constant(constant) => {
                return Word::Known(float::constant(precision, constant)).alone();
            }
            FloatOperation::Rounded(_) | FloatOperation::Flagged(_) => self.count(Pass::RoundToOdd),
            _ => {}
        }
        self.serve(words, self.layout(result).size(), move |heap, words| {
            heap.float(precision, operation, words)
        })
    }
}
