//! The tests of H-VHDL, with the properties that `proofs-notes/hvhdl/properties.md` states.

mod composition;
mod front_end;
mod near_misses;
mod portability;
mod reduction;
mod simulation;

use lockstep_harness::engine::Builtin;
use lockstep_harness::hvhdl::Hvhdl;
use lockstep_harness::{Choices, Engine, Language};
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::printer::print;
use lockstep_syntax::hvhdl::tree::Unit;
use lockstep_syntax::{Case, Outcome, Status};
use serde_json::Value;

use crate::seeded;

const ENGINES: [Builtin; 2] = [Builtin::Reference, Builtin::Optimized];

fn outcome(mut engine: Builtin, case: &Case) -> Result<Outcome, String> {
    let reply = engine.run(case).map_err(|error| error.to_string())?.reply;
    reply.outcome().cloned().ok_or_else(|| format!("{reply} for\n{}", text(case)))
}

/// The stable states that were reached.
fn states(outcome: &Outcome) -> &[Value] {
    outcome.result.as_ref().and_then(|it| it["trace"].as_array()).map_or(&[], Vec::as_slice)
}

/// Whether the run ended well, and something changed on the way.
fn is_lively(outcome: &Outcome) -> bool {
    outcome.status == Status::Ok && states(outcome).windows(2).any(|pair| pair[0] != pair[1])
}

fn text(case: &Case) -> String {
    case.files.iter().map(|file| file.text.as_str()).collect()
}

/// The same case, with the units of each file edited.
fn edited(case: &Case, mut edit: impl FnMut(&mut Vec<Unit>)) -> Case {
    let mut case = case.clone();
    for file in &mut case.files {
        let mut tree = parse(0, &file.text, &case.limits).expect("a generated file parses");
        edit(&mut tree.units);
        file.text = print(&tree);
    }
    case
}

/// Checks a property of generated cases, whose traces show every state of every instance. It
/// answers whether the case put it to the test, and at least `least_tested` cases must have.
fn check(
    cases: u64,
    least_tested: u64,
    property: impl Fn(&Case, &mut Choices) -> Result<bool, String> + 'static,
) {
    seeded::check_tested(cases, least_tested, move |bytes| {
        let (for_property, for_case) = bytes.split_at(bytes.len() / 8);
        let mut case = Hvhdl.generate(&mut Choices::new(for_case)).case;
        case.run.insert("deep".to_owned(), true.into());
        case.run.shift_remove("last");
        property(&case, &mut Choices::new(for_property))
    });
}
