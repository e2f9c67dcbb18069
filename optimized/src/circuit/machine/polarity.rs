//! `circuit/polarity`: the machine may hold the negation of a Boolean in its place. A negation then
//! takes no instruction, and a gate takes one, whichever of its operands are negated.
//! `proofs-notes/circuit.md` has the argument.

use cranelift_codegen::ir::{InstBuilder, Value};

use super::emit::Emitter;
use super::memory::Class;
use crate::PassCounts;
use crate::circuit::{Binary, Circuit, Node, Op};

/// A node, as what the machine holds for `root`, or the negation of that.
#[derive(Clone, Copy)]
pub struct Literal {
    pub root: Node,
    pub negated: bool,
}

pub struct Polarity(Vec<Literal>);

impl Polarity {
    pub fn new(circuit: &Circuit, counts: &mut PassCounts) -> Self {
        let plain = |root| Literal { root, negated: false };
        let mut literals: Vec<Literal> = circuit.graph.nodes().map(plain).collect();
        let mut spared = 0;
        for node in circuit.nodes() {
            let Some(Gate { op, operands }) = Gate::of(circuit, node) else { continue };
            let [a, b] = operands.map(|operand| literals[operand.index()]);
            literals[node.index()] = match op {
                Binary::Xor if b.root == Node::TRUE => {
                    spared += 1;
                    Literal { negated: !a.negated, ..a }
                }
                Binary::Xor => Literal { root: node, negated: a.negated != b.negated },
                Binary::And => Literal { root: node, negated: a.negated && b.negated },
                _ => Literal { root: node, negated: a.negated || b.negated },
            };
        }
        counts.add("circuit/polarity", spared);
        Polarity(literals)
    }

    pub fn of(&self, node: Node) -> Literal {
        self.0[node.index()]
    }
}

/// A conjunction, disjunction or exclusive or of two Booleans.
pub struct Gate {
    op: Binary,
    operands: [Node; 2],
}

impl Gate {
    pub fn of(circuit: &Circuit, node: Node) -> Option<Gate> {
        let Op::Binary(op @ (Binary::And | Binary::Or | Binary::Xor), a, b) = circuit.op(node)
        else {
            return None;
        };
        let operands = [a, b];
        operands
            .iter()
            .all(|&it| circuit.interval(it).is_boolean())
            .then_some(Gate { op, operands })
    }
}

impl Emitter<'_, '_> {
    /// What the machine holds for a gate, with the polarity that [`Polarity::new`] gave it.
    pub fn gate(&mut self, Gate { op, operands }: Gate) -> Value {
        let literals = operands.map(|operand| self.polarity.of(operand));
        let [a, b] = literals.map(|literal| self.held(literal.root, Class::Bit));
        let is_and = op == Binary::And;
        match literals.map(|literal| literal.negated) {
            _ if op == Binary::Xor => self.code.ins().bxor(a, b),
            [first, second] if first != second => {
                let (kept, inverted) = if second == is_and { (a, b) } else { (b, a) };
                let mask = self.code.ins().bnot(inverted);
                self.code.ins().band(kept, mask)
            }
            [both, _] if both != is_and => self.code.ins().band(a, b),
            _ => self.code.ins().bor(a, b),
        }
    }
}
