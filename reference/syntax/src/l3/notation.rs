//! Writes a value for people, as near to L3's own syntax as L3 allows.
//!
//! It starts from the value's JSON, because that is what an outcome holds.

use std::fmt::{self, Write};

use serde_json::Value;

use super::checked::Program;
use super::datum::UNNAMED_BITS;
use super::types::Type;
use crate::deeper;
use crate::json::read_integer;

/// Bit-vectors are in hexadecimal, records and registers are `{field = value}`, and maps are
/// `{key -> value, _ -> default}`. JSON that does not have the type is written as it is.
pub fn notation<'a>(json: &'a Value, ty: &'a Type, program: &'a Program) -> impl fmt::Display + 'a {
    fmt::from_fn(move |f| deeper(|| Writer { f, program }.value(json, ty)))
}

/// The value as an argument: in brackets, unless it has its own.
pub fn bracketed<'a>(
    json: &'a Value,
    ty: &'a Type,
    program: &'a Program,
) -> impl fmt::Display + 'a {
    fmt::from_fn(move |f| match ty {
        Type::Tuple(_) | Type::Unit => write!(f, "{}", notation(json, ty, program)),
        _ => write!(f, "({})", notation(json, ty, program)),
    })
}

struct Writer<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    program: &'a Program,
}

impl Writer<'_, '_> {
    fn value(&mut self, json: &Value, ty: &Type) -> fmt::Result {
        let program = self.program;
        match (ty, json) {
            (Type::Unit, _) => self.f.write_str("()"),
            (Type::Char, Value::String(text)) => write!(self.f, "#{}", quoted(text)),
            (Type::Nat | Type::Int, Value::String(digits)) => self.f.write_str(digits),
            (Type::Bits(_), _) => self.hexadecimal(json),
            (Type::Tuple(types), Value::Array(items)) => {
                self.each("(", items.iter().zip(types.iter()), ")", |this, (x, ty)| {
                    this.part(x, ty)
                })
            }
            (Type::List(_), Value::String(text)) => write!(self.f, "{}", quoted(text)),
            (Type::List(_), Value::Array(items)) if items.is_empty() => self.f.write_str("Nil"),
            (Type::List(_), Value::Array(items)) if ty.is_bit_string() => {
                self.f.write_str("0s")?;
                items
                    .iter()
                    .try_for_each(|bit| self.f.write_char(if bit == true { '1' } else { '0' }))
            }
            (Type::List(ty), Value::Array(items)) => {
                self.each("list {", items, "}", |this, x| this.part(x, ty))
            }
            (Type::Set(ty), Value::Array(items)) => {
                self.each("set {", items, "}", |this, x| this.part(x, ty))
            }
            (Type::Option(_) | Type::Sum(_), Value::String(name)) => self.f.write_str(name),
            (Type::Option(ty), _) => self.applied(json, |_| Some(ty)),
            (Type::Sum(id), _) => self.applied(json, |name| {
                program[*id].constructors.iter().find(|named| named.name == name)?.argument.as_ref()
            }),
            (Type::Record(_) | Type::Register(_), Value::Object(fields)) => {
                self.each("{", fields, "}", |this, (name, value)| {
                    write!(this.f, "{name} = ")?;
                    this.part(value, &field_type(ty, name, program).unwrap_or(Type::Bool))
                })
            }
            (Type::Map(from, to), _) => self.map(json, from, to),
            _ => write!(self.f, "{json}"),
        }
    }

    fn part(&mut self, json: &Value, ty: &Type) -> fmt::Result {
        deeper(|| self.value(json, ty))
    }

    fn each<T>(
        &mut self,
        open: &str,
        items: impl IntoIterator<Item = T>,
        close: &str,
        mut write: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        self.f.write_str(open)?;
        for (index, item) in items.into_iter().enumerate() {
            self.f.write_str(if index == 0 { "" } else { ", " })?;
            write(self, item)?;
        }
        self.f.write_str(close)
    }

    fn hexadecimal(&mut self, json: &Value) -> fmt::Result {
        match read_integer(json) {
            Some(number) => write!(self.f, "0x{number:X}"),
            None => write!(self.f, "{json}"),
        }
    }

    /// A constructor with its argument.
    fn applied<'t>(
        &mut self,
        json: &Value,
        type_of: impl Fn(&str) -> Option<&'t Type>,
    ) -> fmt::Result {
        let member = json.as_object().and_then(|object| object.iter().next());
        let Some((name, argument, ty)) =
            member.and_then(|(name, x)| Some((name, x, type_of(name)?)))
        else {
            return write!(self.f, "{json}");
        };
        write!(self.f, "{name} {}", bracketed(argument, ty, self.program))
    }

    fn map(&mut self, json: &Value, from: &Type, to: &Type) -> fmt::Result {
        self.f.write_str("{")?;
        for entry in json["entries"].as_array().into_iter().flatten() {
            self.part(&entry[0], from)?;
            self.f.write_str(" -> ")?;
            self.part(&entry[1], to)?;
            self.f.write_str(", ")?;
        }
        self.f.write_str("_ -> ")?;
        self.part(&json["default"], to)?;
        self.f.write_str("}")
    }
}

/// The type of a key in the JSON of a record or a register.
pub fn field_type(ty: &Type, name: &str, program: &Program) -> Option<Type> {
    match ty {
        Type::Record(id) => {
            Some(program[*id].fields.iter().find(|field| field.name == name)?.ty.clone())
        }
        Type::Register(id) if name == UNNAMED_BITS => Some(Type::bits(program[*id].width)),
        Type::Register(id) => {
            Some(program[*id].fields.iter().find(|field| field.name == name)?.ty.clone())
        }
        _ => None,
    }
}

/// A string literal. A control character that L3 has no escape for is written in decimal, as `\007`.
fn quoted(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for character in text.chars() {
            match character {
                '"' | '\\' | '\t' | '\n' | '\r' => write!(f, "{}", character.escape_default())?,
                _ if character.is_control() => write!(f, "\\{:03}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    })
}
