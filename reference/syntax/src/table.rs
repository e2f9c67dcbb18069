//! Reads a file of input rows: JSON, or a table as a spreadsheet saves it.

use std::cmp::Reverse;
use std::fmt;

use rustc_hash::FxHashSet;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};
use serde_json::Value;

use crate::rows::{self, BadRow, Part, Row};
use crate::source::decode;

/// The header is looked for among this many rows that are not blank.
const ROWS_OF_TITLE: usize = 100;

/// How the two formats of workbooks begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub rows: Vec<Row>,
    pub numbering: Numbering,
}

/// The numbers by which the user knows the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// From 1, in a JSON list.
    Consecutive,
    /// As a spreadsheet shows them, with the title, the header and the blank rows counted.
    Sheet { header: u64, rows: Vec<u64> },
}

impl Numbering {
    pub fn message(&self, bad: &BadRow) -> String {
        bad.numbered(match (self, &bad.part) {
            (Numbering::Consecutive, _) => bad.row as u64 + 1,
            (Numbering::Sheet { header, .. }, Part::Heading(_)) => *header,
            (Numbering::Sheet { rows, .. }, _) => rows[bad.row],
        })
    }
}

/// The rows of JSON objects, in a list or one after another, or of a table whose header names the
/// inputs.
///
/// A table's cells are kept as strings, empty ones too, since only the program knows their types.
/// The names of the program's `inputs` tell the header from any title above it.
pub fn read(bytes: &[u8], inputs: &[&str]) -> Result<Table, String> {
    if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
        return Err("this is a workbook; save its sheet as CSV".to_owned());
    }
    let text = decode(bytes);
    let header = Header::find(&text, inputs).ok_or("the file is empty")?;
    if !text.trim_start().starts_with(['[', '{']) {
        return header.read_below(&text);
    }
    match read_json(&text) {
        Ok(rows) => Ok(Table { rows, numbering: Numbering::Consecutive }),
        // A title may begin with a bracket too.
        Err(error) if header.inputs > 0 && error.line() == 1 => header.read_below(&text),
        Err(error) => Err(format!("expected a list of rows, each an object: {error}")),
    }
}

fn read_json(text: &str) -> serde_json::Result<Vec<Row>> {
    let rows: Vec<JsonRow> = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text)?,
        false => serde_json::Deserializer::from_str(text).into_iter().collect::<Result<_, _>>()?,
    };
    Ok(rows.into_iter().map(|JsonRow(row)| row).collect())
}

/// An object in which no name is given twice. `serde_json` would keep the last.
struct JsonRow(Row);

impl<'de> Deserialize<'de> for JsonRow {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_map(JsonRow(Row::new()))
    }
}

impl<'de> Visitor<'de> for JsonRow {
    type Value = JsonRow;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<JsonRow, A::Error> {
        while let Some((name, cell)) = entries.next_entry::<String, Value>()? {
            if self.0.contains_key(&name) {
                return Err(Error::custom(format!("`{name}` is given twice")));
            }
            self.0.insert(name, cell);
        }
        Ok(self)
    }
}

/// A row of the sheet that is not blank.
struct Record {
    number: u64,
    cells: Vec<String>,
}

impl Record {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut number = 0;
    builder.from_reader(text.as_bytes()).into_records().filter_map(move |record| {
        let record = record.expect("the text is UTF-8, and records may have any length");
        let position = record.position().expect("a record that was read has a position");
        // The position is that of any empty lines before the record.
        let from_there = &text[position.byte() as usize..];
        let written = from_there.trim_start_matches('\n');
        number += 1 + (from_there.len() - written.len()) as u64;
        // In a table of one column, quotes are all that tells an empty cell from a blank row.
        let is_empty_cell = record.len() == 1 && written.starts_with('"');
        (is_empty_cell || record.iter().any(|cell| !cell.is_empty()))
            .then(|| Record { number, cells: record.iter().map(str::to_owned).collect() })
    })
}

struct Header {
    record: Record,
    separator: u8,
    /// How many of its cells name an input.
    inputs: usize,
}

impl Header {
    /// The separator and the row that give the most names of inputs, and then the most cells.
    fn find(text: &str, inputs: &[&str]) -> Option<Header> {
        let stems: FxHashSet<String> = inputs.iter().map(|name| stem(name)).collect();
        // A name may also follow a qualifier, as in `falling.request`.
        let is_input = |cell: &&str| {
            stems.contains(&stem(cell))
                || cell.split_once('.').is_some_and(|(_, name)| stems.contains(&stem(name)))
        };
        let candidates = b",;\t".iter().copied().flat_map(|separator| {
            records(text, separator).take(ROWS_OF_TITLE).map(move |record| (separator, record))
        });
        let headers = candidates.map(|(separator, Record { number, cells })| {
            let record = Record { number, cells: rejoined(cells, separator) };
            Header { inputs: record.filled().filter(is_input).count(), record, separator }
        });
        headers.min_by_key(|header| Reverse((header.inputs, header.record.filled().count())))
    }

