//! The differential harness: generate a program, run it on two engines, compare, minimize.
//!
//! It is generic over two traits. A [`Language`] brings its two evaluators, its generators and its
//! reductions. An engine is anything that answers a case with an outcome.

pub mod choices;
pub mod language;

pub use choices::Choices;
pub use language::Language;

/// Every language. A new one is a folder in each crate, and a line here.
pub static LANGUAGES: &[&dyn Language] = &[];
