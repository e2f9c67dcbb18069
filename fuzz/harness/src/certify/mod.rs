//! Certification: an outside tool is judged against a definition, rule by rule.
//!
//! A [`Suite`] is the corpus and some portable generated cases. The tool either runs here, with
//! [`Certification::run`], or on another machine, between [`export`] and [`Certification::judge`].

mod blame;
mod exchange;
mod filter;
mod known;
mod ledger;
mod report;
mod suite;

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;

pub use exchange::{Exported, export};
pub use filter::Filter;
pub use known::KnownFailures;
pub use report::{
    CaseRecord, CaseResult, Coverage, Finding, Reason, Report, RuleRecord, Standing, Verdict,
};
pub use suite::Suite;

use self::ledger::{Examined, Ledger, Tried};
use self::suite::Item;
use crate::Error;
use crate::campaign::Engines;
use crate::compare::Verdict as Comparison;
use crate::triage::{Filing, Triage};
use crate::trial::Pair;

/// How far a job may run ahead of the case that is being recorded.
const LEAD: usize = 32;

/// A tool that has run out of time on this many cases, and has answered none, is not asked again.
const SILENT_CASES: u64 = 12;

pub struct Certification {
    pub jobs: usize,
    /// Findings are written here as they come.
    pub out: PathBuf,
    pub known: KnownFailures,
    /// How many different findings are kept. More failures are only counted.
    pub max_findings: usize,
    /// See [`Filing::minimizes_all`].
    pub minimizes_all: bool,
}

impl Certification {
    /// Runs the suite on the tool, and calls `watch` with the report so far after each case.
    pub fn run(
        &self,
        suite: &Suite,
        engines: Engines,
        watch: &mut dyn FnMut(&Report),
    ) -> Result<Report, Error> {
        let filing = self.filing();
        let mut triage = Triage::new(&filing, engines()?);
        let mut ledger = Ledger::new(suite, &filing, &self.known)?;
        let cases = suite.cases()?;
        let examine = |pair: &mut Pair, place| examine(pair, suite, cases.item(place)?);
        in_order(self.jobs, cases.count(), engines, examine, |examined| {
            ledger.enter(examined, Some(&mut triage))?;
            watch(ledger.report());
            Ok(!ledger.report().has_only_timed_out(SILENT_CASES))
        })?;
        let mut report = ledger.close(cases.count());
        report.tool_version = triage.pair.other.version().or(report.tool_version);
        Ok(report)
    }

    fn filing(&self) -> Filing {
        let (out, known) = (self.out.clone(), self.known.signatures());
        Filing { out, known, max_findings: self.max_findings, minimizes_all: self.minimizes_all }
    }
}

/// Runs one case on the reference and, if it can be judged, on the tool.
fn examine(pair: &mut Pair, suite: &Suite, item: Item) -> Result<Examined, Error> {
    let reference = match suite.admit(&mut *pair.reference, &item)? {
        Ok(reference) => reference,
        Err(left_out) => return Ok(Examined::LeftOut(left_out)),
    };
    let trial = pair.compare_with(&item.case, reference)?;
    let flaky = match &trial.verdict {
        Comparison::Diverged(first) => {
            let again = pair.compare_with(&item.case, trial.reference.clone())?.verdict;
            !matches!(again, Comparison::Diverged(second) if second.kind == first.kind)
        }
        _ => false,
    };
    Ok(Examined::Tried(Box::new(Tried { item, trial, flaky, version: pair.other.version() })))
}

/// Does `work` for each place below `count` on several jobs, and hands the results to `take` in
/// order until it returns false. So the report does not depend on the number of jobs.
fn in_order<T: Send>(
    jobs: usize,
    count: u64,
    engines: Engines,
    work: impl Fn(&mut Pair, u64) -> Result<T, Error> + Sync,
    mut take: impl FnMut(T) -> Result<bool, Error>,
) -> Result<(), Error> {
    thread::scope(|scope| {
        let start = |job: usize| {
            let (sender, results) = mpsc::sync_channel(LEAD);
            let work = &work;
            scope.spawn(move || {
                let mut pair = engines();
                (job as u64..count).step_by(jobs).try_for_each(|place| {
                    let pair = pair.as_mut().map_err(|error| error.clone());
                    sender.send(pair.and_then(|pair| work(pair, place))).ok()
                })
            });
            results
        };
        let queues: Vec<_> = (0..jobs).map(start).collect();
        for result in queues.iter().cycle().map_while(|queue| queue.recv().ok()) {
            if !take(result?)? {
                break;
            }
        }
        Ok(())
    })
}
