//! `circuit/registers`: narrows each register's interval to what it can reach from its initial
//! value, and builds the circuit again with that knowledge.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use smallvec::SmallVec;

use super::intervals;
use crate::circuit::{Assignment, Builder, Circuit, Interval, Node, Op, Register};

pub const PASS: &str = "circuit/registers";

/// How often a register's interval may grow before a moving end jumps to its declared place.
const STEPS_BEFORE_WIDENING: u8 = 2;
/// The search gives up after looking at each node this often, on average.
const VISITS_PER_NODE: usize = 24;

/// Narrows the declarations of a circuit without dead logic. Returns how many changed.
pub fn narrow(circuit: &mut Circuit) -> u64 {
    let Some(reached) = Search::new(circuit).run() else { return 0 };
    let mut narrowed = 0;
    for (index, interval) in reached.into_iter().enumerate() {
        let declared = &mut circuit.registers[index].interval;
        if circuit.live_registers[index] && *declared != interval {
            *declared = interval;
            narrowed += 1;
        }
    }
    narrowed
}

/// Puts every live node through a builder again.
pub fn rebuild(circuit: &Circuit) -> Builder {
    let mut builder = Builder::new(circuit.max_bits());
    builder.registers.clone_from(&circuit.registers);
    let mut image = vec![Node::FALSE; circuit.graph.size()];
    for node in circuit.nodes() {
        image[node.index()] = match circuit.op(node) {
            Op::Read(register) => builder.read(register),
            _ => builder.copy(circuit, node, &image),
        };
    }
    let varies = |it: &&Assignment| circuit.register_interval(it.register).single().is_none();
    let renamed = |it: &Assignment| Assignment { value: image[it.value.index()], ..*it };
    let blocks = circuit.blocks.iter().map(|block| block.iter().filter(varies).map(renamed));
    builder.blocks = blocks.map(Iterator::collect).collect();
    builder
}

/// The search for intervals that hold the initial state and that no block leaves.
struct Search<'a> {
    circuit: &'a Circuit,
    registers: Vec<Interval>,
    growths: Vec<u8>,
    nodes: Vec<Cow<'a, Interval>>,
    users: Vec<SmallVec<Node, 4>>,
    targets: Vec<SmallVec<Register, 2>>,
    /// The nodes to look at again, earliest first.
    stale: BinaryHeap<Reverse<Node>>,
    is_stale: Vec<bool>,
}

impl<'a> Search<'a> {
    fn new(circuit: &'a Circuit) -> Self {
        let size = circuit.graph.size();
        let mut search = Self {
            circuit,
            registers: starting_intervals(circuit),
            growths: vec![0; circuit.registers.len()],
            nodes: circuit.graph.nodes().map(|it| Cow::Borrowed(circuit.interval(it))).collect(),
            users: vec![SmallVec::new(); size],
            targets: vec![SmallVec::new(); size],
            stale: BinaryHeap::new(),
            is_stale: vec![false; size],
        };
        for node in circuit.nodes() {
            for source in search.sources(node) {
                search.users[source.index()].push(node);
            }
            if let Op::Read(_) = circuit.op(node) {
                search.mark(node);
            }
        }
        for assignment in circuit.blocks.iter().flatten() {
            search.targets[assignment.value.index()].push(assignment.register);
        }
        search
    }

    /// The nodes whose intervals decide that of `node`. A mux also looks into its condition and
    /// its arms.
    fn sources(&self, node: Node) -> SmallVec<Node, 3> {
        let op = self.circuit.op(node);
        let mut sources = self.circuit.graph.operands(op);
        if let Op::Mux { condition, then, otherwise } = op {
            for part in [condition, then, otherwise] {
                if let Op::Binary(_, a, b) = self.circuit.op(part) {
                    sources.extend([a, b]);
                }
            }
        }
        sources
    }

    fn run(mut self) -> Option<Vec<Interval>> {
        let edges: usize = self.users.iter().map(SmallVec::len).sum();
        let mut budget = VISITS_PER_NODE * (self.nodes.len() + edges);
        let mut changed: BTreeSet<Node> =
            self.circuit.blocks.iter().flatten().map(|assignment| assignment.value).collect();
        while !(self.stale.is_empty() && changed.is_empty()) {
            while let Some(Reverse(node)) = self.stale.pop() {
                let operands = self.circuit.graph.operands(self.circuit.op(node)).len();
                budget = budget.checked_sub(1 + operands + self.users[node.index()].len())?;
                if self.update(node) && !self.targets[node.index()].is_empty() {
                    changed.insert(node);
                }
            }
            for value in std::mem::take(&mut changed) {
                for register in self.targets[value.index()].clone() {
                    self.admit(register, value);
                }
            }
        }
        Some(self.one_more_step())
    }

    fn mark(&mut self, node: Node) {
        if !std::mem::replace(&mut self.is_stale[node.index()], true) {
            self.stale.push(Reverse(node));
        }
    }

    /// Infers the node's interval again. Returns whether it changed.
    fn update(&mut self, node: Node) -> bool {
        self.is_stale[node.index()] = false;
        let interval = match self.circuit.op(node) {
            Op::Read(register) => self.registers[register.index()].clone(),
            op => intervals::infer(&self.circuit.graph, op, &|it| &*self.nodes[it.index()]),
        };
        if *self.nodes[node.index()] == interval {
            return false;
        }
        self.nodes[node.index()] = Cow::Owned(interval);
        for user in self.users[node.index()].clone() {
            self.mark(user);
        }
        true
    }

    /// What an assignment of `value` can put into the register.
    fn assigned(&self, register: Register, value: Node) -> Option<Interval> {
        self.nodes[value.index()].meet(self.circuit.register_interval(register))
    }

    fn admit(&mut self, register: Register, value: Node) {
        let old = &self.registers[register.index()];
        let Some(new) = self.assigned(register, value).filter(|new| !old.includes(new)) else {
            return;
        };
        let mut grown = old.hull(&new);
        let growths = &mut self.growths[register.index()];
        *growths += 1;
        if *growths > STEPS_BEFORE_WIDENING {
            let declared = self.circuit.register_interval(register);
            if grown.low < old.low {
                grown.low = declared.low.clone();
            }
            if grown.high > old.high {
                grown.high = declared.high.clone();
            }
        }
        self.registers[register.index()] = grown;
        let read = self.circuit.graph.find(Op::Read(register));
        if let Some(read) = read.filter(|read| self.circuit.live_nodes[read.index()]) {
            self.mark(read);
        }
    }

    /// A register holds its initial value or an assigned one. This takes back what widening gave
    /// away needlessly.
    fn one_more_step(&self) -> Vec<Interval> {
        let mut reached = starting_intervals(self.circuit);
        for &Assignment { register, value } in self.circuit.blocks.iter().flatten() {
            if let Some(new) = self.assigned(register, value) {
                reached[register.index()] = reached[register.index()].hull(&new);
            }
        }
        reached
    }
}

fn starting_intervals(circuit: &Circuit) -> Vec<Interval> {
    let registers = circuit.registers.iter();
    registers
        .map(|it| if it.is_input { it.interval.clone() } else { Interval::point(&it.initial) })
        .collect()
}
