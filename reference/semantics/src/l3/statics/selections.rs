//! Fields of records (§1.8) and of registers, and the bits of a register (§1.9).

use indexmap::IndexMap;
use lockstep_syntax::l3::checked::ExprKind as Checked;
use lockstep_syntax::l3::tree::{Expr, Name};
use lockstep_syntax::l3::types::{RegisterId, Type};
use lockstep_syntax::{Span, Stop};

use super::applications::Meaning;
use super::expressions::Typed;
use super::inference::{Draft, Inference};
use super::solution::Round;
use super::terms::{Form, Kinds, Term};
use crate::{Derived, notes, rules};

rules! { Static:
    pub FIELD "l3/type-field" "§1.8, §1.9": "e : T,  the record or register T has the field f : τ"
        => "e.f : τ";
    pub REGISTER_BITS "l3/type-register-bits" "§1.9": "e : R,  R is a register of n bits"
        => "&e : bits(n)";
    pub REGISTER "l3/type-register" "§1.9": "R is a register of n bits,  e : bits(n)" => "R (e) : R";
}

notes! { OpenPoint:
    LATEST "l3/open-ambiguous-field" "§1.8, §1.9":
        "if nothing else decides the type of e in e.f or &e, it is the last declared of those that would do";
}

impl Inference<'_> {
    /// `e.f` selects a field if it can, and is otherwise another way to write `f (e)`.
    pub fn dot(&mut self, whole: &Expr, name: &Name) -> Derived<Typed> {
        let whole = self.infer(whole)?;
        match self.dotted_meaning(whole.ty, name) {
            Some(meaning) => self.applied(name, meaning, whole),
            None => self.field(whole, name),
        }
    }

    /// What a name after a dot stands for. `None` if it is to be taken as a field.
    pub fn dotted_meaning(&mut self, whole: Term, name: &Name) -> Option<Meaning> {
        let is_open = self.terms.form(whole) == Form::Unknown(Kinds::ANY);
        let may_be_field = is_open && self.scope.names.fields.contains_key(&name.text);
        if may_be_field || self.has_field(whole, &name.text) {
            return None;
        }
        self.applied_meaning(&name.text)
    }

    pub fn dot_apply(&mut self, whole: &Expr, name: &Name, key: &Expr) -> Derived<Typed> {
        let map = self.judge(whole.span.to(name.span), |cx| cx.dot(whole, name))?;
        let key = self.infer(key)?;
        self.lookup(map, key)
    }

    pub fn field(&mut self, whole: Typed, name: &Name) -> Derived<Typed> {
        let (ty, name) = (self.field_type(whole.ty, name)?, name.text.clone());
        FIELD.gives(Draft::new(ty, move |cx| {
            let whole = whole.boxed(cx)?;
            let index = cx.scope.names.fields[&name][&whole.ty];
            Ok(match whole.ty {
                Type::Record(_) => Checked::Field(whole, index),
                _ => Checked::RegisterField(whole, index),
            })
        }))
    }

    /// The type of a field, if the term is known to be a type that has it.
    fn declared_field(&mut self, whole: Term, name: &str) -> Option<Type> {
        let (owners, program) = (self.scope.names.fields.get(name)?, &self.scope.program);
        match self.terms.form(whole) {
            Form::Record(id) => {
                Some(program[id].fields[*owners.get(&Type::Record(id))?].ty.clone())
            }
            Form::Register(id) => {
                Some(program[id].fields[*owners.get(&Type::Register(id))?].ty.clone())
            }
            _ => None,
        }
    }

    pub fn has_field(&mut self, whole: Term, name: &str) -> bool {
        self.declared_field(whole, name).is_some()
    }

    pub fn field_type(&mut self, whole: Term, name: &Name) -> Result<Term, Stop> {
        let owners = self.scope.names.fields.get(&name.text);
        let latest = owners.and_then(|owners| owners.last()).map(|(owner, _)| owner.clone());
        let (ty, name) = (self.terms.unknown(), name.clone());
        let may_wait = self.choose_owner(whole, latest, owners.map_or(0, IndexMap::len), name.span);
        self.premise(&[whole], move |cx| match cx.declared_field(whole, &name.text) {
            Some(declared) => {
                let declared = cx.term_of(&declared);
                let what = format_args!("the field `{}`", name.text);
                cx.expect(ty, declared, name.span, FIELD.premise("has the field"), what)
                    .map(|()| true)
            }
            None if may_wait && cx.terms.form(whole) == Form::Unknown(Kinds::ANY) => Ok(false),
            None => {
                let message = format!("{} has no field `{}`", cx.show(whole), name.text);
                Err(FIELD.premise("has the field").rejects(name.span, message))
            }
        })?;
        Ok(ty)
    }

    /// Chooses among the `count` types that would do for a term. False if none would.
    fn choose_owner(
        &mut self,
        whole: Term,
        latest: Option<Type>,
        count: usize,
        span: Span,
    ) -> bool {
        let Some(latest) = latest else { return false };
        let is_open = move |cx: &mut Inference| cx.terms.form(whole) == Form::Unknown(Kinds::ANY);
        if is_open(self) {
            self.in_round(Round::Overloads, move |cx| {
                if is_open(cx) && count > 1 {
                    cx.log.apply(&LATEST, span);
                }
                let latest = cx.term_of(&latest);
                cx.terms.unify(whole, latest);
                Ok(())
            });
        }
        true
    }

    pub fn register_bits(&mut self, register: &Expr) -> Derived<Typed> {
        let register = self.infer(register)?;
        let ty = self.register_bits_type(register.ty, register.span)?;
        REGISTER_BITS.gives(Draft::new(ty, |cx| Ok(Checked::RegisterBits(register.boxed(cx)?))))
    }

    pub fn register_bits_type(&mut self, register: Term, span: Span) -> Result<Term, Stop> {
        let count = self.scope.program.registers.len();
        let latest = count.checked_sub(1).map(RegisterId).map(Type::Register);
        let may_wait = self.choose_owner(register, latest, count, span);
        let ty = self.terms.of_kinds(Kinds::BITS);
        self.premise(&[register], move |cx| match cx.terms.form(register) {
            Form::Register(id) => {
                let bits = cx.bits_of(id);
                cx.expect(
                    ty,
                    bits,
                    span,
                    REGISTER_BITS.premise("is a register"),
                    "the bits of this register",
                )
                .map(|()| true)
            }
            Form::Unknown(Kinds::ANY) if may_wait => Ok(false),
            _ => {
                let message =
                    format!("the operand of `&`: expected a register, found {}", cx.show(register));
                Err(REGISTER_BITS.premise("is a register").rejects(span, message))
            }
        })?;
        Ok(ty)
    }

    pub fn bits_of(&mut self, register: RegisterId) -> Term {
        self.term_of(&Type::bits(self.scope.program[register].width))
    }

    pub fn register(&mut self, name: &Name, id: RegisterId, bits: Option<Typed>) -> Derived<Typed> {
        let declared = self.bits_of(id);
        let bits = self
            .given(name, Some(declared), bits, REGISTER.premise("e : bits"))?
            .expect("it was required");
        let ty = self.terms.make(Form::Register(id));
        REGISTER.gives(Draft::new(ty, |cx| Ok(Checked::Register(bits.boxed(cx)?))))
    }
}
