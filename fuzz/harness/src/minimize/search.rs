//! The search for a smaller case: it tries reductions, as its [`Schedule`] says.

use std::ops::ControlFlow;

use lockstep_syntax::{Case, Limits, Status};
use rustc_hash::FxHashSet;

use super::frugal::{self, under};
use super::lineage::{Lineage, Specimen};
use super::nature::{disagrees_alike, keeps_its_nature};
use super::round::Round;
use super::schedule::Schedule;
use super::symptom::Symptom;
use super::workings::Workings;
use super::{Divergence, Minimized, hash, length};
use crate::compare::{Fault, Verdict};
use crate::engine::{Answer, catch_panic};
use crate::triage::{Features, Weight};
use crate::trial::{Pair, round_trip_fault};
use crate::{Error, Language};

/// How many candidates are run at most. Each run of one that hangs costs a whole time-out.
const ATTEMPTS: usize = 30_000;
const ATTEMPTS_ON_A_HANG: usize = 30;

/// A round leaves the list of reductions once this many have disagreed with another symptom.
const PATIENCE: usize = 24;

/// Effort is counted in tokens. This many inferences of the reference cost as much as one.
const INFERENCES_PER_TOKEN: usize = 4;
/// No run counts for more inferences than this.
const LONG_RUN: usize = 20_000;
/// A run of the engine on trial costs this many of the reference.
const ENGINE_COST: usize = 4;

/// What came of a candidate.
enum Tried {
    Taken(Box<Specimen>),
    /// The engines disagree, but not as this round asks.
    OtherSymptom,
    /// It may do for a later round.
    TooBold,
    Useless,
}

pub struct Search<'a> {
    language: &'static dyn Language,
    pair: &'a mut Pair,
    lineage: Lineage,
    schedule: Schedule,
    /// What the reference gets for each candidate.
    limits: Limits,
    attempts: usize,
    runs: u64,
    /// The hashes of the candidates that are known to be useless.
    refused: FxHashSet<u64>,
}

impl<'a> Search<'a> {
    pub fn new(pair: &'a mut Pair, original: Divergence) -> Result<Self, Error> {
        let language = <dyn Language>::named(&original.case.language)?;
        let (first, attempts) = match original.disagreement.kind {
            Fault::Hang => (Round::Short, ATTEMPTS_ON_A_HANG),
            _ if original.other.has_run() => (Round::Exact, ATTEMPTS),
            // An engine may crash on, or reject, what is never evaluated. The exact round would leave
            // that in a branch that is not taken, where no rule names it.
            _ => (Round::Faithful, ATTEMPTS),
        };
        let symptom = Symptom::of(&original);
        Ok(Search {
            language,
            limits: frugal::enough_for(&original, &mut *pair.reference)?,
            pair,
            schedule: Schedule::starting_with(first, length(&original.case).tokens),
            attempts,
            runs: 0,
            refused: FxHashSet::default(),
            lineage: Lineage::starting_with(specimen(language, original, symptom)),
        })
    }

    fn best(&self) -> &Divergence {
        &self.lineage.latest.divergence
    }

    /// Shows each smaller case to `is_enough`, and ends early if that says so.
    pub fn run(
        mut self,
        is_enough: &mut dyn FnMut(&Divergence) -> bool,
    ) -> Result<Minimized, Error> {
        // Inputs that are written out can be reduced, where a seed cannot.
        self.restate(self.language.spell_out(&self.best().case).ok())?;
        self.restate(self.language.bounded(&self.best().case, &self.best().reference))?;
        self.restate(self.longer_in_print())?;
        while self.attempts > 0 {
            let (failures, success) = self.first_success()?;
            let Some(smaller) = success else {
                let (tokens, is_commonplace) =
                    (self.lineage.latest.length.tokens, self.lineage.is_commonplace());
                match self.schedule.after_failure(failures, tokens, is_commonplace) {
                    true => continue,
                    false => break,
                }
            };
            self.take(*smaller);
            let Specimen { divergence, length, .. } = &self.lineage.latest;
            if is_enough(divergence) {
                break;
            }
            if self.schedule.after_success(failures, length.tokens) {
                self.limits = frugal::enough_for(divergence, &mut *self.pair.reference)?;
            }
        }
        Ok(Minimized { small: self.lineage.latest.divergence, runs: self.runs })
    }

    /// Candidates are printed. Where that adds words, a small reduction would not seem to be one.
    fn longer_in_print(&self) -> Option<Case> {
        let mut printed = self.best().case.clone();
        for file in &mut printed.files {
            file.text = catch_panic(|| self.language.format(file, &printed.limits)).ok()?.ok()?;
        }
        (length(&printed).tokens > self.lineage.latest.length.tokens).then_some(printed)
    }

    /// Takes another form of the case, however long, if the disagreement is still there.
    fn restate(&mut self, form: Option<Case>) -> Result<(), Error> {
        if let Some(form) = form.filter(|form| *form != self.best().case)
            && let reference = self.pair.reference.run(&under(self.limits, &form))?
            && keeps_its_nature(self.language, self.best(), &reference, Weight::Common)
            && let Some((same, symptom)) = self.disagreement(form, reference)?
        {
            self.take(specimen(self.language, same, symptom));
        }
        Ok(())
    }

