//! The design units of a program's files, and which of them is the top level.
//!
//! The order of units does not matter, except that a later one replaces an earlier of its name.

use indexmap::IndexMap;
use lockstep_syntax::hvhdl::tree::{
    Architecture, Block, ConcurrentKind, Declaration, Entity, File, Ident, Package, Unit,
    UnitClass, UnitKind,
};
use lockstep_syntax::{Span, Stop, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, NAME};
use crate::hvhdl::statics::behavior::COMP_ELAB;

#[derive(Default)]
pub struct Library<'t> {
    entities: IndexMap<String, &'t Unit>,
    /// By entity, each with its name.
    architectures: FxHashMap<String, Vec<(&'t Ident, &'t Unit)>>,
    packages: IndexMap<String, &'t Unit>,
}

/// An entity and one of its architectures.
#[derive(Clone, Copy)]
pub(super) struct DesignUnit<'t> {
    pub entity: &'t Entity,
    pub entity_unit: &'t Unit,
    pub architecture: &'t Architecture,
    pub architecture_unit: &'t Unit,
}

impl<'t> Library<'t> {
    pub fn new(files: &'t [File]) -> Lowered<Self> {
        let mut library = Library::default();
        let mut bound_to = Vec::new();
        for unit in files.iter().flat_map(|file| &file.units) {
            let (class, name) = match &unit.kind {
                UnitKind::Entity(entity) => (UnitClass::Entity, &entity.header.name),
                UnitKind::Package(package) => (UnitClass::Package, &package.name),
                UnitKind::Architecture(Architecture { name, entity, .. }) => {
                    (UnitClass::Architecture { entity: entity.clone() }, name)
                }
                UnitKind::Unsupported(unit) => (unit.class.clone(), &unit.name),
            };
            match class {
                UnitClass::Entity => drop(library.entities.insert(name.key(), unit)),
                UnitClass::Package => drop(library.packages.insert(name.key(), unit)),
                UnitClass::Architecture { entity } => {
                    library.architectures.entry(entity.key()).or_default().push((name, unit));
                    bound_to.push(entity);
                }
                UnitClass::Other => {}
            }
        }
        match bound_to.iter().find(|entity| !library.entities.contains_key(&entity.key())) {
            Some(entity) => {
                Err(NAME.premise("visible").rejects(entity.span, no_entity(&entity.text)))
            }
            None => Ok(library),
        }
    }

    /// The architecture is the last of the entity, unless one is named. `span` is the use.
    pub(super) fn design(
        &self,
        name: &str,
        architecture: Option<&Ident>,
        span: Span,
    ) -> Lowered<DesignUnit<'t>> {
        let entity_unit = *self
            .entities
            .get(name)
            .ok_or_else(|| COMP_ELAB.premise("D(e)").rejects(span, no_entity(name)))?;
        let UnitKind::Entity(entity) = &entity_unit.kind else { return Err(refusal(entity_unit)) };
        let is_wanted = |name: &Ident| architecture.is_none_or(|wanted| wanted.key() == name.key());
        let Some(&(_, architecture_unit)) =
            self.architectures_of(name).iter().rfind(|(name, _)| is_wanted(name))
        else {
            let (span, named) = match architecture {
                Some(wanted) => (wanted.span, format!(" `{}`", wanted.text)),
                None => (entity.header.name.span, String::new()),
            };
            return Err(COMP_ELAB
                .premise("D(e)")
                .rejects(span, format!("`{name}` has no architecture{named}")));
        };
        match &architecture_unit.kind {
            UnitKind::Architecture(architecture) => {
                Ok(DesignUnit { entity, entity_unit, architecture, architecture_unit })
            }
            _ => Err(refusal(architecture_unit)),
        }
    }

    fn architectures_of(&self, entity: &str) -> &[(&'t Ident, &'t Unit)] {
        self.architectures.get(entity).map_or(&[], Vec::as_slice)
    }

    pub(super) fn package(&self, name: &Ident) -> Lowered<(&'t Unit, &'t Package)> {
        let Some(&unit) = self.packages.get(&name.key()) else {
            let message = format!("no package `{}` is in the files given", name.text);
            return Err(NAME.premise("visible").rejects(name.span, message));
        };
        match &unit.kind {
            UnitKind::Package(package) => Ok((unit, package)),
            _ => Err(refusal(unit)),
        }
    }

    pub(super) fn has_package(&self, name: &Ident) -> bool {
        self.packages.contains_key(&name.key())
    }

    fn supported_packages(&self) -> impl Iterator<Item = &'t Package> {
        self.packages.values().filter_map(|unit| match &unit.kind {
            UnitKind::Package(package) => Some(package),
            _ => None,
        })
    }

    pub(super) fn package_names(&self) -> impl Iterator<Item = &'t Ident> {
        self.supported_packages().map(|package| &package.name)
    }

    pub(super) fn package_declarations(&self) -> impl Iterator<Item = &'t Declaration> {
        self.supported_packages().flat_map(|package| &package.declarations)
    }

    pub fn entity_names(&self) -> impl Iterator<Item = &str> {
        self.entities.keys().map(String::as_str)
    }

    /// The entities that could be the top level: those that no other instantiates.
    ///
    /// A testbench, which has no ports and is outside the subset, is disregarded. So is any other
    /// unsupported design, as long as there is one that is supported.
    pub fn roots(&self) -> Vec<&str> {
        let is_supported = |name: &str| self.design(name, None, Span::default()).is_ok();
        let mut designs: Vec<&str> = self.entity_names().collect();
        if designs.iter().any(|name| is_supported(name)) {
            designs.retain(|name| is_supported(name) || self.has_ports(name));
        }
        let mut instantiated = FxHashSet::default();
        for &name in &designs {
            let mut used = Vec::new();
            for (_, unit) in self.architectures_of(name) {
                match &unit.kind {
                    UnitKind::Architecture(architecture) => {
                        instances(&architecture.block, &mut used)
                    }
                    UnitKind::Unsupported(unit) => used.extend(&unit.instantiates),
                    _ => unreachable!("only architectures are listed under an entity"),
                }
            }
            instantiated.extend(used.into_iter().map(Ident::key).filter(|used| used != name));
        }
        keep_if_any(&mut designs, |name| !instantiated.contains(name));
        keep_if_any(&mut designs, is_supported);
        designs
    }

    fn has_ports(&self, entity: &str) -> bool {
        !matches!(&self.entities[entity].kind, UnitKind::Entity(entity) if entity.header.ports.is_empty())
    }
}

/// Keeps the names that pass, unless none does.
pub fn keep_if_any(names: &mut Vec<&str>, keep: impl Fn(&str) -> bool) {
    let kept: Vec<_> = names.iter().copied().filter(|name| keep(name)).collect();
    if !kept.is_empty() {
        *names = kept;
    }
}

fn instances<'t>(block: &'t Block, names: &mut Vec<&'t Ident>) {
    for statement in &block.statements {
        match &statement.kind {
            ConcurrentKind::Instance(instance) => names.push(&instance.unit.name().last),
            ConcurrentKind::ForGenerate { block, .. }
            | ConcurrentKind::IfGenerate { block, .. } => {
                deeper(|| instances(block, names));
            }
            _ => {}
        }
    }
}

fn no_entity(name: &str) -> String {
    format!("no entity `{name}` is in the files given")
}

fn refusal(unit: &Unit) -> Stop {
    match &unit.kind {
        UnitKind::Unsupported(unit) => Stop::unsupported(unit.skipped.reason.clone()),
        _ => unreachable!("a unit is listed under its own class"),
    }
}
