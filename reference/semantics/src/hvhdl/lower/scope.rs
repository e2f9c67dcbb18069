//! Declarative regions, use clauses and packages: what a name denotes.

use std::sync::Arc;

use lockstep_syntax::hvhdl::checked::{ObjectId, Spelling};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{Clause, Header, Ident, Path};
use lockstep_syntax::{Diagnostic, Limit, Stop, deeper};
use rustc_hash::FxHashMap;

use super::standard::{VECTOR_ARITHMETIC, foreign_name, is_of_std_logic_1164};
use super::types::Subtype;
use super::{Lowered, Lowering, NAME};
use crate::Premise;
use crate::hvhdl::differences::legality;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ScopeId(usize);

impl ScopeId {
    pub const STANDARD: ScopeId = ScopeId(0);
}

#[derive(Default)]
pub(super) struct Scope<'t> {
    parent: Option<ScopeId>,
    names: FxHashMap<String, Meaning<'t>>,
    /// The packages that use clauses have opened, whole or for one name.
    used: Vec<(ScopeId, Option<String>)>,
    /// Whether a use clause names `std_logic_1164`. Only standard VHDL needs one.
    uses_std_logic: bool,
    /// The same of a library clause and `ieee`.
    has_ieee: bool,
}

impl<'t> Scope<'t> {
    pub fn outermost(names: FxHashMap<String, Meaning<'t>>) -> Self {
        Scope { names, ..Scope::default() }
    }
}

#[derive(Clone)]
pub(super) enum Meaning<'t> {
    Object(ObjectId),
    Clock,
    Reset {
        active: bool,
        spelling: Spelling,
    },
    Type(Subtype),
    Truth(bool),
    /// Enumeration literals overload each other.
    Literals(Vec<Literal>),
    /// A standard function that turns bits of one spelling into the other.
    Respelling(Spelling),
    /// A component, and the scope in which it is declared.
    Component(&'t Header, ScopeId),
    Label,
    /// Declared in a package, with a construct that is outside the subset.
    Unsupported(Diagnostic),
}

#[derive(Clone)]
pub(super) struct Literal {
    pub ty: Subtype,
    pub position: usize,
}

#[derive(Clone, Copy)]
pub(super) enum PackageState {
    InProgress,
    Lowered(ScopeId),
}

impl<'t> Lowering<'t> {
    pub(super) fn new_scope(&mut self, parent: ScopeId) -> ScopeId {
        self.scopes.push(Scope { parent: Some(parent), ..Scope::default() });
        ScopeId(self.scopes.len() - 1)
    }

    pub(super) fn within<T>(&mut self, scope: ScopeId, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = deeper(|| inner(self));
        self.scope = outer;
        result
    }

