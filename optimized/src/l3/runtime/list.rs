//! `l3/list-slice`: a list is a run of elements in the heap, and the operations on lists (§A.9).
//!
//! Elements never change, so a tail or a prefix is a shorter run of the same words. A list grows
//! without being copied when the words next to it belong to no other list.

use std::borrow::Cow;
use std::ops::Range;

use lockstep_syntax::{Limit, Stop};

use super::heap::{Heap, WORDS_PER_UNIT};
use crate::l3::layout::Layout;

/// The length of a list is the upper half of its word, and its start is the lower.
pub const LENGTH_SHIFT: u64 = 32;
/// Set in the start of a string that has not been written out (`l3/defer`). Its start is then that of
/// a record, and its length is only an upper bound.
pub const DEFERRED: u64 = 1 << 31;

/// A list that is this many times as long as what is put in front of it is given room to grow.
pub const LONG: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct List(pub u64);

impl From<List> for u64 {
    fn from(List(word): List) -> u64 {
        word
    }
}

impl List {
    #[inline]
    pub fn new(start: usize, length: usize) -> Self {
        Self((length as u64) << LENGTH_SHIFT | start as u64)
    }

    #[inline]
    pub fn start(self) -> usize {
        (self.0 & (DEFERRED - 1)) as usize
    }

    #[inline]
    pub fn is_deferred(self) -> bool {
        self.0 & DEFERRED != 0
    }

    pub fn moved(self, start: usize) -> Self {
        Self(self.0 & !(DEFERRED - 1) | start as u64)
    }

    #[inline]
    pub fn length(self) -> usize {
        (self.0 >> LENGTH_SHIFT) as usize
    }

    #[inline]
    pub fn words(self, element: &Layout) -> Range<usize> {
        self.start()..self.start() + self.length() * element.size()
    }

    #[inline]
    fn is_dwarfed_by(self, length: usize) -> bool {
        self.length() * LONG <= length
    }

    /// Where each element starts.
    pub fn starts(self, element: &Layout) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let size = element.size();
        (0..self.length()).map(move |index| self.start() + index * size)
    }
}

/// The end of a list at which `PadLeft` or `PadRight` adds.
#[derive(Clone, Copy)]
pub enum End {
    Front,
    Back,
}

impl Heap {
    #[inline]
    pub fn elements(&self, list: List, element: &Layout) -> &[u64] {
        &self.words[list.words(element)]
    }

