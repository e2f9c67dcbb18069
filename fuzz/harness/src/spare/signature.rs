//! What tells one SPARE finding from another.

use lockstep_syntax::spare::operator::Test;
use lockstep_syntax::spare::tree::ExprKind;
use lockstep_syntax::{Case, spare};

use super::walk::{body, every};
use crate::engine::Answer;
use crate::triage::{Routine, without_language};

pub const ROUTINE: Routine = Routine {
    frame: &[
        "interpret",
        "meaning",
        "lambda",
        "application",
        "apply-closure",
        "argument-not-collected",
        "variable",
        "function-name",
        "child",
        "current",
        "label",
        "integer",
        "boolean",
        "string",
        "nil",
        "bottom*",
        "top*",
        "set",
        "tuple",
        "parenthesized",
        "select-whole",
        "take-value",
        "equal-*",
        "let*",
        "fix",
        "fixtest-first",
    ],
    covered: &[
        "tail",
        "null",
        "mult",
        "div",
        // Each comes with the rule of its expression, such as `append` with `append-lists`.
        "negate-integer",
        "not-boolean",
        "head-list",
        "tail-list",
        "null-list",
        "project-tuple",
        "is-tagged",
        "and-booleans",
        "or-booleans",
        "in-set",
        "subset-sets",
        "unite-sets",
        "intersect-sets",
        "subtract-sets",
        "subtract-integers",
        "cons-list",
        "append-lists",
        "add-integers",
        "multiply-integers",
        "divide-integers",
        "composition",
        "function-union",
    ],
    support: &[
        "token",
        "injection",
        "cons",
        "minus",
        "order-*",
        "take-singleton",
        "select-component",
        "collect-first-result",
        "collect-later-*",
        "apply-bottom",
        "apply-top",
        "join-equal",
        "join-bottom-*",
        "join-top-*",
        "join-lifted",
        "join-topped",
        "join-sets",
        "join-tuples",
        "join-stores",
        "join-strings",
        "join-lists",
        "join-tagged",
        "join-functions",
        "negate-tagged",
        "not-tagged",
        "head-tagged",
        "tail-tagged",
        "null-tagged",
        "project-tagged",
        "and-tagged",
        "or-tagged",
        "in-tagged",
        "subset-tagged",
        "unite-tagged",
        "intersect-tagged",
        "subtract-tagged",
        "cons-tagged",
        "append-tagged",
        "add-tagged",
        "multiply-tagged",
        "divide-tagged",
        "operand-*",
        "fixtest-counted",
        "fixtest-new-*",
        "strict-lambda",
        "apply-strict",
    ],
    common: &[
        "conditional-*",
        "collect-first-argument",
        "apply-strict-to-bottom",
        "projection",
        "join",
        "not",
        "add",
        "sub",
        "+let",
        "+fix",
        "fixtest-same-*",
        "fixtest-bound-reached",
        "update",
        "lookup-*",
    ],
    decisive: &[],
};

/// Values are compared in many places, but a kind of equality is a suspect only where `=` is.
const EQUALITIES: [&str; 5] =
    ["equal-tuples", "equal-lists", "equal-stores", "equal-tagged", "equal-sets"];

/// What counts a recursion down to its end. These are suspects only where no fixed point recurs.
const COUNTERS: [&str; 4] = ["tail", "null", "mult", "div"];

const BOUND_REACHED: &str = "fixtest-bound-reached";

pub fn marks(case: &Case, reference: &Answer) -> Vec<&'static str> {
    let Ok(specification) = spare::parse(&case.files, &case.limits) else { return Vec::new() };
    let has_fired = |name: &str| reference.has_fired(name);
    // A test is a suspect only where the fixed point was entered again.
    let recurs = ["same", "new"].into_iter().any(|outcome| {
        ["arguments", "cache"]
            .into_iter()
            .any(|what| has_fired(&format!("fixtest-{outcome}-{what}")))
    });
    // A rule is recorded once it concludes, so a failure hides those that it is inside.
    let may_recur = recurs || reference.failed_rule().is_some();
    let fails_at_the_bound = reference.failed_rule().map(without_language) == Some(BOUND_REACHED);
    let is_bound_reached = has_fired(BOUND_REACHED) || fails_at_the_bound;
    let mut marks = Vec::from_iter(is_bound_reached.then_some("bound-reached"));
    for expr in specification.items.iter().filter_map(body).flat_map(every) {
        match expr.kind {
            ExprKind::Let(..) => marks.push("let"),
            ExprKind::Fix { test, bound, .. } => {
                marks.extend(bound.map(|_| "fix-bounded"));
                marks.push(match test.filter(|_| may_recur) {
                    Some(Test::Argument) => "fix-argument",
                    Some(Test::Cache) => "fix-cache",
                    None => "fix",
                });
            }
            _ => {}
        }
    }
    marks.extend(EQUALITIES.into_iter().filter(|name| has_fired("equal") && has_fired(name)));
    marks.extend(COUNTERS.into_iter().filter(|name| !recurs && has_fired(name)));
    marks
}
