//! Orders the work of a block, so that each register is overwritten only after its last use.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::polarity::Polarity;
use crate::circuit::{Assignment, Circuit, Node, Op, Register};

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Computes a node. For the reading of a register, it takes a copy.
    Compute(Node),
    /// Puts a value that is no constant into its place in a table.
    Fill {
        table: Node,
        position: usize,
    },
    Write(Assignment),
}

/// Only the root of a [literal](super::polarity::Literal) is computed, or counts as used.
pub struct Schedule<'a> {
    pub polarity: &'a Polarity,
    pub steps: Vec<Step>,
    /// The position of the last step that needs each node.
    last_uses: FxHashMap<Node, usize>,
}

impl<'a> Schedule<'a> {
    pub fn new(
        circuit: &Circuit,
        depths: &[u32],
        polarity: &'a Polarity,
        assignments: &[Assignment],
    ) -> Self {
        let mut order =
            Order { circuit, depths, polarity, steps: Vec::new(), done: FxHashMap::default() };
        let written: FxHashSet<Register> = assignments.iter().map(|it| it.register).collect();
        let mut ready = Vec::new();
        for assignment in assignments {
            let value = polarity.of(assignment.value).root;
            order.compute(value);
            // Two registers may be swapped, so one that goes straight into another is copied.
            if matches!(circuit.op(value), Op::Read(source) if written.contains(&source)) {
                order.copy(value);
            }
            ready.push(order.steps.len());
        }
        let steps = with_writes(circuit, polarity, order.steps, assignments, &ready);
        Self { last_uses: last_uses(circuit, polarity, &steps), steps, polarity }
    }

    pub fn is_used_from(&self, node: Node, position: usize) -> bool {
        self.last_uses.get(&node).is_some_and(|&last| last >= position)
    }
}

/// For each node, the length of the longest path down to a register or a constant.
pub fn depths(circuit: &Circuit) -> Vec<u32> {
    let mut depths = vec![0; circuit.size()];
    for node in circuit.nodes() {
        let deepest = circuit.operands(node).map(|operand| depths[operand.index()] + 1).max();
        depths[node.index()] = deepest.unwrap_or(0);
    }
    depths
}

/// Depth first from each assigned value, so that most values are used soon after they are made.
struct Order<'a> {
    circuit: &'a Circuit,
    depths: &'a [u32],
    polarity: &'a Polarity,
    steps: Vec<Step>,
    /// For each node that was reached, whether it has its step.
    done: FxHashMap<Node, bool>,
}

impl Order<'_> {
    fn compute(&mut self, root: Node) {
        let mut pending = vec![root];
        while let Some(&node) = pending.last() {
            let op = self.circuit.op(node);
            if matches!(op, Op::Constant(_) | Op::Read(_)) {
                pending.pop();
            } else if let Some(done) = self.done.get_mut(&node) {
                pending.pop();
                if !std::mem::replace(done, true) {
                    self.finish(node, op);
                }
            } else {
                self.done.insert(node, false);
                // Deepest first, so that no value waits while a long chain is computed.
                let mut operands = self.circuit.graph.operands(op);
                operands.iter_mut().for_each(|it| *it = self.polarity.of(*it).root);
                operands.sort_unstable_by_key(|&it| (self.depths[it.index()], Reverse(it)));
                pending.extend(operands);
            }
        }
    }

    fn finish(&mut self, node: Node, op: Op) {
        if let Op::Table(_) = op {
            let entries = self.circuit.entries(node).iter().enumerate();
            let varying = entries.filter(|(_, entry)| self.circuit.value(**entry).is_none());
            self.steps.extend(varying.map(|(position, _)| Step::Fill { table: node, position }));
        } else {
            self.steps.push(Step::Compute(node));
        }
    }

    fn copy(&mut self, read: Node) {
        if self.done.insert(read, true).is_none() {
            self.steps.push(Step::Compute(read));
        }
    }
}

/// Puts each write as early as it can go. `ready` has, for each assignment, the number of steps
/// after which its value is known.
fn with_writes(
    circuit: &Circuit,
    polarity: &Polarity,
    steps: Vec<Step>,
    assignments: &[Assignment],
    ready: &[usize],
) -> Vec<Step> {
    let uses = last_uses(circuit, polarity, &steps);
    let unread = |register| Some(uses.get(&circuit.graph.find(Op::Read(register))?)? + 1);
    let writes = assignments.iter().zip(ready).map(|(&assignment, &ready)| {
        (ready.max(unread(assignment.register).unwrap_or(0)), Step::Write(assignment))
    });
    // The sort is stable, so a write goes before the step that has its number.
    let mut all: Vec<(usize, Step)> = writes.chain(steps.into_iter().enumerate()).collect();
    all.sort_by_key(|&(position, _)| position);
    all.into_iter().map(|(_, step)| step).collect()
}

fn last_uses(circuit: &Circuit, polarity: &Polarity, steps: &[Step]) -> FxHashMap<Node, usize> {
    let mut uses = FxHashMap::default();
    for (position, &step) in steps.iter().enumerate() {
        let mut note = |node| _ = uses.insert(polarity.of(node).root, position);
        match step {
            Step::Compute(node) => match circuit.op(node) {
                Op::Read(_) => note(node),
                op => circuit.graph.operands(op).into_iter().for_each(note),
            },
            Step::Fill { table, position } => note(circuit.entries(table)[position]),
            Step::Write(assignment) => note(assignment.value),
        }
    }
    uses
}
