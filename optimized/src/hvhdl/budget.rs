//! How much work and memory this evaluator may spend under the user's limits.
//!
//! Lowering follows every branch, and a compiled round computes every branch, where the rules take
//! one. So the budgets are far above what the rules need for the same design.

use lockstep_syntax::{Fuel, Limit, Limits, Stop};

/// For elaboration, or for lowering one phase. A unit is a statement, an expression or a scalar.
pub fn for_unfolding(limits: &Limits) -> Fuel {
    // Under the default limit, a larger factor would take more than seconds to run out.
    let ample = 2 * Limit::Fuel.default_value();
    Fuel::scaled(limits, (ample / limits.get(Limit::Fuel).max(1)).clamp(2, 1_000))
}

/// For one stabilization. A unit is a node of the circuit.
pub fn for_rounds(limits: &Limits) -> Fuel {
    Fuel::scaled(limits, 256)
}

/// Bounds the memory that a circuit takes.
pub fn check_nodes(limits: &Limits, nodes: usize) -> Result<(), Stop> {
    let scalars = limits.get(Limit::Scalars).max(Limit::Scalars.default_value());
    if nodes as u64 / 3 > scalars { Err(limits.exhausted(Limit::Scalars)) } else { Ok(()) }
}
