//! Names, and names that are applied: variables, maps, constructors and calls.

use std::rc::Rc;

use lockstep_syntax::l3::checked::{self, Call, ExprKind as Checked, GlobalId, Literal};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::tree::{Expr, Name};
use lockstep_syntax::l3::types::{RegisterId, SumId, Type};
use lockstep_syntax::{Span, Stop};

use super::expressions::Typed;
use super::inference::{Draft, Inference, Later, VariableId};
use super::names::{Callee, Operation};
use super::solution::Round;
use super::terms::{Form, Imported, Term};
use crate::{Derived, Premise, rules};

rules! { Static:
    pub VARIABLE "l3/type-variable" "§1.4, §1.11.6": "the innermost x in scope has type τ" => "x : τ";
    WIDTH "l3/type-width-variable" "§1.12": "N is a width variable of the definition" => "N : nat";
    CONSTRUCTOR "l3/type-constructor" "§1.7, §1.10": "C : σ → T and e : σ, or neither has an argument"
        => "C (e) : T";
    pub CALL "l3/type-call" "§1.12, §1.13, §1.14":
        "f : σ → τ is defined earlier, or is the definition itself,  e : σ[n/N], or neither has an argument"
        => "f (e) : τ[n/N]";
    INSTANCE "l3/type-instance" "§1.12": "every width that n may be meets the constraints on N"
        => "n can stand for the width variable N";
    pub LOOKUP "l3/type-lookup" "§1.6": "m : σ -> τ,  e : σ" => "m (e) : τ";
}

/// What a name stands for, apart from any fields that have it.
pub enum Meaning {
    Local(VariableId),
    Width(usize),
    Global(GlobalId),
    Function(Rc<Callee>),
    Constructor(SumId, usize),
    Register(RegisterId),
    Primitive(Primitive),
    Nil,
    None,
    Some,
    ProverExport,
}

impl Meaning {
    /// Whether an argument after the name is a key into its value.
    pub fn is_value(&self) -> bool {
        match self {
            Meaning::Local(_) | Meaning::Global(_) | Meaning::Width(_) => true,
            Meaning::Function(callee) => {
                callee.parameter.is_none() && matches!(callee.result, Type::Map(..))
            }
            _ => false,
        }
    }
}

/// A call whose argument has been checked.
pub struct TypedCall {
    pub result: Term,
    pub call: Later<Call>,
}

