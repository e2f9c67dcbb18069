//! L3's interpreter as a [`Machine`], so that the step loop, the trace and the loading of images are
//! the ones that our own engines have.

use std::collections::BTreeMap;

use lockstep_syntax::l3::checked::{ExceptionId, FunctionId, GlobalId};
use lockstep_syntax::l3::datum::{self, Datum};
use lockstep_syntax::l3::machine::{Halt, Host, Machine, Raised};
use lockstep_syntax::l3::notation::notation;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Diagnostic, FailureKind, Stop};

use super::super::plan::{Model, Plan};
use super::session::{Expected, Request, Response, Session};
use super::term::{Reader, Term};
use super::{EVAL, FINALLY, STEP, UNTIL, unexpected};
use crate::engine::Reply;

/// The name of a phrase that is evaluated once.
const ONCE: &str = "once";

pub struct Remote<'a> {
    session: &'a mut Session,
    model: &'a Model,
    plan: &'a Plan,
    /// The globals that have been read since the last evaluation.
    state: BTreeMap<GlobalId, Term>,
    /// What L3 had, in each place that held no value of its type.
    pub misfits: BTreeMap<String, String>,
    /// Why the run broke off, if it was not for a failure of the model.
    pub trouble: Option<Reply>,
}

impl<'a> Remote<'a> {
    /// The session has loaded the model's files, and checked the plan's phrases.
    pub fn new(session: &'a mut Session, model: &'a Model, plan: &'a Plan) -> Result<Self, Reply> {
        let program = model.program();
        for binding in &model.bindings {
            let map = &program[binding.map].name;
            let request = match binding.host {
                Host::Print => Request::BindOutput { map, ending: "" },
                Host::PrintLine => Request::BindOutput { map, ending: "\n" },
                Host::Function(id) => Request::BindCall { map, operation: &program[id].name },
            };
            match session.ask(request)? {
                Response::Done => {}
                other => return Err(unexpected(other)),
            }
        }
        let (state, misfits) = Default::default();
        Ok(Remote { session, model, plan, state, misfits, trouble: None })
    }

    fn ask(&mut self, request: Request) -> Result<Response, Stop> {
        let response = self.trouble.take().map_or_else(|| self.session.ask(request), Err);
        response.map_err(|reply| self.break_off(reply))
    }

    /// The stop only ends the run. The adapter answers with [`Remote::trouble`] in its place.
    fn break_off(&mut self, reply: Reply) -> Stop {
        self.trouble = Some(reply);
        Stop::unsupported(Diagnostic::unlocated("the run broke off"))
    }

    fn read(&mut self, place: &str, term: &Term, ty: &Type) -> Datum {
        let mut reader = Reader::new(self.model.program());
        let datum = reader.read(term, ty);
        self.misfits.extend(reader.misfit.map(|misfit| (place.to_owned(), misfit)));
        datum
    }

    fn values(&mut self, request: Request, count: Option<usize>) -> Result<Vec<Term>, Stop> {
        match self.ask(request)? {
            Response::Values(terms) if count.is_none_or(|count| count == terms.len()) => Ok(terms),
            other => Err(self.break_off(unexpected(other))),
        }
    }

    fn evaluate(&mut self, name: &str, ty: &Type) -> Result<Datum, Halt> {
        self.state.clear();
        match self.ask(Request::Evaluate(name))? {
            Response::Values(terms) if terms.len() == 1 => {
                // The value of `eval` is not the run's if there is a `finally`.
                self.misfits.remove(EVAL);
                Ok(self.read(name, &terms[0], ty))
            }
            Response::Raised(name, argument) => Err(self.raised(&name, argument.as_ref())),
            Response::Failed { cause, operation } => Err(failure(&cause, operation).into()),
            other => Err(self.break_off(unexpected(other)).into()),
        }
    }

    fn raised(&mut self, name: &str, argument: Option<&Term>) -> Halt {
        let exceptions = &self.model.program().exceptions;
        let Some(index) = exceptions.iter().position(|declared| declared.name == name) else {
            let reply = Reply::Crashed(format!("raised #{name}, which the model does not declare"));
            return self.break_off(reply).into();
        };
        let argument = argument.zip(exceptions[index].argument.as_ref());
        let argument = argument.map(|(term, ty)| self.read("exception", term, ty));
        let message = Diagnostic::unlocated(format!("the model raised #{name}"));
        Halt {
            stop: Stop::failed(FailureKind::Exception, message),
            exception: Some(Box::new(Raised { exception: ExceptionId(index), argument })),
        }
    }

