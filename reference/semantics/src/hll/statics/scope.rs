//! User namespaces, and what a name refers to in each (§5.2).

use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::tree::{Id, Path};
use lockstep_syntax::hll::types::Label;
use rustc_hash::FxHashMap;

/// A namespace. It is greater than those around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScopeId(usize);

pub const ROOT: ScopeId = ScopeId(0);

/// An index into the named types of the pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub usize);

/// Streams share their names with the values of enumerations and sorts (§5.1).
#[derive(Clone, Copy, Debug)]
pub enum Entity {
    Stream(StreamId),
    Label(Label),
}

#[derive(Default)]
pub struct Scope<'t> {
    parent: Option<ScopeId>,
    /// Such as `outer::inner::`.
    prefix: String,
    children: FxHashMap<&'t str, ScopeId>,
    pub entities: FxHashMap<&'t str, Entity>,
    pub types: FxHashMap<&'t str, TypeId>,
}

pub struct Scopes<'t>(Vec<Scope<'t>>);

impl<'t> Scopes<'t> {
    pub fn new() -> Self {
        Scopes(vec![Scope::default()])
    }

    pub fn local(&mut self, scope: ScopeId) -> &mut Scope<'t> {
        &mut self.0[scope.0]
    }

    /// A namespace may be opened any number of times.
    pub fn open(&mut self, parent: ScopeId, name: &'t Id) -> ScopeId {
        let fresh = ScopeId(self.0.len());
        let child = *self.local(parent).children.entry(&name.text).or_insert(fresh);
        if child == fresh {
            let prefix = self.qualified(parent, name) + "::";
            self.0.push(Scope { parent: Some(parent), prefix, ..Scope::default() });
        }
        child
    }

    pub fn qualified(&self, scope: ScopeId, name: &Id) -> String {
        [self.0[scope.0].prefix.as_str(), &name.text].concat()
    }

    pub fn entity(&self, scope: ScopeId, path: &Path) -> Option<Entity> {
        self.resolve(scope, path, |scope| scope.entities.get(path.id.text.as_str()).copied())
    }

    pub fn named_type(&self, scope: ScopeId, path: &Path) -> Option<TypeId> {
        self.resolve(scope, path, |scope| scope.types.get(path.id.text.as_str()).copied())
    }

    /// A simple identifier is the closest of its name. A relative path starts here, or else at the
    /// root.
    fn resolve<T>(
        &self,
        here: ScopeId,
        path: &Path,
        find: impl Fn(&Scope) -> Option<T>,
    ) -> Option<T> {
        let scope = |id: ScopeId| &self.0[id.0];
        if is_simple(path) {
            return std::iter::successors(Some(scope(here)), |inner| inner.parent.map(scope))
                .find_map(find);
        }
        let descend = |start: ScopeId| {
            let child = |outer, name: &Id| scope(outer).children.get(name.text.as_str()).copied();
            find(scope(path.namespaces.iter().try_fold(start, child)?))
        };
        if path.absolute { descend(ROOT) } else { descend(here).or_else(|| descend(ROOT)) }
    }
}

pub fn is_simple(path: &Path) -> bool {
    !path.absolute && path.namespaces.is_empty()
}
