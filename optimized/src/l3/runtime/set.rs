//! Finite sets (§1.10.2), as sorted lists without repeats.

use std::cmp::Ordering;

use lockstep_syntax::Stop;

use super::heap::Heap;
use super::list::List;
use crate::l3::layout::Layout;

impl Heap {
    pub fn set_of(&mut self, list: List, element: &Layout) -> Result<List, Stop> {
        let starts = self.distinct(list, element)?;
        self.gather(starts, element)
    }

    /// The index of a member, or else the index at which it would go.
    pub fn search(&self, value: &[u64], set: List, element: &Layout) -> Result<usize, usize> {
        let (mut low, mut high) = (0, set.length());
        while low < high {
            let middle = low.midpoint(high);
            let member = self.element(set.start() + middle * element.size(), element);
            match self.order(element, member, value) {
                Ordering::Equal => return Ok(middle),
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    pub fn contains(&mut self, value: &[u64], set: List, element: &Layout) -> Result<bool, Stop> {
        self.weigh(element, value)?;
        Ok(self.search(value, set, element).is_ok())
    }

    pub fn insert(&mut self, value: &[u64], set: List, element: &Layout) -> Result<List, Stop> {
        self.weigh(element, value)?;
        let Err(index) = self.search(value, set, element) else { return Ok(set) };
        if index == 0 {
            return self.cons(value, set, element);
        }
        self.check_length(set.length() + 1)?;
        let words = set.words(element);
        let gap = words.start + index * element.size();
        // A greatest member goes straight after a set that ends the heap.
        let start = if gap == self.top() { words.start } else { self.push_copy(words.start..gap)? };
        self.push(value)?;
        self.push_copy(gap..words.end)?;
        Ok(List::new(start, set.length() + 1))
    }

    pub fn union(&mut self, left: List, right: List, element: &Layout) -> Result<List, Stop> {
        let new = self.filter(right, left, false, element)?;
        let both = self.concatenate(&[left.0, new.0], element)?;
        self.set_of(both, element)
    }
}
