//! Comments: where they end, and their way from a source back into its printed form.

use std::cell::Cell;

use logos::{Lexer, Logos};

use crate::Span;

/// Extends the token to the end of its line.
pub(crate) fn rest_of_line<'s, K: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, K>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

/// Extends the token, which opens a comment that may hold others, past its own `close`. False if
/// the text ends first.
pub(crate) fn rest_of_nesting<'s, K: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, K>,
    close: &str,
) -> bool {
    let (open, rest) = (lexer.slice().as_bytes(), lexer.remainder().as_bytes());
    let (mut depth, mut length) = (1_usize, 0);
    while depth > 0 {
        (depth, length) = match &rest[length..] {
            [] => return false,
            text if text.starts_with(open) => (depth + 1, length + open.len()),
            text if text.starts_with(close.as_bytes()) => (depth - 1, length + close.len()),
            _ => (depth, length + 1),
        };
    }
    lexer.bump(length);
    true
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Comment<'t> {
    pub text: &'t str,
    pub span: Span,
    /// Nothing is before it on its line.
    pub starts_line: bool,
}

/// The comments of a source, handed out in order as a printer passes their places.
#[derive(Debug, Default)]
pub struct Comments<'t> {
    source: &'t str,
    all: Vec<Comment<'t>>,
    printed: Cell<usize>,
}

impl<'t> Comments<'t> {
    pub(crate) fn new(source: &'t str, spans: impl IntoIterator<Item = Span>) -> Self {
        let comment = |span: Span| {
            let before = &source[..span.start as usize];
            let space = &before[before.trim_end().len()..];
            let starts_line = space.len() == before.len() || space.contains('\n');
            Comment { text: source[span.bytes()].trim_end(), span, starts_line }
        };
        Comments { source, all: spans.into_iter().map(comment).collect(), printed: Cell::new(0) }
    }

    /// The text that they stand in. It is empty for a tree that was never parsed.
    pub(crate) fn source(&self) -> &'t str {
        self.source
    }

    /// Those that are still to be printed.
    pub(crate) fn pending(&self) -> &[Comment<'t>] {
        &self.all[self.printed.get()..]
    }

    pub(crate) fn next_if(&self, wanted: impl FnOnce(&Comment) -> bool) -> Option<Comment<'t>> {
        let next = self.pending().first().copied().filter(wanted)?;
        self.printed.update(|printed| printed + 1);
        Some(next)
    }

    pub(crate) fn next_before(&self, offset: u32) -> Option<Comment<'t>> {
        self.next_if(|comment| comment.span.start < offset)
    }

    /// Whether the source has a blank line in the white space just before `offset`.
    pub(crate) fn follows_blank_line(&self, offset: u32) -> bool {
        let before = self.source.get(..offset as usize).unwrap_or_default();
        before[before.trim_end().len()..].matches('\n').count() > 1
    }
}
