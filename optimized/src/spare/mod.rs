//! SPARE, compiled to closures over interned values.
//!
//! `compile` turns each equation into a routine, `machine` runs routines on the tree, and `values`
//! holds what they compute. `proofs-notes/spare/optimizations.md` argues for each pass.

mod compile;
mod halt;
mod input;
mod machine;
mod output;
mod pass;
mod values;

use lockstep_syntax::outcome::Produced;
use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::{Limits, Stop};

use crate::PassCounts;
use machine::Machine;
pub use output::Findings;
use values::Values;

/// Interprets the request's function on its tree (J30), and reports the value and the cache.
pub fn run(
    specification: &Specification,
    request: &Request,
    limits: &Limits,
    passes: &mut PassCounts,
    out: &mut Produced,
) -> Result<(), Stop> {
    let mut findings = None;
    let ending = evaluate(specification, request, limits, passes, &mut findings);
    out.result = findings.map(|it| it.into_json(specification, &request.subject, passes));
    ending
}

/// The same, with the result left unwritten. A run that fails has findings too.
pub fn evaluate(
    specification: &Specification,
    request: &Request,
    limits: &Limits,
    passes: &mut PassCounts,
    findings: &mut Option<Findings>,
) -> Result<(), Stop> {
    let mut values = Values::new(&specification.domains, &request.subject, limits);
    let program = compile::program(specification, &mut values);
    let mut machine = Machine::new(specification, &program, &request.subject, values, limits);
    let ending = machine.interpret(request).map_err(Stop::from);
    machine.values.heap.tally.report(passes);
    if matches!(ending, Ok(_) | Err(Stop::Failed(_))) {
        *findings = Some(Findings::of(machine, request, ending.as_ref().ok().copied(), limits)?);
    }
    ending.map(drop)
}
