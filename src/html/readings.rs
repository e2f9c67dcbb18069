//! The entry in `proofs-notes/` of each erratum and open point, as it was when Lockstep was built.
//!
//! An entry is the text under a heading that is the note's id, or a table's row that begins with it.

use include_dir::{Dir, include_dir};
use lockstep_semantics::Rule;
use serde::Serialize;

static NOTES: Dir = include_dir!("$CARGO_MANIFEST_DIR/proofs-notes");

#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Face {
    Plain,
    Code,
    Strong,
    Em,
}

/// Text in one face.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Run {
    face: Face,
    text: String,
}

/// The paragraphs of a note's entry.
pub fn entry(note: &Rule) -> Vec<Vec<Run>> {
    let pages = NOTES.get_dir(note.language()).into_iter().flat_map(Dir::files);
    let (mut pages, id) = (pages.filter_map(|page| page.contents_utf8()), format!("`{}`", note.id));
    let paragraphs =
        pages.find_map(|page| under_heading(page, &id).or_else(|| in_table(page, &id)));
    paragraphs.unwrap_or_default().iter().map(|paragraph| runs(paragraph)).collect()
}

fn under_heading(page: &str, id: &str) -> Option<Vec<String>> {
    let mut lines = page.lines();
    lines.find(|line| line.starts_with('#') && line.ends_with(id))?;
    let body: Vec<&str> = lines.take_while(|line| !line.starts_with('#')).collect();
    let body = body.join("\n").replace("\n- ", "\n\n");
    let on_one_line = |paragraph: &str| paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(body.split("\n\n").map(on_one_line).filter(|paragraph| !paragraph.is_empty()).collect())
}

/// Each cell of the row, after the heading of its column.
fn in_table(page: &str, id: &str) -> Option<Vec<String>> {
    let cells = |row: &str| -> Vec<String> {
        let row = row.trim().trim_matches('|').replace("\\|", "\0");
        row.split('|').map(|cell| cell.trim().replace('\0', "|")).collect()
    };
    page.split("\n\n").find_map(|table| {
        let mut rows = table.lines().filter(|line| line.starts_with('|')).map(cells);
        let (headings, row) = (rows.next()?, rows.find(|row| row[0] == id)?);
        let filled = headings.into_iter().zip(row).skip(1).filter(|(_, cell)| !cell.is_empty());
        Some(
            filled
                .map(|(heading, cell)| format!("**{}:** {cell}", heading.replace('`', "")))
                .collect(),
        )
    })
}

/// Splits a line of Markdown at its code spans and emphases.
fn runs(mut text: &str) -> Vec<Run> {
    let mut runs = Vec::new();
    while let Some(start) = text.find(['`', '*']) {
        let marks = [("``", Face::Code), ("`", Face::Code), ("**", Face::Strong), ("*", Face::Em)];
        let span = marks.into_iter().find_map(|(mark, face)| {
            let (inside, rest) = text[start..].strip_prefix(mark)?.split_once(mark)?;
            (face == Face::Code || !inside.starts_with(' ')).then_some((face, inside, rest))
        });
        let (face, inside, rest) =
            span.unwrap_or((Face::Plain, &text[start..=start], &text[start + 1..]));
        runs.push(Run { face: Face::Plain, text: text[..start].to_owned() });
        runs.push(Run { face, text: inside.to_owned() });
        text = rest;
    }
    runs.push(Run { face: Face::Plain, text: text.to_owned() });
    runs
}
