//! Reductions of the hierarchy: instances, generate statements, and the boundary of the top level.

use lockstep_syntax::hvhdl::tree::{
    Association, Block, Choice, Concurrent, ConcurrentKind, DeclarationKind, Element, Expr,
    ExprKind, Header, Instance, Mode, Name, Objects, Ports, Range, Suffix,
};

use super::expressions::substitute;
use super::sweep::{formal_of, formals};
use super::{Draft, Site, rows};
use crate::hvhdl::construct::{assignment, association, attribute, concurrent, declaration, read};
use crate::hvhdl::walk::{Node, Walk, walk};

/// Runs an instance of the top level by itself, on the inputs that it had.
pub fn promote_instance(draft: &mut Draft, site: &mut Site) {
    let statements = draft.top.clone().and_then(|top| Some(draft.block(&top)?.statements.clone()));
    for Concurrent { label, kind, .. } in statements.into_iter().flatten() {
        let (Some(label), ConcurrentKind::Instance(instance)) = (label, kind) else { continue };
        let Some(lag) = site.among(2) else { continue };
        let (entity, trace) = (instance.unit.name().last.key(), rows::deep_trace(draft));
        let Some(header) = draft.header(&entity) else { return };
        let [generics, ports] = formals(header);
        for (position, given) in instance.generics.iter().enumerate() {
            let formal = formal_of(given, generics.get(position));
            let is_formal = |it: &&mut Objects| it.names.iter().any(|it| Some(it.key()) == formal);
            if let Some(generic) = header.generics.iter_mut().find(is_formal) {
                generic.value = given.actual.clone().or(generic.value.take());
            }
        }
        draft.options.inputs.iter_mut().for_each(|row| row.clear());
        for port in ports {
            rows::replay(
                &mut draft.options,
                &trace,
                &format!("{}.{port}", label.key()),
                &port,
                lag,
            );
        }
        draft.top = Some(entity);
        return;
    }
}

/// Gives a port one aggregate, in place of an actual for each of its elements.
pub fn associate_whole(draft: &mut Draft, site: &mut Site) {
    walk(&mut draft.units, |node| {
        let Node::Concurrent(statement) = node else { return };
        let ConcurrentKind::Instance(Instance { ports, .. }) = &mut statement.kind else { return };
        let parts: Vec<_> = ports.iter().map(as_element).collect();
        let runs = parts.chunk_by(|a, b| a.as_ref().map(|it| &it.0) == b.as_ref().map(|it| &it.0));
        let mut start = 0;
        for run in runs {
            if let Some((port, _)) = run[0].as_ref().filter(|_| site.here()) {
                let elements = run.iter().flatten().map(|(_, element)| element.clone()).collect();
                let whole = Expr::new(ExprKind::Aggregate(elements));
                ports.splice(start..start + run.len(), [association(Name::new(port), Some(whole))]);
            }
            start += run.len();
        }
    });
}

/// The port of which an association names one element, and the same as part of an aggregate.
fn as_element(Association { formal, actual, .. }: &Association) -> Option<(String, Element)> {
    let Name { path, suffixes, .. } = formal.as_ref()?;
    let [Suffix::Argument(index)] = &suffixes[..] else { return None };
    let choices = vec![Choice::Value(index.clone())];
    Some((path.last.key(), Element { choices, value: actual.clone()? }))
}

/// Makes a signal of the top level an input with the values that it had, and drops its drivers.
pub fn signal_to_input(draft: &mut Draft, site: &mut Site) {
    let Some(top) = draft.top.clone() else { return };
    let declarations = draft.block(&top).map(|block| block.declarations.clone());
    for (position, declared) in declarations.into_iter().flatten().enumerate() {
        let DeclarationKind::Signal(objects) = declared.kind else { continue };
        let Some(lag) = site.among(2) else { continue };
        let trace = rows::deep_trace(draft);
        let names: Vec<_> = objects.names.iter().map(|name| name.key()).collect();
        names.iter().for_each(|name| rows::replay(&mut draft.options, &trace, name, name, lag));
        if let Some(block) = draft.block(&top) {
            block.declarations.remove(position);
            drop_assignments(block, &names);
        }
        if let Some(header) = draft.header(&top) {
            header.ports.push(Ports { mode: Mode::In, objects });
        }
        return;
    }
}

fn drop_assignments(block: &mut Block, signals: &[String]) {
    use lockstep_syntax::hvhdl::tree::StatementKind::Signal;
    let stays = |target: &Name| !signals.contains(&target.path.last.key());
    Walk(|node: Node| match node {
        Node::Block(block) => block.statements.retain(|statement| match &statement.kind {
            ConcurrentKind::Assign(assignment) => stays(&assignment.target),
            ConcurrentKind::Select(selection) => stays(&selection.target),
            _ => true,
        }),
        Node::Statements(body) => {
            body.retain(|it| !matches!(&it.kind, Signal(it) if !stays(&it.target)))
        }
        _ => {}
    })
    .block(block);
}

