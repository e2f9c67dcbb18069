//! Lowers `for` and `foreach` (§1.11.3). Each turn burns fuel, and may collect the loop's garbage.

use cranelift_codegen::ir::condcodes::IntCC;
use lockstep_syntax::l3::checked::{Expr, LocalId};

use super::control::{Join, Label};
use super::emit::{Overflowing, Region, Word, Words};
use super::lowering::Lowering;
use crate::l3::layout::{Layout, Slot};
use crate::l3::native::Runtime;
use crate::l3::runtime::number;

impl<'p> Lowering<'_, 'p> {
    pub fn for_loop(
        &mut self,
        index: LocalId,
        from: &'p Expr,
        to: &'p Expr,
        body: &'p Expr,
    ) -> Words {
        let (code, from, to) = (self.code, self.word(from), self.word(to));
        let down = self.compare_numbers(IntCC::SignedGreaterThan, from, to);
        let step = code.select(down, number::count(1).wrapping_neg(), number::count(1));
        self.repeat(Slot::Number, from, |this, current, done| {
            this.bind(index, current.alone());
            this.expr(body);
            let is_last = this.equal_numbers(current, to);
            code.guard(code.not(is_last), done);
            // Between two small bounds, the index is small.
            match (from, to) {
                (Word::Known(_), Word::Known(_)) => code.add(current, step),
                _ => this.arithmetic(Overflowing::Add, current, step),
            }
        })
    }

    pub fn foreach_loop(&mut self, local: LocalId, list: &'p Expr, body: &'p Expr) -> Words {
        let (code, element, list) =
            (self.code, self.layout(&list.ty).element(), self.inspected(list)[0]);
        // The list is older than the loop, so no collection in the loop moves it.
        self.repeat(Slot::Plain, list, |this, rest, done| {
            code.guard(this.length(rest), done);
            let head = this.element(rest, Word::ZERO, &element);
            this.bind(local, head);
            this.expr(body);
            this.drop_front(rest, Word::Known(1), &element)
        })
    }

    /// A loop with a counter. `turn` gives the counter's next value, or jumps to the label.
    fn repeat(
        &mut self,
        slot: Slot,
        first: Word,
        turn: impl FnOnce(&mut Self, Word, &Label) -> Word,
    ) -> Words {
        let (code, done) = (self.code, Label::default());
        let (counter, earlier) = (self.declare(&[slot], &[first]), self.assigned.len());
        let watermark = code.load_word(code.field(Runtime::TOP));
        let start = code.mark();
        self.burn();
        let next = turn(self, code.load_word(Region::Locals.at(counter)), &done);
        code.store(Region::Locals.at(counter), &[next]);

        let mut roots = self.assigned.split_off(earlier);
        roots.push(counter);
        roots.retain(|&index| index <= counter && !self.variables[index].is_plain());
        roots.sort_unstable();
        roots.dedup();
        self.collect_if_due(watermark, &roots);
        self.assigned.extend(roots);
        code.jump(&start);

        self.variables.truncate(counter);
        let mut after = Join::default();
        if code.enter(&done) {
            code.arrive(&mut after, Word::ZERO.alone());
        }
        code.meet_value(after, 1)
    }

    /// `roots` are the words of the variables that can refer to anything newer than the watermark.
    fn collect_if_due(&mut self, watermark: Word, roots: &[usize]) {
        let code = self.code;
        let allocated = code.subtract(code.load_word(code.field(Runtime::TOP)), watermark);
        let is_due = code.below(code.load_word(code.field(Runtime::ALLOWANCE)), allocated);
        self.unless(is_due, &[], |this| {
            let layout =
                Layout::of_slots(roots.iter().map(|&at| this.variables[at].clone()).collect());
            let mut words: Words =
                roots.iter().map(|&at| code.load_word(Region::Locals.at(at))).collect();
            words.push(watermark);
            let moved = this.serve(&words, roots.len(), move |heap, words| {
                let (roots, watermark) = words.split_at_mut(layout.size());
                heap.collect(watermark[0] as usize, roots, &layout);
                Ok(())
            });
            roots
                .iter()
                .zip(moved)
                .for_each(|(&at, word)| code.store(Region::Locals.at(at), &[word]));
            Words::new()
        });
    }
}
