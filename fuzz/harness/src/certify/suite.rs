//! The cases of a certification, and which of them a tool can be judged on.

use lockstep_syntax::{Case, Mode, Status};
use serde::{Deserialize, Serialize};

use super::{Filter, Reason};
use crate::choices::seeded_bytes;
use crate::compare::Doubt;
use crate::engine::Answer;
use crate::trial::{Class, front_end_fault};
use crate::{Choices, Engine, Error, Language, corpus};

/// The corpus of a language, and then generated cases.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suite {
    pub language: String,
    /// With `check`, the tool is a checker, and is asked for static verdicts only.
    pub mode: Mode,
    pub seed: u64,
    /// How many cases are generated.
    pub generated: u64,
    pub filter: Filter,
}

/// One case of a suite.
pub(super) struct Item {
    /// `corpus/` and the case's name, or `generated/` or `near-miss/` and its number.
    pub name: String,
    /// The number of a generated case.
    pub index: Option<u64>,
    pub case: Case,
}

/// A case that the tool is not asked.
pub(super) struct LeftOut {
    pub name: String,
    /// `None` if a filter leaves it out.
    pub reason: Option<Reason>,
    /// The rules that it would have been evidence for.
    pub rules: Vec<String>,
}

pub(super) struct Cases<'s> {
    suite: &'s Suite,
    language: &'static dyn Language,
    corpus: Vec<corpus::Entry>,
}

impl Suite {
    pub(super) fn language(&self) -> Result<&'static dyn Language, Error> {
        <dyn Language>::named(&self.language)
    }

    pub(super) fn cases(&self) -> Result<Cases<'_>, Error> {
        let language = self.language()?;
        self.filter.check(language)?;
        Ok(Cases { suite: self, language, corpus: corpus::built_in(language) })
    }

    /// The reference's answer, if the tool is to be held to it.
    pub(super) fn admit(
        &self,
        reference: &mut dyn Engine,
        item: &Item,
    ) -> Result<Result<Answer, LeftOut>, Error> {
        let left_out = |reason, rules| Ok(Err(LeftOut { name: item.name.clone(), reason, rules }));
        if !self.filter.keeps_name(&item.name) {
            return left_out(None, Vec::new());
        }
        let answer = reference.run(&item.case)?;
        let rules = evidence(&answer);
        let is_ill_made = || {
            let fault = |language| front_end_fault(language, &item.case, &answer);
            item.index.is_some() && self.language().ok().and_then(fault).is_some()
        };
        let reason = match answer.status() {
            _ if !self.filter.keeps_rules(&rules) => return left_out(None, Vec::new()),
            Some(Status::Exhausted) => Reason::Doubt(Doubt::ReferenceExhausted),
            Some(Status::Unsupported) => Reason::Doubt(Doubt::ReferenceUnsupported),
            None => Reason::ReferenceFault,
            Some(_) if is_ill_made() => Reason::ReferenceFault,
            Some(_) if answer.rests_on_a_choice() => Reason::Doubt(Doubt::OpenPoint),
            Some(_) => return Ok(Ok(answer)),
        };
        left_out(Some(reason), rules)
    }
}

impl Cases<'_> {
    pub fn count(&self) -> u64 {
        self.suite.generated.saturating_add(self.corpus.len() as u64)
    }

    pub fn item(&self, place: u64) -> Result<Item, Error> {
        let mut item = match place.checked_sub(self.corpus.len() as u64) {
            None => {
                let corpus::Entry { name, case } = &self.corpus[place as usize];
                Item { name: format!("corpus/{name}"), index: None, case: case.clone() }
            }
            Some(index) => self.generated(index)?,
        };
        if self.suite.mode == Mode::Check {
            item.case.mode = Mode::Check;
        }
        Ok(item)
    }

    fn generated(&self, index: u64) -> Result<Item, Error> {
        let bytes = seeded_bytes(self.suite.seed, index);
        let class = match self.suite.mode {
            Mode::Run => Class::of(&bytes),
            // Refusing the right programs is half of a checker's work.
            Mode::Check if index % 2 == 1 => Class::NearMiss,
            Mode::Check => Class::WellTyped,
        };
        let case = class.generate_from(self.language, &mut Choices::portable(&bytes))?.case;
        let family = if class == Class::NearMiss { "near-miss" } else { "generated" };
        Ok(Item { name: format!("{family}/{index}"), index: Some(index), case })
    }
}

/// The rules that a tool is shown to follow if it agrees with this answer. A rejection is evidence
/// for the rule that rejects alone, since the tool need not have looked at the rest of the program.
pub(super) fn evidence(answer: &Answer) -> Vec<String> {
    let is_rejected = answer.reply.outcome().is_some_and(|it| it.status == Status::Rejected);
    let mut rules = if is_rejected { Vec::new() } else { answer.fired.clone() };
    rules.extend(answer.failed_rule().map(str::to_owned));
    rules.sort();
    rules.dedup();
    rules
}
