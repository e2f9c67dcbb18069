//! The meaning of a well-typed HLL model (§9 to §16).
//!
//! The definition gives meaning to scalar streams only, and reads composites on demand (§10.1,
//! §15.2). So there is one judgment: a scalar component of an expression has a value at a step.
//! `expression` states it, and hands each construct to the file that holds its rules. Before the
//! first step, `unfolding` and `causality` make sure that the judgment is well founded.

mod binders;
mod causality;
mod chains;
mod choice;
mod composites;
mod depth;
mod domain;
mod environment;
mod expression;
mod graph;
mod history;
mod inputs;
mod observation;
pub mod operators;
mod streams;
mod telling;
mod unfolding;
mod value;

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::shown::Shown;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Fuel, Limits, Mode, Stop};
use serde_json::{Map, Value as Json};

use self::expression::Evaluator;
use self::history::History;
use self::inputs::Inputs;
use self::unfolding::State;
pub use self::value::Value;
use crate::Recorder;
use crate::derivation::{Event, Moment};

/// Checks that the model is causal and, unless the mode is `check`, runs it.
pub fn run(
    model: &Model,
    options: &Options,
    mode: Mode,
    limits: &Limits,
    recorder: &mut Recorder,
    produced: &mut Produced,
) -> Result<(), Stop> {
    let mut unfolding = unfolding::unfold(model, limits, recorder)?;
    if mode == Mode::Check {
        return Ok(());
    }
    let mut evaluator = Evaluator {
        model,
        inputs: Inputs::read(model, options, unfolding.inputs)?,
        history: History::default(),
        limits,
        fuel: Fuel::new(limits),
        shown: Shown::default(),
        recorder,
    };
    let shown_steps = if options.last { 1 } else { options.step_count() };
    Shown::foresee(shown_steps, unfolding.observed, limits)?;
    let mut steps = Vec::new();
    for step in 0..options.step_count() {
        if let Some(state) = &mut unfolding.state {
            forget_the_distant_past(&mut evaluator, state, step);
        }
        if options.last {
            steps.clear();
            evaluator.shown = Shown::default();
        }
        evaluator.fuel.refill();
        evaluator.recorder.tell(|| Event::Reaches(Moment::Step(step)));
        steps.push(evaluator.observe_step(step)?);
    }
    produced.result = Some(Json::Object(Map::from_iter([("steps".to_owned(), steps.into())])));
    Ok(())
}

/// Keeps the history to a few steps. The state is first derived at the oldest step that stays,
/// whether or not anything has asked for it, so that no later step has to go back past that one.
fn forget_the_distant_past(evaluator: &mut Evaluator, state: &mut State, now: u64) {
    const RECENT_STEPS: u64 = 4;
    let Some(oldest) = now.checked_sub(RECENT_STEPS + state.delays) else { return };
    evaluator.fuel.refill();
    evaluator.recorder.tell(|| Event::Reaches(Moment::Aside));
    // A scalar that runs past a limit here may never be asked for, so it does not stop the run.
    state.scalars.retain(|scalar| {
        let within_limits = evaluator.derive_aside(scalar, oldest).is_ok();
        if !within_limits {
            evaluator.fuel.refill();
        }
        within_limits
    });
    evaluator.history.forget_before(oldest.saturating_sub(state.delays));
    evaluator.recorder.tell(|| Event::Forgets(oldest.saturating_sub(state.delays)));
}
