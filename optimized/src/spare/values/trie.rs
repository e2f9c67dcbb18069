//! Sets and stores as interned Patricia tries, whose shape depends on their contents alone.
//!
//! A trie maps words to words that are not 0, and branches eight ways (`spare/wide-trie`). A store
//! maps each key to its value. A set maps each block of 32 words that it meets to a bit for each
//! (`spare/bit-set`).

use smallvec::SmallVec;

use super::cells::{Cell, DIGIT_BITS, Slots, WIDTH};
use super::merge::Merge;
use super::{Heap, Kind, Value};
use crate::spare::pass::Pass;

const BLOCK: u32 = u32::BITS;

/// The place of a trie's root among the heap's cells.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trie(pub(super) u32);

impl Trie {
    pub const EMPTY: Trie = Trie(0);

    #[inline]
    pub fn of(collection: Value) -> Trie {
        Trie(collection.payload() as u32)
    }

    #[inline]
    pub fn as_set(self) -> Value {
        Value::new(Kind::Set, self.0 as usize)
    }

    #[inline]
    pub fn as_store(self) -> Value {
        Value::new(Kind::Store, self.0 as usize)
    }
}

/// Two tries, neither of them empty, each cut at the highest digit in which any two keys differ.
pub struct Alignment {
    prefix: u32,
    shift: u32,
    whole: [Trie; 2],
    pub left: Slots,
    pub right: Slots,
}

impl Alignment {
    /// Whether the slots hold contents, and not tries.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.shift == 0
    }

    #[inline]
    pub fn zip(&self, combine: impl Fn(u32, u32) -> u32) -> Slots {
        std::array::from_fn(|digit| combine(self.left[digit], self.right[digit]))
    }

    /// The digits at which both sides have something, leaving out equal slots unless `even_equal`.
    #[inline]
    pub fn overlap(&self, even_equal: bool) -> impl Iterator<Item = usize> + use<> {
        ones(occupied(&self.zip(|a, b| u32::from((a != 0) & (b != 0) & ((a != b) | even_equal)))))
    }
}

/// What the root of a store holds.
pub enum Root {
    /// Keys and values.
    Entries(SmallVec<[Value; 2], WIDTH>),
    /// Smaller stores, with consecutive ranges of keys.
    Stores(SmallVec<Value, WIDTH>),
}

/// A bit for each slot that is not empty.
#[inline]
fn occupied(slots: &Slots) -> u32 {
    (0..WIDTH).fold(0, |bits, digit| bits | u32::from(slots[digit] != 0) << digit)
}

