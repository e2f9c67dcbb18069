//! Takes values apart into signals, and writes those as a value change dump.

use std::io::{self, Write};

use lockstep_syntax::json;
use rug::Integer;
use serde_json::Value;
use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use crate::language::Signal;
use crate::trace::{Place, Table};

/// What a dump says wrote it.
const WRITER: &str = "Lockstep";

/// Whether a file is an earlier dump of ours.
pub fn is_ours(file: &[u8]) -> bool {
    vcd::Parser::new(file).next().is_some_and(|first| {
        first.is_ok_and(|first| first == vcd::Command::Version(WRITER.to_owned()))
    })
}

/// The scalars in a value, in the order of its elements and fields.
pub(crate) fn scalars(value: &Value) -> impl Iterator<Item = &Value> {
    let mut pending = vec![value];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                Value::Array(items) => pending.extend(items.iter().rev()),
                Value::Object(fields) => pending.extend(fields.values().rev()),
                scalar => return Some(scalar),
            }
        }
    })
}

/// How a signal's values are dumped.
#[derive(Clone, Copy)]
enum Shape {
    Bit,
    /// Two's complement where some value is negative.
    Word {
        bits: u32,
        signed: bool,
    },
    Name,
}

impl Shape {
    /// The least shape that has room for this value too.
    fn with(self, value: &Value) -> Shape {
        match (self, value) {
            (_, Value::Null) | (Shape::Bit, Value::Bool(_)) | (Shape::Name, _) => self,
            _ => json::read_integer(value).map_or(Shape::Name, |n| self.with_integer(&n)),
        }
    }

    fn with_integer(self, n: &Integer) -> Shape {
        let (bits, signed) = match self {
            Shape::Word { bits, signed } => (bits, signed),
            _ => (0, false),
        };
        match signed || *n < 0 {
            true => {
                Shape::Word { bits: n.signed_bits().max(bits + u32::from(!signed)), signed: true }
            }
            false => Shape::Word { bits: n.significant_bits().max(bits), signed },
        }
    }

    /// A word of one bit would be taken for a Boolean.
    fn finished(self) -> Shape {
        match self {
            Shape::Word { bits, signed } => Shape::Word { bits: bits.max(2), signed },
            _ => self,
        }
    }

    fn declaration(self) -> (VarType, u32) {
        match self {
            Shape::Bit => (VarType::Wire, 1),
            Shape::Word { bits, signed: true } => (VarType::Integer, bits),
            Shape::Word { bits, signed: false } => (VarType::Wire, bits),
            Shape::Name => (VarType::String, 1),
        }
    }
}

/// A name in a dump is one word, and a word that starts with `$` is a keyword.
fn word(name: &str) -> String {
    let word: String = name.chars().map(|c| if c.is_ascii_graphic() { c } else { '_' }).collect();
    if word.is_empty() || word.starts_with('$') { format!("_{word}") } else { word }
}

/// The dump of `signals`, with one nanosecond for each of their values.
pub fn dump(signals: &[Signal]) -> io::Result<Vec<u8>> {
    let columns = signals.iter().map(|Signal { scope, name, values }| {
        (Place { scope: scope.clone(), name: name.clone() }, &values[..])
    });
    let table = Table::of_columns(columns, |values| values.last().cloned().unwrap_or_default());
    let mut text = Vec::new();
    write(&table, &mut text).map(|()| text)
}

/// Dumps a table, with one nanosecond for each row.
pub fn write(table: &Table<Place>, out: &mut dyn Write) -> io::Result<()> {
    let mut shapes = vec![Shape::Bit; table.headings.len()];
    table.each(|row| {
        shapes.iter_mut().zip(&row).for_each(|(shape, value)| *shape = shape.with(value));
        Ok(())
    })?;
    let mut writer = Writer::new(out);
    writer.version(WRITER)?;
    writer.timescale(1, TimescaleUnit::NS)?;

    let mut places: Vec<(usize, &Place)> = table.headings.iter().enumerate().collect();
    places.sort_by_key(|(_, place)| &place.scope);
    let mut declared = Vec::new();
    let mut open: &[String] = &[];
    writer.add_module("top")?;
    for (column, Place { scope, name }) in places {
        let shared = std::iter::zip(open, scope).take_while(|(a, b)| a == b).count();
        open[shared..].iter().try_for_each(|_| writer.upscope())?;
        scope[shared..].iter().try_for_each(|name| writer.add_module(&word(name)))?;
        open = scope;
        let shape = shapes[column].finished();
        let (kind, bits) = shape.declaration();
        declared.push((column, shape, writer.add_var(kind, bits, &word(name), None)?));
    }
    (0..=open.len()).try_for_each(|_| writer.upscope())?;
    writer.enddefinitions()?;

    let (mut time, mut before) = (0, Vec::new());
    table.each(|row| {
        writer.timestamp(time)?;
        for &(column, shape, id) in &declared {
            if before.get(column) != Some(&row[column]) {
                change(&mut writer, id, shape, &row[column])?;
            }
        }
        (time, before) = (time + 1, row);
        Ok(())
    })?;
    writer.timestamp(time)
}

fn change(
    writer: &mut Writer<&mut dyn Write>,
    id: IdCode,
    shape: Shape,
    value: &Value,
) -> io::Result<()> {
    let bit = |bit: Option<bool>| bit.map_or(vcd::Value::X, vcd::Value::from);
    match shape {
        Shape::Bit => writer.change_scalar(id, bit(value.as_bool())),
        Shape::Word { bits, .. } => {
            let integer = json::read_integer(value);
            let digit = |place| bit(integer.as_ref().map(|n| n.get_bit(place)));
            writer.change_vector(id, (0..bits).rev().map(digit))
        }
        Shape::Name => writer.change_string(id, &word(value.as_str().unwrap_or("nil"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_dump_has_the_hierarchy_and_only_the_changes() {
        let signal = |scope: &[&str], name: &str, values: Value| Signal {
            scope: scope.iter().map(|&name| name.to_owned()).collect(),
            name: name.to_owned(),
            values: serde_json::from_value(values).unwrap(),
        };
        let text = dump(&[
            signal(&["u1", "u2"], "count", json!([-3, -3, null])),
            signal(&[], "a & b", json!([true, false, false])),
            signal(&["u1"], "mode", json!(["idle", "busy", "busy"])),
        ])
        .unwrap();
        let header = vcd::Parser::new(&text[..]).parse_header().unwrap();
        assert_eq!(header.find_var(&["top", "u1", "u2", "count"]).unwrap().size, 3);
        assert!(header.find_var(&["top", "a_&_b"]).is_some());
        let text = String::from_utf8(text).unwrap();
        let changes = &text[text.find("#0").unwrap()..];
        assert_eq!(changes, "#0\n1!\nsidle \"\nb101 #\n#1\n0!\nsbusy \"\n#2\nbxxx #\n#3\n");
    }
}
