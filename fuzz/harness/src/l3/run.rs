//! Carries out a plan on one machine, a stage or a step at a time.

use lockstep_syntax::l3::checked::FunctionId;
use lockstep_syntax::l3::datum::{self, Datum};
use lockstep_syntax::l3::machine::{Halt, Machine, Raised};
use lockstep_syntax::l3::options::STEPS_UNTIL;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Diagnostic, Limit, Stop};
use serde_json::{Map, Value, json};

use super::plan::{Model, Plan, StepLoop};
use super::trace::Trace;
use crate::progress::{self, Event};

/// Progress is reported this often. It is seldom enough to cost the compiled engine nothing.
const STEPS_IN_A_REPORT: u64 = 1 << 10;

pub struct Run<'a> {
    model: &'a Model,
    plan: &'a Plan,
    machine: &'a mut dyn Machine,
    pub position: Position,
    trace: Trace,
    exception: Option<Box<Raised>>,
}

/// How far a run has come, and all that it has to show apart from the state.
#[derive(Debug, PartialEq, Eq)]
pub struct Position {
    next: Stage,
    pub steps: u64,
    has_halted: bool,
    value: Datum,
    output: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Eval,
    Load,
    Step,
    Finally,
    End,
}

impl<'a> Run<'a> {
    pub fn new(model: &'a Model, plan: &'a Plan, machine: &'a mut dyn Machine) -> Self {
        let position = Position {
            next: Stage::Eval,
            steps: 0,
            has_halted: false,
            value: Datum::Unit,
            output: Vec::new(),
        };
        Run { model, plan, machine, position, trace: Trace::default(), exception: None }
    }

    pub fn complete(mut self, out: &mut Produced) -> Result<(), Stop> {
        let mut ending = Ok(());
        while ending.is_ok() && !self.is_over() {
            ending = self.advance();
        }
        self.conclude(ending, out)
    }

    pub fn is_over(&self) -> bool {
        self.position.next == Stage::End
    }

    /// Does the next stage, or takes the next step.
    pub fn advance(&mut self) -> Result<(), Stop> {
        let next = self.stage();
        let printing = self.collect_output();
        self.position.next = next.map_err(|Halt { stop, exception }| {
            self.exception = exception;
            stop.in_step(self.position.steps)
        })?;
        printing
    }

    fn stage(&mut self) -> Result<Stage, Halt> {
        match (self.position.next, &self.plan.steps) {
            (Stage::Eval, _) => self.evaluate(self.plan.eval).map(|()| Stage::Load),
            (Stage::Load, steps) => {
                if let (Some(loader), Some(image)) = (&self.plan.loader, &self.model.image) {
                    loader.load(image, self.machine, &self.model.limits)?;
                }
                let Some(steps) = steps else { return Ok(Stage::Finally) };
                if steps.is_traced {
                    self.trace = Trace::from(self.state()?);
                }
                self.between_steps(steps)
            }
            (Stage::Step, Some(steps)) => self.step(steps),
            (Stage::Finally, _) => self.evaluate(self.plan.finally).map(|()| Stage::End),
            (stage, _) => unreachable!("a run cannot advance at {stage:?}"),
        }
    }

    fn evaluate(&mut self, phrase: Option<FunctionId>) -> Result<(), Halt> {
        if let Some(phrase) = phrase {
            self.position.value = self.machine.call(phrase, &Datum::Unit)?;
        }
        Ok(())
    }

    fn step(&mut self, steps: &StepLoop) -> Result<Stage, Halt> {
        self.machine.call(steps.step, &Datum::Unit)?;
        self.position.steps += 1;
        if self.position.steps.is_multiple_of(STEPS_IN_A_REPORT) {
            progress::report(Event::Steps(self.position.steps));
        }
        if steps.is_traced {
            let state = self.state()?;
            self.trace.record(self.model, &self.plan.globals, state)?;
        }
        self.between_steps(steps)
    }

    fn between_steps(&mut self, steps: &StepLoop) -> Result<Stage, Halt> {
        if let Some(until) = steps.until {
            self.position.has_halted =
                matches!(self.machine.call(until, &Datum::Unit)?, Datum::Bool(true));
        }
        let goes_on = !self.position.has_halted && self.position.steps < steps.most;
        Ok(if goes_on { Stage::Step } else { Stage::Finally })
    }

    fn collect_output(&mut self) -> Result<(), Stop> {
        let printed = self.machine.take_output();
        if printed.is_empty() {
            return Ok(());
        }
        progress::report(Event::Printed(&printed));
        self.position.output.extend(printed);
        self.model.limits.check(Limit::Scalars, self.position.output.len())
    }

    /// The values of the globals that the plan reports.
    pub fn state(&mut self) -> Result<Vec<Datum>, Stop> {
        self.plan.globals.iter().map(|&global| self.machine.global(global)).collect()
    }

    /// Writes the result of the run so far, and hands on how it ended.
    pub fn conclude(mut self, ending: Result<(), Stop>, out: &mut Produced) -> Result<(), Stop> {
        if !matches!(ending, Ok(()) | Err(Stop::Failed(_))) {
            return ending;
        }
        let program = self.model.program();
        let mut result = Map::new();
        let mut put = |key: &str, value: Value| result.insert(key.to_owned(), value);
        if self.is_over() {
            let value = self
                .plan
                .valued()
                .map(|phrase| self.position.value.to_json(&program[phrase].body.ty, program));
            put("value", value.unwrap_or(json!([])));
        }
        let state = self.plan.globals.iter().map(|&global| &program[global]).zip(self.state()?);
        put(
            "state",
            state
                .map(|(global, value)| (&global.name, value.to_json(&global.ty, program)))
                .collect(),
        );
        if let Some(steps) = self.plan.steps {
            put("steps", json!(self.position.steps));
            if steps.until.is_some() && ending.is_ok() {
                put("halted", json!(self.position.has_halted));
            }
            if steps.until.is_some()
                && !self.position.has_halted
                && self.position.steps == STEPS_UNTIL
            {
                let warning = format!(
                    "`until` is still false after {STEPS_UNTIL} steps; allow more with --steps"
                );
                out.warnings.push(Diagnostic::unlocated(warning));
            }
            if steps.is_traced {
                put("trace", self.trace.into_json());
            }
        }
        if !self.position.output.is_empty() {
            put("output", json!(datum::text(&self.position.output)));
        }
        if let Some(raised) = self.exception {
            let declared = &program[raised.exception];
            let argument = raised.argument.zip(declared.argument.as_ref());
            put(
                "exception",
                datum::tagged(&declared.name, argument.map(|(x, ty)| x.to_json(ty, program))),
            );
        }
        out.result = Some(result.into());
        ending
    }
}
