//! Reductions of statements and declarations.

use lockstep_syntax::hvhdl::tree::{
    Alternative, Assignment, Choice, Clause, ConcurrentKind, Constraint, DeclarationKind,
    Instantiated, Path, Statement, StatementKind, TypeDefinition,
};

use super::expressions::substitute;
use super::hierarchy::end_of;
use super::{Draft, Site};
use crate::hvhdl::construct::{assignment, entity_of_work};
use crate::hvhdl::walk::{Node, Walk, walk};

/// The last units first, since what the top level no longer instantiates is swept away.
pub fn drop_concurrent(draft: &mut Draft, site: &mut Site) {
    let mut walk = Walk(|node: Node| {
        if let Node::Block(block) = node {
            site.drop_some(&mut block.statements);
        }
    });
    draft.units.iter_mut().rev().for_each(|unit| walk.unit(unit));
}

pub fn drop_sequential(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        if let Node::Statements(statements) = node {
            site.drop_some(statements);
        }
    });
}

/// Replaces a compound statement by one of its bodies.
pub fn unwrap_sequential(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        let Node::Statements(statements) = node else { return };
        let mut each = statements.iter().enumerate();
        if let Some((at, body)) = each.find_map(|(at, it)| Some((at, one_body(it, site)?))) {
            statements.splice(at..=at, body);
        }
    });
}

fn one_body(statement: &Statement, site: &mut Site) -> Option<Vec<Statement>> {
    match &statement.kind {
        StatementKind::If { arms, otherwise } => {
            arms.iter().map(|arm| &arm.body).chain(otherwise).find(|_| site.here()).cloned()
        }
        StatementKind::Case { arms, .. } => {
            arms.iter().map(|arm| &arm.body).find(|_| site.here()).cloned()
        }
        StatementKind::For { parameter, range, body } => {
            let (value, mut body) = (end_of(range, site)?, body.clone());
            Walk(|node: Node| substitute(node, &parameter.key(), &value)).statements(&mut body);
            Some(body)
        }
        _ => None,
    }
}

pub fn drop_alternatives(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| match node {
        Node::Statement(statement) => match &mut statement.kind {
            StatementKind::If { arms, otherwise } => {
                site.drop_one(arms);
                otherwise.take_if(|_| site.here());
                // An `if` with an `else` has rules of its own, which this keeps.
                if arms.len() > 1 && site.here() {
                    *otherwise = arms.pop().map(|last| last.body);
                }
            }
            StatementKind::Case { arms, .. } => {
                site.drop_one(arms);
                arms.iter_mut().for_each(|arm| site.drop_one(&mut arm.choices));
                arms.last_mut().into_iter().for_each(|arm| make_others(&mut arm.choices, site));
            }
            _ => {}
        },
        Node::Assignment(Assignment { alternatives, .. }) => {
            site.drop_one(alternatives);
            alternatives.last_mut().and_then(|last| last.condition.take_if(|_| site.here()));
        }
        Node::Concurrent(statement) => match &mut statement.kind {
            ConcurrentKind::Select(selection) => {
                site.drop_one(&mut selection.alternatives);
                for alternative in &mut selection.alternatives {
                    site.drop_one(&mut alternative.choices);
                    make_others(&mut alternative.choices, site);
                }
                if let Some(only) = selection.alternatives.iter().find(|_| site.here()) {
                    let plain = assignment(selection.target.clone(), only.value.clone());
                    statement.kind = ConcurrentKind::Assign(plain);
                }
            }
            ConcurrentKind::Instance(instance) => {
                site.drop_some(&mut instance.generics);
                site.drop_some(&mut instance.ports);
            }
            _ => {}
        },
        _ => {}
    });
}

fn make_others(choices: &mut Vec<Choice>, site: &mut Site) {
    if *choices != [Choice::Others] && site.here() {
        *choices = vec![Choice::Others];
    }
}

/// Replaces a process by the concurrent assignment that says the same.
pub fn unwrap_process(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        if let Node::Concurrent(statement) = node
            && let ConcurrentKind::Process(process) = &statement.kind
            && let Some(assignment) = as_assignment(&process.body).filter(|_| site.here())
        {
            statement.kind = ConcurrentKind::Assign(assignment);
        }
    });
}

/// One assignment, or an `if` with one in each arm, taken to have the same target.
fn as_assignment(body: &[Statement]) -> Option<Assignment> {
    let only = |body: &[Statement]| match body {
        [Statement { kind: StatementKind::Signal(assignment), .. }] => Some(assignment.clone()),
        _ => None,
    };
    let [Statement { kind: StatementKind::If { arms, otherwise }, .. }] = body else {
        return only(body);
    };
    let guarded = arms.iter().map(|arm| (&arm.body, Some(arm.condition.clone())));
    let alternatives =
        guarded.chain(otherwise.iter().map(|body| (body, None))).map(|(body, condition)| {
            Some(Alternative { value: only(body)?.alternatives.pop()?.value, condition })
        });
    Some(Assignment {
        target: only(&arms[0].body)?.target,
        alternatives: alternatives.collect::<Option<_>>()?,
    })
}

/// Labels, initial values, components and the literals of enumerations.
pub fn drop_details(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| match node {
        Node::Objects(objects) => drop(objects.value.take_if(|_| site.here())),
        Node::Statement(statement) => drop(statement.label.take_if(|_| site.here())),
        Node::Concurrent(statement) => match &mut statement.kind {
            ConcurrentKind::Instance(instance) => {
                if let Instantiated::Component(name) = &instance.unit
                    && site.here()
                {
                    instance.unit = entity_of_work(&name.last.text);
                }
            }
            ConcurrentKind::ForGenerate { .. } | ConcurrentKind::IfGenerate { .. } => {}
            _ => drop(statement.label.take_if(|_| site.here())),
        },
        Node::Declarations(declarations) => {
            for declaration in declarations {
                if let DeclarationKind::Type(_, TypeDefinition::Enumeration(literals)) =
                    &mut declaration.kind
                {
                    site.drop_one(literals);
                }
            }
        }
        _ => {}
    });
}

pub fn simplify_types(draft: &mut Draft, site: &mut Site) {
    let mut definitions = Vec::new();
    walk(&mut draft.units, |node| {
        let Node::Declarations(declarations) = node else { return };
        definitions.extend(declarations.iter().filter_map(|it| match &it.kind {
            DeclarationKind::Subtype(name, subtype) => Some((name.key(), subtype.clone())),
            _ => None,
        }));
    });
    let expanded = site.among(definitions.len()).map(|chosen| &definitions[chosen]);
    // With no `std_logic`, a file needs no library.
    let in_bits = site.here();
    if in_bits {
        for unit in &mut draft.units {
            unit.context.retain(|clause| !is_of_ieee(clause));
        }
    }
    walk(&mut draft.units, |node| {
        let Node::Subtype(subtype) = node else { return };
        let mark = subtype.mark.last.key();
        match expanded.filter(|(name, _)| *name == mark) {
            Some((_, definition)) if subtype.constraint.is_none() => *subtype = definition.clone(),
            _ if in_bits => subtype.mark = Path::new(&mark.replace("std_logic", "bit")),
            _ if matches!(subtype.constraint.as_deref(), Some(Constraint::Range(_)))
                && site.here() =>
            {
                (subtype.mark, subtype.constraint) = (Path::new("natural"), None);
            }
            _ => {}
        }
    });
}

fn is_of_ieee(clause: &Clause) -> bool {
    match clause {
        Clause::Library(library) => library.is("ieee"),
        Clause::Use(path) => path.prefix.first().is_some_and(|library| library.is("ieee")),
    }
}
