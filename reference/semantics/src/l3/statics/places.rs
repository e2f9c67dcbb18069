//! Assignment, and what can be assigned (§1.4, §1.6, §1.8, §1.9, §1.13).
//!
//! A place has the type that it has as an expression, by the same rules.

use lockstep_syntax::l3::checked::{self, ExprKind as Checked, PlaceKind};
use lockstep_syntax::l3::tree::{Expr, ExprKind, Name};
use lockstep_syntax::l3::types::{RegisterId, Type};
use lockstep_syntax::{Span, Stop};

use super::applications::{CALL, LOOKUP, Meaning, TypedCall, VARIABLE};
use super::expressions::Typed;
use super::inference::{Draft, Inference};
use super::names::Access;
use super::selections::{FIELD, REGISTER, REGISTER_BITS};
use super::statements::result_span;
use super::terms::Form;
use super::widths::{BIT, BIT_FIELD};
use crate::{Derived, rules};

rules! { Static:
    ASSIGN "l3/type-assign" "§1.4": "p is a place,  p : τ,  e : τ" => "p <- e : unit";
    PLACE "l3/type-place" "§1.4, §1.11.6, §1.13":
        "x is a global, a var, or a component outside its own declaration"
        => "x is a place, and so is an entry, a field or some bits of a place";
}

type Place = Draft<checked::Place>;

