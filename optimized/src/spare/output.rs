//! Writes the value and the cache as JSON.

use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::Subject;
use lockstep_syntax::{Limit, Limits, Stop, deeper, json};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value as Json};

use super::machine::Machine;
use super::values::{Kind, Value, Values};

/// Text counts as one more part for each of this many bytes.
const PART_BYTES: usize = 64;

/// `value` is `None` if the run failed.
pub fn result(
    machine: &mut Machine,
    request: &Request,
    value: Option<Value>,
    limits: &Limits,
) -> Result<Json, Stop> {
    let (specification, subject) = (machine.specification, machine.subject);
    // Where the arguments stop among a function's parameters, any function domain will do.
    let declared = specification.functions[request.function.0].ty;
    let value =
        value.map(|value| (value, request.result_domain(specification).unwrap_or(declared)));
    let cache = subject.nodes.iter().zip(&machine.cache).filter_map(|(node, entry)| {
        entry.map(|entry| (&node.name, (entry, specification.collected[&node.nonterminal])))
    });
    let cache: Vec<(&String, Typed)> = cache.collect();

    let mut writer =
        Writer { values: &mut machine.values, subject, limits, sizes: Default::default() };
    writer.total_size(value.into_iter().chain(cache.iter().map(|&(_, entry)| entry)))?;
    let value = value.map(|value| ("value", writer.write(value)));
    let cache = cache.into_iter().map(|(name, entry)| (name.clone(), writer.write(entry)));
    Ok(object(value.into_iter().chain([("cache", Json::Object(cache.collect()))])))
}

fn object<'k>(fields: impl IntoIterator<Item = (&'k str, Json)>) -> Json {
    Json::Object(
        fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect::<Map<_, _>>(),
    )
}

/// A value with its domain.
type Typed = (Value, DomainId);

struct Writer<'w, 'a> {
    values: &'w mut Values<'a>,
    subject: &'a Subject,
    limits: &'w Limits,
    sizes: FxHashMap<Typed, u64>,
}

impl<'a> Writer<'_, 'a> {
    /// JSON shares nothing, so a small heap may hold a result that would fill the memory. It is
    /// measured before any of it is built, and may have two parts for each unit of fuel.
    fn total_size(&mut self, parts: impl IntoIterator<Item = Typed>) -> Result<u64, Stop> {
        parts.into_iter().try_fold(0_u64, |total, part| {
            let total = total.saturating_add(self.size(part)?);
            self.limits.check(Limit::Fuel, total / 2).map(|()| total)
        })
    }

    fn size(&mut self, typed @ (value, _): Typed) -> Result<u64, Stop> {
        let bytes = match value.kind() {
            Kind::String | Kind::Node => self.text(typed).len(),
            Kind::LargeInteger => self.values.heap.as_integer(value).significant_digits::<u8>() * 3,
            Kind::Tuple | Kind::List | Kind::Tagged | Kind::Set | Kind::Store => {
                if let Some(&known) = self.sizes.get(&typed) {
                    return Ok(known);
                }
                let parts = self.parts(typed);
                let size = deeper(|| self.total_size(parts))?.saturating_add(1);
                self.sizes.insert(typed, size);
                return Ok(size);
            }
            _ => 0,
        };
        Ok(1 + (bytes / PART_BYTES) as u64)
    }

    fn text(&self, (value, domain): Typed) -> &'a str {
        match self.values.base(domain) {
            Structure::Enumeration(enumeration) => &enumeration.values[value.payload()],
            _ => &self.subject.node(value.as_node()).name,
        }
    }

    /// What a compound value holds, in the order written. A store has its keys and values in turn,
    /// and then its default if it has one.
    fn parts(&mut self, (value, domain): Typed) -> Vec<Typed> {
        let all = |parts: Vec<Value>, of: &DomainId| parts.into_iter().map(|v| (v, *of)).collect();
        let structure = self.values.base(domain);
        let heap = &mut self.values.heap;
        match structure {
            Structure::Product(domains) => {
                heap.components(value).iter().copied().zip(domains.iter().copied()).collect()
            }
            Structure::Union(_) => {
                let (tag, inner) = heap.untag(value);
                vec![(inner, tag)]
            }
            Structure::List(item) => all(heap.items(value), item),
            Structure::Powerset(element) => all(heap.ascending_elements(value), element),
            &Structure::Store { key, value: range } => {
                let entries = heap.ascending_entries(value).into_iter();
                let default = self.values.least(range).map(|bottom| (bottom, range));
                entries.flat_map(|[k, v]| [(k, key), (v, range)]).chain(default).collect()
            }
            _ => unreachable!("the value is compound"),
        }
    }

    fn write(&mut self, typed @ (value, _): Typed) -> Json {
        let mark = |key| object([(key, Json::Bool(true))]);
        match value.kind() {
            Kind::SmallInteger | Kind::LargeInteger => match value.as_small() {
                Some(n) => json::small_integer(n),
                None => json::integer(&self.values.heap.as_integer(value)),
            },
            Kind::Boolean => Json::Bool(value == Value::TRUE),
            Kind::String | Kind::Node => self.text(typed).into(),
            Kind::AddedBottom => mark("bottom"),
            Kind::AddedTop => mark("top"),
            Kind::Function => mark("function"),
            Kind::Tagged => {
                let (tag, inner) = self.values.heap.untag(value);
                let inner = deeper(|| self.write((inner, tag)));
                object([(self.values.domains.show(tag).as_str(), inner)])
            }
            Kind::Tuple | Kind::List | Kind::Set => {
                let parts = self.parts(typed);
                self.array(&parts)
            }
            Kind::Store => {
                let parts = self.parts(typed);
                let (entries, default) = parts.as_chunks::<2>();
                let default = default.first().map_or(Json::Null, |&bottom| self.write(bottom));
                let entries = entries.iter().map(|entry| self.array(entry)).collect();
                object([("default", default), ("entries", Json::Array(entries))])
            }
        }
    }

    fn array(&mut self, items: &[Typed]) -> Json {
        deeper(|| Json::Array(items.iter().map(|&item| self.write(item)).collect()))
    }
}
