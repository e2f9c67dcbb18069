//! Reductions of the rows of inputs, and their upkeep when the model changes.

use std::ops::ControlFlow;

use lockstep_syntax::hll::checked::{Model, Stream};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::hll::{codes, stimulus};
use lockstep_syntax::rows::read_bool;
use lockstep_syntax::{deeper, json};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use super::expressions::smaller;
use super::{Offers, chunks};

type Run = Map<String, Value>;

/// An input with more scalars than this is not given values that it did not have.
const MOST_SCALARS: usize = 4096;

fn rows_of(run: &Run) -> &[Value] {
    run.get("inputs").and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

fn rows_mut(run: &mut Run) -> Option<&mut Vec<Value>> {
    run.entry("inputs").or_insert_with(|| Value::Array(Vec::new())).as_array_mut()
}

fn each_row(run: &mut Run, edit: impl FnMut(&mut Map<String, Value>)) {
    let rows = run.get_mut("inputs").and_then(Value::as_array_mut).into_iter().flatten();
    rows.filter_map(Value::as_object_mut).for_each(edit);
}

fn steps(run: &Run) -> usize {
    run.get("steps")
        .and_then(Value::as_u64)
        .map_or(rows_of(run).len().max(1), |steps| steps as usize)
}

/// Leaves `steps` out where the rows imply it.
fn set_steps(run: &mut Run, steps: usize) {
    run.shift_remove("steps");
    if self::steps(run) != steps {
        run.insert("steps".to_owned(), steps.into());
    }
}

pub fn fewer_steps(offers: &mut Offers) -> ControlFlow<()> {
    const MOST_CUTS: usize = 64;
    let count = steps(&offers.base.run);
    for cut in chunks(count).filter(|cut| cut.len() < count).take(MOST_CUTS) {
        offers.edit_run(|draft| {
            let rows = rows_mut(&mut draft.run)?;
            // The last row holds for ever, and only the first gives initial values.
            let first = rows.first().and_then(Value::as_object).cloned().unwrap_or_default();
            let end = if cut.end == count && rows.len() <= count && cut.start > 0 {
                rows.len()
            } else {
                rows.len().saturating_sub(1)
            };
            rows.drain(cut.start.min(end)..cut.end.min(end));
            if let Some(Value::Object(row)) = rows.first_mut() {
                row.extend(first.into_iter().filter(|(name, _)| name.starts_with("I(")));
            }
            set_steps(&mut draft.run, count - cut.len());
            Some(())
        })?;
    }
    offers.edit_run(|draft| {
        rows_mut(&mut draft.run)?.pop()?;
        set_steps(&mut draft.run, count);
        Some(())
    })
}

pub fn simplify(offers: &mut Offers) -> ControlFlow<()> {
    let run = &offers.base.run;
    for key in run.keys() {
        offers.edit_run(|draft| draft.run.shift_remove(key).map(drop))?;
    }
    let mut pending = vec![("/inputs".to_owned(), run.get("inputs").unwrap_or(&Value::Null))];
    while let Some((pointer, value)) = pending.pop() {
        let below = |key: &str| format!("{pointer}/{}", key.replace('~', "~0").replace('/', "~1"));
        match value {
            Value::Array(cells) => {
                pending.extend(
                    cells.iter().enumerate().map(|(i, cell)| (below(&i.to_string()), cell)),
                );
            }
            Value::Object(cells) => {
                pending.extend(cells.iter().map(|(key, cell)| (below(key), cell)))
            }
            _ => {}
        }
        for n in json::read_integer(value).iter().flat_map(smaller) {
            offers.edit_run(|draft| {
                let inputs = draft.run.get_mut("inputs")?;
                *inputs.pointer_mut(pointer.strip_prefix("/inputs")?)? = json::integer(&n);
                Some(())
            })?;
        }
    }
    ControlFlow::Continue(())
}

/// Gives a new input a value at each step.
pub fn add_column(run: &mut Run, name: &str, cells: Vec<Value>) {
    let count = steps(run);
    let Some(rows) = rows_mut(run) else { return };
    let last_row = rows.last().cloned().unwrap_or_else(|| Map::new().into());
    rows.resize(rows.len().max(cells.len()), last_row);
    let mut cells = cells.iter().chain(cells.last().into_iter().cycle());
    each_row(run, |row| row.extend(cells.next().map(|cell| (name.to_owned(), cell.clone()))));
    set_steps(run, count);
}

/// Follows the renaming of an identifier, in the headings and in the cells.
pub fn rename(run: &mut Run, old: &str, new: &str) {
    fn within(value: &mut Value, renamed: &impl Fn(&str) -> String) {
        match value {
            Value::String(text) => *text = renamed(text),
            Value::Array(cells) => {
                cells.iter_mut().for_each(|cell| deeper(|| within(cell, renamed)))
            }
            Value::Object(cells) => {
                cells.values_mut().for_each(|cell| deeper(|| within(cell, renamed)))
            }
            _ => {}
        }
    }
    let renamed = |text: &str| {
        let is_mark = |c: char| ":()[],".contains(c);
        let piece = |piece: &str| match piece.trim_end_matches(is_mark) == old {
            true => piece.replacen(old, new, 1),
            false => piece.to_owned(),
        };
        text.split_inclusive(is_mark).map(piece).collect::<String>()
    };
    each_row(run, |row| {
        row.values_mut().for_each(|cell| within(cell, &renamed));
        *row = std::mem::take(row).into_iter().map(|(name, cell)| (renamed(&name), cell)).collect();
    });
}

/// A column's heading, taken apart.
struct Heading<'h> {
    stream: &'h str,
    accessors: &'h str,
}

