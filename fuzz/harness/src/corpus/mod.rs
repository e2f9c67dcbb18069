//! Replays stored cases. Each must give what it expects, on both engines.

mod built_in;

use std::fs;
use std::path::{Path, PathBuf};

use lockstep_syntax::Case;
use serde_json::Value;

pub use built_in::{Entry, built_in};

use crate::compare::{self, Standard, Verdict};
use crate::engine::Reply;
use crate::trial::{Pair, Trial};
use crate::{Error, store};

/// The case at `path`, or the cases anywhere under it, in order of their paths.
///
/// A JSON file that has no `files`, such as a table of inputs or a report, is not a case. One that
/// cannot be read is counted as a case, so that it fails and is not overlooked.
pub fn find_cases(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let mut cases = Vec::new();
    for entry in fs::read_dir(path).map_err(|error| Error::in_file(path, error))? {
        let entry = entry.map_err(|error| Error::in_file(path, error))?;
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            cases.extend(find_cases(&path)?);
        } else if is_json(&path)
            && !store::read_json(&path).is_ok_and(|json| is_other_document(&json))
        {
            cases.push(path);
        }
    }
    cases.sort();
    Ok(cases)
}

pub fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

fn is_other_document(document: &Value) -> bool {
    document.get("files").is_none() && document.get("expect").is_none()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replay {
    Passed,
    Failed(String),
    /// With the reason.
    NotJudged(String),
}

/// Runs a case on both engines, and holds each to the expectation and to the other.
pub fn replay(pair: &mut Pair, case: &Case) -> Result<Replay, Error> {
    let trial = pair.compare(case)?;
    Ok(judge(case, &trial, pair.other.name(), pair.standard()))
}

fn judge(case: &Case, trial: &Trial, other: &str, standard: Standard) -> Replay {
    let failed = |engine: &str, why: &str| Replay::Failed(format!("{engine}: {why}"));
    if let Reply::Refused(why) = &trial.reference.reply {
        return Replay::Failed(why.clone());
    }
    if let Some(expect) = &case.expect {
        if let Some(why) = compare::unmet_by_reference(expect, &trial.reference) {
            return failed("reference", &why);
        }
        // A limit or an unsupported construct may be what our own engines are expected to report.
        if standard == Standard::Ours {
            if let Some(why) = compare::unmet(expect, &trial.other.reply, standard) {
                return failed(other, &why);
            }
            if !expect.status.is_verdict() {
                return Replay::Passed;
            }
        }
    }
    match &trial.verdict {
        Verdict::Agreed => Replay::Passed,
        Verdict::Inconclusive(doubt) => {
            let outcomes = [&trial.reference, &trial.other].map(|answer| answer.reply.outcome());
            let stopped = outcomes.into_iter().flatten().find(|it| !it.status.is_verdict());
            Replay::NotJudged(match stopped.and_then(|outcome| outcome.error.as_ref()) {
                Some(error) => format!("{doubt}: {error}"),
                None => doubt.to_string(),
            })
        }
        Verdict::Diverged(disagreement) => failed(other, &disagreement.detail),
    }
}
