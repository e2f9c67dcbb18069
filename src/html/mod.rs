//! HTML pages. Each is one file that loads nothing, and whatever is put into it stays text.

pub mod campaign;
pub mod explanation;
mod figure;
pub mod finding;
mod readings;
pub mod rule_book;

use std::path::Path;

use lockstep_harness::Error;
use lockstep_harness::store::{self, Existing};
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

/// What a page's template may extend or import.
const SHARED: &[(&str, &str)] = &[
    ("base.html", include_str!("base.html")),
    ("figure.css", include_str!("figure.css")),
    ("figure.html", include_str!("figure.html")),
    ("finding.html", include_str!("finding.html")),
    ("style.css", include_str!("style.css")),
];

/// Fills in `template`, which extends `base.html`, with the fields of `content`.
pub fn page(template: &str, content: Value) -> Result<String, Error> {
    render(template, content).map_err(|error| Error::bug(format!("{error:#}")))
}

fn render(template: &str, content: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_syntax(SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build()?);
    for (name, source) in SHARED {
        environment.add_template(name, source)?;
    }
    let release = env!("CARGO_PKG_VERSION");
    environment.render_str(template, context! { release, ..content })
}

/// Writes a page. It replaces an earlier page of ours, and any other file only if told to.
pub fn save(path: &Path, page: &str, existing: Existing) -> Result<(), Error> {
    store::write_output(path, page.as_bytes(), existing, is_ours)
}

fn is_ours(page: &[u8]) -> bool {
    page.starts_with(b"<!DOCTYPE html>")
        && String::from_utf8_lossy(page).contains("<footer>Lockstep ")
}
