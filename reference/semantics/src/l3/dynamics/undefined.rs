//! Exceptions, unknown values and undefined operations (§1.11.4).

use std::rc::Rc;

use lockstep_syntax::l3::checked::{ExceptionId, Expr, Field, GlobalId, Program};
use lockstep_syntax::l3::machine::Raised;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{FailureKind, Span, Stop, deeper};
use rug::Integer;

use super::Interpreter;
use super::bits::Bits;
use super::value::{List, Map, Set, Value};
use crate::{Derived, Premise, notes, rules};

rules! { Dynamic:
    UNKNOWN "l3/eval-unknown" "§1.11.4": "u is the fixed value of type τ" => "UNKNOWN :: τ ⇓ u";
    RAISE "l3/eval-raise" "§1.11.4": "e ⇓ v" => "#X (e) ends the run with X (v)";
}

notes! { OpenPoint:
    pub(super) OPEN_UNKNOWN "l3/open-unknown" "§1.11.4":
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

    /// The value of a global record, for the sake of replacing one of its fields.
    ///
    /// A record has no literals, and is built a field at a time (§1.8). That rests on no choice of
    /// `UNKNOWN`, unless the record is read before every field has a value.
    pub(super) fn record_to_build(&mut self, global: GlobalId) -> Result<Value, Stop> {
        if let Some(value) = self.state()?.get(&global) {
            return Ok(value.clone());
        }
        let value = fixed_value(&self.program[global].ty, self.program);
        self.meter.traverse(&value)?;
        Ok(value)
    }

    /// Notes that the field at `path` is about to be given a value. An empty path is the global.
    pub(super) fn note_assigned(&mut self, global: GlobalId, path: Vec<usize>) -> Result<(), Stop> {
        let is_new = !self.state()?.contains_key(&global);
        let Some(mut paths) = self.unfinished.remove(&global).or(is_new.then(Vec::new)) else {
            return Ok(());
        };
        if !paths.contains(&path) {
            paths.push(path);
        }
        if !is_covered(&self.program[global].ty, &[], &paths, self.program) {
            self.unfinished.insert(global, paths);
        }
        Ok(())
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

    /// A premise does not hold, and the manual leaves the outcome open.
    pub(super) fn undefined_as(
        &mut self,
        kind: FailureKind,
        premise: Premise,
        span: Span,
        message: impl Into<String>,
    ) -> Stop {
        self.log.apply(&OPEN_UNDEFINED, span);
        premise.fails(kind, span, message)
    }

    pub(super) fn undefined(
        &mut self,
        premise: Premise,
        span: Span,
        message: impl Into<String>,
    ) -> Stop {
        self.undefined_as(FailureKind::UndefinedOperation, premise, span, message)
    }
}

/// Whether the part at `path`, of type `ty`, was assigned as a whole or in each of its fields.
fn is_covered(ty: &Type, path: &[usize], assigned: &[Vec<usize>], program: &Program) -> bool {
    let field_is_covered = |(index, field): (usize, &Field)| {
        deeper(|| is_covered(&field.ty, &[path, &[index]].concat(), assigned, program))
    };
    assigned.iter().any(|whole| whole == path)
        || matches!(ty, Type::Record(id) if program[*id].fields.iter().enumerate().all(field_is_covered))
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
