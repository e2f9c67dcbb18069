//! The operators on sets and the updates of stores, each a merge of two tries.

use std::hash::BuildHasher;

use lockstep_syntax::spare::domains::DomainId;
use rustc_hash::FxBuildHasher;

use super::trie::{Alignment, Trie};
use super::{Heap, Value};
use crate::spare::pass::Pass;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Merge {
    Union,
    Intersection,
    Difference,
    /// The right side's leaves replace the left's.
    Overlay,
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
        MergeTable(vec![None; nodes.next_power_of_two().clamp(1 << 8, 1 << 16)])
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

    pub(super) fn merge_sets(&mut self, how: Merge, left: Value, right: Value) -> Value {
        self.tally.count(Pass::BitSet);
        self.merge(how, Trie::of(left), Trie::of(right)).as_set()
    }

    pub(super) fn bind(&mut self, store: Value, key: Value, value: Value) -> Value {
        let entry = self.leaf(key.word(), value.word().into());
        self.merge(Merge::Overlay, Trie::of(store), entry).as_store()
    }

    pub(super) fn unbind(&mut self, store: Value, key: Value) -> Value {
        let Some(value) = self.lookup(store, key) else { return store };
        let entry = self.leaf(key.word(), value.word().into());
        self.merge(Merge::Difference, Trie::of(store), entry).as_store()
    }

    #[inline]
    fn merge(&mut self, how: Merge, left: Trie, right: Trie) -> Trie {
        match (how, left, right) {
            (Merge::Intersection, _, Trie::EMPTY)
            | (Merge::Intersection | Merge::Difference, Trie::EMPTY, _) => Trie::EMPTY,
            (_, only, Trie::EMPTY) | (_, Trie::EMPTY, only) => only,
            _ if left == right => {
                self.tally.count(Pass::SkipShared);
                if how == Merge::Difference { Trie::EMPTY } else { left }
            }
            _ => self.merge_distinct(how, left, right),
        }
    }

    fn merge_distinct(&mut self, how: Merge, left: Trie, right: Trie) -> Trie {
        let split = match self.align(left, right) {
            Alignment::Split(split) => split,
            Alignment::Leaves { key, left, right } => {
                let contents = match how {
                    Merge::Union => left | right,
                    Merge::Intersection => left & right,
                    Merge::Difference => left & !right,
                    Merge::Overlay => right,
                };
                return self.leaf(key, contents);
            }
        };
        let question = Question::Merge(how, left, right);
        if split.is_wide
            && let Some(answer) = self.known_answer(question)
        {
            return answer;
        }
        let low = self.merge(how, split.left[0], split.right[0]);
        let high = self.merge(how, split.left[1], split.right[1]);
        let answer = self.rejoin(&split, [low, high]);
        if split.is_wide {
            self.note_answer(question, answer);
        }
        answer
    }
}
