//! How much work and memory this evaluator may spend under the user's limits.
//!
//! Lowering follows every branch, and a compiled round computes every branch, where the rules take
//! one. So the budgets are far above what the rules need for the same design.

use lockstep_syntax::{Fuel, Limit, Limits, Stop};

/// For elaboration, or for lowering one phase. A unit is a statement, an expression or a scalar.
pub fn for_unfolding(limits: &Limits) -> Fuel {
    Fuel::scaled(limits, factor(limits))
}

/// For one stabilization. A unit is a node of the circuit.
pub fn for_rounds(limits: &Limits) -> Fuel {
    Fuel::scaled(limits, 8 * factor(limits))
}

/// Large for a small limit. For the default one, a large factor would take minutes to run out.
fn factor(limits: &Limits) -> u64 {
    (2 * Limit::Fuel.default_value() / limits.get(Limit::Fuel).max(1)).clamp(2, 1_000)
}

/// How many iterations of a loop that has `count` are worth unrolling. One that is longer than the
/// fuel can only fail or run out, and a failure is looked for near its start.
pub fn iterations(limits: &Limits, count: i64) -> i64 {
    let fuel = limits.get(Limit::Fuel).try_into().unwrap_or(i64::MAX);
    if count <= fuel { i64::MAX } else { fuel.min(1 << 17) }
}

/// Bounds the memory that a circuit takes.
pub fn check_nodes(limits: &Limits, nodes: usize) -> Result<(), Stop> {
    let scalars = limits.get(Limit::Scalars).max(Limit::Scalars.default_value());
    if nodes as u64 / 3 > scalars { Err(limits.exhausted(Limit::Scalars)) } else { Ok(()) }
}
