//! `circuit/dead`: removes what no observed register depends on, through registers too.

use crate::circuit::{Circuit, Node, Op};

pub const PASS: &str = "circuit/dead";

/// Marks what is live and drops the other assignments. Returns the number of dead nodes.
pub fn remove(circuit: &mut Circuit) -> u64 {
    let mut sources: Vec<Vec<Node>> = vec![Vec::new(); circuit.registers.len()];
    for assignment in circuit.blocks.iter().flatten() {
        sources[assignment.register.index()].push(assignment.value);
    }
    let mut registers: Vec<bool> = circuit.registers.iter().map(|it| it.is_observed).collect();
    let mut nodes = vec![false; circuit.graph.size()];
    let observed = sources.iter().zip(&registers).filter(|(_, observed)| **observed);
    let mut pending: Vec<Node> = observed.flat_map(|(values, _)| values).copied().collect();
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut nodes[node.index()], true) {
            continue;
        }
        match circuit.op(node) {
            Op::Read(register) => {
                registers[register.index()] = true;
                pending.extend(&sources[register.index()]);
            }
            op => pending.extend(circuit.graph.operands(op)),
        }
    }
    for block in &mut circuit.blocks {
        block.retain(|assignment| registers[assignment.register.index()]);
    }
    let is_dead = |node: &Node| !nodes[node.index()] && circuit.value(*node).is_none();
    let dead = circuit.graph.nodes().filter(is_dead).count();
    (circuit.live_nodes, circuit.live_registers) = (nodes, registers);
    dead as u64
}
