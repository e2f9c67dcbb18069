//! The tests of L3, with the properties that `proofs-notes/l3/properties.md` states.

mod division;
mod floating_point;
mod front_end;
mod images;
mod portability;
mod reduction;
mod registers;
mod soundness;
#[cfg(target_arch = "x86_64")]
mod sse;

use lockstep_optimized::l3::Compiled;
use lockstep_semantics::Recorder;
use lockstep_semantics::l3::dynamics::Interpreter;
use lockstep_semantics::l3::statics::Scope;
use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::machine::{Halt, Machine};
use lockstep_syntax::{Limits, SourceFile};
use rug::Integer;

/// One engine with a program in it.
struct Subject<'a> {
    program: &'a Program,
    machine: &'a mut dyn Machine,
}

impl Subject<'_> {
    /// Calls an operation of two or more parameters.
    fn call(&mut self, name: &str, arguments: Vec<Datum>) -> Result<Datum, Halt> {
        let function = self.program.function_named(name).expect("the operation is defined");
        self.machine.call(function, &Datum::Product(arguments))
    }

    /// Calls an operation from numbers to a tuple of numbers.
    fn numbers<const N: usize>(
        &mut self,
        name: &str,
        arguments: &[&Integer],
    ) -> Result<[Integer; N], Halt> {
        let result = self.call(name, arguments.iter().copied().map(Datum::number).collect())?;
        Ok(components(result).map(number))
    }
}

fn components<const N: usize>(tuple: Datum) -> [Datum; N] {
    let Datum::Product(items) = tuple else { panic!("{tuple:?} is no tuple") };
    items.try_into().expect("the tuple has the length of its type")
}

fn number(datum: Datum) -> Integer {
    let Datum::Number(number) = datum else { panic!("{datum:?} is no number") };
    number
}

/// Checks a specification, and tries a property of it on each engine.
fn on_each_engine(
    text: &str,
    property: impl Fn(&mut Subject) -> Result<(), String>,
) -> Result<(), String> {
    let (files, limits) = ([SourceFile::new("property.spec", text)], Limits::default());
    let scope = Scope::check(&files, &limits, &mut Recorder::default());
    on_each_machine(
        scope.map_err(|stop| format!("{stop:?} in\n{text}"))?.program(),
        &limits,
        property,
    )
}

fn on_each_machine(
    program: &Program,
    limits: &Limits,
    property: impl Fn(&mut Subject) -> Result<(), String>,
) -> Result<(), String> {
    let log = &mut Recorder::default();
    let machine = &mut Interpreter::new(program, &[], limits, log);
    property(&mut Subject { program, machine }).map_err(|why| format!("reference: {why}"))?;
    let machine = &mut Compiled::new(program, &[], limits);
    property(&mut Subject { program, machine }).map_err(|why| format!("optimized: {why}"))
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), String> {
    holds.ok_or_else(otherwise)
}
