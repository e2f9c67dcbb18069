//! The operators on sets, each a merge of two tries, and the table of recent merges and joins.

use std::hash::BuildHasher;

use lockstep_syntax::spare::domains::DomainId;
use rustc_hash::FxBuildHasher;

use super::trie::Trie;
use super::{Heap, Value};
use crate::spare::pass::Pass;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Merge {
    Union,
    Intersection,
    Difference,
}

impl Merge {
    #[inline]
    fn of_bits(self, left: u32, right: u32) -> u32 {
        match self {
            Merge::Union => left | right,
            Merge::Intersection => left & right,
            Merge::Difference => left & !right,
        }
    }
}

/// A merge that has been asked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Question {
    Merge(Merge, Trie, Trie),
    /// Of two stores of values of this domain.
    Join(DomainId, Trie, Trie),
}

/// The latest answers, one to a slot (`spare/merge-table`). The states at neighbouring statements
/// share most of their tries, so their joins ask mostly the same questions.
pub struct MergeTable(Vec<Option<(Question, Trie)>>);

impl MergeTable {
    pub fn new(nodes: usize) -> MergeTable {
        MergeTable(vec![None; (nodes / 8).next_power_of_two().clamp(1 << 8, 1 << 16)])
    }

    #[inline]
    fn slot(&mut self, question: Question) -> &mut Option<(Question, Trie)> {
        let place = FxBuildHasher.hash_one(question) as usize & (self.0.len() - 1);
        &mut self.0[place]
    }
}

impl Heap {
    #[inline]
    pub(super) fn known_answer(&mut self, question: Question) -> Option<Trie> {
        let (_, answer) = self.merges.slot(question).filter(|(asked, _)| *asked == question)?;
        self.tally.count(Pass::MergeTable);
        Some(answer)
    }

    #[inline]
    pub(super) fn note_answer(&mut self, question: Question, answer: Trie) {
        *self.merges.slot(question) = Some((question, answer));
    }

    #[inline]
    pub(super) fn merge_sets(&mut self, how: Merge, left: Value, right: Value) -> Value {
        self.tally.count(Pass::BitSet);
        self.merge(how, Trie::of(left), Trie::of(right)).as_set()
    }

    /// Where two tries are one, or either is empty, the operator on the bits of their places gives
    /// the place of the answer (`spare/skip-shared`).
    #[inline]
    pub(super) fn merge(&mut self, how: Merge, left: Trie, right: Trie) -> Trie {
        if left == right || left == Trie::EMPTY || right == Trie::EMPTY {
            Trie(how.of_bits(left.0, right.0))
        } else {
            self.merge_distinct(how, left, right)
        }
    }

    fn merge_distinct(&mut self, how: Merge, left: Trie, right: Trie) -> Trie {
        let aligned = self.align(left, right);
        let mut slots = aligned.zip(|left, right| how.of_bits(left, right));
        if aligned.is_leaf() {
            return self.rejoin(&aligned, slots);
        }
        let question = Question::Merge(how, left, right);
        if let Some(answer) = self.known_answer(question) {
            return answer;
        }
        for digit in aligned.overlap(false) {
            let (left, right) = (Trie(aligned.left[digit]), Trie(aligned.right[digit]));
            slots[digit] = self.merge_distinct(how, left, right).0;
        }
        let answer = self.rejoin(&aligned, slots);
        self.note_answer(question, answer);
        answer
    }
}
