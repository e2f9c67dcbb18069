//! Fuzzing the prover: generated programs on which it is held to the reference.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lockstep_syntax::Case;
use lockstep_syntax::case::FORMAT;
use serde::Serialize;
use serde_json::Map;

use super::Prover;
use crate::choices::seeded_bytes;
use crate::store::{self, Existing};
use crate::{Choices, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Check {
    /// On a small program, each verdict is that of exploring every run on the reference.
    Verdicts,
    /// On a program of the general generator, the bit-blasted circuit steps as the reference does.
    Steps,
}

impl Check {
    pub const ALL: [Check; 2] = [Check::Verdicts, Check::Steps];

    pub fn name(self) -> &'static str {
        match self {
            Check::Verdicts => "verdicts",
            Check::Steps => "steps",
        }
    }
}

pub struct Examination {
    pub case: Case,
    /// If they agree, a name for each thing that was compared.
    pub ending: Result<Vec<&'static str>, Fault>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Diverged(String),
    /// Why nothing was compared.
    Inconclusive(&'static str),
}

#[derive(Debug, Default, Serialize)]
pub struct Tally {
    pub cases: u64,
    pub agreed: u64,
    pub diverged: u64,
    pub inconclusive: u64,
    /// In how many of the cases that agreed each thing was compared.
    pub compared: BTreeMap<&'static str, u64>,
    pub doubts: BTreeMap<&'static str, u64>,
}

#[derive(Debug, Serialize)]
pub struct Finding {
    pub check: Check,
    pub index: u64,
    pub detail: String,
    pub case: PathBuf,
}

#[derive(Debug, Serialize)]
pub struct Audit {
    pub format: u32,
    pub seed: u64,
    pub checks: BTreeMap<Check, Tally>,
    pub findings: Vec<Finding>,
}

impl Audit {
    /// Further disagreements are only counted.
    const MOST_FINDINGS: usize = 10;

    pub fn new(seed: u64, checks: &[Check]) -> Audit {
        let checks = checks.iter().map(|&check| (check, Tally::default())).collect();
        Audit { format: FORMAT, seed, checks, findings: Vec::new() }
    }

    /// Puts case `index` of the seed to each check. A disagreement is saved in `out`.
    pub fn examine(&mut self, prover: &dyn Prover, index: u64, out: &Path) -> Result<(), Error> {
        let bytes = seeded_bytes(self.seed, index);
        for (&check, tally) in &mut self.checks {
            let Examination { case, ending } = prover.examine(check, &mut Choices::new(&bytes));
            tally.cases += 1;
            match ending {
                Ok(mut compared) => {
                    tally.agreed += 1;
                    compared.sort_unstable();
                    compared.dedup();
                    compared.into_iter().for_each(|it| *tally.compared.entry(it).or_default() += 1);
                }
                Err(Fault::Inconclusive(doubt)) => {
                    tally.inconclusive += 1;
                    *tally.doubts.entry(doubt).or_default() += 1;
                }
                Err(Fault::Diverged(detail)) => {
                    tally.diverged += 1;
                    if self.findings.len() < Self::MOST_FINDINGS {
                        let path = out.join(format!("{}-{}-{index}.json", check.name(), self.seed));
                        store::save_case(&path, &case, Map::new(), Existing::Replace)?;
                        self.findings.push(Finding { check, index, detail, case: path });
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether some check compared nothing, or under half of its cases.
    pub fn is_too_thin(&self) -> bool {
        self.checks.values().any(|it| it.cases == 0 || 2 * it.inconclusive > it.cases)
    }
}
