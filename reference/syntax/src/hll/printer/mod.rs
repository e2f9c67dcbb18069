//! Prints a model so that it parses back to the same tree. This file lays out sections.

mod comments;
mod expression;
mod item;

use pretty::{Arena, DocAllocator};

use super::lexer::Token;
use super::parser;
use super::tree::{Expr, Items, Model, Namespace, Section};
use crate::comments::Comments;
use crate::cursor::Grammar;
use crate::layout::{Doc, INDENT, WIDTH, render};
use crate::{Limits, Notation, Span, Stop, deeper};

pub fn print(model: &Model) -> String {
    Page::print(model, &Comments::default())
}

impl Notation for Model {
    fn parse(text: &str, limits: &Limits) -> Result<Model, Stop> {
        parser::parse(0, text, limits)
    }

    fn comments(text: &str) -> Comments<'_> {
        Token::comments(text)
    }

    fn print(&self, comments: &Comments) -> String {
        Page::print(self, comments)
    }
}

/// Lays out one item.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    comments: &'a Comments<'a>,
}

/// The text so far, without its last line end.
struct Page<'c> {
    text: String,
    indent: usize,
    comments: &'c Comments<'c>,
    /// A comment may follow on the last line.
    open: bool,
    /// The next line follows a blank one.
    gap: Gap,
}

#[derive(Clone, Copy)]
enum Gap {
    Never,
    AsInSource,
    Always,
}

impl<'c> Page<'c> {
    fn print(model: &Model, comments: &'c Comments<'c>) -> String {
        let mut page =
            Page { text: String::new(), indent: 0, comments, open: false, gap: Gap::Never };
        page.model(model);
        page.comments_before(u32::MAX);
        if !page.text.is_empty() {
            page.text.push('\n');
        }
        page.text
    }

    fn model(&mut self, model: &Model) {
        for (index, section) in model.sections.iter().enumerate() {
            if index > 0 {
                self.gap = Gap::Always;
            }
            self.section(section);
        }
    }

    fn section(&mut self, section: &Section) {
        self.line(section.span.start, heading(&section.items));
        self.gap = Gap::Never;
        self.indent += INDENT;
        let place = |expr: &Expr| expr.span;
        match &section.items {
            Items::Constants(items) => self.items(items, |c| c.span, |p, c| p.constant(c)),
            Items::Types(items) => self.items(items, |t| t.span, |p, t| p.type_definition(t)),
            Items::Inputs(items) | Items::Declarations(items) => {
                self.items(items, |d| d.span, |p, d| p.declaration(d));
            }
            Items::Definitions(items) => self.items(items, |d| d.span, |p, d| p.definition(d)),
            Items::Outputs(items) | Items::Obligations(items) => {
                self.items(items, place, |p, e| p.expr(e));
            }
            Items::Constraints(items) => self.items(items, |c| c.span, |p, c| p.constraint(c)),
            Items::Namespaces(items) => items.iter().for_each(|item| self.namespace(item)),
        }
        self.indent -= INDENT;
    }

    fn namespace(&mut self, namespace: &Namespace) {
        self.line(namespace.span.start, &format!("{} {{", namespace.name.text));
        self.gap = Gap::Never;
        self.indent += INDENT;
        deeper(|| self.model(&namespace.body));
        self.comments_before(namespace.span.end);
        self.indent -= INDENT;
        self.gap = Gap::Never;
        self.line(namespace.span.end, "}");
    }

    fn items<T>(
        &mut self,
        items: &[T],
        place: impl Fn(&T) -> Span,
        layout: impl for<'a> Fn(&Printer<'a>, &'a T) -> Doc<'a>,
    ) {
        for item in items {
            self.line(place(item).start, "");
            let arena = Arena::new();
            let doc = layout(&Printer { arena: &arena, comments: self.comments }, item) + ";";
            // The margin is part of the document so that it counts toward the width.
            let doc = arena.text(" ".repeat(self.indent)) + doc.nest(self.indent as isize);
            self.text.truncate(self.text.len() - self.indent);
            render(&doc, WIDTH, &mut self.text);
        }
    }

    /// Starts a line with what stood at `offset` in the source, after the comments before it.
    fn line(&mut self, offset: u32, text: &str) {
        self.comments_before(offset);
        self.start_line(offset);
        self.text += text;
        self.open = true;
    }

    fn start_line(&mut self, offset: u32) {
        let blank = match std::mem::replace(&mut self.gap, Gap::AsInSource) {
            Gap::Never => false,
            Gap::AsInSource => self.comments.follows_blank_line(offset),
            Gap::Always => true,
        };
        if !self.text.is_empty() {
            self.text += if blank { "\n\n" } else { "\n" };
        }
        self.text.extend(std::iter::repeat_n(' ', self.indent));
    }

    fn comments_before(&mut self, offset: u32) {
        while let Some(comment) = self.comments.next_before(offset) {
            if self.open && !comment.starts_line {
                self.text.push(' ');
            } else {
                self.start_line(comment.span.start);
            }
            self.text += comment.text;
            self.open = !comments::ends_line(&comment);
        }
    }
}

fn heading(items: &Items) -> &'static str {
    match items {
        Items::Constants(_) => "Constants:",
        Items::Types(_) => "Types:",
        Items::Inputs(_) => "Inputs:",
        Items::Declarations(_) => "Declarations:",
        Items::Definitions(_) => "Definitions:",
        Items::Outputs(_) => "Outputs:",
        Items::Constraints(_) => "Constraints:",
        Items::Obligations(_) => "Proof Obligations:",
        Items::Namespaces(_) => "Namespaces:",
    }
}
