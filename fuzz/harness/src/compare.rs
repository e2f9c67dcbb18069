//! When two answers agree, and when an answer meets an expectation.

use std::fmt;

use lockstep_syntax::case::Expectation;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Outcome, Status};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use crate::difference::{Difference, Route, first_difference};
use crate::engine::{Answer, Builtin, Engine, Reply};

/// What an engine is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// Status, result, and the kind and step of a failure.
    Ours,
    /// The status, and the result of a run that is `ok`, where the definition leaves no choice.
    Outside,
}

impl Standard {
    /// For the engine whose answer a finding holds under this name.
    pub fn of_engine_named(name: &str) -> Standard {
        if name == Builtin::Optimized.name() { Standard::Ours } else { Standard::Outside }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Agreed,
    Inconclusive(Doubt),
    Diverged(Disagreement),
}

/// Why a case gave no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Doubt {
    ReferenceExhausted,
    ReferenceUnsupported,
    /// The tool differs, on a case that exercises an open point.
    OpenPoint,
    /// The tool rejects a valid program, as the definition lets it.
    PermittedRefusal,
    ToolExhausted,
    ToolUnsupported,
    ToolTimedOut,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disagreement {
    pub kind: Fault,
    pub detail: String,
}

/// The kinds of disagreement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    Status,
    Result,
    /// Both runs fail, in different steps or ways.
    Failure,
    Crash,
    Hang,
    ReferenceCrash,
    /// The shared front end refuses a program that was built to be valid.
    ValidRefused,
    /// The shared front end does not reject a near miss by the rule that it breaks.
    NearMissMissed,
    /// The printed program does not parse back to the same tree.
    RoundTrip,
    /// A generator panics, and so there is no program.
    GeneratorCrash,
}

impl Fault {
    /// Whether the fault shows only against what the generator meant, which no reduction keeps.
    pub fn rests_on_the_generator(self) -> bool {
        matches!(self, Fault::ValidRefused | Fault::NearMissMissed | Fault::GeneratorCrash)
    }

    /// One wrong value may reach the result, or make a later operation fail, or keep one from failing.
    /// So those three kinds are all [`Fault::Result`] here.
    pub fn broadly(self) -> Fault {
        match self {
            Fault::Status | Fault::Failure => Fault::Result,
            kind => kind,
        }
    }

    pub fn because(self, detail: impl Into<String>) -> Verdict {
        Verdict::Diverged(Disagreement { kind: self, detail: detail.into() })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Compares another engine's reply with the reference's answer.
pub fn compare(reference: &Answer, other: &Reply, standard: Standard) -> Verdict {
    match compare_strictly(reference, other, standard) {
        Verdict::Diverged(Disagreement { kind: Fault::Status | Fault::Result, .. })
            if standard == Standard::Outside && reference.rests_on_a_choice() =>
        {
            Verdict::Inconclusive(Doubt::OpenPoint)
        }
        verdict => verdict,
    }
}

/// The same, but holds even an outside tool to our choices at open points.
pub fn compare_strictly(reference: &Answer, other: &Reply, standard: Standard) -> Verdict {
    let outside = standard == Standard::Outside;
    let contrast = || format!("the reference: {}; the other: {other}", reference.reply);
    let (expected, found) = match (&reference.reply, other) {
        (Reply::Crashed(_) | Reply::TimedOut { .. }, _) => {
            return Fault::ReferenceCrash.because(format!("the reference: {}", reference.reply));
        }
        (Reply::Refused(_), _) => return Fault::ValidRefused.because(contrast()),
        (_, Reply::Crashed(how)) => return Fault::Crash.because(how),
        (Reply::Outcome(expected), _) if expected.status == Status::Exhausted => {
            return Verdict::Inconclusive(Doubt::ReferenceExhausted);
        }
        (Reply::Outcome(expected), _) if expected.status == Status::Unsupported => {
            return Verdict::Inconclusive(Doubt::ReferenceUnsupported);
        }
        (_, Reply::TimedOut { .. }) if outside => {
            return Verdict::Inconclusive(Doubt::ToolTimedOut);
        }
        (_, Reply::TimedOut { .. }) => return Fault::Hang.because(other.to_string()),
        (_, Reply::Refused(_)) => return Fault::Status.because(contrast()),
        (Reply::Outcome(expected), Reply::Outcome(found)) => (expected, found),
    };
    match found.status {
        Status::Exhausted if outside => Verdict::Inconclusive(Doubt::ToolExhausted),
        Status::Unsupported if outside => Verdict::Inconclusive(Doubt::ToolUnsupported),
        status if status != expected.status => Fault::Status.because(contrast()),
        Status::Failed if !outside && !same_failure(expected.error.as_ref(), found) => {
            Fault::Failure.because(contrast())
        }
        status if status == Status::Ok || !outside => {
            match result_difference(expected.result.as_ref(), found, standard) {
                Some(difference) => Fault::Result.because(difference.to_string()),
                None => Verdict::Agreed,
            }
        }
        _ => Verdict::Agreed,
    }
}

/// Whether `found` fails in the step expected, in one of the ways expected. Either may be left open.
fn same_failure(expected: Option<&Message>, found: &Outcome) -> bool {
    let Some(expected) = expected else { return true };
    let (kind, step) = found.error.as_ref().map_or((None, None), |error| (error.kind, error.step));
    let allowed = |kind| expected.kind == Some(kind) || expected.alternatives.contains(&kind);
    (expected.step.is_none() || expected.step == step)
        && (expected.kind.is_none() || kind.is_some_and(allowed))
}

fn result_difference<'a>(
    expected: Option<&'a Value>,
    found: &'a Outcome,
    standard: Standard,
) -> Option<Difference<'a>> {
    match (expected, &found.result) {
        (Some(expected), Some(found)) => first_difference(expected, found, standard),
        (None, None) => None,
        // A tool may say more than was asked of a check.
        (None, Some(_)) if standard == Standard::Outside => None,
        (expected, found) => {
            Some(Difference { path: String::new(), expected, found: found.as_ref() })
        }
    }
}

