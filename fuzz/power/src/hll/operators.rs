//! Misreadings of the operators (§16), of `case` (§9) and of the binders (§12).

use lockstep_syntax::hll::checked::{Arm, Domain, Expr, ExprKind, Model, Pattern};
use lockstep_syntax::hll::operator::Binary::*;
use lockstep_syntax::hll::operator::{Population, Quantifier, Signedness};
use lockstep_syntax::hll::types::Type;

use super::edit::{binary, clamped, expressions, integer, integer_if, operator, typed};
use crate::catalogue::{Misreading, any, misreading};

pub const MISREADINGS: &[Misreading<Model>] = &[
    misreading(
        "floor-truncates",
        "`/>` rounds towards zero (§16.12)",
        ["Outputs: -1 /> 2;", "{}"],
        |model| operator(model, FloorDivide, |a, b| binary(a, Divide, b)),
    ),
    misreading(
        "ceiling-by-formula",
        "`a /< b` is `(a + b - 1) /> b`, for a negative `b` too (§16.13)",
        ["Outputs: 4 /< -2;", "{}"],
        |model| {
            operator(model, CeilingDivide, |a, b| {
                binary(binary(binary(a, Add, b.clone()), Subtract, integer(1)), FloorDivide, b)
            })
        },
    ),
    misreading(
        "shift-truncates",
        "`>>` rounds a negative number towards zero (§16.4)",
        ["Outputs: -1 >> 1;", "{}"],
        |model| {
            operator(model, ShiftRight, |a, b| binary(a, Divide, binary(integer(1), ShiftLeft, b)))
        },
    ),
    misreading(
        "product-wraps",
        "a product is computed in 64 bits (§13)",
        ["Outputs: 4294967296 * 4294967296;", "{}"],
        |model| {
            operator(model, Multiply, |a, b| {
                let wrapped = ExprKind::Cast(Signedness::Signed, 64, binary(a, Multiply, b).into());
                typed(wrapped, Type::range(i64::MIN, i64::MAX))
            })
        },
    ),
    misreading("zero-power-zero", "`0 ^ 0` is 0 (§16.15)", ["Outputs: 0 ^ 0;", "{}"], |model| {
        expressions(model, zero_power_zero)
    }),
    misreading(
        "implication-to-the-left",
        "`->` associates to the left (§3.5)",
        ["Outputs: false -> false -> false;", "{}"],
        |model| expressions(model, implication_to_the_left),
    ),
    misreading(
        "signed-cast-saturates",
        "a cast to a signed word saturates (§16.16)",
        ["Outputs: cast<int signed 4>(9);", "{}"],
        |model| expressions(model, signed_cast_saturates),
    ),
    misreading(
        "population-inclusive",
        "`population_count_lt` is \"at most\" (§16.2)",
        ["Outputs: population_count_lt(true, 1);", "{}"],
        |model| expressions(model, population_inclusive),
    ),
    misreading(
        "last-row-wins",
        "of the rows of a case that match, the last is taken, unless it is the default (§9.2)",
        ["Outputs: (true, true | true, _ => 1 | _, true => 2 | _, _ => 3);", "{}"],
        |model| expressions(model, last_row_wins),
    ),
    misreading(
        "backward-range",
        "a quantifier over `[3, 1]` runs from 1 to 3 (§12.2)",
        ["Outputs: SUM i:[3, 1] (i);", "{}"],
        |model| expressions(model, backward_range),
    ),
    misreading(
        "ambiguous-select-defaults",
        "`SELECT` gives its default when several points qualify (§12.6)",
        ["Outputs: SELECT i:[0, 1] (true, 0);", "{}"],
        |model| expressions(model, ambiguous_select_defaults),
    ),
];

fn zero_power_zero(expr: &mut Expr) -> bool {
    let ExprKind::RightChain(Power, operands) = &expr.kind else { return false };
    let [base, exponent] = &operands[..] else { return false };
    let is_zero = |operand: &Expr| binary(operand.clone(), Equal, integer(0));
    *expr = integer_if(binary(is_zero(base), And, is_zero(exponent)), integer(0), expr.clone());
    true
}

fn implication_to_the_left(expr: &mut Expr) -> bool {
    let ExprKind::RightChain(Implies, operands) = &expr.kind else { return false };
    let [first, rest @ ..] = &operands[..] else { return false };
    if rest.len() < 2 {
        return false;
    }
    *expr = rest.iter().cloned().fold(first.clone(), |left, right| binary(left, Implies, right));
    true
}

fn signed_cast_saturates(expr: &mut Expr) -> bool {
    let ExprKind::Cast(Signedness::Signed, _, operand) = &mut expr.kind else { return false };
    clamped(operand, &expr.ty).map(|nearest| **operand = nearest).is_some()
}

fn population_inclusive(expr: &mut Expr) -> bool {
    let ExprKind::Population(Population::Less, _, count) = &mut expr.kind else { return false };
    **count = binary(Expr::clone(count), Add, integer(1));
    true
}

fn last_row_wins(expr: &mut Expr) -> bool {
    let ExprKind::Case(_, arms) = &mut expr.kind else { return false };
    let is_default = |arm: &Arm| arm.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any));
    let rows = arms.iter().position(is_default).unwrap_or(arms.len());
    arms[..rows].reverse();
    rows > 1
}

fn backward_range(expr: &mut Expr) -> bool {
    let ExprKind::Quantified(_, bindings, _) = &mut expr.kind else { return false };
    any(bindings, |binding| {
        let Domain::Range(low, high) = &binding.domain else { return false };
        let end = |which| binary(low.clone(), which, high.clone());
        binding.domain = Domain::Range(end(Min), end(Max));
        true
    })
}

fn ambiguous_select_defaults(expr: &mut Expr) -> bool {
    let ExprKind::Select { bindings, predicate, default: Some(default) } = &expr.kind else {
        return false;
    };
    let one_if_true = integer_if(Expr::clone(predicate), integer(1), integer(0));
    let count = typed(
        ExprKind::Quantified(Quantifier::Sum, bindings.clone(), one_if_true.into()),
        Type::INT,
    );
    let arm = (binary(count, Greater, integer(1)), Expr::clone(default));
    expr.kind = ExprKind::If(vec![arm], expr.clone().into());
    true
}
