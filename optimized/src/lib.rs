//! The optimized evaluators. They read the checked trees of `lockstep-syntax` and share no
//! evaluation code with the reference: this crate does not depend on it.

pub mod circuit;
pub mod hll;
pub mod hvhdl;
pub mod jit;
pub mod l3;
pub mod passes;
pub mod prove;
mod sink;
pub mod spare;

pub use passes::PassCounts;
pub use sink::Sink;
