//! Reductions of the way in which a wrong value comes to be seen.

use lockstep_syntax::hvhdl::tree::{
    Assignment, ConcurrentKind, DeclarationKind, Expr, ExprKind, Name, Range, Statement,
    StatementKind, Suffix, UnitKind,
};

use super::expressions::{is_literal, parts};
use super::{Draft, Site};
use crate::hvhdl::construct::{applied, assignment, declaration, objects, read, subtype};
use crate::hvhdl::walk::{Node, Walk, walk};

const OBSERVER: &str = "seen";
const EDGES: [&str; 2] = ["rising_edge", "falling_edge"];
const SCALARS: [&str; 4] = ["natural", "boolean", "bit", "std_logic"];

/// Replaces a statement by the assignment of one of its expressions to a new scalar signal.
pub fn observe_part(draft: &mut Draft, site: &mut Site) {
    for unit in &mut draft.units {
        let UnitKind::Architecture(architecture) = &mut unit.kind else { continue };
        let mut mark = None;
        let mut observing = |roots: Vec<&Expr>| {
            let mut pending = roots;
            while let Some(expr) = pending.pop() {
                pending.extend(parts(expr));
                if let Some(chosen) = site.among(SCALARS.len() * usize::from(!is_literal(expr))) {
                    mark = Some(SCALARS[chosen]);
                    return Some(assignment(Name::new(OBSERVER), expr.clone()));
                }
            }
            None
        };
        Walk(|node: Node| match node {
            Node::Statement(statement) => {
                let roots = match &statement.kind {
                    StatementKind::Signal(it) | StatementKind::Variable(it) => expressions(it),
                    StatementKind::If { arms, .. } => {
                        arms.iter().map(|arm| &arm.condition).collect()
                    }
                    StatementKind::Case { selector, .. } => vec![selector],
                    StatementKind::For { range: Range::Bounds { left, right, .. }, .. } => {
                        vec![left, right]
                    }
                    _ => Vec::new(),
                };
                observing(roots)
                    .into_iter()
                    .for_each(|it| statement.kind = StatementKind::Signal(it));
            }
            Node::Concurrent(statement) => {
                let roots = match &statement.kind {
                    ConcurrentKind::Assign(it) => expressions(it),
                    ConcurrentKind::Select(it) => vec![&it.selector],
                    ConcurrentKind::Instance(it) => {
                        it.ports.iter().flat_map(|it| &it.actual).collect()
                    }
                    _ => Vec::new(),
                };
                observing(roots)
                    .into_iter()
                    .for_each(|it| statement.kind = ConcurrentKind::Assign(it));
            }
            _ => {}
        })
        .block(&mut architecture.block);
        let Some(mark) = mark else { continue };
        let declarations = &mut architecture.block.declarations;
        declarations.retain(
            |it| !matches!(&it.kind, DeclarationKind::Signal(it) if it.names[0].is(OBSERVER)),
        );
        declarations.push(declaration(DeclarationKind::Signal(objects(
            OBSERVER,
            subtype(mark, None),
            None,
        ))));
    }
}

fn expressions(assignment: &Assignment) -> Vec<&Expr> {
    let indexes = assignment.target.suffixes.iter().filter_map(|suffix| match suffix {
        Suffix::Argument(index) => Some(index),
        _ => None,
    });
    let alternatives = assignment.alternatives.iter();
    indexes.chain(alternatives.flat_map(|it| it.condition.iter().chain([&it.value]))).collect()
}

/// Drops the first arm of a process's `if`, and makes what it assigns the initial values.
pub fn reset_to_initial_values(draft: &mut Draft, site: &mut Site) {
    let mut reset = Vec::new();
    walk(&mut draft.units, |node| {
        if let Node::Concurrent(statement) = node
            && let ConcurrentKind::Process(process) = &mut statement.kind
            && let [Statement { kind: StatementKind::If { arms, .. }, .. }] = &mut process.body[..]
            && arms.len() > 1
            && site.here()
        {
            reset = arms.remove(0).body;
        }
    });
    for statement in reset {
        let StatementKind::Signal(Assignment { target, alternatives }) = statement.kind else {
            continue;
        };
        walk(&mut draft.units, |node| {
            if let Node::Objects(objects) = node
                && target.simple().is_some_and(|target| objects.names[0].is(&target.text))
            {
                objects.value = Some(alternatives[0].value.clone());
            }
        });
    }
}

/// Makes the test of an edge a test of the rising edge, with nothing more.
pub fn plain_edges(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        if let Node::Expr(expr) = node
            && let Some(clock) = clock_of(expr).filter(|_| site.here())
        {
            *expr = read(applied(Name::new("rising_edge"), clock));
        }
    });
}

/// The clock whose edge a condition tests.
pub fn clock_of(test: &Expr) -> Option<Expr> {
    if let ExprKind::Chain(..) = test.kind {
        return parts(test).into_iter().find_map(clock_of);
    }
    let name = test.as_name()?;
    match &name.suffixes[..] {
        [Suffix::Attribute(event)] if event.is("event") => {
            Some(read(Name { suffixes: Vec::new(), ..name.clone() }))
        }
        [Suffix::Argument(clock)] if EDGES.iter().any(|edge| name.path.last.is(edge)) => {
            Some(clock.clone())
        }
        _ => None,
    }
}
