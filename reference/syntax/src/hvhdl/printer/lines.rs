//! Lays out lines, and puts the comments of the source back among them.
//!
//! A comment that follows code on its line is printed at the end of the line that has that code.
//! Any other is printed on a line of its own, before the next line that starts after it.

use std::collections::VecDeque;

use super::expressions::Doc;
use crate::hvhdl::lexer::{Token, lex};
use crate::source::Span;

const WIDTH: usize = 100;
pub(super) const INDENT: usize = 2;
/// Deeper lines are indented no further, so that the output stays linear in the tree.
const MAX_DEPTH: usize = 30;

pub(super) struct Lines<'a> {
    source: &'a str,
    /// Those not yet printed.
    comments: VecDeque<Comment>,
    text: String,
    pub depth: usize,
    /// Whether the last line ends in code, and so has room for a comment.
    ends_in_code: bool,
}

struct Comment {
    span: Span,
    follows_code: bool,
    /// The first token after it that is no comment.
    before: Token,
}

impl<'a> Lines<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut comments = VecDeque::new();
        let mut before = Token::EndOfFile;
        let lexemes = lex(0, source);
        for (position, lexeme) in lexemes.iter().enumerate().rev() {
            if lexeme.token != Token::Comment {
                before = lexeme.token;
                continue;
            }
            let follows_code = lexemes[..position].last().is_some_and(|previous| {
                !source[previous.span.end as usize..lexeme.span.start as usize].contains('\n')
            });
            comments.push_front(Comment { span: lexeme.span, follows_code, before });
        }
        Lines { source, comments, text: String::new(), depth: 0, ends_in_code: false }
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
        let earlier = self.comments.iter().take_while(|comment| comment.span.start < bound);
        if let Some(last) = earlier.filter(|comment| comment.before == token).last() {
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
        while self.comments.pop_front_if(|comment| comment.span.start < span.end).is_some() {}
    }

    /// A blank line before a unit, after any comment at the end of the unit before it.
    pub fn separate(&mut self, next: Span) {
        if let Some(comment) = self.comments.front().filter(|comment| comment.follows_code) {
            self.comments_before(comment.span.end.min(next.start));
        }
        self.blank_line();
    }

    pub fn line(&mut self, doc: Doc<'_>) {
        let margin = self.start_line();
        let rendered = doc.nest((margin + 2 * INDENT) as isize).group();
        let rendered = rendered.render_fmt(WIDTH - margin, &mut self.text);
        rendered.expect("writing to a string does not fail");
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
        while let Some(comment) = self.comments.pop_front_if(|comment| comment.span.start < offset)
        {
            if comment.follows_code && self.ends_in_code {
                self.text.push(' ');
            } else {
                self.blank_line_as_at(comment.span.start);
                self.start_line();
            }
            self.text += self.source[comment.span.bytes()].trim_end();
            self.ends_in_code = false;
        }
    }

    /// Leaves a blank line if the source has one just before `offset`.
    fn blank_line_as_at(&mut self, offset: u32) {
        let before = self.source.get(..offset as usize).unwrap_or_default();
        if before[before.trim_end().len()..].matches('\n').count() > 1 {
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
