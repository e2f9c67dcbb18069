//! HLL's reference semantics.

pub mod dynamics;