impl Inference<'_> {
    pub fn meaning(&mut self, name: &str) -> Option<Meaning> {
        let variable = (self.variable_named(name).map(Meaning::Local))
            .or_else(|| self.width_named(name).map(Meaning::Width))
            .or_else(|| self.own_named(name).map(Meaning::Function))
            .or_else(|| self.scope.names.globals.get(name).copied().map(Meaning::Global));
        self.mentions += usize::from(variable.is_some());
        variable.or_else(|| self.operation_named(name))
    }

    /// An instruction with widths may share its name with an operation, and does not hide it.
    fn own_named(&self, name: &str) -> Option<Rc<Callee>> {
        let (own, callee) = self.own.as_ref()?;
        (*own == name && self.operation_named(name).is_none()).then(|| callee.clone())
    }

    pub fn operation_named(&self, name: &str) -> Option<Meaning> {
        Some(match (self.scope.names.operations.get(name), name) {
            (Some(Operation::Function(callee)), _) => Meaning::Function(callee.clone()),
            (Some(&Operation::Constructor(sum, index)), _) => Meaning::Constructor(sum, index),
            (Some(&Operation::Register(register)), _) => Meaning::Register(register),
            (None, "Nil") => Meaning::Nil,
            (None, "None") => Meaning::None,
            (None, "Some") => Meaning::Some,
            (None, "PROVER_EXPORT") => Meaning::ProverExport,
            (None, _) => Meaning::Primitive(Primitive::named(name)?),
        })
    }

    /// What a name stands for before an argument. A variable that is no map does not hide an
    /// operation of its name.
    pub fn applied_meaning(&mut self, name: &str) -> Option<Meaning> {
        let meaning = self.meaning(name)?;
        let ty = match meaning {
            Meaning::Local(id) => self.variable(id).ty,
            Meaning::Global(id) => self.term_of(&self.scope.program[id].ty),
            _ => return Some(meaning),
        };
        if let Form::Map(..) = self.terms.form(ty) {
            return Some(meaning);
        }
        let operation = self.own_named(name).map(Meaning::Function);
        let is_field = self.scope.names.fields.contains_key(name);
        operation.or_else(|| self.operation_named(name)).or((!is_field).then_some(meaning))
    }

    pub fn name(&mut self, name: &Name) -> Derived<Typed> {
        let meaning = self
            .meaning(&name.text)
            .ok_or_else(|| self.undeclared(name, VARIABLE.premise("innermost")))?;
        self.named(name, meaning, None)
    }

    pub fn undeclared(&self, name: &Name, premise: Premise) -> Stop {
        let why = match self.scope.names.fields.contains_key(&name.text) {
            true => "is a field, and needs a record or a register before it",
            false => "has not been declared",
        };
        premise.rejects(name.span, format!("`{}` {why}", name.text))
    }

    pub fn apply(&mut self, name: &Name, argument: &Expr) -> Derived<Typed> {
        let argument = self.infer(argument)?;
        match self.applied_meaning(&name.text) {
            Some(meaning) if !self.has_field(argument.ty, &name.text) => {
                self.applied(name, meaning, argument)
            }
            _ if self.scope.names.fields.contains_key(&name.text) => self.field(argument, name),
            _ => Err(self.undeclared(name, CALL.premise("is defined"))),
        }
    }

    /// Appendix B lets a statement leave out the brackets of a call. Nothing else may (§1.7).
    pub fn command(&mut self, name: &Name, argument: &Expr) -> Derived<Typed> {
        match self.applied_meaning(&name.text) {
            Some(Meaning::Function(callee)) if callee.result == Type::Unit => {
                self.apply(name, argument)
            }
            _ => {
                let message = format!("`{}` is no procedure, so this needs brackets", name.text);
                Err(super::SYNTAX.rejects(argument.span, message))
            }
        }
    }

    pub fn applied(&mut self, name: &Name, meaning: Meaning, argument: Typed) -> Derived<Typed> {
        if !meaning.is_value() {
            return self.named(name, meaning, Some(argument));
        }
        let map = self.judge(name.span, |cx| cx.named(name, meaning, None))?;
        self.lookup(map, argument)
    }

    /// A name with the argument that it is given, if any.
    fn named(&mut self, name: &Name, meaning: Meaning, argument: Option<Typed>) -> Derived<Typed> {
        match meaning {
            Meaning::Local(id) => {
                let ty = self.variable(id).ty;
                VARIABLE.gives(Draft::new(ty, move |cx| cx.local(id).map(Checked::Local)))
            }
            Meaning::Global(id) => {
                let ty = self.term_of(&self.scope.program[id].ty);
                VARIABLE.gives(Draft::ready(ty, Checked::Global(id)))
            }
            Meaning::Width(index) => {
                WIDTH.gives(Draft::ready(self.terms.make(Form::Nat), Checked::Width(index)))
            }
            Meaning::ProverExport => {
                self.given(name, None, argument, CALL.premise("an argument"))?;
                let never = Checked::Literal(Literal::Bool(false));
                CALL.gives(Draft::ready(self.terms.make(Form::Bool), never))
            }
            Meaning::Function(callee) => {
                let TypedCall { result, call } = self.call(name, &callee, argument)?;
                CALL.gives(Draft::new(result, |cx| Ok(Checked::Call(Box::new(call(cx)?)))))
            }
            Meaning::Register(register) => self.register(name, register, argument),
            Meaning::Primitive(primitive) => self.named_primitive(name, primitive, argument),
            constructor => self.constructor(name, constructor, argument),
        }
    }

    /// The type of a constructor's argument, and the type that it makes. `None` if the name is no
    /// constructor.
    pub fn constructor_type(&mut self, constructor: &Meaning) -> Option<(Option<Term>, Term)> {
        let element = self.terms.unknown();
        let (argument, result) = match *constructor {
            Meaning::Nil => (None, Form::List(element)),
            Meaning::None => (None, Form::Option(element)),
            Meaning::Some => (Some(element), Form::Option(element)),
            Meaning::Constructor(sum, index) => {
                let argument = &self.scope.program[sum].constructors[index].argument;
                (argument.as_ref().map(|ty| self.term_of(ty)), Form::Sum(sum))
            }
            _ => return None,
        };
        Some((argument, self.terms.make(result)))
    }

    fn constructor(&mut self, name: &Name, which: Meaning, given: Option<Typed>) -> Derived<Typed> {
        let (declared, ty) = self.constructor_type(&which).expect("the rest are constructors");
        let argument = self.given(name, declared, given, CONSTRUCTOR.premise("an argument"))?;
        CONSTRUCTOR.gives(Draft::new(ty, move |cx| {
            let argument = Draft::finish_any(argument, cx)?;
            Ok(match which {
                Meaning::Constructor(_, index) => Checked::Construct(index, argument),
                Meaning::Nil => Checked::List(Vec::new()),
                _ => Checked::Option(argument),
            })
        }))
    }

    /// Checks what is written after a name against what the name is declared to take.
    pub fn argument(
        &mut self,
        name: &Name,
        declared: Option<Term>,
        written: Option<&Expr>,
        premise: Premise,
    ) -> Result<Option<Typed>, Stop> {
        let argument = written.map(|argument| self.infer(argument)).transpose()?;
        self.given(name, declared, argument, premise)
    }

    pub fn given<N: super::inference::Node>(
        &mut self,
        name: &Name,
        declared: Option<Term>,
        argument: Option<Draft<N>>,
        premise: Premise,
    ) -> Result<Option<Draft<N>>, Stop> {
        let text = &name.text;
        match (declared, &argument) {
            (None, None) => {}
            (Some(declared), Some(given)) => {
                let what = format_args!("the argument of `{text}`");
                self.expect(declared, given.ty, given.span, premise, what)?;
            }
            (None, Some(given)) => {
                return Err(premise.rejects(given.span, format!("`{text}` takes no argument")));
            }
            (Some(declared), None) => {
                let message = format!("`{text}` needs an argument of type {}", self.show(declared));
                return Err(premise.rejects(name.span, message));
            }
        }
        Ok(argument)
    }

    pub fn call(
        &mut self,
        name: &Name,
        callee: &Rc<Callee>,
        argument: Option<Typed>,
    ) -> Result<TypedCall, Stop> {
        let is_own = self.own.as_ref().is_some_and(|(_, own)| own.function == callee.function);
        let widths = match is_own {
            true => self.width_terms[..callee.widths.len()].to_vec(),
            false => self.instances(name, callee),
        };
        if let Some(argument) = argument.as_ref().filter(|_| is_own && !widths.is_empty()) {
            self.note_open_widths(argument.ty, argument.span);
        }
        let mut imported = Imported::default();
        let mut term_of = |ty| match widths[..] {
            [] => self.term_of(ty),
            _ => self.terms.import(ty, &widths, &mut imported),
        };
        let (declared, result) =
            (callee.parameter.as_ref().map(&mut term_of), term_of(&callee.result));
        let argument = self.given(name, declared, argument, CALL.premise("an argument"))?;
        let (function, span) = (callee.function, name.span);
        let call = move |cx: &mut Inference| {
            let argument = argument.map_or_else(|| Ok(unit(span)), |draft| draft.finish(cx))?;
            let widths = widths.into_iter().map(|width| cx.solved_width(width, span));
            Ok(Call { function, widths: widths.collect::<Result<_, _>>()?, argument })
        };
        Ok(TypedCall { result, call: Box::new(call) })
    }

    /// A new width for each of the callee's variables.
    fn instances(&mut self, name: &Name, callee: &Callee) -> Vec<Term> {
        let instance = |variable: &super::constraints::WidthVariable| {
            let (width, variable, name) = (self.terms.unknown(), variable.clone(), name.clone());
            self.in_round(Round::Checks, move |cx| match cx.known_width(width) {
                Some(known) if !cx.allowed(known).is_subset(&variable.allowed) => {
                    let needs =
                        format!("`{}` needs {} in {}", name.text, variable.name, variable.allowed);
                    let message = format!("{needs}, and here it is in {}", cx.allowed(known));
                    Err(INSTANCE.premise("every width").rejects(name.span, message))
                }
                _ => Ok(()),
            });
            width
        };
        let widths: Vec<Term> = callee.widths.iter().map(instance).collect();
        if !widths.is_empty() {
            self.log.apply(&INSTANCE, name.span);
        }
        widths
    }

    pub fn lookup(&mut self, map: Typed, key: Typed) -> Derived<Typed> {
        let ty = self.entry_type(map.ty, map.span, &key)?;
        LOOKUP.gives(Draft::new(ty, |cx| Ok(Checked::Lookup(map.boxed(cx)?, key.boxed(cx)?))))
    }

    pub fn entry_type(&mut self, map: Term, span: Span, key: &Typed) -> Result<Term, Stop> {
        let (domain, codomain) = (self.terms.unknown(), self.terms.unknown());
        let any_map = self.terms.make(Form::Map(domain, codomain));
        self.expect(any_map, map, span, LOOKUP.premise("m : σ"), "what is applied to a key")?;
        self.expect(domain, key.ty, key.span, LOOKUP.premise("e : σ"), "the key")?;
        Ok(codomain)
    }
}

pub fn unit(span: Span) -> checked::Expr {
    checked::Expr { kind: Checked::Literal(Literal::Unit), ty: Type::Unit, span }
}
