//! The reference semantics: each language's statics and dynamics, rule by rule.
//!
//! The code is naive on purpose, so that it can be checked line by line against the definition.
//! Each rule is declared with [`rules!`] beside the code that applies it, and every application
//! goes through a [`Recorder`].

pub mod derivation;
pub mod hll;
pub mod hvhdl;
pub mod l3;
mod premise;
pub mod rule;
pub mod spare;

pub use derivation::{Derived, Recorder};
pub use premise::Premise;
pub use rule::{Kind, Rule};

#[doc(hidden)]
pub use inventory;
