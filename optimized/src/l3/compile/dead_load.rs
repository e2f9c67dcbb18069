//! `l3/dead-load`: a value is loaded whole, though only some of its words may be used, and
//! Cranelift keeps every load.

use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Function, Opcode, Value};

/// Says how many it has removed.
pub fn remove_dead_loads(function: &mut Function) -> u64 {
    let Function { stencil, .. } = function;
    let instructions: Vec<_> =
        stencil.layout.blocks().flat_map(|block| stencil.layout.block_insts(block)).collect();
    let mut used = EntitySet::<Value>::new();
    for value in instructions.iter().flat_map(|&instruction| stencil.dfg.inst_values(instruction)) {
        used.insert(value);
    }
    let mut removed = 0;
    for instruction in instructions {
        let is_load = stencil.dfg.insts[instruction].opcode() == Opcode::Load;
        if is_load && !used.contains(stencil.dfg.first_result(instruction)) {
            stencil.layout.remove_inst(instruction);
            removed += 1;
        }
    }
    removed
}
