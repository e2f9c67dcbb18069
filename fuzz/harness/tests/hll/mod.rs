//! The tests of HLL, with the properties that `proofs-notes/hll/properties.md` states.

mod compilation;
mod equivalences;
mod front_end;
mod long_runs;
mod printer;
mod proving;
mod reduction;
mod soundness;

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::hll::Hll;
use lockstep_harness::{Choices, Engine, Language};
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::statics;
use lockstep_syntax::hll::printer::print;
use lockstep_syntax::hll::{checked, parser, tree};
use lockstep_syntax::{Case, SourceFile, Status};
use serde_json::Value;

use crate::seeded;

/// A generated case, as text and as trees.
struct Sample {
    case: Case,
    tree: tree::Model,
    checked: checked::Model,
}

impl Sample {
    fn new(choices: &mut Choices) -> Result<Sample, String> {
        // A random value of a sort is drawn by its rank, which an edit of the model may change.
        let case =
            Hll.spell_out(&Hll.generate(choices).case).map_err(|stop| format!("{stop:?}"))?;
        let options = case.options().map_err(|error| error.to_string())?;
        let (files, limits) = (&case.files, &case.limits);
        let refused = |stop| format!("{stop:?} in\n{}", files[0].text);
        let tree = parser::parse(0, &files[0].text, limits).map_err(refused)?;
        let checked =
            statics::check(files, &options, limits, &mut Recorder::default(), &mut vec![]);
        Ok(Sample { checked: checked.map_err(refused)?, tree, case })
    }

    /// The same case, with another model.
    fn with(&self, model: &tree::Model) -> Case {
        Case { files: vec![SourceFile::new("edited.hll", print(model))], ..self.case.clone() }
    }
}

fn reference(case: &Case) -> Answer {
    Builtin::Reference.run(case).expect("HLL is a language")
}

/// The steps of a run, which must have ended well.
fn steps(case: &Case, answer: &Answer) -> Result<Vec<Value>, String> {
    let outcome = answer.reply.outcome().filter(|outcome| outcome.status == Status::Ok);
    let steps = outcome.and_then(|outcome| outcome.result.as_ref()?["steps"].as_array().cloned());
    steps.ok_or_else(|| format!("{} for\n{}", answer.reply, case.files[0].text))
}

/// Checks a property of generated cases. It answers whether the case put it to the test, and at
/// least `least_tested` cases must have.
fn check(
    cases: u64,
    least_tested: u64,
    property: impl Fn(&Sample, &mut Choices) -> Result<bool, String> + 'static,
) {
    seeded::check_tested(cases, least_tested, move |bytes| {
        let (for_property, for_model) = bytes.split_at(bytes.len() / 8);
        let sample = Sample::new(&mut Choices::new(for_model))?;
        property(&sample, &mut Choices::new(for_property))
    });
}
