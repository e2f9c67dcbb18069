//! One stretch of a campaign, from a checkpoint to the end or to a halt.
//!
//! Each job generates, runs and counts its own cases, so a slow case holds up no other. Only the
//! suspects, on which the engines differ, queue for the one thread that examines them in order.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::checkpoint::{CutShort, Open};
use super::folder::remove_case;
use super::heap::release_free_pages;
use super::report::UNEXAMINED;
use super::{Campaign, Checkpoint, Engines, State, Tally};
use crate::choices::seeded_bytes;
use crate::compare::{Doubt, Verdict};
use crate::engine::catch_panic;
use crate::engine::halt::{self, Halt};
use crate::language::Generated;
use crate::minimize::Divergence;
use crate::store::Existing;
use crate::triage::{Finding, Origin, Triage, save_divergence};
use crate::trial::{Class, Pair, Trial};
use crate::{Error, Language};

const TICK: Duration = Duration::from_millis(100);
const TICKS_BETWEEN_RELEASES: u64 = 100;

/// Jobs pause while this many suspects wait. It is the only queue, so memory stays flat.
const BACKLOG: usize = 64;

/// How long the work under way may go on once the time is up.
fn grace(time: Duration) -> Duration {
    (time / 10).clamp(Duration::from_secs(2), Duration::from_secs(15))
}

#[derive(Clone)]
pub struct Progress {
    pub checkpoint: Checkpoint,
    /// The name of the case that is being examined or minimized.
    pub examining: Option<String>,
}

/// A case that a job has taken on.
#[derive(Clone, Copy)]
struct Claim {
    turn: u64,
    language: &'static dyn Language,
    index: u64,
}

/// One case that has been run.
struct Done {
    turn: u64,
    language: &'static dyn Language,
    origin: Origin,
    class: Class,
    generated: Generated,
    trial: Trial,
    /// The fault that it shows, once that is known.
    found: Option<Divergence>,
}

impl Done {
    fn count_in(&self, tally: &mut Tally) {
        tally.count(self.language, self.class, &self.generated, &self.trial);
    }
}

struct Shared {
    progress: Progress,
    /// The turns that an earlier sitting left open.
    again: VecDeque<u64>,
    suspects: BTreeMap<u64, Done>,
    jobs: usize,
    is_examined: bool,
    error: Option<Error>,
}

struct Sitting<'a> {
    campaign: &'a Campaign,
    engines: Engines<'a>,
    /// No new case starts after this.
    closing: Option<Instant>,
    halt: Halt,
    shared: Mutex<Shared>,
    changed: Condvar,
}

pub(super) fn run(
    campaign: &Campaign,
    checkpoint: Checkpoint,
    engines: Engines,
    watch: &mut dyn FnMut(&Progress) -> Result<(), Error>,
) -> Result<Checkpoint, Error> {
    let (start, earlier) = (Instant::now(), checkpoint.settled.seconds);
    let spent = Duration::try_from_secs_f64(earlier).unwrap_or_default();
    let closing = campaign.time.and_then(|time| start.checked_add(time.saturating_sub(spent)));
    let deadline = closing.zip(campaign.time).and_then(|(end, time)| end.checked_add(grace(time)));
    let shared = Mutex::new(Shared {
        again: checkpoint.open.keys().copied().collect(),
        progress: Progress { checkpoint, examining: None },
        suspects: BTreeMap::new(),
        jobs: campaign.jobs,
        is_examined: false,
        error: None,
    });
    let (halt, changed) = (Halt::at(deadline), Condvar::new());
    let sitting = &Sitting { campaign, engines, closing, halt, shared, changed };
    let progress = || {
        let mut progress = sitting.lock().progress.clone();
        progress.checkpoint.settled.seconds = earlier + start.elapsed().as_secs_f64();
        progress
    };

    thread::scope(|scope| {
        sitting.spawn(scope, Sitting::examine_suspects, |shared| shared.is_examined = true);
        (0..campaign.jobs).for_each(|_| sitting.spawn(scope, Sitting::job, |s| s.jobs -= 1));
        for tick in 1u64.. {
            if tick.is_multiple_of(TICKS_BETWEEN_RELEASES) {
                release_free_pages();
            }
            let progress = progress();
            if let Err(error) = watch(&progress) {
                sitting.fail(error);
            }
            let seen = progress.checkpoint.settled.findings.len();
            let is_quiet = |shared: &mut Shared| {
                !shared.is_examined && shared.progress.checkpoint.settled.findings.len() == seen
            };
            if sitting.wait_while(is_quiet).is_examined {
                break;
            }
        }
    });

    // This succeeds only if no case is left there.
    let _ = fs::remove_dir(campaign.filing.out.join(UNEXAMINED));
    let (mut end, error) = (progress(), sitting.lock().error.take());
    let Checkpoint { settled, open, next, .. } = &mut end.checkpoint;
    settled.state = match campaign.cases {
        _ if open.is_empty() && campaign.case_at(*next).is_none() => State::Finished,
        _ if error.is_some() || halt::is_interrupted() => State::Interrupted,
        Some(_) => State::OutOfTime,
        None => State::Finished,
    };
    let watched = watch(&end);
    error.map_or(watched, Err).map(|()| end.checkpoint)
}

