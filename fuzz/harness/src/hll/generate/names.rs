//! Namespaces (§5.2): where each item goes, how a name is reached from elsewhere, and the order of
//! the sections.

use std::mem::discriminant;

use lockstep_syntax::Span;
use lockstep_syntax::hll::tree::{Items, Model, Namespace, Path};

use super::Generator;
use super::features::Feature;
use crate::hll::construct::{append, id, section};

/// An index into [`Names::scopes`]. The top level is 0.
pub type Scope = usize;

/// A stream, constant, value or type, with the namespace that declares it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entity {
    pub scope: Scope,
    pub text: String,
}

#[derive(Default)]
struct Contents {
    /// From the top level down to this namespace, leaving out the top level.
    route: Vec<Scope>,
    /// Each holds one item.
    items: Vec<Items>,
}

pub struct Names {
    scopes: Vec<Contents>,
    /// The entities whose names another may take.
    declared: Vec<Entity>,
    /// Each simple identifier that was written, and where.
    written: Vec<Entity>,
    count: usize,
}

fn scope_name(scope: Scope) -> String {
    format!("N{scope}")
}

impl Names {
    pub fn new() -> Self {
        let scopes = vec![Contents::default()];
        Names { scopes, declared: Vec::new(), written: Vec::new(), count: 0 }
    }

    pub fn fresh(&mut self, prefix: &str) -> String {
        self.count += 1;
        format!("{prefix}{}", self.count)
    }

    pub fn add(&mut self, scope: Scope, item: Items) {
        self.scopes[scope].items.push(item);
    }

    fn encloses(&self, outer: Scope, inner: Scope) -> bool {
        self.scopes[inner].route.starts_with(&self.scopes[outer].route)
    }

    /// Whether the simple identifier, written in `from`, means this entity.
    fn is_closest(&self, entity: &Entity, from: Scope) -> bool {
        let hides = |other: &Entity| {
            other.text == entity.text
                && self.encloses(other.scope, from)
                && !self.encloses(other.scope, entity.scope)
        };
        self.encloses(entity.scope, from) && !self.declared.iter().any(hides)
    }

    /// Whether declaring the entity would leave every name written so far with its meaning.
    fn is_free(&self, entity: &Entity) -> bool {
        let captures =
            |use_: &Entity| use_.text == entity.text && self.encloses(entity.scope, use_.scope);
        !self.declared.contains(entity) && !self.written.iter().any(captures)
    }

    /// The name in rows of inputs.
    pub fn qualified(&self, entity: &Entity) -> String {
        let route = self.scopes[entity.scope].route.iter().map(|&scope| scope_name(scope) + "::");
        route.collect::<String>() + &entity.text
    }
}

impl Generator<'_, '_> {
    /// A namespace for a new item: mostly the one that needs it.
    pub fn scope_near(&mut self, scope: Scope) -> Scope {
        const MOST_SCOPES: usize = 5;
        if !self.features.has(Feature::Namespaces) || !self.choices.chance(1, 4) {
            return scope;
        }
        let (other, new) = (self.choices.below(self.names.scopes.len()), self.names.scopes.len());
        if new == MOST_SCOPES || self.choices.coin() {
            return other;
        }
        let route = [&self.names.scopes[other].route[..], &[new]].concat();
        self.names.scopes.push(Contents { route, items: Vec::new() });
        new
    }

    /// A new name. It may be that of an entity in another namespace.
    pub fn declare(&mut self, prefix: &str, scope: Scope) -> Entity {
        let mut entity = Entity { scope, text: self.names.fresh(prefix) };
        if self.features.has(Feature::OddNames) && self.choices.chance(1, 4) {
            let other = self.choices.below(self.names.declared.len() + 1);
            let text = match self.names.declared.get(other).filter(|_| self.choices.coin()) {
                Some(other) => other.text.clone(),
                None => self.choices.pick(&["'@'", "\"@ x\"", "_@"]).replace('@', &entity.text),
            };
            entity = Some(Entity { scope, text })
                .filter(|odd| self.names.is_free(odd))
                .unwrap_or(entity);
        }
        self.names.declared.push(entity.clone());
        entity
    }

    /// A way to write the entity in the namespace `from`.
    pub fn path_to(&mut self, entity: &Entity, from: Scope) -> Path {
        // Only a simple identifier declares a stream implicitly.
        let is_new = !self.names.declared.contains(entity) && !self.names.written.contains(entity);
        let plain = is_new || !self.features.has(Feature::Namespaces) || !self.choices.chance(1, 8);
        if plain && self.names.is_closest(entity, from) {
            return self.simple_path_to(entity, from);
        }
        let mut route = &self.names.scopes[entity.scope].route[..];
        let absolute = route.is_empty() || self.choices.coin();
        if !absolute && entity.scope != from && self.choices.coin() {
            route = route.trim_prefix(&self.names.scopes[from].route[..]);
        }
        let namespaces = route.iter().map(|&scope| id(&scope_name(scope))).collect();
        Path { absolute, namespaces, id: id(&entity.text) }
    }

    /// The bare name of an entity that nothing hides in `from`.
    pub fn simple_path_to(&mut self, entity: &Entity, from: Scope) -> Path {
        self.names.written.push(Entity { scope: from, text: entity.text.clone() });
        Path { absolute: false, namespaces: Vec::new(), id: id(&entity.text) }
    }

    /// Lays out all the items that have been added.
    pub fn assemble(&mut self) -> Model {
        // A namespace is made after the one around it, so it is finished first.
        for scope in (1..self.names.scopes.len()).rev() {
            let mut items = std::mem::take(&mut self.names.scopes[scope].items);
            let reopened = self.features.has(Feature::Disorder) && self.choices.coin();
            let second_part = reopened.then(|| items.split_off(items.len() / 2));
            let parent = self.names.scopes[scope].route.iter().rev().nth(1).copied().unwrap_or(0);
            for part in [items].into_iter().chain(second_part) {
                let (name, body) = (id(&scope_name(scope)), self.sections(part));
                let namespace = Namespace { name, body, span: Span::default() };
                self.names.add(parent, Items::Namespaces(vec![namespace]));
            }
        }
        let items = std::mem::take(&mut self.names.scopes[0].items);
        self.sections(items)
    }

    fn sections(&mut self, mut items: Vec<Items>) -> Model {
        if self.features.has(Feature::Disorder) && self.choices.chance(1, 3) {
            self.choices.shuffle(&mut items);
        } else {
            items.sort_by_key(usual_place);
        }
        items.dedup_by(|item, earlier| {
            let same_kind = discriminant(item) == discriminant(earlier);
            if same_kind {
                append(earlier, item);
            }
            same_kind
        });
        Model { sections: items.into_iter().map(section).collect() }
    }
}

fn usual_place(items: &Items) -> u8 {
    match items {
        Items::Constants(_) => 0,
        Items::Types(_) => 1,
        Items::Inputs(_) => 2,
        Items::Declarations(_) => 3,
        Items::Definitions(_) => 4,
        Items::Namespaces(_) => 5,
        Items::Outputs(_) => 6,
        Items::Constraints(_) => 7,
        Items::Obligations(_) => 8,
    }
}
