//! Lays out lines, and puts the comments of the source back among them.
//!
//! A comment that follows code on its line is printed at the end of the line that has that code.
//! Any other is printed on a line of its own, before the next line that starts after it.

use crate::comments::Comments;
use crate::cursor::Lexeme;
use crate::hvhdl::lexer::{Token, lex};
use crate::layout::{Doc, INDENT, WIDTH, render};
use crate::source::Span;

/// Deeper lines are indented no further, so that the output stays linear in the tree.
const MAX_DEPTH: usize = 30;

pub(super) struct Lines<'a> {
    comments: &'a Comments<'a>,
    /// The tokens of the source that are no comments, if it has any that are.
    code: Vec<Lexeme<Token>>,
    text: String,
    pub depth: usize,
    /// Whether the last line ends in code, and so has room for a comment.
    ends_in_code: bool,
}

impl<'a> Lines<'a> {
    pub fn new(comments: &'a Comments<'a>) -> Self {
        let mut code = lex(0, if comments.pending().is_empty() { "" } else { comments.source() });
        code.retain(|token| token.kind != Token::Comment);
        Lines { comments, code, text: String::new(), depth: 0, ends_in_code: false }
    }

    /// The first token after a comment that is no comment.
    fn token_after(&self, comment: Span) -> Option<Token> {
        let next = self.code.partition_point(|token| token.span.start < comment.start);
        self.code.get(next).map(|token| token.kind)
    }

    /// A line that starts where `span` does in the source.
    pub fn item(&mut self, span: Span, doc: Doc<'_>) {
        self.comments_before(span.start);
        self.blank_line_as_at(span.start);
        self.line(doc);
    }

    /// A line that starts with `token`, of which the tree keeps no position. It is the last such
    /// token before the offset `bound`.
    pub fn divider(&mut self, token: impl Into<Token>, bound: u32, doc: Doc<'_>) {
        let token = token.into();
        let earlier =
            self.comments.pending().iter().take_while(|comment| comment.span.start < bound);
        if let Some(last) =
            earlier.filter(|comment| self.token_after(comment.span) == Some(token)).last()
        {
            let end = last.span.end;
            self.depth += 1;
            self.comments_before(end);
            self.depth -= 1;
        }
        self.line(doc);
    }

    /// The line that ends the construct at `span`.
    pub fn closer(&mut self, span: Span, doc: Doc<'_>) {
        self.depth += 1;
        self.comments_before(span.end);
        self.depth -= 1;
        self.line(doc);
    }

    /// Forgets the comments inside `span`, which was printed as the text that it is.
    pub fn printed_verbatim(&mut self, span: Span) {
        while self.comments.next_before(span.end).is_some() {}
    }

    /// A blank line before a unit, after any comment at the end of the unit before it.
    pub fn separate(&mut self, next: Span) {
        if let Some(comment) =
            self.comments.pending().first().filter(|comment| !comment.starts_line)
        {
            self.comments_before(comment.span.end.min(next.start));
        }
        self.blank_line();
    }

    pub fn line(&mut self, doc: Doc<'_>) {
        let margin = self.start_line();
        render(&doc.nest((margin + 2 * INDENT) as isize).group(), WIDTH - margin, &mut self.text);
        self.ends_in_code = true;
    }

    pub fn finish(mut self) -> String {
        self.comments_before(u32::MAX);
        self.depth = 0;
        self.start_line();
        self.text
    }

    fn start_line(&mut self) -> usize {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        let margin = INDENT * self.depth.min(MAX_DEPTH);
        self.text.extend(std::iter::repeat_n(' ', margin));
        margin
    }

    fn comments_before(&mut self, offset: u32) {
        while let Some(comment) = self.comments.next_before(offset) {
            if !comment.starts_line && self.ends_in_code {
                self.text.push(' ');
            } else {
                self.blank_line_as_at(comment.span.start);
                self.start_line();
            }
            self.text += comment.text;
            self.ends_in_code = false;
        }
    }

    /// Leaves a blank line if the source has one just before `offset`.
    fn blank_line_as_at(&mut self, offset: u32) {
        if self.comments.follows_blank_line(offset) {
            self.blank_line();
        }
    }

    fn blank_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
            self.ends_in_code = false;
        }
    }
}