/// How an outcome falls short of an expectation, if it does. The rule and the place of an error are
/// asked of the reference alone: see [`unmet_by_reference`].
pub fn unmet(expect: &Expectation, found: &Reply, standard: Standard) -> Option<String> {
    let Some(outcome) = found.outcome().filter(|outcome| outcome.status == expect.status) else {
        return Some(format!("expected {}, found: {found}", expect.status));
    };
    if standard == Standard::Outside && outcome.status != Status::Ok {
        return None;
    }
    if !same_failure(expect.error.as_ref(), outcome) {
        let (expected, found) = (serde_json::json!(expect.error), serde_json::json!(outcome.error));
        return Some(format!("expected the failure {expected}, found {found}"));
    }
    // People write expectations, so they may write an integer in either form.
    let difference = result_difference(Some(expect.result.as_ref()?), outcome, Standard::Outside);
    difference.map(|difference| difference.to_string())
}

/// As [`unmet`], and also the error's rule and place, and the rules that the case is a witness for.
pub fn unmet_by_reference(expect: &Expectation, answer: &Answer) -> Option<String> {
    if let Some(shortfall) = unmet(expect, &answer.reply, Standard::Ours) {
        return Some(shortfall);
    }
    let found =
        answer.reply.outcome().and_then(|outcome| outcome.error.clone()).unwrap_or_default();
    if let Some(wanted) = &expect.error {
        fn differs<T: PartialEq>(wanted: &Option<T>, found: &Option<T>) -> bool {
            wanted.is_some() && wanted != found
        }
        if differs(&wanted.rule, &found.rule)
            || differs(&wanted.line, &found.line)
            || differs(&wanted.column, &found.column)
            || differs(&wanted.limit, &found.limit)
            || !found.message.contains(&wanted.message)
        {
            return Some(format!(
                "expected the error {}, found: {found}",
                serde_json::json!(wanted)
            ));
        }
    }
    let witnessed = |id: &&String| answer.fired.contains(id) || found.rule.as_ref() == Some(*id);
    let missing = expect.rules.iter().find(|id| !witnessed(id))?;
    Some(format!("the case is no witness for {missing}: the reference does not apply it"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn verdict(reference: Value, other: Value, standard: Standard) -> Result<Verdict, Fault> {
        let reply = |value| Reply::from(serde_json::from_value::<Outcome>(value).unwrap());
        match compare(&reply(reference).into(), &reply(other), standard) {
            Verdict::Diverged(disagreement) => Err(disagreement.kind),
            verdict => Ok(verdict),
        }
    }

    #[test]
    fn a_limit_is_never_agreement() {
        let (ok, exhausted) = (json!({"status": "ok"}), json!({"status": "exhausted"}));
        let doubt = |doubt| Ok(Verdict::Inconclusive(doubt));
        let both = verdict(exhausted.clone(), exhausted.clone(), Standard::Ours);
        assert_eq!(both, doubt(Doubt::ReferenceExhausted));
        assert_eq!(verdict(ok.clone(), exhausted.clone(), Standard::Ours), Err(Fault::Status));
        assert_eq!(verdict(ok, exhausted, Standard::Outside), doubt(Doubt::ToolExhausted));
    }

    #[test]
    fn our_engines_must_fail_alike_and_a_tool_need_only_fail() {
        let reference = json!({"status": "failed", "result": [1],
            "error": {"kind": "overflow", "step": 2, "alternatives": ["out-of-range"]}});
        for (kind, step, result, ours) in [
            ("out-of-range", 2, 1, Ok(Verdict::Agreed)),
            ("no-match", 2, 1, Err(Fault::Failure)),
            ("overflow", 3, 1, Err(Fault::Failure)),
            ("overflow", 2, 0, Err(Fault::Result)),
        ] {
            let other = json!({"status": "failed", "result": [result], "error": {"kind": kind, "step": step}});
            assert_eq!(verdict(reference.clone(), other.clone(), Standard::Ours), ours);
            assert_eq!(verdict(reference.clone(), other, Standard::Outside), Ok(Verdict::Agreed));
        }
    }

    #[test]
    fn a_tool_that_leaves_out_the_result_differs() {
        let reference = json!({"status": "ok", "result": {"steps": []}});
        assert_eq!(
            verdict(reference, json!({"status": "ok"}), Standard::Outside),
            Err(Fault::Result)
        );
    }

    #[test]
    fn the_first_difference_is_named_by_its_path() {
        let (left, right) = (json!({"a": [1, "2", null]}), json!({"a": ["1", "2"]}));
        let shown = |standard| first_difference(&left, &right, standard).unwrap().to_string();
        assert_eq!(shown(Standard::Ours), "result.a[0]: expected 1, found \"1\"");
        assert_eq!(shown(Standard::Outside), "result.a[2]: expected null, found nothing");
    }
}
