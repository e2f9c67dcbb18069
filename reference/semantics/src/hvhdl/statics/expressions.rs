//! The lengths of expressions: the part of their types that depends on the generics.
//!
//! The definition has no typing rule for expressions. It evaluates them in the default state.

use lockstep_syntax::hvhdl::checked::{self, Expr, ExprKind, Fill, Name, Operator, Range};
use lockstep_syntax::{Limit, Span, Stop};

use super::static_expressions::globally_static_value;
use super::types::type_indication;
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::{legality, takes_a_delta};
use crate::hvhdl::domains::{Binding, Scope, Type};
use crate::{Derived, Rule};

crate::rules! { Static:
    pub WT_EXPR "hvhdl/wt-expr" "§1.5.11, amended":
        "each operand has the base type that its operator takes,  arrays under one logical operator have one length"
        => "e has a base type and lengths";
    pub WT_AGGREGATE "hvhdl/wt-aggregate" "§1.5.11, amended":
        "the elements have one base type and the same lengths,  the choices name indexes of the array, each at most once"
        => "the aggregate is an array of such elements";
}

/// The length of each dimension, outermost first. A scalar has none.
pub type Lengths = Vec<u64>;

pub fn lengths_of(mut ty: &Type) -> Lengths {
    let mut lengths = Lengths::new();
    while let Type::Array { element, low, high, .. } = ty {
        lengths.push(u64::from(high - low) + 1);
        ty = element;
    }
    lengths
}

/// The premise of `rule` that the expression has the lengths of `ty`.
pub fn fits(
    cx: &mut Context,
    scope: &Scope,
    expr: &Expr,
    ty: &Type,
    rule: &Rule,
) -> Result<(), Stop> {
    let (expected, found) = (lengths_of(ty), lengths(cx, scope, expr)?);
    // VHDL too elaborates a name and a static value before anything runs.
    match takes_a_delta(expr, &cx.program.objects) {
        true => equal(cx, &expected, &found, expr.span, rule),
        false => compare(&expected, &found, expr.span, rule),
    }
}

/// The same, of two things that VHDL compares only when their statement runs.
pub fn equal(
    cx: &mut Context,
    expected: &Lengths,
    found: &Lengths,
    span: Span,
    rule: &Rule,
) -> Result<(), Stop> {
    compare(expected, found, span, rule).inspect_err(|_| cx.log.apply(&legality::LENGTHS, span))
}

fn compare(expected: &Lengths, found: &Lengths, span: Span, rule: &Rule) -> Result<(), Stop> {
    match expected.iter().zip(found).find(|(expected, found)| expected != found) {
        Some((expected, found)) => Err(rule.premise("length").rejects(
            span,
            format!("expected an array of length {expected}, found one of length {found}"),
        )),
        None => Ok(()),
    }
}

pub fn lengths(cx: &mut Context, scope: &Scope, expr: &Expr) -> Result<Lengths, Stop> {
    let derive = |cx: &mut Context| match &expr.kind {
        ExprKind::Natural(_) | ExprKind::Boolean(_) | ExprKind::Resetting => {
            WT_EXPR.gives(Lengths::new())
        }
        ExprKind::Name(name) => WT_EXPR.gives(name_lengths(cx, scope, name)?),
        ExprKind::Parenthesized(inner) | ExprKind::Not(inner) | ExprKind::Reverse(inner) => {
            WT_EXPR.gives(lengths(cx, scope, inner)?)
        }
        ExprKind::Within(inner, range) => {
            bounds(cx, scope, range, &WT_EXPR)?;
            WT_EXPR.gives(lengths(cx, scope, inner)?)
        }
        ExprKind::Chain(first, rest) => {
            let mut left = lengths(cx, scope, first)?;
            for (op, operand) in rest {
                let right = lengths(cx, scope, operand)?;
                match op {
                    Operator::Logical(..) => equal(cx, &left, &right, operand.span, &WT_EXPR)?,
                    _ => left.clear(),
                }
            }
            WT_EXPR.gives(left)
        }
        ExprKind::Aggregate(elements) => {
            array(cx, scope, elements.len() as u64, elements, expr.span)
        }
        ExprKind::Fill(fill) => {
            let length = fill_length(cx, scope, fill, expr.span)?;
            let elements = fill.named.iter().map(|(_, value)| value).chain([&fill.others]);
            array(cx, scope, length, elements, expr.span)
        }
    };
    cx.judge_showing(expr.span, derive, show_lengths)
}

