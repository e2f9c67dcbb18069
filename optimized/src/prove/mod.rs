//! Decides goals about an and-inverter graph: bounded model checking and k-induction on CaDiCaL.
//!
//! It knows nothing of any language. Each goal has a cone and solvers of its own, and assumes
//! no other. A *frame* is one step of the graph. `proofs-notes/hll/proving.md` has the
//! arguments.

mod assistant;
mod induction;
mod safety;
mod schedule;
mod solver;
mod unrolling;
mod viability;

use rustc_hash::FxHashSet;

pub use self::assistant::{Assistant, Cube, Opinion};
pub use self::schedule::decide;
pub use self::solver::Deadline;
use crate::circuit::blast::{Aig, Cone, Literal};

#[derive(Clone, Copy, Debug)]
pub struct Goal<'g> {
    pub aig: &'g Aig,
    pub aim: Aim,
    /// How many frames from the start may be searched.
    pub frames: usize,
    /// The position of a goal that implies this one. A proof of that ends the search.
    pub follows_from: Option<usize>,
}

/// In each aim, `held` says that the constraints have held so far: once false, it stays false.
#[derive(Clone, Copy, Debug)]
pub enum Aim {
    /// `bad` is false in every frame of every run. It depends on `held`, which is given apart only
    /// to prefer a counterexample that can go on.
    Never { bad: Literal, held: Literal },
    /// On some infinite run, this `held` is always true.
    Forever(Literal),
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved(Method),
    /// The answer to [`Aim::Never`].
    Falsified(Counterexample),
    /// The answer to [`Aim::Forever`]: this is the first frame that no run gets through.
    Unmeetable {
        frame: usize,
    },
    /// The aim is met within the first `cleared` frames.
    Undecided {
        cleared: usize,
        shortfall: Shortfall,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The literal is a constant.
    Simplification,
    /// The search from the start has met every state.
    Exhaustion,
    /// k-induction, with this `k`.
    Induction(usize),
    /// The assistant's invariant, checked here.
    Invariant,
    /// A run comes back to a state.
    Cycle,
    NoDeadEnd,
}

/// What ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    Time,
    Depth,
    Memory,
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Its last frame is its first bad one.
    pub trace: Trace,
    /// No run is bad within this many frames. It is the shortest if that is all but its last.
    pub cleared: usize,
    /// The constraints stop every counterexample of this length soon after.
    pub dead_end: bool,
}

/// The inputs of a run. Any that it does not mention is false, past its end too.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub frames: usize,
    raised: FxHashSet<(usize, Literal)>,
}

impl Trace {
    fn of(cone: &Cone, inputs: &[Vec<bool>]) -> Trace {
        let mut trace = Trace { frames: inputs.len(), ..Trace::default() };
        for (frame, values) in inputs.iter().enumerate() {
            let raised = cone.inputs().iter().zip(values).filter(|(_, value)| **value);
            raised.for_each(|(&input, _)| trace.raise(frame, input));
        }
        trace
    }

    pub fn raise(&mut self, frame: usize, input: Literal) {
        self.raised.insert((frame, input));
    }

    /// The value of an input or a constant.
    pub fn truth(&self, frame: usize, input: Literal) -> bool {
        input == Literal::TRUE || self.raised.contains(&(frame, input))
    }
}

/// How far one search may go.
#[derive(Clone, Copy, Debug)]
struct Bound {
    frames: usize,
    gates: usize,
}
