//! Builds a circuit, and puts each new node through the local passes.

use rug::Integer;
use rustc_hash::FxHashSet;

use super::form::{Assignment, Block, Circuit, Declaration, Node, Op, Register};
use super::interval::Interval;
use super::passes::share::{self, Graph, number};
use super::passes::{dead, fold, intervals, registers};
use crate::PassCounts;

/// How often each of the local passes has spared a node.
#[derive(Clone, Copy, Debug, Default)]
struct Savings {
    shared: u64,
    folded: u64,
    rewritten: u64,
    decided_by_interval: u64,
}

#[derive(Clone, Debug)]
pub struct Builder {
    pub(super) graph: Graph,
    pub(super) registers: Vec<Declaration>,
    pub(super) blocks: Vec<Vec<Assignment>>,
    savings: Savings,
    rewrites: bool,
}

impl Builder {
    /// `max_bits` limits the length of a product, a power or a left shift.
    pub fn new(max_bits: u64) -> Self {
        let (graph, savings) = (Graph::new(max_bits), Savings::default());
        Self { graph, registers: Vec::new(), blocks: Vec::new(), savings, rewrites: true }
    }

    /// A builder that applies no algebraic identity, so that the identities can be proved.
    pub fn without_rewrites(max_bits: u64) -> Self {
        Self { rewrites: false, ..Self::new(max_bits) }
    }

    /// The number of nodes so far.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    pub fn max_bits(&self) -> u64 {
        self.graph.max_bits
    }

    pub fn op(&self, node: Node) -> Op {
        self.graph.op(node)
    }

    pub fn interval(&self, node: Node) -> &Interval {
        self.graph.interval(node)
    }

    /// The value of a constant.
    pub fn value(&self, node: Node) -> Option<&Integer> {
        self.graph.value(node)
    }

    /// The value of a Boolean constant.
    pub fn truth(&self, node: Node) -> Option<bool> {
        (node <= Node::TRUE).then_some(node == Node::TRUE)
    }

    pub fn constant(&mut self, value: impl Into<Integer>) -> Node {
        self.graph.constant(value.into())
    }

    pub fn boolean(&self, truth: bool) -> Node {
        if truth { Node::TRUE } else { Node::FALSE }
    }

    /// A register that the host writes. Until then it holds the member that is nearest to 0.
    pub fn input(&mut self, interval: Interval) -> Register {
        let initial = interval.smallest();
        self.declare(Declaration { interval, initial, is_input: true, is_observed: false })
    }

    /// A register that only blocks write.
    pub fn register(&mut self, interval: Interval, initial: impl Into<Integer>) -> Register {
        let initial = initial.into();
        assert!(interval.contains(&initial), "a register starts within its interval");
        self.declare(Declaration { interval, initial, is_input: false, is_observed: false })
    }

    /// A register in which `block` leaves `value` for the host.
    pub fn output(&mut self, block: Block, value: Node) -> Register {
        let interval = self.interval(value).clone();
        let initial = self.value(value).cloned().unwrap_or_else(|| interval.smallest());
        let register = self.register(interval, initial);
        self.observe(register);
        self.assign(block, register, value);
        register
    }

    /// Lets the host read the register.
    pub fn observe(&mut self, register: Register) {
        self.registers[register.index()].is_observed = true;
    }

    fn declare(&mut self, declaration: Declaration) -> Register {
        self.registers.push(declaration);
        Register(number(self.registers.len() - 1))
    }

    /// The value that the register has when a block starts.
    pub fn read(&mut self, register: Register) -> Node {
        let op = Op::Read(register);
        let found = self.graph.find(op);
        found.unwrap_or_else(|| self.keep(op, self.registers[register.index()].interval.clone()))
    }

    pub fn block(&mut self) -> Block {
        self.blocks.push(Vec::new());
        Block(number(self.blocks.len() - 1))
    }

    /// Makes `block` set the register to the member of its interval that is nearest to `value`. A
    /// block assigns a register at most once.
    pub fn assign(&mut self, block: Block, register: Register, mut value: Node) {
        let interval = &self.registers[register.index()].interval;
        if !interval.includes(self.interval(value)) {
            let (low, high) = (interval.low().cloned(), interval.high().cloned());
            if let Some(low) = low.map(|low| self.constant(low)) {
                value = self.max(value, low);
            }
            if let Some(high) = high.map(|high| self.constant(high)) {
                value = self.min(value, high);
            }
        }
        if self.op(value) != Op::Read(register) {
            self.blocks[block.index()].push(Assignment { register, value });
        }
    }

    /// The node for an operator that has operands.
    pub(super) fn node(&mut self, op: Op) -> Node {
        if let Some(node) = self.graph.find(op) {
            self.savings.shared += 1;
            return node;
        }
        if let Some(value) = fold::fold(self, op) {
            self.savings.folded += 1;
            return self.constant(value);
        }
        if self.rewrites
            && let Some(node) = fold::rewrite(self, op)
        {
            self.savings.rewritten += 1;
            return node;
        }
        let interval = intervals::infer(&self.graph, op, &|node| self.graph.interval(node));
        self.keep(op, interval)
    }

    fn keep(&mut self, op: Op, interval: Interval) -> Node {
        match interval.single() {
            Some(value) if !matches!(op, Op::Table(_)) => {
                self.savings.decided_by_interval += 1;
                self.constant(value)
            }
            _ => self.graph.push(op, interval),
        }
    }

    /// Runs the passes that need the whole circuit.
    pub fn finish(self, counts: &mut PassCounts) -> Circuit {
        for block in &self.blocks {
            let mut assigned = FxHashSet::default();
            let once = block.iter().all(|assignment| assigned.insert(assignment.register));
            assert!(once, "a block assigns a register at most once");
        }
        let rewrites = self.rewrites;
        let mut circuit = self.into_live_circuit(counts);
        if !rewrites {
            return circuit;
        }
        let narrowed = registers::narrow(&mut circuit);
        counts.add(registers::PASS, narrowed);
        if narrowed == 0 { circuit } else { registers::rebuild(&circuit).into_live_circuit(counts) }
    }

    fn into_live_circuit(self, counts: &mut PassCounts) -> Circuit {
        let Self { graph, registers, blocks, savings, .. } = self;
        counts.add(share::PASS, savings.shared);
        counts.add(fold::FOLD, savings.folded);
        counts.add(fold::REWRITE, savings.rewritten);
        counts.add(intervals::PASS, savings.decided_by_interval);
        let (live_nodes, live_registers) = Default::default();
        let mut circuit = Circuit { graph, registers, blocks, live_nodes, live_registers };
        counts.add(dead::PASS, dead::remove(&mut circuit));
        circuit
    }
}
