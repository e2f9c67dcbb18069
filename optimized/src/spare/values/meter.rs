//! Bounds the time and the memory of a run by its fuel.

use lockstep_syntax::{Fuel, Limit, Limits};

use super::value::CAPACITY;
use crate::spare::halt::Halt;

/// Steps to one unit of fuel. An update that is one rule takes a step for each level of a trie.
const STEPS_PER_UNIT: u64 = 32;

/// An operation whose cost is bounded by the size of the heap runs up a debt, so that it cannot
/// fail half way. Its caller then settles.
pub struct Meter {
    limits: Limits,
    fuel: Fuel,
    owed: u64,
    /// Nothing is freed during a run, so the cells that it may fill are counted too.
    cells: u64,
    most_cells: u64,
}

impl Meter {
    pub fn new(limits: &Limits) -> Meter {
        // One operation may double the heap before it is settled.
        let most = CAPACITY as u64 / 3;
        let most_cells = limits.get(Limit::Fuel).clamp(Limit::Fuel.default_value(), most);
        let fuel = Fuel::scaled(limits, STEPS_PER_UNIT);
        Meter { limits: *limits, fuel, owed: 0, cells: 0, most_cells }
    }

    #[inline]
    pub fn owe(&mut self, steps: usize) {
        self.owed += steps as u64;
    }

    /// Notes a new object in the heap. A cell is its header, or 32 bytes more.
    #[inline]
    pub fn fill(&mut self, bytes: usize) {
        self.cells += 1 + bytes as u64 / 32;
    }

    #[inline]
    pub fn settle(&mut self, steps: u64) -> Result<(), Halt> {
        self.fuel.burn(std::mem::take(&mut self.owed) + steps)?;
        self.has_room(0)
    }

    #[inline]
    pub fn has_room(&self, cells: usize) -> Result<(), Halt> {
        if self.cells + cells as u64 > self.most_cells {
            return Err(self.limits.exhausted(Limit::Fuel).into());
        }
        Ok(())
    }
}
