//! A run as text for people: a table of steps, then where a constraint or an obligation fails.

use std::io::{self, Write};

use lockstep_syntax::deeper;
use serde_json::Value;

use super::Checked;
use crate::trace::{Table, Trace, text_of};
use crate::waveform::scalars;

const HEADING_WIDTH: usize = 40;

pub struct Column {
    pub heading: String,
    pub cells: Vec<String>,
}

/// An output, a constraint or an obligation.
struct Item {
    key: &'static str,
    position: usize,
    /// Such as `obligation 1`. An output has none.
    name: Option<String>,
    heading: String,
}

impl Checked<'_> {
    fn items(&self) -> Vec<Item> {
        let items = self.sections().into_iter().flat_map(|section| {
            section.exprs.into_iter().enumerate().map(move |(position, expr)| Item {
                key: section.key,
                position,
                name: (section.key != "outputs")
                    .then(|| format!("{} {}", section.noun, position + 1)),
                heading: shortened(self.heading(expr)),
            })
        });
        items.collect()
    }

    pub fn write_steps(&self, trace: Trace, out: &mut dyn Write) -> io::Result<()> {
        let (items, first) = (self.items(), self.first_step(trace));
        let headings = items.iter().map(|Item { name, heading, .. }| match name {
            Some(name) => format!("{name}: {heading}"),
            None => heading.clone(),
        });
        let headings = ["step".to_owned()].into_iter().chain(headings).collect();
        let table = Table::over(trace, headings, |position, step| {
            let cells = items.iter().map(|item| text(&step[item.key][item.position]));
            [(first + position as u64).to_string()].into_iter().chain(cells).collect()
        });
        write_layout(&table, out)
    }

    /// The first step at which each constraint or obligation fails.
    pub fn write_failures(&self, trace: Trace, out: &mut dyn Write) -> io::Result<()> {
        let (items, first) = (self.items(), self.first_step(trace));
        let mut failures: Vec<Option<String>> = vec![None; items.len()];
        trace.each(|at, step| {
            for (Item { key, position, name, heading }, failure) in items.iter().zip(&mut failures)
            {
                let value = &step[key][position];
                if let (Some(name), None) = (name, &failure)
                    && scalars(value).any(|truth| *truth != true)
                {
                    let (value, step) = (text(value), first + at as u64);
                    *failure = Some(format!("{name} is {value} at step {step}: {heading}\n"));
                }
            }
            Ok(())
        })?;
        let failures: String = failures.into_iter().flatten().collect();
        write!(out, "{}{failures}", if failures.is_empty() { "" } else { "\n" })
    }
}

/// The first column holds the numbers of the steps.
pub fn layout(columns: &[Column]) -> String {
    let columns = columns.iter().map(|column| (column.heading.clone(), &column.cells[..]));
    text_of(|out| write_layout(&Table::of_columns(columns, |_| String::new()), out))
}

/// A table that is too wide is shown as a list for each step.
fn write_layout(table: &Table<String, String>, out: &mut dyn Write) -> io::Result<()> {
    if table.write_if_narrow(out)? {
        return Ok(());
    }
    let width = table.headings.iter().map(|heading| heading.chars().count()).fold(0, usize::max);
    table.each(|row| {
        writeln!(out, "step {}", row[0])?;
        let mut cells = table.headings.iter().zip(row).skip(1);
        cells.try_for_each(|(heading, cell)| writeln!(out, "  {heading:width$}  {cell}"))
    })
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
