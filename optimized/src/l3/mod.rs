//! The optimized evaluator for L3: a compiler to machine code, function by function as they are
//! called.
//!
//! `layout` says how values are held. `compile` lowers the checked tree to Cranelift, `runtime` has
//! the operations that are too long to emit in line, and `native` is the border between the two.
//! `proofs-notes/l3/optimizations.md` argues for each pass.

mod compile;
mod datum;
mod layout;
mod machine;
mod native;
mod runtime;

pub use machine::Compiled;
