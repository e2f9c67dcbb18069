//! Misreadings of the primitive operations (Appendix A).

use lockstep_syntax::l3::checked::{Expr, ExprKind, Program, Splitter};
use lockstep_syntax::l3::primitive::Primitive::{self, *};
use lockstep_syntax::l3::primitive::{Arithmetic, FloatOperation};
use lockstep_syntax::l3::types::{Type, Width};
use rug::Integer;

use super::edit::{Locals, again, apply, expressions, natural, precede, typed, wrap};
use crate::catalogue::{Misreading, misreading};

pub const MISREADINGS: &[Misreading<Program>] = &[
    misreading(
        "div-truncates",
        "`div` on `int` rounds towards zero (§A.4)",
        ["int x = -1 div 2", r#"{"eval": "x"}"#],
        |program| expressions(program, |expr, _| expr.ty == Type::Int && mistake(expr, Div, Quot)),
    ),
    misreading(
        "smod-is-rem",
        "`smod` has the sign of the dividend (§A.5)",
        ["bits(4) x = -1 smod 2", r#"{"eval": "x"}"#],
        |program| expressions(program, |expr, _| mistake(expr, SignedMod, Rem)),
    ),
    misreading(
        "less-is-unsigned",
        "`<` on bit-vectors is unsigned (§A.5)",
        ["bool x = '10' < '01'", r#"{"eval": "x"}"#],
        |program| expressions(program, less_is_unsigned),
    ),
    misreading(
        "shift-is-logical",
        "`>>` shifts zeros in (§A.5)",
        ["bits(2) x = '10' >> 1", r#"{"eval": "x"}"#],
        |program| expressions(program, |expr, _| mistake(expr, ShiftRightSigned, ShiftRight)),
    ),
    misreading(
        "shift-amount-wraps",
        "`<<` takes its amount modulo the width (§A.5)",
        ["bits(8) x = 1 << 0n8", r#"{"eval": "x"}"#],
        |program| expressions(program, shift_amount_wraps),
    ),
    misreading(
        "nat-sum-wraps",
        "a sum of naturals is computed in 64 bits (§A.3)",
        ["nat x = 0xFFFFFFFFFFFFFFFF + 1", r#"{"eval": "x"}"#],
        |program| expressions(program, nat_sum_wraps),
    ),
    misreading(
        "duplicates-keep-first",
        "`RemoveDuplicates` keeps the first occurrence (§A.9)",
        ["string x = RemoveDuplicates (\"aba\")", r#"{"eval": "x"}"#],
        |program| expressions(program, duplicates_keep_first),
    ),
    misreading(
        "tokens-keep-empty",
        "`tokens` keeps the empty pieces, as `fields` does (§A.7)",
        ["string list x = tokens digit (\"a11b\")", r#"{"eval": "x"}"#],
        |program| expressions(program, tokens_keep_empty),
    ),
    misreading(
        "nan-is-ordered",
        "`LessEqual` is the negation of `GreaterThan`, for a NaN too (§A.8)",
        ["bool x = FP32_LessEqual (FP32_qNan, FP32_PosZero)", r#"{"eval": "x"}"#],
        |program| expressions(program, nan_is_ordered),
    ),
    misreading(
        "fused-rounds-twice",
        "`MulAdd` rounds the product before it adds (§A.8)",
        [
            "bits(32) x = FP32_MulAdd (roundTiesToEven, 0x3F800001, 0x3F800001, 0xBF800002)",
            r#"{"eval": "x"}"#,
        ],
        |program| expressions(program, fused_rounds_twice),
    ),
];

fn mistake(expr: &mut Expr, meant: Primitive, taken: Primitive) -> bool {
    match &mut expr.kind {
        ExprKind::Primitive(primitive, _) if *primitive == meant => *primitive = taken,
        _ => return false,
    }
    true
}

fn less_is_unsigned(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Primitive(Less, operands) = &expr.kind else { return false };
    matches!(operands[0].ty, Type::Bits(_)) && mistake(expr, Less, UnsignedLess)
}

fn shift_amount_wraps(expr: &mut Expr, _: &mut Locals) -> bool {
    let (ExprKind::Primitive(ShiftLeft, operands), &Type::Bits(width)) = (&mut expr.kind, &expr.ty)
    else {
        return false;
    };
    let width = match width {
        Width::Fixed(bits) => natural(bits),
        Width::Variable(index) => typed(ExprKind::Width(index), Type::Nat),
    };
    wrap(&mut operands[1], |amount| {
        apply(Mod, [typed(ExprKind::Cast(amount.into()), Type::Nat), width])
    });
    true
}

fn nat_sum_wraps(expr: &mut Expr, _: &mut Locals) -> bool {
    let (ExprKind::Primitive(Add, _), Type::Nat) = (&expr.kind, &expr.ty) else { return false };
    wrap(expr, |sum| apply(Mod, [sum, natural(Integer::from(1) << 64)]));
    true
}

fn duplicates_keep_first(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Primitive(RemoveDuplicates, operands) = &mut expr.kind else { return false };
    wrap(&mut operands[0], |list| apply(Reverse, [list]));
    wrap(expr, |list| apply(Reverse, [list]));
    true
}

fn tokens_keep_empty(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Split(splitter @ Splitter::Tokens, ..) = &mut expr.kind else { return false };
    *splitter = Splitter::Fields;
    true
}

fn nan_is_ordered(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Primitive(Float(_, order @ FloatOperation::LessEqual), _) = &mut expr.kind else {
        return false;
    };
    *order = FloatOperation::GreaterThan;
    wrap(expr, |greater| apply(Not, [greater]));
    true
}

fn fused_rounds_twice(expr: &mut Expr, locals: &mut Locals) -> bool {
    let ExprKind::Primitive(
        Float(precision, FloatOperation::Rounded(Arithmetic::MulAdd)),
        operands,
    ) = &mut expr.kind
    else {
        return false;
    };
    let bindings = operands.iter_mut().map(|operand| locals.bind(operand)).collect();
    let rounded = |operation| Float(*precision, FloatOperation::Rounded(operation));
    let operand = |place: usize| again(&operands[place]);
    let product = apply(rounded(Arithmetic::Mul), [0, 1, 2].map(operand));
    *expr = apply(rounded(Arithmetic::Add), [operand(0), product, operand(3)]);
    precede(expr, bindings);
    true
}
