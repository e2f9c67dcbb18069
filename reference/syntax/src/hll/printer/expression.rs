//! The layout of expressions, with the parentheses that their tree needs (§3.5).

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::deeper;
use crate::hll::operator::{Binary, Population, Quantifier, Signedness, Unary};
use crate::hll::precedence::Level;
use crate::hll::tree::{Accessor, Arm, Binding, Domain, Expr, ExprKind, Pattern, Type};

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        ExprKind::If(..) | ExprKind::Lambda(..) => Level::Open,
        ExprKind::Chain(first, links) => {
            links.first().map_or_else(|| level(first), |l| l.0.level())
        }
        ExprKind::Member(..) => Level::Comparison,
        ExprKind::Unary(Unary::Not | Unary::Negate, _) => Level::Prefix,
        _ => Level::Closed,
    }
}

impl<'a> Printer<'a> {
    pub(super) fn expr(&self, expr: &'a Expr) -> Doc<'a> {
        self.comments_before(expr.span.start) + deeper(|| self.form(&expr.kind))
    }

    fn form(&self, kind: &'a ExprKind) -> Doc<'a> {
        use Signedness::{Signed, Unsigned};
        match kind {
            ExprKind::Bool(truth) => self.arena.as_string(truth),
            ExprKind::Int(number) => self.arena.as_string(number),
            ExprKind::Path(path) => self.path(path),
            ExprKind::Unary(Unary::Not, e) => self.text("~") + self.operand(e, Level::Power),
            ExprKind::Unary(Unary::Negate, e) => self.text("-") + self.operand(e, Level::Power),
            ExprKind::Unary(Unary::Abs, e) => self.call("$abs", [&**e]),
            ExprKind::Unary(Unary::BitNot, e) => self.call("$not", [&**e]),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Member(e, domain) => {
                self.operand(e, Level::Comparison) + " : " + self.domain(domain)
            }
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise),
            ExprKind::Lambda(suffixes, formals, body) => {
                let head = self.text("lambda ") + self.suffixes(suffixes);
                head + " : " + self.formals(formals) + self.defined_as(&[body])
            }
            ExprKind::Access(e, accessor) => {
                self.operand(e, Level::Prefix) + self.accessor(accessor)
            }
            ExprKind::Next(e) => self.call("X", [&**e]),
            ExprKind::Pre { ty, delayed, initial } => {
                let operands = [delayed].into_iter().chain(initial).map(|e| &**e);
                self.text("pre") + self.type_argument(ty.as_deref()) + self.call("", operands)
            }
            ExprKind::Cast(ty, e) => {
                self.text("cast") + self.type_argument(Some(ty)) + self.call("", [&**e])
            }
            ExprKind::FromBits(Unsigned, bits, n) => self.call("bin2u", [&**bits, n]),
            ExprKind::FromBits(Signed, bits, n) => self.call("bin2s", [&**bits, n]),
            ExprKind::ToBits(Unsigned, e, n) => self.call("u2bin", [&**e, n]),
            ExprKind::ToBits(Signed, e, n) => self.call("s2bin", [&**e, n]),
            ExprKind::Population(comparison, counted, count) => {
                let name = match comparison {
                    Population::Equal => "population_count_eq",
                    Population::Less => "population_count_lt",
                    Population::Greater => "population_count_gt",
                };
                self.call(name, counted.iter().chain([&**count]))
            }
            ExprKind::With(whole, accessors, part) => {
                let head = self.expr(whole) + " with ";
                let path = self.arena.concat(accessors.iter().map(|step| self.accessor(step)));
                (head + path + self.defined_as(&[part])).parens()
            }
            ExprKind::Case(inspected, arms) => self.case(inspected, arms),
            ExprKind::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body)
            }
            ExprKind::Select { bindings, predicate, default } => {
                let operands = [predicate].into_iter().chain(default).map(|e| &**e);
                self.text("SELECT ") + self.bindings(bindings) + self.call(" ", operands)
            }
            ExprKind::Collection(items) => self.exprs(items).braces(),
        }
    }

    /// In parentheses, unless it binds tighter than `floor`.
    fn operand(&self, expr: &'a Expr, floor: Level) -> Doc<'a> {
        if level(expr) > floor {
            return self.expr(expr);
        }
        self.comments_before(expr.span.start) + self.indented(self.expr(expr)).parens()
    }

    /// The inside of a pair of brackets.
    pub(super) fn exprs(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Doc<'a> {
        self.block(exprs, |expr| expr.span.start, |expr| self.expr(expr))
    }

    pub(super) fn call(
        &self,
        name: &'a str,
        operands: impl IntoIterator<Item = &'a Expr>,
    ) -> Doc<'a> {
        self.text(name) + self.exprs(operands).parens()
    }

    fn type_argument(&self, ty: Option<&'a Type>) -> Doc<'a> {
        ty.map_or_else(|| self.arena.nil(), |ty| self.ty(ty).angles())
    }

    fn chain(&self, first: &'a Expr, links: &'a [(Binary, Expr)]) -> Doc<'a> {
        let [(operator, second), ..] = links else { return self.expr(first) };
        let level = operator.level();
        if level == Level::Closed {
            return self.call(operator.token().spelling(), [first, second]);
        }
        let links = links.iter().map(|(operator, operand)| {
            let operator = self.break_before(operand.span.start) + operator.token().spelling();
            operator + " " + self.operand(operand, level)
        });
        (self.operand(first, level) + self.arena.concat(links)).group()
    }

    fn conditional(&self, branches: &'a [(Expr, Expr)], otherwise: &'a Expr) -> Doc<'a> {
        let mut doc = self.arena.nil();
        for (index, (condition, branch)) in branches.iter().enumerate() {
            doc += match index {
                0 => self.text("if "),
                _ => self.break_before(condition.span.start) + "elif ",
            };
            doc += self.indented(self.expr(condition)) + " then";
            doc += self.continued(|| self.expr(branch));
        }
        doc += self.break_before(otherwise.span.start) + "else";
        // Without parentheses, `else if` would continue this cascade.
        let last = || match otherwise.kind {
            ExprKind::If(..) => self.operand(otherwise, Level::Open),
            _ => self.expr(otherwise),
        };
        (doc + self.continued(last)).group()
    }

    /// On the same line if it fits, or else indented on the next.
    fn continued(&self, layout: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.indented(self.arena.line() + layout()).group()
    }

    fn accessor(&self, accessor: &'a Accessor) -> Doc<'a> {
        match accessor {
            Accessor::Field(label) => self.text(".") + self.id(label),
            Accessor::Position(position) => self.text(".") + self.arena.as_string(position),
            Accessor::Index(indexes) => self.exprs(indexes).brackets(),
            Accessor::Apply(arguments) => self.exprs(arguments).parens(),
        }
    }

    fn case(&self, inspected: &'a [Expr], arms: &'a [Arm]) -> Doc<'a> {
        let inspected = self.filled(inspected.iter().map(|expr| self.expr(expr)));
        let arms = arms.iter().map(|arm| {
            let start = arm.patterns.first().map_or(0, |pattern| pattern.span().start);
            let bar = self.break_before(start) + "| ";
            let patterns = self.filled(arm.patterns.iter().map(|pattern| self.pattern(pattern)));
            bar + patterns + " =>" + self.continued(|| self.expr(&arm.body))
        });
        (inspected + self.arena.concat(arms)).parens().group()
    }

    fn pattern(&self, pattern: &'a Pattern) -> Doc<'a> {
        match pattern {
            Pattern::Value(value) => self.expr(value),
            Pattern::Sort(sort, name) => self.path(sort) + " " + self.id_or_blank(name.as_ref()),
            Pattern::Any(_) => self.text("_"),
        }
    }

    fn quantified(
        &self,
        quantifier: Quantifier,
        bindings: &'a [Binding],
        body: &'a Expr,
    ) -> Doc<'a> {
        let keyword = match quantifier {
            Quantifier::All => "ALL ",
            Quantifier::Some => "SOME ",
            Quantifier::Sum => "SUM ",
            Quantifier::Product => "PROD ",
            Quantifier::Min => "$min ",
            Quantifier::Max => "$max ",
        };
        let head = self.text(keyword) + self.bindings(bindings);
        match body.kind {
            ExprKind::Quantified(..) => head + self.continued(|| self.expr(body)),
            _ => head + self.call(" ", [body]),
        }
    }

    fn bindings(&self, bindings: &'a [Binding]) -> Doc<'a> {
        self.filled(bindings.iter().map(|b| self.id(&b.variable) + " : " + self.domain(&b.domain)))
    }

    fn domain(&self, domain: &'a Domain) -> Doc<'a> {
        match domain {
            Domain::Range(low, high) => self.range(low, high),
            Domain::Type(ty) => self.ty(ty),
            Domain::Items(path) => self.text("$items") + self.path(path).parens(),
        }
    }
}
