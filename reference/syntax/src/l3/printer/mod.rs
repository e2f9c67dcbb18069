//! Prints a tree so that it parses back to the same tree.
//!
//! Comments are put back between declarations, entries, statements and arms. One from inside an
//! expression moves to the end of its statement.

mod declarations;
mod expressions;
mod patterns;
mod statements;

use pretty::{Arena, DocAllocator};

use super::lexer::Kind;
use super::parser;
use super::tree::{Expr, Specification};
use crate::comments::Comments;
use crate::cursor::Grammar;
use crate::layout::{self, Doc, INDENT, WIDTH};
use crate::{Limits, Notation, Span, Stop};

pub fn specification(tree: &Specification) -> String {
    tree.print(&Comments::default())
}

/// A text to evaluate, on one line if it is an expression.
pub fn phrase(phrase: &Expr) -> String {
    let (arena, comments) = (&Arena::new(), &Comments::default());
    render(Printer { arena, comments }.statement(phrase), usize::MAX >> 1)
}

impl Notation for Specification {
    fn parse(text: &str, limits: &Limits) -> Result<Specification, Stop> {
        parser::specification(0, text, limits)
    }

    fn comments(text: &str) -> Comments<'_> {
        Kind::comments(text)
    }

    fn print(&self, comments: &Comments) -> String {
        let text = render(Printer { arena: &Arena::new(), comments }.specification(self), WIDTH);
        if text.is_empty() { text } else { text + "\n" }
    }
}

fn render(document: Doc<'_>, columns: usize) -> String {
    let mut text = String::new();
    layout::render(&document, columns, &mut text);
    text
}

struct Printer<'a> {
    arena: &'a Arena<'a>,
    comments: &'a Comments<'a>,
}

impl<'a> Printer<'a> {
    fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    /// A space, or a new line with one more indent.
    fn indented(&self, document: Doc<'a>) -> Doc<'a> {
        (self.arena.line() + document).nest(INDENT as isize)
    }

    /// Items with a separator between them, as many to a line as fit.
    fn filled(&self, separator: &'a str, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let mut items = items.into_iter();
        let first = items.next().unwrap_or_else(|| self.arena.nil());
        items.fold(first, |before, item| before + separator + self.indented(item).group())
    }

    fn has_comment_before(&self, offset: u32) -> bool {
        self.comments.pending().first().is_some_and(|comment| comment.span.start < offset)
    }

    /// Whether the source has an empty line just before this place.
    fn follows_empty_line(&self, place: Span) -> bool {
        let before = self.comments.source().get(..place.start as usize).unwrap_or_default();
        // An arm is placed by its first pattern.
        let before = before.trim_end_matches([' ', '(']).trim_end_matches("case");
        self.comments.follows_blank_line(before.len() as u32)
    }

    /// Items, one to a line, among the comments that come before `end`.
    fn lines<T>(
        &self,
        items: &'a [T],
        end: u32,
        span: impl Fn(&T) -> Span,
        print: impl Fn(usize, &'a T) -> Doc<'a>,
    ) -> Doc<'a> {
        let mut lines = Lines { printer: self, document: None };
        for (index, item) in items.iter().enumerate() {
            let place = span(item);
            lines.comments_before(place.start);
            let line = print(index, item);
            let next = items.get(index + 1).map_or(end, |next| span(next).start);
            lines.push(place, line + self.trailing_comment(place.end, next));
        }
        lines.comments_before(end);
        lines.document.unwrap_or_else(|| self.arena.nil())
    }

    /// The comment that starts on the line where an item ends, and before the next item.
    fn trailing_comment(&self, end: u32, next: u32) -> Doc<'a> {
        let trailing = self.comments.next_if(|comment| {
            let between = self.comments.source().get(end as usize..comment.span.start as usize);
            comment.span.start < next && between.is_none_or(|between| !between.contains('\n'))
        });
        match trailing {
            Some(comment) => self.text(" ") + comment.text,
            None => self.arena.nil(),
        }
    }

    /// Braces round some lines, each brace on a line of its own.
    fn braces(&self, lines: Doc<'a>) -> Doc<'a> {
        let newline = || self.arena.hardline();
        self.text("{") + (newline() + lines).nest(INDENT as isize) + newline() + "}"
    }
}

struct Lines<'p, 'a> {
    printer: &'p Printer<'a>,
    document: Option<Doc<'a>>,
}

impl<'a> Lines<'_, 'a> {
    fn push(&mut self, place: Span, line: Doc<'a>) {
        let printer = self.printer;
        self.document = Some(match self.document.take() {
            None => line,
            // A bare line end, since the printer would indent the empty line.
            Some(before) if printer.follows_empty_line(place) => {
                before + "\n" + printer.arena.hardline() + line
            }
            Some(before) => before + printer.arena.hardline() + line,
        });
    }

    fn comments_before(&mut self, offset: u32) {
        while let Some(comment) = self.printer.comments.next_before(offset) {
            self.push(comment.span, self.printer.text(comment.text));
        }
    }
}
