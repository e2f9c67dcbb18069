//! A trace as text: a table with a line for each state, or a list where that would be too wide.

use std::io::{self, Write};

use lockstep_syntax::hvhdl::checked::Direction;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::hvhdl::trace::Column;
use serde_json::Value;

use crate::trace::{Table, Trace};

/// `last` says that the only state is the final one, whose time the result does not give.
pub fn write(columns: &[Column], trace: Trace, last: bool, out: &mut dyn Write) -> io::Result<()> {
    let names = ["cycle"].into_iter().chain(columns.iter().map(|column| column.name.as_str()));
    let table = Table::over(trace, names.map(str::to_owned).collect(), |position, state| {
        let cells = columns.iter().map(|column| cell(&state[&column.name], &column.shape));
        [time(position, last)].into_iter().chain(cells).collect()
    });
    if table.write_if_narrow(out)? { Ok(()) } else { write_changes(&table, out) }
}

/// The first state in full, and of each later one the values that changed.
fn write_changes(table: &Table<String, String>, out: &mut dyn Write) -> io::Result<()> {
    let mut before = Vec::new();
    table.each(|row| {
        writeln!(out, "{}", row[0])?;
        for column in (1..row.len()).filter(|&column| before.get(column) != Some(&row[column])) {
            writeln!(out, "  {} = {}", table.headings[column], row[column])?;
        }
        before = row;
        Ok(())
    })
}

fn time(position: usize, last: bool) -> String {
    match position.checked_sub(1) {
        _ if last => "last".to_owned(),
        None => "initial".to_owned(),
        Some(edges) => format!("{} {}", edges / 2, Edge::BOTH[edges % 2].name()),
    }
}

/// Arrays are written from left to right, as VHDL has them.
fn cell(value: &Value, shape: &Shape) -> String {
    match (value, shape) {
        (Value::Array(values), Shape::Array { element, direction, .. }) => {
            let mut cells: Vec<_> = values.iter().map(|value| cell(value, element)).collect();
            if *direction == Direction::Downto {
                cells.reverse();
            }
            match **element {
                Shape::Boolean(_) => format!("\"{}\"", cells.concat()),
                _ => format!("({})", cells.join(", ")),
            }
        }
        (Value::Bool(truth), _) => u8::from(*truth).to_string(),
        (Value::String(name), _) => name.clone(),
        _ => value.to_string(),
    }
}
