//! The optimized evaluator of HLL.
//!
//! A model is [unfolded](unfold) into [scalar streams](scalars), checked for causality,
//! [lowered](lower) to a circuit and compiled. An observed scalar for which no finite circuit is
//! found is evaluated [on demand](demand). `proofs-notes/hll/optimizations.md` argues for each stage.

mod causality;
pub mod demand;
mod draw;
mod graph;
pub mod lower;
mod operators;
pub mod problem;
mod recursion;
mod report;
pub mod scalars;
mod simulate;
mod unfold;
pub mod value;

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Fuel, Limit, Limits, Mode, Stop};

use self::scalars::Unfolded;
use self::value::Value;
use crate::{PassCounts, Sink};

/// Checks the model's causality and, unless the mode is `check`, runs it.
pub fn run(
    model: &Model,
    options: &Options,
    mode: Mode,
    limits: &Limits,
    passes: &mut PassCounts,
    produced: &mut Produced,
) -> Result<(), Stop> {
    let unfolded = unfold(model, limits)?;
    if mode == Mode::Run {
        let mut steps = Vec::new();
        simulate::simulate(model, &unfolded, options, limits, passes, &mut steps)?;
        produced.result = Some(result(steps));
    }
    Ok(())
}

/// Runs the model. The steps go to `sink`, and the result's own list stays empty.
pub fn stream(
    model: &Model,
    options: &Options,
    limits: &Limits,
    sink: &mut dyn Sink,
    produced: &mut Produced,
) -> Result<(), Stop> {
    let passes = &mut PassCounts::default();
    simulate::simulate(model, &unfold(model, limits)?, options, limits, passes, sink)?;
    produced.result = Some(result(Vec::new()));
    Ok(())
}

fn result(steps: Vec<serde_json::Value>) -> serde_json::Value {
    [("steps", steps)].into_iter().collect()
}

/// The scalar streams of a model, if it is causal.
pub fn unfold(model: &Model, limits: &Limits) -> Result<Unfolded, Stop> {
    let unfolded = unfold::unfold(model, limits)?;
    causality::check(model, &unfolded, limits)?;
    Ok(unfolded)
}

/// Each level of [`Limit::Recursion`] allows this many expressions to be open, on average.
const NESTING_PER_LEVEL: u64 = 8;

/// Far more than a small limit, so that a campaign compares all that the reference finishes. The
/// margin narrows towards the default, where an endless range must still stop within seconds.
fn fuel(limits: &Limits) -> Fuel {
    let factor = 3 * Limit::Fuel.default_value() / limits.get(Limit::Fuel).max(1);
    Fuel::scaled(limits, factor.clamp(3, 64))
}

/// The fuel for computing a value, beyond the unit that every operation takes.
fn cost(value: &Value) -> u64 {
    value.as_ref().map_or(0, |code| u64::from(code.bits() / u64::BITS))
}

/// How many terms, dependencies or remembered values may be held. Each scalar has several.
fn room(limits: &Limits) -> usize {
    let scalars = limits.get(Limit::Scalars).max(Limit::Scalars.default_value());
    scalars.saturating_mul(4).min(u32::MAX.into()) as usize
}