/// The places of the bits that are set, from the lowest.
#[inline]
fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = bits.lowest_one().map(|place| place as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The place of the highest digit in which two keys differ, or 0.
#[inline]
fn parting(a: u32, b: u32) -> u32 {
    ((a ^ b) | 1).ilog2() / DIGIT_BITS * DIGIT_BITS
}

#[inline]
fn digit(key: u32, shift: u32) -> usize {
    (key >> shift) as usize % WIDTH
}

#[inline]
fn above(key: u32, shift: u32) -> u32 {
    key & (u32::MAX << DIGIT_BITS << shift)
}

/// A cell with one slot filled.
#[inline]
fn holding(key: u32, shift: u32, slot: u32) -> Cell {
    let slots = std::array::from_fn(|place| if place == digit(key, shift) { slot } else { 0 });
    Cell { prefix: above(key, shift), shift, slots }
}

/// The slots that are not empty, each with the least key that it may hold.
#[inline]
fn filled(cell: &Cell) -> impl Iterator<Item = (u32, u32)> {
    let keyed = |digit: usize| (cell.prefix | (digit as u32) << cell.shift, cell.slots[digit]);
    ones(occupied(&cell.slots)).map(keyed)
}

impl Heap {
    #[inline]
    fn cell(&self, trie: Trie) -> &Cell {
        self.cells.get(trie.0)
    }

    /// The trie with these slots, of which there may be too few for a cell.
    #[inline]
    fn trie(&mut self, cell: &Cell) -> Trie {
        let count: u32 = cell.slots.iter().map(|&slot| u32::from(slot != 0)).sum();
        if count <= u32::from(cell.shift != 0) {
            return Trie(cell.slots.iter().sum());
        }
        let (place, is_new) = self.cells.insert(cell);
        self.note_interned(is_new, size_of::<Slots>());
        Trie(place)
    }

    #[inline]
    pub(super) fn align(&mut self, left: Trie, right: Trie) -> Alignment {
        self.meter.owe(1);
        let (a, b) = (self.cell(left), self.cell(right));
        let shift = parting(a.prefix, b.prefix).max(a.shift).max(b.shift);
        let cut = |trie: Trie, cell: &Cell| {
            if cell.shift == shift { cell.slots } else { holding(cell.prefix, shift, trie.0).slots }
        };
        let prefix = above(a.prefix, shift);
        Alignment { prefix, shift, whole: [left, right], left: cut(left, a), right: cut(right, b) }
    }

    /// Puts the merged slots of two tries together.
    #[inline]
    pub(super) fn rejoin(&mut self, aligned: &Alignment, slots: Slots) -> Trie {
        if slots == aligned.left {
            aligned.whole[0]
        } else if slots == aligned.right {
            aligned.whole[1]
        } else {
            self.trie(&Cell { prefix: aligned.prefix, shift: aligned.shift, slots })
        }
    }

    /// The contents for `key`, or 0.
    #[inline]
    fn find(&self, trie: Trie, key: u32) -> u32 {
        let mut cell = self.cell(trie);
        while cell.shift != 0 {
            cell = self.cells.get(cell.slots[digit(key, cell.shift)]);
        }
        if cell.prefix == above(key, 0) { cell.slots[digit(key, 0)] } else { 0 }
    }

    /// Replaces the contents for `key`, or with 0 removes them.
    fn put(&mut self, trie: Trie, key: u32, contents: u32) -> Trie {
        let mut cell = *self.cell(trie);
        if cell.prefix != above(key, cell.shift) {
            let leaf = self.trie(&holding(key, 0, contents));
            return self.merge(Merge::Union, trie, leaf);
        }
        self.tally.count(Pass::WideTrie);
        let slot = &mut cell.slots[digit(key, cell.shift)];
        let new = if cell.shift == 0 { contents } else { self.put(Trie(*slot), key, contents).0 };
        if std::mem::replace(slot, new) == new { trie } else { self.trie(&cell) }
    }

    /// In the order of the keys.
    fn each_key(&self, trie: Trie, visit: &mut impl FnMut(u32, u32)) {
        let cell = self.cell(trie);
        for (key, slot) in filled(cell) {
            if cell.shift == 0 { visit(key, slot) } else { self.each_key(Trie(slot), visit) }
        }
    }

    #[inline]
    pub fn singleton(&mut self, element: Value) -> Value {
        self.trie(&holding(element.word() / BLOCK, 0, 1 << (element.word() % BLOCK))).as_set()
    }

    pub fn set(&mut self, elements: &mut [Value]) -> Value {
        elements.sort_unstable();
        self.set_of_sorted(elements).as_set()
    }

    fn set_of_sorted(&mut self, elements: &[Value]) -> Trie {
        let (Some(first), Some(last)) = (elements.first(), elements.last()) else {
            return Trie::EMPTY;
        };
        let key = |element: &Value| element.word() / BLOCK;
        let shift = parting(key(first), key(last));
        let mut cell = holding(key(first), shift, 0);
        for run in elements.chunk_by(|a, b| key(a) >> shift == key(b) >> shift) {
            cell.slots[digit(key(&run[0]), shift)] = match shift {
                0 => run.iter().fold(0, |bits, element| bits | 1 << (element.word() % BLOCK)),
                _ => self.set_of_sorted(run).0,
            };
        }
        self.trie(&cell)
    }

    pub fn contains(&self, set: Value, element: Value) -> bool {
        self.find(Trie::of(set), element.word() / BLOCK) >> (element.word() % BLOCK) & 1 == 1
    }

    /// In the order of their words.
    pub fn elements(&self, set: Value) -> Vec<Value> {
        let mut elements = Vec::with_capacity(2 * WIDTH);
        self.each_key(Trie::of(set), &mut |key, bits| {
            elements.extend(ones(bits).map(|bit| Value::from_word(key * BLOCK + bit as u32)));
        });
        elements
    }

    #[inline]
    pub fn lookup(&self, store: Value, key: Value) -> Option<Value> {
        let word = self.find(Trie::of(store), key.word());
        (word != 0).then(|| Value::from_word(word))
    }

    /// With no value, the key is taken out.
    #[inline]
    pub(super) fn bind(&mut self, store: Value, key: Value, value: Option<Value>) -> Value {
        self.put(Trie::of(store), key.word(), value.map_or(0, Value::word)).as_store()
    }

    /// Keys and values, in the order of the keys' words.
    pub fn entries(&self, store: Value) -> Vec<[Value; 2]> {
        let mut entries = Vec::new();
        self.each_key(Trie::of(store), &mut |key, value| {
            entries.push([key, value].map(Value::from_word));
        });
        entries
    }

    /// In the order of the keys' words.
    #[inline]
    pub fn root(&self, store: Value) -> Root {
        let cell = self.cell(Trie::of(store));
        match cell.shift {
            0 => Root::Entries(filled(cell).map(|(k, v)| [k, v].map(Value::from_word)).collect()),
            _ => Root::Stores(filled(cell).map(|(_, slot)| Trie(slot).as_store()).collect()),
        }
    }

    /// The key that is reached by going, in each cell, to the digit that `end` picks among the bits
    /// of those that are occupied. An empty store has none.
    #[inline]
    pub(super) fn outer_key(&self, store: Value, end: impl Fn(u32) -> u32) -> Option<Value> {
        let mut cell = self.cell(Trie::of(store));
        while cell.shift != 0 {
            cell = self.cells.get(cell.slots[end(occupied(&cell.slots)) as usize]);
        }
        let key = || Value::from_word(cell.prefix | end(occupied(&cell.slots)));
        (store != Value::EMPTY_STORE).then(key)
    }
}
