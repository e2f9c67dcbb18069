//! Visits the expressions of a specification's tree.

use lockstep_syntax::spare::tree::{Expr, ExprKind, Item, ItemKind};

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
