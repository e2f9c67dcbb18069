//! Turns a run of steps into one function, moving values between memory and machine registers.

use std::ops::Range;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData, SigRef, Value, types};
use rustc_hash::FxHashMap;

use super::memory::{Class, Layout, Slot};
use super::polarity::{Gate, Literal, Polarity};
use super::schedule::{Schedule, Step};
use super::wide::{self, Call, Operation};
use crate::PassCounts;
use crate::circuit::{Circuit, Node, Op};

/// A value that is in memory is loaded again after this many steps. Kept any longer, it would
/// only be spilled to the stack.
const KEPT_STEPS: usize = 8;

/// A value that is needed this many steps later is stored at once, which spares the register
/// allocator from finding out that it has to be.
const SPILLED_STEPS: usize = 48;

const ACCESS: MemFlagsData = MemFlagsData::new().with_notrap();

pub fn function(
    function: &mut Function,
    layout: &mut Layout,
    schedule: &Schedule,
    steps: Range<usize>,
    calls: &mut Vec<Call>,
    counts: &mut PassCounts,
) {
    let entry = function.dfg.make_block();
    let [memory, runtime] = [(); 2].map(|()| function.dfg.append_block_param(entry, types::I64));
    // `wide::perform` takes two words and returns nothing, as this function does.
    let signature = function.signature.clone();
    let signature = function.import_signature(signature);
    let mut code = FuncCursor::new(function);
    code.insert_block(entry);
    let mut emitter = Emitter {
        circuit: layout.circuit,
        code,
        polarity: schedule.polarity,
        counts,
        layout,
        calls,
        memory,
        runtime,
        signature,
        values: FxHashMap::default(),
        position: steps.start,
    };
    for &step in &schedule.steps[steps.clone()] {
        emitter.step(step);
        emitter.position += 1;
        if let Step::Compute(node) = step
            && schedule.is_used_from(node, steps.end.min(emitter.position + SPILLED_STEPS))
        {
            emitter.spill(node);
        }
    }
    emitter.code.ins().return_(&[]);
}

/// A value in a machine register.
#[derive(Clone, Copy)]
struct Held {
    value: Value,
    /// The step that computed or loaded it.
    since: usize,
}

pub struct Emitter<'a, 'c> {
    pub circuit: &'c Circuit,
    pub code: FuncCursor<'a>,
    pub polarity: &'a Polarity,
    pub counts: &'a mut PassCounts,
    layout: &'a mut Layout<'c>,
    calls: &'a mut Vec<Call>,
    memory: Value,
    runtime: Value,
    signature: SigRef,
    values: FxHashMap<Node, Held>,
    position: usize,
}

impl Emitter<'_, '_> {
    fn step(&mut self, step: Step) {
        match step {
            Step::Compute(node) => self.compute(node),
            Step::Fill { table, position } => {
                let slot = self.layout.fixed(table).entry(position);
                self.write(slot, self.circuit.entries(table)[position]);
            }
            Step::Write(it) => self.write(self.layout.registers[it.register.index()], it.value),
        }
    }

    fn compute(&mut self, node: Node) {
        let op = self.circuit.op(node);
        if let Op::Read(register) = op {
            let home = self.layout.registers[register.index()];
            let value = (home.class != Class::Wide).then(|| self.value(node, home.class));
            let copy = self.layout.new_temporary(node);
            return match value {
                Some(value) => self.store(copy, value),
                None => self.call(Operation::Copy(home), copy),
            };
        }
        let value = match Gate::of(self.circuit, node) {
            Some(gate) => self.gate(gate),
            None => {
                let classes = self.circuit.operands(node).map(|it| self.class(it));
                let class = classes.fold(self.class(node), Class::max);
                let Some(value) = self.in_words(node, class) else { return self.by_call(node, op) };
                if class == Class::Double {
                    self.counts.add("circuit/double-words", 1);
                }
                self.convert(value, self.class(node))
            }
        };
        self.values.insert(node, Held { value, since: self.position });
    }

