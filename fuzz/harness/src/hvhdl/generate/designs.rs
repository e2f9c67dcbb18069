//! Entities with their architectures. One is generated when an instance first needs it.

use std::rc::Rc;

use lockstep_syntax::hvhdl::tree::{Expr, Header, Ident, Mode, Objects, Ports, UnaryOp};
use serde_json::Value;

use super::bound::{Bound, Interval, Unknown};
use super::expressions::level;
use super::features::Feature;
use super::processes::{CLOCK, RESET};
use super::scope::{Class, Place};
use super::types::Type;
use super::{Generator, PACKAGE};
use crate::hvhdl::construct::{self, context, objects, unary, word};

/// How deep instances lie in each other.
const LEVELS: usize = 3;

pub struct Generic {
    pub name: String,
    pub ty: Type,
    /// Of a natural, which bounds may depend on.
    pub unknown: Option<Rc<Unknown>>,
    pub default: Option<Literal>,
}

/// A value of a generic.
#[derive(Clone)]
pub struct Literal {
    pub expr: Expr,
    pub json: Value,
}

pub struct Port {
    pub place: Place,
    pub has_default: bool,
}

/// A finished entity, as its instances see it.
pub struct Design {
    pub header: Header,
    pub generics: Vec<Generic>,
    /// Without the clock and the reset, which come first in the header.
    pub ports: Vec<Port>,
    pub has_clock: bool,
    pub has_reset: bool,
    /// Roughly, its nodes once it is elaborated.
    pub weight: usize,
}

/// The entity that is being generated.
#[derive(Default)]
pub struct Draft {
    /// It gets a port for each only if it uses it, or else the top level would need rows for them.
    pub has_clock: bool,
    pub has_reset: bool,
    pub generate_depth: usize,
    /// 1 for the top level.
    pub level: usize,
    ports: Vec<(Port, Objects)>,
}

impl Generator<'_, '_> {
    pub fn new_design(&mut self, name: &str) -> Rc<Design> {
        let draft = Draft { level: self.design.level + 1, ..Draft::default() };
        let (outer, weight) = (std::mem::replace(&mut self.design, draft), self.weight);
        let (generics, block) = self.nested(|this| {
            this.scope = this.packaged.clone();
            let count = this.choices.range(0..=this.weight(Feature::Generics, 3));
            let generics: Vec<_> = (0..count).map(|_| this.generic()).collect();
            let most = (2 + this.room() / 50).min(6);
            for _ in 0..this.choices.range(most - 1..=most) {
                let input = this.new_place("a", Class::Input);
                this.add_port(&input);
                this.scope.places.push(input);
            }
            let outputs: Vec<_> = (0..this.choices.range(1..=most.min(3)))
                .map(|_| this.new_place("y", Class::Output))
                .collect();
            outputs.iter().for_each(|output| this.add_port(output));
            (generics, this.block(&outputs))
        });
        let Draft { has_clock, has_reset, ports, .. } = std::mem::replace(&mut self.design, outer);
        let reserved = [(has_clock, CLOCK), (has_reset, RESET)].into_iter().filter(|it| it.0);
        let truth = self.indication(&Type::Truth(self.spelling));
        let reserved = reserved
            .map(|(_, name)| Ports { mode: Mode::In, objects: objects(name, truth.clone(), None) });
        let declared = ports.iter().map(|(port, objects)| Ports {
            mode: if port.place.class == Class::Input { Mode::In } else { Mode::Out },
            objects: objects.clone(),
        });
        let header = Header {
            name: Ident::new(name),
            generics: generics.iter().map(|generic| self.generic_declaration(generic)).collect(),
            ports: reserved.chain(declared).collect(),
        };
        self.units.extend(construct::design(context(Some(PACKAGE)), header.clone(), block));
        let ports = ports.into_iter().map(|(port, _)| port).collect();
        let weight = (self.weight - weight) / self.copies;
        Rc::new(Design { header, generics, ports, has_clock, has_reset, weight })
    }

