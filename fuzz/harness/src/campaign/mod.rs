//! A campaign: many generated cases, compared in parallel, with each disagreement minimized.
//!
//! Cases are counted in any order, as sums allow, but disagreements are examined in the order of the
//! cases. So a report depends on the seed and the number of cases, and not on the number of jobs or
//! on how often the campaign was stopped and resumed.

mod checkpoint;
mod folder;
mod heap;
mod merge;
mod plan;
mod report;
mod sitting;
mod tally;

use std::time::Duration;

pub use checkpoint::Checkpoint;
pub use folder::Folder;
pub use merge::{Gaps, Merger};
pub use plan::{Plan, Shard};
pub use report::{Report, State};
pub use sitting::Progress;
pub use tally::{Fraction, Tally};

use crate::triage::Filing;
use crate::trial::Pair;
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
    /// No case starts after this, and what is under way has a few seconds to end.
    pub time: Option<Duration>,
    pub shard: Shard,
    pub jobs: usize,
    pub filing: Filing,
}

impl Campaign {
    /// Runs to the end, and calls `watch` with the report so far about ten times a second.
    pub fn run(&self, engines: Engines, watch: &mut dyn FnMut(&Report)) -> Result<Report, Error> {
        let end = self.run_from(self.start(Vec::new()), engines, &mut |progress| {
            watch(&progress.checkpoint.report());
            Ok(())
        });
        end.map(|checkpoint| checkpoint.report())
    }

    /// The campaign before its first case. `engines` are the options of `lockstep fuzz` that choose
    /// its engines.
    pub fn start(&self, engines: Vec<String>) -> Checkpoint {
        Checkpoint::new(Report::new(self, Plan::of(self, engines)), &self.filing)
    }

    /// Goes on from a checkpoint until the campaign ends or is interrupted. `watch` is called about
    /// ten times a second, on each new finding, and last with the end, even if that is an error.
    pub fn run_from(
        &self,
        checkpoint: Checkpoint,
        engines: Engines,
        watch: &mut dyn FnMut(&Progress) -> Result<(), Error>,
    ) -> Result<Checkpoint, Error> {
        sitting::run(self, checkpoint, engines, watch)
    }

    /// Languages take turns, and each goes through the cases of this shard.
    fn case_at(&self, turn: u64) -> Option<(&'static dyn Language, u64)> {
        let count = self.languages.len() as u64;
        let index = self.shard.nth_case(self.first, turn.checked_div(count)?)?;
        let wanted = self.cases.is_none_or(|cases| index < self.first.saturating_add(cases));
        wanted.then(|| (self.languages[(turn % count) as usize], index))
    }
}
