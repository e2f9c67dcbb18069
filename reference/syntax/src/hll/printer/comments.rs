//! Puts comments and pragmas back inside an item.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::comments::Comment;

/// Whether nothing can follow the comment on its line.
pub(super) fn ends_line(comment: &Comment) -> bool {
    !comment.text.starts_with("/*")
}

impl<'a> Printer<'a> {
    /// The comments that are still due before `offset`, to stand in front of what is there.
    pub(super) fn comments_before(&self, offset: u32) -> Doc<'a> {
        let due = std::iter::from_fn(|| self.comments.next_before(offset));
        self.arena.concat(due.map(|comment| {
            let breaks = ends_line(&comment) || comment.text.contains('\n');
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
            ended = own_line || ends_line(&comment);
        }
        doc + if ended { self.arena.hardline() } else { self.arena.line() }
    }
}
