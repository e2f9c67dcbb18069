//! A trace as a table, written as CSV that a spreadsheet opens without running any of it.

use std::borrow::Cow;
use std::io::{self, Write};

use lockstep_syntax::json;
use serde_json::Value;

use crate::trace::{Table, text_of};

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

    pub fn table(&self) -> Table<'_, String> {
        let columns = self.columns.iter().map(|column| (column.name.clone(), &column.cells[..]));
        Table::of_columns(columns, |_| "".into())
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let table = self.table();
        let write = |out: &mut dyn Write| {
            out.write_all(&header(&table)?)?;
            write_rows(&table, out)
        };
        text_of(write).into()
    }
}

/// The first line. If any text in the table is not ASCII it begins with a byte-order mark, without
/// which Excel does not read UTF-8.
pub fn header(table: &Table<String>) -> io::Result<Vec<u8>> {
    let mut is_ascii = table.headings.iter().all(|heading| heading.is_ascii());
    table.each(|row| {
        is_ascii &= row
            .iter()
            .all(|value| value.is_number() || value.is_boolean() || cell(value).is_ascii());
        Ok(())
    })?;
    let mark = if is_ascii { "" } else { "\u{feff}" };
    let mut writer = csv::Writer::from_writer(Vec::from(mark));
    writer.write_record(table.headings.iter().map(|heading| as_text(heading).into_owned()))?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// The lines after the first.
pub fn write_rows(table: &Table<String>, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    // The conversion that `csv` offers would hide that a pipe was closed.
    let cause = |error: csv::Error| match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    };
    table.each(|row| {
        let cells: Vec<_> = row.iter().map(cell).collect();
        writer.write_record(cells.iter().map(|cell| cell.as_bytes())).map_err(cause)
    })?;
    writer.flush()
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
