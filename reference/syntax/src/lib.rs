//! What both evaluators may know: each language's trees, parser and printer, and the formats of
//! cases and outcomes. This crate is data only. It evaluates nothing.

pub mod case;
pub mod comments;
mod cursor;
pub mod deep;
pub mod hll;
pub mod hvhdl;
mod identifier;
pub mod json;
pub mod l3;
mod layout;
pub mod limits;
pub mod notation;
pub mod outcome;
pub mod rows;
pub mod source;
pub mod spare;
pub mod stop;
pub mod table;

pub use case::{Case, Mode};
pub use identifier::Identifier;
pub use limits::{Fuel, Limit, Limits, deeper};
pub use notation::Notation;
pub use outcome::{FailureKind, Outcome, Status};
pub use source::{SourceFile, Span};
pub use stop::{BadRequest, Diagnostic, Failure, Stop};
