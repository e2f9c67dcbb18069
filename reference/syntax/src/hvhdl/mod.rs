//! H-VHDL: the synchronous subset of VHDL of V. Iampietro's thesis, chapter "H-VHDL".
//!
//! A file is read into a [`tree`] of concrete VHDL. The front end lowers that to the abstract
//! syntax of §1.3, the [`checked`] tree, which each engine elaborates for itself.

pub mod checked;
pub mod lexer;
pub mod options;
pub mod parser;
pub mod printer;
pub mod shape;
pub mod stimulus;
pub mod trace;
pub mod tree;

use crate::source::Span;
use crate::stop::{Diagnostic, Stop};

/// The greatest natural number (§1.4.1), and the greatest magnitude of an intermediate result.
pub const NATMAX: i64 = (1 << 31) - 1;

/// The construct at `span` is VHDL, but nothing in H-VHDL stands for it.
pub fn outside(span: Span, construct: &str) -> Stop {
    Stop::unsupported(Diagnostic::new(span, format!("{construct} is outside the H-VHDL subset")))
}
