//! Reduces a case on which two engines disagree, program and inputs alike.
//!
//! The language offers reductions, and the first that keeps the disagreement is taken, until none
//! does. Nothing depends on time or chance, so the result is always the same.
//!
//! A large case may hold a second fault whose wrong value is never seen, and a bold reduction can
//! bring that to light as it drops the first. So the search begins with one round in which the
//! [`Symptom`] must stay as it is. That leaves little but what the first fault needs.

mod length;
mod symptom;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::ControlFlow;

use lockstep_semantics::Kind;
use lockstep_syntax::{Case, Status};
use rustc_hash::FxHashSet;

pub use length::{Length, count_tokens, length};

use self::symptom::Symptom;
use crate::compare::{Disagreement, Fault, Verdict};
use crate::engine::{Answer, catch_panic};
use crate::triage::{Weight, panic_site};
use crate::trial::{Pair, Trial, round_trip_fault};
use crate::{Error, Language};

/// How many candidates are run at most. Each run of one that hangs costs a whole time-out.
const ATTEMPTS: usize = 20_000;
const ATTEMPTS_ON_A_HANG: usize = 30;

/// The first round ends once this many candidates in a row have disagreed with another symptom.
const PATIENCE: usize = 24;

/// It also ends once it has tried this many tokens, or the whole case so many times if that is more.
/// A wrong value that depends on most of a case would have it polish what can go at one stroke later.
const FIRST_ROUND_TOKENS: usize = 400_000;
const FIRST_ROUND_CASES: usize = 100;

/// A case, and the disagreement that it shows.
#[derive(Clone, Debug)]
pub struct Divergence {
    pub case: Case,
    pub reference: Answer,
    pub other: Answer,
    pub disagreement: Disagreement,
}

impl Divergence {
    pub fn of(case: Case, trial: Trial) -> Option<Divergence> {
        let Verdict::Diverged(disagreement) = trial.verdict else { return None };
        Some(Divergence { case, reference: trial.reference, other: trial.other, disagreement })
    }
}

/// A tool that differs on a case with an open point is not at fault for that. But if it still differs
/// once the case is reduced so far that the open point is gone, it is.
pub fn minimize_past_open_points(
    pair: &mut Pair,
    case: Case,
    mut trial: Trial,
) -> Result<Option<Divergence>, Error> {
    trial.verdict = trial.strict_verdict();
    let small = Divergence::of(case, trial).map(|found| minimize(pair, found)).transpose()?;
    Ok(small.filter(|small| !small.reference.rests_on_a_choice()))
}

pub fn minimize(pair: &mut Pair, original: Divergence) -> Result<Divergence, Error> {
    Ok(minimize_until(pair, original, &mut |_| false)?.small)
}

pub struct Minimized {
    pub small: Divergence,
    /// How many times the engine on trial was run.
    pub runs: u64,
}

/// Shows each smaller case to `is_enough`, and ends early if that says so.
pub fn minimize_until(
    pair: &mut Pair,
    original: Divergence,
    is_enough: &mut dyn FnMut(&Divergence) -> bool,
) -> Result<Minimized, Error> {
    let language = <dyn Language>::named(&original.case.language)?;
    let (attempts, patience) = match original.disagreement.kind {
        kind if kind.rests_on_the_generator() => return Ok(Minimized { small: original, runs: 0 }),
        Fault::Hang => (ATTEMPTS_ON_A_HANG, 0),
        _ => (ATTEMPTS, PATIENCE),
    };
    let refused = FxHashSet::default();
    let tokens_left = FIRST_ROUND_TOKENS.max(FIRST_ROUND_CASES * length(&original.case).tokens);
    let mut search = Search {
        language,
        pair,
        best: original,
        attempts,
        runs: 0,
        patience,
        tokens_left,
        refused,
    };
    // Inputs that are written out can be reduced, where a seed cannot.
    if let Ok(spelled) = language.spell_out(&search.best.case)
        && spelled != search.best.case
        && let Some(same) = search.try_candidate(spelled)?
    {
        search.best = same;
    }
    // Reductions that failed are passed over until the end of the list, and then all are tried again.
    let mut skip = 0;
    while search.attempts > 0 {
        let was_first_round = search.patience > 0;
        match search.first_success(skip)? {
            Some(_) if is_enough(&search.best) => break,
            Some(failures) => skip += failures,
            None if skip > 0 || was_first_round => (skip, search.patience) = (0, 0),
            None => break,
        }
    }
    Ok(Minimized { small: search.best, runs: search.runs })
}

