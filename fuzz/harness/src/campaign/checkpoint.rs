//! All that a campaign needs to go on from where it is.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lockstep_syntax::case::FORMAT;
use serde::{Deserialize, Serialize};

use super::report::{UNEXAMINED, move_to};
use super::{Report, State, Tally};
use crate::Error;
use crate::triage::{Filing, Finding, Known, Memory};

/// A *turn* is a case's place in the order of its campaign. Each turn below `next` is either
/// counted in `settled` or is `open`, and an open one is run again on resuming.
#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint {
    format: u32,
    pub(super) settled: Report,
    pub(super) next: u64,
    pub(super) open: BTreeMap<u64, Open>,
    pub(super) memory: Memory,
    pub max_findings: usize,
    #[serde(default)]
    pub minimizes_all: bool,
    /// The file of known findings that the campaign was given.
    pub known: Option<PathBuf>,
}

/// What has been kept of a case that is not settled.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Open {
    /// The case as it was generated, if it disagreed.
    pub saved: Option<PathBuf>,
    pub cut_short: Option<Box<CutShort>>,
}

/// A finding whose minimization was halted, and the counts of its one case.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct CutShort {
    pub finding: Finding,
    pub tally: Tally,
}

impl Checkpoint {
    pub(super) fn new(settled: Report, filing: &Filing) -> Checkpoint {
        let &Filing { max_findings, minimizes_all, .. } = filing;
        let (open, memory) = Default::default();
        Checkpoint {
            format: FORMAT,
            settled,
            next: 0,
            open,
            memory,
            max_findings,
            minimizes_all,
            known: None,
        }
    }

    /// The report so far, with what is known of the open cases.
    pub fn report(&self) -> Report {
        let mut report = self.settled.clone();
        for open in self.open.values() {
            match &open.cut_short {
                Some(cut) => {
                    report.tally(&cut.finding.language).add(&cut.tally);
                    report.findings.push(cut.finding.clone());
                }
                None => report.unexamined.extend(open.saved.clone()),
            }
        }
        report
    }

    /// This checkpoint as the start of `wanted`, which must be the same campaign. It may have
    /// another time, more cases and other known findings.
    pub fn continued_as(mut self, wanted: Checkpoint, known: &Known) -> Result<Checkpoint, Error> {
        let (done, asked) = (&mut self.settled, wanted.settled);
        done.plan.cases = done.plan.cases.map(|cases| asked.plan.cases.unwrap_or(0).max(cases));
        let other_shard = || format!("it is shard {}, and not {}", done.shard, asked.shard);
        if let Some(why) = done.mismatch(&asked).or((done.shard != asked.shard).then(other_shard)) {
            return Err(Error::new(format!("this is not the campaign that was asked for: {why}")));
        }
        (done.plan, done.state) = (asked.plan, State::Running);
        done.mark_known(known);
        for cut in self.open.values_mut().filter_map(|open| open.cut_short.as_mut()) {
            cut.finding.known = known.has(&cut.finding.signature);
        }
        let Checkpoint { max_findings, minimizes_all, known, .. } = wanted;
        Ok(Checkpoint { max_findings, minimizes_all, known, ..self })
    }

    pub(super) fn move_to(&mut self, folder: &Path) {
        self.settled.move_to(folder);
        for Open { saved, cut_short } in self.open.values_mut() {
            saved.iter_mut().for_each(|case| move_to(case, &folder.join(UNEXAMINED)));
            cut_short.iter_mut().for_each(|cut| move_to(&mut cut.finding.case, folder));
        }
    }
}
