//! Compiles a function together with all the arguments that it is applied to.

use lockstep_syntax::Span;
use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, Variable};
use lockstep_syntax::spare::subject::Subject;

use super::{Compiled, Compiler, bare, code};
use crate::spare::halt::{Halt, Locate};
use crate::spare::machine::Machine;
use crate::spare::machine::program::{Argument, Code, Frame};
use crate::spare::values::{Arrow, Closure, Function, Row};

/// Calls the closure that `callee` finds, which need never become a value.
fn calling(
    arguments: Vec<Argument>,
    span: Span,
    callee: impl Fn(&mut Machine<'_>, &Frame) -> Result<Closure, Halt> + 'static,
) -> Code {
    match arguments.len() {
        0 => calling_with::<0>(arguments, span, callee),
        1 => calling_with::<1>(arguments, span, callee),
        2 => calling_with::<2>(arguments, span, callee),
        3 => calling_with::<3>(arguments, span, callee),
        _ => code(move |machine, frame| {
            let closure = callee(machine, frame).at(span)?;
            machine.call(closure, &arguments, frame).at(span)
        }),
    }
}

fn calling_with<const N: usize>(
    arguments: Vec<Argument>,
    span: Span,
    callee: impl Fn(&mut Machine<'_>, &Frame) -> Result<Closure, Halt> + 'static,
) -> Code {
    let Ok(arguments) = <[Argument; N]>::try_from(arguments) else {
        unreachable!("the caller has counted them");
    };
    code(move |machine, frame| {
        let closure = callee(machine, frame).at(span)?;
        machine.call_with(closure, &arguments, frame).at(span)
    })
}

impl Compiled {
    /// Rules 31.43 and 31.44. Only the free variables are kept.
    fn close(&self, machine: &mut Machine, frame: &Frame) -> Closure {
        let free: Row = self.free.iter().map(|&slot| machine.read(frame, slot)).collect();
        let captures = if free.is_empty() { 0 } else { machine.values.heap.capture(&free) };
        Closure { captures, ..Closure::closed(self.routine, frame.node) }
    }
}

impl Compiler<'_, '_> {
    /// `f a₁ ... aₖ`, where k may be 0.
    pub(super) fn call(&mut self, whole: &Expr) -> Code {
        let (mut head, mut arguments, span) = (whole, Vec::new(), whole.span);
        while let ExprKind::Binary(Binary::Apply, function, argument) = &head.kind {
            let code = self.expression(argument);
            arguments.push(Argument { code, function: Arrow::of(function.ty) });
            head = bare(function);
        }
        arguments.reverse();
        match &head.kind {
            &ExprKind::Meaning { function, child } => {
                calling(arguments, span, move |machine, frame| {
                    machine.meaning(function, machine.child(frame, child))
                })
            }
            ExprKind::Auxiliary(id) => {
                let closure = Closure::closed(self.auxiliaries[id.0], Subject::ROOT);
                calling(arguments, span, move |_, _| Ok(closure))
            }
            ExprKind::Lambda(_) => {
                let lambda = self.routine(head);
                calling(arguments, span, move |machine, frame| Ok(lambda.close(machine, frame)))
            }
            ExprKind::Fix(name, body) => self.fixed_point(*name, body, arguments, span),
            ExprKind::Recur(name) => {
                let slot = self.scope.slot(*name);
                calling(arguments, span, move |machine, frame| {
                    match machine.values.heap.as_function(machine.read(frame, slot)) {
                        Function::Closure(closure) => Ok(closure),
                        _ => unreachable!("the name of a fix holds its body"),
                    }
                })
            }
            _ => {
                let function = self.expression(head);
                code(move |machine, frame| {
                    let function = function.run(machine, frame)?;
                    machine.apply_each(function, &arguments, frame).at(span)
                })
            }
        }
    }

    /// Rule 31.50. The body is a closure that captures itself under the name.
    fn fixed_point(
        &mut self,
        name: Variable,
        body: &Expr,
        given: Vec<Argument>,
        span: Span,
    ) -> Code {
        self.scope.push(name);
        let body = self.routine(body);
        self.scope.pop(1);
        calling(given, span, move |machine, frame| {
            machine.stack.push(machine.values.heap.next_function());
            let closure = body.close(machine, frame);
            machine.stack.pop();
            machine.values.heap.function(Function::Closure(Closure { recurs: true, ..closure }));
            Ok(closure)
        })
    }
}
