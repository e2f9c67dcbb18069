//! A run as text for people: a table of steps, then where a constraint or an obligation fails.

use std::fmt::Write;

use lockstep_syntax::deeper;
use serde_json::Value;

use super::Checked;
use super::waveform::steps;
use crate::table::{self, Column};
use crate::waveform::scalars;

const HEADING_WIDTH: usize = 40;

impl Checked<'_> {
    pub fn show(&self, result: &Value) -> String {
        let numbers = (self.first_step(result)..).take(steps(result).len());
        let cells = numbers.map(|step| step.to_string()).collect();
        let mut columns = vec![Column { heading: "step".to_owned(), cells }];
        let mut failures = String::new();
        for section in self.sections() {
            for (position, expr) in section.exprs.iter().enumerate() {
                let values = || steps(result).iter().map(|step| &step[section.key][position]);
                let mut heading = shortened(self.heading(expr));
                if section.key != "outputs" {
                    let name = format!("{} {}", section.noun, position + 1);
                    let fails = |value: &&Value| scalars(value).any(|truth| *truth != true);
                    let mut numbered = (self.first_step(result)..).zip(values());
                    if let Some((step, value)) = numbered.find(|(_, value)| fails(value)) {
                        let value = text(value);
                        let _ = writeln!(failures, "{name} is {value} at step {step}: {heading}");
                    }
                    heading = format!("{name}: {heading}");
                }
                columns.push(Column { heading, cells: values().map(text).collect() });
            }
        }
        let shown = layout(&columns);
        if failures.is_empty() { shown } else { shown + "\n" + &failures }
    }
}

/// The first column holds the numbers of the steps. What is too wide for a table is a list for each.
pub fn layout(columns: &[Column]) -> String {
    table::aligned(columns).unwrap_or_else(|| lists(columns))
}

fn lists(columns: &[Column]) -> String {
    let width = columns.iter().map(|column| column.heading.chars().count()).fold(0, usize::max);
    let list = |(row, step): (usize, &String)| {
        let line =
            |column: &Column| format!("  {:width$}  {}\n", column.heading, column.cells[row]);
        format!("step {step}\n") + &columns[1..].iter().map(line).collect::<String>()
    };
    columns[0].cells.iter().enumerate().map(list).collect()
}

pub fn shortened(heading: String) -> String {
    match heading.chars().count() > HEADING_WIDTH {
        true => heading.chars().take(HEADING_WIDTH - 3).chain("...".chars()).collect(),
        false => heading,
    }
}

/// A value as a collection would be written, with the names of fields.
pub fn text(value: &Value) -> String {
    let braces = |items: Vec<String>| format!("{{{}}}", items.join(", "));
    deeper(|| match value {
        Value::Null => "nil".to_owned(),
        Value::String(text) => text.clone(),
        Value::Array(items) => braces(items.iter().map(text).collect()),
        Value::Object(fields) => {
            braces(fields.iter().map(|(name, field)| format!("{name}: {}", text(field))).collect())
        }
        scalar => scalar.to_string(),
    })
}
