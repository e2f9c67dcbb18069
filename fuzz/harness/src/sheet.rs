//! A trace as a table, written as CSV that a spreadsheet opens without running any of it.

use std::borrow::Cow;

use lockstep_syntax::json;
use serde_json::Value;

/// A spreadsheet takes a cell that begins with one of these for a formula.
const FORMULA_SIGNS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    /// One for each row. Null is nil.
    pub cells: Vec<Value>,
}

impl Sheet {
    pub fn push(&mut self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Value>>) {
        let cells = cells.into_iter().map(Into::into).collect();
        self.columns.push(Column { name: name.into(), cells });
    }

    /// Text that is not ASCII gets a byte-order mark, without which Excel does not read UTF-8.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut write = |cells: Vec<Cow<str>>| {
            let cells = cells.iter().map(|cell| cell.as_bytes());
            writer.write_record(cells).expect("the rows are of one length");
        };
        write(self.columns.iter().map(|column| as_text(&column.name)).collect());
        for row in 0..self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0) {
            let cells = self.columns.iter().map(|column| column.cells.get(row));
            write(cells.map(|value| value.map_or("".into(), cell)).collect());
        }
        let text = writer.into_inner().expect("a vector takes any bytes");
        if text.is_ascii() { text } else { [b"\xEF\xBB\xBF", &text[..]].concat() }
    }
}

fn cell(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "nil".into(),
        Value::String(digits) if json::read_integer(value).is_some() => digits.into(),
        Value::String(text) => as_text(text),
        _ => value.to_string().into(),
    }
}

fn as_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(FORMULA_SIGNS) || text.trim().starts_with(FORMULA_SIGNS);
    if is_formula { format!("'{text}").into() } else { text.into() }
}
