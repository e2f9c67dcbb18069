//! Removes what nothing refers to: entities, generics and ports, declarations, and packages.
//!
//! It goes by names alone, so a name that is used anywhere in a design keeps all that it may mean.

use lockstep_syntax::hvhdl::tree::{
    Association, Clause, ConcurrentKind, DeclarationKind, Header, Ident, Instantiated, Objects,
    Sensitivity, TypeDefinition, Unit, UnitKind,
};
use rustc_hash::FxHashSet;

use super::{Draft, Site};
use crate::hvhdl::walk::{Node, Walk, walk};

type Names = FxHashSet<String>;

pub fn sweep(draft: &mut Draft) {
    loop {
        let before = draft.units.clone();
        unused_entities(draft);
        let entities: Vec<_> = draft.headers().map(|header| header.name.key()).collect();
        entities.iter().for_each(|entity| design(draft, entity));
        packages(draft);
        if draft.units == before {
            return;
        }
    }
}

pub fn drop_unit_or_clause(draft: &mut Draft, site: &mut Site) {
    site.drop_one(&mut draft.units);
    draft.units.iter_mut().for_each(|unit| site.drop_some(&mut unit.context));
    walk(&mut draft.units, |node| {
        if let Node::Declarations(declarations) = node {
            site.drop_some(declarations);
        }
    });
}

/// The entity that a unit declares or implements.
pub fn entity_of(unit: &Unit) -> Option<String> {
    match &unit.kind {
        UnitKind::Entity(entity) => Some(entity.header.name.key()),
        UnitKind::Architecture(architecture) => Some(architecture.entity.key()),
        UnitKind::Package(_) | UnitKind::Unsupported(_) => None,
    }
}

fn unused_entities(draft: &mut Draft) {
    let Some(top) = draft.top.clone() else { return };
    let instantiated = draft.instantiated();
    draft
        .units
        .retain(|unit| entity_of(unit).is_none_or(|it| it == top || instantiated.contains(&it)));
}

fn references<'u>(units: impl Iterator<Item = &'u mut Unit>) -> Names {
    let mut names = Names::default();
    let mut walk = Walk(|node: Node| match node {
        Node::Name(name) => names.extend([name.path.last.key()]),
        Node::Subtype(subtype) => names.extend([subtype.mark.last.key()]),
        Node::Concurrent(statement) => {
            if let ConcurrentKind::Instance(instance) = &statement.kind
                && let Instantiated::Component(component) = &instance.unit
            {
                names.insert(component.last.key());
            }
        }
        Node::Declarations(declarations) => {
            names.extend(declarations.iter().filter_map(|it| match &it.kind {
                DeclarationKind::Type(_, TypeDefinition::UnconstrainedArray { index, .. }) => {
                    Some(index.last.key())
                }
                _ => None,
            }));
        }
        _ => {}
    });
    units.for_each(|unit| walk.unit(unit));
    names
}

fn design(draft: &mut Draft, entity: &str) {
    let is_own = |unit: &&mut Unit| entity_of(unit).as_deref() == Some(entity);
    let used = references(draft.units.iter_mut().filter(is_own));
    draft.units.iter_mut().filter(is_own).for_each(|unit| unused_declarations(unit, &used));
    keep_formals(draft, entity, &used);
}

/// Drops one generic or port, for a case that needs another which nothing refers to.
pub fn drop_formal(draft: &mut Draft, site: &mut Site) {
    let chosen = draft.headers().find_map(|header| {
        let mut kept = formals(header).concat();
        kept.remove(site.among(kept.len())?);
        Some((header.name.key(), Names::from_iter(kept)))
    });
    if let Some((entity, kept)) = chosen {
        keep_formals(draft, &entity, &kept);
    }
}

/// Drops an entity's other generics and ports, with their associations.
fn keep_formals(draft: &mut Draft, entity: &str, used: &Names) {
    let Some(declared) = draft.header(entity).map(|header| formals(header)) else { return };
    walk(&mut draft.units, |node| match node {
        Node::Header(header) if header.name.key() == entity => {
            header.generics.retain_mut(|generics| keep_used(generics, used));
            header.ports.retain_mut(|ports| keep_used(&mut ports.objects, used));
        }
        Node::Concurrent(statement) => {
            if let ConcurrentKind::Instance(instance) = &mut statement.kind
                && instance.unit.name().last.key() == entity
            {
                for (map, formals) in
                    [&mut instance.generics, &mut instance.ports].into_iter().zip(&declared)
                {
                    let mut in_order = formals.iter();
                    map.retain(|it| {
                        formal_of(it, in_order.next()).is_none_or(|it| used.contains(&it))
                    });
                }
            }
        }
        _ => {}
    });
}

/// The names of the generics, and of the ports.
pub fn formals(header: &Header) -> [Vec<String>; 2] {
    let generics = header.generics.iter().flat_map(|generics| &generics.names);
    let ports = header.ports.iter().flat_map(|ports| &ports.objects.names);
    [generics.map(Ident::key).collect(), ports.map(Ident::key).collect()]
}

/// `in_order` is the formal at the association's position.
pub fn formal_of(association: &Association, in_order: Option<&String>) -> Option<String> {
    association.formal.as_ref().map(|name| name.path.last.key()).or(in_order.cloned())
}

fn keep_used(objects: &mut Objects, used: &Names) -> bool {
    objects.names.retain(|name| used.contains(&name.key()));
    !objects.names.is_empty()
}

fn unused_declarations(unit: &mut Unit, used: &Names) {
    use DeclarationKind as D;
    let is_used = |name: &Ident| used.contains(&name.key());
    walk(std::slice::from_mut(unit), |node| match node {
        Node::Declarations(declarations) => declarations.retain_mut(|it| match &mut it.kind {
            D::Constant(objects) | D::Signal(objects) | D::Variable(objects) => {
                keep_used(objects, used)
            }
            D::Type(name, TypeDefinition::Enumeration(literals)) => {
                is_used(name) || literals.iter().any(is_used)
            }
            D::Subtype(name, _) | D::Type(name, _) | D::Component(Header { name, .. }) => {
                is_used(name)
            }
            D::Unsupported(names, _) => names.iter().any(is_used),
            D::Attribute(_) => false,
            D::Use(_) => true,
        }),
        Node::Sensitivity(sensitivity) => {
            if let Sensitivity::List(names) = sensitivity {
                names.retain(|name| is_used(&name.path.last));
                // A process with no list would never stop in VHDL.
                if names.is_empty() {
                    *sensitivity = Sensitivity::All;
                }
            }
        }
        _ => {}
    });
}

fn packages(draft: &mut Draft) {
    let (used, mut empty) = (references(draft.units.iter_mut()), Names::default());
    draft.units.retain_mut(|unit| {
        if let UnitKind::Package(_) = unit.kind {
            unused_declarations(unit, &used);
        }
        match &unit.kind {
            UnitKind::Package(it) if it.declarations.is_empty() => !empty.insert(it.name.key()),
            _ => true,
        }
    });
    for unit in &mut draft.units {
        unit.context.retain(|clause| match clause {
            Clause::Use(path) => !path.prefix.iter().any(|name| empty.contains(&name.key())),
            Clause::Library(_) => true,
        });
    }
}