    fn read_below(&self, text: &str) -> Result<Table, String> {
        let header = self.record.number;
        let mut seen = FxHashSet::default();
        if let Some(name) = self.record.filled().find(|name| !seen.insert(*name)) {
            return Err(format!("row {header}: the column `{name}` appears twice"));
        }
        let (mut rows, mut numbers) = (Vec::new(), Vec::new());
        for record in records(text, self.separator) {
            if record.number > header {
                numbers.push(record.number);
                rows.push(self.row(record)?);
            } else if record.number < header && self.inputs > 0 && self.is_row_of_values(&record) {
                let number = record.number;
                return Err(format!(
                    "row {number}: values stand above the header, in row {header}"
                ));
            }
        }
        if rows.is_empty() {
            return Err(format!("row {header}: the table has no rows under its header"));
        }
        Ok(Table { rows, numbering: Numbering::Sheet { header, rows: numbers } })
    }

    /// Such a record is no title. Sorting a sheet may have moved it above the header.
    fn is_row_of_values(&self, record: &Record) -> bool {
        let is_value = |cell: &str| {
            rows::read_bool(&cell.into()).is_some() || rows::read_integer(&cell.into()).is_some()
        };
        record.filled().count() == self.record.filled().count() && record.filled().all(is_value)
    }

    fn row(&self, Record { number, mut cells }: Record) -> Result<Row, String> {
        let names = &self.record.cells;
        cells.resize(cells.len().max(names.len()), String::new());
        let mut row = Row::with_capacity(names.len());
        for (index, cell) in cells.into_iter().enumerate() {
            match names.get(index).filter(|name| !name.is_empty()) {
                Some(name) => drop(row.insert(name.clone(), cell.into())),
                None if cell.is_empty() => {}
                None => {
                    let column = index + 1;
                    return Err(format!(
                        "row {number}, column {column}: `{cell}` is in a column with no name"
                    ));
                }
            }
        }
        Ok(row)
    }
}

/// `a[0]` and `s.field` are components of `a` and `s`.
fn stem(name: &str) -> String {
    name.split(['[', '(', '.']).next().unwrap_or(name).to_lowercase()
}

/// Puts a name such as `m[0,1]` together again, where it was typed without quotes.
fn rejoined(cells: Vec<String>, separator: u8) -> Vec<String> {
    let (mut names, mut open) = (Vec::<String>::new(), 0);
    for cell in cells {
        let count = |brackets: [char; 2]| cell.matches(brackets).count() as isize;
        let opened =
            if cell.contains(['\'', '"']) { 0 } else { count(['[', '(']) - count([']', ')']) };
        match names.last_mut() {
            Some(name) if open > 0 && separator == b',' => *name += &format!(",{cell}"),
            _ => names.push(cell),
        }
        open += opened;
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn rows(text: &str) -> Result<Value, String> {
        read(text.as_bytes(), &["a", "b"]).map(|table| json!(table.rows))
    }

    #[test]
    fn separators_titles_spaces_and_blank_rows_change_nothing() {
        let expected = json!([{"a": "1", "b[0,1]": "TRUE"}, {"a": "2", "b[0,1]": ""}]);
        for table in [
            "a,\"b[0,1]\"\n1,TRUE\n2,",
            "a, b[0,1]\n1, TRUE\n2,",
            "\u{feff}b[0,1] ; a ;\r\nTRUE; 1;\r\n;;\r\n;2;\r\n",
            "Run 7, day 2, north\n\na\tb[0,1]\n1\tTRUE\n\n2\n",
            "[draft]\nsep=;\na;b[0,1]\n1;TRUE\n2\n",
            "{\"a\": \"1\", \"b[0,1]\": \"TRUE\"}\n{\"a\": \"2\", \"b[0,1]\": \"\"}",
        ] {
            assert_eq!(rows(table), Ok(expected.clone()), "{table}");
        }
        assert_eq!(rows("Inputs\na\n5\n"), Ok(json!([{"a": "5"}])));
        assert_eq!(rows("Inputs\nfalling.a\n5\n"), Ok(json!([{"falling.a": "5"}])));
    }

    #[test]
    fn rows_are_numbered_as_a_spreadsheet_shows_them() {
        let table = read(b"\"two\nlines\"\n\na,b\n1,2\n,\n\n3,4\n", &["a"]).unwrap();
        assert_eq!(table.numbering, Numbering::Sheet { header: 3, rows: vec![4, 7] });
    }

    #[test]
    fn nothing_is_dropped_in_silence() {
        for (text, message) in [
            ("a\n\n1,2\n", "row 3, column 2: `2` is in a column with no name"),
            ("a,a\n1,2\n", "row 1: the column `a` appears twice"),
            ("a\n", "row 1: the table has no rows under its header"),
            ("1,2\na,b\n3,4\n", "row 1: values stand above the header, in row 2"),
            (r#"[{"a": 1, "a": 2}]"#, "`a` is given twice at line 1"),
            ("PK\x03\x04", "save its sheet as CSV"),
            (" \n", "the file is empty"),
        ] {
            let refusal = rows(text).unwrap_err();
            assert!(refusal.contains(message), "{refusal}");
        }
        assert_eq!(rows("a\n\"\"\n1\n"), Ok(json!([{"a": ""}, {"a": "1"}])));
        assert_eq!(rows("Title\nx;y\n1;2\n"), Ok(json!([{"x": "1", "y": "2"}])));
    }
}
