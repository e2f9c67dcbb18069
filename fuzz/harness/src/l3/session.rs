//! L3 at a prompt. Declarations add to the model, and phrases run in a state that lasts.
//!
//! A machine is made for one program, so each entry gets new ones, and the state is handed on.

use lockstep_optimized::l3::Compiled;
use lockstep_semantics::Recorder;
use lockstep_semantics::l3::dynamics::Interpreter;
use lockstep_syntax::l3::checked::GlobalId;
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::machine::Machine;
use lockstep_syntax::l3::options::Options;
use lockstep_syntax::l3::parser;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{BadRequest, Case, Limits, Outcome, SourceFile, Stop};
use serde_json::Value;

use super::plan::{Model, Plan, StepLoop};
use super::run::Run;
use super::side_by_side::{End, in_lock_step};
use super::{L3, show};
use crate::Language;
use crate::compare::{Standard, Verdict, compare};
use crate::engine::{Builtin, Reply};
use crate::prompt::{Prompt, Response};

const HELP: &str = "\
DECLARATIONS    add them to the model
PHRASE          evaluate an expression or statements
:type PHRASE    show its type, without evaluating it
:step [N]       take N steps, or one, and show what each changes
:run [N]        take N steps, or as many as --until needs
:state [A, B]   show the globals, or only these
:reset          make every global UNKNOWN again";

pub struct Session {
    engines: Vec<Builtin>,
    model: Model,
    /// The phrases of the step loop, and the globals to trace, as the command line gave them.
    options: Options,
    /// The globals, in order. Those past the end have been declared since the last run.
    state: Vec<Datum>,
    entries: usize,
}

/// What an entry asks for, once it has been checked.
enum Task {
    Say(String),
    /// The flag says whether the state is shown.
    Run(Plan, bool),
}

impl Session {
    pub fn new(engines: &[Builtin]) -> Session {
        let (engines, model) = (engines.to_vec(), Model::empty(&Limits::default()));
        Session { engines, model, options: Options::default(), state: Vec::new(), entries: 0 }
    }

    /// The step loop is kept for `:step` and `:run`, and is not started.
    fn load(&mut self, case: &Case) -> Result<Task, Stop> {
        let log = &mut Recorder::default();
        *self = Session { model: Model::empty(&case.limits), ..Session::new(&self.engines) };
        case.files.iter().try_for_each(|file| self.model.declare(file.clone(), log))?;
        let options: Options = case.options()?;
        self.options = Options { image: None, ..options.clone() };
        let plan = Plan { steps: None, finally: None, ..self.model.plan(options, log)? };
        Ok(Task::Run(plan, false))
    }