    pub fn add_port(&mut self, place: &Place) {
        // The declarations of the architecture are not visible in the entity.
        let visible = self.packaged.places.len();
        let objects = self.nested(|this| {
            let mut later = this.scope.places.split_off(visible);
            later.retain(|place| place.object().starts_with(GENERIC));
            this.scope.places.extend(later);
            this.declared(place)
        });
        let port = Port { place: place.clone(), has_default: objects.value.is_some() };
        self.design.ports.push((port, objects));
    }

    fn generic(&mut self) -> Generic {
        let name = self.fresh(GENERIC);
        let (ty, unknown) = match (self.choices.below(4), self.usual_type()) {
            (3, ty @ (Type::Truth(_) | Type::Enumeration(_))) => (ty, None),
            (3, _) => (Type::BOOLEAN, None),
            _ => {
                let least = self.choices.range(0..=2);
                let most = least + self.choices.range(1..=3);
                let unknown = Rc::new(Unknown { name: name.clone(), least, most });
                (Type::Natural(Interval::new(least, most)), Some(unknown))
            }
        };
        let exact = unknown.as_ref().map(|unknown| Bound::starting_at(unknown.least, unknown));
        let seen = exact.map_or(ty.clone(), |it| Type::Natural(Interval::new(it.clone(), it)));
        self.scope.places.push(Place::new(&name, seen, Class::Static));
        self.scope.unknowns.extend(unknown.clone());
        let default = self.choices.chance(2, 3).then(|| self.literal(&ty));
        Generic { name, ty, unknown, default }
    }

    fn generic_declaration(&mut self, generic: &Generic) -> Objects {
        let subtype = match generic.unknown.is_some() && self.choices.coin() {
            true => {
                construct::subtype(if self.choices.coin() { "integer" } else { "natural" }, None)
            }
            false => self.indication(&generic.ty),
        };
        objects(&generic.name, subtype, generic.default.clone().map(|default| default.expr))
    }

    /// A locally static value of a scalar type with no unknown.
    pub fn literal(&mut self, ty: &Type) -> Literal {
        let json = self.cell(ty);
        let expr = match (ty, &json) {
            (&Type::Truth(spelling), &Value::Bool(high)) => match self.choices.chance(1, 3) {
                true => unary(UnaryOp::Not, level(spelling, !high)),
                false => level(spelling, high),
            },
            (_, Value::String(literal)) => word(literal),
            _ => self.numeral(json.as_i64().expect("a generic is a scalar")),
        };
        Literal { expr, json }
    }

    /// An entity to instantiate: a new one, or one that is not too large to have again.
    pub fn any_child(&mut self) -> Option<Rc<Design>> {
        let may_be_new = self.design.level < LEVELS && self.room() >= 20;
        if (!may_be_new || self.choices.chance(2, 5))
            && let Some(known) = self.known_child(|_| true)
        {
            return Some(known);
        }
        may_be_new.then(|| {
            let (name, room) = (self.fresh("e"), self.room());
            let budget = self.choices.range(15..=room.min(150));
            let child = self.with_budget(budget, |this| this.new_design(&name));
            self.children.push(child.clone());
            child
        })
    }

    pub fn child_with_output(&mut self, ty: &Type) -> Option<Rc<Design>> {
        self.known_child(|child| child.output_of(ty).is_some())
    }

    fn known_child(&mut self, wanted: impl Fn(&Design) -> bool) -> Option<Rc<Design>> {
        let affordable = |child: &Design| self.weight + child.weight * self.copies <= 4 * self.size;
        let known: Vec<_> =
            self.children.iter().filter(|it| affordable(it) && wanted(it)).collect();
        let child =
            (!known.is_empty()).then(|| Rc::clone(known[self.choices.below(known.len())]))?;
        self.weight += child.weight * self.copies;
        Some(child)
    }
}

/// What the names of generics start with.
const GENERIC: &str = "n";

impl Design {
    pub fn output_of(&self, ty: &Type) -> Option<usize> {
        self.ports.iter().position(|port| port.place.class == Class::Output && port.place.ty == *ty)
    }
}
