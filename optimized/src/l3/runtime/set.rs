//! Finite sets (§1.10.2), as lists without repeats.
//!
//! A new member goes in front, so a set grows as cheaply as a list does. The lists that end at one
//! place in the heap are suffixes of one another, so one index serves for all of them.

use std::cmp::Ordering;
use std::hash::Hasher;

use lockstep_syntax::Stop;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::heap::{Heap, WORDS_PER_UNIT};
use super::list::List;
use crate::l3::layout::Layout;

/// A set of this many members or fewer is searched from end to end.
const SMALL: usize = 4;

/// Once the indexes hold this many members together, a new index replaces them all.
const INDEXED: usize = 1 << 21;

/// The indexes of the large sets that were searched since the last collection.
#[derive(Default)]
pub struct Indexes {
    by_end: FxHashMap<usize, Index>,
    members: usize,
}

#[derive(Default)]
struct Index {
    /// How many members it holds, counted from the end.
    length: usize,
    /// For each hash of a member, the lengths of the suffixes that start with such a member.
    suffixes: FxHashMap<u64, SmallVec<u32, 2>>,
}

impl Heap {
    /// The set of a list's elements. This one is sorted.
    pub fn set_of(&mut self, list: List, element: &Layout) -> Result<List, Stop> {
        let starts = self.distinct(list, element)?;
        self.gather(starts, element)
    }

    /// Whether a value is in a list that [`Heap::set_of`] gave.
    pub fn is_in_sorted(&self, value: &[u64], set: List, element: &Layout) -> bool {
        let (mut low, mut high) = (0, set.length());
        while low < high {
            let middle = low.midpoint(high);
            let member = self.element(set.start() + middle * element.size(), element);
            match self.order(element, member, value) {
                Ordering::Equal => return true,
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
            }
        }
        false
    }

    pub fn contains(&mut self, value: &[u64], set: List, element: &Layout) -> Result<bool, Stop> {
        if set.length() <= SMALL {
            return Ok(self.position(value, set, element)?.is_some());
        }
        self.weigh(element, value)?;
        let end = self.index(set, element)?;
        let suffixes = self.indexes.by_end[&end].suffixes.get(&self.digest_of(value, element));
        Ok(suffixes.into_iter().flatten().map(|&length| length as usize).any(|length| {
            let member = self.element(end - length * element.size(), element);
            length <= set.length() && self.order(element, member, value).is_eq()
        }))
    }

    /// Brings the index of a set up to its first member, and gives its key.
    fn index(&mut self, set: List, element: &Layout) -> Result<usize, Stop> {
        let end = set.words(element).end;
        if self.indexes.members > INDEXED && !self.indexes.by_end.contains_key(&end) {
            self.indexes = Indexes::default();
        }
        let known = self.indexes.by_end.get(&end).map_or(0, |index| index.length);
        if known < set.length() {
            let new = List::new(set.start(), set.length() - known);
            self.burn(new.length() * WORDS_PER_UNIT)?;
            self.weigh_list(new, element)?;
            let mut index = self.indexes.by_end.remove(&end).unwrap_or_default();
            for start in new.starts(element).rev() {
                index.length += 1;
                let digest = self.digest_of(self.element(start, element), element);
                index.suffixes.entry(digest).or_default().push(index.length as u32);
            }
            self.indexes.members += new.length();
            self.indexes.by_end.insert(end, index);
        }
        Ok(end)
    }

    fn digest_of(&self, value: &[u64], element: &Layout) -> u64 {
        let mut hasher = FxHasher::default();
        self.hash(element, value, &mut hasher);
        hasher.finish()
    }

    pub fn insert(&mut self, value: &[u64], set: List, element: &Layout) -> Result<List, Stop> {
        if self.contains(value, set, element)? { Ok(set) } else { self.cons(value, set, element) }
    }

    /// Puts what is new in the smaller set in front of the larger.
    pub fn union(&mut self, left: List, right: List, element: &Layout) -> Result<List, Stop> {
        let [small, large] =
            if left.length() < right.length() { [left, right] } else { [right, left] };
        let mut new = Vec::new();
        for start in small.starts(element) {
            let member = SmallVec::<u64, 4>::from(self.element(start, element));
            self.burn(WORDS_PER_UNIT)?;
            if !self.contains(&member, large, element)? {
                new.push(start);
            }
        }
        let new = self.gather(new, element)?;
        self.concatenate(&[new.0, large.0], element)
    }
}
