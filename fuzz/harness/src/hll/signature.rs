//! What tells one HLL finding from another.

use lockstep_syntax::Case;
use lockstep_syntax::hll::operator::{Binary, Population, Quantifier};
use lockstep_syntax::hll::parser::parse_files;
use lockstep_syntax::hll::tree::{DefinitionKind, Expr, ExprKind, Formals, Items, Model};

use super::walk::Node;
use crate::triage::Routine;

pub const ROUTINE: Routine = Routine {
    frame: &[
        "eval-literal",
        "eval-input",
        "eval-output",
        "eval-combinatorial",
        "eval-shared",
        "eval-static-variable",
    ],
    covered: &[
        "eval-lazy",
        "eval-and",
        "eval-or",
        "eval-implies",
        "eval-order",
        "eval-bitwise",
        "eval-population-count",
        "eval-next",
    ],
    support: &[
        "eval-negate",
        "eval-lambda",
        "eval-collection-*",
        "eval-field",
        "eval-projection",
        "eval-constraint",
        "eval-obligation",
        "eval-pre-undefined",
        "eval-memory-initial",
        "eval-memory-free",
    ],
    common: &[
        "eval-not",
        "eval-add",
        "eval-subtract",
        "eval-equal",
        "eval-not-equal",
        "+less",
        "+less-or-equal",
        "+greater",
        "+greater-or-equal",
        "+and",
        "+or",
        "eval-if-*",
        "eval-item-variable",
        "eval-pattern-variable",
        "eval-pre-initial",
        "eval-memory-next",
    ],
    decisive: &["+delay-in-function"],
};

pub fn marks(case: &Case) -> Vec<&'static str> {
    let Ok(mut model) = parse_files(&case.files, &case.limits) else { return Vec::new() };
    let mut marks = Vec::from_iter(delays_in_a_function(&mut model).then_some("delay-in-function"));
    Node::Model(&mut model).each(|node| {
        let Node::Expr(expr) = node else { return };
        match &expr.kind {
            ExprKind::Chain(_, links) => {
                marks.extend(links.iter().filter_map(|link| of_operator(link.0)))
            }
            ExprKind::Population(Population::Equal, ..) => marks.push("count-eq"),
            ExprKind::Population(Population::Less, ..) => marks.push("count-lt"),
            ExprKind::Population(Population::Greater, ..) => marks.push("count-gt"),
            ExprKind::Quantified(Quantifier::Min, ..) => marks.push("least"),
            ExprKind::Next(_) => marks.push("next"),
            _ => {}
        }
    });
    marks
}

fn delays_in_a_function(model: &mut Model) -> bool {
    use DefinitionKind::Combinatorial;
    let is_function =
        |formals: &[Formals]| formals.iter().any(|it| matches!(it, Formals::Parameters(_)));
    let mut found = false;
    Node::Model(model).each(|node| {
        let bodies = match node {
            Node::Expr(Expr { kind: ExprKind::Lambda(_, formals, body), .. }) => {
                Vec::from_iter(is_function(formals).then_some(&mut **body))
            }
            Node::Section(Items::Definitions(all)) => (all.iter_mut())
                .filter_map(|it| match &mut it.kind {
                    Combinatorial(lhs, body) => is_function(&lhs.formals).then_some(body),
                    _ => None,
                })
                .collect(),
            _ => Vec::new(),
        };
        for body in bodies {
            Node::Expr(body).each(|it| {
                found |= matches!(it, Node::Expr(Expr { kind: ExprKind::Pre { .. }, .. }))
            });
        }
    });
    found
}

fn of_operator(operator: Binary) -> Option<&'static str> {
    Some(match operator {
        Binary::And => "and",
        Binary::Or => "or",
        Binary::Implies => "implies",
        Binary::Less => "less",
        Binary::LessOrEqual => "less-or-equal",
        Binary::Greater => "greater",
        Binary::GreaterOrEqual => "greater-or-equal",
        Binary::BitAnd => "bit-and",
        Binary::BitOr => "bit-or",
        Binary::BitXor => "bit-xor",
        _ => return None,
    })
}
