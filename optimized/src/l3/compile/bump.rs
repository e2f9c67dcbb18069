//! `l3/bump`: machine code adds a few words to the top of the heap itself, if there is room.

use lockstep_syntax::Limit;

use super::Pass;
use super::control::Label;
use super::emit::{Region, Word, Words};
use super::lowering::Lowering;
use crate::l3::layout::{Layout, Slot};
use crate::l3::native::Runtime;
use crate::l3::runtime::list::LONG;

impl Lowering<'_, '_> {
    /// Adds words to the heap, and says where they start.
    pub fn bump(&mut self, words: &[Word], otherwise: &Label) -> Word {
        let start = self.raise_top(Word::Known(words.len() as u64), otherwise);
        self.code.store(Region::Heap(self.code.stride(start, 1)).at(0), words);
        start
    }

    /// `Cons`, unless the tail is long enough to be given room to grow.
    pub fn cons(&mut self, head: &[Word], tail: Word, element: &Layout, otherwise: &Label) -> Word {
        let (code, size, length) = (self.code, element.size(), self.length(tail));
        let longest = self.heap.limits.get(Limit::Scalars).min(LONG as u64);
        code.guard(code.below(length, longest), otherwise);
        let new_length = code.add(length, 1);
        let start = self.raise_top(code.multiply(new_length, size as u64), otherwise);
        let front = code.stride(start, 1);
        code.store(Region::Heap(front).at(0), head);
        let copy_tail = |this: &mut Self| {
            let left = Region::Locals.at(this.declare(&[Slot::Plain], &[length]));
            this.variables.truncate(left.index);
            let again = code.mark();
            let index = code.subtract(code.load_word(left), 1);
            let words = this.element(tail, index, element);
            code.store(Region::Heap(code.add(front, code.stride(index, size))).at(size), &words);
            code.store(left, &[index]);
            code.guard(code.equal(index, 0), &again);
            Words::new()
        };
        self.choose(length, copy_tail, |_| Words::new());
        self.list_at(start, new_length)
    }

    /// Gives the old top. The caller writes every word above it before its next call.
    fn raise_top(&mut self, words: Word, otherwise: &Label) -> Word {
        self.count(Pass::Bump);
        let code = self.code;
        let start = code.load_word(code.field(Runtime::TOP));
        let top = code.add(start, words);
        code.guard(code.below(top, code.load_word(code.field(Runtime::CEILING))), otherwise);
        code.store(code.field(Runtime::TOP), &[top]);
        start
    }
}