    /// The same, of a list that may be a deferred string.
    pub fn contents(&self, list: List, element: &Layout) -> Cow<'_, [u64]> {
        if list.is_deferred() { self.characters(list) } else { self.elements(list, element).into() }
    }

    /// The words of the element that starts at `start`.
    #[inline]
    pub fn element(&self, start: usize, element: &Layout) -> &[u64] {
        &self.words[start..start + element.size()]
    }

    #[inline]
    pub fn check_length(&self, length: usize) -> Result<(), Stop> {
        self.limits.check(Limit::Scalars, length)
    }

    pub fn list(&mut self, words: &[u64], element: &Layout) -> Result<List, Stop> {
        Ok(List::new(self.push(words)?, words.len() / element.size()))
    }

    /// A list of copies of the elements that start at these places.
    pub fn gather(
        &mut self,
        starts: impl IntoIterator<Item = usize>,
        element: &Layout,
    ) -> Result<List, Stop> {
        let first = self.top();
        for start in starts {
            self.push_copy(start..start + element.size())?;
        }
        self.burn(self.top() - first)?;
        Ok(List::new(first, (self.top() - first) / element.size()))
    }

    #[inline]
    pub fn cons(&mut self, head: &[u64], tail: List, element: &Layout) -> Result<List, Stop> {
        let front = List::new(self.push(head)?, 1);
        self.prepend(front, tail, element.size())
    }

    /// `front : tail`, for elements of `size` words. `front` ends at the top of the heap.
    #[inline]
    pub fn prepend(&mut self, front: List, tail: List, size: usize) -> Result<List, Stop> {
        let length = front.length() + tail.length();
        self.check_length(length)?;
        let (needed, old) =
            (front.length() * size, tail.start()..tail.start() + tail.length() * size);
        if !front.is_dwarfed_by(tail.length()) {
            self.push_copy(old)?;
            return Ok(List::new(front.start(), length));
        }
        // Taking the entry away leaves the room to this one new list.
        let (room, end) = match self.headroom.remove(&tail.start()) {
            Some(room) if room >= needed => (room, tail.start()),
            _ => {
                let room = tail.length() / 2 * size;
                self.push_repeated(&[0], room)?;
                (room, self.push_copy(old)?)
            }
        };
        let start = end - needed;
        self.words.copy_within(front.start()..front.start() + needed, start);
        if room > needed {
            self.headroom.insert(start, room - needed);
        }
        Ok(List::new(start, length))
    }

    /// The lists whose words these are, one after another.
    pub fn concatenate(&mut self, lists: &[u64], element: &Layout) -> Result<List, Stop> {
        let length = lists.iter().map(|&list| List(list).length()).sum();
        self.check_length(length)?;
        let mut lists = lists.iter().map(|&list| List(list)).filter(|list| list.length() > 0);
        let Some(last) = lists.next_back() else { return Ok(List(0)) };
        let Some(first) = lists.next() else { return Ok(last) };
        let start = if first.words(element).end == self.top() {
            first.start()
        } else {
            self.push_copy(first.words(element))?
        };
        for list in lists {
            self.push_copy(list.words(element))?;
        }
        self.prepend(List::new(start, length - last.length()), last, element.size())
    }

    pub fn replicate(&mut self, list: List, times: usize, element: &Layout) -> Result<List, Stop> {
        let length = list.length().saturating_mul(times);
        self.check_length(length)?;
        if length == 0 {
            return Ok(List(0));
        }
        let words = self.elements(list, element).to_vec();
        Ok(List::new(self.push_repeated(&words, times)?, length))
    }

    pub fn pad(
        &mut self,
        end: End,
        filler: &[u64],
        length: usize,
        list: List,
        element: &Layout,
    ) -> Result<List, Stop> {
        if length <= list.length() {
            return Ok(list);
        }
        self.check_length(length)?;
        let (start, missing) = (self.top(), length - list.length());
        self.push_repeated(filler, if let End::Front = end { missing } else { 0 })?;
        self.push_copy(list.words(element))?;
        self.push_repeated(filler, if let End::Back = end { missing } else { 0 })?;
        Ok(List::new(start, length))
    }

    pub fn update(
        &mut self,
        value: &[u64],
        index: usize,
        list: List,
        element: &Layout,
    ) -> Result<List, Stop> {
        if index >= list.length() {
            return Ok(list);
        }
        let start = self.push_copy(list.words(element))?;
        self.words[start + index * value.len()..][..value.len()].copy_from_slice(value);
        Ok(List::new(start, list.length()))
    }

    /// The index of the first element that equals `value`.
    pub fn position(
        &mut self,
        value: &[u64],
        list: List,
        element: &Layout,
    ) -> Result<Option<usize>, Stop> {
        for (index, start) in list.starts(element).enumerate() {
            self.burn(WORDS_PER_UNIT)?;
            self.weigh(element, value)?;
            if self.order(element, self.element(start, element), value).is_eq() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The elements of `list` that are in `others`, or else those that are not.
    pub fn filter(
        &mut self,
        list: List,
        others: List,
        present: bool,
        element: &Layout,
    ) -> Result<List, Stop> {
        self.weigh_list(list, element)?;
        let others = self.set_of(others, element)?;
        let found = |start| self.is_in_sorted(self.element(start, element), others, element);
        let kept: Vec<_> = list.starts(element).filter(|&start| found(start) == present).collect();
        self.gather(kept, element)
    }

    /// Where the last occurrence of each element starts, in the order of the elements.
    pub fn distinct(&mut self, list: List, element: &Layout) -> Result<Vec<usize>, Stop> {
        self.weigh_list(list, element)?;
        let order = |a, b| self.order(element, self.element(a, element), self.element(b, element));
        let mut starts: Vec<_> = list.starts(element).rev().collect();
        starts.sort_by(|&a, &b| order(a, b));
        starts.dedup_by(|a, b| order(*a, *b).is_eq());
        Ok(starts)
    }

    pub fn remove_duplicates(&mut self, list: List, element: &Layout) -> Result<List, Stop> {
        let mut starts = self.distinct(list, element)?;
        starts.sort_unstable();
        self.gather(starts, element)
    }
}
