//! The free variables of an expression (Definition 2).

use lockstep_syntax::deeper;
use lockstep_syntax::hll::tree::{
    Accessor, Binding, Domain, Expr, ExprKind, Formals, Id, Path, Pattern,
};
use rustc_hash::FxHashMap;

use super::scope::is_simple;

/// Every free occurrence in `expr` under these formals.
///
/// Types are passed over. They hold only constants, and a constant is never declared by its use.
pub fn variables<'t>(formals: &'t [Formals], expr: &'t Expr) -> Vec<&'t Path> {
    let mut walk = Walk::default();
    walk.under(formals.iter().flat_map(Formals::ids), expr);
    walk.free
}

#[derive(Default)]
struct Walk<'t> {
    /// How many binders of each name are around.
    bound: FxHashMap<&'t str, usize>,
    free: Vec<&'t Path>,
}

impl<'t> Walk<'t> {
    fn under(&mut self, binders: impl Iterator<Item = &'t Id> + Clone, body: &'t Expr) {
        binders.clone().for_each(|id| *self.bound.entry(&id.text).or_default() += 1);
        self.expr(body);
        binders.for_each(|id| *self.bound.entry(&id.text).or_default() -= 1);
    }

    fn path(&mut self, path: &'t Path) {
        if !is_simple(path) || self.bound.get(path.id.text.as_str()).is_none_or(|&n| n == 0) {
            self.free.push(path);
        }
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'t Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'t Expr) {
        deeper(|| match &expr.kind {
            ExprKind::Bool(_) | ExprKind::Int(_) => {}
            ExprKind::Path(path) => self.path(path),
            ExprKind::Unary(_, e) | ExprKind::Next(e) | ExprKind::Cast(_, e) => self.expr(e),
            ExprKind::FromBits(_, e, n) | ExprKind::ToBits(_, e, n) => self.all([&**e, n]),
            ExprKind::Chain(first, links) => {
                self.expr(first);
                self.all(links.iter().map(|(_, operand)| operand));
            }
            ExprKind::Member(e, domain) => {
                self.expr(e);
                self.domain(domain);
            }
            ExprKind::If(branches, otherwise) => {
                self.all(branches.iter().flat_map(|(condition, branch)| [condition, branch]));
                self.expr(otherwise);
            }
            ExprKind::Lambda(_, formals, body) => {
                self.under(formals.iter().flat_map(Formals::ids), body);
            }
            ExprKind::Access(e, accessor) => {
                self.expr(e);
                self.accessor(accessor);
            }
            ExprKind::Pre { delayed, initial, .. } => {
                self.expr(delayed);
                self.all(initial.as_deref());
            }
            ExprKind::Population(_, counted, count) => self.all(counted.iter().chain([&**count])),
            ExprKind::With(whole, accessors, part) => {
                self.expr(whole);
                accessors.iter().for_each(|accessor| self.accessor(accessor));
                self.expr(part);
            }
            ExprKind::Case(inspected, arms) => {
                self.all(inspected);
                arms.iter().for_each(|arm| self.arm(&arm.patterns, &arm.body));
            }
            ExprKind::Quantified(_, bindings, body) => self.quantified(bindings, body),
            ExprKind::Select { bindings, predicate, default } => {
                self.quantified(bindings, predicate);
                self.all(default.as_deref());
            }
            ExprKind::Collection(items) => self.all(items),
        });
    }

    fn arm(&mut self, patterns: &'t [Pattern], body: &'t Expr) {
        for pattern in patterns {
            if let Pattern::Value(value) = pattern {
                self.expr(value);
            }
        }
        let captured = |pattern: &'t Pattern| match pattern {
            Pattern::Sort(_, variable) => variable.as_ref(),
            _ => None,
        };
        self.under(patterns.iter().filter_map(captured), body);
    }

    fn quantified(&mut self, bindings: &'t [Binding], body: &'t Expr) {
        bindings.iter().for_each(|binding| self.domain(&binding.domain));
        self.under(bindings.iter().map(|binding| &binding.variable), body);
    }

    fn domain(&mut self, domain: &'t Domain) {
        match domain {
            Domain::Range(low, high) => self.all([low, high]),
            Domain::Items(path) => self.path(path),
            Domain::Type(_) => {}
        }
    }

    fn accessor(&mut self, accessor: &'t Accessor) {
        if let Accessor::Index(exprs) | Accessor::Apply(exprs) = accessor {
            self.all(exprs);
        }
    }
}
