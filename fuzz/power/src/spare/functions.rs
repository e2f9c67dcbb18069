//! Misreadings of functions, fixed points and the cache (§4.5.3 to §4.5.14).

use lockstep_syntax::spare::checked::{
    Binary, Expr, ExprKind, FixTest, Lambda, Specification, Variable,
};
use lockstep_syntax::spare::domains::Structure;
use lockstep_syntax::spare::operator::Test;

use super::edit::{Context, expressions, precede, typed, within, witness};
use crate::catalogue::{Misreading, misreading};

pub const MISREADINGS: &[Misreading<Specification>] = &[
    misreading(
        "composition-backwards",
        "`f . g` applies `f` first, where the types allow it (rule 32.6)",
        witness!(
            "G = function I --> I;",
            "I",
            "(G (lambda x . add x 1) . G (lambda x . mult x 2)) 1"
        ),
        |specification| expressions(specification, composition_backwards),
    ),
    misreading(
        "strict-ignored",
        "a strict function runs its body on the bottom too (rule 32.4)",
        with_bottom(witness!("L = lifted I;", "strict L --> L", "lambda x . L 1")),
        |specification| expressions(specification, strict_ignored),
    ),
    misreading(
        "let-is-lazy",
        "a clause of `let` whose variable is unused is not evaluated (rule 32.1)",
        witness!("", "I", "let x = div 1 0 in 1"),
        |specification| expressions(specification, let_is_lazy),
    ),
    misreading(
        "bound-a-round-early",
        "`bounded (n)` gives the top after n − 1 runs (§4.5.13, rule 31.5)",
        witness!(
            "T = topped I; G = function I --> T;",
            "T",
            "(G (fix bounded (1) f . lambda x . T x)) 0"
        ),
        |specification| expressions(specification, bound_a_round_early),
    ),
    misreading(
        "fix-tests-first-argument",
        "`fix argument` compares the first argument only (§4.5.13, rule 31.6)",
        witness!(
            "L = lifted I; G = function I, I --> L;",
            "L",
            "(G (fix argument f . lambda x . lambda y . y = 1 --> L 7, f x 1)) 0 0"
        ),
        |specification| expressions(specification, fix_tests_first_argument),
    ),
    misreading(
        "fix-cache-stops-early",
        "`fix cache` stops at its second entry, as if the cache had not changed (§4.5.13, rule 31.9)",
        with_bottom(witness!(
            "S = powerset of I;",
            "S1 --> S2 collect S1",
            "fix cache f . lambda s . s + f (s + S {1})"
        )),
        |specification| expressions(specification, fix_cache_stops_early),
    ),
    misreading(
        "collect-after-body",
        "an argument is collected after the body, as rule 32.3 is printed",
        [
            witness!("S = powerset of I;", "S1 --> S2 collect S1", "lambda s . $'cache")[0],
            r#"{"tree": "(p)", "args": [[1]]}"#,
        ],
        |specification| expressions(specification, collect_after_body),
    ),
    misreading(
        "bottom-not-collected",
        "a strict function does not collect a bottom argument (rule 32.4)",
        with_bottom(witness!("L = lifted I;", "strict L1 --> L2 collect L1", "lambda x . x")),
        |specification| expressions(specification, bottom_not_collected),
    ),
];

const fn with_bottom([text, _]: [&'static str; 2]) -> [&'static str; 2] {
    [text, r#"{"tree": "(p)", "args": [{"bottom": true}]}"#]
}

fn composition_backwards(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Binary(Binary::Compose, left, right) = &mut expr.kind else { return false };
    let (outer, inner) = (context.structure(left.ty), context.structure(right.ty));
    if outer != inner
        || !matches!(outer, Structure::Function { parameters, result } if *parameters == [*result])
    {
        return false;
    }
    let clauses = vec![context.bind(left), context.bind(right)];
    std::mem::swap(left, right);
    precede(expr, clauses);
    true
}

fn strict_ignored(expr: &mut Expr, _: &mut Context) -> bool {
    let ExprKind::Lambda(lambda) = &mut expr.kind else { return false };
    std::mem::take(&mut lambda.strict)
}

fn let_is_lazy(expr: &mut Expr, _: &mut Context) -> bool {
    if !matches!(expr.kind, ExprKind::Let(..)) {
        return false;
    }
    let mut used = Vec::new();
    within(expr, &mut |expr| {
        if let ExprKind::Variable(variable) = expr.kind {
            used.push(variable);
        }
        false
    });
    let ExprKind::Let(clauses, body) = &mut expr.kind else { return false };
    let before = clauses.len();
    clauses.retain(|clause| used.contains(&clause.0));
    let is_changed = clauses.len() < before;
    if clauses.is_empty() {
        expr.kind = ExprKind::Parenthesized(body.clone());
    }
    is_changed
}

fn bound_a_round_early(expr: &mut Expr, _: &mut Context) -> bool {
    let ExprKind::FixTest(FixTest { bound: Some(bound @ 1..), .. }) = &mut expr.kind else {
        return false;
    };
    *bound -= 1;
    true
}

fn fix_tests_first_argument(expr: &mut Expr, _: &mut Context) -> bool {
    let ExprKind::FixTest(FixTest { arguments, .. }) = &mut expr.kind else { return false };
    arguments.len() > 1 && !arguments.split_off(1).is_empty()
}

/// With no arguments to compare, any two entries are alike.
fn fix_cache_stops_early(expr: &mut Expr, _: &mut Context) -> bool {
    let ExprKind::FixTest(FixTest { test: Some(test @ Test::Cache), .. }) = &mut expr.kind else {
        return false;
    };
    *test = Test::Argument;
    true
}

/// Takes the collect option off a lambda, as a clause that does the collecting.
fn collecting_clause(lambda: &mut Lambda, context: &mut Context) -> Option<(Variable, Expr)> {
    let argument = typed(ExprKind::Variable(lambda.variable), lambda.parameter);
    let collecting = ExprKind::Collect(lambda.collect.take()?, argument.into());
    Some((context.fresh(), typed(collecting, lambda.parameter)))
}

fn collect_after_body(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Lambda(lambda @ Lambda { strict: false, .. }) = &mut expr.kind else {
        return false;
    };
    let Some(collecting) = collecting_clause(lambda, context) else { return false };
    let clauses = vec![context.bind(&mut lambda.body), collecting];
    precede(&mut lambda.body, clauses);
    true
}

fn bottom_not_collected(expr: &mut Expr, context: &mut Context) -> bool {
    let ExprKind::Lambda(lambda @ Lambda { strict: true, .. }) = &mut expr.kind else {
        return false;
    };
    let Some(collecting) = collecting_clause(lambda, context) else { return false };
    precede(&mut lambda.body, vec![collecting]);
    true
}
