//! One case on two engines: the reference, and the engine on trial.

use lockstep_syntax::{Case, SourceFile, Status};

use crate::compare::{self, Doubt, Fault, Standard, Verdict};
use crate::engine::{Answer, Builtin, Engine, Reply, catch_panic, halt};
use crate::language::Generated;
use crate::{Choices, Error, Language};

/// The reference, and the engine that is compared with it.
pub struct Pair {
    pub reference: Box<dyn Engine>,
    pub other: Box<dyn Engine>,
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub reference: Answer,
    pub other: Answer,
    pub verdict: Verdict,
}

impl Pair {
    /// The reference in this process, beside `other`.
    pub fn against(other: impl Engine + 'static) -> Pair {
        Pair { reference: Box::new(Builtin::Reference), other: Box::new(other) }
    }

    pub fn standard(&self) -> Standard {
        if self.other.is_outside() { Standard::Outside } else { Standard::Ours }
    }

    /// Compares the two engines, whatever the case expects.
    pub fn compare(&mut self, case: &Case) -> Result<Trial, Error> {
        let reference = self.reference.run(case)?;
        self.compare_with(case, reference)
    }

    /// The same, where the reference has already answered.
    pub fn compare_with(&mut self, case: &Case, reference: Answer) -> Result<Trial, Error> {
        let other = self.other.run(case)?;
        halt::check()?;
        let verdict = match self.standard() {
            Standard::Outside if is_permitted_refusal(case, &reference, &other) => {
                Verdict::Inconclusive(Doubt::PermittedRefusal)
            }
            standard => compare::compare(&reference, &other.reply, standard),
        };
        Ok(Trial { reference, other, verdict })
    }

    /// Compares the engines, and holds the front end that they share to what the generator meant.
    pub fn try_generated(&mut self, language: &dyn Language, case: &Case) -> Result<Trial, Error> {
        let mut trial = self.compare(case)?;
        if let Some(verdict) = front_end_fault(language, case, &trial.reference) {
            trial.verdict = verdict;
        }
        Ok(trial)
    }

    /// Generates a case and tries it. If the generator panics, that is the fault, and the case is empty.
    pub fn try_bytes(
        &mut self,
        language: &dyn Language,
        class: Class,
        bytes: &[u8],
    ) -> Result<(Generated, Trial), Error> {
        let panic = match class.generate(language, bytes) {
            Ok(generated) => {
                let trial = self.try_generated(language, &generated.case)?;
                return Ok((generated, trial));
            }
            Err(panic) => panic.to_string(),
        };
        let empty = SourceFile::new(format!("case.{}", language.extensions()[0]), "");
        let case = Case::new(language.name(), vec![empty]);
        let none = Answer::from(Reply::Refused("there is no program".to_owned()));
        let verdict = Fault::GeneratorCrash.because(panic);
        let trial = Trial { reference: none.clone(), other: none, verdict };
        Ok((Generated { case, size: 0, shares: Vec::new() }, trial))
    }
}

impl Trial {
    /// The verdict if an outside tool is held even to our choices at open points.
    pub fn strict_verdict(&self) -> Verdict {
        match &self.verdict {
            Verdict::Inconclusive(Doubt::OpenPoint) => {
                compare::compare_strictly(&self.reference, &self.other.reply, Standard::Outside)
            }
            verdict => verdict.clone(),
        }
    }
}

fn is_permitted_refusal(case: &Case, reference: &Answer, other: &Answer) -> bool {
    let outcomes = reference.reply.outcome().zip(other.reply.outcome());
    outcomes.is_some_and(|(expected, found)| {
        let may = |language: &dyn Language| language.may_be_refused(case, expected.result.as_ref());
        (expected.status, found.status) == (Status::Ok, Status::Rejected)
            && catch_panic(|| <dyn Language>::named(&case.language).is_ok_and(may)) == Ok(true)
    })
}

pub(crate) fn front_end_fault(
    language: &dyn Language,
    case: &Case,
    reference: &Answer,
) -> Option<Verdict> {
    let status = reference.reply.outcome()?.status;
    let fault = match &case.expect {
        _ if status == Status::Exhausted => None,
        Some(expect) => compare::unmet_by_reference(expect, reference)
            .map(|shortfall| Fault::NearMissMissed.because(shortfall)),
        None => matches!(status, Status::Rejected | Status::Unsupported)
            .then(|| Fault::ValidRefused.because(reference.reply.to_string())),
    };
    fault.or_else(|| round_trip_fault(language, case))
}

pub(crate) fn round_trip_fault(language: &dyn Language, case: &Case) -> Option<Verdict> {
    let printed = catch_panic(|| case.files.iter().try_for_each(|file| language.round_trips(file)));
    printed.flatten().err().map(|how| Fault::RoundTrip.because(how))
}

/// Which generator makes a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    WellTyped,
    NearMiss,
}

impl Class {
    /// The class of a campaign's case, by its last byte: one in eight is a near miss.
    pub fn of(bytes: &[u8]) -> Class {
        if bytes.last().is_some_and(|byte| byte % 8 == 7) {
            Class::NearMiss
        } else {
            Class::WellTyped
        }
    }

    pub fn generate(self, language: &dyn Language, bytes: &[u8]) -> Result<Generated, Error> {
        self.generate_from(language, &mut Choices::new(bytes))
    }

    pub fn generate_from(
        self,
        language: &dyn Language,
        choices: &mut Choices,
    ) -> Result<Generated, Error> {
        catch_panic(|| match self {
            Class::WellTyped => language.generate(choices),
            Class::NearMiss => language.near_miss(choices),
        })
        .map_err(|panic| Error::new(format!("the {} generator {panic}", language.name())))
    }
}
