//! The edges of a run: arguments become values, and the value and the cache become JSON.

use std::collections::BTreeMap;
use std::rc::Rc;

use lockstep_syntax::spare::argument::Argument;
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::{Limit, Stop, deeper, json};
use serde_json::{Map, Value as Json, json};

use super::Machine;
use super::expression::{BOTTOM, TOP};
use super::value::{self, Value};

impl<'a> Machine<'a> {
    /// The domain under any `lifted` and `topped`.
    fn base(&self, mut domain: DomainId) -> DomainId {
        while let Structure::Lifted(base) | Structure::Topped(base) = self.structure(domain) {
            domain = *base;
        }
        domain
    }

    pub(super) fn argument(
        &mut self,
        argument: &Argument,
        domain: DomainId,
    ) -> Result<Value<'a>, Stop> {
        let base = self.base(domain);
        let parts = self.structure(base).parts();
        let mut each = |items: &[Argument]| -> Result<Vec<Value<'a>>, Stop> {
            items
                .iter()
                .zip(parts.iter().cycle())
                .map(|(item, &part)| self.argument(item, part))
                .collect()
        };
        Ok(match argument {
            Argument::Integer(n) => self.bounded(n.clone())?,
            Argument::Boolean(truth) => Value::Boolean(*truth),
            Argument::String(value) => Value::String(base, *value),
            Argument::Node(node) => Value::Node(*node),
            Argument::Bottom(of) => self.bottom(&BOTTOM, *of)?,
            Argument::Top(of) => self.top(&TOP, *of)?,
            Argument::Tuple(components) => Value::Tuple(each(components)?.into()),
            Argument::List(items) => Value::List(each(items)?.into()),
            Argument::Set(elements) => {
                let elements = each(elements)?;
                self.set_of(elements)?
            }
            Argument::Store(entries) => {
                let flat = each(entries.as_flattened())?;
                let entries = flat.chunks(2).map(|entry| (entry[0].clone(), entry[1].clone()));
                self.updated(base, &BTreeMap::new(), entries)?
            }
            Argument::Tagged(tag, inner) => {
                Value::Tagged(*tag, Rc::new(self.argument(inner, *tag)?))
            }
        })
    }

    /// The value, unless the run failed, and the cache by the names of its nodes.
    pub(super) fn result(
        &mut self,
        value: Option<(&Value<'a>, Option<DomainId>)>,
    ) -> Result<Json, Stop> {
        // Writing a result is no part of the derivation.
        let derivation = std::mem::take(self.recorder);
        self.fuel.refill();
        let result = self.write_result(value);
        *self.recorder = derivation;
        result
    }

    fn write_result(
        &mut self,
        value: Option<(&Value<'a>, Option<DomainId>)>,
    ) -> Result<Json, Stop> {
        let mut result = Map::new();
        match value {
            Some((value, Some(domain))) => {
                result.insert("value".to_owned(), self.json(value, domain)?)
            }
            Some((_, None)) => result.insert("value".to_owned(), json!({"function": true})),
            None => None,
        };
        let mut cache = Map::new();
        for (node, value) in std::mem::take(&mut self.cache) {
            cache.insert(
                self.subject.node(node).name.clone(),
                self.json(&value, self.cache_domain(node))?,
            );
        }
        result.insert("cache".to_owned(), cache.into());
        Ok(result.into())
    }

    /// Values share their parts and JSON does not, so a small value may have a huge text.
    fn make_room(&mut self, value: &Value<'a>) -> Result<(), Stop> {
        const BYTES_PER_SCALAR: usize = 64;
        let bytes = match value {
            Value::Integer(n) => n.significant_bits() as usize / 3,
            Value::String(domain, value) => {
                value::string(self.specification, *domain, *value).len()
            }
            Value::Node(node) => self.subject.node(*node).name.len(),
            Value::Tagged(tag, _) => self.show(*tag).len() + 4 * BYTES_PER_SCALAR,
            // An object takes the room of several scalars.
            Value::Bottom(_) | Value::Top(_) | Value::Function(_) | Value::Store(_) => {
                4 * BYTES_PER_SCALAR
            }
            _ => 0,
        };
        self.written += 1 + bytes / BYTES_PER_SCALAR;
        self.limits.check(Limit::Scalars, self.written).map_err(|stop| stop.at(self.span))?;
        self.burn(1)
    }

    /// Also checks that every part of the value has its type.
    fn json(&mut self, value: &Value<'a>, domain: DomainId) -> Result<Json, Stop> {
        self.make_room(value)?;
        self.assert_form(value, domain);
        let parts = self.structure(self.base(domain)).parts();
        let mut each = |items: &mut dyn Iterator<Item = &Value<'a>>| -> Result<Json, Stop> {
            items
                .zip(parts.iter().cycle())
                .map(|(item, &part)| deeper(|| self.json(item, part)))
                .collect()
        };
        Ok(match value {
            Value::Bottom(_) => json!({"bottom": true}),
            Value::Top(_) => json!({"top": true}),
            Value::Function(_) => json!({"function": true}),
            Value::Integer(n) => json::integer(n),
            Value::Boolean(truth) => json!(truth),
            Value::String(domain, value) => {
                json!(value::string(self.specification, *domain, *value))
            }
            Value::Node(node) => json!(self.subject.node(*node).name),
            Value::Tuple(components) => each(&mut components.iter())?,
            Value::List(items) => each(&mut items.iter())?,
            Value::Set(elements) => each(&mut elements.iter())?,
            Value::Store(map) => {
                let entries = map.iter().map(|(key, value)| each(&mut [key, value].into_iter()));
                let entries: Json = entries.collect::<Result<_, _>>()?;
                let default =
                    self.find_bottom(parts[1])?.map(|bottom| self.json(&bottom, parts[1]));
                let fields =
                    [("default", default.transpose()?.unwrap_or_default()), ("entries", entries)];
                fields.into_iter().collect()
            }
            Value::Tagged(tag, inner) => {
                [(self.show(*tag), self.json(inner, *tag)?)].into_iter().collect()
            }
        })
    }
}
