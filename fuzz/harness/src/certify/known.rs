//! A tool's known failures: cases by their names, and findings by their signatures.

use std::path::Path;

use crate::Error;
use crate::triage::{Finding, Known, Signature, read_entries};

#[derive(Clone, Debug, Default)]
pub struct KnownFailures {
    cases: Vec<String>,
    signatures: Vec<Signature>,
}

impl KnownFailures {
    /// Reads one entry a line. `#` starts a comment.
    pub fn read(path: &Path) -> Result<KnownFailures, Error> {
        let mut known = KnownFailures::default();
        read_entries(path, |entry| {
            let or = "an entry may also be a case, such as corpus/rules/NAME";
            match entry.split_once('/') {
                Some(("corpus" | "generated" | "near-miss", _)) => {
                    known.cases.push(entry.to_owned())
                }
                _ => {
                    known.signatures.push(entry.parse().map_err(|error| format!("{error}; {or}"))?)
                }
            }
            Ok(())
        })?;
        Ok(known)
    }

    pub(super) fn has_case(&self, name: &str) -> bool {
        self.cases.iter().any(|case| case == name)
    }

    pub(super) fn signatures(&self) -> Known {
        self.signatures.iter().cloned().collect()
    }

    /// The signatures of this language that none of the findings has.
    pub(super) fn unmatched(&self, language: &str, findings: &[Finding]) -> Vec<String> {
        let is_unmatched = |entry: &&Signature| {
            let alone = Known::from_iter([(*entry).clone()]);
            !findings.iter().any(|finding| alone.has(&finding.signature))
        };
        let entries = self.signatures.iter().filter(is_unmatched).map(Signature::to_string);
        entries.filter(|entry| entry.split(':').next() == Some(language)).collect()
    }
}
