//! Short ways to build the nodes of a tree that has no source text.

use lockstep_syntax::Span;
use lockstep_syntax::spare::operator::{Arithmetic, Infix, Prefix};
use lockstep_syntax::spare::tree::{Expr, ExprKind, Item, ItemKind, Name};
use rug::Integer;

pub fn name(text: &str) -> Name {
    Name { text: text.to_owned(), span: Span::default() }
}

pub fn item(kind: ItemKind) -> Item {
    Item { kind, span: Span::default() }
}

pub fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

pub fn variable(text: &str) -> Expr {
    expr(ExprKind::Name(name(text)))
}

pub fn natural(n: impl Into<Integer>) -> Expr {
    expr(ExprKind::Integer(n.into()))
}

pub fn prefix(operator: Prefix, operand: Expr) -> Expr {
    expr(ExprKind::Prefix(operator, operand.into()))
}

pub fn infix(operator: Infix, left: Expr, right: Expr) -> Expr {
    expr(ExprKind::Infix(operator, left.into(), right.into()))
}

pub fn arithmetic(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    expr(ExprKind::Arithmetic(operator, left.into(), right.into()))
}

pub fn apply(function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    arguments
        .into_iter()
        .fold(function, |f, argument| expr(ExprKind::Apply(f.into(), argument.into())))
}

pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    expr(ExprKind::Conditional {
        condition: condition.into(),
        then: then.into(),
        otherwise: otherwise.into(),
    })
}

pub fn lambdas(variables: &[String], body: Expr) -> Expr {
    variables
        .iter()
        .rfold(body, |body, variable| expr(ExprKind::Lambda(name(variable), body.into())))
}

pub fn let_in(clauses: Vec<(String, Expr)>, body: Expr) -> Expr {
    if clauses.is_empty() {
        return body;
    }
    let clauses = clauses.into_iter().map(|(variable, value)| (name(&variable), value));
    expr(ExprKind::Let(clauses.collect(), body.into()))
}
