//! Counts how often each optimization fires. A fast path that no campaign reaches is untested.

use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PassCounts(BTreeMap<&'static str, u64>);

impl PassCounts {
    /// `pass` is the name under which `proofs-notes/` argues for it, such as `circuit/fold`.
    pub fn add(&mut self, pass: &'static str, times: u64) {
        *self.0.entry(pass).or_default() += times;
    }

    pub fn get(&self, pass: &str) -> u64 {
        self.0.get(pass).copied().unwrap_or(0)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.0.iter().map(|(&pass, &times)| (pass, times))
    }
}
