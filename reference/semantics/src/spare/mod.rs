//! SPARE, as defined by *SPARE: Formal Semantics* (Venkatesh and Fischer, 1989).
//!
//! The report uses some rule numbers more than once, so a rule's source is its section and number.

pub mod dynamics;
pub mod statics;
