//! An explanation as one page: a folding tree beside the source.

use lockstep_harness::Error;
use lockstep_harness::explain::Part;
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::figure::Figure;
use crate::explanation::rows::Row;
use crate::explanation::{Report, Sides};

/// A tree opens with as many levels as make about this many rows.
const ROWS_UNFOLDED: usize = 60;

#[derive(Serialize)]
struct Tree<'r> {
    title: String,
    part: Part,
    rows: Vec<Nested<'r>>,
}

#[derive(Serialize)]
struct Nested<'r> {
    #[serde(flatten)]
    row: Row<'r>,
    is_open: bool,
    /// How many folds end after it.
    closes: usize,
}

#[derive(Serialize)]
struct Source<'r> {
    name: &'r str,
    lines: Vec<&'r str>,
}

pub fn page(report: &Report) -> Result<String, Error> {
    let trees = report.sections.iter().map(|section| Tree {
        title: report.title(section.part),
        part: section.part,
        rows: nested(report.rows(section)),
    });
    let sources = report.sources.iter();
    let sources =
        sources.map(|file| Source { name: &file.name, lines: file.text.lines().collect() });
    let files = report.sources.iter().map(|file| file.name.as_str());
    let content = context! {
        title => files.filter(|name| !(name.starts_with('<') && name.ends_with('>'))).collect::<Vec<_>>().join(", "),
        difference => Serde(report.difference.as_ref().map(Sides::from)),
        headline => report.headline(),
        error => Serde(&report.outcome.error),
        failed_rule => Serde(report.failed_rule().map(Figure::from)),
        failed_premise => Serde(&report.failed_premise),
        absence => report.absence(),
        trees => Serde(trees.collect::<Vec<_>>()),
        sources => Serde(sources.collect::<Vec<_>>()),
        rules => Serde(report.rules().into_values().map(Figure::from).collect::<Vec<_>>()),
        style => include_str!("explanation.css"),
        script => include_str!("explanation.js"),
    };
    super::page(include_str!("explanation.html"), content)
}

fn nested(rows: Vec<Row>) -> Vec<Nested> {
    let depths: Vec<usize> = rows.iter().map(|row| row.depth).collect();
    let mut ascending = depths.clone();
    ascending.sort_unstable();
    let first_hidden = ascending.get(ROWS_UNFOLDED).map_or(usize::MAX, |&depth| depth.max(1));
    let mut nested = Vec::new();
    for (position, row) in rows.into_iter().enumerate() {
        let next = depths.get(position + 1).copied().unwrap_or(0);
        let is_open = row.is_stopped || row.depth + 1 < first_hidden;
        nested.push(Nested { is_open, closes: row.depth.saturating_sub(next), row });
    }
    nested
}