    /// Evaluates a statement that the adapter wrote.
    fn execute(&mut self, text: &str) -> Result<Datum, Halt> {
        match self.ask(Request::Phrase { name: ONCE, text, ty: Expected::Unit })? {
            Response::Done => self.evaluate(ONCE, &Type::Unit),
            other => Err(self.break_off(unexpected(other)).into()),
        }
    }

    /// A number or a list of numbers, as source text.
    fn written(&self, datum: &Datum, ty: &Type) -> String {
        let program = self.model.program();
        notation(&datum.to_json(ty, program), ty, program).to_string()
    }
}

impl Machine for Remote<'_> {
    fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt> {
        let Plan { eval, steps, finally, .. } = *self.plan;
        let phrases = [
            (EVAL, eval),
            (STEP, steps.map(|steps| steps.step)),
            (UNTIL, steps.and_then(|steps| steps.until)),
            (FINALLY, finally),
        ];
        let called = &self.model.program()[function];
        if let Some((name, _)) = phrases.iter().find(|(_, id)| *id == Some(function)) {
            return self.evaluate(name, &called.body.ty);
        }
        // Any other call stores a part of an image.
        let (Datum::Product(arguments), [first_type, second_type]) =
            (argument, called.parameter.ty.components())
        else {
            unreachable!("an image is stored by an address and some words")
        };
        let first = self.written(&arguments[0], first_type);
        let second = self.written(&arguments[1], second_type);
        self.execute(&match called.name.strip_prefix("write'") {
            Some(component) => format!("{component}({second}) <- {first}"),
            None => format!("_ = {}({first}, {second})", called.name),
        })
    }

    fn global(&mut self, global: GlobalId) -> Result<Datum, Stop> {
        let program = self.model.program();
        if !self.state.contains_key(&global) {
            let wanted = [&self.plan.globals[..], &[global]].concat();
            let names: Vec<&str> = wanted.iter().map(|&id| &*program[id].name).collect();
            let terms = self.values(Request::Read(&names), Some(names.len()))?;
            self.state = wanted.into_iter().zip(terms).collect();
        }
        let (name, term) = (&program[global].name, self.state[&global].clone());
        self.misfits.remove(name);
        Ok(self.read(name, &term, &program[global].ty))
    }

    /// Only an image is stored this way, in a map from numbers to words whose default stays.
    fn set_global(&mut self, global: GlobalId, value: &Datum) {
        let declared = &self.model.program()[global];
        let (Datum::Map(new), Type::Map(from, to)) = (value, &declared.ty) else {
            unreachable!("an image is stored in a map")
        };
        // An `Err` is kept in `trouble`, and the next request gives it.
        let Ok(Datum::Map(old)) = self.global(global) else { return };
        self.misfits.remove(&declared.name);
        for key in old.entries.keys().chain(new.entries.keys()) {
            let word = self.written(new.entries.get(key).unwrap_or(&new.default), to);
            let statement = format!("{}({}) <- {word}", declared.name, self.written(key, from));
            if self.execute(&statement).is_err() {
                self.trouble.get_or_insert(Reply::Crashed(format!("failed in `{statement}`")));
                return;
            }
        }
    }

    fn take_output(&mut self) -> Vec<u8> {
        if self.model.bindings.iter().all(|binding| matches!(binding.host, Host::Function(_))) {
            return Vec::new();
        }
        let Ok(pieces) = self.values(Request::TakeOutput, None) else { return Vec::new() };
        let bytes = |piece| match self.read("output", piece, &Type::string()) {
            Datum::List(characters) => datum::bytes(&characters),
            _ => unreachable!("it was read as a string"),
        };
        pieces.iter().flat_map(bytes).collect()
    }
}

/// An exception of the interpreter's own, under the nearest of our kinds.
pub fn failure(cause: &str, operation: Option<String>) -> Stop {
    let kind = match cause {
        "Div" => FailureKind::DivisionByZero,
        "Subscript" => FailureKind::IndexOutOfRange,
        "Match" => FailureKind::NoMatch,
        _ => FailureKind::UndefinedOperation,
    };
    let place = operation.map(|operation| format!(", in `{operation}`")).unwrap_or_default();
    Stop::failed(kind, Diagnostic::unlocated(format!("L3's interpreter stopped: {cause}{place}")))
}
