//! What tells one H-VHDL finding from another.

use std::ops::Range;

use lockstep_syntax::hvhdl::checked::{self, Concurrent, Direction, Statement};
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::tree::{
    BinaryOp, ConcurrentKind, Declaration, DeclarationKind, Expr, ExprKind, StatementKind,
};
use lockstep_syntax::{Case, Span};

use super::elaborated;
use super::reduce::clock_of;
use super::walk::{Node, walk};
use crate::engine::Answer;
use crate::triage::{Routine, without_language};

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
    ],
    covered: &[
        "loop-init",
        "loop-true",
        "loop-false",
        "rst-exec",
        "falling-edge-exec",
        "nat-add",
        "nat-sub",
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
        "+element",
        "+add",
        "+subtract",
        "mapip-simple",
        "mapop-simple-to-partial",
        "+and",
        "+or",
    ],
    decisive: &["+failure-overwritten", "+read-again", "+variable-initial"],
};

pub fn marks(case: &Case, reference: &Answer) -> Vec<&'static str> {
    let mut marks = of_the_text(case);
    let failed = reference.failed_rule().map(without_language);
    let is_applied = |name: &str| reference.has_fired(name) || failed == Some(name);
    marks.extend(
        ["idx-sig", "idx-var", "idx-const"].into_iter().any(is_applied).then_some("element"),
    );
    let is_empty = reference.has_fired("loop-true") && !reference.has_fired("loop-false");
    marks.extend(is_empty.then_some("empty-loop"));

    let Ok(program) = elaborated(case).map(|it| it.program) else { return marks };
    let failing = failing_line(case, reference);
    let fails_in = |span: Span| {
        let Range { start, end } = span.bytes();
        failing
            .as_ref()
            .is_some_and(|(file, line)| *file == span.file && start < line.end && line.start < end)
    };
    let mut pending: Vec<_> = program.designs.iter().flat_map(|it| &it.block.statements).collect();
    while let Some(statement) = pending.pop() {
        match statement {
            Concurrent::Process(process) => marks.extend(of_process(&process.body, &fails_in)),
            Concurrent::Generate(generate) => pending.extend(&generate.block.statements),
            Concurrent::Instance(_) => {}
        }
    }
    marks
}

/// The number of the file in which the reference fails, and the bytes of that line.
fn failing_line(case: &Case, reference: &Answer) -> Option<(u32, Range<usize>)> {
    let error = reference.reply.outcome()?.error.as_ref()?;
    let (number, file) =
        (0..).zip(&case.files).find(|(_, it)| Some(&it.name) == error.file.as_ref())?;
    let mut lengths = file.text.split_inclusive('\n').map(str::len);
    let start: usize = lengths.by_ref().take(error.line? - 1).sum();
    Some((number, start..start + lengths.next()?))
}

/// What lowering does away with, or adds of its own accord.
fn of_the_text(case: &Case) -> Vec<&'static str> {
    let files = case.files.iter().filter_map(|file| parse(0, &file.text, &case.limits).ok());
    let mut marks = Vec::new();
    walk(&mut files.flat_map(|file| file.units).collect::<Vec<_>>(), |node| match node {
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Chain(_, links) => {
                marks.extend(links.iter().filter_map(|link| of_operator(link.0)))
            }
            ExprKind::Aggregate(elements) => {
                let is_named =
                    elements.len() > 1 && elements.iter().any(|it| !it.choices.is_empty());
                marks.extend(is_named.then_some("named-element"));
            }
            _ => {}
        },
        Node::Statement(statement) => marks.extend(match &statement.kind {
            StatementKind::If { arms, .. } => several_arms(arms.iter().map(|arm| &arm.condition)),
            StatementKind::Case { .. } => Some("case"),
            _ => None,
        }),
        Node::Assignment(assignment) => {
            let conditions = assignment.alternatives.iter().flat_map(|it| &it.condition);
            marks.extend(several_arms(conditions));
        }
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

/// A rule is recorded once it concludes, so a statement that a run fails inside leaves none.
fn of_process(body: &[Statement], fails_in: &dyn Fn(Span) -> bool) -> Vec<&'static str> {
    use checked::StatementKind::{Falling, For, Rst};
    let mut marks = of_sequence(body, fails_in);
    Statement::walk(body, &mut |statement| {
        marks.extend(match &statement.kind {
            For { direction: Direction::To, .. } => Some("loop"),
            For { direction: Direction::Downto, .. } => Some("loop-down"),
            Falling(body) if !body.is_empty() => Some("falling"),
            Rst { reset, .. } if !reset.is_empty() => Some("reset"),
            _ => None,
        });
        marks.extend(statement.bodies().into_iter().flat_map(|body| of_sequence(body, fails_in)));
    });
    marks
}

/// What the statements after a signal's assignment do with that signal.
fn of_sequence(statements: &[Statement], fails_in: &dyn Fn(Span) -> bool) -> Vec<&'static str> {
    use checked::StatementKind::SignalAssign;
    let (mut marks, mut assigned, mut failing) = (Vec::new(), Vec::new(), Vec::new());
    for statement in statements {
        Statement::walk(std::slice::from_ref(statement), &mut |later| {
            if let SignalAssign { target, .. } = &later.kind
                && failing.contains(&target.object)
            {
                marks.push("failure-overwritten");
            }
            for expr in later.expressions() {
                expr.for_each_name(|name| {
                    marks.extend(assigned.contains(&name.object).then_some("read-again"))
                });
            }
        });
        if let SignalAssign { target, .. } = &statement.kind {
            assigned.push(target.object);
            failing.extend(fails_in(statement.span).then_some(target.object));
        }
    }
    marks
}

fn of_operator(operator: BinaryOp) -> Option<&'static str> {
    use BinaryOp::*;
    match operator {
        And | Or | Xor | Nand | Nor | Xnor => Some(operator.symbol()),
        Add => Some("add"),
        Subtract => Some("subtract"),
        Less => Some("less"),
        LessEqual => Some("less-or-equal"),
        Greater => Some("greater"),
        GreaterEqual => Some("greater-or-equal"),
        _ => None,
    }
}
