//! Compiles a circuit to machine code, and runs its blocks over one state memory.

mod emit;
mod memory;
mod polarity;
mod schedule;
mod wide;
mod words;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_module::{FuncId, Module};
use rug::Integer;

use self::memory::{Layout, Memory, Slot};
use self::polarity::Polarity;
use self::wide::{Call, Runtime};
use super::{Assignment, Block, Circuit, Interval, Register};
use crate::PassCounts;
use crate::jit::{Effort, Jit};

/// The most steps in one function. Register allocation takes more than linear time, so this is
/// what keeps the time to compile linear in the size of the circuit.
const FUNCTION_STEPS: usize = 600;

type Function = unsafe extern "C" fn(memory: *mut u8, runtime: *mut Runtime);

/// What the host may do with a register.
struct Port {
    slot: Slot,
    /// The interval of an input.
    input: Option<Box<Interval>>,
    /// The least and the greatest word that the host may write. There may be none between them.
    words: [i64; 2],
    is_observed: bool,
}

/// The contents of all registers at one moment.
pub struct State(Memory);

pub struct Machine {
    runtime: Runtime,
    ports: Vec<Port>,
    blocks: Vec<Box<[Function]>>,
    /// Owns the code that `blocks` points to.
    _code: Jit,
}

impl Machine {
    pub fn new(circuit: &Circuit, counts: &mut PassCounts) -> Self {
        let mut layout = Layout::new(circuit);
        let mut compiler = Compiler::new(circuit, counts);
        let blocks: Vec<Vec<FuncId>> =
            circuit.blocks.iter().map(|block| compiler.block(&mut layout, block, counts)).collect();
        let Compiler { mut code, calls, .. } = compiler;
        code.finalize_definitions().expect("the code can be made executable");
        let entry = |&id: &FuncId| entry_point(&code, id);
        Self {
            blocks: blocks.iter().map(|block| block.iter().map(entry).collect()).collect(),
            ports: ports(circuit, &layout),
            runtime: Runtime::new(Memory::new(&layout), calls, circuit.max_bits()),
            _code: code,
        }
    }

    #[inline]
    #[allow(unsafe_code)]
    pub fn run(&mut self, block: Block) {
        let memory = self.runtime.memory.base();
        for function in &self.blocks[block.index()] {
            // SAFETY: `_code` keeps the function alive. It touches only slots of the layout from
            // which `memory` was made, and hands `runtime` to `wide::perform` alone.
            unsafe { function(memory, &raw mut self.runtime) }
        }
    }

    pub fn save(&self) -> State {
        State(self.runtime.memory.clone())
    }

    /// Goes back to a state that this machine has saved.
    pub fn restore(&mut self, State(memory): State) {
        assert!(memory.size() == self.runtime.memory.size(), "the state is this machine's");
        self.runtime.memory = memory;
    }

    /// Sets an input to a member of its interval.
    pub fn set(&mut self, input: Register, value: &Integer) {
        let port = &self.ports[input.index()];
        let allowed = port.input.as_ref().is_some_and(|input| input.contains(value));
        assert!(allowed, "the host sets inputs only, within their intervals");
        self.runtime.memory.set(port.slot, value);
    }

    #[inline]
    pub fn set_word(&mut self, input: Register, value: i64) {
        self.set_words([(input, value)]);
    }

    #[inline]
    pub fn set_words(&mut self, values: impl IntoIterator<Item = (Register, i64)>) {
        let ports = &self.ports[..];
        self.runtime.memory.set_words(values.into_iter().map(|(input, value)| {
            let Port { slot, words: [low, high], .. } = ports[input.index()];
            assert!(
                low <= value && value <= high,
                "the host sets inputs only, within their intervals"
            );
            (slot, value)
        }));
    }

    /// The value of an observed register.
    pub fn get(&self, register: Register) -> Integer {
        self.runtime.memory.get(self.observed(register), &mut Integer::new()).clone()
    }

    /// The value of an observed register, if it fits.
    #[inline]
    pub fn word(&self, register: Register) -> Option<i64> {
        self.runtime.memory.word(self.observed(register))
    }

    #[inline]
    pub fn truth(&self, register: Register) -> bool {
        self.word(register) != Some(0)
    }

    #[inline]
    fn observed(&self, register: Register) -> Slot {
        let port = &self.ports[register.index()];
        assert!(port.is_observed, "the host reads observed registers only");
        port.slot
    }
}

fn ports(circuit: &Circuit, layout: &Layout) -> Vec<Port> {
    let words = Interval::of_width(64, true);
    let ends = |interval: &Interval| {
        let fitting = interval.meet(&words)?;
        Some([fitting.low()?.to_i64()?, fitting.high()?.to_i64()?])
    };
    let ports = circuit.registers.iter().zip(&layout.registers).map(|(register, &slot)| {
        let input = register.is_input.then(|| Box::new(register.interval.clone()));
        let words = input.as_deref().and_then(ends).unwrap_or([1, 0]);
        Port { slot, input, words, is_observed: register.is_observed }
    });
    ports.collect()
}

#[allow(unsafe_code)]
fn entry_point(code: &Jit, id: FuncId) -> Function {
    // SAFETY: `Compiler::new` gives every function this signature, in the host's convention.
    unsafe { std::mem::transmute::<*const u8, Function>(code.get_finalized_function(id)) }
}

struct Compiler<'a> {
    circuit: &'a Circuit,
    depths: Vec<u32>,
    polarity: Polarity,
    code: Jit,
    context: cranelift_codegen::Context,
    calls: Vec<Call>,
}

impl<'a> Compiler<'a> {
    fn new(circuit: &'a Circuit, counts: &mut PassCounts) -> Self {
        // Cranelift's rewrites would find little that the circuit's passes have left.
        let code = Jit::new(Effort::Quick);
        let (depths, polarity) = (schedule::depths(circuit), Polarity::new(circuit, counts));
        Self { circuit, depths, polarity, context: code.make_context(), code, calls: Vec::new() }
    }

    fn block(
        &mut self,
        layout: &mut Layout<'a>,
        assignments: &[Assignment],
        counts: &mut PassCounts,
    ) -> Vec<FuncId> {
        let schedule =
            schedule::Schedule::new(self.circuit, &self.depths, &self.polarity, assignments);
        layout.start_block();
        let starts = (0..schedule.steps.len()).step_by(FUNCTION_STEPS);
        counts.add("circuit/split", starts.len().saturating_sub(1) as u64);
        let functions = starts.map(|start| {
            self.code.clear_context(&mut self.context);
            let function = &mut self.context.func;
            function.signature.params.extend([AbiParam::new(types::I64); 2]);
            let steps = start..schedule.steps.len().min(start + FUNCTION_STEPS);
            emit::function(function, layout, &schedule, steps, &mut self.calls, counts);
            let id = self.code.declare_anonymous_function(&function.signature);
            let id = id.expect("an anonymous function clashes with none");
            self.code.define_function(id, &mut self.context).expect("the function is well formed");
            id
        });
        functions.collect()
    }
}
