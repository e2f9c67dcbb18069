//! The passes over a circuit. `proofs-notes/circuit.md` has the argument for each.

pub mod dead;
pub mod fold;
pub mod intervals;
pub mod registers;
pub mod share;
