//! Finds the input, or the component of one, that a column names.

use rug::Integer;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::cell::Scalars;
use super::{Component, is_initial, takes_input};
use crate::hll::checked::{Model, StreamId};
use crate::hll::types::Type;

pub(super) struct Column<'m> {
    pub component: Component,
    pub ty: &'m Type,
    /// Written `I(x)`.
    pub initial: bool,
}

pub(super) struct Columns<'m> {
    model: &'m Model,
    streams: FxHashMap<&'m str, StreamId>,
}

impl<'m> Columns<'m> {
    pub fn new(model: &'m Model) -> Self {
        let ids = (0..).map(StreamId);
        let streams = model.streams.iter().map(|stream| stream.name.as_str()).zip(ids).collect();
        Columns { model, streams }
    }

    /// Reads `x`, `ns::x[1,2].f(true)`, `I(x)`, `I(x)[0]` or `I(x[0])`.
    pub fn find(&self, heading: &str, scalars: &Scalars) -> Result<Column<'m>, String> {
        let heading = heading.trim();
        let inside = heading.strip_prefix("I(");
        let initial = inside.is_some();
        let text = inside.unwrap_or(heading);
        let (name, mut rest) = split_at_any(text, &['[', '(', '.', ')']);
        if initial {
            let closed = rest.strip_prefix(')').or_else(|| rest.strip_suffix(')'));
            rest = closed.ok_or("expected `)` to close `I(`")?;
        }
        let stream = self.stream(name.trim().trim_start_matches("::"), initial)?;
        let (mut ty, mut path) = (&self.model.stream(stream).ty, Vec::new());
        while !rest.trim().is_empty() {
            (ty, rest) = access(ty, rest.trim(), &mut path, scalars)?;
        }
        Ok(Column { component: Component { stream, path }, ty, initial })
    }

    fn stream(&self, name: &str, initial: bool) -> Result<StreamId, String> {
        let id = *self.streams.get(name).ok_or_else(|| self.unknown(name))?;
        let stream = self.model.stream(id);
        match (takes_input(stream), is_initial(stream), initial) {
            _ if stream.idle => {
                Err(format!("`{name}` is never used, and no input may have its type"))
            }
            (false, ..) => Err(format!("`{name}` is defined by the model, so it is not an input")),
            (_, true, false) => Err(format!("`{name}` is a memory; its input is `I({name})`")),
            (_, false, true) => Err(format!("`{name}` is an input at every step; write `{name}`")),
            _ => Ok(id),
        }
    }

    fn unknown(&self, name: &str) -> String {
        const SHOWN: usize = 8;
        let inputs = self.model.streams.iter().filter(|stream| takes_input(stream));
        let names = inputs.map(|stream| format!("`{}`", super::input_name(stream, "")));
        let mut names: Vec<_> = names.take(SHOWN + 1).collect();
        if let Some(more) = names.get_mut(SHOWN) {
            *more = "...".to_owned();
        }
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        format!("the model has no input `{name}` (it has {known})")
    }
}

/// Follows the first accessor of `text`. Returns the component's type and the rest of the text.
fn access<'m, 't>(
    ty: &'m Type,
    text: &'t str,
    path: &mut Vec<Integer>,
    scalars: &Scalars,
) -> Result<(&'m Type, &'t str), String> {
    let no_such = || format!("there is no component `{text}`");
    if let Some(text) = text.strip_prefix('.') {
        let (label, rest) = split_at_any(text, &['[', '(', '.']);
        let position = match ty {
            Type::Struct(fields) => fields.position(label.trim()),
            _ => label.trim().parse().ok(),
        };
        let position = position.ok_or_else(no_such)?;
        path.push(position.into());
        return Ok((ty.field(position).ok_or_else(no_such)?, rest));
    }
    let (mapping, open, close) = match ty {
        Type::Array(mapping) => (mapping, '[', ']'),
        Type::Function(mapping) => (mapping, '(', ')'),
        _ => return Err(no_such()),
    };
    let mut rest = text;
    for (position, domain) in mapping.domains.iter().enumerate() {
        let inside = rest.strip_prefix(if position == 0 { open } else { ',' });
        let (index, after) = split_at_any(inside.ok_or_else(no_such)?, &[',', close]);
        let code = scalars.read(domain, &Value::from(index.trim()));
        path.push(code.map_err(|cause| format!("in `{text}`, {cause}"))?);
        rest = after;
    }
    Ok((&mapping.element, rest.strip_prefix(close).ok_or_else(no_such)?))
}

/// Splits before the first of `marks` that is not inside a quoted identifier.
fn split_at_any<'t>(text: &'t str, marks: &[char]) -> (&'t str, &'t str) {
    let mut quote = None;
    let end = text.find(|character| {
        match quote {
            Some(open) if open == character => quote = None,
            None if matches!(character, '\'' | '"') => quote = Some(character),
            _ => return quote.is_none() && marks.contains(&character),
        }
        false
    });
    text.split_at(end.unwrap_or(text.len()))
}