    fn interpret(&mut self, text: &str) -> Result<Task, Stop> {
        let log = &mut Recorder::default();
        self.entries += 1;
        let file = |text: &str| SourceFile::new(format!("<entry {}>", self.entries), text);
        let globals = self.model.globals(self.options.globals.as_deref())?;
        let Some(command) = text.trim_start().strip_prefix(':') else {
            if parser::starts_declaration(text) || is_blank(text) {
                return self.model.declare(file(text), log).map(|()| Task::Say(String::new()));
            }
            let eval = Some(self.model.phrase(file(text), None, log)?);
            return Ok(Task::Run(Plan { eval, globals, ..Plan::default() }, false));
        };
        let (command, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let argument = Some(argument.trim()).filter(|argument| !argument.is_empty());
        match (command, argument) {
            ("type", Some(phrase)) => {
                let (phrase, program) =
                    (self.model.phrase(file(phrase), None, log)?, self.model.program());
                Ok(Task::Say(program.show(&program[phrase].body.ty, &[]).to_string()))
            }
            ("step" | "run", count) => {
                let steps = self.step_loop(count, command == "step")?;
                Ok(Task::Run(Plan { steps, globals, ..Plan::default() }, false))
            }
            ("state", names) => {
                Ok(Task::Run(Plan { globals: self.model.globals(names)?, ..Plan::default() }, true))
            }
            ("reset", None) => {
                self.state.clear();
                Ok(Task::Say(String::new()))
            }
            _ => Err(Stop::bad_request(format!("cannot follow `{}`; try :help", text.trim()))),
        }
    }

    fn step_loop(&mut self, count: Option<&str>, trace: bool) -> Result<Option<StepLoop>, Stop> {
        let not_a_count = |_| Stop::bad_request("expected a number of steps");
        let count = count.map(str::parse).transpose().map_err(not_a_count)?;
        let steps = count.or(if trace { Some(1) } else { self.options.steps });
        if steps.is_none() && self.options.until.is_none() {
            return Err(Stop::bad_request("say how many steps to take, since there is no --until"));
        }
        self.model
            .step_loop(&Options { steps, trace, ..self.options.clone() }, &mut Recorder::default())
    }

    fn respond(&mut self, task: Result<Task, Stop>) -> Result<Response, BadRequest> {
        let (ending, text) = match task {
            Ok(Task::Run(plan, shows_state)) => return self.run(&plan, shows_state),
            Ok(Task::Say(text)) => (Ok(()), text),
            Err(stop) => (Err(stop), String::new()),
        };
        Ok(Response::Ended { outcome: Box::new(outcome(&self.model, |_| ending)?), text })
    }

    fn run(&mut self, plan: &Plan, shows_state: bool) -> Result<Response, BadRequest> {
        let (mut outcome, other) = self.outcomes(plan)?;
        if let Some(other) = other
            && let Verdict::Diverged(disagreement) =
                compare(&Reply::from(outcome.clone()).into(), &other.into(), Standard::Ours)
        {
            return Ok(Response::Diverged(disagreement.detail));
        }
        let text = outcome.result.take().map(|mut result| {
            if !shows_state {
                result["state"] = Value::Null;
            }
            show::result(self.model.program(), plan, &result)
        });
        Ok(Response::Ended { outcome: Box::new(outcome), text: text.unwrap_or_default() })
    }

    /// Runs the plan on the one engine or the two, and keeps the state of the first.
    fn outcomes(&mut self, plan: &Plan) -> Result<(Outcome, Option<Outcome>), BadRequest> {
        let (model, log) = (&self.model, &mut Recorder::default());
        let (program, bindings, limits) = (model.program(), &model.bindings[..], &model.limits);
        let mut first: Box<dyn Machine> = match self.engines[0] {
            Builtin::Reference => Box::new(Interpreter::new(program, bindings, limits, log)),
            Builtin::Optimized => Box::new(Compiled::new(program, bindings, limits)),
        };
        restore(&mut *first, &self.state);
        let outcomes = if self.engines.len() == 1 {
            (outcome(model, |out| Run::new(model, plan, &mut *first).complete(out))?, None)
        } else {
            let second = &mut Compiled::new(program, bindings, limits);
            restore(second, &self.state);
            let conclude = |End { run, ending }| outcome(model, |out| run.conclude(ending, out));
            let [one, other] = in_lock_step(model, plan, [&mut *first, second]).map(conclude);
            (one?, Some(other?))
        };
        match (0..program.globals.len()).map(|index| first.global(GlobalId(index))).collect() {
            Ok(state) => self.state = state,
            Err(too_large) => return Ok((outcome(model, |_| Err(too_large))?, None)),
        }
        Ok(outcomes)
    }
}

impl Prompt for Session {
    fn start(&mut self, case: &Case) -> Result<Response, BadRequest> {
        let task = self.load(case);
        self.respond(task)
    }

    fn is_unfinished(&self, text: &str) -> bool {
        let limits = &self.model.limits;
        let parsed = match parser::starts_declaration(text) || is_blank(text) {
            true => parser::specification(0, text, limits).map(drop),
            false => parser::phrase(0, text, limits).map(drop),
        };
        // The end of the text is the only token that is empty.
        let Err(Stop::Rejected(error)) = parsed else { return false };
        error.span.is_some_and(|span| {
            span.bytes().is_empty() || text[span.bytes().start..].starts_with("{-")
        })
    }

    fn enter(&mut self, text: &str) -> Result<Response, BadRequest> {
        let task = self.interpret(text);
        self.respond(task)
    }

    fn help(&self) -> &'static str {
        HELP
    }

    fn sources(&self) -> &[SourceFile] {
        &self.model.sources
    }
}

/// Whether the text holds nothing but comments.
fn is_blank(text: &str) -> bool {
    parser::specification(0, text, &Limits::default())
        .is_ok_and(|tree| tree.declarations.is_empty())
}

fn restore(machine: &mut dyn Machine, state: &[Datum]) {
    state.iter().enumerate().for_each(|(index, value)| machine.set_global(GlobalId(index), value));
}

fn outcome(
    model: &Model,
    run: impl FnOnce(&mut Produced) -> Result<(), Stop>,
) -> Result<Outcome, BadRequest> {
    Outcome::of(&Case { limits: model.limits, ..Case::new(L3.name(), model.sources.clone()) }, run)
}
