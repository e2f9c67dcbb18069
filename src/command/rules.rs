//! `lockstep rules`.

use std::path::PathBuf;

use clap::Args;
use lockstep_harness::store::Existing;
use lockstep_harness::{Error, LANGUAGES, Language};
use lockstep_semantics::Rule;
use lockstep_syntax::case::FORMAT;
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::html::rule_book;
use crate::language::LanguageName;
use crate::rule::{citation, entry, heading};
use crate::terminal::Output;

/// List the rules of the reference semantics, with their errata and open points
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep rules hll --format json
  lockstep rules --html book")]
pub struct Rules {
    /// [default: every language]
    #[arg(value_name = "LANG", value_parser = LanguageName)]
    language: Option<&'static dyn Language>,

    /// Write the rule book to this folder: each rule drawn, with its reading and its witness
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,

    /// Let --html replace pages that Lockstep did not write
    #[arg(long, requires = "html")]
    force: bool,

    #[command(flatten)]
    output: Output,
}

impl Rules {
    pub fn execute(self) -> Result<Exit, Error> {
        let languages = self.language.map_or(LANGUAGES.to_vec(), |language| vec![language]);
        let write = |folder| rule_book::write(folder, &languages, Existing::replace_if(self.force));
        let index = self.html.as_deref().map(write).transpose()?;
        let all: Vec<&Rule> = languages.iter().flat_map(|language| language.rules()).collect();
        let entries = |notes: bool| -> Vec<Value> {
            all.iter().filter(|rule| rule.kind.is_note() == notes).map(|rule| entry(rule)).collect()
        };
        let document = json!({"format": FORMAT, "rules": entries(false), "notes": entries(true)});
        self.output.report(&document, || {
            if let Some(index) = index {
                return format!("The rule book is at {}", index.display());
            }
            let groups = all.chunk_by(|a, b| (a.language(), a.kind) == (b.language(), b.kind));
            groups.map(group).collect::<Vec<_>>().join("\n")
        })?;
        Ok(Exit::Well)
    }
}

/// Rules of one language and kind.
fn group(rules: &[&Rule]) -> String {
    let heading = heading(rules[0].kind);
    let mut text = format!("{} {heading} ({})\n\n", rules[0].language(), rules.len());
    for rule in rules {
        text += &format!("  {}  {}\n      {}\n", rule.id, citation(rule), rule.statement());
        if let Some(reason) = rule.unreachable {
            text += &format!("      unreachable: {reason}\n");
        }
    }
    text
}
