//! Reads the arguments of a run from JSON, each against the domain of its parameter.

use std::cell::OnceCell;

use rug::Integer;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::domains::{DomainId, Domains, Structure};
use super::subject::{NodeId, Subject};
use super::tree::Primitive;
use crate::deeper;
use crate::json::read_integer;

/// A value as it was written. Each engine turns it into its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    Integer(Integer),
    Boolean(bool),
    String(usize),
    Node(NodeId),
    /// The least or greatest value of this domain. It may turn out to have none.
    Bottom(DomainId),
    Top(DomainId),
    Tuple(Vec<Argument>),
    List(Vec<Argument>),
    /// In any order, perhaps with repeats.
    Set(Vec<Argument>),
    /// Keys and values. A later entry for a key replaces an earlier one.
    Store(Vec<[Argument; 2]>),
    Tagged(DomainId, Box<Argument>),
}

pub(super) struct Reader<'a> {
    domains: &'a Domains,
    subject: &'a Subject,
    /// Made when an argument first names a node.
    named: OnceCell<FxHashMap<&'a str, Vec<NodeId>>>,
}

impl<'a> Reader<'a> {
    pub fn new(domains: &'a Domains, subject: &'a Subject) -> Self {
        Reader { domains, subject, named: OnceCell::new() }
    }

    fn named(&self, name: &str) -> impl Iterator<Item = NodeId> {
        let named = self.named.get_or_init(|| {
            let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for (node, id) in self.subject.nodes.iter().zip(0..) {
                named.entry(node.name.as_str()).or_default().push(NodeId(id));
            }
            named
        });
        named.get(name).into_iter().flatten().copied()
    }

    pub fn read(&self, json: &Value, domain: DomainId) -> Result<Argument, String> {
        let only = |key: &str| json.as_object().filter(|fields| fields.len() == 1)?.get(key);
        if only("bottom") == Some(&Value::Bool(true)) {
            return Ok(Argument::Bottom(domain));
        }
        if only("top") == Some(&Value::Bool(true)) {
            return Ok(Argument::Top(domain));
        }
        let each = |element: DomainId| {
            let items = json.as_array()?.iter().map(|item| self.read(item, element));
            Some(items.collect::<Result<Vec<_>, _>>())
        };
        let read = match self.domains.structure(domain) {
            Structure::Primitive(Primitive::Integer) => {
                read_integer(json).map(Argument::Integer).map(Ok)
            }
            Structure::Primitive(Primitive::Boolean) => {
                json.as_bool().map(Argument::Boolean).map(Ok)
            }
            Structure::Primitive(_) => json.as_str().map(|name| self.node(name, domain)),
            Structure::Enumeration(enumeration) => json
                .as_str()
                .and_then(|text| enumeration.value_of(text))
                .map(Argument::String)
                .map(Ok),
            Structure::Lifted(base) | Structure::Topped(base) => {
                Some(deeper(|| self.read(json, *base)))
            }
            Structure::Product(components) => {
                json.as_array().filter(|items| items.len() == components.len()).map(|items| {
                    let read =
                        items.iter().zip(components).map(|(item, &part)| self.read(item, part));
                    read.collect::<Result<_, _>>().map(Argument::Tuple)
                })
            }
            Structure::Union(components) => components.iter().find_map(|&tag| {
                let value = self.read(only(&self.domains.show(tag))?, tag);
                Some(value.map(|value| Argument::Tagged(tag, Box::new(value))))
            }),
            Structure::Powerset(element) => each(*element).map(|set| set.map(Argument::Set)),
            Structure::List(element) => each(*element).map(|list| list.map(Argument::List)),
            Structure::Store { key, value } => self.store(json, *key, *value),
            Structure::Function { .. } => None,
        };
        read.unwrap_or_else(|| Err(format!("{json} is no value of {}", self.domains.show(domain))))
    }

    /// A store's default is always its bottom, so it may be left out, and nothing else is taken.
    fn store(
        &self,
        json: &Value,
        key: DomainId,
        value: DomainId,
    ) -> Option<Result<Argument, String>> {
        let entries = json.get("entries")?.as_array()?;
        if json.as_object()?.keys().any(|field| field != "entries" && field != "default") {
            return None;
        }
        let entry = |entry: &Value| match entry.as_array().map(Vec::as_slice) {
            Some([k, v]) => Ok([self.read(k, key)?, self.read(v, value)?]),
            _ => Err(format!("expected an entry [key, value], found {entry}")),
        };
        let default = json.get("default").filter(|default| !default.is_null());
        Some(match default.map(|default| self.read(default, value)) {
            Some(Err(error)) => Err(error),
            Some(Ok(default)) if !self.is_least(&default, value) => {
                Err(format!("a store's default must be the bottom of {}", self.domains.show(value)))
            }
            _ => entries.iter().map(entry).collect::<Result<_, _>>().map(Argument::Store),
        })
    }

    /// Whether the argument is written as results write the bottom of the domain.
    fn is_least(&self, argument: &Argument, domain: DomainId) -> bool {
        match (argument, self.domains.structure(domain)) {
            (Argument::Bottom(_), _) => true,
            (_, Structure::Topped(base)) => self.is_least(argument, *base),
            (Argument::Set(elements), Structure::Powerset(_)) => elements.is_empty(),
            (Argument::Store(entries), Structure::Store { .. }) => entries.is_empty(),
            (Argument::Tuple(parts), Structure::Product(components)) => {
                parts.iter().zip(components).all(|(part, &domain)| self.is_least(part, domain))
            }
            (Argument::String(value), Structure::Enumeration(enumeration)) => {
                enumeration.is_least(*value)
            }
            _ => false,
        }
    }

    /// `name`, or `Nonterminal:name` where nodes of several nonterminals have the name.
    fn node(&self, text: &str, domain: DomainId) -> Result<Argument, String> {
        let kind = |id: NodeId| self.subject.node(id).nonterminal;
        let mut nodes: Vec<NodeId> = self.named(text).collect();
        if let Some((nonterminal, name)) = text.split_once(':').filter(|_| nodes.is_empty()) {
            nodes.extend(self.named(name).filter(|&id| self.domains.show(kind(id)) == nonterminal));
        }
        let is_label = *self.domains.structure(domain) == Structure::Primitive(Primitive::Label);
        nodes.retain(|&id| is_label || domain.is_bare() || kind(id) == domain);
        match nodes[..] {
            [node] => Ok(Argument::Node(node)),
            [] => Err(format!("the tree has no {} named `{text}`", self.domains.show(domain))),
            [first, ..] => {
                let example = self.domains.show(kind(first));
                Err(format!("several nodes are named `{text}`; write it as `{example}:{text}`"))
            }
        }
    }
}
