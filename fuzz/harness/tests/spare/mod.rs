//! SPARE's properties, as stated in `proofs-notes/spare/properties.md`, and how they are run.

mod cache;
mod domain;
mod equality;
mod front_end;
mod join;
mod scale;
mod soundness;

use lockstep_harness::engine::{Builtin, Reply};
use lockstep_harness::{Choices, Engine};
use lockstep_syntax::outcome::Status;
use lockstep_syntax::{Case, SourceFile};
use serde_json::Value;

use crate::seeded;

const ENGINES: [Builtin; 2] = [Builtin::Reference, Builtin::Optimized];

/// Whether a case met the premise of a property, and so put it to the test.
type Tested = Result<bool, String>;

/// Checks `property` on this many cases, of which `least` or more must meet its premise.
fn check(cases: u64, least: u64, property: impl Fn(&mut Choices) -> Tested + 'static) {
    seeded::check_tested(cases, least, move |bytes| property(&mut Choices::new(bytes)));
}

fn case(specification: &str, tree: &str) -> Case {
    let mut case = Case::new("spare", vec![SourceFile::new("test.spare", specification)]);
    case.run.insert("tree".to_owned(), tree.into());
    case
}

fn reply(mut engine: Builtin, case: &Case) -> Reply {
    engine.run(case).expect("a built-in engine always answers").reply
}

/// The result of a run that must end well.
fn result(engine: Builtin, case: &Case) -> Value {
    let reply = reply(engine, case);
    let outcome = reply.outcome().filter(|outcome| outcome.status == Status::Ok);
    let result = outcome.and_then(|outcome| outcome.result.clone());
    result.unwrap_or_else(|| panic!("{engine:?} gave {}", reply.to_json()))
}

/// The value that both engines give, or `None` if the run fails on both.
fn value(case: &Case) -> Result<Option<Value>, String> {
    let text = &case.files[0].text;
    let [reference, optimized] = ENGINES.map(|engine| {
        let reply = reply(engine, case);
        match reply.outcome().map(|outcome| (outcome.status, &outcome.result)) {
            Some((Status::Ok, Some(result))) => Ok(Some(result["value"].clone())),
            Some((Status::Failed, _)) => Ok(None),
            _ => Err(format!("{engine:?} gave {} for\n{text}", reply.to_json())),
        }
    });
    match (reference?, optimized?) {
        (reference, optimized) if reference == optimized => Ok(reference),
        both => Err(format!("the engines gave {both:?} for\n{text}")),
    }
}

/// Demands that the case gives `true`.
fn holds(case: &Case) -> Result<(), String> {
    match value(case)? {
        Some(Value::Bool(true)) => Ok(()),
        other => Err(format!("expected true, found {other:?}, for\n{}", case.files[0].text)),
    }
}
