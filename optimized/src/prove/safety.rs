//! The search for a bad frame: bounded model checking, in turns with induction.

use std::time::{Duration, Instant};

use super::induction::Induction;
use super::solver::{Deadline, Paused};
use super::unrolling::Unrolling;
use super::{Bound, Counterexample, Method, Shortfall, Trace, Verdict};
use crate::circuit::blast::Cone;

/// The roots of the cone.
pub const BAD: usize = 0;
const HELD: usize = 1;

/// Bounded model checking gets this many times the time of induction. Induction rarely succeeds
/// late, and counterexamples are often deep.
const BASE_SHARE: u32 = 3;
/// A counterexample should leave the constraints a way on for this many frames.
const ONWARD_FRAMES: usize = 8;

pub struct Safety {
    cone: Cone,
    base: Unrolling,
    induction: Induction,
    /// How many frames from the start are known not to be bad.
    pub cleared: usize,
    /// The inputs of the shortest run known to end in a bad frame.
    found: Option<Vec<Vec<bool>>>,
    /// The time used so far.
    on_base: Duration,
    on_induction: Duration,
}

impl Safety {
    pub fn new(cone: Cone, cleared: usize) -> Self {
        Safety {
            base: Unrolling::from_the_start(&cone),
            induction: Induction::new(&cone),
            cone,
            cleared,
            found: None,
            on_base: Duration::ZERO,
            on_induction: Duration::ZERO,
        }
    }

    pub fn size(&self) -> usize {
        self.cone.size() + self.base.size() + self.induction.size()
    }

    pub fn has_found(&self) -> bool {
        self.found.is_some()
    }

    /// Takes a run that ends in its first bad frame. What is left is to look for a shorter one.
    pub fn adopt(&mut self, inputs: Vec<Vec<bool>>) {
        assert!(inputs.len() > self.cleared, "a cleared frame is never bad");
        if self.found.as_ref().is_none_or(|found| inputs.len() < found.len()) {
            self.found = Some(inputs);
        }
    }

    /// Works until there is a verdict, or the deadline.
    pub fn advance(&mut self, bound: Bound, deadline: &Deadline) -> Result<Verdict, Paused> {
        loop {
            if self.found.as_ref().is_some_and(|found| found.len() == self.cleared + 1) {
                let dead_end = self.prolong(bound, deadline)?;
                return Ok(Verdict::Falsified(Counterexample { dead_end, ..self.example() }));
            }
            // The base case of a proof by induction is the frames that are cleared.
            let may_induce = self.found.is_none() && self.induction.length <= self.cleared;
            let may_deepen = self.cleared < bound.frames;
            if !may_induce && !may_deepen {
                return Ok(self.give_up(Shortfall::Depth));
            } else if self.size() > bound.gates {
                return Ok(self.give_up(Shortfall::Memory));
            }
            let start = Instant::now();
            let induces =
                may_induce && !(may_deepen && self.on_base < self.on_induction * BASE_SHARE);
            let progress = if induces { self.induce(deadline) } else { self.deepen(deadline) };
            *(if induces { &mut self.on_induction } else { &mut self.on_base }) += start.elapsed();
            if let Some(method) = progress? {
                return Ok(Verdict::Proved(method));
            }
            deadline.check()?;
        }
    }

    /// The verdict if the search ends here.
    pub fn give_up(&self, shortfall: Shortfall) -> Verdict {
        match self.found {
            Some(_) => Verdict::Falsified(self.example()),
            None => Verdict::Undecided { cleared: self.cleared, shortfall },
        }
    }

    fn example(&self) -> Counterexample {
        let trace = Trace::of(&self.cone, self.found.as_ref().expect("a run was found"));
        Counterexample { trace, cleared: self.cleared, dead_end: false }
    }

    fn induce(&mut self, deadline: &Deadline) -> Result<Option<Method>, Paused> {
        let holds = self.induction.holds(&self.cone, deadline)?;
        Ok(holds.then_some(Method::Induction(self.induction.length)))
    }

    /// Looks for a run that is bad in the first frame that is not cleared.
    fn deepen(&mut self, deadline: &Deadline) -> Result<Option<Method>, Paused> {
        let bad = self.base.frame(&self.cone, self.cleared).roots[BAD];
        if self.base.solver.can_hold(&[bad], deadline)? {
            self.found = Some(self.base.inputs(self.cleared + 1));
            return Ok(None);
        }
        self.base.solver.assert(!bad);
        self.cleared += 1;
        // A state that is the very function of the inputs that an earlier one was brings nothing
        // new. This ends the search of a cone without latches, and of a cycle without inputs.
        let earlier = self.cleared.next_power_of_two() / 2;
        let repeats = self.base.state(self.cleared) == self.base.state(earlier);
        Ok(repeats.then_some(Method::Exhaustion))
    }

    /// Replaces the run by one as short that the constraints let go on. True if there is none.
    fn prolong(&mut self, bound: Bound, deadline: &Deadline) -> Result<bool, Paused> {
        let is_unconstrained = self.cone.is_always(HELD);
        if is_unconstrained || self.size() + ONWARD_FRAMES * self.cone.size() > bound.gates {
            return Ok(false);
        }
        let held = self.base.frame(&self.cone, self.cleared + ONWARD_FRAMES).roots[HELD];
        let bad = self.base.frames[self.cleared].roots[BAD];
        let goes_on = self.base.solver.can_hold(&[bad, held], deadline)?;
        if goes_on {
            self.found = Some(self.base.inputs(self.cleared + 1));
        }
        Ok(!goes_on)
    }
}
