//! What a campaign counts for one language. Tallies of shards add up.

use std::collections::BTreeMap;

use lockstep_semantics::Rule;
use lockstep_syntax::Status;
use serde::{Deserialize, Serialize};

use crate::Language;
use crate::compare::{Doubt, Verdict};
use crate::language::Generated;
use crate::trial::{Class, Trial};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    pub cases: u64,
    pub agreed: u64,
    pub diverged: u64,
    pub inconclusive: u64,
    /// Of the static and dynamic rules that a program can reach.
    pub rules_fired: usize,
    pub rules_total: usize,
    pub near_misses: u64,
    /// Why cases were inconclusive.
    pub doubts: BTreeMap<Doubt, u64>,
    /// How the well-typed cases ended on the reference.
    pub statuses: BTreeMap<Status, u64>,
    /// How many well-typed cases had each size, rounded down to two digits.
    pub sizes: BTreeMap<u32, u64>,
    pub shares: BTreeMap<String, Fraction>,
    /// For each rule and note, the number of compared cases that applied it or were stopped by it.
    pub rules: BTreeMap<String, u64>,
    /// For each rule, the number of compared cases in which a premise of it failed.
    pub failed_premises: BTreeMap<String, u64>,
    /// For each optimization, the number of cases in which it fired.
    pub passes: BTreeMap<String, u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fraction {
    pub part: u64,
    pub whole: u64,
}

impl Fraction {
    pub fn percent(self) -> f64 {
        100.0 * self.part as f64 / self.whole.max(1) as f64
    }
}

impl std::ops::AddAssign for Fraction {
    fn add_assign(&mut self, other: Fraction) {
        self.part += other.part;
        self.whole += other.whole;
    }
}

fn is_counted(rule: &Rule) -> bool {
    !rule.kind.is_note() && rule.unreachable.is_none()
}

impl Tally {
    pub fn new(language: &'static dyn Language) -> Tally {
        Tally {
            rules_total: language.rules().filter(|r| is_counted(r)).count(),
            ..Tally::default()
        }
    }

    pub(super) fn count(
        &mut self,
        language: &dyn Language,
        class: Class,
        generated: &Generated,
        trial: &Trial,
    ) {
        self.cases += 1;
        match class {
            Class::NearMiss => self.near_misses += 1,
            Class::WellTyped => self.count_quality(language, generated, trial),
        }
        match &trial.verdict {
            Verdict::Agreed => self.agreed += 1,
            Verdict::Diverged(_) => self.diverged += 1,
            Verdict::Inconclusive(doubt) => {
                self.inconclusive += 1;
                *self.doubts.entry(*doubt).or_default() += 1;
                // A rule counts as fired only in a case that was compared.
                return;
            }
        }
        let fired = &trial.reference.fired;
        let failed = trial.reference.failed_rule();
        let only_failed = failed.filter(|id| !fired.iter().any(|fired| fired == id));
        for id in fired.iter().map(String::as_str).chain(only_failed) {
            self.add_rule(id, 1);
        }
        if let Some(id) = failed {
            *self.failed_premises.entry(id.to_owned()).or_default() += 1;
        }
        for (pass, &times) in &trial.other.passes {
            *self.passes.entry(pass.clone()).or_default() += u64::from(times > 0);
        }
    }

    fn count_quality(&mut self, language: &dyn Language, generated: &Generated, trial: &Trial) {
        let size = u32::try_from(generated.size).unwrap_or(u32::MAX);
        let unit = 10u32.pow(size.max(1).ilog10().saturating_sub(1));
        *self.sizes.entry(size / unit * unit).or_default() += 1;
        let mut shares = generated.shares.clone();
        if let Some(outcome) = trial.reference.reply.outcome() {
            *self.statuses.entry(outcome.status).or_default() += 1;
            shares.extend(outcome.result.iter().flat_map(|result| language.measure(result)));
        }
        for share in shares {
            let fraction = Fraction { part: share.part, whole: share.whole };
            *self.shares.entry(share.name.to_owned()).or_default() += fraction;
        }
    }

    fn add_rule(&mut self, id: &str, cases: u64) {
        if let Some(count) = self.rules.get_mut(id) {
            *count += cases;
        } else {
            self.rules.insert(id.to_owned(), cases);
            self.rules_fired += usize::from(Rule::with_id(id).is_some_and(is_counted));
        }
    }

    pub fn add(&mut self, other: &Tally) {
        fn add_all<K: Ord + Clone, V: Default + Copy + std::ops::AddAssign>(
            sum: &mut BTreeMap<K, V>,
            more: &BTreeMap<K, V>,
        ) {
            for (key, &count) in more {
                *sum.entry(key.clone()).or_default() += count;
            }
        }
        self.cases += other.cases;
        self.agreed += other.agreed;
        self.diverged += other.diverged;
        self.inconclusive += other.inconclusive;
        self.near_misses += other.near_misses;
        add_all(&mut self.doubts, &other.doubts);
        add_all(&mut self.statuses, &other.statuses);
        add_all(&mut self.sizes, &other.sizes);
        add_all(&mut self.shares, &other.shares);
        add_all(&mut self.failed_premises, &other.failed_premises);
        add_all(&mut self.passes, &other.passes);
        for (id, &cases) in &other.rules {
            self.add_rule(id, cases);
        }
    }

    /// Whether so few cases were compared that finding nothing says nothing: under half, or none.
    pub fn is_too_thin(&self) -> bool {
        self.cases == 0 || self.inconclusive * 2 > self.cases
    }

    /// The share of well-typed cases that ended `ok`.
    pub fn ok(&self) -> Fraction {
        let part = self.statuses.get(&Status::Ok).copied().unwrap_or(0);
        Fraction { part, whole: self.cases - self.near_misses }
    }

    pub fn median_size(&self) -> u32 {
        let half = self.sizes.values().sum::<u64>() / 2;
        let mut below = 0;
        let mut sizes = self.sizes.iter();
        let median = sizes.find(|&(_, &cases)| {
            below += cases;
            below > half
        });
        median.map_or(0, |(&size, _)| size)
    }

    pub fn largest_size(&self) -> u32 {
        self.sizes.last_key_value().map_or(0, |(&size, _)| size)
    }

    /// The reachable rules and notes that no compared case applied.
    pub fn unfired(&self, language: &'static dyn Language) -> Vec<&'static Rule> {
        let unfired =
            |rule: &&Rule| rule.unreachable.is_none() && !self.rules.contains_key(rule.id);
        language.rules().filter(unfired).collect()
    }
}