struct Search<'a> {
    language: &'static dyn Language,
    pair: &'a mut Pair,
    best: Divergence,
    attempts: usize,
    runs: u64,
    /// How many more changes of symptom the first round refuses. 0 once it is over.
    patience: usize,
    /// How many more tokens the first round may try.
    tokens_left: usize,
    /// The candidates that are known not to show the disagreement.
    refused: FxHashSet<u64>,
}

impl Search<'_> {
    /// Takes the first reduction that works, and says how many failed before it.
    fn first_success(&mut self, skip: usize) -> Result<Option<usize>, Error> {
        let (language, current) = (self.language, self.best.case.clone());
        let bound = length(&current);
        let symptom = (self.patience > 0).then(|| Symptom::of(&self.best));
        let mut failures = 0;
        let mut found = Ok(None);
        let mut offer = |candidate: Case| {
            let fingerprint = fingerprint(&candidate);
            if !self.refused.contains(&fingerprint) && length(&candidate) < bound {
                self.tokens_left = self.tokens_left.saturating_sub(bound.tokens);
                match self.try_candidate(candidate) {
                    Ok(None) => drop(self.refused.insert(fingerprint)),
                    Ok(Some(smaller)) if symptom.as_ref().is_some_and(|it| !it.is_in(&smaller)) => {
                        self.patience -= 1;
                    }
                    ending => {
                        found = ending;
                        return ControlFlow::Break(());
                    }
                }
            }
            failures += 1;
            let is_round_over = symptom.is_some() && (self.patience == 0 || self.tokens_left == 0);
            match self.attempts == 0 || is_round_over {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        // A front end that crashes on the case cannot reduce it. The finding stands as it is.
        let _ = catch_panic(|| language.reduce(&current, skip, &mut offer));
        Ok(found?.map(|smaller| {
            self.best = smaller;
            self.patience = if symptom.is_some() { PATIENCE } else { 0 };
            failures
        }))
    }

    /// The candidate's divergence, if it is still the one that is being minimized.
    fn try_candidate(&mut self, case: Case) -> Result<Option<Divergence>, Error> {
        self.attempts -= 1;
        let kind = self.best.disagreement.kind;
        let reference = self.pair.reference.run(&case)?;
        if !self.keeps_its_nature(&reference) {
            return Ok(None);
        }
        self.runs += 1;
        let mut trial = self.pair.compare_with(&case, reference)?;
        trial.verdict = match kind {
            Fault::RoundTrip => round_trip_fault(self.language, &case).unwrap_or(Verdict::Agreed),
            _ => trial.strict_verdict(),
        };
        Ok(Divergence::of(case, trial).filter(|smaller| {
            smaller.disagreement.kind == kind
                && (kind == Fault::Result || status(&smaller.other) == status(&self.best.other))
                && panic_site(smaller) == panic_site(&self.best)
        }))
    }

    /// A well-typed case stays so, and a near miss keeps its broken rule. No open point comes in,
    /// and no rule that is more than routine, since that is where another fault would lie.
    fn keeps_its_nature(&self, after: &Answer) -> bool {
        let before = &self.best.reference;
        let is_old = |id: &str| before.fired.iter().any(|fired| fired == id);
        let is_routine = |id: &str| Weight::of_rule(self.language, id) < Weight::Telling;
        // A wrong value need not be followed by the failure on which both engines agree.
        let sheds_a_failure = self.best.disagreement.kind == Fault::Result
            && [before, after].map(status) == [Status::Failed, Status::Ok].map(Some);
        (status(before) == status(after) || sheds_a_failure)
            && (status(before) != Some(Status::Rejected)
                || before.failed_rule() == after.failed_rule())
            && after.fired_of(Kind::OpenPoint).all(|note| is_old(note.id))
            && after.fired_of(Kind::Dynamic).all(|rule| is_old(rule.id) || is_routine(rule.id))
    }
}

fn status(answer: &Answer) -> Option<Status> {
    answer.reply.outcome().map(|outcome| outcome.status)
}

fn fingerprint(case: &Case) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((&case.files, &case.run))
}
