//! Misreadings of the standard operators (§4.2) and of stores (§4.5.2).

use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, Specification, Unary};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::operator::Arithmetic;
use lockstep_syntax::spare::tree::Primitive;

use super::edit::{Context, binary, conditional, expressions, precede, typed, witness};
use crate::catalogue::{Misreading, misreading};

pub const MISREADINGS: &[Misreading<Specification>] = &[
    misreading(
        "append-backwards",
        "`&` puts its right list first (rule 24.38)",
        witness!("L = list of I;", "L", "L (1 :: nil) & L (2 :: nil)"),
        |specification| expressions(specification, append_backwards),
    ),
    misreading(
        "subset-is-proper",
        "`<=` is false of equal sets (rule 24.27)",
        witness!("S = powerset of I;", "boolean", "S {1} <= S {1}"),
        |specification| expressions(specification, subset_is_proper),
    ),
    misreading(
        "set-equality-one-way",
        "sets are equal if the left is within the right (rule 25.10)",
        witness!("S = powerset of I;", "boolean", "S {1} = S {1, 2}"),
        |specification| expressions(specification, set_equality_one_way),
    ),
    misreading(
        "and-short-circuits",
        "`and` skips its right operand after a false one (rule 31.23)",
        witness!("", "boolean", "false and div 1 0 = 0"),
        |specification| expressions(specification, and_short_circuits),
    ),
    misreading(
        "zero-absorbs-bounds",
        "0 times a bottom or a top is 0 (§4.2)",
        witness!("T = topped I;", "T", "mult (T 0) (T top)"),
        |specification| expressions(specification, zero_absorbs_bounds),
    ),
    misreading(
        "is-stays-shallow",
        "`is` does not look into a nested union (rule 24.18)",
        witness!("B = boolean; U = I + B; J = integer; V = U + J;", "boolean", "V (U (I 1)) is I"),
        |specification| expressions(specification, is_stays_shallow),
    ),
    misreading(
        "update-joins",
        "an update of a store of sets joins the new value with the old (rule 31.41)",
        witness!("S = powerset of I; M = store I --> S;", "M", "(M bottom)[{1} / 0][{2} / 0]"),
        |specification| expressions(specification, update_joins),
    ),
    misreading(
        "foreach-starts-empty",
        "`foreach` builds a new store, without the old entries (rule 31.42)",
        witness!(
            "S = powerset of I; M = store I --> S;",
            "M",
            "(M bottom)[{1} / 0][foreach x in S {1} do {x} / x]"
        ),
        |specification| expressions(specification, foreach_starts_empty),
    ),
];

fn append_backwards(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(Binary::Append, left, right) = &mut expr.kind else { return false };
    let clauses = vec![context.bind(left), context.bind(right)];
    std::mem::swap(left, right);
    precede(expr, clauses);
    true
}

fn subset_is_proper(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(Binary::Subset, left, right) = &mut expr.kind else { return false };
    let clauses = vec![context.bind(left), context.bind(right)];
    let is_superset = binary(right, Binary::Subset, left, DomainId::BOOLEAN);
    expr.kind = conditional(is_superset, typed(ExprKind::Boolean(false), expr.ty), expr.clone());
    precede(expr, clauses);
    true
}

fn set_equality_one_way(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(operator @ Binary::Equal, left, _) = &mut expr.kind else { return false };
    let Structure::Powerset(_) = context.structure(left.ty) else { return false };
    *operator = Binary::Subset;
    true
}

fn and_short_circuits(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(Binary::And, left, right) = &expr.kind else { return false };
    let is_boolean =
        |operand: &Expr| *context.structure(operand.ty) == Structure::Primitive(Primitive::Boolean);
    if !is_boolean(left) || !is_boolean(right) {
        return false;
    }
    expr.kind = conditional(
        Expr::clone(left),
        Expr::clone(right),
        typed(ExprKind::Boolean(false), expr.ty),
    );
    true
}

fn zero_absorbs_bounds(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(Binary::Arithmetic(Arithmetic::Mult), left, right) = &mut expr.kind else {
        return false;
    };
    let mut base = expr.ty;
    while let Structure::Lifted(inner) | Structure::Topped(inner) = context.structure(base) {
        base = *inner;
    }
    if base == expr.ty || *context.structure(base) != Structure::Primitive(Primitive::Integer) {
        return false;
    }
    let clauses = vec![context.bind(left), context.bind(right)];
    let zero = typed(ExprKind::Lift(typed(ExprKind::Integer(0.into()), base).into()), expr.ty);
    let is_zero = |operand: &Expr| binary(operand, Binary::Equal, &zero, DomainId::BOOLEAN);
    let either = binary(&is_zero(left), Binary::Or, &is_zero(right), DomainId::BOOLEAN);
    expr.kind = conditional(either, zero, expr.clone());
    precede(expr, clauses);
    true
}

fn is_stays_shallow(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Unary(Unary::Is(tag), operand) = &mut expr.kind else { return false };
    if !matches!(context.structure(operand.ty), Structure::Union(parts) if !parts.contains(tag)) {
        return false;
    }
    let clauses = vec![context.bind(operand)];
    expr.kind = ExprKind::Boolean(false);
    precede(expr, clauses);
    true
}

fn update_joins(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Update { store, value, key } = &mut expr.kind else { return false };
    let &Structure::Store { value: sets, .. } = context.structure(store.ty) else { return false };
    let Structure::Powerset(_) = context.structure(sets) else { return false };
    let clauses = vec![context.bind(store), context.bind(value), context.bind(key)];
    let old = typed(ExprKind::Lookup { store: store.clone(), key: key.clone() }, sets);
    **value = binary(value, Binary::Join, &old, sets);
    precede(expr, clauses);
    true
}

fn foreach_starts_empty(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Foreach { store, .. } = &mut expr.kind else { return false };
    let clauses = vec![context.bind(store)];
    store.kind = ExprKind::Bottom;
    precede(expr, clauses);
    true
}
