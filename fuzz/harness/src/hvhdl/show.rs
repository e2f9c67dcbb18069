//! A trace as text: a table with a line for each state, or a list where that would be too wide.

use lockstep_syntax::hvhdl::checked::Direction;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::trace::Column;
use serde_json::Value;

const WIDTH: usize = 120;

/// `last` says that the only state is the final one, whose time the result does not give.
pub fn table(columns: &[Column], states: &[Value], last: bool) -> String {
    let header = ["cycle"].into_iter().chain(columns.iter().map(|column| column.name.as_str()));
    let mut rows: Vec<Vec<String>> = vec![header.map(str::to_owned).collect()];
    for (position, state) in states.iter().enumerate() {
        let cells = columns.iter().map(|column| cell(&state[&column.name], &column.shape));
        rows.push([time(position, last)].into_iter().chain(cells).collect());
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..=columns.len()).map(width).collect();
    if widths.iter().map(|width| width + 2).sum::<usize>() > WIDTH {
        return changes(&rows);
    }
    let line = |row: &Vec<String>| {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The first state in full, and of each later one the values that changed. Row 0 has the names.
fn changes(rows: &[Vec<String>]) -> String {
    let mut text = String::new();
    for (number, row) in rows.iter().enumerate().skip(1) {
        text += &format!("{}\n", row[0]);
        for column in
            (1..row.len()).filter(|&column| number == 1 || row[column] != rows[number - 1][column])
        {
            text += &format!("  {} = {}\n", rows[0][column], row[column]);
        }
    }
    text
}

fn time(position: usize, last: bool) -> String {
    match position {
        _ if last => "last".to_owned(),
        0 => "initial".to_owned(),
        _ => format!(
            "{} {}",
            (position - 1) / 2,
            if position % 2 == 1 { "rising" } else { "falling" }
        ),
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