    /// Runs `inner` in a new region inside the present one.
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.new_scope(self.scope);
        self.within(scope, inner)
    }

    /// `premise` says that the name is new.
    pub(super) fn declare(
        &mut self,
        name: &Ident,
        meaning: Meaning<'t>,
        premise: Premise,
    ) -> Lowered<()> {
        let names = &mut self.scopes[self.scope.0].names;
        match (names.get_mut(&name.key()), meaning) {
            (None, meaning) => drop(names.insert(name.key(), meaning)),
            (Some(Meaning::Literals(known)), Meaning::Literals(new))
                if known.last().is_none_or(|last| last.ty.base != new[0].ty.base) =>
            {
                known.extend(new);
            }
            _ => {
                return Err(
                    premise.rejects(name.span, format!("`{}` is already declared", name.text))
                );
            }
        }
        Ok(())
    }

    /// Makes every use of the name report `reason`.
    pub(super) fn declare_unsupported(&mut self, name: &Ident, reason: &Diagnostic) {
        self.scopes[self.scope.0].names.insert(name.key(), Meaning::Unsupported(reason.clone()));
    }

    fn enclosing(&self) -> impl Iterator<Item = &Scope<'t>> {
        let parent = |scope: &&Scope| scope.parent.map(|parent| &self.scopes[parent.0]);
        std::iter::successors(Some(&self.scopes[self.scope.0]), parent)
    }

    /// What the name is declared as in the design itself, and not in a package.
    pub(super) fn declared(&self, name: &Ident) -> Option<&Meaning<'t>> {
        let key = name.key();
        self.enclosing()
            .filter(|scope| scope.parent.is_some())
            .find_map(|scope| scope.names.get(&key))
    }

    /// The packages in which use clauses let `key` be looked up.
    fn opened_for(&self, key: &str) -> impl Iterator<Item = ScopeId> {
        let used = self.enclosing().flat_map(|scope| &scope.used);
        used.filter(move |(_, only)| only.as_ref().is_none_or(|only| only == key))
            .map(|(package, _)| *package)
    }

    /// Two packages that declare one name hide it from each other, unless it can be overloaded.
    fn is_ambiguous(&self, name: &Ident) -> bool {
        let key = name.key();
        let mut declaring = self.opened_for(&key).filter(|package| {
            let meaning = self.scopes[package.0].names.get(&key);
            !matches!(meaning, None | Some(Meaning::Literals(_) | Meaning::Unsupported(_)))
        });
        let first = declaring.next();
        declaring.any(|other| Some(other) != first) && self.declared(name).is_none()
    }

    /// Declarations hide what use clauses bring in, and both hide the standard names.
    pub(super) fn visible(&self, name: &Ident) -> Option<Meaning<'t>> {
        let key = name.key();
        let declared = self.enclosing().filter(|scope| scope.parent.is_some());
        let scopes = declared.chain(self.opened_for(&key).map(|package| &self.scopes[package.0]));
        let mut meanings =
            scopes.chain(self.scopes.first()).filter_map(|scope| scope.names.get(&key));
        let mut meaning = meanings.next()?.clone();
        if let Meaning::Literals(literals) = &mut meaning {
            for other in meanings {
                if let Meaning::Literals(others) = other {
                    literals.extend_from_slice(others);
                }
            }
        }
        Some(meaning)
    }

    pub(super) fn lookup(&mut self, path: &Path) -> Lowered<Meaning<'t>> {
        let name = &path.last;
        let meaning = match path.prefix.as_slice() {
            [] if self.is_ambiguous(name) => {
                let text = &name.text;
                let message = format!("two packages declare `{text}`; write `work.PACKAGE.{text}`");
                return Err(NAME.rejects(name.span, message));
            }
            [] => {
                if is_of_std_logic_1164(&name.key())
                    && !self.enclosing().any(|scope| scope.uses_std_logic)
                {
                    self.differs(&legality::VISIBILITY, name.span);
                }
                self.visible(name)
            }
            [library, _] if is_standard(library) => self.scopes[0].names.get(&name.key()).cloned(),
            [.., package] => {
                let package = self.package(package)?;
                self.scopes[package.0].names.get(&name.key()).cloned()
            }
        };
        match (meaning, foreign_name(&name.key())) {
            (Some(Meaning::Unsupported(reason)), _) => Err(Stop::unsupported(reason)),
            (Some(meaning), _) => Ok(meaning),
            (None, Some(construct)) => Err(outside(name.span, &construct)),
            (None, None) => Err(NAME
                .premise("visible")
                .rejects(name.span, format!("`{}` is not declared", name.text))),
        }
    }

    pub(super) fn context(&mut self, clauses: &[Clause]) -> Lowered<()> {
        clauses.iter().try_for_each(|clause| match clause {
            Clause::Library(name) => {
                self.scopes[self.scope.0].has_ieee |= name.is("ieee");
                if !is_standard(name) && !name.is("work") {
                    self.differs(&legality::VISIBILITY, name.span);
                }
                Ok(())
            }
            Clause::Use(path) => self.use_clause(path),
        })
    }

    /// The standard packages are always visible, and all other libraries are one with `work`.
    pub(super) fn use_clause(&mut self, path: &Path) -> Lowered<()> {
        match path.prefix.as_slice() {
            [library, package] if is_standard(library) => {
                if library.is("ieee") && !self.enclosing().any(|scope| scope.has_ieee) {
                    self.differs(&legality::VISIBILITY, library.span);
                }
                self.scopes[self.scope.0].uses_std_logic |= package.is("std_logic_1164");
                self.vector_arithmetic |= VECTOR_ARITHMETIC.iter().any(|name| package.is(name));
            }
            [library, package] if !library.is("work") && !self.library.has_package(package) => {
                return Err(outside(path.span(), &format!("the library `{}`", library.text)));
            }
            [_, package] => {
                let only = (!path.last.is("all")).then(|| path.last.key());
                let opened = (self.package(package)?, only);
                let used = &mut self.scopes[self.scope.0].used;
                if !used.contains(&opened) {
                    used.push(opened);
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn package(&mut self, name: &Ident) -> Lowered<ScopeId> {
        match self.packages.get(&name.key()) {
            Some(PackageState::Lowered(scope)) => return Ok(*scope),
            Some(PackageState::InProgress) => {
                let message = format!("the package `{}` depends on itself", name.text);
                return Err(NAME.rejects(name.span, message));
            }
            None => {}
        }
        let (unit, package) = self.library.package(name)?;
        self.packages.insert(name.key(), PackageState::InProgress);
        self.package_depth += 1;
        self.limits.check(Limit::Nesting, self.package_depth).map_err(|stop| stop.at(name.span))?;
        let scope = self.new_scope(ScopeId::STANDARD);
        let lowered = self.within(scope, |lowering| {
            lowering.context(&unit.context)?;
            lowering.package_declarations(&package.declarations)
        });
        self.package_depth -= 1;
        self.packages.remove(&name.key());
        lowered?;
        self.packages.insert(name.key(), PackageState::Lowered(scope));
        Ok(scope)
    }

    pub(super) fn declare_literals(&mut self, names: &[Ident], ty: &Subtype) -> Lowered<()> {
        names.iter().enumerate().try_for_each(|(position, name)| {
            self.declare(
                name,
                Meaning::Literals(vec![Literal { ty: ty.clone(), position }]),
                NAME.premise("declared once"),
            )
        })
    }
}

fn is_standard(library: &Ident) -> bool {
    library.is("ieee") || library.is("std")
}

/// The names of an enumeration, as results show them.
pub(super) fn shown(names: &[Ident]) -> Arc<[String]> {
    names.iter().map(Ident::key).collect()
}
