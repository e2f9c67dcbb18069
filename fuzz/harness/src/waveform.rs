//! Takes values apart into signals, and writes those as a value change dump.

use std::io;

use lockstep_syntax::json;
use rug::Integer;
use serde_json::Value;
use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use crate::language::Signal;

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
    fn of(signal: &Signal) -> Shape {
        let defined = || signal.values.iter().filter(|value| !value.is_null());
        if defined().all(Value::is_boolean) {
            return Shape::Bit;
        }
        let Some(integers) = defined().map(json::read_integer).collect::<Option<Vec<_>>>() else {
            return Shape::Name;
        };
        let signed = integers.iter().any(|n| *n < 0);
        let width = |n: &Integer| if signed { n.signed_bits() } else { n.significant_bits() };
        Shape::Word { bits: integers.iter().map(width).fold(2, u32::max), signed }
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
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text);
    writer.version(WRITER)?;
    writer.timescale(1, TimescaleUnit::NS)?;

    let mut signals: Vec<&Signal> = signals.iter().collect();
    signals.sort_by_key(|signal| &signal.scope);
    let mut declared = Vec::new();
    let mut open: &[String] = &[];
    writer.add_module("top")?;
    for signal in signals {
        let shared = std::iter::zip(open, &signal.scope).take_while(|(a, b)| a == b).count();
        open[shared..].iter().try_for_each(|_| writer.upscope())?;
        signal.scope[shared..].iter().try_for_each(|name| writer.add_module(&word(name)))?;
        open = &signal.scope;
        let shape = Shape::of(signal);
        let (kind, bits) = shape.declaration();
        declared.push((signal, shape, writer.add_var(kind, bits, &word(&signal.name), None)?));
    }
    (0..=open.len()).try_for_each(|_| writer.upscope())?;
    writer.enddefinitions()?;

    let length = declared.iter().map(|(signal, ..)| signal.values.len()).max().unwrap_or(0);
    for time in 0..length {
        writer.timestamp(time as u64)?;
        for &(signal, shape, id) in &declared {
            let before = time.checked_sub(1).and_then(|before| signal.values.get(before));
            if let Some(value) = signal.values.get(time).filter(|&value| Some(value) != before) {
                change(&mut writer, id, shape, value)?;
            }
        }
    }
    writer.timestamp(length as u64)?;
    Ok(text)
}

fn change(
    writer: &mut Writer<&mut Vec<u8>>,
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
