//! The cells of all tries, each stored once (`spare/intern`).
//!
//! Nearly all the time of a flow analysis would go into a general hash set. This one keeps a single
//! word beside each cell.

use super::value::CAPACITY;

/// The bits of a key that one cell tells apart.
pub const DIGIT_BITS: u32 = 3;
pub const WIDTH: usize = 1 << DIGIT_BITS;

/// By digit. An empty slot is 0.
pub type Slots = [u32; WIDTH];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cell {
    /// The bits above its digit, which all its keys share.
    pub prefix: u32,
    /// The place of its digit in a key. It is 0 in a leaf.
    pub shift: u32,
    /// A leaf's contents, one at least; or the tries under a branch, two at least.
    pub slots: Slots,
}

impl Cell {
    /// A bit set may differ from another in high bits alone, which a plain product would lose.
    #[inline]
    fn hash(&self) -> usize {
        let folded = |a: u64, b: u64| {
            let product =
                u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
            (product >> 64) as u64 ^ product as u64
        };
        let pair = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
        let [a, b, c, d] = [0, 2, 4, 6].map(|at| pair(self.slots[at], self.slots[at + 1]));
        folded(folded(a, b) ^ pair(self.prefix, self.shift), folded(c, d)) as usize
    }
}

pub struct Cells {
    /// The first is the empty trie's, and is not in the table.
    all: Vec<Cell>,
    /// Open addressing, at most half full. An entry is 0, or a cell's place under a [`mark`].
    table: Vec<u32>,
}

/// Some bits of a hash, in the part of a word that a place leaves free. Most cells that differ have
/// different marks, and so need not be fetched.
#[inline]
fn mark(hash: usize) -> u32 {
    (hash as u32) & !(CAPACITY as u32 - 1)
}

impl Cells {
    pub fn with_room_for(cells: usize) -> Cells {
        Cells { all: vec![Cell::default()], table: vec![0; 2 * cells.next_power_of_two()] }
    }

    #[inline]
    pub fn get(&self, place: u32) -> &Cell {
        &self.all[place as usize]
    }

    /// The place of a cell that is not empty, and whether it is new.
    #[inline]
    pub fn insert(&mut self, cell: &Cell) -> (u32, bool) {
        let hash = cell.hash();
        let mut probe = hash;
        loop {
            probe &= self.table.len() - 1;
            let place = self.table[probe] ^ mark(hash);
            if self.table[probe] == 0 {
                break;
            } else if self.all.get(place as usize) == Some(cell) {
                return (place, false);
            }
            probe += 1;
        }
        let place = self.all.len() as u32;
        self.table[probe] = mark(hash) | place;
        self.all.push(*cell);
        if 2 * self.all.len() > self.table.len() {
            self.grow();
        }
        (place, true)
    }

    #[cold]
    fn grow(&mut self) {
        let size = 2 * self.table.len();
        self.table = vec![0; size];
        for (cell, place) in self.all.iter().zip(0..).skip(1) {
            let hash = cell.hash();
            let mut probe = hash & (size - 1);
            while self.table[probe] != 0 {
                probe = (probe + 1) & (size - 1);
            }
            self.table[probe] = mark(hash) | place;
        }
    }
}
