//! Big-step evaluation of L3.
//!
//! The judgment is `e, σ ⇓ v, σ′`: in state `σ`, expression `e` has value `v` and leaves state `σ′`.
//! A state maps globals and the current call's locals to values. Premises are derived from left to
//! right, each in the state that the one before it left, so a rule shows the state only where it
//! reads or changes it. A failure in a premise is a failure of the conclusion.

mod assignment;
mod bits;
mod call;
mod cast;
mod control;
mod exchange;
mod expression;
mod float;
mod meter;
mod pattern;
mod primitive;
mod register;
mod soundness;
mod splitter;
mod telling;
mod undefined;
mod value;

use lockstep_syntax::l3::checked::{Function, FunctionId, GlobalId, LocalId, Program};
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::machine::{Binding, Halt, Host, Machine, Raised};
use lockstep_syntax::{Limits, Stop};
use rug::Integer;
use rustc_hash::FxHashMap;

use self::meter::Meter;
use self::value::Value;
use crate::Recorder;

/// The reference engine: a program, and the state in which its functions are evaluated.
pub struct Interpreter<'a> {
    program: &'a Program,
    hosts: FxHashMap<GlobalId, Host>,
    log: &'a mut Recorder,
    meter: Meter,
    /// A global that has never been assigned is absent. With no table at all, there is no state, and
    /// any use of a global fails.
    globals: Option<FxHashMap<GlobalId, Value>>,
    /// For each global record that is still being built, the paths of the fields that have values.
    unfinished: FxHashMap<GlobalId, Vec<Vec<usize>>>,
    frame: Frame,
    output: Vec<u8>,
    /// The exception with which the evaluation is ending.
    raised: Option<Box<Raised>>,
    /// How many times a global has been assigned or a string printed.
    effects: u64,
}

/// What one call has of its own.
#[derive(Default)]
struct Frame {
    widths: Vec<u32>,
    locals: FxHashMap<LocalId, Value>,
}

impl<'a> Interpreter<'a> {
    pub fn new(
        program: &'a Program,
        bindings: &[Binding],
        limits: &Limits,
        log: &'a mut Recorder,
    ) -> Self {
        Interpreter {
            program,
            hosts: bindings.iter().map(|binding| (binding.map, binding.host)).collect(),
            log,
            meter: Meter::new(limits),
            globals: Some(FxHashMap::default()),
            unfinished: FxHashMap::default(),
            frame: Frame::default(),
            output: Vec::new(),
            raised: None,
            effects: 0,
        }
    }

    fn state(&mut self) -> Result<&mut FxHashMap<GlobalId, Value>, Stop> {
        self.globals.as_mut().ok_or_else(|| Stop::bad_request("a constant depends on the state"))
    }
}

impl Machine for Interpreter<'_> {
    fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt> {
        let function = &self.program[function];
        let argument = Value::from_datum(argument, &function.parameter.ty, self.program);
        self.meter.reset();
        match self.enter(function, Vec::new(), &argument) {
            Ok(value) => Ok(value.export(self.meter.limits())?),
            Err(stop) => Err(Halt { stop, exception: self.raised.take() }),
        }
    }

    fn global(&mut self, global: GlobalId) -> Result<Datum, Stop> {
        self.meter.reset();
        self.read_global(global, Default::default())?.export(self.meter.limits())
    }

    fn set_global(&mut self, global: GlobalId, value: &Datum) {
        let value = Value::from_datum(value, &self.program[global].ty, self.program);
        self.unfinished.remove(&global);
        self.globals.get_or_insert_default().insert(global, value);
    }

    fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }
}

/// The value of a `nat` function of `()`, if it has one without using the state. The static
/// semantics needs it for a width that is computed.
pub fn closed_nat(program: &Program, function: &Function, limits: &Limits) -> Option<Integer> {
    let mut log = Recorder::default();
    let mut stateless =
        Interpreter { globals: None, ..Interpreter::new(program, &[], limits, &mut log) };
    let value = stateless.enter(function, Vec::new(), &Value::Unit).ok()?;
    Some(value.nat().clone())
}
