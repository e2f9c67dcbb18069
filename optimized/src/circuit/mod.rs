//! The word-level circuit form to which HLL and H-VHDL are lowered.
//!
//! A node is an exact integer with an interval; a Boolean is a node within `[0, 1]`. Every operator
//! is total, so a client expresses nil or failure with Boolean nodes of its own. State is kept in
//! registers, and a block assigns some of them, all at once.
//!
//! A [`Builder`] simplifies as it goes and gives a [`Circuit`], which a [`Machine`] compiles and
//! runs, and which [`blast`] turns into gates for proofs. `proofs-notes/circuit.md` says why each
//! pass preserves meaning.

mod arithmetic;
pub mod blast;
mod builder;
mod form;
mod interval;
mod machine;
mod operators;
mod passes;

pub use builder::Builder;
pub use form::{Assignment, Binary, Block, Circuit, Node, Op, Register, Table};
pub use interval::Interval;
pub use machine::{Machine, State};
