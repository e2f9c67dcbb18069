//! The operations that compiled code leaves to GMP. Operands and results pass through slots.

use rug::{Assign, Integer};

use super::memory::{Memory, Slot};
use crate::circuit::{Binary, arithmetic};

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Copy(Slot),
    Binary(Binary, Slot, Slot),
    Exceeds(Binary, Slot, Slot),
    Abs(Slot),
    Wrap { value: Slot, bits: u32, signed: bool },
    Mux { condition: Slot, then: Slot, otherwise: Slot },
    Lookup { table: Slot, index: Slot },
}

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub operation: Operation,
    pub result: Slot,
}

pub struct Runtime {
    pub memory: Memory,
    calls: Vec<Call>,
    max_bits: u64,
    /// Room for two operands and a result, so that a call seldom allocates.
    scratch: [Integer; 3],
}

impl Runtime {
    pub fn new(memory: Memory, calls: Vec<Call>, max_bits: u64) -> Self {
        Self { memory, calls, max_bits, scratch: Default::default() }
    }
}

/// What compiled code calls, with the position of a [`Call`].
pub extern "C" fn perform(runtime: &mut Runtime, call: usize) {
    let Runtime { memory, calls, max_bits, scratch: [left, right, result] } = runtime;
    let call = &calls[call];
    match call.operation {
        Operation::Copy(source) => result.assign(memory.get(source, left)),
        Operation::Binary(op, a, b) => {
            arithmetic::apply(op, memory.get(a, left), memory.get(b, right), *max_bits, result);
        }
        Operation::Exceeds(op, a, b) => {
            let (a, b) = (memory.get(a, left), memory.get(b, right));
            let exceeds = arithmetic::exceeds(op, a, b, *max_bits, result);
            return memory.set_word(call.result, exceeds.into());
        }
        Operation::Abs(value) => result.assign(memory.get(value, left).abs_ref()),
        Operation::Wrap { value, bits, signed } => {
            arithmetic::wrap(memory.get(value, left), bits, signed, result);
        }
        Operation::Mux { condition, then, otherwise } => {
            let arm = if memory.word(condition) == Some(0) { otherwise } else { then };
            result.assign(memory.get(arm, left));
        }
        Operation::Lookup { table, index } => {
            let index = memory.word(index).and_then(|index| index.try_into().ok());
            result.assign(memory.get(table.entry(index.expect("an index is clamped")), left));
        }
    }
    memory.take(call.result, result);
}
