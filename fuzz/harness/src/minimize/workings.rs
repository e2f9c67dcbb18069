//! What the reference works out on a case, wherever in the text it does.

use std::cell::LazyCell;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::Case;
use rustc_hash::{FxHashMap, FxHashSet};

use super::hash;
use crate::Language;
use crate::engine::Answer;
use crate::reduction::watch::{Concluded, Watched, Watcher, watch};
use crate::triage::Routine;

#[derive(Default)]
pub struct Workings {
    /// The hash of each value.
    values: FxHashSet<u64>,
    /// The hash of each rule that is not of the frame, with its result and one of its operands.
    operations: FxHashSet<u64>,
    pub inferences: usize,
}

/// Watching a run is slow, and the bolder rounds seldom ask. `None` if there is no run, or one that is
/// too long to watch.
pub type LazyWorkings = LazyCell<Option<Workings>, Box<dyn FnOnce() -> Option<Workings>>>;

impl Workings {
    /// `answer` is the reference's.
    pub fn lazily(language: &'static dyn Language, case: Case, answer: &Answer) -> LazyWorkings {
        let has_run = answer.has_run();
        LazyCell::new(Box::new(move || has_run.then(|| Workings::of(language, &case))?))
    }

    fn of(language: &dyn Language, case: &Case) -> Option<Workings> {
        let workings = Workings::default();
        let clerk = Clerk { workings, routine: language.routine(), frame: FxHashMap::default() };
        let Watched { watcher, is_whole } = watch(language, case, clerk)?;
        is_whole.then_some(watcher.workings)
    }

    pub fn includes(&self, other: &Workings) -> bool {
        self.values.is_superset(&other.values) && self.operations.is_superset(&other.operations)
    }

    pub fn outnumbers(&self, other: &Workings) -> bool {
        self.values.len() + self.operations.len() > other.values.len() + other.operations.len()
    }

    pub fn shares_an_operation_with(&self, other: &Workings) -> bool {
        !self.operations.is_disjoint(&other.operations)
    }
}

struct Clerk {
    workings: Workings,
    routine: &'static Routine,
    /// For each rule so far, whether it only passes values on.
    frame: FxHashMap<&'static Rule, bool>,
}

impl Watcher for Clerk {
    fn saw(&mut self, Concluded { rule, value, .. }: &Concluded, premises: &[Concluded]) {
        if rule.kind != Kind::Dynamic {
            return;
        }
        let Workings { values, operations, inferences } = &mut self.workings;
        *inferences += 1;
        let value = hash(value);
        values.insert(value);
        if !*self.frame.entry(rule).or_insert_with(|| self.routine.only_passes_on(rule.id)) {
            operations
                .extend(premises.iter().map(|operand| hash((rule.id, value, &operand.value))));
        }
    }
}
