//! Reads a file of input rows: JSON, or a table as a spreadsheet saves it.

use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::rows::Row;
use crate::source::decode;

/// The rows of a JSON list of objects, or of a table whose header names the inputs.
///
/// A table's cells are kept as strings, empty ones too, since only the program knows their types.
/// The names of the program's `inputs` tell the header from any title above it.
pub fn read_rows(bytes: &[u8], inputs: &[&str]) -> Result<Vec<Row>, String> {
    // `a[0]` and `s.field` are components of `a` and `s`.
    let stem = |name: &str| name.split(['[', '(', '.']).next().unwrap_or(name).to_lowercase();
    let stems: FxHashSet<String> = inputs.iter().map(|name| stem(name)).collect();
    let is_input = &|cell: &str| stems.contains(&stem(cell));
    let text = decode(bytes);
    match text.trim_start().chars().next() {
        None => Err("the file is empty".to_owned()),
        Some('[' | '{') => serde_json::from_str(&text)
            .map_err(|error| format!("expected a list of rows, each an object: {error}")),
        Some(_) => read_table(&text, is_input),
    }
}

struct Record {
    line: u64,
    cells: Vec<String>,
}

impl Record {
    fn count(&self, wanted: impl Fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty() && wanted(cell)).count()
    }
}

fn read_table(text: &str, is_input: &dyn Fn(&str) -> bool) -> Result<Vec<Row>, String> {
    // The separator and the header are those that give the most names of inputs in one line.
    let mut best: Option<((usize, usize), Vec<Record>)> = None;
    for separator in [b',', b';', b'\t'] {
        let mut records = split(text, separator)?;
        let score = |record: &Record| (record.count(is_input), record.count(|_| true));
        let named = |record: &Record| std::cmp::Reverse(record.count(is_input));
        let Some((header, _)) = records.iter().enumerate().min_by_key(|(_, r)| named(r)) else {
            continue;
        };
        let score = score(&records[header]);
        if best.as_ref().is_none_or(|(best, _)| score > *best) {
            best = Some((score, records.split_off(header)));
        }
    }
    let records = best.map(|(_, records)| records).unwrap_or_default();
    let [header, body @ ..] = records.as_slice() else {
        return Err("the table has no header".to_owned());
    };
    let mut seen = FxHashSet::default();
    if let Some(name) = header.cells.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
        return Err(format!("line {}: the column `{name}` appears twice", header.line));
    }
    if body.is_empty() {
        return Err(format!("line {}: the table has no rows under its header", header.line));
    }
    body.iter().map(|record| row(header, record)).collect()
}

/// The records that are not blank.
fn split(text: &str, separator: u8) -> Result<Vec<Record>, String> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut records = Vec::new();
    for record in builder.from_reader(text.as_bytes()).into_records() {
        let record = record.map_err(|error| error.to_string())?;
        let position = record.position().expect("a record that was read has a position");
        // The position is that of any empty lines before the record.
        let from_there = &text[position.byte() as usize..];
        let written = from_there.trim_start_matches('\n');
        let line = position.line() + (from_there.len() - written.len()) as u64;
        // In a table of one column, quotes are all that tells an empty cell from a blank row.
        let is_empty_cell = record.len() == 1 && written.starts_with('"');
        if is_empty_cell || record.iter().any(|cell| !cell.is_empty()) {
            records.push(Record { line, cells: record.iter().map(str::to_owned).collect() });
        }
    }
    Ok(records)
}

fn row(header: &Record, record: &Record) -> Result<Row, String> {
    let mut row = Row::new();
    for column in 0..header.cells.len().max(record.cells.len()) {
        let name = header.cells.get(column).map_or("", String::as_str);
        let cell = record.cells.get(column).map_or("", String::as_str);
        if !name.is_empty() {
            row.insert(name.to_owned(), Value::from(cell));
        } else if !cell.is_empty() {
            let (line, column) = (record.line, column + 1);
            return Err(format!("line {line}: `{cell}` is in column {column}, which has no name"));
        }
    }
    Ok(row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn read(text: &str) -> Result<Value, String> {
        read_rows(text.as_bytes(), &["a", "b"]).map(|rows| json!(rows))
    }

    #[test]
    fn separators_titles_spaces_and_blank_rows_change_nothing() {
        let rows = json!([{"a": "1", "b[0,1]": "TRUE"}, {"a": "2", "b[0,1]": ""}]);
        for table in [
            "a,\"b[0,1]\"\n1,TRUE\n2,",
            "\u{feff}b[0,1] ; a ;\r\nTRUE; 1;\r\n;;\r\n;2;\r\n",
            "Run 7, day 2, north\n\na\tb[0,1]\n1\tTRUE\n\n2\n",
        ] {
            assert_eq!(read(table), Ok(rows.clone()), "{table}");
        }
        assert_eq!(read("Inputs\na\n5\n"), Ok(json!([{"a": "5"}])));
    }

    #[test]
    fn nothing_is_dropped_in_silence() {
        assert_eq!(read("a\n\n1,2\n"), Err("line 3: `2` is in column 2, which has no name".into()));
        assert_eq!(read("a,a\n1,2\n"), Err("line 1: the column `a` appears twice".into()));
        assert_eq!(read("a\n"), Err("line 1: the table has no rows under its header".into()));
        assert_eq!(read("a\n\"\"\n1\n"), Ok(json!([{"a": ""}, {"a": "1"}])));
        assert_eq!(read("x;y\n1;2\n"), Ok(json!([{"x": "1", "y": "2"}])));
    }
}
