//! Bounds the time and the memory of a run by its fuel.

use lockstep_syntax::{Limit, Limits};

use super::value::CAPACITY;
use crate::spare::halt::Halt;

/// Steps to one unit of fuel. An update that is one rule takes a step for each level of a trie.
const STEPS_PER_UNIT: u64 = 32;

/// An operation whose cost is bounded by the size of the heap runs up a debt, so that it cannot
/// fail half way. Its caller then settles.
pub struct Meter {
    limits: Limits,
    /// What is left. Below 0, it is a debt.
    steps: i64,
    /// Nothing is freed during a run, so the cells that it may still fill are counted too.
    cells: i64,
}

impl Meter {
    pub fn new(limits: &Limits) -> Meter {
        let fuel = limits.get(Limit::Fuel);
        // One operation may double the heap before it is settled.
        let cells = fuel.clamp(Limit::Fuel.default_value(), CAPACITY as u64 / 3) as i64;
        let steps = fuel.saturating_mul(STEPS_PER_UNIT).try_into().unwrap_or(i64::MAX);
        Meter { limits: *limits, steps, cells }
    }

    #[inline]
    pub fn owe(&mut self, steps: usize) {
        self.steps -= steps as i64;
    }

    /// Notes a new object in the heap. A cell is its header, or 32 bytes more.
    #[inline]
    pub fn fill(&mut self, bytes: usize) {
        self.cells -= 1 + (bytes / 32) as i64;
    }

    #[inline]
    pub fn settle(&mut self, steps: usize) -> Result<(), Halt> {
        self.owe(steps);
        if self.steps | self.cells < 0 { Err(self.exhausted()) } else { Ok(()) }
    }

    pub fn has_room(&self, cells: usize) -> Result<(), Halt> {
        if self.cells < cells as i64 { Err(self.exhausted()) } else { Ok(()) }
    }

    #[cold]
    fn exhausted(&self) -> Halt {
        self.limits.exhausted(Limit::Fuel).into()
    }
}
