//! The rules and marks that a case needs, and which of them say most about its fault.

use std::collections::BTreeSet;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::{Case, Status};

use super::weight::{Routine, Weight, without_language};
use crate::Language;
use crate::engine::{Answer, catch_panic};

/// Starts the mark of the dynamic rule on which the reference fails.
const FAILS: &str = "+fails-";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Features {
    pub language: String,
    /// Rules without their language, and marks, which start with `+`.
    pub names: BTreeSet<String>,
}

/// How many features there are of each class that can be a suspect, the weightiest first.
pub type Burden = [usize; 3];

impl Features {
    /// A run is known by its dynamic rules and its marks, and a rejection by the rule that rejects.
    pub fn of(case: &Case, reference: &Answer) -> Features {
        let dynamic = reference.fired_of(Kind::Dynamic).map(|rule| rule.id);
        let mut features =
            Features::of_rules(&case.language, reference.failed_rule().into_iter().chain(dynamic));
        if reference.status() != Some(Status::Rejected) {
            let failed = reference.failed_rule().and_then(Rule::with_id);
            features.names.extend(failed.map(|it| format!("{FAILS}{}", without_language(it.id))));
            // The front end may be what crashes on this case.
            let language = <dyn Language>::named(&case.language);
            let marks = catch_panic(|| language.map(|it| it.marks(case, reference)));
            let marks = marks.into_iter().flatten().flatten();
            features.names.extend(marks.map(|mark| format!("+{mark}")));
        }
        features
    }

    pub fn of_rules<'r>(language: &str, ids: impl IntoIterator<Item = &'r str>) -> Features {
        let names = ids.into_iter().map(|id| without_language(id).to_owned()).collect();
        Features { language: language.to_owned(), names }
    }

    /// The rule on which a run fails is mostly just how the fault came to light.
    pub fn weight(&self, name: &str) -> Weight {
        if name.starts_with(FAILS) || self.names.contains(&format!("{FAILS}{name}")) {
            return Weight::Support;
        }
        let routine =
            <dyn Language>::named(&self.language).map_or(&Routine::NONE, |it| it.routine());
        Weight::of(routine, name)
    }

    /// Those of the highest class that any has.
    pub fn weightiest(&self) -> BTreeSet<&str> {
        let all = || self.names.iter().map(String::as_str);
        let most = all().map(|name| self.weight(name)).max();
        all().filter(|name| Some(self.weight(name)) == most).collect()
    }

    /// Those that are not routine.
    pub fn telling(&self) -> BTreeSet<&str> {
        let all = self.names.iter().map(String::as_str);
        all.filter(|name| self.weight(name) >= Weight::Telling).collect()
    }

    pub fn burden(&self) -> Burden {
        [Weight::Decisive, Weight::Telling, Weight::Common]
            .map(|class| self.names.iter().filter(|name| self.weight(name) == class).count())
    }
}
