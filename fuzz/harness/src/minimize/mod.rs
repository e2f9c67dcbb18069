//! Reduces a case on which two engines disagree, program and inputs alike.
//!
//! The language offers reductions, and the first that keeps the disagreement is taken, until none
//! does. Nothing depends on time or chance, so the result is always the same.
//!
//! The search goes through the rounds that [`round`] describes. [`nature`] says what every reduction
//! keeps, and [`lineage`] which smaller cases are taken to show the same fault.

mod ending;
mod frugal;
mod length;
mod lineage;
mod nature;
mod round;
mod schedule;
mod search;
mod symptom;
mod workings;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use lockstep_syntax::Case;

pub use length::{Length, count_tokens, length};

use self::search::Search;
use crate::Error;
use crate::compare::{Disagreement, Verdict};
use crate::engine::Answer;
use crate::trial::{Pair, Trial};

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
    if original.disagreement.kind.rests_on_the_generator() {
        return Ok(Minimized { small: original, runs: 0 });
    }
    Search::new(pair, original)?.run(is_enough)
}

/// It is the same in every run.
fn hash(what: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(what)
}
