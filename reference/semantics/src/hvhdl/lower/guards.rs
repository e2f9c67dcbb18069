//! Recognizes the ways in which a condition tests a clock edge or a level.

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::tree::{BinaryOp, Expr, ExprKind, Ident, Suffix, UnaryOp};

/// A condition that holds only at edges of one signal.
pub(super) struct EdgeTest<'t> {
    pub signal: &'t Ident,
    pub rising: bool,
    pub falling: bool,
    /// What else must hold, as in `rising_edge(clk) and enable = '1'`.
    pub enables: Vec<&'t Expr>,
}

pub(super) fn edge_test(condition: &Expr) -> Option<EdgeTest<'_>> {
    let mut conjuncts = operands(condition, BinaryOp::And);
    let (position, mut test) =
        conjuncts.iter().enumerate().find_map(|(position, each)| Some((position, event(each)?)))?;
    conjuncts.remove(position);
    for conjunct in conjuncts {
        match level_test(conjunct, &|_| None) {
            Some((signal, high)) if signal.key() == test.signal.key() => {
                test.rising &= high;
                test.falling &= !high;
            }
            _ => test.enables.push(conjunct),
        }
    }
    Some(test)
}

/// `rising_edge(s)`, `falling_edge(s)`, `s'event`, `not s'stable`, or an `or` of edge tests.
fn event(expr: &Expr) -> Option<EdgeTest<'_>> {
    let edges =
        |signal, rising, falling| Some(EdgeTest { signal, rising, falling, enables: Vec::new() });
    match &expr.bare().kind {
        ExprKind::Name(name) => match (&name.path.last, name.suffixes.as_slice()) {
            (signal, [Suffix::Attribute(attribute)]) if attribute.is("event") => {
                edges(signal, true, true)
            }
            (function, [Suffix::Argument(argument)])
                if function.is("rising_edge") || function.is("falling_edge") =>
            {
                let rising = function.is("rising_edge");
                edges(argument.as_name()?.simple()?, rising, !rising)
            }
            _ => None,
        },
        ExprKind::Unary(UnaryOp::Not, operand) => {
            let name = operand.as_name()?;
            let [Suffix::Attribute(attribute)] = name.suffixes.as_slice() else { return None };
            edges(&name.path.last, true, true).filter(|_| attribute.is("stable"))
        }
        ExprKind::Chain(first, rest) if rest.iter().all(|(op, _)| *op == BinaryOp::Or) => {
            let plain = |each| deeper(|| edge_test(each)).filter(|test| test.enables.is_empty());
            rest.iter().try_fold(plain(first)?, |all, (_, each)| {
                let each = plain(each).filter(|each| each.signal.key() == all.signal.key())?;
                edges(all.signal, all.rising | each.rising, all.falling | each.falling)
            })
        }
        _ => None,
    }
}

/// The signal, and the level at which the condition holds: `s = '0'`, `s /= '1'`, `not s`.
/// `constant` gives the level that a name stands for.
pub(super) fn level_test<'t>(
    condition: &'t Expr,
    constant: &dyn Fn(&Ident) -> Option<bool>,
) -> Option<(&'t Ident, bool)> {
    match &condition.bare().kind {
        ExprKind::Name(name) => Some((name.simple()?, true)),
        ExprKind::Unary(UnaryOp::Not, operand) => {
            deeper(|| level_test(operand, constant)).map(|(signal, high)| (signal, !high))
        }
        ExprKind::Chain(left, rest) => {
            let [(op @ (BinaryOp::Equal | BinaryOp::NotEqual), right)] = rest.as_slice() else {
                return None;
            };
            [(&**left, right), (right, left)].into_iter().find_map(|(signal, value)| {
                let high = level(value).or_else(|| constant(&value.as_name()?.path.last))?;
                Some((signal.as_name()?.simple()?, high == (*op == BinaryOp::Equal)))
            })
        }
        _ => None,
    }
}

/// The level that a literal is.
pub(super) fn level(literal: &Expr) -> Option<bool> {
    match &literal.bare().kind {
        ExprKind::Character(digit @ ('0' | '1')) => Some(*digit == '1'),
        ExprKind::Name(name) => name
            .simple()
            .filter(|word| word.is("true") || word.is("false"))
            .map(|word| word.is("true")),
        _ => None,
    }
}

/// The operands of `a op b op …`, however they are parenthesized.
pub(super) fn operands(expr: &Expr, op: BinaryOp) -> Vec<&Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![expr]);
    while let Some(expr) = waiting.pop() {
        match &expr.bare().kind {
            ExprKind::Chain(first, rest) if rest.iter().all(|(each, _)| *each == op) => {
                waiting.extend(rest.iter().rev().map(|(_, operand)| operand).chain([&**first]));
            }
            _ => found.push(expr),
        }
    }
    found
}
