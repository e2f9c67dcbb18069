//! Reduces a case on which two engines disagree, program and inputs alike.
//!
//! The language offers reductions, and the first that keeps the disagreement is taken, until none
//! does. Nothing depends on time or chance, so the result is always the same.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::ControlFlow;

use lockstep_semantics::Kind;
use lockstep_syntax::{Case, Status};
use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::compare::{Disagreement, Fault, Verdict};
use crate::engine::{Answer, catch_panic};
use crate::trial::{Pair, Trial, round_trip_fault};
use crate::{Error, Language};

/// How many candidates are run at most. Each run of one that hangs costs a whole time-out.
const ATTEMPTS: usize = 20_000;
const ATTEMPTS_ON_A_HANG: usize = 30;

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
    let language = <dyn Language>::named(&original.case.language)?;
    let attempts = match original.disagreement.kind {
        kind if kind.rests_on_the_generator() => return Ok(original),
        Fault::Hang => ATTEMPTS_ON_A_HANG,
        _ => ATTEMPTS,
    };
    let mut search =
        Search { language, pair, best: original, attempts, tried: FxHashSet::default() };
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
        match search.first_success(skip)? {
            Some(failures) => skip += failures,
            None if skip > 0 => skip = 0,
            None => break,
        }
    }
    Ok(search.best)
}

struct Search<'a> {
    language: &'static dyn Language,
    pair: &'a mut Pair,
    best: Divergence,
    attempts: usize,
    tried: FxHashSet<u64>,
}

impl Search<'_> {
    /// Takes the first reduction that works, and says how many failed before it.
    fn first_success(&mut self, skip: usize) -> Result<Option<usize>, Error> {
        let (language, current) = (self.language, self.best.case.clone());
        let bound = length(&current);
        let mut failures = 0;
        let mut found = Ok(None);
        let mut offer = |candidate: Case| {
            if length(&candidate) < bound && self.tried.insert(fingerprint(&candidate)) {
                found = self.try_candidate(candidate);
                if !matches!(found, Ok(None)) || self.attempts == 0 {
                    return ControlFlow::Break(());
                }
            }
            failures += 1;
            ControlFlow::Continue(())
        };
        // A front end that crashes on the case cannot reduce it. The finding stands as it is.
        let _ = catch_panic(|| language.reduce(&current, skip, &mut offer));
        Ok(found?.map(|smaller| {
            self.best = smaller;
            failures
        }))
    }

    /// The candidate's divergence, if it is still the one that is being minimized.
    fn try_candidate(&mut self, case: Case) -> Result<Option<Divergence>, Error> {
        self.attempts -= 1;
        let kind = self.best.disagreement.kind;
        let reference = self.pair.reference.run(&case)?;
        if !keeps_its_nature(&self.best.reference, &reference) {
            return Ok(None);
        }
        let mut trial = self.pair.compare_with(&case, reference)?;
        trial.verdict = match kind {
            Fault::RoundTrip => round_trip_fault(self.language, &case).unwrap_or(Verdict::Agreed),
            _ => trial.strict_verdict(),
        };
        Ok(Divergence::of(case, trial).filter(|smaller| {
            smaller.disagreement.kind == kind && status(&smaller.other) == status(&self.best.other)
        }))
    }
}

fn status(answer: &Answer) -> Option<Status> {
    answer.reply.outcome().map(|outcome| outcome.status)
}

/// A well-typed case stays so, a near miss keeps its broken rule, and no open point comes in.
fn keeps_its_nature(before: &Answer, after: &Answer) -> bool {
    let was_open = |id: &str| before.fired.iter().any(|fired| fired == id);
    status(before) == status(after)
        && (status(before) != Some(Status::Rejected) || before.failed_rule() == after.failed_rule())
        && after.fired_of(Kind::OpenPoint).all(|note| was_open(note.id))
}

/// What the minimizer makes smaller. Comparing in this order lets a reduction trade a few more
/// characters for fewer tokens, or more input for less program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Length {
    pub tokens: usize,
    characters: usize,
    run: usize,
}

pub fn length(case: &Case) -> Length {
    let texts = || case.files.iter().map(|file| file.text.as_str());
    Length {
        tokens: texts().map(count_tokens).sum(),
        characters: texts().flat_map(str::split_whitespace).map(str::len).sum(),
        run: Value::from(case.run.clone()).to_string().len(),
    }
}

/// Words, brackets and separators, and runs of other signs: near enough in each language.
pub fn count_tokens(text: &str) -> usize {
    #[derive(Clone, Copy, PartialEq)]
    enum Class {
        Space,
        Word,
        Delimiter,
        Sign,
    }
    let class = |c: char| match c {
        _ if c.is_whitespace() => Class::Space,
        _ if c.is_alphanumeric() || c == '_' => Class::Word,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' => Class::Delimiter,
        _ => Class::Sign,
    };
    let classes = || text.chars().map(class);
    let before = std::iter::once(Class::Space).chain(classes());
    let starts = |&(last, this): &(Class, Class)| {
        this == Class::Delimiter || (this != Class::Space && this != last)
    };
    before.zip(classes()).filter(starts).count()
}

fn fingerprint(case: &Case) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((&case.files, &case.run))
}

#[cfg(test)]
mod tests {
    #[test]
    fn tokens_are_words_delimiters_and_runs_of_signs() {
        assert_eq!(super::count_tokens("x_1 := ((a<=20));\n"), 10);
    }
}
