//! Misreadings of statements, patterns, registers and the order of evaluation (§1).

use lockstep_syntax::Span;
use lockstep_syntax::l3::checked::{
    Expr, ExprKind, PatternKind, Place, PlaceKind, Program, Statement,
};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;

use super::edit::{Locals, again, apply, expressions, natural, precede, root, typed, unit, wrap};
use crate::catalogue::{Misreading, any, misreading};

pub const MISREADINGS: &[Misreading<Program>] = &[
    misreading(
        "and-is-strict",
        "`and` evaluates both operands (§A.2)",
        ["bool f (n::nat) = n <> 0 and 1 div n == 1", r#"{"eval": "f (0)"}"#],
        |program| expressions(program, and_is_strict),
    ),
    misreading(
        "right-operand-first",
        "a binary operation evaluates its right operand first (an open point)",
        ["declare n :: nat\nnat f () = { n <- 1; 0 }", r#"{"eval": "n + f ()"}"#],
        |program| expressions(program, right_operand_first),
    ),
    misreading(
        "for-never-descends",
        "a `for` from a greater number to a smaller is empty (§1.11.3)",
        ["declare n :: nat", r#"{"eval": "for i in 2 .. 1 do n <- i"}"#],
        |program| expressions(program, for_never_descends),
    ),
    misreading(
        "foreach-from-low-bit",
        "`foreach` starts a bit-string at its least significant bit (§1.11.3)",
        ["declare b :: bool", r#"{"eval": "foreach x in 0s10 do b <- x"}"#],
        |program| expressions(program, foreach_from_low_bit),
    ),
    misreading(
        "last-case-wins",
        "of the cases that match, the last is taken, unless it is the default (§1.11.7)",
        ["nat x = match '11' { case '1_' => 1 case '_1' => 2 case _ => 3 }", r#"{"eval": "x"}"#],
        |program| expressions(program, last_case_wins),
    ),
    misreading(
        "bit-pattern-backwards",
        "a bit pattern in a case lists its parts from the least significant (§1.11.7)",
        ["bits(1) x = match '10' { case 'a`1 b`1' => a }", r#"{"eval": "x"}"#],
        |program| expressions(program, bit_pattern_backwards),
    ),
    misreading(
        "split-field-backwards",
        "a register's field lists its ranges from the least significant (§1.9)",
        ["register R :: bits(4) { 3, 0 : f }", r#"{"eval": "R ('1000').f"}"#],
        |program| {
            any(program.registers.iter_mut().flat_map(|register| &mut register.fields), |field| {
                field.ranges.reverse();
                field.ranges.len() > 1
            })
        },
    ),
    misreading(
        "component-index-twice",
        "assigning to a part of a component evaluates its index twice, to read and to write (§1.13)",
        [
            "declare { n :: nat, m :: nat -> bits(2) }\n\
             component C (i::nat) :: bits(2) { value = m (i) assign v = m (i) <- v }\n\
             nat next () = { n <- n + 1; n }",
            r#"{"eval": "C (next ())<0> <- true"}"#,
        ],
        |program| expressions(program, component_index_twice),
    ),
];

fn and_is_strict(expr: &mut Expr, locals: &mut Locals) -> bool {
    let ExprKind::And(left, right) = &mut expr.kind else { return false };
    let bindings = vec![locals.bind(left), locals.bind(right)];
    precede(expr, bindings);
    true
}

fn right_operand_first(expr: &mut Expr, locals: &mut Locals) -> bool {
    let ExprKind::Primitive(_, operands) = &mut expr.kind else { return false };
    let [left, right] = &mut operands[..] else { return false };
    if [&left, &right].iter().any(|operand| matches!(operand.kind, ExprKind::Literal(_))) {
        return false;
    }
    let bindings = vec![locals.bind(right)];
    precede(expr, bindings);
    true
}

fn for_never_descends(expr: &mut Expr, locals: &mut Locals) -> bool {
    let ExprKind::For { from, to, .. } = &mut expr.kind else { return false };
    let bindings = vec![locals.bind(from), locals.bind(to)];
    let ascends =
        typed(ExprKind::Primitive(Primitive::LessEqual, vec![again(from), again(to)]), Type::Bool);
    wrap(expr, |run| typed(ExprKind::If(ascends.into(), run.into(), unit().into()), Type::Unit));
    precede(expr, bindings);
    true
}

fn foreach_from_low_bit(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Foreach { list, .. } = &mut expr.kind else { return false };
    let is_bit_string = list.ty == Type::List(Type::Bool.into());
    if is_bit_string {
        wrap(list, |list| apply(Primitive::Reverse, [list]));
    }
    is_bit_string
}

fn last_case_wins(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Match(_, arms) = &mut expr.kind else { return false };
    let default = arms.iter().position(|arm| {
        arm.patterns
            .iter()
            .any(|it| matches!(it.kind, PatternKind::Wildcard | PatternKind::Bind(_)))
    });
    let cases = default.unwrap_or(arms.len());
    arms[..cases].reverse();
    cases > 1
}

fn bit_pattern_backwards(expr: &mut Expr, _: &mut Locals) -> bool {
    let ExprKind::Match(_, arms) = &mut expr.kind else { return false };
    any(arms.iter_mut().flat_map(|arm| &mut arm.patterns), |pattern| {
        let PatternKind::Bits(segments) = &mut pattern.kind else { return false };
        segments.reverse();
        segments.len() > 1
    })
}

/// The index becomes `{ var i; for _ in 0 .. 1 do i <- index; i }`.
fn component_index_twice(expr: &mut Expr, locals: &mut Locals) -> bool {
    let ExprKind::Assign(place, _) = &mut expr.kind else { return false };
    let is_whole = matches!(place.kind, PlaceKind::Component { .. });
    let (PlaceKind::Component { read, .. }, false) = (&mut root(place).kind, is_whole) else {
        return false;
    };
    let ty = read.argument.ty.clone();
    let (kept, round) = (locals.declare(&ty, true), locals.declare(&Type::Nat, false));
    let index = std::mem::replace(&mut read.argument, typed(ExprKind::Local(kept), ty.clone()));
    let variable = Place { kind: PlaceKind::Local(kept), ty: ty.clone(), span: Span::default() };
    let body = typed(ExprKind::Assign(variable.into(), index.into()), Type::Unit).into();
    let twice =
        ExprKind::For { index: round, from: natural(0).into(), to: natural(1).into(), body };
    let declaration = Statement::Var(kept, typed(ExprKind::Unknown(None), ty));
    precede(&mut read.argument, vec![declaration, Statement::Do(typed(twice, Type::Unit))]);
    true
}