impl Sitting<'_> {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a tick at most, since a halt tells nobody that it is due.
    fn wait_while(&self, waits: impl FnMut(&mut Shared) -> bool) -> MutexGuard<'_, Shared> {
        let woken = self.changed.wait_timeout_while(self.lock(), TICK, waits);
        woken.unwrap_or_else(PoisonError::into_inner).0
    }

    fn fail(&self, error: Error) {
        self.lock().error.get_or_insert(error);
        self.halt.call();
    }

    /// Starts a thread that does `work`, and then records its end in any event.
    fn spawn<'scope>(
        &'scope self,
        scope: &'scope thread::Scope<'scope, '_>,
        work: fn(&Self) -> Result<(), Error>,
        end: fn(&mut Shared),
    ) {
        let finish = move |result: Result<(), Error>| {
            result.unwrap_or_else(|error| self.fail(error));
            end(&mut self.lock());
            self.changed.notify_all();
        };
        // The ample stack of `catch_panic` is mapped once here, and not again for each case.
        let body = move || {
            let bug = |panic| Err(Error::bug(panic));
            finish(catch_panic(|| self.halt.over(|| work(self))).unwrap_or_else(bug));
        };
        if let Err(error) = thread::Builder::new().spawn_scoped(scope, body) {
            finish(Err(Error::new(format!("cannot start another job: {error}"))));
        }
    }

    fn job(&self) -> Result<(), Error> {
        let mut pair = (self.engines)()?;
        while let Some(claim) = self.claim() {
            let done = match self.run_case(&mut pair, claim) {
                Err(_) if self.halt.is_due() => break,
                done => done?,
            };
            match done.trial.verdict {
                Verdict::Diverged(_) | Verdict::Inconclusive(Doubt::OpenPoint) => {
                    self.queue(done, pair.other.name())?;
                }
                _ => self.settle(&done, |_| {}),
            }
        }
        Ok(())
    }

    fn claim(&self) -> Option<Claim> {
        let is_full = |shared: &mut Shared| shared.suspects.len() >= BACKLOG;
        let mut shared = loop {
            let mut shared = self.wait_while(is_full);
            match is_full(&mut shared) {
                _ if self.halt.is_due() => return None,
                true => continue,
                false => break shared,
            }
        };
        if let Some(turn) = shared.again.pop_front() {
            return self.campaign.case_at(turn).map(|(language, index)| Claim {
                turn,
                language,
                index,
            });
        }
        let checkpoint = &mut shared.progress.checkpoint;
        let turn = checkpoint.next;
        let is_open = self.closing.is_none_or(|closing| Instant::now() < closing);
        let (language, index) = self.campaign.case_at(turn).filter(|_| is_open)?;
        checkpoint.next += 1;
        checkpoint.open.insert(turn, Open::default());
        Some(Claim { turn, language, index })
    }

    fn run_case(
        &self,
        pair: &mut Pair,
        Claim { turn, language, index }: Claim,
    ) -> Result<Done, Error> {
        let seed = self.campaign.seed;
        let bytes = seeded_bytes(seed, index);
        let class = Class::of(&bytes);
        let (generated, trial) = pair.try_bytes(language, class, &bytes)?;
        let origin = Origin { name: format!("{}-{seed}-{index}", language.name()), index };
        Ok(Done { turn, language, origin, class, generated, trial, found: None })
    }

    /// A disagreement is on disk before it waits, so that no kill can lose it.
    fn queue(&self, mut done: Done, other: &str) -> Result<(), Error> {
        done.found = Divergence::of(done.generated.case.clone(), done.trial.clone());
        let path = self.campaign.filing.out.join(UNEXAMINED).join(file_name(&done.origin));
        if let Some(found) = &done.found {
            save_divergence(&path, found, other, Existing::Replace)?;
        }
        let mut shared = self.lock();
        let open = shared.progress.checkpoint.open.entry(done.turn).or_default();
        open.saved = done.found.is_some().then_some(path);
        shared.suspects.insert(done.turn, done);
        self.changed.notify_all();
        Ok(())
    }

    /// Counts a case, in one step with any other `change` that it brings.
    fn settle(&self, done: &Done, change: impl FnOnce(&mut Checkpoint)) {
        let mut shared = self.lock();
        let checkpoint = &mut shared.progress.checkpoint;
        change(checkpoint);
        done.count_in(checkpoint.settled.tally(done.language.name()));
        let Open { saved, cut_short } = checkpoint.open.remove(&done.turn).unwrap_or_default();
        let outdated = cut_short
            .map(|cut| cut.finding.case)
            .filter(|case| checkpoint.settled.findings.iter().all(|finding| finding.case != *case));
        if saved.is_some() || !shared.suspects.is_empty() {
            self.changed.notify_all();
        }
        drop(shared);
        saved.iter().chain(&outdated).for_each(|case| remove_case(case));
    }

    fn examine_suspects(&self) -> Result<(), Error> {
        let mut triage = Triage::new(&self.campaign.filing, (self.engines)()?);
        triage.recall(self.lock().progress.checkpoint.memory.clone());
        while let Some(mut done) = self.next_suspect() {
            let examined = self.examine(&mut triage, &mut done);
            self.lock().progress.examining = None;
            match examined {
                Ok(findings) => self.settle(&done, |checkpoint| {
                    (checkpoint.settled.findings, checkpoint.memory) = (findings, triage.memory());
                }),
                Err(error) => {
                    if !self.halt.is_due() {
                        self.fail(error);
                    }
                    self.lock().suspects.insert(done.turn, done);
                }
            }
        }
        let left = std::mem::take(&mut self.lock().suspects);
        left.into_values().try_for_each(|done| self.cut_short(&mut triage, done))
    }

    /// The suspect before which every case is settled. `None` comes only when the jobs have ended.
    fn next_suspect(&self) -> Option<Done> {
        let due = |shared: &Shared| {
            let (&turn, _) = shared.progress.checkpoint.open.first_key_value()?;
            (shared.suspects.contains_key(&turn) && !self.halt.is_due()).then_some(turn)
        };
        loop {
            let mut shared = self.wait_while(|shared| shared.jobs > 0 && due(shared).is_none());
            if let Some(done) = due(&shared).and_then(|turn| shared.suspects.remove(&turn)) {
                shared.progress.examining = Some(done.origin.name.clone());
                self.changed.notify_all();
                return Some(done);
            }
            if shared.jobs == 0 {
                return None;
            }
        }
    }

    /// The campaign's findings, once this suspect has been taken into them.
    fn examine(&self, triage: &mut Triage, done: &mut Done) -> Result<Vec<Finding>, Error> {
        let mut findings = self.lock().progress.checkpoint.settled.findings.clone();
        done.found = triage.divergence(&done.generated.case, &mut done.trial)?;
        if let Some(found) = &done.found {
            triage.take(done.origin.clone(), found.clone(), &mut findings)?;
            findings.iter_mut().for_each(|finding| self.add_command(finding));
        }
        Ok(findings)
    }

    /// After a halt, a suspect of a kind that has no finding yet becomes one as it is. Any other is
    /// most likely a duplicate, and stays among the unexamined.
    fn cut_short(&self, triage: &mut Triage, mut done: Done) -> Result<(), Error> {
        let Some(found) = done.found.take() else { return Ok(()) };
        let keep = |cut_short| {
            let mut shared = self.lock();
            shared.progress.checkpoint.open.entry(done.turn).or_default().cut_short = cut_short;
            shared.progress.checkpoint.report().findings
        };
        let is_like = |finding: &Finding| {
            finding.language == found.case.language
                && finding.kind.broadly() == found.disagreement.kind.broadly()
        };
        if keep(None).iter().any(is_like) {
            remove_case(&self.campaign.filing.out.join(file_name(&done.origin)));
            return Ok(());
        }
        let mut finding = triage.unfinished(done.origin.clone(), found)?;
        self.add_command(&mut finding);
        let mut tally = Tally::default();
        done.count_in(&mut tally);
        keep(Some(Box::new(CutShort { finding, tally })));
        Ok(())
    }

    fn add_command(&self, finding: &mut Finding) {
        let report = &self.lock().progress.checkpoint.settled;
        finding.repeat = report.command_for_case(&finding.language, finding.index);
    }
}

fn file_name(origin: &Origin) -> String {
    format!("{}.json", origin.name)
}
