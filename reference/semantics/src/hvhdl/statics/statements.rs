//! Valid sequential statements (§1.5.11).

use lockstep_syntax::hvhdl::checked::{Arm, Class, Expr, Name, Statement, StatementKind};
use lockstep_syntax::{Span, Stop};

use super::expressions::{equal, lengths, name_lengths};
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::Scope;
use crate::{Derived, Rule};

crate::rules! { Static:
    WT_SIG "hvhdl/wt-sig" "WTSig, §1.5.11":
        "s ∈ Sigs(Δ) ∪ Outs(Δ),  e has the base type and lengths of s" => "s <= e is valid";
    WT_IDX_SIG "hvhdl/wt-idx-sig" "WTIdxSig, §1.5.11":
        "s ∈ Sigs(Δ) ∪ Outs(Δ) is an array,  eᵢ is a natural,  e has the base type and lengths of an element"
        => "s(eᵢ) <= e is valid";
    WT_VAR "hvhdl/wt-var" "WTVar, §1.5.11":
        "x ∈ Λ is no loop parameter,  e has the base type and lengths of x" => "x := e is valid";
    WT_IDX_VAR "hvhdl/wt-idx-var" "WTIdxVar, §1.5.11":
        "x ∈ Λ is an array,  eᵢ is a natural,  e has the base type and lengths of an element"
        => "x(eᵢ) := e is valid";
    pub WT_IF "hvhdl/wt-if" "WTIf, §1.5.11": "e is a Boolean,  ss is valid" => "if (e) ss is valid";
    pub WT_IF_ELSE "hvhdl/wt-if-else" "WTIfElse, §1.5.11":
        "e is a Boolean,  ss and ss′ are valid" => "if (e) ss ss′ is valid";
    pub WT_LOOP "hvhdl/wt-loop" "WTLoop, §1.5.11":
        "e and e′ are naturals,  ss is valid with i a natural" => "for (i, e, e′) ss is valid";
    WT_RISING "hvhdl/wt-rising" "WTRising, §1.5.11": "ss is valid" => "rising ss is valid";
    WT_FALLING "hvhdl/wt-falling" "WTFalling, §1.5.11": "ss is valid" => "falling ss is valid";
    WT_RST "hvhdl/wt-rst" "WTRst, §1.5.11": "ss and ss′ are valid" => "rst ss ss′ is valid";
    WT_NULL "hvhdl/wt-null" "WTNull, §1.5.11": "" => "null is valid";
    WT_SEQ "hvhdl/wt-seq" "§1.5.11, amended": "ss and ss′ are valid" => "ss; ss′ is valid";
}

crate::notes! { Erratum:
    pub CHECK_BY_TYPES "hvhdl/erratum-check-by-types" "§1.5.10, §1.5.11":
        "an expression is checked by its type, and not by its value in the default state";
}

/// `class` is `Variable` for `:=`.
pub fn assignment_rule(class: Class, is_indexed: bool) -> &'static Rule {
    match (class, is_indexed) {
        (Class::Variable, false) => &WT_VAR,
        (Class::Variable, true) => &WT_IDX_VAR,
        (_, false) => &WT_SIG,
        (_, true) => &WT_IDX_SIG,
    }
}

/// `span` is that of the construct around the statements.
pub(super) fn valid<'p>(
    cx: &mut Context<'p, '_>,
    scope: &Scope,
    statements: &'p [Statement],
    span: Span,
) -> Result<(), Stop> {
    if statements.is_empty() {
        cx.log.apply(&WT_NULL, span);
    }
    cx.each(&WT_SEQ, span, statements, |cx, each| {
        cx.judge(each.span, |cx| statement(cx, scope, each))
    })
}

fn statement<'p>(cx: &mut Context<'p, '_>, scope: &Scope, statement: &'p Statement) -> Derived<()> {
    let span = statement.span;
    match &statement.kind {
        StatementKind::SignalAssign { target, value }
        | StatementKind::VariableAssign { target, value } => assignment(cx, scope, target, value),
        StatementKind::If { arms, otherwise } => {
            for Arm { condition, body } in arms {
                lengths(cx, scope, condition)?;
                valid(cx, scope, body, span)?;
            }
            otherwise.iter().try_for_each(|body| valid(cx, scope, body, span))?;
            if otherwise.is_none() && arms.len() == 1 {
                WT_IF.gives(())
            } else {
                WT_IF_ELSE.gives(())
            }
        }
        StatementKind::For { range, body, .. } => {
            lengths(cx, scope, &range.low)?;
            lengths(cx, scope, &range.high)?;
            WT_LOOP.gives(valid(cx, scope, body, span)?)
        }
        StatementKind::Rising(body) => WT_RISING.gives(valid(cx, scope, body, span)?),
        StatementKind::Falling(body) => WT_FALLING.gives(valid(cx, scope, body, span)?),
        StatementKind::Rst { reset, otherwise } => {
            valid(cx, scope, reset, span)?;
            WT_RST.gives(valid(cx, scope, otherwise, span)?)
        }
        StatementKind::Null => WT_NULL.gives(()),
    }
}

fn assignment(cx: &mut Context, scope: &Scope, target: &Name, value: &Expr) -> Derived<()> {
    let rule = assignment_rule(cx.program[target.object].class, !target.indexes.is_empty());
    cx.log.apply(&CHECK_BY_TYPES, value.span);
    let expected = name_lengths(cx, scope, target)?;
    let found = lengths(cx, scope, value)?;
    rule.gives(equal(cx, &expected, &found, value.span, rule)?)
}
