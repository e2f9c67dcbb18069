//! Reads the cells of the rows, each against the type of its column.

use std::collections::hash_map::Entry;

use rug::Integer;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::column::{Column, Columns};
use super::{Component, Given};
use crate::deeper;
use crate::hll::checked::Model;
use crate::hll::codes;
use crate::hll::types::{Label, Type};
use crate::rows::{self, BadRow, Part, Row};

type Table = FxHashMap<Component, Vec<Given>>;

pub(super) fn read_rows(model: &Model, rows: &[Row]) -> Result<Table, BadRow> {
    if rows.is_empty() {
        return Ok(Table::default());
    }
    let columns = Columns::new(model);
    let mut found: FxHashMap<&str, Column> = FxHashMap::default();
    let mut reader = Reader { scalars: Scalars::new(model), table: Table::default(), row: 0 };
    for (row, cells) in rows.iter().enumerate() {
        reader.row = row;
        for (heading, cell) in cells {
            let bad = |part: fn(String) -> Part| {
                move |cause| BadRow { row, part: part(heading.clone()), cause }
            };
            let column = match found.entry(heading) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry
                    .insert(columns.find(heading, &reader.scalars).map_err(bad(Part::Heading))?),
            };
            if row == 0 || !column.initial {
                reader.value(&mut column.component, column.ty, cell).map_err(bad(Part::Cell))?;
            }
        }
    }
    Ok(reader.table)
}

struct Reader<'m> {
    scalars: Scalars<'m>,
    table: Table,
    row: usize,
}

impl Reader<'_> {
    fn value(&mut self, at: &mut Component, ty: &Type, cell: &Value) -> Result<(), String> {
        if rows::is_empty(cell) {
            return Err("the cell is empty, and an input is never nil".to_owned());
        }
        if ty.is_scalar() {
            let code = self.scalars.read(ty, cell)?;
            return self.give(at, code);
        }
        // A table holds a whole composite as JSON text.
        let parsed = cell.as_str().and_then(|text| serde_json::from_str::<Value>(text).ok());
        let cell = parsed.as_ref().unwrap_or(cell);
        deeper(|| match ty {
            Type::Array(mapping) | Type::Function(mapping) => {
                self.elements(at, &mapping.domains, &mapping.element, cell)
            }
            Type::Struct(fields) => {
                let given = cell.as_object();
                for (name, cell) in given.ok_or_else(|| expected("an object of fields", cell))? {
                    let position = fields.position(name);
                    let position = position.ok_or_else(|| format!("there is no field `{name}`"))?;
                    self.field(at, position, &fields[position].ty, cell)?;
                }
                Ok(())
            }
            _ => {
                let types = ty.fields();
                let cells = list(cell, &types.len().into())?.iter().enumerate();
                cells.zip(types).try_for_each(|((index, cell), ty)| self.field(at, index, ty, cell))
            }
        })
    }

    fn field(
        &mut self,
        at: &mut Component,
        position: usize,
        ty: &Type,
        cell: &Value,
    ) -> Result<(), String> {
        at.path.push(position.into());
        self.value(at, ty, cell)?;
        at.path.pop();
        Ok(())
    }

    /// A mapping is nested once for each of its domains.
    fn elements(
        &mut self,
        at: &mut Component,
        domains: &[Type],
        element: &Type,
        cell: &Value,
    ) -> Result<(), String> {
        let [domain, rest @ ..] = domains else { return self.value(at, element, cell) };
        let count = codes::cardinal(domain).expect("an input is of finite domain");
        for (rank, cell) in list(cell, &count)?.iter().enumerate() {
            at.path.push(codes::at_rank(domain, rank));
            deeper(|| self.elements(at, rest, element, cell))?;
            at.path.pop();
        }
        Ok(())
    }

    fn give(&mut self, scalar: &Component, code: Integer) -> Result<(), String> {
        let value = Given { row: self.row, code: code.into() };
        match self.table.get_mut(scalar) {
            Some(given) if given.last().is_some_and(|last| last.row == self.row) => {
                return Err("another column of the row gives the same input".to_owned());
            }
            Some(given) => given.push(value),
            None => drop(self.table.insert(scalar.clone(), vec![value])),
        }
        Ok(())
    }
}

fn list<'c>(cell: &'c Value, length: &Integer) -> Result<&'c [Value], String> {
    match cell.as_array() {
        Some(cells) if *length == cells.len() => Ok(cells),
        Some(cells) => Err(format!("expected {length} elements, found {}", cells.len())),
        None => Err(expected(&format!("a list of {length} elements"), cell)),
    }
}

fn expected(what: &str, cell: &Value) -> String {
    match cell {
        Value::Array(_) => format!("expected {what}, found a list"),
        Value::Object(_) => format!("expected {what}, found an object"),
        Value::String(text) => format!("expected {what}, found `{text}`"),
        _ => format!("expected {what}, found `{cell}`"),
    }
}

/// Reads scalars as codes.
pub(super) struct Scalars<'m> {
    model: &'m Model,
    labels: FxHashMap<&'m str, Label>,
}

impl<'m> Scalars<'m> {
    fn new(model: &'m Model) -> Self {
        let labels = model.labels.iter().map(String::as_str).zip((0..).map(Label)).collect();
        Scalars { model, labels }
    }

    pub fn read(&self, ty: &Type, cell: &Value) -> Result<Integer, String> {
        match ty {
            Type::Bool => {
                rows::read_bool(cell).map(Integer::from).ok_or_else(|| expected("a Boolean", cell))
            }
            Type::Int(range) => {
                let range = range.as_ref().expect("an input is sized");
                let (low, high) = (&range.low, &range.high);
                let fitting = rows::read_integer(cell).filter(|n| low <= n && n <= high);
                fitting.ok_or_else(|| expected(&format!("an integer from {low} to {high}"), cell))
            }
            _ => {
                let values = codes::labels(ty);
                let label = cell.as_str().and_then(|name| self.label(name.trim(), values));
                label
                    .map(|label| label.0.into())
                    .ok_or_else(|| expected(&self.one_of(values), cell))
            }
        }
    }

    /// A value may be given without its namespaces, if no other value of the type has its name.
    fn label(&self, name: &str, values: &[Label]) -> Option<Label> {
        let exact = self.labels.get(name.trim_start_matches("::"));
        if let Some(label) = exact.filter(|label| values.binary_search(label).is_ok()) {
            return Some(*label);
        }
        let suffix = format!("::{name}");
        let mut short = values.iter().filter(|label| self.name(**label).ends_with(&suffix));
        short.next().copied().filter(|_| short.next().is_none())
    }

    fn name(&self, label: Label) -> &str {
        &self.model.labels[label.0 as usize]
    }

    fn one_of(&self, values: &[Label]) -> String {
        const SHOWN: usize = 8;
        let names: Vec<_> = values.iter().take(SHOWN).map(|label| self.name(*label)).collect();
        let more = if values.len() > SHOWN { ", ..." } else { "" };
        format!("one of {}{more}", names.join(", "))
    }
}
