//! Reductions of expressions, and the substitution of one for a name.

use lockstep_syntax::hvhdl::tree::{
    BinaryOp, Choice, ConcurrentKind, DeclarationKind, Element, Expr, ExprKind, Level, Name,
    Objects, Sensitivity, Suffix,
};

use super::sweep::entity_of;
use super::{Draft, Site};
use crate::hvhdl::construct::{bit, number, word};
use crate::hvhdl::walk::{Node, Walk, walk};

/// Replaces an expression by one of its parts or by a literal. Types are left to the front end.
pub fn simplify(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        let Node::Expr(expr) = node else { return };
        let part = parts(expr).into_iter().find(|_| site.here()).cloned();
        if let Some(simpler) = part.or_else(|| literals(expr).into_iter().find(|_| site.here())) {
            *expr = simpler;
        }
        match &mut expr.kind {
            ExprKind::Chain(_, rest) => {
                site.drop_one(rest);
                // Where any operator shows the fault, a plain one keeps it one finding.
                if rest.iter().all(|link| link.0.level() == Level::Logical)
                    && let Some(plain) = site.among(2)
                {
                    rest.iter_mut().for_each(|link| link.0 = [BinaryOp::Or, BinaryOp::And][plain]);
                }
            }
            ExprKind::Aggregate(elements) if elements.len() > 2 || are_named(elements) => {
                site.drop_one(elements)
            }
            _ => {}
        }
    });
}

pub fn is_literal(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Number(_) | ExprKind::Character(_) | ExprKind::String(_) | ExprKind::BitString(_)
    )
}

fn are_named(elements: &[Element]) -> bool {
    elements.iter().all(|element| !element.choices.is_empty())
}

pub fn parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Parenthesized(inner) | ExprKind::Unary(_, inner) => vec![inner],
        ExprKind::Chain(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|it| &it.1)).collect()
        }
        ExprKind::Name(name) => (name.suffixes.iter())
            .filter_map(|suffix| match suffix {
                Suffix::Argument(inner) | Suffix::Qualified(inner) => Some(inner),
                Suffix::Attribute(_) => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The literals that may have the expression's type.
fn literals(expr: &Expr) -> Vec<Expr> {
    let filled = |value| {
        Expr::new(ExprKind::Aggregate(vec![Element { choices: vec![Choice::Others], value }]))
    };
    let scalars = || {
        vec![number(0), number(1), number(2), word("true"), word("false"), bit(false), bit(true)]
    };
    match &expr.kind {
        ExprKind::Number(text) if text.len() > 1 => [0, 1, 9].map(number).into(),
        ExprKind::Number(_)
        | ExprKind::Character(_)
        | ExprKind::String(_)
        | ExprKind::BitString(_) => Vec::new(),
        ExprKind::Name(name) if name.path.last.is("true") || name.path.last.is("false") => {
            Vec::new()
        }
        ExprKind::Aggregate(elements) => {
            elements.iter().map(|element| filled(element.value.clone())).collect()
        }
        _ => (sum(expr).map(number).into_iter())
            .chain(scalars())
            .chain([bit(false), bit(true), word("false"), number(0)].map(filled))
            .collect(),
    }
}

/// The value of a sum or difference of numbers.
fn sum(expr: &Expr) -> Option<i64> {
    let term = |term: &Expr| match &term.kind {
        ExprKind::Number(text) => text.parse::<u32>().ok().map(i64::from),
        _ => None,
    };
    let ExprKind::Chain(first, links) = &expr.kind else { return None };
    links.iter().try_fold(term(first)?, |sum, (operator, next)| match operator {
        BinaryOp::Add => Some(sum + term(next)?),
        BinaryOp::Subtract => Some(sum - term(next)?),
        _ => None,
    })
}

/// Puts the value of a constant, a generic or a plainly assigned signal where it is read.
pub fn inline_definitions(draft: &mut Draft, site: &mut Site) {
    let (mut chosen, given) = (None, draft.options.generics.clone());
    for unit in &mut draft.units {
        let entity = entity_of(unit);
        let mut offer = |name: String, value: Option<&Expr>| {
            let Some(value) = value.filter(|_| site.here()) else { return false };
            chosen = Some((entity.clone(), name, value.clone()));
            true
        };
        Walk(|node: Node| match node {
            Node::Header(header) => {
                for Objects { names, value, .. } in &header.generics {
                    let given = given
                        .get(&names[0].key())
                        .map(|cell| word(cell.to_string().trim_matches('"')));
                    offer(names[0].key(), given.as_ref().or(value.as_ref()));
                }
            }
            Node::Declarations(declarations) => {
                for declaration in declarations {
                    if let DeclarationKind::Constant(Objects { names, value, .. }) =
                        &declaration.kind
                    {
                        offer(names[0].key(), value.as_ref());
                    }
                }
            }
            Node::Block(block) => block.statements.retain(|statement| {
                let ConcurrentKind::Assign(assignment) = &statement.kind else { return true };
                match (assignment.target.simple(), &assignment.alternatives[..]) {
                    (Some(target), [only]) => !offer(target.key(), Some(&only.value)),
                    _ => true,
                }
            }),
            _ => {}
        })
        .unit(unit);
    }
    let Some((entity, name, value)) = chosen else { return };
    for unit in draft.units.iter_mut().filter(|it| entity.is_none() || entity_of(it) == entity) {
        Walk(|node: Node| substitute(node, &name, &value)).unit(unit);
    }
}

/// For a walk: puts `value` for the name `key`. A value that has that name in it is put nowhere,
/// as the walk would go on into it for ever.
pub fn substitute(node: Node, key: &str, value: &Expr) {
    let is_key = |name: &Name| name.path.last.key() == key;
    let rename = |name: &mut Name| {
        if let Some(new) = value.as_name().filter(|_| is_key(name) && !mentions(value, key)) {
            name.path = new.path.clone();
            name.suffixes.splice(0..0, new.suffixes.iter().cloned());
        }
    };
    match node {
        Node::Expr(expr) => {
            let is_bare = |name: &Name| is_key(name) && name.suffixes.is_empty();
            if expr.as_name().is_some_and(is_bare) && !mentions(value, key) {
                *expr = value.clone();
            }
        }
        Node::Name(name) => rename(name),
        Node::Sensitivity(Sensitivity::List(names)) => names.iter_mut().for_each(rename),
        _ => {}
    }
}

fn mentions(expr: &Expr, key: &str) -> bool {
    let mut found = false;
    Walk(|node: Node| found |= matches!(node, Node::Name(name) if name.path.last.key() == key))
        .expr(&mut expr.clone());
    found
}
