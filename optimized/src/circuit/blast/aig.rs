//! And-inverter graphs with structural hashing.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::circuit::passes::share::number;

/// A gate or its negation, numbered as in AIGER: twice the gate, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(pub(super) u32);

impl Literal {
    pub const FALSE: Literal = Literal(0);
    pub const TRUE: Literal = Literal(1);

    pub(super) fn of_gate(gate: usize) -> Literal {
        Literal(number(2 * gate))
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    #[must_use]
    pub fn negated_if(self, negated: bool) -> Literal {
        Literal(self.0 ^ u32::from(negated))
    }
}

impl From<bool> for Literal {
    fn from(truth: bool) -> Self {
        Literal(truth.into())
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    False,
    /// It takes any value at each step.
    Input,
    /// It is false at step 0, and then what `next` was a step before.
    Latch {
        next: Literal,
    },
    /// Its operands are earlier gates, the later one first.
    And(Literal, Literal),
}

#[derive(Clone, Debug)]
pub struct Aig {
    gates: Vec<Gate>,
    conjunctions: FxHashMap<[Literal; 2], Literal>,
}

impl Default for Aig {
    fn default() -> Self {
        Aig { gates: vec![Gate::False], conjunctions: FxHashMap::default() }
    }
}

impl Aig {
    /// The number of gates, inputs and latches included.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, literal: Literal) -> Gate {
        self.gates[literal.gate()]
    }

    fn push(&mut self, gate: Gate) -> Literal {
        self.gates.push(gate);
        Literal::of_gate(self.gates.len() - 1)
    }

    pub fn input(&mut self) -> Literal {
        self.push(Gate::Input)
    }

    /// A latch that is `initial` at step 0, and stays so unless it is [connected](Self::connect).
    pub fn latch(&mut self, initial: bool) -> Literal {
        self.push(Gate::Latch { next: Literal::FALSE }).negated_if(initial)
    }

    pub fn connect(&mut self, latch: Literal, value: Literal) {
        let Gate::Latch { next } = &mut self.gates[latch.gate()] else {
            unreachable!("only a latch has a next value")
        };
        *next = value.negated_if(latch.is_negated());
    }

    /// `initial` at step 0, and then `value` one step late.
    pub fn delay(&mut self, value: Literal, initial: bool) -> Literal {
        if value == initial.into() {
            return value;
        }
        let latch = self.latch(initial);
        self.connect(latch, value);
        latch
    }

    /// Whether `value` has been true at every step up to this one.
    pub fn so_far(&mut self, value: Literal) -> Literal {
        if value.gate() == 0 {
            return value;
        }
        let before = self.latch(true);
        let still = self.and(before, value);
        self.connect(before, still);
        still
    }

    pub fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let (a, b) = (a.max(b), a.min(b));
        if b == Literal::FALSE || a == !b {
            return Literal::FALSE;
        } else if b == Literal::TRUE || a == b {
            return a;
        }
        let new = Literal::of_gate(self.gates.len());
        let literal = *self.conjunctions.entry([a, b]).or_insert(new);
        if literal == new { self.push(Gate::And(a, b)) } else { literal }
    }

    pub fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        // One form for all four choices of signs, so that they share their gates.
        let negated = a.is_negated() != b.is_negated();
        let [a, b] = [a, b].map(|operand| Literal::of_gate(operand.gate()));
        let (only_a, only_b) = (self.and(a, !b), self.and(!a, b));
        self.or(only_a, only_b).negated_if(negated)
    }

    pub fn mux(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Literal::TRUE, _) => self.or(condition, otherwise),
            (_, Literal::TRUE) => self.or(!condition, then),
            _ => {
                let (then, otherwise) =
                    (self.and(condition, then), self.and(!condition, otherwise));
                self.or(then, otherwise)
            }
        }
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        literals.into_iter().fold(Literal::TRUE, |all, next| self.and(all, next))
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(literals.into_iter().map(Not::not))
    }
}
