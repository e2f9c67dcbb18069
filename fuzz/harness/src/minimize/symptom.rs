//! What is seen to be wrong, in terms that outlast the removal of other parts of a case.

use indexmap::IndexSet;
use lockstep_syntax::FailureKind;
use serde_json::Value;

use super::Divergence;
use crate::compare::Fault;
use crate::engine::{Answer, Reply};

/// No more wrong values than this are looked at.
const MOST_SIGNS: usize = 256;

pub struct Symptom(IndexSet<Sign>);

#[derive(PartialEq, Eq, Hash)]
enum Sign {
    /// A wrong value, under the name of the signal, global or list that holds it.
    Value { name: String, expected: Option<Value>, found: Option<Value> },
    /// How each engine ends.
    Endings([Ending; 2]),
}

#[derive(PartialEq, Eq, Hash)]
pub enum Ending {
    Outcome { kind: Option<FailureKind>, rule: Option<String>, words: Vec<String> },
    Crash { words: Vec<String> },
    Other,
}

impl Symptom {
    pub fn of(divergence: &Divergence) -> Symptom {
        let Divergence { reference, other, disagreement, .. } = divergence;
        let mut signs = IndexSet::new();
        wrong_values("", result(reference), result(other), &mut signs);
        if disagreement.kind != Fault::Result || !end_at_one_place(divergence) {
            // What only one run has got to is not wrong in itself.
            signs.retain(|sign| {
                matches!(sign, Sign::Value { expected: Some(_), found: Some(_), .. })
            });
            signs.insert(Sign::Endings([reference, other].map(ending)));
        }
        Symptom(signs)
    }

    /// Whether one engine has nil where the other has a value.
    pub fn has_nil(&self) -> bool {
        self.0.iter().any(|sign| match sign {
            Sign::Value { expected, found, .. } => [expected, found].contains(&&Some(Value::Null)),
            Sign::Endings(_) => false,
        })
    }

    /// Whether the first thing that is wrong in a smaller case was wrong in this one, in the same way.
    pub fn starts(&self, smaller: &Divergence) -> bool {
        Symptom::of(smaller).0.first().is_some_and(|first| self.0.contains(first))
    }

    /// Whether all that is wrong in a smaller case was wrong in this one, in the same way.
    pub fn is_in(&self, smaller: &Divergence) -> bool {
        Symptom::of(smaller)
            .0
            .iter()
            .all(|sign| self.0.contains(sign) || self.0.len() >= MOST_SIGNS)
    }
}

/// Whether neither run fails, or both do in one step and at one place. Each engine has its own words.
pub fn end_at_one_place(Divergence { reference, other, .. }: &Divergence) -> bool {
    let [first, second] = [reference, other].map(|answer| {
        let error = answer.reply.outcome()?.error.as_ref()?;
        Some((error.kind, error.step, error.line, error.column))
    });
    first == second
}

fn result(answer: &Answer) -> Option<&Value> {
    answer.reply.outcome()?.result.as_ref()
}

fn wrong_values(
    name: &str,
    expected: Option<&Value>,
    found: Option<&Value>,
    signs: &mut IndexSet<Sign>,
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
            signs.insert(Sign::Value { name: name.to_owned(), expected, found });
        }
    });
}

pub fn ending(answer: &Answer) -> Ending {
    match &answer.reply {
        Reply::Outcome(outcome) => {
            let error = outcome.error.as_ref();
            Ending::Outcome {
                kind: error.and_then(|it| it.kind),
                rule: error.and_then(|it| it.rule.clone()),
                words: error.map_or_default(|it| words(&it.message)),
            }
        }
        Reply::Crashed(how) => Ending::Crash { words: words(how) },
        Reply::Refused(_) | Reply::TimedOut { .. } => Ending::Other,
    }
}

/// The words and quoted names of a message, without the numbers and paths that vary from run to run.
fn words(message: &str) -> Vec<String> {
    let all = message.split_whitespace().map(|word| word.trim_end_matches([':', ',', '.']));
    let is_name = |word: &str| word.strip_circumfix('`', '`').is_some_and(|it| !it.contains('/'));
    let kept = all.filter(|word| word.chars().all(char::is_alphabetic) || is_name(word));
    kept.map(str::to_owned).collect()
}
