//! What is seen to be wrong, in terms that outlast the removal of other parts of a case.

use lockstep_syntax::FailureKind;
use serde_json::Value;

use super::Divergence;
use crate::compare::Fault;
use crate::engine::{Answer, Reply};

/// No more wrong values than this are looked at.
const MOST_SIGNS: usize = 256;

pub struct Symptom(Vec<Sign>);

#[derive(PartialEq)]
enum Sign {
    /// A wrong value, under the name of the signal, global or list that holds it.
    Value { name: String, expected: Option<Value>, found: Option<Value> },
    /// How each engine ends.
    Endings([Ending; 2]),
}

#[derive(PartialEq)]
enum Ending {
    Outcome(Option<FailureKind>, Option<String>),
    /// The words of the message, without the numbers and paths that vary from run to run.
    Crash(Vec<String>),
    Other,
}

impl Symptom {
    pub fn of(divergence: &Divergence) -> Symptom {
        let Divergence { reference, other, disagreement, .. } = divergence;
        let mut signs = Vec::new();
        if disagreement.kind == Fault::Result {
            fn result(answer: &Answer) -> Option<&Value> {
                answer.reply.outcome()?.result.as_ref()
            }
            wrong_values("", result(reference), result(other), &mut signs);
        } else {
            signs.push(Sign::Endings([reference, other].map(ending)));
        }
        Symptom(signs)
    }

    /// Whether all that is wrong in a smaller case was wrong in this one, in the same way.
    pub fn is_in(&self, smaller: &Divergence) -> bool {
        Symptom::of(smaller)
            .0
            .iter()
            .all(|sign| self.0.contains(sign) || self.0.len() >= MOST_SIGNS)
    }
}

fn wrong_values(
    name: &str,
    expected: Option<&Value>,
    found: Option<&Value>,
    signs: &mut Vec<Sign>,
) {
    lockstep_syntax::deeper(|| match (expected, found) {
        _ if expected == found || signs.len() >= MOST_SIGNS => {}
        (Some(Value::Array(left)), Some(Value::Array(right))) => {
            for place in 0..left.len().max(right.len()) {
                wrong_values(name, left.get(place), right.get(place), signs);
            }
        }
        (Some(Value::Object(left)), Some(Value::Object(right))) => {
            for key in left.keys().chain(right.keys().filter(|key| !left.contains_key(*key))) {
                // What follows `#` is a position, which moves as the case shrinks.
                let name = key.split('#').next().unwrap_or_default();
                wrong_values(name, left.get(key), right.get(key), signs);
            }
        }
        _ => {
            let (expected, found) = (expected.cloned(), found.cloned());
            let sign = Sign::Value { name: name.to_owned(), expected, found };
            if !signs.contains(&sign) {
                signs.push(sign);
            }
        }
    });
}

fn ending(answer: &Answer) -> Ending {
    match &answer.reply {
        Reply::Outcome(outcome) => {
            let error = outcome.error.as_ref();
            Ending::Outcome(error.and_then(|it| it.kind), error.and_then(|it| it.rule.clone()))
        }
        Reply::Crashed(how) => {
            let words = how.split_whitespace().map(|word| word.trim_end_matches([':', ',', '.']));
            let plain = words.filter(|word| word.chars().all(char::is_alphabetic));
            Ending::Crash(plain.map(str::to_owned).collect())
        }
        Reply::Refused(_) | Reply::TimedOut { .. } => Ending::Other,
    }
}
