//! Which rules a finding is blamed on.

use std::collections::BTreeMap;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::{Mode, Status};

use super::suite::evidence;
use crate::engine::{Answer, Reply};

/// In how many passed and how many failed cases each rule was applied.
#[derive(Default)]
pub(super) struct Spectrum(BTreeMap<String, Counts>);

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub passed: u64,
    pub failed: u64,
}

impl Spectrum {
    pub fn add(&mut self, rules: &[String], passed: bool) {
        for rule in rules {
            let counts = self.0.entry(rule.clone()).or_default();
            *(if passed { &mut counts.passed } else { &mut counts.failed }) += 1;
        }
    }

    pub fn of(&self, id: &str) -> Counts {
        self.0.get(id).copied().unwrap_or_default()
    }

    /// The share of the cases with this rule that failed. One pass is granted to every rule, so
    /// that a rule with few cases does not come first by luck.
    fn suspicion(&self, rule: &Rule) -> f64 {
        let Counts { passed, failed } = self.of(rule.id);
        failed as f64 / (failed + passed + 1) as f64
    }

    /// The rules of a minimized case, the most suspect first. A wrong refusal is laid to the static
    /// rules, and a wrong run to the dynamic ones. A rule of the other kind is blamed as well if it
    /// is more suspect than any of those, as when a wrong type leads to a wrong value.
    pub fn blame(&self, mode: Mode, reference: &Answer, tool: &Reply) -> Vec<&'static Rule> {
        let applied = evidence(reference);
        let applied = applied.iter().filter_map(|id| Rule::with_id(id));
        let mut rules: Vec<_> = applied.filter(|rule| !rule.kind.is_note()).collect();
        rules.sort_by(|a, b| self.suspicion(b).total_cmp(&self.suspicion(a)));

        let is_refused = tool.outcome().is_some_and(|outcome| outcome.status == Status::Rejected);
        let kind = if is_refused || mode == Mode::Check { Kind::Static } else { Kind::Dynamic };
        let bar = rules.iter().find(|rule| rule.kind == kind).map(|rule| self.suspicion(rule));
        rules.retain(|rule| {
            rule.kind == kind
                || reference.failed_rule() == Some(rule.id)
                || bar.is_none_or(|bar| self.suspicion(rule) > bar)
        });
        rules
    }
}
