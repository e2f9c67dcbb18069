//! How a run ends, in terms that outlast the removal of other parts of a case.

use lockstep_syntax::FailureKind;

use super::Divergence;
use crate::engine::{Answer, Reply};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Ending {
    Outcome { kind: Option<FailureKind>, rule: Option<String>, words: Vec<String> },
    Crash { words: Vec<String> },
    Other,
}

/// Whether neither run fails, or both do in one step and at one place. Each engine has its own words.
pub fn end_at_one_place(Divergence { reference, other, .. }: &Divergence) -> bool {
    let [first, second] = [reference, other].map(|answer| {
        let error = answer.reply.outcome()?.error.as_ref()?;
        Some((error.kind, error.step, error.line, error.column))
    });
    first == second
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
