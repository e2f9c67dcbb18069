//! The keys of `run` in an H-VHDL case.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::rows::{Row, step_count};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The top-level entity, where the files have more than one candidate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    /// Values for the generics of the top level.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub generics: Map<String, Value>,
    /// One row for each cycle.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<Row>,
    /// The number of clock cycles.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "crate::rows::count")]
    pub steps: Option<u64>,
    /// The seed from which the inputs that are not given are filled in.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "crate::rows::count")]
    pub random: Option<u64>,
    /// Keep only the final state.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub last: bool,
    /// Show the signals of every instance too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub deep: bool,
}

impl Options {
    pub fn cycles(&self) -> u64 {
        step_count(self.steps, &self.inputs)
    }
}
