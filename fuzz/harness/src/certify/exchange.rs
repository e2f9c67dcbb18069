//! A suite as plain files, for a tool on a closed machine, and the judging of what comes back.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use lockstep_syntax::case::FORMAT;
use lockstep_syntax::{Case, Outcome};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::ledger::{Examined, Ledger, Tried};
use super::suite::{Item, LeftOut, evidence};
use super::{Certification, Reason, Report, Suite, in_order};
use crate::campaign::Engines;
use crate::engine::{Answer, Reply, request};
use crate::trial::Pair;
use crate::{Engine, Error, Language, store};

const MANIFEST: &str = "suite.json";

/// What `suite.json` holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exported {
    pub format: u32,
    pub version: String,
    #[serde(flatten)]
    pub suite: Suite,
    /// Each is `cases/NAME.json`, and has its outcome in `expected/NAME.json`.
    pub cases: Vec<String>,
    pub filtered: u64,
    /// The cases that no tool can be judged on, and that were not written.
    pub withheld: Vec<Withheld>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Withheld {
    name: String,
    reason: Reason,
    /// Those of its rules that no earlier case applies.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rules: Vec<String>,
}

/// Writes the suite into `folder`, which must be new or empty. Only the reference of `engines` is run.
pub fn export(
    suite: &Suite,
    engines: Engines,
    jobs: usize,
    folder: &Path,
) -> Result<Exported, Error> {
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::in_file(folder, "the folder is not empty"));
    }
    let mut exported = Exported {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        suite: suite.clone(),
        cases: Vec::new(),
        filtered: 0,
        withheld: Vec::new(),
    };
    let cases = suite.cases()?;
    let write = |pair: &mut Pair, place| {
        let item = cases.item(place)?;
        let admitted = suite.admit(&mut *pair.reference, &item)?;
        if let Ok(reference) = &admitted {
            request::write(&file(&folder.join("cases"), &item.name), &item.case)?;
            let expected = store::layout(&reference.reply.to_json());
            store::write(&file(&folder.join("expected"), &item.name), expected.as_bytes())?;
        }
        Ok(admitted.map(|reference| (item.name, evidence(&reference))))
    };
    let mut seen = BTreeSet::new();
    in_order(jobs, cases.count(), engines, write, |written| {
        match written {
            Ok((name, rules)) => {
                exported.cases.push(name);
                seen.extend(rules);
            }
            Err(LeftOut { reason: None, .. }) => exported.filtered += 1,
            Err(LeftOut { name, reason: Some(reason), mut rules }) => {
                rules.retain(|rule| !seen.contains(rule));
                exported.withheld.push(Withheld { name, reason, rules });
            }
        }
        Ok(true)
    })?;
    // The manifest comes last, so that a folder which has one is whole.
    store::write(&folder.join(MANIFEST), store::layout(&json!(exported)).as_bytes())?;
    Ok(exported)
}

fn file(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.json"))
}

impl Certification {
    /// Judges the outcomes in `results` against the suite that was exported to `folder`. The
    /// reference runs each case again, so the files under `expected/` are not trusted.
    pub fn judge(
        &self,
        language: &dyn Language,
        folder: &Path,
        results: &Path,
        engines: Engines,
        watch: &mut dyn FnMut(&Report),
    ) -> Result<Report, Error> {
        let Exported { suite, cases, filtered, withheld, .. } = read_manifest(folder)?;
        if suite.language != language.name() {
            return Err(Error::in_file(folder, format!("this is a suite for {}", suite.language)));
        }
        fs::read_dir(results).map_err(|error| Error::in_file(results, error))?;
        let filing = self.filing();
        let mut ledger = Ledger::new(&suite, &filing, &self.known)?;
        let examine = |pair: &mut Pair, place: u64| {
            let name = &cases[place as usize];
            let case = store::load_case(&file(&folder.join("cases"), name))?;
            examine(
                pair,
                &suite,
                Item { name: name.clone(), index: None, case },
                &file(results, name),
            )
        };
        in_order(self.jobs, cases.len() as u64, engines, examine, |examined| {
            ledger.enter(examined, None)?;
            watch(ledger.report());
            Ok(true)
        })?;
        let count = (cases.len() + withheld.len()) as u64;
        for Withheld { name, reason, rules } in withheld {
            ledger.enter(Examined::LeftOut(LeftOut { name, reason: Some(reason), rules }), None)?;
        }
        ledger.count_filtered(filtered);
        Ok(ledger.close(count.saturating_add(filtered)))
    }
}

fn read_manifest(folder: &Path) -> Result<Exported, Error> {
    let path = folder.join(MANIFEST);
    let exported: Exported = store::read_json(&path)?;
    let leaves =
        |name: &&String| !Path::new(name).components().all(|it| matches!(it, Component::Normal(_)));
    match exported.cases.iter().find(leaves) {
        Some(name) => Err(Error::in_file(&path, format!("`{name}` is not the name of a case"))),
        None => Ok(exported),
    }
}

fn examine(pair: &mut Pair, suite: &Suite, item: Item, result: &Path) -> Result<Examined, Error> {
    let reference = match suite.admit(&mut *pair.reference, &item)? {
        Ok(reference) => reference,
        Err(left_out) => return Ok(Examined::LeftOut(left_out)),
    };
    if !result.exists() {
        let (reason, rules) = (Some(Reason::NoResult), evidence(&reference));
        return Ok(Examined::LeftOut(LeftOut { name: item.name, reason, rules }));
    }
    let mut version = None;
    let reply = request::read_outcome(&store::read_data(result)?, &mut version);
    pair.other = Box::new(BroughtBack(reply));
    let trial = pair.compare_with(&item.case, reference)?;
    Ok(Examined::Tried(Box::new(Tried { item, trial, flaky: false, version })))
}

/// An answer that a tool gave elsewhere.
struct BroughtBack(Result<Outcome, String>);

impl Engine for BroughtBack {
    fn name(&self) -> &str {
        "tool"
    }

    fn run(&mut self, _: &Case) -> Result<Answer, Error> {
        Ok(self.0.clone().map_or_else(Reply::Crashed, Reply::from).into())
    }
}
