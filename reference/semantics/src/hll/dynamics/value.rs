//! The values that a scalar stream takes (§14).

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::types::{Label, Type};
use lockstep_syntax::json;
use rug::Integer;

/// One scalar at one step. There are no composite values: a composite is its scalars (§15.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// The undefined value (§14.11).
    Nil,
    Bool(bool),
    Int(Integer),
    Label(Label),
}

impl Value {
    pub fn is_nil(&self) -> bool {
        matches!(self, Value::Nil)
    }

    /// The value of a Boolean expression, with `None` for nil.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Value::Nil => None,
            Value::Bool(truth) => Some(*truth),
            _ => unreachable!("{self:?} is not a Boolean"),
        }
    }

    /// The value of an integer expression, with `None` for nil.
    pub fn integer(&self) -> Option<&Integer> {
        match self {
            Value::Nil => None,
            Value::Int(n) => Some(n),
            _ => unreachable!("{self:?} is not an integer"),
        }
    }

    /// Whether this is one of the type's values. Nil is of no type.
    pub fn is_in(&self, ty: &Type) -> bool {
        match (self, ty) {
            (Value::Bool(_), Type::Bool) | (Value::Int(_), Type::Int(None)) => true,
            (Value::Int(n), Type::Int(Some(range))) => range.low <= *n && *n <= range.high,
            (Value::Label(label), Type::Enum(ty)) => ty.values.binary_search(label).is_ok(),
            (Value::Label(label), Type::Sort(ty)) => ty.values.binary_search(label).is_ok(),
            _ => false,
        }
    }

    /// The fuel for computing or keeping the value, beyond the unit that every expression takes.
    pub fn cost(&self) -> u64 {
        match self {
            Value::Int(n) => (n.significant_bits() / 256).into(),
            _ => 0,
        }
    }

    /// The value if it is of the type, and otherwise nil.
    #[must_use]
    pub fn fitted_to(self, ty: &Type) -> Value {
        if self.is_in(ty) { self } else { Value::Nil }
    }

    pub fn to_json(&self, model: &Model) -> serde_json::Value {
        match self {
            Value::Nil => serde_json::Value::Null,
            Value::Bool(truth) => (*truth).into(),
            Value::Int(n) => json::integer(n),
            Value::Label(_) => self.show(model).into(),
        }
    }

    pub fn show(&self, model: &Model) -> String {
        match self {
            Value::Nil => "nil".to_owned(),
            Value::Bool(truth) => truth.to_string(),
            Value::Int(n) => n.to_string(),
            Value::Label(label) => model.labels[label.0 as usize].clone(),
        }
    }
}
