//! L3 in explanations: a global has its value from the assignments that last wrote it.

use lockstep_semantics::Recorder;
use lockstep_semantics::derivation::{Event, Moment};
use lockstep_semantics::l3::dynamics::Interpreter;
use lockstep_syntax::l3::checked::{FunctionId, GlobalId};
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::machine::{Halt, Machine};
use lockstep_syntax::l3::notation::bracketed;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Mode, Outcome, Status, Stop};
use serde_json::Value;

use super::L3;
use super::plan::{Model, Plan};
use super::run::Run;
use crate::explain::{Guide, Key, Question, Target, When};

const VALUE: &str = "value";

impl Guide for L3 {
    fn derive(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        let (model, plan) = Model::for_case(case, log, out)?;
        if case.mode == Mode::Check {
            return Ok(());
        }
        log.tell(|| Event::Reaches(Moment::Start));
        let interpreter = Interpreter::new(model.program(), &model.bindings, &case.limits, log);
        Run::new(&model, &plan, &mut Timed { interpreter, plan: &plan, steps: 0 }).complete(out)
    }

    fn choices(&self) -> &'static [&'static str] {
        &["l3/eval-if-true", "l3/eval-if-false", "l3/eval-match"]
    }

    /// A phrase is run as a function of `_`.
    fn prelude(&self) -> Option<&'static str> {
        Some("l3/match-wildcard")
    }

    fn history(&self) -> Option<&'static str> {
        Some("trace")
    }

    fn names(&self, case: &Case) -> Result<Vec<String>, Stop> {
        let (model, plan) = checked(case)?;
        let globals = model.program().globals.iter().map(|global| global.name.clone());
        Ok(globals.chain(plan.valued().map(|_| VALUE.to_owned())).collect())
    }

    /// Takes `PC`, `R(3)` or `value`. Any other part of a global stands for the whole.
    fn named(&self, case: &Case, name: &str, when: When) -> Result<Question, Stop> {
        let (model, plan) = checked(case)?;
        let (global, rest) = name.split_at(name.find(['(', '.', '<']).unwrap_or(name.len()));
        let Some(id) = model.program().global_named(global.trim()) else {
            return (value_of(case, &plan).filter(|_| name == VALUE))
                .ok_or_else(|| <dyn Guide>::unknown(self, case, "global", global));
        };
        let mut path = vec![global.trim().to_owned()];
        if let (Type::Map(..), true) = (&model.program()[id].ty, rest.starts_with('(')) {
            path.push(first_brackets(rest).to_owned());
        }
        Ok(Question::about(path.concat(), case, Target::State(path), when))
    }

    fn at_path(&self, case: &Case, outcome: &Outcome, path: &[Key]) -> Option<Question> {
        let ((model, plan), result) = (checked(case).ok()?, outcome.result.as_ref()?);
        match (path.first()?.member()?, &path[1..]) {
            (VALUE, _) => value_of(case, &plan),
            ("trace", [Key::Index(step), place @ ..]) => {
                result["trace"].get(step)?;
                let when = When::At(Moment::Step(*step as u64));
                match place.first().and_then(Key::member) {
                    Some(place) => self.named(case, place, when).ok(),
                    None => Some(Question::new(case, Target::Whole, when)),
                }
            }
            ("state", [Key::Member(name), within @ ..]) => {
                let program = model.program();
                let entry = match (&program[program.global_named(name)?].ty, within) {
                    (Type::Map(from, _), [_, Key::Index(entry), Key::Index(1), ..]) => {
                        let key = &result["state"][name]["entries"][entry][0];
                        bracketed(key, from, program).to_string()
                    }
                    _ => String::new(),
                };
                self.named(case, &format!("{name}{entry}"), time_of(outcome.status, result)).ok()
            }
            _ => None,
        }
    }
}

fn checked(case: &Case) -> Result<(Model, Plan), Stop> {
    Model::for_case(case, &mut Recorder::default(), &mut Produced::default())
}

fn value_of(case: &Case, plan: &Plan) -> Option<Question> {
    let moment = if plan.finally.is_some() { Moment::End } else { Moment::Start };
    plan.valued().map(|_| Question::about(VALUE, case, Target::Whole, When::At(moment)))
}

/// A result that is `ok` and has no value is that of a run in lock step, which ended at a difference.
fn time_of(status: Status, result: &Value) -> When {
    match result["steps"].as_u64().and_then(|steps| steps.checked_sub(1)) {
        _ if status != Status::Ok || result.get(VALUE).is_some() => When::Any,
        Some(step) => When::At(Moment::Step(step)),
        None => When::At(Moment::Start),
    }
}

/// The start of `text`, as far as the bracket that closes its first.
fn first_brackets(text: &str) -> &str {
    let mut open = 0;
    let closing = text.find(|c| {
        open += i32::from(c == '(') - i32::from(c == ')');
        open == 0
    });
    &text[..closing.map_or(text.len(), |at| at + 1)]
}

/// The reference, telling its observer when a step or the last phrase begins.
struct Timed<'a> {
    interpreter: Interpreter<'a>,
    plan: &'a Plan,
    steps: u64,
}

impl Machine for Timed<'_> {
    fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt> {
        if self.plan.steps.is_some_and(|steps| steps.step == function) {
            self.interpreter.recorder().tell(|| Event::Reaches(Moment::Step(self.steps)));
            self.steps += 1;
        } else if self.plan.finally == Some(function) {
            self.interpreter.recorder().tell(|| Event::Reaches(Moment::End));
        }
        self.interpreter.call(function, argument)
    }

    fn global(&mut self, global: GlobalId) -> Result<Datum, Stop> {
        self.interpreter.global(global)
    }

    fn set_global(&mut self, global: GlobalId, value: &Datum) {
        self.interpreter.set_global(global, value);
    }

    fn take_output(&mut self) -> Vec<u8> {
        self.interpreter.take_output()
    }
}
