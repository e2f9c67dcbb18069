//! What tells one L3 finding from another.

use lockstep_syntax::Case;
use lockstep_syntax::l3::checked::ExprKind;
use lockstep_syntax::l3::primitive::{FloatOperation, Primitive};

use super::L3;
use super::walk::each_expression;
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
        "eval-match",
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
};

pub fn marks(case: &Case) -> Vec<&'static str> {
    let mut marks = Vec::new();
    for function in L3::checked(case).iter_mut().flat_map(|program| &mut program.functions) {
        each_expression(&mut function.body, &mut |expr| {
            if let ExprKind::Primitive(primitive, _) = expr.kind {
                marks.extend(of_primitive(primitive));
            }
        });
    }
    marks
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
