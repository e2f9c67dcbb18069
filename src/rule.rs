//! A rule as every report names it.

use lockstep_semantics::{Kind, Rule};
use serde_json::{Value, json};

pub fn entry(rule: &Rule) -> Value {
    let mut entry = json!({
        "id": rule.id,
        "language": rule.language(),
        "kind": rule.kind,
        "source": rule.source,
        "statement": rule.statement(),
    });
    for (key, value) in [("tag", rule.tag), ("unreachable", rule.unreachable)] {
        if let Some(value) = value {
            entry[key] = json!(value);
        }
    }
    entry
}

/// Its place in the definition, and its requirement tag if it has one.
pub fn citation(rule: &Rule) -> String {
    rule.tag.map_or(rule.source.to_owned(), |tag| format!("{}, {tag}", rule.source))
}

pub fn heading(kind: Kind) -> &'static str {
    match kind {
        Kind::Static => "static rules",
        Kind::Dynamic => "dynamic rules",
        Kind::Erratum => "errata",
        Kind::OpenPoint => "open points",
    }
}
