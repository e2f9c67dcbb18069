//! What tells one HLL finding from another.

use lockstep_syntax::Case;
use lockstep_syntax::hll::operator::{Binary, Population, Quantifier};
use lockstep_syntax::hll::parser::parse_files;
use lockstep_syntax::hll::tree::ExprKind;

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
    decisive: &[],
};

pub fn marks(case: &Case) -> Vec<&'static str> {
    let Ok(mut model) = parse_files(&case.files, &case.limits) else { return Vec::new() };
    let mut marks = Vec::new();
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
