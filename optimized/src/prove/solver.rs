//! CaDiCaL, asked about the literals of a graph without latches.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::circuit::blast::{Aig, Gate, Literal};

/// When to stop: at a time, or as soon as another thread raises a flag.
#[derive(Clone, Debug)]
pub struct Deadline {
    pub at: Instant,
    pub interrupt: Arc<AtomicBool>,
}

impl Deadline {
    pub fn has_passed(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) || Instant::now() >= self.at
    }

    pub(super) fn check(&self) -> Result<(), Paused> {
        if self.has_passed() { Err(Paused) } else { Ok(()) }
    }

    /// The same, but no later than `at`.
    pub(super) fn capped(&self, at: Instant) -> Deadline {
        Deadline { at: self.at.min(at), interrupt: Arc::clone(&self.interrupt) }
    }
}

impl cadical::Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.has_passed()
    }
}

/// The deadline came first. What was learnt is kept, so the question may be asked again.
#[derive(Clone, Copy, Debug)]
pub struct Paused;

/// A gate gets its clauses when a question first depends on it.
#[derive(Default)]
pub struct Solver {
    pub logic: Aig,
    cadical: cadical::Solver<Deadline>,
    /// For each gate, its variable or 0.
    variables: Vec<i32>,
    count: i32,
}

impl Solver {
    pub fn inputs(&mut self, count: usize) -> Vec<Literal> {
        (0..count).map(|_| self.logic.input()).collect()
    }

    /// Takes `fact` to hold from now on.
    pub fn assert(&mut self, fact: Literal) {
        if fact != Literal::TRUE {
            let fact = self.encode(fact);
            self.cadical.add_clause([fact]);
        }
    }

    /// Whether the literals can all be true, together with what was asserted.
    pub fn can_hold(&mut self, all: &[Literal], deadline: &Deadline) -> Result<bool, Paused> {
        if all.contains(&Literal::FALSE) {
            return Ok(false);
        }
        let assumptions: Vec<i32> = all.iter().map(|&literal| self.encode(literal)).collect();
        self.cadical.set_callbacks(Some(deadline.clone()));
        self.cadical.solve_with(assumptions).ok_or(Paused)
    }

    /// The values of inputs in the solution just found. One that no question has met is false.
    pub fn values(&self, inputs: &[Literal]) -> Vec<bool> {
        let value = |input: &Literal| match self.variables.get(input.gate()) {
            None | Some(0) => false,
            Some(&variable) => self.cadical.value(variable) == Some(true),
        };
        inputs.iter().map(value).collect()
    }

    /// The same, as constants.
    pub fn constants(&self, inputs: &[Literal]) -> Vec<Literal> {
        self.values(inputs).into_iter().map(Literal::from).collect()
    }

    fn signed(&self, literal: Literal) -> i32 {
        self.variables[literal.gate()] * if literal.is_negated() { -1 } else { 1 }
    }

    fn encode(&mut self, root: Literal) -> i32 {
        self.variables.resize(self.logic.size(), 0);
        let mut pending = vec![root];
        while let Some(&literal) = pending.last() {
            if self.signed(literal) != 0 {
                pending.pop();
                continue;
            }
            let shape = Shape::of(&self.logic, literal);
            let waiting = pending.len();
            pending.extend(shape.operands().iter().filter(|&&it| self.signed(it) == 0));
            if pending.len() == waiting {
                self.count += 1;
                self.variables[literal.gate()] = self.count;
                self.define(self.count, shape);
            }
        }
        self.signed(root)
    }

    fn define(&mut self, gate: i32, shape: Shape) {
        match shape {
            Shape::False => self.cadical.add_clause([-gate]),
            Shape::Input => {}
            Shape::And(operands) => {
                let [a, b] = operands.map(|operand| self.signed(operand));
                self.cadical.add_clause([-gate, a]);
                self.cadical.add_clause([-gate, b]);
                self.cadical.add_clause([gate, -a, -b]);
            }
            Shape::Mux(operands) => {
                let [condition, then, otherwise] = operands.map(|operand| self.signed(operand));
                for (excuse, arm) in [(-condition, then), (condition, otherwise)] {
                    self.cadical.add_clause([excuse, -arm, gate]);
                    self.cadical.add_clause([excuse, arm, -gate]);
                }
            }
        }
    }
}

/// A gate as it is put into clauses. Three conjunctions that make a mux or an exclusive or take one
/// variable and four clauses.
enum Shape {
    False,
    Input,
    And([Literal; 2]),
    Mux([Literal; 3]),
}

impl Shape {
    fn of(logic: &Aig, literal: Literal) -> Shape {
        let (a, b) = match logic.gate(literal) {
            Gate::False => return Shape::False,
            Gate::Input => return Shape::Input,
            Gate::Latch { .. } => unreachable!("an unrolling has no latches"),
            Gate::And(a, b) => (a, b),
        };
        if a.is_negated()
            && b.is_negated()
            && let (Gate::And(p, q), Gate::And(r, s)) = (logic.gate(a), logic.gate(b))
        {
            for [condition, then, opposite, otherwise] in
                [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]]
            {
                if condition == !opposite {
                    return Shape::Mux([condition, !then, !otherwise]);
                }
            }
        }
        Shape::And([a, b])
    }

    fn operands(&self) -> &[Literal] {
        match self {
            Shape::False | Shape::Input => &[],
            Shape::And(operands) => operands,
            Shape::Mux(operands) => operands,
        }
    }
}
