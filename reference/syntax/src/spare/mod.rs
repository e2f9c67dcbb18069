//! SPARE, as defined by *SPARE: Formal Semantics* (Venkatesh and Fischer, 1989).
//!
//! The report leaves out most terminals, so the concrete syntax is ours: see `docs/spare.md`.

pub mod argument;
pub mod checked;
pub mod domains;
mod enumeration;
mod lexer;
pub mod operator;
mod parser;
mod printer;
pub mod request;
pub mod subject;
pub mod tree;

pub use parser::{is_reserved, parse};
pub use printer::print;

pub const NAME: &str = "spare";
