//! Bit-blasting: one block of a circuit as an and-inverter graph.
//!
//! A node becomes a word just wide enough for its interval. `proofs-notes/circuit.md` says why
//! that is exact.

mod aig;
mod aiger;
mod cone;
mod products;
mod word;

use std::time::Instant;

use rug::Integer;
use rustc_hash::FxHashMap;

pub use self::aig::{Aig, Gate, Literal};
pub use self::aiger::{Encoding, Legend};
pub use self::cone::{Cone, Step};
pub use self::word::Word;
use super::passes::intervals;
use super::{Binary, Block, Circuit, Interval, Node, Op, Register};

/// Why a circuit was not blasted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    UnboundedRegister(Register),
    /// An operator's result has no bound, or may pass the limit on bits.
    UnboundedNode,
    TooManyGates,
    OutOfTime,
}

/// What blasting may use up.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub gates: usize,
    pub deadline: Instant,
}

impl Allowance {
    pub fn check(&self, aig: &Aig) -> Result<(), Obstacle> {
        if aig.size() > self.gates {
            Err(Obstacle::TooManyGates)
        } else if Instant::now() >= self.deadline {
            Err(Obstacle::OutOfTime)
        } else {
            Ok(())
        }
    }
}

/// Adds to `aig` the logic by which each step runs `block` once. `input` gives the word of an input
/// register, which must lie within its interval. The result is what each of the `wanted` registers
/// holds at the end of the step. Only what those depend on is blasted.
pub fn blast(
    circuit: &Circuit,
    block: Block,
    wanted: &[Register],
    input: &mut dyn FnMut(&mut Aig, Register) -> Word,
    aig: &mut Aig,
    allowance: Allowance,
) -> Result<Vec<Word>, Obstacle> {
    let assigned = circuit.assignments(block).iter().map(|it| (it.register, it.value)).collect();
    let words = vec![None; circuit.size()];
    let mut blaster = Blaster { circuit, assigned, words, aig, allowance };
    let needed = blaster.needed(wanted);
    let nodes = || circuit.nodes().filter(|node| needed[node.index()]);
    let mut latched = Vec::new();
    // Registers come first, so that an unbounded one is blamed and not what is computed from it.
    for node in nodes() {
        let Op::Read(register) = circuit.op(node) else { continue };
        blaster.words[node.index()] = Some(match circuit.registers[register.index()].is_input {
            true if ends(circuit.interval(node)).is_some() => input(blaster.aig, register),
            _ => blaster.register(register, &mut latched)?,
        });
        allowance.check(blaster.aig)?;
    }
    for node in nodes().filter(|&node| !matches!(circuit.op(node), Op::Read(_) | Op::Table(_))) {
        blaster.words[node.index()] = Some(blaster.node(node)?);
        allowance.check(blaster.aig)?;
    }
    for Latched { register, position, latch } in latched {
        let next = blaster.bit_after(register, position);
        blaster.aig.connect(latch, next);
    }
    Ok(wanted.iter().map(|&register| blaster.after(register)).collect())
}

fn ends(interval: &Interval) -> Option<(&Integer, &Integer)> {
    interval.low().zip(interval.high())
}

/// One bit of a register.
struct Latched {
    register: Register,
    position: usize,
    latch: Literal,
}

struct Blaster<'a> {
    circuit: &'a Circuit,
    assigned: FxHashMap<Register, Node>,
    words: Vec<Option<Word>>,
    aig: &'a mut Aig,
    allowance: Allowance,
}

