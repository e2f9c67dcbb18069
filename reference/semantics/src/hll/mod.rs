//! HLL's reference semantics.

pub mod dynamics;
pub mod statics;
