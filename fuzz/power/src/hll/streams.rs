//! Misreadings of time (§14) and of mappings (§10).

use lockstep_syntax::hll::checked::{
    Accessor, Definition, Expr, ExprKind, Model, Stream, StreamId, Variable,
};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::types::{Mapping, Type};

use super::edit::{binary, clamped, expressions, integer, typed, within};
use crate::catalogue::{Misreading, any, misreading};

pub const MISREADINGS: &[Misreading<Model>] = &[
    misreading(
        "pre-starts-false",
        "a Boolean `pre` with no initial value starts as false (§14.8)",
        ["Outputs: pre(true);", "{}"],
        |model| expressions(model, pre_starts_false),
    ),
    misreading(
        "pre-cancels-next",
        "`pre(X(e), i)` is `e`, at step 0 too (§14.8)",
        ["Outputs: pre(X(true), false);", "{}"],
        |model| expressions(model, pre_cancels_next),
    ),
    misreading(
        "memory-saturates",
        "a memory that overflows its range stays at the end of it (§14.9)",
        ["Declarations: int [0, 1] n; Definitions: n := 1, n + 1; Outputs: n;", r#"{"steps": 2}"#],
        |model| any(&mut model.streams, memory_saturates),
    ),
    misreading(
        "index-wraps",
        "an index past the end of an array wraps round (§10.1)",
        ["Declarations: int a[2]; Definitions: a[i] := i; Outputs: a[2];", "{}"],
        |model| expressions(model, index_wraps),
    ),
    misreading(
        "pre-shifts-argument",
        "`pre` inside a function also delays the argument (§10.2)",
        [
            "Declarations: bool f(bool); Definitions: f(x) := pre(x, false); Outputs: f(a);",
            r#"{"inputs": [{"a": true}, {"a": false}]}"#,
        ],
        pre_shifts_argument,
    ),
];

fn pre_starts_false(expr: &mut Expr) -> bool {
    let ExprKind::Pre { initial: initial @ None, .. } = &mut expr.kind else { return false };
    *initial = (expr.ty == Type::Bool).then(|| typed(ExprKind::Bool(false), Type::Bool).into());
    initial.is_some()
}

fn pre_cancels_next(expr: &mut Expr) -> bool {
    let ExprKind::Pre { typed: false, delayed, initial: Some(initial) } = &mut expr.kind else {
        return false;
    };
    let ExprKind::Next(present) = &delayed.kind else { return false };
    *initial = present.clone();
    true
}

fn memory_saturates(stream: &mut Stream) -> bool {
    let Definition::Memory { next, .. } = &mut stream.definition else { return false };
    clamped(next, &stream.ty).map(|nearest| *next = nearest).is_some()
}

fn index_wraps(expr: &mut Expr) -> bool {
    let ExprKind::Access(array, Accessor::Element(indexes)) = &mut expr.kind else { return false };
    let Type::Array(mapping) = &array.ty else { return false };
    any(indexes.iter_mut().zip(&mapping.domains), |(index, domain)| {
        let Type::Int(Some(range)) = domain else { return false };
        *index = binary(index.clone(), Binary::Remainder, integer(range.high.clone() + 1));
        true
    })
}

/// A call gets a copy of the function in which the arguments stand for the parameters under `pre`.
fn pre_shifts_argument(model: &mut Model) -> bool {
    let (streams, mut copies) = (model.streams.clone(), Vec::new());
    let mut variables = std::mem::take(&mut model.variables);
    let is_changed = expressions(model, |expr| {
        let ExprKind::Access(function, Accessor::Element(arguments)) = &mut expr.kind else {
            return false;
        };
        let ExprKind::Stream(id) = &mut function.kind else {
            return substitute_under_pre(function, arguments, &mut variables);
        };
        // A copy is a stream of its own, where no variable of the caller is in scope.
        let is_variable = &mut |expr: &mut Expr| matches!(expr.kind, ExprKind::Variable(_));
        if any(arguments.iter_mut(), |argument| within(argument, is_variable)) {
            return false;
        }
        let mut copy = streams[id.0 as usize].clone();
        let Definition::Combinatorial(lambda) = &mut copy.definition else { return false };
        let is_shifted = substitute_under_pre(lambda, arguments, &mut variables);
        if is_shifted {
            *id = StreamId((streams.len() + copies.len()) as u32);
            copies.push(copy);
        }
        is_shifted
    });
    model.streams.extend(copies);
    model.variables = variables;
    is_changed
}

fn substitute_under_pre(function: &mut Expr, arguments: &[Expr], names: &mut Vec<String>) -> bool {
    let (ExprKind::Lambda(parameters, body), Type::Function(_)) =
        (&mut function.kind, &function.ty)
    else {
        return false;
    };
    within(body, &mut |expr| {
        let ExprKind::Pre { delayed, .. } = &mut expr.kind else { return false };
        within(delayed, &mut |expr| {
            let ExprKind::Variable(variable) = expr.kind else { return false };
            let Some(place) = parameters.iter().position(|&p| p == variable) else { return false };
            *expr = nil_outside(&expr.ty, arguments[place].clone(), names);
            true
        })
    })
}

/// `value` through the identity function of `ty`, so that it has that type.
fn nil_outside(ty: &Type, value: Expr, names: &mut Vec<String>) -> Expr {
    let variable = Variable(names.len() as u32);
    names.push("argument".to_owned());
    let body = typed(ExprKind::Variable(variable), ty.clone());
    let mapping = Mapping { domains: vec![ty.clone()], element: ty.clone() };
    let identity =
        typed(ExprKind::Lambda(vec![variable], body.into()), Type::Function(mapping.into()));
    typed(ExprKind::Access(identity.into(), Accessor::Element(vec![value])), ty.clone())
}
