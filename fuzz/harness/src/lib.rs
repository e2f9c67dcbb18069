//! The differential harness: generate a program, run it on two engines, compare, minimize.
//!
//! It is generic over two traits. A [`Language`] brings its two evaluators, its generators and its
//! reductions. An [`Engine`] is anything that answers a case with an outcome.

pub mod artifact;
pub mod campaign;
pub mod certify;
pub mod choices;
pub mod compare;
pub mod corpus;
pub mod engine;
pub mod error;
pub mod hll;
pub mod hvhdl;
pub mod l3;
pub mod language;
pub mod minimize;
pub mod progress;
pub mod prompt;
pub mod property;
pub mod sheet;
pub mod spare;
pub mod store;
pub mod triage;
pub mod trial;
pub mod waveform;

pub use choices::Choices;
pub use engine::Engine;
pub use error::Error;
pub use language::Language;

/// Every language. A new one is a folder in each crate, and a line here.
pub static LANGUAGES: &[&dyn Language] = &[&hll::Hll, &hvhdl::Hvhdl, &l3::L3, &spare::Spare];
