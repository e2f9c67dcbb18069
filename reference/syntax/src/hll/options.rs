//! The keys of `run` in an HLL case.

use std::num::NonZeroU32;

use serde::Deserialize;

use crate::rows::{self, Row};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub inputs: Vec<Row>,
    #[serde(deserialize_with = "rows::count")]
    pub steps: Option<u64>,
    /// The seed that fills in the inputs that are not given.
    #[serde(deserialize_with = "rows::count")]
    pub random: Option<u64>,
    /// Keep only the final step.
    pub last: bool,
    /// The default integer size of Definition 3: where a sized type is required, a plain `int`
    /// stands for `int signed` of this many bits.
    pub default_int_bits: Option<NonZeroU32>,
}

impl Options {
    pub fn step_count(&self) -> u64 {
        rows::step_count(self.steps, &self.inputs)
    }
}
