//! What tells one H-VHDL finding from another.

use lockstep_syntax::Case;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::tree::{
    BinaryOp, Choice, ConcurrentKind, Declaration, DeclarationKind, Direction, Expr, ExprKind,
    Name, Range, Statement, StatementKind,
};

use super::reduce::clock_of;
use super::walk::{Node, Walk, walk};
use crate::engine::Answer;
use crate::triage::Routine;

pub const ROUTINE: Routine = Routine {
    frame: &[
        "full-sim",
        "sim-*",
        "init",
        "stabilize-*",
        "ps-*",
        "par-*",
        "comp-*",
        "null-*",
        "nat",
        "true",
        "false",
        "parenth",
        "sig",
        "sig-assign",
        "mapip-comp",
        "mapop-comp",
        "out-o",
        "idx-out-o",
        "rising-edge-default",
        "falling-edge-default",
        "rst-default",
        // Marks stand for these.
        "loop-init",
        "loop-true",
        "ord-op",
        "bool-binop",
    ],
    support: &[
        "seq-stmt",
        "var-assign",
        "idx-sig-assign",
        "idx-var-assign",
        "if-*",
        "aggreg",
        "fill",
        "eq-op",
        "diff-op",
        "not-op",
        "+less",
        "+less-or-equal",
        "+greater",
        "+greater-or-equal",
        "rising-edge-exec",
        "mapop-open",
        "mapop-simple-to-simple",
    ],
    common: &[
        "var",
        "idx-sig",
        "idx-var",
        "idx-const",
        "nat-add",
        "nat-sub",
        "mapip-simple",
        "mapop-simple-to-partial",
        "+and",
        "+or",
        "+named-element",
        "+several-arms",
    ],
    decisive: &["+failure-overwritten", "+read-again", "+variable-initial"],
};

pub fn marks(case: &Case, reference: &Answer) -> Vec<&'static str> {
    let has_fired = |name: &str| reference.fired.contains(&format!("hvhdl/{name}"));
    let fails = reference.failed_rule().is_some();
    // The minimizer turns every range round that it can, so one that descends is the loop's.
    let descends = case.files.iter().any(|file| file.text.contains("downto"));
    let files = case.files.iter().filter_map(|file| parse(0, &file.text, &case.limits).ok());
    let is_empty = has_fired("loop-true") && !has_fired("loop-false");
    let mut marks = Vec::from_iter(is_empty.then_some("empty-loop"));
    walk(&mut files.flat_map(|file| file.units).collect::<Vec<_>>(), |node| match node {
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Chain(_, links) => {
                marks.extend(links.iter().filter_map(|link| of_operator(link.0)))
            }
            ExprKind::Aggregate(elements) => {
                let mut choices = elements.iter().flat_map(|element| &element.choices);
                let is_named = elements.len() > 1 && choices.any(|it| *it != Choice::Others);
                marks.extend(is_named.then_some("named-element"));
            }
            _ => {}
        },
        Node::Statement(statement) => marks.extend(match &statement.kind {
            StatementKind::For {
                range: Range::Bounds { direction: Direction::Downto, .. },
                ..
            } => Some("loop-down"),
            StatementKind::For { range: Range::Attribute(_), .. } if descends => Some("loop-down"),
            StatementKind::For { .. } => Some("loop"),
            StatementKind::If { arms, .. } => several_arms(arms.iter().map(|arm| &arm.condition)),
            StatementKind::Case { .. } => Some("case"),
            _ => None,
        }),
        Node::Assignment(assignment) => {
            let conditions = assignment.alternatives.iter().flat_map(|it| &it.condition);
            marks.extend(several_arms(conditions));
        }
        Node::Statements(statements) => marks.extend(of_sequence(statements, fails)),
        Node::Declarations(declarations) => {
            let is_initialized = |it: &Declaration| match &it.kind {
                DeclarationKind::Variable(variable) => variable.value.is_some(),
                _ => false,
            };
            marks.extend(declarations.iter().any(is_initialized).then_some("variable-initial"));
        }
        Node::Concurrent(statement) => marks.extend(match statement.kind {
            ConcurrentKind::Select(_) => Some("case"),
            ConcurrentKind::Instance(_) => Some("instance"),
            ConcurrentKind::ForGenerate { .. } => Some("for-generate"),
            ConcurrentKind::IfGenerate { .. } => Some("if-generate"),
            _ => None,
        }),
        _ => {}
    });
    marks
}

/// The edge after a reset is no second arm.
fn several_arms<'e>(conditions: impl Iterator<Item = &'e Expr>) -> Option<&'static str> {
    (conditions.filter(|condition| clock_of(condition).is_none()).count() > 1)
        .then_some("several-arms")
}

/// What the statements after a signal's assignment do with that signal.
fn of_sequence(statements: &[Statement], fails: bool) -> Vec<&'static str> {
    let (mut marks, mut assigned) = (Vec::new(), Vec::new());
    for statement in statements {
        let is_assigned = |name: &Name| assigned.contains(&name.path.last.key());
        Walk(|node: Node| match node {
            Node::Assignment(it) if fails && is_assigned(&it.target) => {
                marks.push("failure-overwritten")
            }
            Node::Expr(it) if it.as_name().is_some_and(is_assigned) => marks.push("read-again"),
            _ => {}
        })
        .statements(&mut vec![statement.clone()]);
        if let StatementKind::Signal(assignment) = &statement.kind {
            assigned.push(assignment.target.path.last.key());
        }
    }
    marks
}

fn of_operator(operator: BinaryOp) -> Option<&'static str> {
    use BinaryOp::*;
    match operator {
        And | Or | Xor | Nand | Nor | Xnor => Some(operator.symbol()),
        Less => Some("less"),
        LessEqual => Some("less-or-equal"),
        Greater => Some("greater"),
        GreaterEqual => Some("greater-or-equal"),
        _ => None,
    }
}
