//! A value as an engine hands it over, and its form in JSON.
//!
//! Neither engine computes with these. They let the harness compare, trace and print the states of
//! both in one way.

use std::collections::{BTreeMap, BTreeSet};

use rug::Integer;
use serde_json::{Map, Value, json};

use super::checked::{Program, Register};
use super::types::Type;
use crate::deeper;

/// The key, in a register's JSON, of the bits that no field names. It is left out while they are
/// all clear.
pub const UNNAMED_BITS: &str = "'rest";

/// A value of a known type. The derived order is the one in which sets and maps are written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    Unit,
    Bool(bool),
    Char(u8),
    /// A `nat` or an `int`, or the unsigned value of a bit-vector or a register.
    Number(Integer),
    /// The components of a tuple, as many as its type has, or the fields of a record.
    Product(Vec<Datum>),
    /// Also a string or a bit-string.
    List(Vec<Datum>),
    Option(Option<Box<Datum>>),
    Set(BTreeSet<Datum>),
    /// Made by [`Datum::map`].
    Map(Box<Table>),
    /// An index into the type's constructors, and the argument.
    Construct(usize, Option<Box<Datum>>),
}

/// A map. No entry has the default as its value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Table {
    /// The operand of the `InitMap` that the map came from, or else `UNKNOWN`.
    pub default: Datum,
    pub entries: BTreeMap<Datum, Datum>,
}

impl Datum {
    pub fn number(number: impl Into<Integer>) -> Datum {
        Datum::Number(number.into())
    }

    /// A map, from entries in any order, some of which may hold the default.
    pub fn map(default: Datum, entries: impl IntoIterator<Item = (Datum, Datum)>) -> Datum {
        let entries = entries.into_iter().filter(|(_, value)| *value != default).collect();
        Datum::Map(Box::new(Table { default, entries }))
    }

    pub fn to_json(&self, ty: &Type, program: &Program) -> Value {
        let part = |datum: &Datum, ty: &Type| deeper(|| datum.to_json(ty, program));
        match (self, ty) {
            (Datum::Unit, Type::Unit) => json!([]),
            (Datum::Bool(truth), Type::Bool) => json!(truth),
            (Datum::Char(byte), Type::Char) => json!(char::from(*byte)),
            (Datum::Number(n), Type::Nat | Type::Int | Type::Bits(_)) => crate::json::integer(n),
            (Datum::Number(bits), Type::Register(id)) => register_to_json(bits, &program[*id]),
            (Datum::Product(items), Type::Tuple(types)) if items.len() == types.len() => {
                items.iter().zip(types.iter()).map(|(item, ty)| part(item, ty)).collect()
            }
            (Datum::Product(items), Type::Record(id)) => {
                let fields = program[*id].fields.iter().zip(items);
                fields.map(|(field, item)| (field.name.clone(), part(item, &field.ty))).collect()
            }
            (Datum::List(items), _) if ty.is_string() => json!(text(&bytes(items))),
            (Datum::List(items), Type::List(ty)) => items.iter().map(|x| part(x, ty)).collect(),
            (Datum::Set(items), Type::Set(ty)) => items.iter().map(|x| part(x, ty)).collect(),
            (Datum::Option(None), Type::Option(_)) => tagged("None", None),
            (Datum::Option(Some(item)), Type::Option(ty)) => tagged("Some", Some(part(item, ty))),
            (Datum::Map(table), Type::Map(from, to)) => {
                let entry = |(key, value)| Value::Array(vec![part(key, from), part(value, to)]);
                let default = ("default", part(&table.default, to));
                Value::from_iter([default, ("entries", table.entries.iter().map(entry).collect())])
            }
            (Datum::Construct(index, argument), Type::Sum(id)) => {
                let constructor = &program[*id].constructors[*index];
                let argument = argument.as_deref().zip(constructor.argument.as_ref());
                tagged(&constructor.name, argument.map(|(argument, ty)| part(argument, ty)))
            }
            _ => unreachable!("{self:?} is not of type {}", program.show(ty, &[])),
        }
    }
}

/// A constructor or an exception: its name alone, or an object from its name to its argument.
pub fn tagged(name: &str, argument: Option<Value>) -> Value {
    argument.map_or_else(|| json!(name), |argument| Value::from_iter([(name, argument)]))
}

/// A string's bytes as text: UTF-8 if they are that, and otherwise Latin-1.
pub fn text(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// The bytes of a list of characters.
pub fn bytes(characters: &[Datum]) -> Vec<u8> {
    let byte = |character: &Datum| match character {
        Datum::Char(byte) => *byte,
        other => unreachable!("{other:?} is in a string"),
    };
    characters.iter().map(byte).collect()
}

fn register_to_json(bits: &Integer, register: &Register) -> Value {
    let mut object = Map::new();
    let mut unnamed = bits.clone();
    for field in &register.fields {
        let mut value = Integer::new();
        for range in &field.ranges {
            let part = Integer::from(bits >> range.low).keep_bits(range.width());
            unnamed -= Integer::from(&part << range.low);
            value = (value << range.width()) | part;
        }
        let shown =
            if field.ty == Type::Bool { json!(value != 0) } else { crate::json::integer(&value) };
        object.insert(field.name.clone(), shown);
    }
    if unnamed != 0 {
        object.insert(UNNAMED_BITS.to_owned(), crate::json::integer(&unnamed));
    }
    Value::Object(object)
}
