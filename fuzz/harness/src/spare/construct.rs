//! Builds and walks SPARE trees, for the generators and the reducer.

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

/// Defines `parts` and `parts_mut`, which list the expressions directly inside one.
macro_rules! parts {
    ($function:ident, $iterate:ident $(, $mutability:tt)?) => {
        pub fn $function(expr: &$($mutability)? Expr) -> Vec<&$($mutability)? Expr> {
            use ExprKind::*;
            match &$($mutability)? expr.kind {
                Integer(_) | Boolean(_) | String(_) | Nil | Bottom | Top | EmptySet | Current | Name(_)
                | Child(_) | Meaning { .. } => vec![],
                Set(all) | Tuple(all) => all.$iterate().collect(),
                Prefix(_, a) | Project(a, _) | Is(a, _) | Label(a) | Cache(a) | Lambda(_, a)
                | Fix { body: a, .. } | Parenthesized(a) => vec![a],
                Arithmetic(_, a, b) | Infix(_, a, b) | Apply(a, b) | Lookup { store: a, key: b } => vec![a, b],
                Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
                Update { store, each: None, value, key } => vec![store, value, key],
                Update { store, each: Some((_, set)), value, key } => vec![store, set, value, key],
                Let(clauses, body) => {
                    clauses.$iterate().map(|(_, value)| value).chain([&$($mutability)? **body]).collect()
                }
            }
        }
    };
}

parts!(parts, iter);
parts!(parts_mut, iter_mut, mut);

/// The expression and all inside it, in pre-order.
pub fn every(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(parts(next).into_iter().rev());
        Some(next)
    })
}

/// The body of an auxiliary function or of an equation.
pub fn body(item: &Item) -> Option<&Expr> {
    match &item.kind {
        ItemKind::Auxiliary(function) => Some(&function.body),
        ItemKind::Equation(equation) => Some(&equation.body),
        _ => None,
    }
}

pub fn body_mut(item: &mut Item) -> Option<&mut Expr> {
    match &mut item.kind {
        ItemKind::Auxiliary(function) => Some(&mut function.body),
        ItemKind::Equation(equation) => Some(&mut equation.body),
        _ => None,
    }
}
