//! L3, the language for instruction-set models. Its manual has no inference rules, so the rules
//! here are ours, and each cites the section or table that it formalises.

pub mod dynamics;
pub mod statics;
