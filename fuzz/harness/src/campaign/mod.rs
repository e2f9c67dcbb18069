//! A campaign: many generated cases, compared in parallel, with each disagreement minimized.
//!
//! Jobs run cases in any order, but their results are taken in the order of the cases. So a report
//! depends on the seed and the number of cases, and not on the number of jobs.

mod report;
mod tally;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

pub use report::{Report, Shard};
pub use tally::{Fraction, Tally};

use crate::choices::seeded_bytes;
use crate::language::Generated;
use crate::triage::{Filing, Origin, Triage};
use crate::trial::{Class, Pair, Trial};
use crate::{Error, Language};

/// Makes the engines of one job.
pub type Engines<'a> = &'a (dyn Fn() -> Result<Pair, Error> + Sync);

pub struct Campaign {
    pub languages: Vec<&'static dyn Language>,
    pub seed: u64,
    /// The number of the first case.
    pub first: u64,
    /// How many cases of each language, over all shards.
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub shard: Shard,
    pub jobs: usize,
    pub filing: Filing,
}

/// One case that has been run.
struct Done {
    language: &'static dyn Language,
    index: u64,
    class: Class,
    generated: Generated,
    trial: Trial,
}

impl Campaign {
    /// Runs to the end, and calls `watch` with the report so far after each case.
    pub fn run(&self, engines: Engines, watch: &mut dyn FnMut(&Report)) -> Result<Report, Error> {
        let start = Instant::now();
        let next = AtomicU64::new(0);
        let mut report = Report::new(self.seed, self.shard, &self.languages);
        let mut triage = Triage::new(&self.filing, engines()?);
        thread::scope(|scope| {
            let (sender, results) = mpsc::sync_channel(4 * self.jobs);
            for _ in 0..self.jobs {
                let (sender, next) = (sender.clone(), &next);
                scope.spawn(move || {
                    let mut pair = engines();
                    while self.time.is_none_or(|time| start.elapsed() < time) {
                        let turn = next.fetch_add(1, Ordering::Relaxed);
                        let Some((language, index)) = self.case_at(turn) else { break };
                        let pair = pair.as_mut().map_err(|error| error.clone());
                        let done = pair.and_then(|pair| self.run_case(pair, language, index));
                        if sender.send((turn, done)).is_err() {
                            break;
                        }
                    }
                });
            }
            drop(sender);

            let mut early = BTreeMap::new();
            let mut due = 0;
            for (turn, done) in results {
                early.insert(turn, done);
                while let Some(done) = early.remove(&due) {
                    due += 1;
                    let Done { language, index, class, generated, mut trial } = done?;
                    let divergence = triage.divergence(&generated.case, &mut trial)?;
                    report.tally(language).count(language, class, &generated, &trial);
                    if let Some(divergence) = divergence {
                        let name = format!("{}-{}-{index}", language.name(), self.seed);
                        triage.take(Origin { name, index }, divergence, &mut report.findings)?;
                    }
                    report.seconds = start.elapsed().as_secs_f64();
                    watch(&report);
                }
            }
            Ok(report)
        })
    }

    /// Languages take turns, and each goes through the cases of this shard.
    fn case_at(&self, turn: u64) -> Option<(&'static dyn Language, u64)> {
        let count = self.languages.len() as u64;
        let index = self.shard.nth_case(self.first, turn.checked_div(count)?)?;
        let wanted = self.cases.is_none_or(|cases| index < self.first.saturating_add(cases));
        wanted.then(|| (self.languages[(turn % count) as usize], index))
    }

    fn run_case(
        &self,
        pair: &mut Pair,
        language: &'static dyn Language,
        index: u64,
    ) -> Result<Done, Error> {
        let bytes = seeded_bytes(self.seed, index);
        let class = Class::of(&bytes);
        let generated = class
            .generate(language, &bytes)
            .map_err(|error| Error::new(format!("case {index} of seed {}: {error}", self.seed)))?;
        let trial = pair.try_generated(language, &generated.case)?;
        Ok(Done { language, index, class, generated, trial })
    }
}
