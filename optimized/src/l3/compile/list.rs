//! Lowers the operations of lists and sets (§A.9). Those that build nothing are in line.

use std::rc::Rc;

use lockstep_syntax::FailureKind;
use lockstep_syntax::l3::checked::{Expr, ExprKind};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::emit::{Region, Word, Words};
use super::lowering::Lowering;
use super::number::Scalar;
use crate::l3::layout::Layout;
use crate::l3::runtime::heap::Heap;
use crate::l3::runtime::list::{End, LENGTH_SHIFT, List};
use crate::l3::runtime::{failure, number, undefined};

const START: u64 = (1 << LENGTH_SHIFT) - 1;

impl<'p> Lowering<'_, 'p> {
    pub fn length(&self, list: Word) -> Word {
        self.code.shift_right(list, LENGTH_SHIFT)
    }

    pub fn list_at(&self, start: Word, length: Word) -> Word {
        self.code.or(start, self.code.shift_left(length, LENGTH_SHIFT))
    }

    /// The element at an index below the length.
    pub fn element(&self, list: Word, index: Word, element: &Layout) -> Words {
        let code = self.code;
        let offset =
            code.add(code.stride(code.and(list, START), 1), code.stride(index, element.size()));
        code.load(Region::Heap(offset).at(0), element.size())
    }

    /// The first `count` elements, which the list has.
    pub fn take_front(&mut self, list: Word, count: Word) -> Word {
        self.count(Pass::ListSlice);
        self.list_at(self.code.and(list, START), count)
    }

    /// All but the first `count` elements, which the list has.
    pub fn drop_front(&mut self, list: Word, count: Word, element: &Layout) -> Word {
        self.count(Pass::ListSlice);
        let one = (element.size() as u64).wrapping_sub(1 << LENGTH_SHIFT);
        self.code.add(list, self.code.multiply(count, one))
    }

    /// `list { ... }` or `set { ... }`.
    pub fn collection(&mut self, items: &'p [Expr], ty: &Type) -> Word {
        let words = self.row(items);
        self.list_of(&words, ty)
    }

    /// The list or set of the elements whose words these are.
    pub fn list_of(&mut self, words: &[Word], ty: &Type) -> Word {
        let (element, is_set) = (self.layout(ty).element(), matches!(ty, Type::Set(_)));
        let slot = self.layout(ty).slots[0].clone();
        let build = move |heap: &mut Heap, words: &[u64]| {
            let list = heap.list(words, &element)?;
            Ok(if is_set { heap.set_of(list, &element)? } else { list }.0)
        };
        match words.iter().map(|word| word.known()).collect::<Option<Vec<_>>>() {
            // Known words of dead code need not be values.
            _ if !self.code.is_live() => Word::ZERO,
            Some(known) => self.constant(slot, |heap| build(heap, &known)),
            None => self.compute(words, build),
        }
    }

    /// A whole chain of `:` on lists, with one copy of each operand.
    pub fn concatenate_lists(&mut self, operands: &'p [Expr], ty: &Type) -> Word {
        let mut pending: Vec<&Expr> = operands.iter().rev().collect();
        let mut lists = Words::new();
        while let Some(operand) = pending.pop() {
            match &operand.kind {
                ExprKind::Primitive(Primitive::Concatenate, parts) => {
                    pending.extend(parts.iter().rev())
                }
                _ => lists.push(self.word(operand)),
            }
        }
        self.count(Pass::ListSlice);
        let element = self.layout(ty).element();
        self.compute(&lists, move |heap, lists| heap.concatenate(lists, &element))
    }

    /// `l3/literal-set`: `x in set { ... }` compares `x` with each member, and builds no set.
    pub fn is_among(&mut self, candidate: &'p Expr, members: &'p [Expr]) -> Word {
        self.count(Pass::LiteralSet);
        let (words, mut found) = (self.expr(candidate), Word::ZERO);
        for member in members {
            let member = self.expr(member);
            found = self.code.or(self.equal(&words, &member, &candidate.ty), found);
        }
        found
    }

    /// An operation on a list or a set whose elements have this layout. In `words` are the operands.
    pub fn list_primitive(
        &mut self,
        primitive: Primitive,
        words: &[Word],
        element: Rc<Layout>,
    ) -> Words {
        use Primitive::*;
        let (code, list) = (self.code, words[words.len() - 1]);
        let past_the_end = move || {
            failure(FailureKind::IndexOutOfRange, &format!("{primitive:?} past the end of a list"))
        };
        if let Head | Tail = primitive {
            self.fail_if(code.equal(self.length(list), 0), move || {
                undefined(&format!("{primitive:?} of the empty list"))
            });
        }
        match primitive {
            Head => self.element(list, Word::ZERO, &element),
            Tail => self.drop_front(list, Word::Known(1), &element).alone(),
            Length | Cardinality => code.shift_left(self.length(list), 1).alone(),
            Element => {
                let index = self.position(Scalar::number(words[0]));
                self.fail_if(code.not(code.below(index, self.length(list))), past_the_end);
                self.element(list, index, &element)
            }
            Take | Drop => {
                let count = self.position(Scalar::number(words[0]));
                self.fail_if(code.below(self.length(list), count), past_the_end);
                if primitive == Take {
                    self.take_front(list, count)
                } else {
                    self.drop_front(list, count, &element)
                }
                .alone()
            }
            IndexOf => self.serve(words, 2, move |heap, words| {
                let (value, list) = words.split_at(element.size());
                let index = heap.position(value, List(list[0]), &element)?;
                (words[0], words[1]) = (index.is_some().into(), index.map_or(0, number::count));
                Ok(())
            }),
            NotIn => code.not(self.list_primitive(In, words, element)[0]).alone(),
            _ => self.build_list(primitive, words, element).alone(),
        }
    }

    /// The operations that the runtime does, and whose result is one word.
    fn build_list(&mut self, primitive: Primitive, words: &[Word], of: Rc<Layout>) -> Word {
        use Primitive::*;
        let size = of.size();
        match primitive {
            Cons => self.or_else(
                |this, otherwise| this.cons(&words[..size], words[size], &of, otherwise),
                |this| {
                    let of = of.clone();
                    this.compute(words, move |heap, words| {
                        heap.cons(&words[..size], last(words), &of)
                    })
                },
            ),
            Insert => self
                .compute(words, move |heap, words| heap.insert(&words[..size], last(words), &of)),
            In => self
                .compute(words, move |heap, words| heap.contains(&words[..size], last(words), &of)),
            IsMember => self.compute(words, move |heap, words| {
                Ok(heap.position(&words[..size], last(words), &of)?.is_some())
            }),
            PadLeft | PadRight => self.compute(words, move |heap, words| {
                let end = if primitive == PadLeft { End::Front } else { End::Back };
                heap.pad(end, &words[..size], count(words[size]), last(words), &of)
            }),
            Update => self.compute(words, move |heap, words| {
                heap.update(&words[..size], count(words[size]), last(words), &of)
            }),
            Replicate => self.compute(words, move |heap, words| {
                heap.replicate(List(words[0]), count(words[1]), &of)
            }),
            Reverse => self
                .compute(words, move |heap, words| heap.gather(last(words).starts(&of).rev(), &of)),
            Concat => self.compute(words, move |heap, words| {
                heap.burn(last(words).length())?;
                let mut lists = heap.elements(last(words), &of).to_vec();
                for list in lists.iter_mut().filter(|list| List(**list).is_deferred()) {
                    *list = heap.settle(List(*list))?.0;
                }
                heap.concatenate(&lists, &of.element())
            }),
            Remove | Difference | RemoveExcept | Intersect => {
                self.compute(words, move |heap, words| {
                    heap.filter(
                        List(words[0]),
                        last(words),
                        matches!(primitive, RemoveExcept | Intersect),
                        &of,
                    )
                })
            }
            IsSubset => self.compute(words, move |heap, words| {
                Ok(heap.filter(List(words[0]), last(words), false, &of)?.length() == 0)
            }),
            Union => {
                self.compute(words, move |heap, words| heap.union(List(words[0]), last(words), &of))
            }
            RemoveDuplicates => {
                self.compute(words, move |heap, words| heap.remove_duplicates(last(words), &of))
            }
            SetOfList => self.compute(words, move |heap, words| heap.set_of(last(words), &of)),
            _ => unreachable!("{primitive:?} is not an operation of lists"),
        }
    }
}

/// The list that is an operation's last operand.
fn last(words: &[u64]) -> List {
    List(words[words.len() - 1])
}

/// A natural number as a length. A large one is past every limit.
fn count(word: u64) -> usize {
    number::small_value(word).map_or(usize::MAX, |small| small as usize)
}