    fn by_call(&mut self, node: Node, op: Op) {
        let operation = match op {
            Op::Binary(op, a, b) => Operation::Binary(op, self.slot(a), self.slot(b)),
            Op::Exceeds(op, a, b) => Operation::Exceeds(op, self.slot(a), self.slot(b)),
            Op::Abs(value) => Operation::Abs(self.slot(value)),
            Op::Wrap { value, bits, signed } => {
                Operation::Wrap { value: self.slot(value), bits, signed }
            }
            Op::Mux { condition, then, otherwise } => Operation::Mux {
                condition: self.slot(condition),
                then: self.slot(then),
                otherwise: self.slot(otherwise),
            },
            Op::Lookup { table, index } => {
                Operation::Lookup { table: self.slot(table), index: self.slot(index) }
            }
            Op::Constant(_) | Op::Read(_) | Op::Table(_) => unreachable!("{op:?} is not computed"),
        };
        let result = self.layout.new_temporary(node);
        self.call(operation, result);
    }

    fn call(&mut self, operation: Operation, result: Slot) {
        let number = self.code.ins().iconst(types::I64, self.calls.len() as i64);
        self.calls.push(Call { operation, result });
        self.counts.add("circuit/wide-calls", 1);
        let callee = self.code.ins().iconst(types::I64, wide::perform as *const () as i64);
        self.code.ins().call_indirect(self.signature, callee, &[self.runtime, number]);
    }

    fn write(&mut self, slot: Slot, node: Node) {
        if slot.class.max(self.class(node)) == Class::Wide {
            let source = self.slot(node);
            self.call(Operation::Copy(source), slot);
        } else {
            let value = self.value(node, slot.class);
            self.store(slot, value);
        }
    }

    pub fn class(&self, node: Node) -> Class {
        self.layout.class(node)
    }

    /// The slot that already has what is held for a root.
    fn stored(&mut self, node: Node) -> Option<Slot> {
        self.layout.temporary(node).or_else(|| match self.circuit.op(node) {
            Op::Constant(_) | Op::Table(_) => Some(self.layout.fixed(node)),
            Op::Read(register) => Some(self.layout.registers[register.index()]),
            _ => None,
        })
    }

    /// A slot with the node's own value.
    fn slot(&mut self, node: Node) -> Slot {
        let Literal { root, negated } = self.polarity.of(node);
        if !negated {
            return self.spill(root);
        }
        let slot = self.layout.scratch(Class::Bit);
        self.write(slot, node);
        slot
    }

    /// A slot that has what is held for a root from now on.
    fn spill(&mut self, node: Node) -> Slot {
        self.stored(node).unwrap_or_else(|| {
            let slot = self.layout.new_temporary(node);
            self.store(slot, self.values[&node].value);
            slot
        })
    }

    /// The node in a machine register of that class.
    pub fn value(&mut self, node: Node, class: Class) -> Value {
        let Literal { root, negated } = self.polarity.of(node);
        if !negated {
            return self.held(root, class);
        }
        let (held, one) = (self.held(root, Class::Bit), self.constant(1, Class::Bit));
        let value = self.code.ins().bxor(held, one);
        self.convert(value, class)
    }

    /// What is held for a root, in a machine register of that class.
    pub fn held(&mut self, node: Node, class: Class) -> Value {
        if let Some(constant) = self.circuit.value(node) {
            return self.constant(constant.to_i128_wrapping(), class);
        }
        let value = match (self.values.get(&node).copied(), self.stored(node)) {
            (Some(held), None) => held.value,
            (Some(held), _) if self.position - held.since <= KEPT_STEPS => held.value,
            (_, Some(slot)) => {
                let value = self.load(slot, self.memory);
                self.values.insert(node, Held { value, since: self.position });
                value
            }
            (None, None) => unreachable!("a node is computed before it is used"),
        };
        self.convert(value, class)
    }

    pub fn lookup(&mut self, table: Node, index: Node) -> Value {
        let (first, index) = (self.slot(table), self.value(index, Class::Word));
        // The index is within the table, but the safety of memory should not rest on intervals.
        let last = self.constant(self.circuit.entries(table).len() as i128 - 1, Class::Word);
        let index = self.code.ins().umin(index, last);
        let offset = self.code.ins().ishl_imm_u(index, i64::from(first.class.stride().ilog2()));
        let base = self.code.ins().iadd(self.memory, offset);
        self.load(first, base)
    }

    fn load(&mut self, slot: Slot, base: Value) -> Value {
        self.code.ins().load(super::words::machine_type(slot.class), ACCESS, base, offset(slot))
    }

    fn store(&mut self, slot: Slot, value: Value) {
        self.code.ins().store(ACCESS, value, self.memory, offset(slot));
    }
}

fn offset(slot: Slot) -> i32 {
    slot.offset.try_into().expect("the state of a circuit is under 2 GiB")
}
