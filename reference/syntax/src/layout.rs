//! The page on which every printer lays out its documents.

use pretty::{Arena, DocBuilder};

/// The columns of a line.
pub const WIDTH: usize = 100;
pub const INDENT: usize = 2;

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// Adds a document to `text`, in lines of so many columns where it can be broken.
pub fn render(doc: &Doc<'_>, columns: usize, text: &mut String) {
    doc.render_fmt(columns, text).expect("a string takes any text");
}
