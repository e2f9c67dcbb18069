//! What tells one L3 finding from another.

use lockstep_syntax::Case;
use lockstep_syntax::l3::checked::{Expr, ExprKind};
use lockstep_syntax::l3::primitive::{FloatOperation, Primitive};

use super::L3;
use super::walk::{each_expression, operands_of_place};
use crate::triage::Routine;

pub const ROUTINE: Routine = Routine {
    frame: &[
        "eval-literal",
        "eval-call",
        "eval-block",
        "eval-let",
        "eval-local",
        "eval-global",
        "eval-tuple",
        "eval-list",
        "eval-option",
        "eval-construct",
        "eval-unknown",
        "assign-global",
        "match-wildcard",
        "match-variable",
        "match-tuple",
        "float-constant",
    ],
    // A failure in one of the cases would hide the rule.
    covered: &["eval-match"],
    support: &[
        "eval-var",
        "assign-local",
        "eval-set",
        "eval-lookup",
        "update-entry",
        "map-init",
        "eval-field",
        "update-field",
        "eval-register",
        "eval-raise",
        "eval-host-*",
        "eval-width",
        "eval-call-at-widths",
        "int-negate",
        "bits-negate",
        "match-literal",
        "match-constructor",
        "match-option",
        "match-list",
    ],
    common: &[
        "eval-if-*",
        "+match",
        "cast-*",
        "equal",
        "not-equal",
        "bool-not",
        "nat-add",
        "list-cons",
        "pair-*",
        "update-bit*",
        "eval-register-bits",
        "assign-component",
    ],
    decisive: &["+two-effects", "+effect-in-place"],
};

pub fn marks(case: &Case) -> Vec<&'static str> {
    let Ok(mut program) = L3::checked(case) else { return Vec::new() };
    let (mut marks, mut effectful) = (Vec::new(), Vec::new());
    for function in &mut program.functions {
        each_expression(&mut function.body, &mut |expr| match &mut expr.kind {
            ExprKind::Primitive(primitive, operands) => {
                marks.extend(of_primitive(*primitive));
                marks.extend(order_matters(operands, &effectful).then_some("two-effects"));
            }
            ExprKind::Match(..) => marks.push("match"),
            ExprKind::Assign(place, _) => {
                let mut indexes = operands_of_place(place).into_iter();
                marks.extend(
                    indexes.any(|it| has_effect(it, &effectful)).then_some("effect-in-place"),
                );
            }
            _ => {}
        });
        effectful.push(has_effect(&mut function.body, &effectful));
    }
    marks
}

/// Whether one operand has an effect, and another has one too or reads a global.
fn order_matters(operands: &mut [Expr], effectful: &[bool]) -> bool {
    let (mut effects, mut reads) = (0, false);
    for operand in operands {
        if has_effect(operand, effectful) {
            effects += 1;
        } else {
            each_expression(operand, &mut |it| reads |= matches!(it.kind, ExprKind::Global(_)));
        }
    }
    effects + usize::from(reads) > 1
}

/// Whether it assigns or raises, or calls one of the earlier functions that does.
fn has_effect(expr: &mut Expr, effectful: &[bool]) -> bool {
    let mut found = false;
    each_expression(expr, &mut |expr| {
        found |= match &expr.kind {
            ExprKind::Assign(..) | ExprKind::Raise(..) => true,
            ExprKind::Call(call) => effectful.get(call.function.0) == Some(&true),
            _ => false,
        }
    });
    found
}

fn of_primitive(primitive: Primitive) -> Option<&'static str> {
    use FloatOperation as F;
    use Primitive::*;
    Some(match primitive {
        Less | UnsignedLess | Float(_, F::LessThan) => "less",
        LessEqual | UnsignedLessEqual | Float(_, F::LessEqual) => "less-or-equal",
        Greater | UnsignedGreater | Float(_, F::GreaterThan) => "greater",
        GreaterEqual | UnsignedGreaterEqual | Float(_, F::GreaterEqual) => "greater-or-equal",
        Min | SignedMin => "least",
        ToLower => "to-lower",
        Float(_, F::Neg) => "float-negation",
        _ => return None,
    })
}
