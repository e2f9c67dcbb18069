//! Exceptions, unknown values and undefined operations (§1.11.4).

use std::rc::Rc;

use lockstep_syntax::l3::checked::{ExceptionId, Expr, Program};
use lockstep_syntax::l3::machine::Raised;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{FailureKind, Span, Stop, deeper};
use rug::Integer;

use super::Interpreter;
use super::bits::Bits;
use super::value::{List, Map, Set, Value};
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    UNKNOWN "l3/eval-unknown" "§1.11.4": "u is the fixed value of type τ" => "UNKNOWN :: τ ⇓ u";
    RAISE "l3/eval-raise" "§1.11.4": "e ⇓ v" => "#X (e) ends the run with X (v)";
}

notes! { OpenPoint:
    OPEN_UNKNOWN "l3/open-unknown" "§1.11.4":
        "UNKNOWN, and a global before its first assignment, is one fixed value of its type";
    OPEN_UNDEFINED "l3/open-undefined" "§1.11.4": "an undefined operation fails the run";
}

impl Interpreter<'_> {
    /// `UNKNOWN`, or `UNKNOWN (e)`, whose operand is there for its effects.
    pub(super) fn unknown(&mut self, expr: &Expr, operand: Option<&Expr>) -> Derived<Value> {
        self.optional(operand)?;
        UNKNOWN.gives(self.choose_unknown(&expr.ty, expr.span)?)
    }

    pub(super) fn choose_unknown(&mut self, ty: &Type, span: Span) -> Result<Value, Stop> {
        self.log.apply(&OPEN_UNKNOWN, span);
        let value = fixed_value(&ty.under(&self.frame.widths), self.program);
        self.meter.traverse(&value)?;
        Ok(value)
    }

    pub(super) fn raise(
        &mut self,
        span: Span,
        exception: ExceptionId,
        argument: Option<&Expr>,
    ) -> Derived<Value> {
        let declaration = &self.program[exception];
        let value = self.optional(argument)?;
        let mut message = format!("the model raised #{}", declaration.name);
        if let (Some(value), Some(ty)) = (&value, &declaration.argument) {
            message += &format!(" ({})", value.show(ty, self.program));
        }
        let argument = value.map(|value| value.export(self.meter.limits())).transpose()?;
        self.raised = Some(Box::new(Raised { exception, argument }));
        self.log.apply(&RAISE, span);
        Err(RAISE.fails(FailureKind::Exception, span, message))
    }

    /// The premises of `rule` do not hold, and the manual leaves the outcome open.
    pub(super) fn undefined_as(
        &mut self,
        kind: FailureKind,
        rule: &'static Rule,
        span: Span,
        message: impl Into<String>,
    ) -> Stop {
        self.log.apply(&OPEN_UNDEFINED, span);
        rule.fails(kind, span, message)
    }

    pub(super) fn undefined(
        &mut self,
        rule: &'static Rule,
        span: Span,
        message: impl Into<String>,
    ) -> Stop {
        self.undefined_as(FailureKind::UndefinedOperation, rule, span, message)
    }
}

fn fixed_value(ty: &Type, program: &Program) -> Value {
    let of = |ty: &Type| deeper(|| fixed_value(ty, program));
    match ty {
        Type::Unit => Value::Unit,
        Type::Bool => Value::Bool(false),
        Type::Char => Value::Char(0),
        Type::Nat => Value::Nat(Integer::ZERO),
        Type::Int => Value::Int(Integer::ZERO),
        Type::Bits(width) => Value::bits_of(width.under(&[]), 0),
        Type::Tuple(components) => Value::Tuple(components.iter().map(of).collect()),
        Type::List(_) => Value::List(List::new()),
        Type::Option(_) => Value::Option(None),
        Type::Set(_) => Value::Set(Set::new()),
        Type::Map(_, codomain) => Value::Map(Map::constant(of(codomain))),
        Type::Sum(id) => {
            let argument = program[*id].constructors[0].argument.as_ref();
            Value::Construct(*id, 0, argument.map(of).map(Rc::new))
        }
        Type::Record(id) => {
            Value::Record(*id, program[*id].fields.iter().map(|field| of(&field.ty)).collect())
        }
        Type::Register(id) => Value::Register(*id, Bits::new(program[*id].width, 0)),
    }
}
