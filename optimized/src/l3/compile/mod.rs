//! The compiler. `l3/specialise`: each function is compiled once for each choice of its widths that
//! is called, so that within it every type has a known layout.

mod assign;
mod bit_string;
mod call;
mod cast;
mod control;
mod decision;
mod emit;
mod expression;
mod field;
mod format;
mod list;
mod location;
mod loops;
mod lowering;
mod number;
mod pattern;
mod primitive;
mod split;
mod summary;
mod vector;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use cranelift_module::{Module, ModuleError};
use lockstep_syntax::l3::checked::{ExceptionId, FunctionId, GlobalId, Program};
use lockstep_syntax::l3::machine::{Binding, Host};
use lockstep_syntax::{Limit, Stop};
use rustc_hash::FxHashMap;

use self::emit::{Emitted, Emitter, Word};
use self::lowering::Lowering;
use self::split::{Split, is_huge};
use self::summary::Summaries;
use super::layout::{Layout, Layouts, Slot};
use super::native::{Instance, Operation, Service};
use super::runtime::heap::{Heap, Static};
use crate::PassCounts;
use crate::jit::{Effort, Jit};

/// A function may have this many instructions for each of `Limit::Scalars`, or of its default.
const INSTRUCTIONS_PER_SCALAR: u64 = 8;

/// An optimization, counted each time that it is applied to a place in the program.
#[derive(Clone, Copy)]
enum Pass {
    Specialise,
    Flatten,
    Inline,
    Alias,
    Fold,
    DeadLoad,
    Split,
    SmallInteger,
    NarrowVector,
    DecisionTree,
    ListSlice,
    Format,
    LiteralSet,
    ArrayMap,
    PagedMap,
    InPlace,
    RoundToOdd,
}

/// In the order of [`Pass`].
const PASS_NAMES: [&str; 17] = [
    "l3/specialise",
    "l3/flatten",
    "l3/inline",
    "l3/alias",
    "l3/fold",
    "l3/dead-load",
    "l3/split",
    "l3/small-integer",
    "l3/narrow-vector",
    "l3/decision-tree",
    "l3/list-slice",
    "l3/format",
    "l3/literal-set",
    "l3/array-map",
    "l3/paged-map",
    "l3/in-place",
    "l3/round-to-odd",
];

/// What compiled code leaves for the machine to pick up.
#[derive(Default)]
pub struct Outbox {
    pub printed: RefCell<Vec<u8>>,
    /// An exception, and the words of its argument.
    pub raised: Cell<Option<(ExceptionId, Vec<u64>)>>,
}

pub struct MachineCode {
    pub address: *const u8,
    pub frame_bytes: usize,
}

/// Owns the machine code, and everything whose address is in it.
pub struct Compiler<'p> {
    pub layouts: Layouts<'p>,
    pub globals: Vec<Rc<Static>>,
    pub outbox: Rc<Outbox>,
    program: &'p Program,
    hosts: FxHashMap<GlobalId, Host>,
    summaries: Summaries<'p>,
    /// By function.
    instances: Vec<Vec<Rc<Instance>>>,
    services: Vec<Rc<Service<dyn Operation + 'p>>>,
    passes: [u64; PASS_NAMES.len()],
    jit: Jit,
    context: Context,
}

impl<'p> Compiler<'p> {
    pub fn new(program: &'p Program, bindings: &[Binding], heap: &mut Heap) -> Self {
        let layouts = Layouts::new(program);
        let globals = program.globals.iter().map(|global| heap.new_static(layouts.of(&global.ty)));
        let hosts = bindings.iter().map(|binding| (binding.map, binding.host)).collect();
        Self {
            globals: globals.collect(),
            layouts,
            outbox: Rc::default(),
            program,
            summaries: Summaries::new(program, &hosts),
            hosts,
            instances: vec![Vec::new(); program.functions.len()],
            services: Vec::new(),
            passes: Default::default(),
            jit: Jit::new(Effort::Quick),
            context: Context::new(),
        }
    }

    pub fn count_passes(&self, counts: &mut PassCounts) {
        PASS_NAMES.into_iter().zip(self.passes).for_each(|(name, times)| counts.add(name, times));
    }

    /// The function at these widths, which is compiled when it is first called.
    pub fn instance(&mut self, function: FunctionId, widths: &[u32]) -> Rc<Instance> {
        let has_widths = |instance: &&Rc<Instance>| instance.widths.iter().eq(widths);
        if let Some(instance) = self.instances[function.0].iter().find(has_widths) {
            return instance.clone();
        }
        let definition = &self.program[function];
        let argument = self.layouts.of(&definition.parameter.ty.under(widths));
        let result = self.layouts.of(&definition.body.ty.under(widths));
        let instance = Rc::new(Instance::new(function, widths.into(), &argument, result));
        self.instances[function.0].push(instance.clone());
        instance
    }

    pub fn compile(&mut self, instance: &Instance, heap: &mut Heap) -> Result<MachineCode, Stop> {
        let scalars = heap.limits.get(Limit::Scalars).max(Limit::Scalars.default_value());
        let code = self.emitter(scalars.saturating_mul(INSTRUCTIONS_PER_SCALAR));
        Lowering::function(instance, self, heap, &code);
        let span = self.program[instance.function].span;
        let compiled = code.finish().and_then(|Emitted { function, folded, dead_loads }| {
            self.passes[Pass::Fold as usize] += folded;
            self.passes[Pass::DeadLoad as usize] += dead_loads;
            if is_huge(&function) {
                self.define_in_pieces(function, heap)
            } else {
                self.define(function)
            }
        });
        compiled.ok_or_else(|| heap.limits.exhausted(Limit::Scalars).at(span))
    }

    /// How many levels of calls there can be below a function, recursion apart.
    pub fn height(&self, function: FunctionId) -> usize {
        self.summaries[function].height
    }

    fn emitter(&self, most_instructions: u64) -> Emitter {
        Emitter::new(self.jit.isa().default_call_conv(), most_instructions)
    }

    /// Makes machine code, unless there is no memory for it.
    fn define(&mut self, function: Function) -> Option<MachineCode> {
        self.context.clear();
        self.context.func = function;
        let id = self.jit.declare_anonymous_function(&self.context.func.signature);
        let id = id.expect("an anonymous function clashes with no other");
        match self.jit.define_function(id, &mut self.context) {
            Err(ModuleError::Allocation { .. }) => return None,
            defined => defined.expect("Cranelift accepts what we emit"),
        }
        self.jit.finalize_definitions().ok()?;
        let frame = self.context.compiled_code().and_then(|code| code.buffer.frame_layout());
        let frame_bytes = frame.expect("a function has a frame").frame_to_fp_offset as usize;
        Some(MachineCode { address: self.jit.get_finalized_function(id), frame_bytes })
    }

    fn define_in_pieces(&mut self, function: Function, heap: &mut Heap) -> Option<MachineCode> {
        self.passes[Pass::Split as usize] += 1;
        let split = Split::new(function);
        let pieces: Vec<_> =
            split.pieces().map(|piece| self.define(piece)).collect::<Option<_>>()?;
        let table = heap.new_static(Rc::new(Layout::of_slots(vec![Slot::Plain; pieces.len()])));
        for (entry, piece) in table.words.iter().zip(&pieces) {
            entry.set(piece.address.addr() as u64);
        }
        let code = self.emitter(u64::MAX);
        split.drive(&code, Word::address(table.words.as_ptr()));
        let mut driver = self.define(code.finish()?.function)?;
        driver.frame_bytes += pieces.iter().map(|piece| piece.frame_bytes).max()?;
        Some(driver)
    }
}
