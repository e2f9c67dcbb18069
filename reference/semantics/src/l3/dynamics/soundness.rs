//! Checks type soundness as the program runs: the value of each expression has its static type.

use lockstep_syntax::deeper;
use lockstep_syntax::l3::types::Type;

use super::value::Value;

impl Value {
    /// Of a collection, only one element is looked at, and of a named type only the name. Every part
    /// was checked when it was the value of an expression.
    pub fn has_type(&self, ty: &Type, widths: &[u32]) -> bool {
        let part = |value: &Value, ty: &Type| deeper(|| value.has_type(ty, widths));
        match (self, ty) {
            (Value::Unit, Type::Unit)
            | (Value::Bool(_), Type::Bool)
            | (Value::Char(_), Type::Char)
            | (Value::Int(_), Type::Int) => true,
            (Value::Nat(number), Type::Nat) => *number >= 0,
            (Value::Bits(bits), Type::Bits(width)) => bits.width() == width.under(widths),
            (Value::Tuple(items), Type::Tuple(types)) => {
                items.len() == types.len()
                    && items.iter().zip(types.iter()).all(|(x, ty)| part(x, ty))
            }
            (Value::List(items), Type::List(ty)) => items.first().is_none_or(|x| part(x, ty)),
            (Value::Option(item), Type::Option(ty)) => item.as_deref().is_none_or(|x| part(x, ty)),
            (Value::Set(members), Type::Set(ty)) => members.first().is_none_or(|x| part(x, ty)),
            (Value::Map(map), Type::Map(from, to)) => {
                part(&map.default, to) && map.entries.first().is_none_or(|(key, _)| part(key, from))
            }
            (Value::Construct(id, ..), Type::Sum(expected)) => id == expected,
            (Value::Record(id, _), Type::Record(expected)) => id == expected,
            (Value::Register(id, _), Type::Register(expected)) => id == expected,
            _ => false,
        }
    }
}
