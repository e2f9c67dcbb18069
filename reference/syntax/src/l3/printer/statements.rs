//! Statements, and the two forms that they share with expressions.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::deeper;
use crate::l3::tree::{Arm, Expr, ExprKind};

impl<'a> Printer<'a> {
    /// What follows `=`, `=>`, `then`, `else` or `do`, with the space before it.
    pub(super) fn body(&self, body: &'a Expr) -> Doc<'a> {
        if let ExprKind::Block(_) = *body.kind {
            return self.arena.hardline() + self.braced(body);
        }
        let mut comments = self.arena.nil();
        while let Some(comment) = self.comments.next_before(body.span.start) {
            comments += self.text(comment.text) + self.arena.hardline();
        }
        self.indented(comments + self.statement(body)).group()
    }

    pub(super) fn braced(&self, block: &'a Expr) -> Doc<'a> {
        let statements = match &*block.kind {
            ExprKind::Block(statements) => statements,
            _ => std::slice::from_ref(block),
        };
        let print = |index, statement| {
            self.statement(statement) + if index + 1 < statements.len() { ";" } else { "" }
        };
        self.braces(self.lines(statements, block.span.end, |statement| statement.span, print))
    }

    pub(super) fn statement(&self, statement: &'a Expr) -> Doc<'a> {
        let value = |value| self.indented(self.expression(value)).group();
        deeper(|| match &*statement.kind {
            ExprKind::Block(_) => self.braced(statement),
            ExprKind::Nothing => self.text("nothing"),
            ExprKind::Command(name, argument) => self.name(name) + " " + self.expression(argument),
            ExprKind::Return(result) => self.text("return ") + self.expression(result),
            ExprKind::When(condition, body) => {
                self.text("when ") + self.expression(condition) + " do" + self.body(body)
            }
            ExprKind::For { index, from, to, body } => {
                let from = self.text("for ") + self.name(index) + " in " + self.expression(from);
                from + " .. " + self.expression(to) + " do" + self.body(body)
            }
            ExprKind::Foreach { element, list, body } => {
                let head = self.text("foreach ") + self.name(element) + " in ";
                head + self.expression(list) + " do" + self.body(body)
            }
            ExprKind::Var(name, annotation, initial) => {
                let annotation = annotation.as_ref().map(|ty| self.annotation(ty));
                let initial = initial.as_ref().map(|initial| self.text(" =") + value(initial));
                self.text("var ") + self.name(name) + annotation + initial
            }
            ExprKind::Let(pattern, bound) => self.pattern(pattern) + " =" + value(bound),
            ExprKind::Assign(place, new) => self.expression(place) + " <-" + value(new),
            _ => self.expression(statement),
        })
    }

    /// A chain of `if` and `else if`.
    pub(super) fn conditional(&self, mut rest: &'a Expr) -> Doc<'a> {
        let mut chain = self.arena.nil();
        let mut keyword = "if ";
        while let ExprKind::If(condition, then, otherwise) = &*rest.kind {
            chain += self.text(keyword) + self.expression(condition) + " then" + self.body(then);
            chain += self.arena.line();
            (keyword, rest) = ("else if ", otherwise);
        }
        (chain + "else" + self.body(rest)).group()
    }

    pub(super) fn matching(&self, subject: &'a Expr, arms: &'a [Arm], end: u32) -> Doc<'a> {
        let head = self.text("match ") + self.expression(subject);
        let print = |_, arm: &'a Arm| {
            let patterns = arm.patterns.iter().map(|pattern| self.pattern(pattern));
            self.text("case ") + self.filled(" or", patterns) + " =>" + self.body(&arm.body)
        };
        let arms = self.lines(arms, end, |arm| arm.patterns[0].span.to(arm.body.span), print);
        head + self.arena.hardline() + self.braces(arms)
    }
}
