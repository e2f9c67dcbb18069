//! A compiled specification.

use lockstep_syntax::Span;
use lockstep_syntax::spare::checked::{Collect, FunctionId, ProductionId};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::subject::NodeId;
use rustc_hash::FxHashMap;

use super::Machine;
use crate::spare::halt::Evaluated;
use crate::spare::values::{Arrow, RoutineId, Value};

/// A compiled expression. If it gives a value, it leaves the stack as high as it found it.
pub enum Code {
    /// These two are read where they are used, with no call (`spare/inline-operand`).
    Constant(Value),
    Local(usize),
    Closure(Box<Native>),
}

type Native = dyn Fn(&mut Machine<'_>, &Frame) -> Evaluated;

impl Code {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine, frame: &Frame) -> Evaluated {
        match self {
            Code::Closure(run) => run(machine, frame),
            Code::Local(index) => Ok(machine.read(frame, Slot::Local(*index))),
            Code::Constant(value) => Ok(*value),
        }
    }
}

#[derive(Default)]
pub struct Program {
    pub routines: Vec<Routine>,
    /// An external function has one routine, for the leaves, which have no production.
    pub meanings: FxHashMap<(FunctionId, Option<ProductionId>), RoutineId>,
    /// Whether any expression has `'cache` or `fix cache`.
    pub reads_cache: bool,
}

/// The right side of an equation, the body of an auxiliary function or a `fix`, or a lambda. The
/// lambdas that it starts with are its parameters, and there may be none.
pub struct Routine {
    pub parameters: Vec<Parameter>,
    pub body: Block,
    /// It is the meaning of a node, and neither takes nor gives a function.
    pub is_first_order_meaning: bool,
}

pub struct Parameter {
    pub collect: Option<Collect>,
    /// The argument that cuts the call short: the bottom, if the lambda is strict and there is one.
    pub strict_in: Option<Value>,
    pub domain: DomainId,
    /// The type of the lambda's body.
    pub range: DomainId,
    pub span: Span,
}

/// Code that pays for all its steps at once, apart from those of the blocks inside it.
pub struct Block {
    pub code: Code,
    pub steps: usize,
}

impl Block {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine, frame: &Frame) -> Evaluated {
        machine.values.heap.meter.settle(self.steps)?;
        self.code.run(machine, frame)
    }
}

pub struct Argument {
    pub code: Code,
    /// The type of the function that takes it.
    pub function: Arrow,
}

/// One run of a routine.
pub struct Frame {
    /// Where its arguments start on the stack. Its other variables follow them.
    pub base: usize,
    pub captures: u32,
    pub node: NodeId,
}

/// Where a routine finds a variable.
#[derive(Clone, Copy)]
pub enum Slot {
    Local(usize),
    Captured(usize),
}
