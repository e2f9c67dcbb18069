//! Looks up declarations by name alone, in a program that need not be well formed.

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::tree::{
    Block, Clause, ConcurrentKind, Declaration, DeclarationKind, Entity, File, Ident, Instantiated,
    Objects, Path, Unit, UnitKind,
};

/// How many subtypes are followed to their type. They may form a cycle.
const LONGEST_CHAIN: usize = 100;

#[derive(Clone, Copy)]
pub struct Library<'t>(pub &'t [File]);

/// A place in one design: its entity, and the blocks around the place, outermost first.
struct Region<'t> {
    entity: &'t Entity,
    blocks: Vec<&'t Block>,
}

impl<'t> Library<'t> {
    /// The latest first, since it replaces any other of its name.
    fn units(self) -> impl Iterator<Item = &'t Unit> {
        self.0.iter().flat_map(|file| &file.units).rev()
    }

    pub fn entity(self, name: &str) -> Option<(&'t [Clause], &'t Entity)> {
        self.units().find_map(|unit| match &unit.kind {
            UnitKind::Entity(it) if it.header.name.key() == name => Some((&unit.context[..], it)),
            _ => None,
        })
    }

    fn design(self, entity: &str, architecture: Option<&Ident>) -> Option<Region<'t>> {
        let is_wanted = |name: &Ident| architecture.is_none_or(|it| it.key() == name.key());
        let block = self.units().find_map(|unit| match &unit.kind {
            UnitKind::Architecture(it) if it.entity.key() == entity && is_wanted(&it.name) => {
                Some(&it.block)
            }
            _ => None,
        })?;
        Some(Region { entity: self.entity(entity)?.1, blocks: vec![block] })
    }

    /// The package that declares a type or a subtype, and its declaration.
    fn packaged(self, mark: &Path) -> Option<(&'t Ident, &'t DeclarationKind)> {
        let is_meant = |name: &Ident| mark.prefix.last().is_none_or(|it| it.key() == name.key());
        self.units().find_map(|unit| match &unit.kind {
            UnitKind::Package(package) if is_meant(&package.name) => {
                Some((&package.name, type_named(&mark.last, package.declarations.iter())?))
            }
            _ => None,
        })
    }

    /// Which of the types of truth values a mark in an entity stands for, if any.
    pub fn spelling(self, mark: &Path) -> Option<Spelling> {
        let parent = |mark: &&Path| match self.packaged(mark)? {
            (_, DeclarationKind::Subtype(_, subtype)) => Some(&subtype.mark),
            _ => None,
        };
        let base = std::iter::successors(Some(mark), parent).take(LONGEST_CHAIN).last()?;
        match base.last.key().as_str() {
            "boolean" => Some(Spelling::Boolean),
            "bit" => Some(Spelling::Bit),
            "std_logic" | "std_ulogic" => Some(Spelling::StdLogic),
            _ => None,
        }
    }

    /// A name by which any unit knows the type of a column, such as `stages(2).u.x`.
    pub fn public_type(self, top: &str, column: &str) -> Option<String> {
        let (labels, name) = column.rsplit_once('.').unwrap_or(("", column));
        let mut region = self.design(top, None)?;
        for label in labels.split_terminator('.').filter_map(|it| it.split('(').next()) {
            let mut statements = region.blocks.last()?.statements.iter();
            match &statements.find(|it| it.label.as_ref().is_some_and(|it| it.key() == label))?.kind
            {
                ConcurrentKind::ForGenerate { block, .. }
                | ConcurrentKind::IfGenerate { block, .. } => region.blocks.push(block),
                ConcurrentKind::Instance(instance) => {
                    let architecture = match &instance.unit {
                        Instantiated::Entity { architecture, .. } => architecture.as_ref(),
                        Instantiated::Component(_) => None,
                    };
                    region = self.design(&instance.unit.name().last.key(), architecture)?;
                }
                _ => return None,
            }
        }
        let mut mark = &region.signal(name)?.subtype.mark;
        for _ in 0..LONGEST_CHAIN {
            match type_named(&mark.last, region.declarations()).filter(|_| mark.prefix.is_empty()) {
                Some(DeclarationKind::Subtype(_, subtype)) => mark = &subtype.mark,
                Some(_) => break,
                None => {
                    return Some(format!(
                        "work.{}.{}",
                        self.packaged(mark)?.0.text,
                        mark.last.text
                    ));
                }
            }
        }
        None
    }
}

impl<'t> Region<'t> {
    /// The innermost first.
    fn declarations(&self) -> impl Iterator<Item = &'t Declaration> {
        let inner = self.blocks.iter().rev().flat_map(|block| &block.declarations);
        inner.chain(&self.entity.declarations)
    }

    fn signal(&self, name: &str) -> Option<&'t Objects> {
        let signals = self.declarations().filter_map(|declaration| match &declaration.kind {
            DeclarationKind::Signal(objects) => Some(objects),
            _ => None,
        });
        let ports = self.entity.header.ports.iter().map(|ports| &ports.objects);
        signals.chain(ports).find(|objects| objects.names.iter().any(|it| it.key() == name))
    }
}

fn type_named<'t>(
    name: &Ident,
    declarations: impl Iterator<Item = &'t Declaration>,
) -> Option<&'t DeclarationKind> {
    declarations.map(|declaration| &declaration.kind).find(|kind| {
        matches!(kind, DeclarationKind::Type(own, _) | DeclarationKind::Subtype(own, _) if own.key() == name.key())
    })
}