impl Inference<'_> {
    pub fn assignment(&mut self, place: &Expr, value: &Expr) -> Derived<Typed> {
        let is_variable = matches!(*place.kind, ExprKind::Name(_));
        let (place, written, value) = (self.place(place)?, value, self.infer(value)?);
        if !is_variable {
            self.note_open_overload(written, value.ty);
        }
        self.expect(
            place.ty,
            value.ty,
            result_span(written),
            ASSIGN.premise("e : τ"),
            "the value assigned",
        )?;
        let build = |cx: &mut Inference| Ok(Checked::Assign(place.boxed(cx)?, value.boxed(cx)?));
        ASSIGN.gives(Draft::new(self.terms.make(Form::Unit), build))
    }

    fn place(&mut self, place: &Expr) -> Result<Place, Stop> {
        self.judge(place.span, |cx| match &*place.kind {
            ExprKind::Name(name) => {
                let meaning = cx
                    .meaning(&name.text)
                    .ok_or_else(|| cx.undeclared(name, VARIABLE.premise("innermost")))?;
                cx.root(name, meaning, None)
            }
            ExprKind::Apply(name, argument) => cx.applied_place(name, argument),
            ExprKind::Dot(whole, name) => cx.dotted_place(whole, name),
            ExprKind::DotApply(whole, name, key) => {
                let map = cx.judge(whole.span.to(name.span), |cx| cx.dotted_place(whole, name))?;
                cx.entry(map, key)
            }
            ExprKind::RegisterBits(register) => cx.register_bits_place(register),
            ExprKind::Bit(whole, index) => cx.bit_place(whole, index),
            ExprKind::Slice { whole, high, low } => cx.slice_place(whole, high, low, place.span),
            _ => Err(PLACE
                .premise("x is a global")
                .rejects(place.span, "this is a value, and cannot be assigned")),
        })
    }

    /// A variable, or a component with its argument.
    fn root(&mut self, name: &Name, meaning: Meaning, argument: Option<Typed>) -> Derived<Place> {
        let why = match meaning {
            Meaning::Global(id) => {
                let ty = self.term_of(&self.scope.program[id].ty);
                return PLACE.gives(Draft::ready(ty, PlaceKind::Global(id)));
            }
            Meaning::Local(id) if self.variable(id).is_mutable => {
                let ty = self.variable(id).ty;
                return PLACE.gives(Draft::new(ty, move |cx| cx.local(id).map(PlaceKind::Local)));
            }
            Meaning::Function(callee) => match callee.access {
                Access::ReadAndWrite(write) => {
                    let TypedCall { result, call } = self.call(name, &callee, argument)?;
                    let build = move |cx: &mut Inference| {
                        Ok(PlaceKind::Component { read: call(cx)?, write })
                    };
                    return PLACE.gives(Draft::new(result, build));
                }
                Access::Read => "cannot be assigned within its own declaration",
                Access::Call => "is an operation, and not a component",
            },
            Meaning::Local(_) | Meaning::Width(_) => {
                "is immutable; only `var` makes a local mutable"
            }
            _ => "is neither a variable nor a component",
        };
        Err(PLACE.premise("x is a global").rejects(name.span, format!("`{}` {why}", name.text)))
    }

    fn applied_place(&mut self, name: &Name, argument: &Expr) -> Derived<Place> {
        match self.applied_meaning(&name.text) {
            Some(meaning) if meaning.is_value() => {
                let map = self.judge(name.span, |cx| cx.root(name, meaning, None))?;
                self.entry(map, argument)
            }
            Some(Meaning::Register(_)) => self.dotted_place(argument, name),
            Some(meaning) => {
                let argument = self.infer(argument)?;
                self.root(name, meaning, Some(argument))
            }
            None if self.scope.names.fields.contains_key(&name.text) => {
                self.dotted_place(argument, name)
            }
            None => Err(self.undeclared(name, CALL.premise("is defined"))),
        }
    }

    fn dotted_place(&mut self, whole: &Expr, name: &Name) -> Derived<Place> {
        let whole = self.place(whole)?;
        if let Some(Meaning::Register(id)) = self.dotted_meaning(whole.ty, name) {
            return self.register_place(name, id, whole);
        }
        let (ty, name) = (self.field_type(whole.ty, name)?, name.text.clone());
        FIELD.gives(Draft::new(ty, move |cx| {
            let whole = whole.boxed(cx)?;
            let index = cx.scope.names.fields[&name][&whole.ty];
            Ok(match whole.ty {
                Type::Record(_) => PlaceKind::Field(whole, index),
                _ => PlaceKind::RegisterField(whole, index),
            })
        }))
    }

    fn register_place(&mut self, name: &Name, id: RegisterId, bits: Place) -> Derived<Place> {
        let declared = self.bits_of(id);
        let bits = self
            .given(name, Some(declared), Some(bits), REGISTER.premise("e : bits"))?
            .expect("it was given");
        let ty = self.terms.make(Form::Register(id));
        REGISTER.gives(Draft::new(ty, |cx| Ok(PlaceKind::Register(bits.boxed(cx)?))))
    }

    fn entry(&mut self, map: Place, key: &Expr) -> Derived<Place> {
        let key = self.infer(key)?;
        let ty = self.entry_type(map.ty, map.span, &key)?;
        LOOKUP.gives(Draft::new(ty, |cx| Ok(PlaceKind::Entry(map.boxed(cx)?, key.finish(cx)?))))
    }

    fn register_bits_place(&mut self, register: &Expr) -> Derived<Place> {
        let register = self.place(register)?;
        let ty = self.register_bits_type(register.ty, register.span)?;
        REGISTER_BITS.gives(Draft::new(ty, |cx| Ok(PlaceKind::RegisterBits(register.boxed(cx)?))))
    }

    fn bit_place(&mut self, whole: &Expr, index: &Expr) -> Derived<Place> {
        let whole = self.place(whole)?;
        let index = self.bit_position(whole.ty, whole.span, index)?;
        let ty = self.terms.make(Form::Bool);
        BIT.gives(Draft::new(ty, |cx| Ok(PlaceKind::Bit(whole.boxed(cx)?, index.finish(cx)?))))
    }

    fn slice_place(&mut self, whole: &Expr, high: &Expr, low: &Expr, span: Span) -> Derived<Place> {
        let whole = self.place(whole)?;
        let (ty, [high, low]) = self.bit_range(whole.ty, high, low, span)?;
        BIT_FIELD.gives(Draft::new(ty, |cx| {
            Ok(PlaceKind::Slice {
                whole: whole.boxed(cx)?,
                high: high.finish(cx)?,
                low: low.finish(cx)?,
            })
        }))
    }
}
