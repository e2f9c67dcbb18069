//! The search for a smaller case. Each of its [`Round`]s goes on until no reduction is taken.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::ControlFlow;

use lockstep_syntax::Case;
use rustc_hash::FxHashSet;

use super::fuel::{self, with_fuel};
use super::lineage::{Heritage, disagrees_alike, keeps_its_nature};
use super::symptom::Symptom;
use super::{Divergence, Length, Minimized, length};
use crate::compare::{Fault, Verdict};
use crate::engine::catch_panic;
use crate::triage::{Burden, Features, Weight};
use crate::trial::{Pair, round_trip_fault};
use crate::{Error, Language};

/// How many candidates are run at most. Each run of one that hangs costs a whole time-out.
const ATTEMPTS: usize = 20_000;
const ATTEMPTS_ON_A_HANG: usize = 30;

/// The faithful round leaves the list of reductions once this many in a row have disagreed with
/// another symptom.
const PATIENCE: usize = 24;

/// That round ends once it has tried this many tokens, or the whole case so many times if that is more.
/// A wrong value that depends on most of a case would have it polish what can go at one stroke later.
const FAITHFUL_TOKENS: usize = 400_000;
const FAITHFUL_CASES: usize = 100;

/// How many tokens the plain round may add.
const SLACK: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// Takes a shorter case with the same [`Symptom`]. A large case may hold a second fault whose
    /// wrong value is never seen, and a bold reduction can bring that to light as it drops the
    /// first. This round leaves little but what the first fault needs.
    Faithful,
    /// Takes a shorter case with any symptom. As in the round before, no rule comes in but the frame.
    Closed,
    /// Takes any shorter case, even if it needs another routine rule to write a value down.
    Short,
    /// Takes a case with fewer suspects, even if it has more tokens, up to this many. Cases of one
    /// fault then come out alike.
    Plain { most_tokens: usize },
}

impl Round {
    fn heaviest_newcomer(self) -> Weight {
        match self {
            Round::Faithful | Round::Closed => Weight::Frame,
            Round::Short | Round::Plain { .. } => Weight::Common,
        }
    }
}

/// A candidate that shows the fault.
struct Step {
    divergence: Divergence,
    features: Features,
}

pub struct Search<'a> {
    language: &'static dyn Language,
    pair: &'a mut Pair,
    best: Divergence,
    burden: Burden,
    heritage: Heritage,
    round: Round,
    /// What the reference gets for each candidate.
    fuel: u64,
    attempts: usize,
    runs: u64,
    /// How many more tokens the faithful round may try.
    tokens_left: usize,
    /// The candidates that are known to be of no use.
    refused: FxHashSet<u64>,
}

impl<'a> Search<'a> {
    pub fn new(pair: &'a mut Pair, original: Divergence) -> Result<Self, Error> {
        let features = Features::of(&original.case, &original.reference);
        let hangs = original.disagreement.kind == Fault::Hang;
        Ok(Search {
            language: <dyn Language>::named(&original.case.language)?,
            fuel: fuel::enough_for(&original, &mut *pair.reference)?,
            pair,
            burden: features.burden(),
            heritage: Heritage::of(&features),
            round: if hangs { Round::Short } else { Round::Faithful },
            attempts: if hangs { ATTEMPTS_ON_A_HANG } else { ATTEMPTS },
            runs: 0,
            tokens_left: FAITHFUL_TOKENS.max(FAITHFUL_CASES * length(&original.case).tokens),
            refused: FxHashSet::default(),
            best: original,
        })
    }

    /// Shows each smaller case to `is_enough`, and ends early if that says so.
    pub fn run(
        mut self,
        is_enough: &mut dyn FnMut(&Divergence) -> bool,
    ) -> Result<Minimized, Error> {
        let original = length(&self.best.case).tokens;
        // Inputs that are written out can be reduced, where a seed cannot.
        let spelled = self.language.spell_out(&self.best.case).ok();
        self.restate(spelled)?;
        self.restate(self.language.bounded(&self.best.case, &self.best.reference))?;
        // Reductions that failed are passed over until the end of the list, and then all are tried again.
        let mut skip = 0;
        while self.attempts > 0 {
            match self.first_success(skip)? {
                Some(_) if is_enough(&self.best) => break,
                Some(failures) => skip += failures,
                None if skip > 0 && !self.is_out_of_tokens() => skip = 0,
                None => {
                    skip = 0;
                    let most_tokens = original.min(length(&self.best.case).tokens + SLACK);
                    self.round = match self.round {
                        Round::Faithful => Round::Closed,
                        Round::Closed => Round::Short,
                        Round::Short => Round::Plain { most_tokens },
                        Round::Plain { .. } => break,
                    };
                }
            }
        }
        Ok(Minimized { small: self.best, runs: self.runs })
    }

