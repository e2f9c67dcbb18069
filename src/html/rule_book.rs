//! The rule book: an index, and a page for each language, made from the rule table and the corpus.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lockstep_harness::corpus::{self, Entry};
use lockstep_harness::store::{self, Existing};
use lockstep_harness::{Error, Language};
use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::case::Expectation;
use lockstep_syntax::{Mode, SourceFile};
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;
use serde_json::json;

use super::figure::Figure;
use super::readings::{self, Run};
use crate::rule::heading;

const INDEX: &str = "index";

#[derive(Serialize)]
struct Chapter {
    language: &'static str,
    groups: Vec<Group>,
}

/// The rules of one kind.
#[derive(Serialize)]
struct Group {
    kind: Kind,
    heading: &'static str,
    articles: Vec<Article>,
}

#[derive(Serialize)]
struct Article {
    rule: Figure,
    /// The id without its language, which is also its anchor.
    name: &'static str,
    statement: String,
    unreachable: Option<&'static str>,
    reading: Vec<Vec<Run>>,
    /// For a rule, the notes about the same place in the definition. For a note, the rules.
    related: Vec<&'static str>,
    witnesses: Vec<Witness>,
}

#[derive(Serialize)]
struct Witness {
    name: String,
    /// The case fails on a premise of the rule, and does not apply it.
    is_broken: bool,
    files: Vec<SourceFile>,
    run: Option<String>,
    expected: String,
    is_recorded: bool,
}

/// Writes the pages, and gives the path of the index.
pub fn write(
    folder: &Path,
    languages: &[&'static dyn Language],
    existing: Existing,
) -> Result<PathBuf, Error> {
    let chapters: Vec<Chapter> = languages.iter().map(|&language| chapter(language)).collect();
    let names: Vec<&str> = chapters.iter().map(|chapter| chapter.language).collect();
    let save = |name: &str, chapters: &[Chapter]| {
        let content = context! {
            chapters => Serde(chapters),
            languages => Serde(&names),
            is_index => name == INDEX,
            style => include_str!("rule_book.css"),
            script => include_str!("rule_book.js"),
        };
        let path = folder.join(format!("{name}.html"));
        super::save(&path, &super::page(include_str!("rule_book.html"), content)?, existing)?;
        Ok::<_, Error>(path)
    };
    // The index is the likeliest to be in the way, and then nothing is written.
    let index = save(INDEX, &chapters)?;
    for chapter in chapters.chunks(1) {
        save(chapter[0].language, chapter)?;
    }
    Ok(index)
}

fn chapter(language: &'static dyn Language) -> Chapter {
    let (corpus, rules) = (corpus::built_in(language), language.rules().collect::<Vec<_>>());
    let witnesses = witnesses(&corpus);
    let article = |rule: &&'static Rule| Article {
        rule: Figure::from(*rule),
        name: rule.name(),
        statement: rule.statement(),
        unreachable: rule.unreachable,
        reading: if rule.kind.is_note() { readings::entry(rule) } else { Vec::new() },
        related: rules
            .iter()
            .filter(|other| are_related(rule, other))
            .map(|it| it.name())
            .collect(),
        witnesses: [false, true]
            .into_iter()
            .filter_map(|is_broken| witness(witnesses.get(&(rule.id, is_broken))?, is_broken))
            .collect(),
    };
    let groups = rules.chunk_by(|a, b| a.kind == b.kind).map(|rules| Group {
        kind: rules[0].kind,
        heading: heading(rules[0].kind),
        articles: rules.iter().map(article).collect(),
    });
    Chapter { language: language.name(), groups: groups.collect() }
}

/// For each rule, the shortest case that applies it, and the shortest that fails on it.
fn witnesses(corpus: &[Entry]) -> BTreeMap<(&str, bool), &Entry> {
    let length =
        |entry: &&Entry| entry.case.files.iter().map(|file| file.text.len()).sum::<usize>();
    let mut longest_first: Vec<&Entry> = corpus.iter().collect();
    longest_first.sort_by_key(|entry| std::cmp::Reverse(length(entry)));
    let mut witnesses = BTreeMap::new();
    for entry in longest_first {
        let Some(expect) = &entry.case.expect else { continue };
        let broken = expect.error.as_ref().and_then(|error| error.rule.as_deref());
        let ids = expect.rules.iter().map(String::as_str).chain(broken);
        witnesses.extend(ids.map(|id| ((id, Some(id) == broken), entry)));
    }
    witnesses
}

fn witness(Entry { name, case }: &Entry, is_broken: bool) -> Option<Witness> {
    let expect = case.expect.clone()?;
    let mut run = case.stored_run();
    if case.mode == Mode::Check {
        run.insert("mode".to_owned(), json!(case.mode));
    }
    Some(Witness {
        name: format!("corpus/{}/{name}.json", case.language),
        is_broken,
        files: case.files.clone(),
        run: (!run.is_empty()).then(|| store::layout(&run.into())),
        is_recorded: expect.recorded,
        expected: store::layout(&json!(Expectation {
            rules: Vec::new(),
            recorded: false,
            ..expect
        })),
    })
}

/// Whether one is a rule and the other a note that cites it. A note that cites a rule by its name or
/// number is about that rule, and one that cites only sections is about the rules in them.
fn are_related(one: &Rule, other: &Rule) -> bool {
    let (note, rule) = if one.kind.is_note() { (one, other) } else { (other, one) };
    if !note.kind.is_note() || rule.kind.is_note() {
        return false;
    }
    let ([sections, names], [in_sections, named]) =
        (citations(note.source), citations(rule.source));
    let share = |these: &[&str], those: &[&str]| these.iter().any(|it| those.contains(it));
    if names.is_empty() {
        return share(&sections, &in_sections);
    }
    // A definition may use one number again in another section.
    let is_numbered = names.iter().all(|name| name.starts_with(|c: char| c.is_ascii_digit()));
    share(&names, &named) && (!is_numbered || sections.is_empty() || share(&sections, &in_sections))
}

/// The sections in a source reference, and the names or numbers of rules.
fn citations(source: &str) -> [Vec<&str>; 2] {
    let parts = source.split(", ").flat_map(|it| it.split(" and ")).flat_map(|it| it.split(" to "));
    let bare = parts.map(|part| {
        ["with ", "rules ", "rule "].iter().fold(part, |part, word| part.trim_start_matches(word))
    });
    let (sections, names) = bare.partition(|part| part.starts_with('§'));
    [sections, names]
}
