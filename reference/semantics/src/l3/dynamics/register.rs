//! Registers (§1.9): bit-vectors whose bits are also reached by the names of fields.

use lockstep_syntax::l3::checked::Expr;
use lockstep_syntax::l3::types::Type;

use super::Interpreter;
use super::bits::Bits;
use super::value::Value;
use crate::{Derived, rules};

rules! { Dynamic:
    REGISTER "l3/eval-register" "§1.9": "e ⇓ w" => "R (e) ⇓ the register R with bits w";
    REGISTER_BITS "l3/eval-register-bits" "§1.9": "r ⇓ a register with bits w" => "&r ⇓ w";
    REGISTER_FIELD "l3/eval-register-field" "§1.9":
        "r ⇓ a register with bits w,  f is h₁-l₁, …, hₙ-lₙ" => "r.f ⇓ w<h₁:l₁> : … : w<hₙ:lₙ>, a bool if that is one bit";
    UPDATE_REGISTER_FIELD "l3/update-register-field" "§1.9":
        "r′.f = v,  r′ and r agree on every bit outside f" => "r with .f ← v is r′";
}

impl Interpreter<'_> {
    pub(super) fn register(&mut self, ty: &Type, bits: &Expr) -> Derived<Value> {
        register_of(ty, &self.evaluate(bits)?)
    }

    pub(super) fn register_bits(&mut self, register: &Expr) -> Derived<Value> {
        bits_of(&self.evaluate(register)?)
    }

    pub(super) fn register_field(&mut self, register: &Expr, index: usize) -> Derived<Value> {
        let register = self.evaluate(register)?;
        self.field_of(&register, index)
    }

    pub(super) fn field_of(&mut self, register: &Value, index: usize) -> Derived<Value> {
        let (id, bits) = register.register();
        let field = &self.program[id].fields[index];
        self.meter.burn(field.ranges.len() as u64 * register.own_size())?;
        let pieces = field.ranges.iter().map(|range| bits.field(range.low, range.width()));
        let value = pieces.reduce(|high, low| high.concatenate(&low)).expect("a field has a range");
        REGISTER_FIELD.gives(match field.ty {
            Type::Bool => Value::Bool(value.bit(0)),
            _ => Value::Bits(value),
        })
    }

    pub(super) fn with_field(
        &mut self,
        register: &Value,
        index: usize,
        part: &Value,
    ) -> Derived<Value> {
        let (id, bits) = register.register();
        let ranges = &self.program[id].fields[index].ranges;
        self.meter.burn(ranges.len() as u64 * register.own_size())?;
        let part = match part {
            Value::Bool(truth) => &Bits::new(1, *truth),
            other => other.bits(),
        };
        let (mut bits, mut placed) = (bits.clone(), 0);
        for range in ranges.iter().rev() {
            bits = bits.with_field(range.low, &part.field(placed, range.width()));
            placed += range.width();
        }
        UPDATE_REGISTER_FIELD.gives(Value::Register(id, bits))
    }
}

pub fn register_of(ty: &Type, bits: &Value) -> Derived<Value> {
    let Type::Register(id) = ty else { unreachable!("a register of type {ty:?}") };
    REGISTER.gives(Value::Register(*id, bits.bits().clone()))
}

pub fn bits_of(register: &Value) -> Derived<Value> {
    REGISTER_BITS.gives(Value::Bits(register.register().1.clone()))
}
