//! Which disagreements are worth minimizing, of those that resemble an earlier finding.
//!
//! A large case has the rules of many findings, so it may only look like a duplicate. Minimizing it
//! tells, but a frequent fault gives thousands. So with a tool, that work has an allowance, counted in
//! its runs. It grows with each disagreement, and keeps the cost of triage in proportion.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Finding, Signature};

/// What a [`Triage`](super::Triage) remembers beside the findings, and so what a campaign needs to resume.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    /// How many times the tool has differed on a case with an open point.
    pub(super) excused: u64,
    /// By language.
    allowances: BTreeMap<String, Allowance>,
    /// By a finding's signature: the parts of its gist that some case has shown the fault without,
    /// since the minimizer brought them in.
    waived: BTreeMap<String, BTreeSet<String>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Allowance {
    /// Below zero after a minimization that cost more than was left.
    runs: i64,
    /// For each telling rule, how many look-alikes have had it and how many of those were minimized.
    rules: BTreeMap<String, Count>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Count {
    seen: u64,
    minimized: u32,
}

const RUNS_AT_FIRST: i64 = 1000;
const RUNS_PER_DISAGREEMENT: i64 = 5;
/// What is kept for cases with a rule that is due.
const RESERVE: i64 = RUNS_AT_FIRST / 2;

impl Memory {
    pub(super) fn allowance(&mut self, language: &str) -> &mut Allowance {
        let fresh = || Allowance { runs: RUNS_AT_FIRST, rules: BTreeMap::new() };
        self.allowances.entry(language.to_owned()).or_insert_with(fresh)
    }

    /// The finding whose fault a case may show. Of several, the one that has shown most often.
    pub(super) fn resembled(&self, findings: &[Finding], whole: &Signature) -> Option<usize> {
        let resembles = |finding: &Finding| {
            let waived = self.waived.get(&finding.signature.to_string());
            let is_waived = |rule: &str| waived.is_some_and(|rules| rules.contains(rule));
            finding
                .signature
                .missing_from(whole)
                .is_some_and(|rules| rules.into_iter().all(is_waived))
        };
        let places = (0..findings.len()).rev().filter(|&place| resembles(&findings[place]));
        places.max_by_key(|&place| findings[place].duplicates)
    }

    /// Records that a case with this signature was minimized to a finding's fault.
    pub(super) fn has_shown(&mut self, finding: &Finding, whole: &Signature) {
        for rule in finding.signature.missing_from(whole).unwrap_or_default() {
            self.waived.entry(finding.signature.to_string()).or_default().insert(rule.to_owned());
        }
    }
}

impl Allowance {
    pub fn earn(&mut self) {
        self.runs += RUNS_PER_DISAGREEMENT;
    }

    pub fn spend(&mut self, runs: u64) {
        self.runs = self.runs.saturating_sub_unsigned(runs);
    }

    /// Any look-alike is, while runs are plentiful. Then only one with a rule that is *due*: of the
    /// n look-alikes that have had it, fewer than log₂ 2n were minimized. A rare fault has a rule that
    /// the frequent one's cases seldom have, so its turn comes soon.
    pub fn is_worth_minimizing(&mut self, whole: &Signature) -> bool {
        let (telling, mut is_due) = (whole.telling(), false);
        for &rule in &telling {
            let Count { seen, minimized } = self.rules.entry(rule.to_owned()).or_default();
            *seen += 1;
            is_due |= *minimized <= seen.ilog2();
        }
        let is_worth = self.runs > if is_due { 0 } else { RESERVE };
        for rule in telling.into_iter().filter(|_| is_worth) {
            self.rules.entry(rule.to_owned()).or_default().minimized += 1;
        }
        is_worth
    }
}
