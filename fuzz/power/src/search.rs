//! Runs a campaign's cases against many faults at once, until each has been found.

use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::compare::{Standard, Verdict, compare};
use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::minimize::Divergence;
use lockstep_harness::trial::{Class, Trial};
use lockstep_harness::{Engine, Error};
use lockstep_syntax::{Case, Status};

use crate::catalogue::{Catalogue, Description};

/// A case that shows a fault.
#[derive(Clone)]
pub struct Hit {
    /// How many cases a campaign has run by then, this one and the near misses included.
    pub cases: u64,
    pub divergence: Divergence,
}

/// A case, whose reference run is made when it is first needed and then serves every fault.
pub struct Subject {
    pub case: Case,
    reference: Option<Answer>,
}

impl Subject {
    pub fn new(case: Case) -> Subject {
        Subject { case, reference: None }
    }

    /// Case `index` of a seed, unless it is a near miss, which no misreading gets to see.
    pub fn generated(
        catalogue: Catalogue,
        seed: u64,
        index: u64,
    ) -> Result<Option<Subject>, Error> {
        let bytes = seeded_bytes(seed, index);
        if Class::of(&bytes) == Class::NearMiss {
            return Ok(None);
        }
        Ok(Some(Subject::new(Class::WellTyped.generate(catalogue.language, &bytes)?.case)))
    }

    /// How an engine with these misreadings gets the case wrong, if it does.
    ///
    /// Only a run that ends as `ok` or `failed` counts. A rewrite that makes the engine crash, or reject
    /// the program, would be found for the wrong reason.
    pub fn shows(
        &mut self,
        catalogue: Catalogue,
        misreadings: &[Description],
    ) -> Result<Option<Divergence>, Error> {
        let Some(reply) = catalogue.engine(misreadings).reply_if_touched(&self.case) else {
            return Ok(None);
        };
        let Some(outcome) = reply.outcome() else {
            return Err(Error::new(format!(
                "the rewrite {} is broken: {reply}",
                misreadings[0].name
            )));
        };
        if !matches!(outcome.status, Status::Ok | Status::Failed) {
            return Ok(None);
        }
        let reference = match &self.reference {
            Some(reference) => reference,
            None => self.reference.insert(Builtin::Reference.run(&self.case)?),
        };
        let verdict @ Verdict::Diverged(_) = compare(reference, &reply, Standard::Ours) else {
            return Ok(None);
        };
        let unchanged = Builtin::Optimized.run(&self.case)?;
        if let Verdict::Diverged(real) = compare(reference, &unchanged.reply, Standard::Ours) {
            return Err(Error::new(format!(
                "the engines disagree with no fault put in: {}",
                real.detail
            )));
        }
        let trial = Trial { reference: reference.clone(), other: reply.into(), verdict };
        Ok(Divergence::of(self.case.clone(), trial))
    }
}

/// The cases of one seed. Each is made when it is first needed, and kept for the next campaign.
pub struct Subjects {
    pub catalogue: Catalogue,
    seed: u64,
    made: Vec<Option<Subject>>,
}

impl Subjects {
    pub fn new(catalogue: Catalogue, seed: u64) -> Subjects {
        Subjects { catalogue, seed, made: Vec::new() }
    }

    /// See [`Subject::generated`].
    pub fn get(&mut self, index: u64) -> Result<Option<&mut Subject>, Error> {
        for next in self.made.len() as u64..=index {
            self.made.push(Subject::generated(self.catalogue, self.seed, next)?);
        }
        Ok(self.made[index as usize].as_mut())
    }
}

/// For each misreading, the first case of the seed that shows it.
pub fn first_hits(
    catalogue: Catalogue,
    misreadings: &[Description],
    seed: u64,
    limit: u64,
) -> Result<Vec<Option<Hit>>, Error> {
    let mut hits: Vec<Option<Hit>> = vec![None; misreadings.len()];
    for index in 0..limit {
        if hits.iter().all(Option::is_some) {
            break;
        }
        let Some(mut subject) = Subject::generated(catalogue, seed, index)? else { continue };
        let located = |error| {
            Error::new(format!(
                "{} case {index} of seed {seed}: {error}",
                catalogue.language.name()
            ))
        };
        for (hit, &misreading) in hits.iter_mut().zip(misreadings).filter(|(hit, _)| hit.is_none())
        {
            let shown = subject.shows(catalogue, &[misreading]).map_err(located)?;
            *hit = shown.map(|divergence| Hit { cases: index + 1, divergence });
        }
    }
    Ok(hits)
}
