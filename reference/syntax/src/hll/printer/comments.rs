//! The comments and pragmas of a file, handed out in order as the printer passes their places.

use std::cell::Cell;

use logos::Logos;
use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::hll::lexer::Token;

#[derive(Clone, Copy)]
pub(super) struct Comment<'t> {
    pub text: &'t str,
    pub offset: u32,
    /// Nothing is before it on its line.
    pub starts_line: bool,
    /// Nothing can follow it on its line.
    pub ends_line: bool,
}

#[derive(Default)]
pub(super) struct Comments<'t> {
    source: &'t str,
    all: Vec<Comment<'t>>,
    printed: Cell<usize>,
}

impl<'t> Comments<'t> {
    pub fn of(source: &'t str) -> Self {
        let tokens = Token::lexer(source).spanned();
        let comments = tokens.filter(|(token, _)| token.is_ok_and(Token::is_comment));
        let all = comments.map(|(token, bytes)| Comment {
            starts_line: line_ends_before(source, bytes.start) > 0,
            ends_line: token == Ok(Token::LineComment),
            offset: bytes.start as u32,
            text: source[bytes].trim_end(),
        });
        Comments { source, all: all.collect(), printed: Cell::new(0) }
    }

    pub fn next_before(&self, offset: u32) -> Option<Comment<'t>> {
        let next = self.all.get(self.printed.get()).filter(|comment| comment.offset < offset)?;
        self.printed.update(|printed| printed + 1);
        Some(*next)
    }

    pub fn follows_blank_line(&self, offset: u32) -> bool {
        line_ends_before(self.source, offset as usize) > 1
    }
}

/// How many lines end in the white space just before an offset.
fn line_ends_before(source: &str, offset: usize) -> usize {
    let space = source.get(..offset).unwrap_or_default().bytes().rev();
    space.take_while(u8::is_ascii_whitespace).filter(|&byte| byte == b'\n').count()
}

impl<'a> Printer<'a> {
    /// The comments that are still due before `offset`, to stand in front of what is there.
    pub(super) fn comments_before(&self, offset: u32) -> Doc<'a> {
        let due = std::iter::from_fn(|| self.comments.next_before(offset));
        self.arena.concat(due.map(|comment| {
            let breaks = comment.ends_line || comment.text.contains('\n');
            let after = if breaks { self.arena.hardline() } else { self.arena.space() };
            self.arena.text(comment.text) + after
        }))
    }

    /// A space or a line break ahead of `offset`. The comments that are due go in front of it, so
    /// one that ended a line still does.
    pub(super) fn break_before(&self, offset: u32) -> Doc<'a> {
        let (mut doc, mut ended) = (self.arena.nil(), false);
        while let Some(comment) = self.comments.next_before(offset) {
            let own_line = ended || comment.starts_line;
            doc += if own_line { self.arena.hardline() } else { self.arena.space() };
            doc += comment.text;
            ended = own_line || comment.ends_line;
        }
        doc + if ended { self.arena.hardline() } else { self.arena.line() }
    }
}