impl Blaster<'_> {
    fn needed(&self, wanted: &[Register]) -> Vec<bool> {
        let mut needed = vec![false; self.circuit.size()];
        let values = wanted.iter().filter_map(|register| self.assigned.get(register));
        let mut pending: Vec<Node> = values.copied().collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut needed[node.index()], true) {
                match self.circuit.op(node) {
                    Op::Read(register) => pending.extend(self.assigned.get(&register)),
                    _ => pending.extend(self.circuit.operands(node)),
                }
            }
        }
        needed
    }

    fn word(&self, node: Node) -> &Word {
        self.words[node.index()].as_ref().expect("operands are blasted first")
    }

    /// A register that the block does not assign keeps its first value.
    fn after(&self, register: Register) -> Word {
        let initial = || Word::constant(self.circuit.initial(register));
        self.assigned.get(&register).map_or_else(initial, |&value| self.word(value).clone())
    }

    fn bit_after(&self, register: Register, position: usize) -> Literal {
        match self.assigned.get(&register) {
            Some(&value) => self.word(value).bit(position),
            None => self.circuit.initial(register).get_bit(position as u32).into(),
        }
    }

    /// Latches that lie outside the interval read as its low end. No run gets there, but induction
    /// starts anywhere, and so keeps what the intervals have shown.
    fn register(&mut self, register: Register, all: &mut Vec<Latched>) -> Result<Word, Obstacle> {
        let (low, high) = ends(self.circuit.register_interval(register))
            .ok_or(Obstacle::UnboundedRegister(register))?;
        let initial = self.circuit.initial(register);
        let latches = Word::between(low, high, |position| {
            let latch = self.aig.latch(initial.get_bit(position as u32));
            all.push(Latched { register, position, latch });
            latch
        });
        let is_inside = self.aig.within(&latches, low, high);
        Ok(self.aig.choose(is_inside, &latches, &Word::constant(low)))
    }

    fn node(&mut self, node: Node) -> Result<Word, Obstacle> {
        let circuit = self.circuit;
        if let Some(value) = circuit.value(node) {
            return Ok(Word::constant(value));
        }
        let (low, high) = ends(circuit.interval(node)).ok_or(Obstacle::UnboundedNode)?;
        let width = low.signed_bits().max(high.signed_bits()) as usize;
        let word = |node| self.word(node).clone();
        let result = match circuit.op(node) {
            Op::Binary(op, a, b) => {
                let exact = || intervals::exact(op, circuit.interval(a), circuit.interval(b));
                if op.is_limited() && exact().may_exceed(circuit.max_bits()) {
                    return Err(Obstacle::UnboundedNode);
                }
                self.binary(op, &word(a), &word(b), width)?
            }
            Op::Exceeds(..) => return Err(Obstacle::UnboundedNode),
            Op::Abs(value) => self.aig.magnitude(&word(value)),
            Op::Wrap { value, bits, signed } => word(value).wrap(bits as usize, signed, width),
            Op::Mux { condition, then, otherwise } => {
                self.aig.choose(word(condition).bit(0), &word(then), &word(otherwise))
            }
            Op::Lookup { table, index } => {
                let entries = circuit.entries(table).iter().copied().map(word).collect();
                self.aig.lookup(entries, &word(index))
            }
            Op::Constant(_) | Op::Read(_) | Op::Table(_) => unreachable!("it is no operator"),
        };
        Ok(Word::between(low, high, |position| result.bit(position)))
    }

    fn binary(&mut self, op: Binary, a: &Word, b: &Word, width: usize) -> Result<Word, Obstacle> {
        Ok(match op {
            Binary::Add | Binary::Sub => self.aig.sum(a, (op == Binary::Sub).into(), b, width),
            Binary::Mul => self.product(a, b, width)?,
            Binary::Div | Binary::DivFloor | Binary::DivCeil | Binary::Rem => {
                self.division(op, a, b)?
            }
            Binary::Pow => self.power(a, b, width)?,
            Binary::Shl => self.aig.shift_left(a, b, width),
            Binary::Shr => self.aig.shift_right(a, b),
            Binary::And => self.aig.bitwise(a, b, Aig::and),
            Binary::Or => self.aig.bitwise(a, b, Aig::or),
            Binary::Xor => self.aig.bitwise(a, b, Aig::xor),
            Binary::Min | Binary::Max => {
                let takes_a = self.aig.less(a, b).negated_if(op == Binary::Max);
                self.aig.choose(takes_a, a, b)
            }
            Binary::Eq => Word::boolean(self.aig.equal(a, b)),
            Binary::Lt => Word::boolean(self.aig.less(a, b)),
        })
    }
}
