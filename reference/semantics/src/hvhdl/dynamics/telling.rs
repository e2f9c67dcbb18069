//! Tells an observer which signals and variables are read and written. No rule depends on it.

use lockstep_syntax::hvhdl::checked::{Class, ObjectId};

use super::expressions::Environment;
use crate::derivation::{Event, Place};
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{Binding, Component, Scope, Type, Value};

/// The indexes that offsets into a type stand for, each in brackets.
fn indexes(mut ty: &Type, offsets: &[usize]) -> Vec<String> {
    let index = |&offset: &usize| {
        let Type::Array { element, low, .. } = ty else { unreachable!("only an array is indexed") };
        ty = element;
        format!("({})", *low as usize + offset)
    };
    offsets.iter().map(index).collect()
}

impl Component<'_> {
    pub fn label(&self) -> String {
        self.scope.qualified(&self.source.label)
    }
}

impl Context<'_, '_> {
    /// A signal's name in its design, and the indexes of one of its elements.
    fn element(&self, scope: &Scope, signal: ObjectId, offsets: &[usize]) -> Vec<String> {
        let mut scopes = std::iter::successors(Some(scope), |scope| scope.outer.as_deref());
        let home = scopes.find(|scope| scope.bindings.contains_key(&signal)).unwrap_or(scope);
        let name = home.qualified(&self.program[signal].name);
        [vec![name], indexes(scope.signal(signal).0, offsets)].concat()
    }

    fn port(&self, of: &Component, port: ObjectId, offsets: &[usize]) -> Vec<String> {
        let mut element = self.element(&of.design.scope, port, offsets);
        element[0] = format!("{}.{}", of.label(), element[0]);
        element
    }

    #[inline]
    pub fn tell_read(&mut self, env: Environment, object: ObjectId, offsets: &[usize]) {
        if !self.log.is_observed() {
            return;
        }
        let place = match self.program[object].class {
            Class::Variable | Class::LoopParameter => Place::Local(object.0),
            _ if matches!(env.scope.get(object), Binding::Constant(..)) => return,
            _ => Place::State(self.element(env.scope, object, offsets)),
        };
        self.log.tell(|| Event::Reads(place));
    }

    #[inline]
    pub fn tell_driven(&mut self, scope: &Scope, signal: ObjectId, offsets: &[usize], to: &Value) {
        if self.log.is_observed() {
            let element = self.element(scope, signal, offsets);
            self.log.detail(|| format!("{} ← {to}", element.concat()));
            self.log.tell(|| Event::Drives(Place::State(element)));
        }
    }

    /// The assignment of an element keeps the others, and so reads the variable too.
    #[inline]
    pub fn tell_assigned(&mut self, variable: ObjectId, ty: &Type, offsets: &[usize], to: &Value) {
        let (name, place) = (&self.program[variable].name, || Place::Local(variable.0));
        self.log.detail(|| format!("{name}{} ← {to}", indexes(ty, offsets).concat()));
        if !offsets.is_empty() {
            self.log.tell(|| Event::Reads(place()));
        }
        self.log.tell(|| Event::Writes(place()));
    }

    #[inline]
    pub fn tell_input(&mut self, of: &Component, port: ObjectId, offsets: &[usize], to: &Value) {
        if self.log.is_observed() {
            let element = self.port(of, port, offsets);
            self.log.detail(|| format!("{} ← {to}", element.concat()));
            self.log.tell(|| Event::Writes(Place::State(element)));
        }
    }

    #[inline]
    pub fn tell_output(&mut self, of: &Component, port: ObjectId, offsets: &[usize]) {
        if self.log.is_observed() {
            let element = self.port(of, port, offsets);
            self.log.tell(|| Event::Reads(Place::State(element)));
        }
    }
}
