//! The step of k-induction, on simple paths.

use rustc_hash::FxHashMap;

use super::safety::BAD;
use super::solver::{Deadline, Paused};
use super::unrolling::Unrolling;
use crate::circuit::blast::{Aig, Cone};

pub struct Induction {
    path: Unrolling,
    /// The `k` to try next.
    pub length: usize,
    /// How many frames are asserted not to be bad.
    assumed: usize,
}

impl Induction {
    pub fn new(cone: &Cone) -> Self {
        Induction { path: Unrolling::from_anywhere(cone), length: 1, assumed: 0 }
    }

    pub fn size(&self) -> usize {
        self.path.size()
    }

    /// Whether `length` good frames, in different states, are never followed by a bad one in a new
    /// state. If they may be, `length` grows.
    pub fn holds(&mut self, cone: &Cone, deadline: &Deadline) -> Result<bool, Paused> {
        while self.assumed < self.length {
            deadline.check()?;
            let bad = self.path.frame(cone, self.assumed).roots[BAD];
            self.path.solver.assert(!bad);
            self.assumed += 1;
        }
        let bad = self.path.frame(cone, self.length).roots[BAD];
        while self.path.solver.can_hold(&[bad], deadline)? {
            let repeats = self.repeats(cone);
            if repeats.is_empty() {
                self.length += 1;
                return Ok(false);
            }
            for [first, second] in repeats {
                let differ = self.path.differ(first, second);
                self.path.solver.assert(differ);
            }
            deadline.check()?;
        }
        Ok(true)
    }

    /// Pairs of frames that the solution puts in one state. Only those are told to differ, since
    /// all pairs would be quadratically many.
    fn repeats(&self, cone: &Cone) -> Vec<[usize; 2]> {
        let Unrolling { solver, frames, .. } = &self.path;
        let (mut scratch, mut state) = (Aig::default(), solver.constants(&frames[0].state));
        let (mut last_seen, mut repeats) = (FxHashMap::default(), Vec::new());
        for (number, frame) in frames.iter().enumerate() {
            let next = cone.step(&mut scratch, &state, &solver.constants(&frame.inputs)).next;
            let earlier = last_seen.insert(std::mem::replace(&mut state, next), number);
            repeats.extend(earlier.map(|earlier| [earlier, number]));
        }
        repeats
    }
}