    /// Takes another form of the case, however long, if the disagreement is still there.
    fn restate(&mut self, form: Option<Case>) -> Result<(), Error> {
        if let Some(form) = form.filter(|form| *form != self.best.case)
            && let Some(same) = self.try_candidate(fingerprint(&form), form, None)?
        {
            self.take(same);
        }
        Ok(())
    }

    /// Takes the first reduction that works, and says how many failed before it.
    fn first_success(&mut self, skip: usize) -> Result<Option<usize>, Error> {
        let (language, current) = (self.language, self.best.case.clone());
        let bound = length(&current);
        let symptom = (self.round == Round::Faithful).then(|| Symptom::of(&self.best));
        let (mut failures, mut patience, mut found) = (0, PATIENCE, Ok(None));
        let mut offer = |candidate: Case| {
            match self.consider(candidate, &current, bound) {
                Ok(None) => {}
                Ok(Some(step))
                    if symptom.as_ref().is_some_and(|it| !it.is_in(&step.divergence)) =>
                {
                    patience -= 1;
                }
                ending => {
                    found = ending;
                    return ControlFlow::Break(());
                }
            }
            failures += 1;
            let is_pass_over = patience == 0 || self.is_out_of_tokens();
            match self.attempts == 0 || is_pass_over {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        // A front end that crashes on the case cannot reduce it. The finding stands as it is.
        let _ = catch_panic(|| language.reduce(&current, skip, &mut offer));
        Ok(found?.map(|step| {
            self.take(step);
            failures
        }))
    }

    fn is_out_of_tokens(&self) -> bool {
        self.round == Round::Faithful && self.tokens_left == 0
    }

    fn take(&mut self, Step { divergence, features }: Step) {
        // What was another kind of disagreement may now be the right one.
        if divergence.disagreement.kind != self.best.disagreement.kind {
            self.refused.clear();
        }
        self.heritage.narrow_to(&features);
        (self.best, self.burden) = (divergence, features.burden());
    }

    /// Tries a candidate, if it is new and may be better than `current`, whose length is `bound`.
    fn consider(
        &mut self,
        candidate: Case,
        current: &Case,
        bound: Length,
    ) -> Result<Option<Step>, Error> {
        let (fingerprint, own) = (fingerprint(&candidate), length(&candidate));
        let (is_short_enough, plainer) = match self.round {
            Round::Faithful | Round::Closed | Round::Short => (own < bound, None),
            Round::Plain { most_tokens } => {
                let is_new = candidate != *current && own.tokens <= most_tokens;
                (is_new, Some(Plainer { may_tie: own < bound }))
            }
        };
        if !is_short_enough || self.refused.contains(&fingerprint) {
            return Ok(None);
        }
        self.tokens_left = self.tokens_left.saturating_sub(bound.tokens);
        self.try_candidate(fingerprint, candidate, plainer)
    }

    /// The engine on trial may be slow, so it is run last.
    fn try_candidate(
        &mut self,
        fingerprint: u64,
        case: Case,
        plainer: Option<Plainer>,
    ) -> Result<Option<Step>, Error> {
        self.attempts -= 1;
        let reference = self.pair.reference.run(&with_fuel(&case, self.fuel))?;
        let is_natural =
            |heaviest| keeps_its_nature(self.language, &self.best, &reference, heaviest);
        if !is_natural(Weight::Common) {
            self.refused.insert(fingerprint);
            return Ok(None);
        }
        // Marks need a parse, so only the plain round pays for them before the engines have differed.
        let features = plainer.map(|_| Features::of(&case, &reference));
        if let Some((Plainer { may_tie }, burden)) =
            plainer.zip(features.as_ref().map(Features::burden))
            && (burden > self.burden || (burden == self.burden && !may_tie))
        {
            self.refused.insert(fingerprint);
            return Ok(None);
        }
        if !is_natural(self.round.heaviest_newcomer()) {
            return Ok(None);
        }
        self.runs += 1;
        let mut trial = self.pair.compare_with(&case, reference)?;
        trial.verdict = match self.best.disagreement.kind {
            Fault::RoundTrip => round_trip_fault(self.language, &case).unwrap_or(Verdict::Agreed),
            _ => trial.strict_verdict(),
        };
        let alike = Divergence::of(case, trial).filter(|it| disagrees_alike(&self.best, it));
        let step = alike.map(|divergence| Step {
            features: features
                .unwrap_or_else(|| Features::of(&divergence.case, &divergence.reference)),
            divergence,
        });
        let step = step.filter(|step| self.heritage.explains(&step.features));
        self.refused.extend(step.is_none().then_some(fingerprint));
        Ok(step)
    }
}

/// What the plain round asks of a candidate: a lighter burden, or the same if it is shorter.
#[derive(Clone, Copy)]
struct Plainer {
    may_tie: bool,
}

fn fingerprint(case: &Case) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((&case.files, &case.run))
}
