//! Prints a tree so that it parses back to the same tree.
//!
//! Comments are put back between declarations, entries, statements and arms. One from inside an
//! expression moves to the end of its statement.

mod declarations;
mod expressions;
mod patterns;
mod statements;

use std::cell::Cell;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::lexer;
use super::parser;
use super::tree::{Expr, Specification};
use crate::{Limits, SourceFile, Span, Stop, deeper};

const COLUMNS: usize = 100;
const INDENT: isize = 2;

pub fn specification(tree: &Specification) -> String {
    with_comments(tree, "", &[])
}

/// A text to evaluate, on one line if it is an expression.
pub fn phrase(phrase: &Expr) -> String {
    let arena = Arena::new();
    render(Printer::new(&arena, "", &[]).statement(phrase), usize::MAX >> 1)
}

/// Parses a file and prints it again, with its comments.
pub fn format(file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
    let tree = parser::specification(0, &file.text, limits)?;
    Ok(with_comments(&tree, &file.text, &lexer::lex(0, &file.text)?.comments))
}

/// Checks that formatting a file keeps its tree and its comments. One that does not parse passes.
pub fn round_trips(file: &SourceFile) -> Result<(), String> {
    let limits = Limits::default();
    let Ok(tree) = parser::specification(0, &file.text, &limits) else { return Ok(()) };
    let printed = format(file, &limits).map_err(|stop| format!("formatting stops: {stop:?}"))?;
    let again = parser::specification(0, &printed, &limits)
        .map_err(|stop| format!("the printed text does not parse: {stop:?}\n{printed}"))?;
    if again != tree {
        let pairs = tree.declarations.iter().zip(&again.declarations);
        let same = pairs.take_while(|(before, after)| before == after).count();
        return Err(format!("declaration {} changes when printed:\n{printed}", same + 1));
    }
    if comments_of(&file.text) != comments_of(&printed) {
        return Err(format!("the comments change when printed:\n{printed}"));
    }
    Ok(())
}

fn comments_of(text: &str) -> Vec<&str> {
    let comments = lexer::lex(0, text).map(|tokens| tokens.comments).unwrap_or_default();
    comments.into_iter().map(|comment| text[comment.bytes()].trim_end()).collect()
}

fn with_comments(tree: &Specification, source: &str, comments: &[Span]) -> String {
    let arena = Arena::new();
    let text = render(Printer::new(&arena, source, comments).specification(tree), COLUMNS);
    if text.is_empty() { text } else { text + "\n" }
}

fn render(document: Doc<'_>, columns: usize) -> String {
    let mut text = String::new();
    deeper(|| document.render_fmt(columns, &mut text)).expect("a string takes any text");
    text
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Printer<'a> {
    arena: &'a Arena<'a>,
    source: &'a str,
    /// The comments that are still to be printed.
    comments: Cell<&'a [Span]>,
}

impl<'a> Printer<'a> {
    fn new(arena: &'a Arena<'a>, source: &'a str, comments: &'a [Span]) -> Self {
        Printer { arena, source, comments: Cell::new(comments) }
    }

    fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    /// A space, or a new line with one more indent.
    fn indented(&self, document: Doc<'a>) -> Doc<'a> {
        (self.arena.line() + document).nest(INDENT)
    }

    /// Items with a separator between them, as many to a line as fit.
    fn filled(&self, separator: &'a str, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let mut items = items.into_iter();
        let first = items.next().unwrap_or_else(|| self.arena.nil());
        items.fold(first, |before, item| before + separator + self.indented(item).group())
    }

    fn has_comment_before(&self, offset: u32) -> bool {
        self.comments.get().first().is_some_and(|comment| comment.start < offset)
    }

    fn take_comment(&self, wanted: impl FnOnce(Span) -> bool) -> Option<Span> {
        let (&comment, rest) = self.comments.get().split_first()?;
        wanted(comment).then(|| self.comments.set(rest)).map(|()| comment)
    }

    fn comment(&self, comment: Span) -> Doc<'a> {
        self.text(self.source[comment.bytes()].trim_end())
    }

    /// Whether the source has an empty line just before this place.
    fn follows_empty_line(&self, place: Span) -> bool {
        let before = self.source.get(..place.start as usize).unwrap_or_default();
        // An arm is placed by its first pattern.
        let before = before.trim_end_matches([' ', '(']).trim_end_matches("case");
        before[before.trim_end().len()..].matches('\n').count() > 1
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
        let is_trailing = |comment: Span| {
            let between = self.source.get(end as usize..comment.start as usize);
            comment.start < next && between.is_none_or(|between| !between.contains('\n'))
        };
        match self.take_comment(is_trailing) {
            Some(comment) => self.text(" ") + self.comment(comment),
            None => self.arena.nil(),
        }
    }

    /// Braces round some lines, each brace on a line of its own.
    fn braces(&self, lines: Doc<'a>) -> Doc<'a> {
        let newline = || self.arena.hardline();
        self.text("{") + (newline() + lines).nest(INDENT) + newline() + "}"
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
        while let Some(comment) = self.printer.take_comment(|comment| comment.start < offset) {
            self.push(comment, self.printer.comment(comment));
        }
    }
}
