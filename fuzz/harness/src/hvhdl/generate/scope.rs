//! What an expression may read, and the reading of it.

use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::hvhdl::tree::{Expr, Name};

use super::Generator;
use super::bound::Unknown;
use super::features::Feature;
use super::types::{Array, Type};
use crate::hvhdl::construct::applied;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// A generic, a constant or the parameter of a generate statement.
    Static,
    Input,
    Output,
    Signal,
    Variable,
    LoopParameter,
}

/// An object, or an element of one.
#[derive(Clone)]
pub struct Place {
    pub name: Name,
    pub ty: Type,
    pub class: Class,
}

impl Place {
    pub fn new(name: &str, ty: Type, class: Class) -> Self {
        Place { name: Name::new(name), ty, class }
    }

    pub fn object(&self) -> &str {
        &self.name.path.last.text
    }

    pub fn is_signal(&self) -> bool {
        matches!(self.class, Class::Input | Class::Signal)
    }

    pub fn element(&self, array: &Array, index: Expr) -> Place {
        Place { name: applied(self.name.clone(), index), ty: array.element.clone(), ..*self }
    }
}

/// A combinational signal comes into scope only after its driver has been generated. So there is no
/// cycle without a register on it, unless one is made on purpose.
#[derive(Clone, Default)]
pub struct Scope {
    pub places: Vec<Place>,
    pub unknowns: Vec<Rc<Unknown>>,
    /// Elaboration will evaluate what is generated here.
    pub is_static: bool,
    /// How many names are having their indexes generated.
    indexing: usize,
}

/// What the expressions so far have read.
#[derive(Default)]
pub struct Operands {
    /// For a sensitivity list.
    pub signals: IndexSet<String>,
    pub dynamic: u64,
    pub constant: u64,
}

impl Generator<'_, '_> {
    /// Undoes afterwards whatever `inside` brings into scope or takes out of it.
    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, features) = (self.scope.clone(), self.features);
        let result = inside(self);
        (self.scope, self.features) = (scope, features);
        result
    }

    /// Generates something that cannot fail.
    pub fn safely<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.nested(|this| {
            this.features = this.features.without(Feature::Violations);
            inside(this)
        })
    }

    /// Generates something globally static.
    pub fn statically<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.safely(|this| {
            this.scope.places.retain(|place| place.class == Class::Static);
            this.scope.is_static = true;
            inside(this)
        })
    }

    /// Reads an object or an element of a wanted type. Signals and variables are preferred to
    /// constants, and later ones to earlier ones, so that results build on each other.
    pub fn find(&mut self, wanted: impl Fn(&Type) -> bool) -> Option<Place> {
        let most_indexes = if self.scope.indexing < 2 { usize::MAX } else { 0 };
        let mut candidates = Vec::new();
        for (position, place) in self.scope.places.iter().enumerate() {
            let types = std::iter::successors(Some(&place.ty), |ty| Some(&ty.as_array()?.element));
            let weight = match place.class {
                Class::Static => 2,
                Class::Variable | Class::LoopParameter => 16,
                _ if position + 3 >= self.scope.places.len() => 12,
                _ => 4,
            };
            let fitting = types.enumerate().filter(|&(at, ty)| at <= most_indexes && wanted(ty));
            candidates.extend(fitting.map(|(indexes, _)| (weight, (position, indexes))));
        }
        if candidates.is_empty() {
            return None;
        }
        let (position, indexes) = self.choices.weighted(&candidates);
        let whole = self.scope.places[position].clone();
        self.note_read(&whole);
        Some((0..indexes).fold(whole, |place, _| self.any_element(&place)))
    }

    pub fn any_element(&mut self, place: &Place) -> Place {
        let array = place.ty.as_array().expect("only an array has elements");
        self.scope.indexing += 1;
        let index = self.natural_in(&array.indexes());
        self.scope.indexing -= 1;
        place.element(array, index)
    }

    pub fn note_read(&mut self, place: &Place) {
        if place.is_signal() {
            self.operands.signals.insert(place.object().to_owned());
        }
        match place.class {
            Class::Static => self.note_constant(),
            _ => {
                self.spend(1);
                self.operands.dynamic += 1;
            }
        }
    }

    pub fn note_constant(&mut self) {
        self.spend(1);
        self.operands.constant += 1;
    }
}
