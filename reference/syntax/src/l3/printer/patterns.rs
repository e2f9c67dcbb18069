//! Patterns.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::deeper;
use crate::l3::lexer::quote;
use crate::l3::tree::{Literal, Pattern, PatternKind, Segment, SegmentKind};

/// How tightly a pattern holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Tuple,
    Cons,
    Annotated,
    Simple,
}

impl<'a> Printer<'a> {
    pub(super) fn pattern(&self, pattern: &'a Pattern) -> Doc<'a> {
        let all = |level, patterns: &'a [Pattern]| {
            patterns.iter().map(move |pattern| self.pattern_at(level, pattern))
        };
        deeper(|| match &pattern.kind {
            PatternKind::Wildcard => self.text("_"),
            PatternKind::Name(name) => self.name(name),
            PatternKind::Apply(name, argument) => match argument.kind {
                PatternKind::Literal(Literal::Unit) => self.name(name) + "()",
                _ => self.name(name) + self.pattern(argument).parens(),
            },
            PatternKind::Literal(literal) => self.literal(literal),
            PatternKind::Negative(number) => self.text("-") + number.text.as_str(),
            PatternKind::Unknown => self.text("UNKNOWN"),
            PatternKind::Tuple(items) => self.filled(",", all(Level::Cons, items)),
            PatternKind::Cons(heads, rest) => {
                let rest = self.pattern_at(Level::Annotated, rest);
                self.filled(" @", all(Level::Annotated, heads).chain([rest]))
            }
            PatternKind::Prefix(prefix, rest) => {
                self.arena.text(quote(prefix)) + " : " + self.pattern_at(Level::Simple, rest)
            }
            PatternKind::List(items) if items.is_empty() => self.text("list {}"),
            PatternKind::List(items) => {
                self.text("list { ") + self.filled(",", all(Level::Cons, items)) + " }"
            }
            PatternKind::Bits(segments) => {
                self.filled("", segments.iter().map(|part| self.segment(part))).single_quotes()
            }
            PatternKind::Annotated(inner, annotation) => {
                self.pattern_at(Level::Simple, inner) + self.annotation(annotation)
            }
        })
    }

    fn pattern_at(&self, least: Level, pattern: &'a Pattern) -> Doc<'a> {
        let level = match pattern.kind {
            PatternKind::Tuple(_) => Level::Tuple,
            PatternKind::Cons(..) => Level::Cons,
            PatternKind::Annotated(..) => Level::Annotated,
            _ => Level::Simple,
        };
        if level < least { self.pattern(pattern).parens() } else { self.pattern(pattern) }
    }

    fn segment(&self, segment: &'a Segment) -> Doc<'a> {
        let bits = match &segment.kind {
            SegmentKind::Wildcard => self.text("_"),
            SegmentKind::Variable(name) => self.name(name),
            SegmentKind::Literal(digits) => self.text(&digits.text),
            SegmentKind::Expected(digits) => self.text(&digits.text).parens(),
        };
        bits + segment.width.as_ref().map(|width| self.text("`") + self.width(width))
    }
}
