//! Simulation (§1.6).

pub mod concurrent;
pub mod expressions;
pub mod observe;
pub mod port_map;
pub mod simulation;
pub mod statements;
mod telling;

use lockstep_syntax::hvhdl::stimulus::Edge;

use super::domains::{SignalId, Value};

/// Which relation evaluates the behavior, and the flag that it gives to `ss`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    RunInit,
    Edge(Edge),
    Comb,
}

/// σ_w, as the list of writes that lead to it from σ. A later write overrides an earlier one.
pub type Written = Vec<Write>;

pub struct Write {
    pub signal: SignalId,
    /// Of the element that is written, in each dimension.
    pub offsets: Vec<usize>,
    pub value: Value,
}
