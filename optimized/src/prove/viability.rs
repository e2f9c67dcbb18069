//! Whether the constraints can be met for ever.
//!
//! The one root of the cone says that they have held so far. They cannot be met if it must be false
//! at some frame. They can if some run comes back to a state, or if no state is a dead end.

use super::solver::{Deadline, Paused};
use super::unrolling::Unrolling;
use super::{Bound, Method, Shortfall, Verdict};
use crate::circuit::blast::{Cone, Literal};

const HELD: usize = 0;

pub struct Viability {
    cone: Cone,
    runs: Unrolling,
    /// Some run meets the constraints for this many frames.
    pub cleared: usize,
    /// `None` once a dead end is found. No run may reach it, so that decides nothing.
    dead_ends: Option<DeadEnds>,
}

impl Viability {
    pub fn new(cone: Cone) -> Self {
        let (runs, dead_ends) = (Unrolling::from_the_start(&cone), Some(DeadEnds::new(&cone)));
        Viability { cone, runs, cleared: 0, dead_ends }
    }

    pub fn size(&self) -> usize {
        self.cone.size() + self.runs.size() + self.dead_ends.as_ref().map_or(0, DeadEnds::size)
    }

    pub fn advance(&mut self, bound: Bound, deadline: &Deadline) -> Result<Verdict, Paused> {
        loop {
            let shortfall = (self.size() > bound.gates).then_some(Shortfall::Memory);
            let shortfall =
                shortfall.or((self.cleared >= bound.frames).then_some(Shortfall::Depth));
            if let Some(shortfall) = shortfall {
                return Ok(Verdict::Undecided { cleared: self.cleared, shortfall });
            }
            let held = self.runs.frame(&self.cone, self.cleared).roots[HELD];
            self.runs.solver.assert(held);
            if !self.runs.solver.can_hold(&[], deadline)? {
                return Ok(Verdict::Unmeetable { frame: self.cleared });
            }
            // As in Brent's search for a cycle, one earlier state is enough to compare with.
            let frames = self.cleared + 1;
            let differ = self.runs.differ(frames.next_power_of_two() / 2, frames);
            if self.runs.solver.can_hold(&[!differ], deadline)? {
                return Ok(Verdict::Proved(Method::Cycle));
            }
            if let Some(dead_ends) = &mut self.dead_ends {
                match dead_ends.refine(&self.cone, deadline)? {
                    Some(true) => self.dead_ends = None,
                    Some(false) => return Ok(Verdict::Proved(Method::NoDeadEnd)),
                    None => {}
                }
            }
            self.cleared = frames;
            deadline.check()?;
        }
    }
}

/// Looks for a state, entered within the constraints, from which no inputs meet them. This spares
/// the search for a cycle through a long counter that the constraints happen to read.
struct DeadEnds {
    /// One good frame, after which none of the ways on that were found so far meets them.
    stuck: Unrolling,
    /// One frame from any state.
    onward: Unrolling,
}

impl DeadEnds {
    fn new(cone: &Cone) -> Self {
        let [mut stuck, mut onward] = [(); 2].map(|()| Unrolling::from_anywhere(cone));
        for unrolling in [&mut stuck, &mut onward] {
            let held = unrolling.frame(cone, 0).roots[HELD];
            unrolling.solver.assert(held);
        }
        DeadEnds { stuck, onward }
    }

    fn size(&self) -> usize {
        self.stuck.size() + self.onward.size()
    }

    /// Whether there is a dead end, or `None` after finding one more way on.
    fn refine(&mut self, cone: &Cone, deadline: &Deadline) -> Result<Option<bool>, Paused> {
        let DeadEnds { stuck, onward } = self;
        if !stuck.solver.can_hold(&[], deadline)? {
            return Ok(Some(false));
        }
        let before = &stuck.frames[0];
        let [state, inputs] = [&before.state, &before.inputs].map(|it| stuck.solver.constants(it));
        let state = cone.step(&mut stuck.solver.logic, &state, &inputs).next;
        let latches = onward.state(0).iter().zip(state);
        let is_there: Vec<_> =
            latches.map(|(it, at)| it.negated_if(at == Literal::FALSE)).collect();
        if !onward.solver.can_hold(&is_there, deadline)? {
            return Ok(Some(true));
        }
        let (state, way) =
            (stuck.state(1).to_vec(), onward.solver.constants(&onward.frames[0].inputs));
        let held = cone.step(&mut stuck.solver.logic, &state, &way).roots[HELD];
        stuck.solver.assert(!held);
        Ok(None)
    }
}