/// Replaces the first statement for which `inner` gives a block by the contents of that block.
fn splice(draft: &mut Draft, mut inner: impl FnMut(&ConcurrentKind) -> Option<Block>) {
    walk(&mut draft.units, |node| {
        let Node::Block(block) = node else { return };
        let mut statements = block.statements.iter().enumerate();
        if let Some((at, inner)) = statements.find_map(|(at, it)| Some((at, inner(&it.kind)?))) {
            block.declarations.extend(inner.declarations);
            block.statements.splice(at..=at, inner.statements);
        }
    });
}

/// Keeps the block of an `if`, or the first or last copy of a `for`.
pub fn unwrap_generate(draft: &mut Draft, site: &mut Site) {
    splice(draft, |kind| match kind {
        ConcurrentKind::IfGenerate { block, .. } => site.here().then(|| block.clone()),
        ConcurrentKind::ForGenerate { parameter, range, block } => {
            let (value, mut block) = (end_of(range, site)?, block.clone());
            Walk(|node: Node| substitute(node, &parameter.key(), &value)).block(&mut block);
            Some(block)
        }
        _ => None,
    });
}

/// One of the two ends of a range.
pub fn end_of(range: &Range, site: &mut Site) -> Option<Expr> {
    let end = site.among(2)?;
    let bound_of = |name| read(attribute(name, ["left", "right"][end]));
    Some(match range {
        Range::Bounds { left, right, .. } => [left, right][end].clone(),
        Range::Attribute(name) => {
            let mut prefix = name.clone();
            prefix.suffixes.pop();
            bound_of(prefix)
        }
        Range::Subtype(subtype) => bound_of(Name::new(&subtype.mark.last.text)),
    })
}

pub fn inline_instance(draft: &mut Draft, site: &mut Site) {
    let mut library = draft.clone();
    splice(draft, |kind| {
        let ConcurrentKind::Instance(instance) = kind else { return None };
        let entity = site.here().then(|| instance.unit.name().last.key())?;
        let header = library.header(&entity)?.clone();
        Some(inlined(instance, &header, library.block(&entity)?.clone()))
    });
}

/// A formal whose actual is a name or a scalar literal gives way to that. Any other becomes a constant or a signal.
fn inlined(instance: &Instance, header: &Header, mut block: Block) -> Block {
    let generics = header.generics.iter().map(|it| (None, it));
    let ports = header.ports.iter().map(|it| (Some(it.mode), &it.objects));
    let maps = [&instance.generics, &instance.ports].into_iter().zip(formals(header));
    let wires: Vec<_> = maps
        .flat_map(|(map, formals)| {
            map.iter().enumerate().map(move |(at, it)| (formal_of(it, formals.get(at)), it))
        })
        .collect();
    let (mut declarations, mut renamings, mut links) = (Vec::new(), Vec::new(), Vec::new());
    for (mode, objects) in generics.chain(ports) {
        for name in &objects.names {
            let own = wires.iter().filter(|(formal, _)| *formal == Some(name.key()));
            let own: Vec<_> = own
                .filter_map(|(_, it)| {
                    Some((it.formal.clone().unwrap_or(Name::new(&name.text)), it.actual.clone()?))
                })
                .collect();
            let mut objects = Objects { names: vec![name.clone()], ..objects.clone() };
            match (mode, &own[..]) {
                (_, [(formal, actual)])
                    if formal.simple().is_some()
                        && (actual.as_name().is_some()
                            || matches!(
                                actual.kind,
                                ExprKind::Number(_) | ExprKind::Character(_)
                            )) =>
                {
                    renamings.push((name.key(), actual.clone()));
                }
                (None, _) => {
                    objects.value = own.first().map(|(_, actual)| actual.clone()).or(objects.value);
                    declarations.push(declaration(DeclarationKind::Constant(objects)));
                }
                (Some(mode), _) => {
                    declarations.push(declaration(DeclarationKind::Signal(objects)));
                    links.extend(
                        own.into_iter().filter_map(|(formal, actual)| link(mode, formal, actual)),
                    );
                }
            }
        }
    }
    block.declarations.splice(0..0, declarations);
    for (formal, actual) in renamings {
        Walk(|node: Node| substitute(node, &formal, &actual)).block(&mut block);
    }
    block.statements.extend(links);
    block
}

/// The assignment that does the work of an association.
fn link(mode: Mode, formal: Name, actual: Expr) -> Option<Concurrent> {
    let assignment = match mode {
        Mode::In => assignment(formal, actual),
        Mode::Out => assignment(actual.as_name()?.clone(), read(formal)),
    };
    Some(concurrent(None, ConcurrentKind::Assign(assignment)))
}
