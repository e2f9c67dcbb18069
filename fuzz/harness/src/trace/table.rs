//! A trace in rows and columns, for text, a waveform or a spreadsheet.

use std::io::{self, Write};

use serde_json::Value;

use super::Trace;
use crate::language::Signal;
use crate::sheet::Sheet;

/// Where a signal stands in a waveform.
pub struct Place {
    /// The enclosing namespaces or instances, outermost first.
    pub scope: Vec<String>,
    pub name: String,
}

type Visitor<'v, Cell> = &'v mut dyn FnMut(Vec<Cell>) -> io::Result<()>;
type Rows<'a, Cell> = Box<dyn Fn(Visitor<Cell>) -> io::Result<()> + 'a>;

/// Rows that are made again each time they are read. Each has a cell for every heading.
pub struct Table<'a, Heading, Cell = Value> {
    pub headings: Vec<Heading>,
    rows: Rows<'a, Cell>,
}

impl<'a, Heading, Cell: 'a> Table<'a, Heading, Cell> {
    /// A row for each item of a trace, from its position and the item.
    pub fn over(
        trace: Trace<'a>,
        headings: Vec<Heading>,
        row: impl Fn(usize, &Value) -> Vec<Cell> + 'a,
    ) -> Self {
        let rows: Rows<Cell> = Box::new(move |visit| trace.each(|at, item| visit(row(at, item))));
        Table { headings, rows }
    }

    /// A column that is shorter than the others is filled up with what `filler` makes of it.
    pub fn of_columns(
        columns: impl IntoIterator<Item = (Heading, &'a [Cell])>,
        filler: fn(&[Cell]) -> Cell,
    ) -> Self
    where
        Cell: Clone,
    {
        let (headings, columns): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let length = columns.iter().map(|cells| cells.len()).max().unwrap_or(0);
        let rows: Rows<Cell> = Box::new(move |visit| {
            let cell = |cells: &[Cell], at| cells.get(at).cloned().unwrap_or_else(|| filler(cells));
            (0..length)
                .try_for_each(|at: usize| visit(columns.iter().map(|it| cell(it, at)).collect()))
        });
        Table { headings, rows }
    }

    pub fn each(&self, mut visit: impl FnMut(Vec<Cell>) -> io::Result<()>) -> io::Result<()> {
        (self.rows)(&mut visit)
    }

    /// The trace must be held in memory.
    fn into_columns(self) -> impl Iterator<Item = (Heading, Vec<Cell>)> {
        let mut columns: Vec<Vec<Cell>> = self.headings.iter().map(|_| Vec::new()).collect();
        let reading = self.each(|row| {
            columns.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell));
            Ok(())
        });
        reading.expect("memory can be read");
        self.headings.into_iter().zip(columns)
    }
}

impl Table<'_, Place> {
    pub(crate) fn into_signals(self) -> Vec<Signal> {
        let signal = |(Place { scope, name }, values)| Signal { scope, name, values };
        self.into_columns().map(signal).collect()
    }
}

impl Table<'_, String> {
    pub(crate) fn into_sheet(self) -> Sheet {
        let mut sheet = Sheet::default();
        self.into_columns().for_each(|(name, cells)| sheet.push(name, cells));
        sheet
    }
}

impl Table<'_, String, String> {
    /// The width of each column, its heading included, with the gap after it.
    fn widths(&self) -> io::Result<Vec<usize>> {
        const GUTTER: usize = 2;
        let mut widths = vec![0; self.headings.len()];
        let mut widen = |row: Vec<String>| {
            let cells = widths.iter_mut().zip(row);
            cells.for_each(|(width, cell)| *width = (cell.chars().count() + GUTTER).max(*width));
            Ok(())
        };
        widen(self.headings.clone())?;
        self.each(widen)?;
        Ok(widths)
    }

    /// Writes a line for the headings and one for each row, unless they are wider than a page.
    pub(crate) fn write_if_narrow(&self, out: &mut dyn Write) -> io::Result<bool> {
        const PAGE_WIDTH: usize = 120;
        let widths = self.widths()?;
        if widths.iter().sum::<usize>() > PAGE_WIDTH {
            return Ok(false);
        }
        let mut write = |row: Vec<String>| {
            let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
            writeln!(out, "{}", cells.collect::<String>().trim_end())
        };
        write(self.headings.clone())?;
        self.each(write).map(|()| true)
    }
}
