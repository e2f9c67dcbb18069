//! The differential harness: generate a program, run it on two engines, compare, minimize.
//!
//! It is generic over two traits. A [`Language`] brings its two evaluators, its generators and its
//! reductions. An [`Engine`] is anything that answers a case with an outcome.
//!
//! To test a tool of your own, implement [`Engine`] and give it to [`SelfTest::run`];
//! `examples/own_tool.rs` does. Beneath that, a [`trial::Pair`] compares two engines on one case,
//! [`minimize::minimize`] reduces a disagreement, a [`campaign::Campaign`] runs many cases in
//! parallel, and [`store`] reads and writes them.

pub mod artifact;
pub mod campaign;
pub mod certify;
pub mod choices;
pub mod compare;
pub mod corpus;
mod difference;
pub mod engine;
pub mod error;
pub mod explain;
pub mod hll;
pub mod hvhdl;
pub mod l3;
pub mod language;
mod layout;
pub mod minimize;
pub mod progress;
pub mod prompt;
pub mod proof;
pub mod property;
mod reduction;
mod self_test;
pub mod sheet;
pub mod spare;
pub mod store;
pub mod trace;
pub mod triage;
pub mod trial;
pub mod waveform;

pub use choices::Choices;
pub use engine::Engine;
pub use error::Error;
pub use language::Language;
pub use lockstep_optimized as optimized;
pub use lockstep_syntax as syntax;
pub use self_test::{SelfTest, Tested};

/// Every language. A new one is a folder in each crate, and a line here.
pub static LANGUAGES: &[&dyn Language] = &[&hll::Hll, &hvhdl::Hvhdl, &l3::L3, &spare::Spare];
