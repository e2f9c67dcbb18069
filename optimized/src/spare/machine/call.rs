//! Application (§4.5.14).

use lockstep_syntax::spare::subject::NodeId;

use super::program::{Argument, Frame, Parameter, Routine};
use super::{Level, Machine};
use crate::spare::halt::{Evaluated, Halt, Locate};
use crate::spare::pass::Pass;
use crate::spare::values::{Arrow, Closure, Function, Row, Value};

impl Machine<'_> {
    /// Evaluates `closure a₁ ... aₖ`, where there may be too few arguments or too many.
    #[inline(never)]
    pub fn call(&mut self, closure: Closure, arguments: &[Argument], frame: &Frame) -> Evaluated {
        let (result, rest) = self.feed(closure, arguments, frame)?;
        if rest.is_empty() { Ok(result) } else { self.apply_each(result, rest, frame) }
    }

    /// The same, for a closure with nothing bound. If it takes just these arguments, they stay in
    /// registers until its body runs (`spare/exact-call`).
    #[inline(always)]
    pub fn call_with<const N: usize>(
        &mut self,
        closure: Closure,
        arguments: &[Argument; N],
        frame: &Frame,
    ) -> Evaluated {
        let routine = &self.program.routines[closure.routine.0 as usize];
        if routine.parameters.len() != N {
            return self.call(closure, arguments, frame);
        }
        self.values.heap.tally.count(Pass::ExactCall);
        let mut row = [Value::NIL; N];
        for place in 0..N {
            row[place] = arguments[place].code.run(self, frame)?;
            if let Some(bottom) =
                self.admit(&routine.parameters[place], closure.node, row[place])?
            {
                return self.apply_each(bottom, &arguments[place + 1..], frame);
            }
        }
        self.recall_or_enter(closure, routine, &row)
    }

    /// Rule 31.45, for each argument in turn.
    pub fn apply_each(
        &mut self,
        mut function: Value,
        mut arguments: &[Argument],
        frame: &Frame,
    ) -> Evaluated {
        while let [first, rest @ ..] = arguments {
            (function, arguments) = match self.values.heap.as_function(function) {
                Function::Closure(closure) => self.feed(closure, arguments, frame)?,
                _ => {
                    let argument = first.code.run(self, frame)?;
                    (self.apply(function, argument, first.function)?, rest)
                }
            };
        }
        Ok(function)
    }

    /// Gives a closure the arguments that it takes, and says which are left.
    #[inline]
    fn feed<'c>(
        &mut self,
        closure: Closure,
        arguments: &'c [Argument],
        frame: &Frame,
    ) -> Result<(Value, &'c [Argument]), Halt> {
        let mut pending = arguments.iter();
        let result =
            self.saturate(closure, |machine| Some(pending.next()?.code.run(machine, frame)))?;
        Ok((result, pending.as_slice()))
    }

    /// J32, for a function of type `ty`.
    pub(super) fn apply(&mut self, function: Value, argument: Value, ty: Arrow) -> Evaluated {
        self.values.heap.meter.settle(1)?;
        let range = ty.range(self.values.domains).domain;
        match self.values.heap.as_function(function) {
            Function::Bottom => self.values.bottom(range),
            Function::Top => self.values.top(range),
            Function::Closure(closure) => {
                let mut argument = Some(argument);
                self.saturate(closure, |_| argument.take().map(Ok))
            }
            Function::Composition { second, first } => self.nested(Level::Recursion, |machine| {
                let middle = machine.apply(first.value, argument, Arrow::of(first.domain))?;
                machine.apply(second.value, middle, Arrow::of(second.domain))
            }),
            Function::Union { left, right } => self.nested(Level::Recursion, |machine| {
                let from_right = machine.apply(right, argument, ty)?;
                let from_left = machine.apply(left, argument, ty)?;
                machine.values.join(from_right, from_left, range)
            }),
        }
    }

    /// Binds parameters for as long as `next` evaluates arguments, and runs the body once all are
    /// bound. No closure is built in between (`spare/direct-call`).
    pub(super) fn saturate(
        &mut self,
        closure: Closure,
        mut next: impl FnMut(&mut Self) -> Option<Evaluated>,
    ) -> Evaluated {
        let routine = &self.program.routines[closure.routine.0 as usize];
        let mut bound = match closure.bound {
            Some(tuple) => Row::from(self.values.heap.components(tuple)),
            None => Row::new(),
        };
        while let Some(parameter) = routine.parameters.get(bound.len()) {
            let Some(argument) = next(self).transpose()? else {
                let bound = (!bound.is_empty()).then(|| self.values.heap.tuple(bound));
                return Ok(self
                    .values
                    .heap
                    .function(Function::Closure(Closure { bound, ..closure })));
            };
            if let Some(bottom) = self.admit(parameter, closure.node, argument)? {
                return Ok(bottom);
            }
            bound.push(argument);
        }
        if bound.len() > 1 && closure.bound.is_none() {
            self.values.heap.tally.count(Pass::DirectCall);
        }
        self.recall_or_enter(closure, routine, &bound)
    }

    /// Collects an argument. If the lambda is strict and the argument is bottom, gives its result.
    #[inline(always)]
    fn admit(
        &mut self,
        parameter: &Parameter,
        node: NodeId,
        argument: Value,
    ) -> Result<Option<Value>, Halt> {
        if let Some(what) = parameter.collect {
            self.collect(node, what, argument).at(parameter.span)?;
        }
        let is_cut_short = parameter.strict_in == Some(argument);
        is_cut_short.then(|| self.values.bottom(parameter.range).at(parameter.span)).transpose()
    }

    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        closure: Closure,
        routine: &Routine,
        arguments: &[Value],
    ) -> Evaluated {
        let frame =
            Frame { base: self.stack.len(), captures: closure.captures, node: closure.node };
        let recurs = closure.recurs || !arguments.is_empty();
        let level = if recurs { Level::Recursion } else { Level::Nesting };
        self.stack.extend_from_slice(arguments);
        let result = self.nested(level, |machine| routine.body.run(machine, &frame));
        self.stack.truncate(frame.base);
        result
    }
}
