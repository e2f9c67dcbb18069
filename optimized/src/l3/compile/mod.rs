//! The compiler. `l3/specialise`: each function is compiled apart for each choice of its widths that
//! is called, so that within it every type has a known layout.

mod alias;
mod assign;
mod bit_string;
mod bump;
mod call;
mod cast;
mod control;
mod dead_load;
mod decision;
mod defer;
mod emit;
mod expression;
mod field;
mod format;
mod hot;
mod list;
mod location;
mod loops;
mod lowering;
mod map;
mod number;
mod pass;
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
use lockstep_syntax::l3::checked::{ExceptionId, Expr, FunctionId, GlobalId, Program};
use lockstep_syntax::l3::machine::{Binding, Host};
use lockstep_syntax::{Limit, Stop};
use rustc_hash::FxHashMap;

use self::dead_load::remove_dead_loads;
use self::emit::{Emitted, Emitter, Word};
pub use self::hot::{Patience, Tier};
use self::lowering::Lowering;
use self::pass::Pass;
use self::split::Split;
use self::summary::Summaries;
use super::layout::{Layout, Layouts, Slot};
use super::native::{Instance, Operation, Service};
use super::runtime::heap::{Heap, Static};
use crate::PassCounts;
use crate::jit::{Effort, Jit};

/// A function may have this many instructions for each of `Limit::Scalars`, or of its default.
const INSTRUCTIONS_PER_SCALAR: u64 = 8;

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
    summaries: Summaries,
    /// By function.
    instances: Vec<Vec<Rc<Instance>>>,
    services: Vec<Rc<Service<dyn Operation + 'p>>>,
    /// For the body of each branch, a word that cold code sets when it takes the branch.
    taken: FxHashMap<*const Expr, Rc<Cell<u64>>>,
    passes: [u64; pass::NAMES.len()],
    /// By effort, each made when it is first needed.
    jits: FxHashMap<Effort, Jit>,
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
            taken: FxHashMap::default(),
            passes: Default::default(),
            jits: FxHashMap::default(),
            context: Context::new(),
        }
    }

    pub fn count_passes(&self, counts: &mut PassCounts) {
        pass::NAMES.iter().zip(self.passes).for_each(|(name, times)| counts.add(name, times));
    }

    /// The function at these widths, which is compiled when it is first called.
    #[inline]
    pub fn instance(&mut self, function: FunctionId, widths: &[u32]) -> Rc<Instance> {
        let has_widths = |instance: &&Rc<Instance>| instance.widths.iter().eq(widths);
        let known = self.instances[function.0].iter().find(has_widths).cloned();
        known.unwrap_or_else(|| self.new_instance(function, widths))
    }

    #[cold]
    fn new_instance(&mut self, function: FunctionId, widths: &[u32]) -> Rc<Instance> {
        let definition = &self.program[function];
        let argument = self.layouts.of(&definition.parameter.ty.under(widths));
        let result = self.layouts.of(&definition.body.ty.under(widths));
        let instance = Rc::new(Instance::new(function, widths.into(), &argument, result));
        self.instances[function.0].push(instance.clone());
        instance
    }

    pub fn compile(
        &mut self,
        instance: &Instance,
        tier: Tier,
        heap: &mut Heap,
    ) -> Result<MachineCode, Stop> {
        let scalars = heap.limits.get(Limit::Scalars).max(Limit::Scalars.default_value());
        let code = Emitter::new(scalars.saturating_mul(INSTRUCTIONS_PER_SCALAR));
        Lowering::function(instance, tier, self, heap, &code);
        let effort = tier.effort(&self.summaries[instance.function]);
        let span = self.program[instance.function].span;
        let compiled = code.finish().and_then(|Emitted { mut function, folded }| {
            self.passes[Pass::Fold as usize] += folded;
            self.passes[Pass::DeadLoad as usize] += remove_dead_loads(&mut function);
            if function.dfg.num_insts() > tier.most_in_one_piece() {
                self.define_in_pieces(function, effort, heap)
            } else {
                self.define(function, effort)
            }
        });
        compiled.ok_or_else(|| heap.limits.exhausted(Limit::Scalars).at(span))
    }

    /// How many levels of calls there can be below a function, recursion apart.
    pub fn height(&self, function: FunctionId) -> usize {
        self.summaries[function].height
    }

    /// Makes machine code, unless there is no memory for it.
    fn define(&mut self, function: Function, effort: Effort) -> Option<MachineCode> {
        let jit = self.jits.entry(effort).or_insert_with(|| Jit::new(effort));
        self.context.clear();
        self.context.func = function;
        let id = jit.declare_anonymous_function(&self.context.func.signature);
        let id = id.expect("an anonymous function clashes with no other");
        match jit.define_function(id, &mut self.context) {
            Err(ModuleError::Allocation { .. }) => return None,
            defined => defined.expect("Cranelift accepts what we emit"),
        }
        jit.finalize_definitions().ok()?;
        let frame = self.context.compiled_code().and_then(|code| code.buffer.frame_layout());
        let frame_bytes = frame.expect("a function has a frame").frame_to_fp_offset as usize;
        Some(MachineCode { address: jit.get_finalized_function(id), frame_bytes })
    }

    fn define_in_pieces(
        &mut self,
        function: Function,
        effort: Effort,
        heap: &mut Heap,
    ) -> Option<MachineCode> {
        self.passes[Pass::Split as usize] += 1;
        let split = Split::new(function);
        let pieces: Vec<_> =
            split.pieces().map(|piece| self.define(piece, effort)).collect::<Option<_>>()?;
        let table = heap.new_static(Rc::new(Layout::of_slots(vec![Slot::Plain; pieces.len()])));
        for (entry, piece) in table.words.iter().zip(&pieces) {
            entry.set(piece.address.addr() as u64);
        }
        let code = Emitter::new(u64::MAX);
        split.drive(&code, Word::address(table.words.as_ptr()));
        let mut driver = self.define(code.finish()?.function, effort)?;
        driver.frame_bytes += pieces.iter().map(|piece| piece.frame_bytes).max()?;
        Some(driver)
    }
}
