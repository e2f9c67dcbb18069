//! `l3/alias`: finds the functions that only name a global, or a part of one that globals select.

use lockstep_syntax::l3::checked::{
    Expr, ExprKind, Function, FunctionId, PatternKind, Place, PlaceKind,
};

use super::Compiler;
use super::summary::Variables;

#[derive(Clone, Copy)]
pub struct Alias<'p> {
    pub path: &'p Expr,
    pub reads: Variables,
}

impl<'p> Compiler<'p> {
    pub fn alias(&self, function: FunctionId) -> Option<Alias<'p>> {
        let path = without_braces(&self.program[function].body);
        let (mut rest, mut reads) = (path, Variables::NONE);
        loop {
            rest = match &rest.kind {
                ExprKind::Global(global) if !self.hosts.contains_key(global) => {
                    reads |= Variables::global(*global);
                    return Some(Alias { path, reads });
                }
                ExprKind::Field(whole, _) => whole,
                ExprKind::Lookup(map, key) => {
                    let ExprKind::Global(key) = key.kind else { return None };
                    reads |= Variables::global(key);
                    map
                }
                _ => return None,
            };
        }
    }

    /// The alias of a component whose `assign` does nothing but store to what its `value` reads.
    pub fn component_alias(
        &self,
        read: FunctionId,
        write: FunctionId,
    ) -> Option<(Alias<'p>, &'p Place)> {
        let alias = self.alias(read)?;
        let Function { parameter, body, .. } = &self.program[write];
        let PatternKind::Tuple(parameters) = &parameter.kind else { return None };
        let ExprKind::Assign(place, value) = &without_braces(body).kind else { return None };
        let is_given = matches!(
            (&parameters[0].kind, &value.kind),
            (PatternKind::Bind(given), ExprKind::Local(stored)) if given == stored
        );
        (is_given && is_same_path(alias.path, place)).then_some((alias, place))
    }
}

fn without_braces(mut expr: &Expr) -> &Expr {
    while let ExprKind::Block(statements, result) = &expr.kind
        && statements.is_empty()
    {
        expr = result;
    }
    expr
}

fn is_same_path(mut path: &Expr, mut place: &Place) -> bool {
    let is_same_key = |a: &Expr, b: &Expr| matches!((&a.kind, &b.kind), (ExprKind::Global(a), ExprKind::Global(b)) if a == b);
    loop {
        (path, place) = match (&path.kind, &place.kind) {
            (ExprKind::Global(a), PlaceKind::Global(b)) => return a == b,
            (ExprKind::Field(a, i), PlaceKind::Field(b, j)) if i == j => (a, b),
            (ExprKind::Lookup(a, i), PlaceKind::Entry(b, j)) if is_same_key(i, j) => (a, b),
            _ => return false,
        };
    }
}
