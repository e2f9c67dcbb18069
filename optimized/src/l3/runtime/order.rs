//! Equality, a total order and a hash on the values of equality types (§A.2).
//!
//! The order only serves to find repeats. It is not the one in which results are printed.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use lockstep_syntax::{Stop, deeper};

use super::heap::{Heap, WORDS_PER_UNIT};
use super::list::List;
use super::number::{self, LARGE, NEGATIVE};
use crate::l3::layout::{Layout, Slot};

impl Heap {
    pub fn equal(&mut self, layout: &Layout, left: &[u64], right: &[u64]) -> Result<bool, Stop> {
        let differs_in_length = |&at: &usize| {
            matches!(layout.slots[at], Slot::List(_) | Slot::Set(_))
                && !List(left[at] | right[at]).is_deferred()
                && List(left[at]).length() != List(right[at]).length()
        };
        if layout.references.iter().any(differs_in_length) {
            return Ok(false);
        }
        self.weigh(layout, left)?;
        Ok(self.order(layout, left, right).is_eq())
    }

    /// Compares two rows of values of one layout, as a dictionary would.
    pub fn order(&self, layout: &Layout, left: &[u64], right: &[u64]) -> Ordering {
        if layout.references.is_empty() {
            return left.cmp(right);
        }
        let words = layout.slots.iter().cycle().zip(left.iter().zip(right));
        let mut orders = words.map(|(slot, (&left, &right))| self.order_words(slot, left, right));
        orders.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
    }

    fn order_words(&self, slot: &Slot, left: u64, right: u64) -> Ordering {
        match slot {
            _ if left == right => Ordering::Equal,
            Slot::Plain => left.cmp(&right),
            Slot::Number => self.number_key(left).cmp(&self.number_key(right)),
            Slot::List(element) => {
                let words = |list| self.contents(List(list), element);
                deeper(|| self.order(element, &words(left), &words(right)))
            }
            Slot::Set(element) => deeper(|| {
                let [left, right] = [left, right].map(|set| self.in_order(List(set), element));
                self.order(element, &left, &right)
            }),
            Slot::Map(_) => unreachable!("a map is not of an equality type"),
        }
    }

    /// The words of a set's members, from the least to the greatest.
    fn in_order(&self, set: List, element: &Layout) -> Vec<u64> {
        let mut members: Vec<_> = self.elements(set, element).chunks(element.size()).collect();
        members.sort_unstable_by(|a, b| self.order(element, a, b));
        members.concat()
    }

    /// What identifies an integer, wherever in the heap it is.
    fn number_key(&self, word: u64) -> (u64, &[u64]) {
        match word & LARGE {
            0 => (word, &[]),
            _ => (word & (LARGE | NEGATIVE), &self.words[number::limbs(word)]),
        }
    }

    pub fn hash(&self, layout: &Layout, words: &[u64], hasher: &mut impl Hasher) {
        words.len().hash(hasher);
        for (slot, &word) in layout.slots.iter().cycle().zip(words) {
            match slot {
                Slot::Plain => word.hash(hasher),
                Slot::Number => self.number_key(word).hash(hasher),
                Slot::List(element) => {
                    deeper(|| self.hash(element, &self.contents(List(word), element), hasher));
                }
                Slot::Set(element) => {
                    deeper(|| self.hash(element, &self.in_order(List(word), element), hasher));
                }
                Slot::Map(_) => unreachable!("a map is not of an equality type"),
            }
        }
    }

    /// Pays for one walk over a value. Lists share their parts, so this can be far more than was
    /// paid to build it.
    #[inline]
    pub fn weigh(&mut self, layout: &Layout, value: &[u64]) -> Result<(), Stop> {
        layout.references.iter().try_for_each(|&at| self.weigh_word(&layout.slots[at], value[at]))
    }

    fn weigh_word(&mut self, slot: &Slot, word: u64) -> Result<(), Stop> {
        match slot {
            Slot::Number if word & LARGE != 0 => self.burn(number::limbs(word).len()),
            Slot::List(element) => self.weigh_list(List(word), element),
            // Sorting it takes a walk for each halving.
            Slot::Set(element) => (0..=List(word).length().max(1).ilog2())
                .try_for_each(|_| self.weigh_list(List(word), element)),
            _ => Ok(()),
        }
    }

    pub fn weigh_list(&mut self, list: List, element: &Layout) -> Result<(), Stop> {
        let words = list.words(element);
        self.burn(words.len() + (1 + list.length() * element.references.len()) * WORDS_PER_UNIT)?;
        for &at in &element.references {
            for start in words.clone().step_by(element.size()) {
                deeper(|| self.weigh_word(&element.slots[at], self.words[start + at]))?;
            }
        }
        Ok(())
    }
}
