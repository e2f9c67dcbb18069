//! The type of a port or signal once its bounds are known, as inputs and results need it.
//!
//! Values cross this boundary as flat lists of [`Scalar`]s, in ascending order of index.

use std::sync::Arc;

use serde_json::{Value, json};

use super::checked::{Direction, Spelling};
use crate::deeper;
use crate::rows::{read_bool, read_integer};

/// A natural number, or a Boolean as 0 or 1.
pub type Scalar = u32;

/// Bounds are included, and `low <= high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Boolean(Spelling),
    Natural { low: Scalar, high: Scalar, names: Option<Arc<[String]>> },
    Array { element: Box<Shape>, low: Scalar, high: Scalar, direction: Direction },
}

impl Shape {
    /// How many scalars a value has.
    pub fn scalars(&self) -> usize {
        let (mut shape, mut count) = (self, 1_usize);
        while let Shape::Array { element, low, high, .. } = shape {
            count = count.saturating_mul((high - low) as usize + 1);
            shape = element;
        }
        count
    }

    /// The shape of each scalar.
    pub fn leaf(&self) -> &Shape {
        let mut shape = self;
        while let Shape::Array { element, .. } = shape {
            shape = element;
        }
        shape
    }

    /// The least and the greatest value of each scalar.
    pub fn leaf_bounds(&self) -> [Scalar; 2] {
        match self.leaf() {
            Shape::Natural { low, high, .. } => [*low, *high],
            _ => [0, 1],
        }
    }

    /// The name of the scalar at `offset` in a value called `name`, such as `name[2][0]`.
    pub fn component(&self, name: &str, mut offset: usize) -> String {
        let (mut shape, mut path, mut size) = (self, name.to_owned(), self.scalars());
        while let Shape::Array { element, low, high, .. } = shape {
            size /= (high - low) as usize + 1;
            path += &format!("[{}]", *low as usize + offset / size);
            offset %= size;
            shape = element;
        }
        path
    }

    /// The value made of exactly these scalars.
    pub fn write(&self, scalars: &[Scalar]) -> Value {
        match self {
            Shape::Boolean(_) => Value::Bool(scalars[0] != 0),
            Shape::Natural { names: Some(names), .. } => names[scalars[0] as usize].as_str().into(),
            Shape::Natural { .. } => scalars[0].into(),
            Shape::Array { element, .. } => deeper(|| {
                scalars.chunks(element.scalars()).map(|chunk| element.write(chunk)).collect()
            }),
        }
    }

    /// Appends the scalars of a value as a person or a program gives it. `Err` says what was
    /// expected.
    pub fn read(&self, cell: &Value, scalars: &mut Vec<Scalar>) -> Result<(), String> {
        let Shape::Array { element, low, high, direction } = self else {
            scalars.push(self.read_scalar(cell).ok_or_else(|| self.mismatch(cell))?);
            return Ok(());
        };
        let from_text = cell.as_str().and_then(|text| array_in_text(text, element, *direction));
        let elements = from_text.as_ref().or(cell.as_array());
        let elements = elements.filter(|elements| elements.len() == (high - low) as usize + 1);
        let elements = elements.ok_or_else(|| self.mismatch(cell))?;
        deeper(|| elements.iter().try_for_each(|cell| element.read(cell, scalars)))
    }

    fn read_scalar(&self, cell: &Value) -> Option<Scalar> {
        let value = match self {
            Shape::Natural { names: Some(names), .. } => {
                let given = cell.as_str()?.to_lowercase();
                names.iter().position(|name| *name == given)?.try_into().ok()?
            }
            Shape::Natural { .. } => read_integer(cell)?.to_u32()?,
            _ => match cell.as_str() {
                Some("'0'") => 0,
                Some("'1'") => 1,
                _ => read_bool(cell)?.into(),
            },
        };
        let [low, high] = self.leaf_bounds();
        (low..=high).contains(&value).then_some(value)
    }

    fn mismatch(&self, cell: &Value) -> String {
        let expected = match self {
            Shape::Boolean(_) => "true or false".to_owned(),
            Shape::Natural { low, high, names: Some(names) } => {
                format!("one of {}", names[*low as usize..=*high as usize].join(", "))
            }
            Shape::Natural { low, high, .. } => format!("a number from {low} to {high}"),
            Shape::Array { low, high, .. } => format!("an array of length {}", high - low + 1),
        };
        let found = cell.as_str().map_or_else(|| cell.to_string(), str::to_owned);
        format!("expected {expected}, found `{found}`")
    }

    /// The type, for the request to an outside tool.
    pub fn describe(&self) -> Value {
        match self {
            Shape::Boolean(spelling) => {
                let vhdl = match spelling {
                    Spelling::Boolean => "boolean",
                    Spelling::Bit => "bit",
                    Spelling::StdLogic => "std_logic",
                };
                json!({"kind": "boolean", "vhdl": vhdl})
            }
            Shape::Natural { low, high, names: Some(names) } => {
                json!({"kind": "enumeration", "values": names[*low as usize..=*high as usize]})
            }
            Shape::Natural { low, high, .. } => {
                json!({"kind": "natural", "low": low, "high": high})
            }
            Shape::Array { element, low, high, direction } => {
                let direction = if *direction == Direction::To { "to" } else { "downto" };
                let element = deeper(|| element.describe());
                json!({
                    "kind": "array", "low": low, "high": high, "direction": direction,
                    "element": element,
                })
            }
        }
    }
}

/// The elements of an array in one cell of a table: JSON, or bits from left to right as in VHDL.
fn array_in_text(text: &str, element: &Shape, direction: Direction) -> Option<Vec<Value>> {
    if text.starts_with('[') {
        return serde_json::from_str(text).ok();
    }
    let text = text.strip_circumfix('"', '"').unwrap_or(text);
    let is_bits = matches!(element, Shape::Boolean(_)) && text.bytes().all(|b| b"01".contains(&b));
    is_bits.then(|| {
        let bits = text.bytes().map(|byte| Value::Bool(byte == b'1'));
        if direction == Direction::To { bits.collect() } else { bits.rev().collect() }
    })
}
