//! What a campaign sets out to do, and how that is dealt among shards.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Campaign;
use crate::Language;
use crate::choices::seeded_bytes;
use crate::trial::Class;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The number of the first case.
    pub first: u64,
    /// How many cases of each language, over all shards.
    pub cases: Option<u64>,
    pub seconds: Option<f64>,
    /// The options that chose the engines, such as `--tool` and its command.
    pub engines: Vec<String>,
    /// Tells apart builds of one release whose rules or generators differ.
    pub fingerprint: String,
}

impl Plan {
    pub(super) fn of(campaign: &Campaign, engines: Vec<String>) -> Plan {
        Plan {
            first: campaign.first,
            cases: campaign.cases,
            seconds: campaign.time.map(|time| time.as_secs_f64()),
            engines,
            fingerprint: fingerprint(&campaign.languages),
        }
    }

    pub fn time(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.seconds?).ok()
    }
}

/// A hash of the rules' ids and of a few cases. Most changes to a generator shift all its choices.
fn fingerprint(languages: &[&'static dyn Language]) -> String {
    let sample = |&language: &&'static dyn Language| {
        let case = |class: Class, index| class.generate(language, &seeded_bytes(0, index)).ok();
        let cases =
            [case(Class::WellTyped, 0), case(Class::WellTyped, 1), case(Class::NearMiss, 2)];
        let sources = cases.map(|generated| generated.map(|generated| generated.case.files));
        (language.rules().map(|rule| rule.id).collect::<Vec<_>>(), sources)
    };
    let samples: Vec<_> = languages.iter().map(sample).collect();
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(samples))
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

    /// How many of the `cases` from case `first` on are this shard's.
    pub fn share(self, first: u64, cases: u64) -> u64 {
        let below = |end: u64| end.saturating_sub(self.number - 1).div_ceil(self.count);
        below(first.saturating_add(cases)) - below(first)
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
    fn a_share_counts_the_cases_that_the_shard_runs() {
        let shares = [1, 2, 3].map(|number| Shard { number, count: 3 }.share(7, 5));
        assert_eq!(shares, [1, 2, 2]);
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("2/2".parse(), Ok(Shard { number: 2, count: 2 }));
        assert!(["0/2", "3/2", "1/0", "1"].iter().all(|text| text.parse::<Shard>().is_err()));
    }
}
