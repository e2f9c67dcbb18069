//! The report of a campaign, or of one shard of it.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use lockstep_syntax::case::FORMAT;
use serde::{Deserialize, Serialize};

use super::Tally;
use crate::Language;
use crate::triage::Finding;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format: u32,
    /// The release that ran the campaign. Another release may generate other cases from the seed.
    pub version: String,
    pub seed: u64,
    pub shard: Shard,
    pub seconds: f64,
    pub languages: BTreeMap<String, Tally>,
    pub findings: Vec<Finding>,
}

impl Report {
    pub(super) fn new(seed: u64, shard: Shard, languages: &[&'static dyn Language]) -> Report {
        let tallies =
            languages.iter().map(|&language| (language.name().into(), Tally::new(language)));
        Report {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            seed,
            shard,
            seconds: 0.0,
            languages: tallies.collect(),
            findings: Vec::new(),
        }
    }

    /// Whether the campaign fails: a finding is not known, or a disagreement was never examined.
    pub fn has_new_finding(&self) -> bool {
        let accounted: u64 = self.findings.iter().map(|finding| 1 + finding.duplicates).sum();
        let diverged: u64 = self.languages.values().map(|tally| tally.diverged).sum();
        diverged > accounted || self.findings.iter().any(|finding| !finding.known)
    }

    pub fn is_too_thin(&self) -> bool {
        self.languages.values().any(Tally::is_too_thin)
    }

    pub(super) fn tally(&mut self, language: &dyn Language) -> &mut Tally {
        self.languages.get_mut(language.name()).expect("each language of a campaign has a tally")
    }
}

/// Shard `number` of `count`, from 1. It takes every case whose index is `number - 1` modulo `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub number: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, count: 1 };

    /// The index of this shard's `n`th case from case `first` on.
    pub(super) fn nth_case(self, first: u64, n: u64) -> Option<u64> {
        let own = self.number - 1;
        let passed = first.saturating_sub(own).div_ceil(self.count);
        passed.checked_add(n)?.checked_mul(self.count)?.checked_add(own)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let parts =
            text.split_once('/').and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Shard { number, count }),
            _ => Err("expected K/N, with K from 1 to N".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_cover_each_case_once() {
        let shards = (1..=3).map(|number| Shard { number, count: 3 });
        let mut cases: Vec<_> =
            shards.flat_map(|shard| (0..4).filter_map(move |n| shard.nth_case(7, n))).collect();
        cases.sort();
        assert!(cases.into_iter().eq(7..19));
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("2/2".parse(), Ok(Shard { number: 2, count: 2 }));
        assert!(["0/2", "3/2", "1/0", "1"].iter().all(|text| text.parse::<Shard>().is_err()));
    }
}
