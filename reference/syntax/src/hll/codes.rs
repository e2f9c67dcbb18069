//! Scalars as integers, which is how inputs reach the engines.
//!
//! The *code* of a Boolean is 0 or 1, that of an integer is itself, and that of an enumeration or
//! sort value is its [`Label`]. A *path* down to a component is a list of codes: a field's
//! position, or one code for each index or argument of a mapping.

use rug::Integer;
use serde_json::Value;

use super::checked::Model;
use super::types::{Label, Type};
use crate::json;

/// The values of an enumeration or a sort, ascending. Other types have none.
pub fn labels(ty: &Type) -> &[Label] {
    match ty {
        Type::Enum(enumeration) => &enumeration.values,
        Type::Sort(sort) => &sort.values,
        _ => &[],
    }
}

/// The number of values of a sized scalar type (Definition 7).
pub fn cardinal(ty: &Type) -> Option<Integer> {
    match ty {
        Type::Bool => Some(2.into()),
        Type::Int(Some(range)) => {
            Some((Integer::from(&range.high - &range.low) + 1_u8).max(Integer::new()))
        }
        Type::Enum(_) | Type::Sort(_) => Some(labels(ty).len().into()),
        _ => None,
    }
}

/// The code of the value that has `rank` values below it in a sized scalar type (§11.4).
pub fn at_rank(ty: &Type, rank: usize) -> Integer {
    match ty {
        Type::Bool => rank.into(),
        Type::Int(Some(range)) => Integer::from(&range.low + rank),
        _ => labels(ty)[rank].0.into(),
    }
}

/// A scalar as it stands in rows and results.
pub fn to_json(model: &Model, ty: &Type, code: &Integer) -> Value {
    match ty {
        Type::Bool => Value::Bool(*code != 0),
        Type::Int(_) => json::integer(code),
        _ => Value::String(model.labels[code.to_usize_wrapping()].clone()),
    }
}

/// A scalar as it is written in a model.
pub fn to_text(model: &Model, ty: &Type, code: &Integer) -> String {
    match to_json(model, ty, code) {
        Value::String(text) => text,
        other => other.to_string(),
    }
}

/// The type of the component at the end of a path, and the accessors that lead to it.
pub fn follow<'t>(model: &Model, mut ty: &'t Type, mut path: &[Integer]) -> (&'t Type, String) {
    let mut accessors = String::new();
    while let [first, rest @ ..] = path {
        match ty {
            Type::Tuple(types) => {
                accessors += &format!(".{first}");
                (ty, path) = (&types[first.to_usize_wrapping()], rest);
            }
            Type::Struct(fields) => {
                let field = &fields[first.to_usize_wrapping()];
                accessors += &format!(".{}", field.name);
                (ty, path) = (&field.ty, rest);
            }
            Type::Array(mapping) | Type::Function(mapping) => {
                let (codes, rest) = path.split_at(mapping.domains.len());
                let texts = mapping.domains.iter().zip(codes);
                let texts: Vec<_> = texts.map(|(ty, code)| to_text(model, ty, code)).collect();
                let [open, close] = if let Type::Array(_) = ty { ['[', ']'] } else { ['(', ')'] };
                accessors += &format!("{open}{}{close}", texts.join(","));
                (ty, path) = (&mapping.element, rest);
            }
            _ => unreachable!("a path goes on below a scalar"),
        }
    }
    (ty, accessors)
}