fn show_lengths(lengths: &Lengths) -> String {
    let lengths: Vec<_> = lengths.iter().map(u64::to_string).collect();
    if lengths.is_empty() {
        "a scalar".into()
    } else {
        format!("an array of {}", lengths.join(" × "))
    }
}

pub fn name_lengths(cx: &mut Context, scope: &Scope, name: &Name) -> Result<Lengths, Stop> {
    name.indexes.iter().try_for_each(|index| lengths(cx, scope, index).map(drop))?;
    let object = &cx.program[name.object];
    let mut whole = match &*object.ty {
        checked::Type::Array { .. } if object.class == checked::Class::Variable => {
            lengths_of(&type_indication(cx, scope, &object.ty, object.span)?)
        }
        checked::Type::Array { .. } => {
            let (Binding::Constant(ty, _) | Binding::Signal(ty, _)) = scope.get(name.object);
            lengths_of(ty)
        }
        _ => Lengths::new(),
    };
    Ok(whole.split_off(name.indexes.len()))
}

fn array<'e>(
    cx: &mut Context,
    scope: &Scope,
    length: u64,
    elements: impl IntoIterator<Item = &'e Expr>,
    span: Span,
) -> Derived<Lengths> {
    let mut shared = None;
    for element in elements {
        let own = lengths(cx, scope, element)?;
        equal(cx, shared.get_or_insert_with(|| own.clone()), &own, element.span, &WT_AGGREGATE)?;
    }
    let lengths: Lengths = [length].into_iter().chain(shared.into_iter().flatten()).collect();
    let scalars = lengths.iter().copied().fold(1, u64::saturating_mul);
    cx.limits.check(Limit::Scalars, scalars).map_err(|stop| stop.at(span))?;
    WT_AGGREGATE.gives(lengths)
}

fn fill_length(cx: &mut Context, scope: &Scope, fill: &Fill, span: Span) -> Result<u64, Stop> {
    let [low, high] = bounds(cx, scope, &fill.indexes, &WT_AGGREGATE)?;
    if low < 0 || low > high {
        cx.log.apply(&legality::EMPTY_RANGE, span);
        return Err(WT_AGGREGATE
            .rejects(span, format!("expected one index or more, found {low} to {high}")));
    }
    let named = fill.named.iter().map(|(range, _)| bounds(cx, scope, range, &WT_AGGREGATE));
    let mut named = named.collect::<Result<Vec<_>, _>>()?;
    named.retain(|[from, to]| from <= to);
    named.sort_unstable();
    let mut free = low;
    for [from, to] in named {
        if from < low || to > high {
            cx.log.apply(&legality::LENGTHS, span);
            let index = if from < low { from } else { to };
            return Err(WT_AGGREGATE
                .premise("the choices")
                .rejects(span, format!("the index {index} is outside {low} to {high}")));
        }
        if from < free {
            return Err(WT_AGGREGATE
                .premise("the choices")
                .rejects(span, format!("the index {from} is named twice")));
        }
        free = to + 1;
    }
    Ok((high - low + 1).unsigned_abs())
}

/// The values of two static bounds, which may be in any order.
pub fn bounds(
    cx: &mut Context,
    scope: &Scope,
    range: &Range,
    rule: &Rule,
) -> Result<[i64; 2], Stop> {
    let low = globally_static_value(cx, scope, &range.low, rule)?;
    Ok([low.number(), globally_static_value(cx, scope, &range.high, rule)?.number()])
}
