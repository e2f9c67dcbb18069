//! The reductions bring a finding down to a few tokens.

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::minimize::{Divergence, length, minimize};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};
use lockstep_syntax::Case;

use super::check;

/// The reference, misreading one piece of text as another.
#[derive(Clone, Copy)]
struct Misreading(&'static str, &'static str);

impl Engine for Misreading {
    fn name(&self) -> &str {
        "misreading"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut case = case.clone();
        case.files[0].text = case.files[0].text.replace(self.0, self.1);
        Builtin::Reference.run(&case)
    }

    fn is_outside(&self) -> bool {
        false
    }
}

#[test]
fn a_misread_operator_is_reduced_to_a_few_tokens() {
    const FAULTS: [Misreading; 6] = [
        Misreading("/>", "/"),
        Misreading(">=", ">"),
        Misreading("$xor", "$or"),
        Misreading("SUM", "PROD"),
        Misreading("bin2s", "bin2u"),
        Misreading("count_lt", "count_gt"),
    ];
    check(120, 15, |sample, choices| {
        let mut pair = Pair::against(*choices.pick(&FAULTS));
        let trial = pair.compare(&sample.case).map_err(|error| error.to_string())?;
        let Some(found) = Divergence::of(sample.case.clone(), trial) else { return Ok(false) };
        let least = minimize(&mut pair, found).map_err(|error| error.to_string())?.case;
        eprintln!(
            "TOK {} {}\n{}{}",
            length(&sample.case).tokens,
            length(&least).tokens,
            least.files[0].text,
            serde_json::json!(least.run)
        );
        match length(&least).tokens {
            0..=400 => Ok(true),
            tokens => Err(format!("{tokens} tokens are left of\n{}", least.files[0].text)),
        }
    });
}
