//! The dynamic semantics (§4).
//!
//! In the rules, `e ⇓ v` says that `e` evaluates to `v`, `D:v` is a value tagged with the component
//! `D` of a union, and `∇` is the join. Premises are derived left to right, and each hands the cache
//! to the next.

mod apply;
mod bounds;
mod collect;
mod equal;
mod expression;
mod fixed_point;
mod join;
mod list;
mod operator;
mod order;
mod output;
mod standard;
mod store;
mod tree;
mod value;

use std::collections::BTreeMap;

use lockstep_syntax::outcome::Produced;
use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::{NodeId, Subject};
use lockstep_syntax::{FailureKind, Fuel, Limit, Limits, Span, Stop, deeper};

use crate::derivation::{Conclusion, Event, Moment, Premises};
use crate::{Derived, Premise, Recorder, Rule, rules};
use value::Value;

rules! { Dynamic:
    INTERPRET "spare/interpret" "§4.4, rule 30.1":
        "F[[root]] ⇓ f, with an empty cache,  f applied to each argument in turn gives v" => "Interpret(root, F) gives v and the cache";
}

/// A call from deep inside an expression holds more stack than one from its top, so this many
/// pending judgments also count as a level of recursion.
const JUDGMENTS_PER_LEVEL: u64 = 4;

/// Runs a semantic function on a tree. A run that fails still shows what it had collected.
pub fn run(
    specification: &Specification,
    request: &Request,
    limits: &Limits,
    recorder: &mut Recorder,
    produced: &mut Produced,
) -> Result<(), Stop> {
    let function = &specification.functions[request.function.0];
    recorder.tell(|| Event::Reaches(Moment::Start));
    let mut machine = Machine {
        specification,
        subject: &request.subject,
        limits,
        recorder,
        fuel: Fuel::new(limits),
        span: function.span,
        depth: 0,
        pending: 0,
        written: 0,
        cache: BTreeMap::new(),
        entries: BTreeMap::new(),
        instances: 0,
    };
    let ending = machine.derive(|machine| machine.interpret(request));
    if let Ok(_) | Err(Stop::Failed(_)) = &ending {
        let value = ending.as_ref().ok().map(|value| (value, request.result_domain(specification)));
        produced.result = Some(machine.result(value)?);
    }
    ending.map(drop)
}

/// The context of the judgments, apart from the variables. The report's names are in brackets.
struct Machine<'a> {
    /// (DE, FD, SD)
    specification: &'a Specification,
    /// (AST)
    subject: &'a Subject,
    limits: &'a Limits,
    recorder: &'a mut Recorder,
    fuel: Fuel,
    /// The expression whose premises are being derived.
    span: Span,
    /// The levels of the program's own recursion.
    depth: u64,
    /// The judgments that wait for a premise.
    pending: u64,
    /// The size of the result so far, in scalars.
    written: usize,
    /// (CS)
    cache: BTreeMap<NodeId, Value<'a>>,
    /// The last entry into each fixed point that the evaluation is inside (FS).
    entries: BTreeMap<fixed_point::Instance, fixed_point::Entry<'a>>,
    /// How many times a `fix` has been evaluated.
    instances: u64,
}

impl<'a> Machine<'a> {
    fn interpret(&mut self, request: &Request) -> Derived<Value<'a>> {
        let mut value = self.derive(|machine| machine.meaning(request.function, Subject::ROOT))?;
        for (argument, domain) in &request.arguments {
            let argument = self.argument(argument, *domain)?;
            value = self.apply(&value, argument, None)?;
        }
        INTERPRET.gives(value)
    }

    /// Derives a judgment, and records the rule that concludes it.
    fn derive(
        &mut self,
        judgment: impl FnOnce(&mut Self) -> Derived<Value<'a>>,
    ) -> Result<Value<'a>, Stop> {
        let premises = self.begin()?;
        self.pending += 1;
        let levels = self.pending / JUDGMENTS_PER_LEVEL;
        self.limits.check(Limit::Recursion, levels).map_err(|stop| stop.at(self.span))?;
        let span = self.span;
        let derived = deeper(|| judgment(self));
        let conclusion = derived.map_err(|stop| self.recorder.abandon(premises, span, stop))?;
        self.pending -= 1;
        Ok(self.conclude(premises, conclusion))
    }

    fn begin(&mut self) -> Result<Premises, Stop> {
        self.burn(1)?;
        Ok(self.recorder.begin())
    }

    fn conclude(&mut self, premises: Premises, conclusion: Conclusion<Value<'a>>) -> Value<'a> {
        let (specification, subject) = (self.specification, self.subject);
        self.recorder
            .conclude(premises, self.span, conclusion, |value| value.sketch(specification, subject))
    }

    fn note(&mut self, rule: &'static Rule) {
        self.recorder.apply(rule, self.span);
    }

    fn burn(&mut self, units: usize) -> Result<(), Stop> {
        self.fuel.burn(units as u64).map_err(|stop| stop.at(self.span))
    }

    /// One level of the program's own recursion: an application, a child's meaning, or a `fix`.
    fn descend<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.depth += 1;
        self.limits.check(Limit::Recursion, self.depth).map_err(|stop| stop.at(self.span))?;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn structure(&self, domain: DomainId) -> &'a Structure {
        self.specification.domains.structure(domain)
    }

    fn show(&self, domain: DomainId) -> String {
        self.specification.domains.show(domain)
    }

    fn undefined(&self, premise: Premise, message: impl Into<String>) -> Stop {
        premise.fails(FailureKind::UndefinedOperation, self.span, message)
    }
}
