//! Converts between the reference's values and the data that engines hand to the harness.

use std::rc::Rc;

use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::notation::notation;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limit, Limits, Stop, deeper};

use super::bits::Bits;
use super::value::{Map, Value};

/// A derivation shows no value with more parts than this.
const PARTS_SHOWN: u64 = 100;

impl Value {
    pub fn export(&self, limits: &Limits) -> Result<Datum, Stop> {
        limits.check(Limit::Scalars, self.parts(limits.get(Limit::Scalars)))?;
        Ok(self.to_datum())
    }

    /// The value as a derivation shows it. `ty` has no width variables.
    pub fn show(&self, ty: &Type, program: &Program) -> String {
        if self.parts(PARTS_SHOWN) > PARTS_SHOWN {
            return "…".to_owned();
        }
        notation(&self.to_datum().to_json(ty, program), ty, program).to_string()
    }

    fn to_datum(&self) -> Datum {
        let part = |value: &Value| deeper(|| value.to_datum());
        let argument = |value: &Option<Rc<Value>>| value.as_deref().map(part).map(Box::new);
        match self {
            Value::Unit => Datum::Unit,
            Value::Bool(truth) => Datum::Bool(*truth),
            Value::Char(byte) => Datum::Char(*byte),
            Value::Nat(number) | Value::Int(number) => Datum::number(number),
            Value::Bits(bits) | Value::Register(_, bits) => Datum::number(bits.unsigned()),
            Value::Tuple(items) | Value::Record(_, items) => {
                Datum::Product(items.iter().map(part).collect())
            }
            Value::List(items) => Datum::List(items.iter().map(part).collect()),
            Value::Option(item) => Datum::Option(argument(item)),
            Value::Set(members) => Datum::Set(members.iter().map(part).collect()),
            Value::Map(Map { default, entries }) => Datum::map(
                part(default),
                entries.iter().map(|(key, value)| (part(key), part(value))),
            ),
            Value::Construct(_, index, item) => Datum::Construct(*index, argument(item)),
        }
    }

    pub fn from_datum(datum: &Datum, ty: &Type, program: &Program) -> Value {
        let part = |datum: &Datum, ty: &Type| deeper(|| Value::from_datum(datum, ty, program));
        match (datum, ty) {
            (Datum::Unit, Type::Unit) => Value::Unit,
            (Datum::Bool(truth), Type::Bool) => Value::Bool(*truth),
            (Datum::Char(byte), Type::Char) => Value::Char(*byte),
            (Datum::Number(number), Type::Nat) => Value::nat_of(number),
            (Datum::Number(number), Type::Int) => Value::Int(number.clone()),
            (Datum::Number(number), Type::Bits(width)) => Value::bits_of(width.under(&[]), number),
            (Datum::Number(number), Type::Register(id)) => {
                Value::Register(*id, Bits::new(program[*id].width, number))
            }
            (Datum::Product(items), Type::Tuple(types)) => {
                Value::Tuple(items.iter().zip(types.iter()).map(|(x, ty)| part(x, ty)).collect())
            }
            (Datum::Product(items), Type::Record(id)) => {
                let fields = items.iter().zip(&program[*id].fields);
                Value::Record(*id, fields.map(|(item, field)| part(item, &field.ty)).collect())
            }
            (Datum::List(items), Type::List(ty)) => {
                Value::list_of(items.iter().map(|x| part(x, ty)))
            }
            (Datum::Option(item), Type::Option(ty)) => {
                Value::option_of(item.as_deref().map(|item| part(item, ty)))
            }
            (Datum::Set(members), Type::Set(ty)) => {
                Value::Set(members.iter().map(|member| part(member, ty)).collect())
            }
            (Datum::Map(table), Type::Map(from, to)) => Value::Map(Map {
                default: Rc::new(part(&table.default, to)),
                entries: table.entries.iter().map(|(k, v)| (part(k, from), part(v, to))).collect(),
            }),
            (Datum::Construct(index, item), Type::Sum(id)) => {
                let argument =
                    item.as_deref().zip(program[*id].constructors[*index].argument.as_ref());
                Value::Construct(*id, *index, argument.map(|(item, ty)| Rc::new(part(item, ty))))
            }
            _ => unreachable!("{datum:?} is not of type {}", program.show(ty, &[])),
        }
    }
}
