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
use values::Values;

/// Interprets the request's function on its tree (J30), and reports the value and the cache.
pub fn run(
    specification: &Specification,
    request: &Request,
    limits: &Limits,
    passes: &mut PassCounts,
    out: &mut Produced,
) -> Result<(), Stop> {
    let mut values = Values::new(&specification.domains, limits, request.subject.nodes.len());
    let program = compile::program(specification, &mut values);
    let mut machine = Machine::new(specification, &program, &request.subject, values, limits);
    let ending = machine.interpret(request).map_err(Stop::from);
    machine.values.heap.tally.report(passes);
    if matches!(ending, Ok(_) | Err(Stop::Failed(_))) {
        let value = ending.as_ref().ok().copied();
        out.result = Some(output::result(&mut machine, request, value, limits)?);
    }
    ending.map(drop)
}
