//! Reductions that trade a construct for a plainer one, so that cases of one fault come out alike.

use lockstep_syntax::hvhdl::tree::{
    Arm, BinaryOp, Choice, ConcurrentKind, DeclarationKind, Expr, ExprKind, Objects, Sensitivity,
    StatementKind, TypeDefinition, UnitKind,
};

use super::expressions::is_literal;
use super::{Draft, Site};
use crate::hvhdl::construct::{binary, declaration, word};
use crate::hvhdl::walk::{Node, Walk, walk};

/// Replaces an expression by a number or an enumeration literal that the design has elsewhere.
/// An index is mostly one of its array's bounds.
pub fn borrow_literals(draft: &mut Draft, site: &mut Site) {
    let mut literals = Vec::new();
    walk(&mut draft.units, |node| match node {
        Node::Expr(Expr { kind: ExprKind::Number(text), .. }) => {
            literals.push(ExprKind::Number(text.clone()));
        }
        Node::Declarations(declarations) => {
            for it in declarations {
                if let DeclarationKind::Type(_, TypeDefinition::Enumeration(names)) = &it.kind {
                    literals.extend(names.iter().map(|name| word(&name.text).kind));
                }
            }
        }
        _ => {}
    });
    let is_first = |&place: &usize| !literals[..place].contains(&literals[place]);
    let distinct: Vec<_> = (0..literals.len()).filter(is_first).map(|it| &literals[it]).collect();
    walk(&mut draft.units, |node| {
        if let Node::Expr(expr) = node
            && !is_literal(expr)
            && let Some(chosen) = site.among(distinct.len())
        {
            expr.kind = distinct[chosen].clone();
        }
    });
}

/// Makes a variable or a constant a signal of every architecture. The sweep drops it where it is not used.
pub fn to_signal(draft: &mut Draft, site: &mut Site) {
    let mut chosen: Option<Objects> = None;
    walk(&mut draft.units, |node| {
        let Node::Declarations(declarations) = node else { return };
        declarations.retain(|it| match &it.kind {
            DeclarationKind::Variable(objects) | DeclarationKind::Constant(objects)
                if site.here() =>
            {
                chosen = Some(objects.clone());
                false
            }
            _ => true,
        });
    });
    let Some(objects) = chosen else { return };
    for unit in &mut draft.units {
        let UnitKind::Architecture(architecture) = &mut unit.kind else { continue };
        architecture.block.declarations.push(declaration(DeclarationKind::Signal(objects.clone())));
        Walk(|node: Node| match node {
            Node::Statement(statement) => {
                if let StatementKind::Variable(it) = &statement.kind
                    && objects.names.iter().any(|name| name.is(&it.target.path.last.text))
                {
                    statement.kind = StatementKind::Signal(it.clone());
                }
            }
            Node::Concurrent(statement) => {
                if let ConcurrentKind::Process(process) = &mut statement.kind {
                    process.sensitivity = Sensitivity::All;
                }
            }
            _ => {}
        })
        .block(&mut architecture.block);
    }
}

/// Replaces a `case` by an `if` that tests for one of its choices.
pub fn case_to_if(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        let Node::Statement(statement) = node else { return };
        let StatementKind::Case { selector, arms } = &statement.kind else { return };
        let mut tests = arms.iter().filter_map(|arm| match arm.choices.first()? {
            Choice::Value(value) => Some((value, &arm.body)),
            _ => None,
        });
        if let Some((value, body)) = tests.find(|_| site.here()) {
            let condition = binary(selector.clone(), BinaryOp::Equal, value.clone());
            let last = arms.last().filter(|arm| arm.choices == [Choice::Others]);
            statement.kind = StatementKind::If {
                arms: vec![Arm { condition, body: body.clone() }],
                otherwise: last.map(|arm| arm.body.clone()),
            };
        }
    });
}
