//! What each step changes. A place is written as in L3, such as `R(0x3)` or `status.N`.

use std::collections::BTreeSet;

use lockstep_syntax::l3::checked::{GlobalId, Program};
use lockstep_syntax::l3::datum::{Datum, UNNAMED_BITS};
use lockstep_syntax::l3::notation::{bracketed, field_type};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limit, Stop, deeper};
use serde_json::{Map, Value, json};

use super::plan::Model;
use crate::sheet::Sheet;

#[derive(Default)]
pub struct Trace {
    /// The state after the last step.
    state: Vec<Datum>,
    steps: Vec<Value>,
    /// The size of `steps`, which is held to [`Limit::Scalars`].
    scalars: usize,
}

impl From<Vec<Datum>> for Trace {
    fn from(state: Vec<Datum>) -> Self {
        Trace { state, ..Trace::default() }
    }
}

impl Trace {
    /// Adds a step that has left `globals` with the values in `state`.
    pub fn record(
        &mut self,
        model: &Model,
        globals: &[GlobalId],
        state: Vec<Datum>,
    ) -> Result<(), Stop> {
        let program = model.program();
        let mut changes = Changes { program, places: Map::new() };
        for ((&global, old), new) in globals.iter().zip(&self.state).zip(&state) {
            changes.compare(&|| program[global].name.clone(), &program[global].ty, old, new);
        }
        let step = Value::Object(changes.places);
        self.scalars += size(&step);
        self.steps.push(step);
        self.state = state;
        model.limits.check(Limit::Scalars, self.scalars)
    }

    pub fn into_json(self) -> Value {
        self.steps.into()
    }
}

/// A row for each change.
pub fn sheet(steps: &[Value]) -> Sheet {
    let changes = steps.iter().enumerate().flat_map(|(step, places)| {
        places.as_object().into_iter().flatten().map(move |change| (step, change))
    });
    let changes: Vec<_> = changes.collect();
    let mut sheet = Sheet::default();
    sheet.push("step", changes.iter().map(|(step, _)| *step));
    sheet.push("place", changes.iter().map(|(_, (place, _))| place.as_str()));
    sheet.push("value", changes.iter().map(|(_, (_, value))| Value::clone(value)));
    sheet
}

fn size(json: &Value) -> usize {
    deeper(|| match json {
        Value::Array(items) => 1 + items.iter().map(size).sum::<usize>(),
        Value::Object(members) => 1 + members.values().map(size).sum::<usize>(),
        Value::String(text) => 1 + text.len() / 64,
        _ => 1,
    })
}

struct Changes<'a> {
    program: &'a Program,
    places: Map<String, Value>,
}

impl Changes<'_> {
    /// Finds the smallest places that differ. A place's name is made only if it has changed.
    fn compare(&mut self, name: &dyn Fn() -> String, ty: &Type, old: &Datum, new: &Datum) {
        if old == new {
            return;
        }
        let (program, place) = (self.program, name());
        deeper(|| match (ty, old, new) {
            (Type::Map(from, to), Datum::Map(old), Datum::Map(new))
                if old.default == new.default =>
            {
                for key in old.entries.keys().chain(new.entries.keys()).collect::<BTreeSet<_>>() {
                    let [old, new] =
                        [old, new].map(|table| table.entries.get(key).unwrap_or(&table.default));
                    self.compare(
                        &|| {
                            format!(
                                "{place}{}",
                                bracketed(&key.to_json(from, program), from, program)
                            )
                        },
                        to,
                        old,
                        new,
                    );
                }
            }
            (Type::Record(id), Datum::Product(old), Datum::Product(new)) => {
                for ((field, old), new) in program[*id].fields.iter().zip(old).zip(new) {
                    self.compare(&|| format!("{place}.{}", field.name), &field.ty, old, new);
                }
            }
            (Type::Register(id), ..) => {
                let [old, new] = [old, new].map(|register| register.to_json(ty, program));
                let fields = program[*id].fields.iter().map(|field| field.name.as_str());
                for field in fields.chain([UNNAMED_BITS]).filter(|&field| old[field] != new[field])
                {
                    self.places.insert(
                        format!("{place}.{field}"),
                        new.get(field).cloned().unwrap_or(json!(0)),
                    );
                }
            }
            _ => drop(self.places.insert(place, new.to_json(ty, program))),
        });
    }
}

/// The type of a place in a trace.
pub fn type_of(place: &str, program: &Program) -> Option<Type> {
    let name_end = |text: &str| text.find(['(', '.']).unwrap_or(text.len());
    let (name, mut path) = place.split_at(name_end(place));
    let mut ty = program[program.global_named(name)?].ty.clone();
    while !path.is_empty() {
        (ty, path) = match (&ty, path.strip_prefix('.')) {
            (Type::Map(_, to), None) => (Type::clone(to), after_key(path)?),
            (_, field) => {
                let (field, rest) = field.map(|field| field.split_at(name_end(field)))?;
                (field_type(&ty, field, program)?, rest)
            }
        };
    }
    Some(ty)
}

/// What follows the bracket that closes the first one. Brackets in a string do not count.
fn after_key(path: &str) -> Option<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let mut characters = path.chars();
    loop {
        match (characters.next()?, is_quoted) {
            ('\\', true) => drop(characters.next()),
            ('"', _) => is_quoted = !is_quoted,
            ('(', false) => depth += 1,
            (')', false) if depth == 1 => return Some(characters.as_str()),
            (')', false) => depth -= 1,
            _ => {}
        }
    }
}
