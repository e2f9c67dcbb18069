//! What compiled code calls: the heap, and the primitives that are not emitted in line. All of it
//! is safe Rust.

pub mod bit_string;
mod collect;
pub mod exact;
pub mod float;
pub mod format;
pub mod heap;
pub mod list;
pub mod map;
pub mod number;
mod order;
mod set;
pub mod text;

use lockstep_syntax::{Diagnostic, FailureKind, Stop};

pub fn failure(kind: FailureKind, message: &str) -> Stop {
    Stop::failed(kind, Diagnostic::unlocated(message))
}

/// An operation outside its domain (§1.11.4).
pub fn undefined(operation: &str) -> Stop {
    failure(FailureKind::UndefinedOperation, &format!("{operation} is undefined"))
}

pub fn division_by_zero() -> Stop {
    failure(FailureKind::DivisionByZero, "division by zero")
}
