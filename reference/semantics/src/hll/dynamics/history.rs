//! The values derived so far. This is only a cache: what is forgotten is derived again if needed.

use std::collections::BTreeMap;

use lockstep_syntax::hll::checked::StreamId;
use rustc_hash::FxHashMap;

use super::value::Value;

/// A named stream, with the path to one of its scalar components (§15.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scalar<K = Value> {
    pub stream: StreamId,
    pub path: Vec<K>,
}

#[derive(Default)]
pub struct History(BTreeMap<u64, FxHashMap<Scalar, Value>>);

impl History {
    pub fn recall(&self, scalar: &Scalar, step: u64) -> Option<&Value> {
        self.0.get(&step)?.get(scalar)
    }

    pub fn remember(&mut self, scalar: Scalar, step: u64, value: Value) {
        self.0.entry(step).or_default().insert(scalar, value);
    }

    pub fn forget_before(&mut self, step: u64) {
        self.0 = self.0.split_off(&step);
    }
}
