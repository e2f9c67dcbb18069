//! A trace as text: a table with a line for each state, or a list where that would be too wide.

use lockstep_syntax::hvhdl::checked::Direction;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::stimulus::Edge;
use serde_json::Value;

use super::Elaborated;
use crate::table::{self, Column};

impl Elaborated {
    pub fn show(&self, states: &[Value]) -> String {
        let cells = (0..states.len()).map(|position| self.time(position)).collect();
        let mut columns = vec![Column { heading: "cycle".to_owned(), cells }];
        columns.extend(self.interface.columns.iter().map(|column| Column {
            heading: column.name.clone(),
            cells: states.iter().map(|state| cell(&state[&column.name], &column.shape)).collect(),
        }));
        table::aligned(&columns).unwrap_or_else(|| changes(&columns[0].cells, &columns[1..]))
    }

    /// Under `last` the only state is the final one, whose time the result does not give.
    fn time(&self, position: usize) -> String {
        match position.checked_sub(1) {
            _ if self.options.last => "last".to_owned(),
            None => "initial".to_owned(),
            Some(edges) => format!("{} {}", edges / 2, Edge::BOTH[edges % 2].name()),
        }
    }
}

/// The first state in full, and of each later one the values that changed.
fn changes(times: &[String], columns: &[Column]) -> String {
    let mut text = String::new();
    for (row, time) in times.iter().enumerate() {
        text += &format!("{time}\n");
        for Column { heading, cells } in columns {
            if row == 0 || cells[row] != cells[row - 1] {
                text += &format!("  {heading} = {}\n", cells[row]);
            }
        }
    }
    text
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
