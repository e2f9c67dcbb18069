//! Sets and stores as interned Patricia tries, whose shape depends on their contents alone.
//!
//! A store has a leaf for each key's word, which holds the value's word. A set has a leaf for each
//! block of 64 words that it meets, which holds a bit for each (`spare/bit-set`).

use super::heap::intern;
use super::{Heap, Kind, Value};

const BLOCK: u32 = u64::BITS;

/// The place of a trie's root among the heap's cells.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trie(u32);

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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell {
    /// A leaf's key, or the bits above `bit` that all the keys of a branch share.
    prefix: u32,
    /// The highest bit in which the keys differ. It is 0 in a leaf.
    bit: u32,
    /// A leaf's contents, never 0; or the halves of a branch, neither of them empty.
    contents: u64,
}

impl Cell {
    pub const EMPTY: Cell = Cell { prefix: 0, bit: 0, contents: 0 };

    #[inline]
    fn halves(self) -> [Trie; 2] {
        [Trie(self.contents as u32), Trie((self.contents >> 32) as u32)]
    }
}

/// Two tries, neither of them empty, lined up for a merge.
pub enum Alignment {
    Leaves { key: u32, left: u64, right: u64 },
    Split(Split),
}

/// Two tries, each cut in two at the highest bit in which any two of their keys differ.
pub struct Split {
    prefix: u32,
    bit: u32,
    whole: [Trie; 2],
    pub left: [Trie; 2],
    pub right: [Trie; 2],
    /// Neither is a leaf, so the merge may have more than one path to follow.
    pub is_wide: bool,
}

#[inline]
fn highest_bit(word: u32) -> u32 {
    word.checked_ilog2().map_or(0, |place| 1 << place)
}

#[inline]
fn above(bit: u32, key: u32) -> u32 {
    key & !(bit | (bit - 1))
}

impl Heap {
    #[inline]
    fn cell(&self, trie: Trie) -> Cell {
        self.cells[trie.0 as usize]
    }

    #[inline]
    fn trie(&mut self, cell: Cell) -> Trie {
        Trie(intern(&mut self.cells, cell, 0, &mut self.meter, &mut self.tally) as u32)
    }

    #[inline]
    pub(super) fn leaf(&mut self, key: u32, contents: u64) -> Trie {
        if contents == 0 { Trie::EMPTY } else { self.trie(Cell { prefix: key, bit: 0, contents }) }
    }

    #[inline]
    fn branch(&mut self, prefix: u32, bit: u32, halves: [Trie; 2]) -> Trie {
        match halves {
            [Trie::EMPTY, only] | [only, Trie::EMPTY] => only,
            [low, high] => self.trie(Cell {
                prefix,
                bit,
                contents: u64::from(high.0) << 32 | u64::from(low.0),
            }),
        }
    }

    #[inline]
    pub(super) fn align(&mut self, left: Trie, right: Trie) -> Alignment {
        self.meter.owe(1);
        let (a, b) = (self.cell(left), self.cell(right));
        let bit = highest_bit(a.prefix ^ b.prefix).max(a.bit).max(b.bit);
        if bit == 0 {
            return Alignment::Leaves { key: a.prefix, left: a.contents, right: b.contents };
        }
        let cut = |trie, cell: Cell| match cell.prefix & bit {
            _ if cell.bit == bit => cell.halves(),
            0 => [trie, Trie::EMPTY],
            _ => [Trie::EMPTY, trie],
        };
        Alignment::Split(Split {
            prefix: above(bit, a.prefix),
            bit,
            whole: [left, right],
            left: cut(left, a),
            right: cut(right, b),
            is_wide: a.bit != 0 && b.bit != 0,
        })
    }

    /// Puts the merged halves of a split together.
    #[inline]
    pub(super) fn rejoin(&mut self, split: &Split, halves: [Trie; 2]) -> Trie {
        if halves == split.left {
            split.whole[0]
        } else if halves == split.right {
            split.whole[1]
        } else {
            self.branch(split.prefix, split.bit, halves)
        }
    }

    /// The contents of the leaf for `key`, or 0.
    #[inline]
    fn find(&self, trie: Trie, key: u32) -> u64 {
        let mut cell = self.cell(trie);
        while cell.bit != 0 {
            cell = self.cell(cell.halves()[usize::from(key & cell.bit != 0)]);
        }
        if cell.prefix == key { cell.contents } else { 0 }
    }

    fn each_leaf(&self, trie: Trie, visit: &mut impl FnMut(u32, u64)) {
        let cell = self.cell(trie);
        if cell.bit != 0 {
            cell.halves().into_iter().for_each(|half| self.each_leaf(half, visit));
        } else if trie != Trie::EMPTY {
            visit(cell.prefix, cell.contents);
        }
    }

    pub fn set(&mut self, elements: &mut [Value]) -> Value {
        elements.sort_unstable();
        self.set_of_sorted(elements).as_set()
    }

    fn set_of_sorted(&mut self, elements: &[Value]) -> Trie {
        let (Some(first), Some(last)) = (elements.first(), elements.last()) else {
            return Trie::EMPTY;
        };
        let key = first.word() / BLOCK;
        let bit = highest_bit(key ^ (last.word() / BLOCK));
        if bit == 0 {
            let bits = elements.iter().fold(0, |bits, member| bits | 1 << (member.word() % BLOCK));
            return self.leaf(key, bits);
        }
        let middle = elements.partition_point(|member| (member.word() / BLOCK) & bit == 0);
        let halves =
            [&elements[..middle], &elements[middle..]].map(|half| self.set_of_sorted(half));
        self.branch(above(bit, key), bit, halves)
    }

    pub fn contains(&self, set: Value, element: Value) -> bool {
        self.find(Trie::of(set), element.word() / BLOCK) >> (element.word() % BLOCK) & 1 == 1
    }

    /// In the order of their words.
    pub fn elements(&self, set: Value) -> Vec<Value> {
        let mut elements = Vec::new();
        self.each_leaf(Trie::of(set), &mut |key, mut bits| {
            while bits != 0 {
                elements.push(Value::from_word(key * BLOCK + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        });
        elements
    }

    #[inline]
    pub fn lookup(&self, store: Value, key: Value) -> Option<Value> {
        let word = self.find(Trie::of(store), key.word());
        (word != 0).then(|| Value::from_word(word as u32))
    }

    /// Keys and values, in the order of the keys' words.
    pub fn entries(&self, store: Value) -> Vec<[Value; 2]> {
        let mut entries = Vec::new();
        self.each_leaf(Trie::of(store), &mut |key, value| {
            entries.push([key, value as u32].map(Value::from_word));
        });
        entries
    }
}