    /// How many reductions fail, and then the first that works.
    fn first_success(&mut self) -> Result<(usize, Option<Box<Specimen>>), Error> {
        let skip = self.schedule.skip;
        let (language, own_limits) = (self.language, self.best().case.limits);
        // Some reductions run the reference for themselves.
        let current = under(self.limits, &self.best().case);
        let (mut failures, mut patience, mut found) = (0, PATIENCE, Ok(None));
        let mut offer = |candidate: Case| {
            match self.consider(Case { limits: own_limits, ..candidate }) {
                Ok(Tried::Useless | Tried::TooBold) => {}
                Ok(Tried::OtherSymptom) => patience -= 1,
                Ok(Tried::Taken(specimen)) => {
                    found = Ok(Some(specimen));
                    return ControlFlow::Break(());
                }
                Err(error) => {
                    found = Err(error);
                    return ControlFlow::Break(());
                }
            }
            failures += 1;
            match self.attempts == 0 || patience == 0 || self.schedule.is_spent() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        // A front end that crashes on the case cannot reduce it. The finding stands as it is.
        let _ = catch_panic(|| language.reduce(&current, skip, &mut offer));
        Ok((failures, found?))
    }

    fn take(&mut self, specimen: Specimen) {
        // What was another kind of disagreement may now be the right one.
        if specimen.divergence.disagreement.kind != self.best().disagreement.kind {
            self.refused.clear();
        }
        self.lineage.descend_to(specimen);
    }

    /// Tries a candidate, if it is new and may be better than the best so far.
    fn consider(&mut self, candidate: Case) -> Result<Tried, Error> {
        let (latest, own) = (&self.lineage.latest, length(&candidate));
        let is_shorter = own < latest.length;
        let is_short_enough = match self.schedule.round {
            Round::Plain => {
                candidate != latest.divergence.case && own.tokens <= self.schedule.most_tokens
            }
            _ => is_shorter,
        };
        let fingerprint = hash((&candidate.files, &candidate.run));
        if !is_short_enough || self.refused.contains(&fingerprint) {
            return Ok(Tried::Useless);
        }
        self.spend(1);
        self.attempts -= 1;
        let tried = self.try_candidate(candidate, is_shorter)?;
        self.refused.extend(matches!(tried, Tried::Useless).then_some(fingerprint));
        Ok(tried)
    }

    /// Counts the effort of so many runs of the reference, on a case like the best one.
    fn spend(&mut self, runs: usize) {
        let Specimen { length, workings, divergence, .. } = &self.lineage.latest;
        let inferences = || match &**workings {
            Some(workings) => workings.inferences.min(LONG_RUN),
            None if divergence.reference.status() == Some(Status::Rejected) => 0,
            None => LONG_RUN,
        };
        self.schedule.spend(|| runs * (length.tokens + inferences() / INFERENCES_PER_TOKEN));
    }

    /// The engine on trial may be slow, so it is run last.
    fn try_candidate(&mut self, case: Case, is_shorter: bool) -> Result<Tried, Error> {
        let (language, latest, round) = (self.language, &self.lineage.latest, self.schedule.round);
        let frugal = under(self.limits, &case);
        let reference = self.pair.reference.run(&frugal)?;
        let is_natural =
            |heaviest| keeps_its_nature(language, &latest.divergence, &reference, heaviest);
        if !is_natural(Weight::Common) {
            return Ok(Tried::Useless);
        }
        // Marks need a parse, so only the plain round pays for them before the engines have differed.
        let features = (round == Round::Plain).then(|| Features::of(&case, &reference));
        if let Some(features) = &features {
            let [burden, bound] = [features, &latest.features].map(Features::burden);
            if burden > bound || (burden == bound && !is_shorter) {
                return Ok(Tried::Useless);
            }
        }
        let workings = Workings::lazily(language, frugal, &reference);
        if !is_natural(round.heaviest_newcomer())
            || !self.lineage.may_have_its_symptom(&reference, round)
            || !self.lineage.may_work_out(&workings, round)
        {
            return Ok(Tried::TooBold);
        }
        self.spend(ENGINE_COST);
        let Some((divergence, symptom)) = self.disagreement(case, reference)? else {
            return Ok(Tried::Useless);
        };
        let child = Specimen::of(divergence, symptom, features, workings);
        Ok(if !self.lineage.explains(&child) {
            Tried::Useless
        } else if !self.lineage.has_its_symptom(&child, round) {
            Tried::OtherSymptom
        } else if self.lineage.is_a_leap(&child) {
            Tried::TooBold
        } else {
            Tried::Taken(Box::new(child))
        })
    }

    /// Runs the engine on trial. `None` unless it disagrees as it did on the best case so far.
    fn disagreement(
        &mut self,
        case: Case,
        reference: Answer,
    ) -> Result<Option<(Divergence, Symptom)>, Error> {
        self.runs += 1;
        let mut trial = self.pair.compare_with(&case, reference)?;
        trial.verdict = match self.best().disagreement.kind {
            Fault::RoundTrip => round_trip_fault(self.language, &case).unwrap_or(Verdict::Agreed),
            _ => trial.strict_verdict(),
        };
        let Some(child) = Divergence::of(case, trial) else { return Ok(None) };
        let (parent, symptom) = (&self.lineage.latest, Symptom::of(&child));
        let is_alike = disagrees_alike((&parent.divergence, &parent.symptom), (&child, &symptom));
        Ok(is_alike.then_some((child, symptom)))
    }
}

fn specimen(language: &'static dyn Language, divergence: Divergence, symptom: Symptom) -> Specimen {
    let workings = Workings::lazily(language, divergence.case.clone(), &divergence.reference);
    Specimen::of(divergence, symptom, None, workings)
}