impl<'h> Heading<'h> {
    fn read(heading: &'h str) -> Self {
        let initial = heading.strip_prefix("I(");
        let text = initial.unwrap_or(heading);
        let quoted = text.rfind(['\'', '"']).filter(|_| text.starts_with(['\'', '"'])).unwrap_or(0);
        let end = text[quoted..].find(['[', '(', '.', ')']).map_or(text.len(), |end| quoted + end);
        let (stream, rest) = text.split_at(end);
        let closed = initial.and_then(|_| rest.strip_prefix(')').or(rest.strip_suffix(')')));
        Heading { stream, accessors: closed.unwrap_or(rest) }
    }
}

fn unqualified(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

/// Gives the rows one column for each input of the model, as near as can be to what they had.
pub fn fit(run: &mut Run, model: &Model) {
    let inputs: Vec<&Stream> =
        model.streams.iter().filter(|stream| stimulus::takes_input(stream)).collect();
    let short = inputs.iter().map(|&stream| (unqualified(&stream.name), stream));
    let full = inputs.iter().map(|&stream| (stream.name.as_str(), stream));
    let by_name: FxHashMap<&str, &Stream> = short.chain(full).collect();
    let (count, is_random) = (steps(run), run.contains_key("random"));
    if let Some(rows) = rows_mut(run).filter(|rows| rows.is_empty()) {
        rows.push(Map::new().into());
    }
    let mut is_first = true;
    each_row(run, |row| {
        let is_due = |stream: &Stream| is_first || !stimulus::is_initial(stream);
        let mut given = FxHashSet::default();
        for (heading, cell) in std::mem::take(row) {
            let Heading { stream, accessors } = Heading::read(&heading);
            let stream = by_name.get(stream).or(by_name.get(unqualified(stream)));
            let Some(stream) = stream.filter(|stream| is_due(stream)) else { continue };
            let cell =
                if accessors.is_empty() { fitted(&cell, &stream.ty, model) } else { Some(cell) };
            row.extend(cell.map(|cell| (stimulus::input_name(stream, accessors), cell)));
            given.insert(&stream.name);
        }
        for stream in inputs.iter().filter(|stream| is_due(stream) && !given.contains(&stream.name))
        {
            let cell = (!is_random).then(|| fitted(&Value::Null, &stream.ty, model)).flatten();
            row.extend(cell.map(|cell| (stimulus::input_name(stream, ""), cell)));
        }
        is_first = false;
    });
    if rows_of(run).iter().all(|row| row.as_object().is_some_and(Map::is_empty)) {
        run.shift_remove("inputs");
    }
    set_steps(run, count);
}

/// A value of the type that keeps what it can of the cell.
fn fitted(cell: &Value, ty: &Type, model: &Model) -> Option<Value> {
    // A table holds a whole composite as JSON text.
    let parsed =
        cell.as_str().filter(|_| !ty.is_scalar()).and_then(|text| text.parse::<Value>().ok());
    Fitter { model, scalars_left: MOST_SCALARS.max(cell.to_string().len()) }
        .value(parsed.as_ref().unwrap_or(cell), ty)
}

struct Fitter<'m> {
    model: &'m Model,
    scalars_left: usize,
}

impl Fitter<'_> {
    fn value(&mut self, cell: &Value, ty: &Type) -> Option<Value> {
        deeper(|| match ty {
            Type::Bool => Some(read_bool(cell).unwrap_or_default().into()),
            Type::Int(range) => {
                let range = range.as_ref().filter(|range| range.low <= range.high)?;
                Some(json::integer(
                    &json::read_integer(cell).unwrap_or_default().clamp(&range.low, &range.high),
                ))
            }
            Type::Enum(_) | Type::Sort(_) => {
                let names = || {
                    codes::labels(ty)
                        .iter()
                        .map(|label| self.model.labels[label.0 as usize].as_str())
                };
                let text = cell.as_str().unwrap_or_default();
                let nearest = names()
                    .min_by_key(|name| (*name != text, unqualified(name) != unqualified(text)));
                nearest.map(Value::from)
            }
            Type::Tuple(types) => {
                types.iter().enumerate().map(|(i, ty)| self.value(&cell[i], ty)).collect()
            }
            Type::Struct(fields) => (fields.iter())
                .map(|field| Some((field.name.clone(), self.value(&cell[&field.name], &field.ty)?)))
                .collect(),
            Type::Array(mapping) | Type::Function(mapping) => {
                self.entries(cell, &mapping.domains, &mapping.element)
            }
        })
    }

    fn entries(&mut self, cell: &Value, domains: &[Type], element: &Type) -> Option<Value> {
        let Some((first, others)) = domains.split_first() else { return self.value(cell, element) };
        let count = codes::cardinal(first)?.to_usize()?;
        self.scalars_left = self.scalars_left.checked_sub(count)?;
        (0..count).map(|i| deeper(|| self.entries(&cell[i], others, element))).collect()
    }
}
