//! Runs a compiled specification on a tree, and keeps the cache (§4.4, §4.5).

mod call;
mod depth;
mod fixed_point;
pub mod program;
mod recall;

use lockstep_syntax::spare::checked::{Collect, FunctionId, Specification};
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::{NodeId, Subject};
use lockstep_syntax::{FailureKind, Limits};
use rustc_hash::FxHashMap;

use super::halt::{Evaluated, Halt, Locate};
use super::input;
use super::values::{Arrow, Closure, Value, Values};
use depth::Depth;
pub use depth::Level;
use fixed_point::Entry;
pub use fixed_point::{Termination, Watched};
use program::{Frame, Program, Slot};
use recall::Call;

pub struct Machine<'a> {
    pub specification: &'a Specification,
    pub subject: &'a Subject,
    program: &'a Program,
    pub values: Values<'a>,
    /// The variables of the routines that are running.
    pub stack: Vec<Value>,
    /// By node (CS).
    pub cache: Vec<Option<Value>>,
    /// For each instance of a fixed point that is running, its innermost entry (FS).
    entries: FxHashMap<Value, Entry>,
    /// By node.
    latest_calls: Vec<Option<Call>>,
    depth: Depth,
}

impl<'a> Machine<'a> {
    pub fn new(
        specification: &'a Specification,
        program: &'a Program,
        subject: &'a Subject,
        values: Values<'a>,
        limits: &Limits,
    ) -> Self {
        Machine {
            specification,
            subject,
            program,
            values,
            stack: Vec::new(),
            cache: vec![None; subject.nodes.len()],
            entries: FxHashMap::default(),
            latest_calls: vec![None; subject.nodes.len()],
            depth: Depth::new(limits),
        }
    }

    /// Rule 30.1, and then the application of the root's meaning to each argument.
    pub fn interpret(&mut self, request: &Request) -> Evaluated {
        let declared = &self.specification.functions[request.function.0];
        let root = self.meaning(request.function, Subject::ROOT).at(declared.span)?;
        let root = Closure { recurs: false, ..root };
        let mut value = self.saturate(root, |_| None).at(declared.span)?;
        let mut function = Arrow::of(declared.ty);
        for (argument, domain) in &request.arguments {
            let argument = input::argument(&mut self.values, argument, *domain).at(declared.span)?;
            value = self.apply(value, argument, function).at(declared.span)?;
            function = function.range(self.values.domains);
        }
        Ok(value)
    }

    /// The equation of `function` for the production of `node` (31.11).
    #[inline]
    pub fn meaning(&self, function: FunctionId, node: NodeId) -> Result<Closure, Halt> {
        match self.program.meanings.get(&(function, self.subject.node(node).production)) {
            Some(&routine) => Ok(Closure { recurs: true, ..Closure::closed(routine, node) }),
            None => Err(self.no_equation(function, node)),
        }
    }

    #[cold]
    fn no_equation(&self, function: FunctionId, node: NodeId) -> Halt {
        let (function, node) = (&self.specification.functions[function.0], self.subject.node(node));
        let what = match node.production {
            Some(id) => format!("`{}`, at", self.specification.productions[id.0].name),
            None => "the leaf".to_owned(),
        };
        let message = format!("`{}` has no equation for {what} `{}`", function.name, node.name);
        Halt::failed(FailureKind::NoMatch, message)
    }

    #[inline]
    pub fn child(&self, frame: &Frame, position: usize) -> NodeId {
        self.subject.node(frame.node).children[position]
    }

    #[inline]
    pub fn read(&self, frame: &Frame, slot: Slot) -> Value {
        match slot {
            Slot::Local(index) => self.stack[frame.base + index],
            Slot::Captured(index) => self.values.heap.captured(frame.captures, index),
        }
    }

    /// J33 and J34, and the update of the cache that follows them.
    pub fn collect(&mut self, node: NodeId, what: Collect, mut value: Value) -> Result<(), Halt> {
        if let Some(index) = what.component {
            value = self.values.heap.components(value)[index];
        }
        if what.singleton {
            value = self.values.heap.singleton(value);
        }
        let entry = &mut self.cache[node.0 as usize];
        if let Some(earlier) = *entry {
            value = self.values.join(value, earlier, what.domain)?;
        }
        *entry = Some(value);
        Ok(())
    }
}
