//! `lockstep rules`.

use clap::Args;
use lockstep_harness::{Error, LANGUAGES, Language};
use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::case::FORMAT;
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::terminal::Output;

/// List the rules of the reference semantics, with their errata and open points
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep rules hll --format json")]
pub struct Rules {
    /// [default: every language]
    #[arg(value_name = "LANG", value_parser = <dyn Language>::named)]
    language: Option<&'static dyn Language>,

    #[command(flatten)]
    output: Output,
}

impl Rules {
    pub fn execute(self) -> Result<Exit, Error> {
        let languages = self.language.map_or(LANGUAGES.to_vec(), |language| vec![language]);
        let all: Vec<&Rule> = languages.into_iter().flat_map(|language| language.rules()).collect();
        let entries = |notes: bool| -> Vec<Value> {
            all.iter().filter(|rule| rule.kind.is_note() == notes).map(|rule| entry(rule)).collect()
        };
        let document = json!({"format": FORMAT, "rules": entries(false), "notes": entries(true)});
        self.output.report(&document, || {
            let groups = all.chunk_by(|a, b| (a.language(), a.kind) == (b.language(), b.kind));
            groups.map(group).collect::<Vec<_>>().join("\n")
        })?;
        Ok(Exit::Well)
    }
}

fn entry(rule: &Rule) -> Value {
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

/// Rules of one language and kind.
fn group(rules: &[&Rule]) -> String {
    let heading = match rules[0].kind {
        Kind::Static => "static rules",
        Kind::Dynamic => "dynamic rules",
        Kind::Erratum => "errata",
        Kind::OpenPoint => "open points",
    };
    let mut text = format!("{} {heading} ({})\n\n", rules[0].language(), rules.len());
    for rule in rules {
        let tag = rule.tag.map_or(String::new(), |tag| format!(", {tag}"));
        text += &format!("  {}  {}{tag}\n      {}\n", rule.id, rule.source, rule.statement());
        if let Some(reason) = rule.unreachable {
            text += &format!("      unreachable: {reason}\n");
        }
    }
    text
}
