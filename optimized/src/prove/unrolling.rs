//! Consecutive steps of a cone, in one solver.

use super::solver::Solver;
use crate::circuit::blast::{Cone, Literal, Step};

/// Recording a literal of a frame takes about this many times less memory than a gate in the solver.
const LITERALS_PER_GATE: usize = 32;

/// One step.
pub struct Frame {
    pub state: Vec<Literal>,
    pub inputs: Vec<Literal>,
    pub roots: Vec<Literal>,
}

pub struct Unrolling {
    pub solver: Solver,
    pub frames: Vec<Frame>,
    /// The state after the last frame.
    next: Vec<Literal>,
}

impl Unrolling {
    pub fn from_the_start(cone: &Cone) -> Self {
        Unrolling { solver: Solver::default(), frames: Vec::new(), next: cone.initial_state() }
    }

    pub fn from_anywhere(cone: &Cone) -> Self {
        let mut solver = Solver::default();
        Unrolling { next: solver.inputs(cone.latches()), solver, frames: Vec::new() }
    }

    /// The frame with this number, which is added if need be.
    pub fn frame(&mut self, cone: &Cone, number: usize) -> &Frame {
        while self.frames.len() <= number {
            let inputs = self.solver.inputs(cone.inputs().len());
            let Step { roots, next } = cone.step(&mut self.solver.logic, &self.next, &inputs);
            let state = std::mem::replace(&mut self.next, next);
            self.frames.push(Frame { state, inputs, roots });
        }
        &self.frames[number]
    }

    /// The state in which that frame starts. The frame itself need not be there.
    pub fn state(&self, number: usize) -> &[Literal] {
        if number == self.frames.len() { &self.next } else { &self.frames[number].state }
    }

    /// Whether two frames start in different states.
    pub fn differ(&mut self, first: usize, second: usize) -> Literal {
        let pairs = self.state(first).to_vec().into_iter().zip(self.state(second).to_vec());
        let logic = &mut self.solver.logic;
        let differences: Vec<Literal> = pairs.map(|(a, b)| logic.xor(a, b)).collect();
        logic.any(differences)
    }

    /// The inputs of the first frames, in the solution just found.
    pub fn inputs(&self, frames: usize) -> Vec<Vec<bool>> {
        self.frames[..frames].iter().map(|frame| self.solver.values(&frame.inputs)).collect()
    }

    /// A measure of its memory, in gates.
    pub fn size(&self) -> usize {
        self.solver.logic.size() + self.frames.len() * (1 + self.next.len() / LITERALS_PER_GATE)
    }
}
