//! The keys of `run`, and the shape of the result.
//!
//! A run binds the host maps, evaluates `eval`, loads the image, takes the steps and evaluates
//! `finally`, in that order. Each part may be left out. The result is an object:
//!
//! | key | value | present |
//! | --- | --- | --- |
//! | `value` | of `finally`, else of `eval`, else `[]` | unless the run failed |
//! | `state` | every global by name, or those in `globals`, in the order of declaration | always |
//! | `steps` | how many steps were completed | with a step loop |
//! | `halted` | whether `until` came true | with `until`, unless the run failed |
//! | `output` | what was printed | if anything was |
//! | `trace` | for each completed step, an object from each place that changed to its new value | with `trace` |
//! | `exception` | `"NAME"` or `{"NAME": argument}` | if one was raised |
//!
//! A failure's `step` is the number of steps completed before it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::image::Image;

/// Ends a loop whose `until` never comes true.
pub const STEPS_UNTIL: u64 = 100_000_000;

/// A *phrase* is an expression, a statement or a block, as source text. In a phrase, `$entry` stands
/// for the image's entry point and `$name` for the address of one of its symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// From global maps to `print`, `println` or the name of an operation.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub bind: IndexMap<String, String>,
    /// A phrase of any type, evaluated first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eval: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub image: Option<Image>,
    /// The procedure, component or global map through which the image is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<String>,
    /// A number that is added to every address at which the image is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_offset: Option<String>,
    /// Packs the image's bytes into words with the first as the most significant.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub big_endian: bool,
    /// A phrase of type `unit`: one step of the model. With `until`, `steps` or `trace`, the default
    /// is `Next`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<String>,
    /// A phrase of type `bool`, evaluated before the first step and after each. The loop ends when
    /// it is true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// The most steps to take. The default is [`STEPS_UNTIL`] with `until`, and one without.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "crate::rows::count")]
    pub steps: Option<u64>,
    /// A phrase of any type, evaluated last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finally: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub trace: bool,
    /// The names, separated by commas, of the only globals to report and to trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub globals: Option<String>,
}
