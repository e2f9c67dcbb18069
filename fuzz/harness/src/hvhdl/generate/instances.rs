//! Instances of entities and components, with every form of generic map and port map.

use std::rc::Rc;

use lockstep_syntax::hvhdl::tree::{
    Association, Block, ConcurrentKind, DeclarationKind, Expr, ExprKind, Instance, Instantiated,
    Name, Path, Suffix,
};

use super::Generator;
use super::bound::{Actuals, Bound};
use super::designs::{Design, Generic};
use super::features::Feature;
use super::processes::{CLOCK, RESET};
use super::scope::{Class, Place};
use super::types::{Array, Type};
use crate::hvhdl::construct::{
    association, concurrent, declaration, entity_of_work, number, read, word,
};

/// The associations of one formal: several, if its elements are associated one by one.
type Wires = Vec<Association>;

fn wire(formal: &Place, actual: Option<Expr>) -> Association {
    association(formal.name.clone(), actual)
}

/// In VHDL, an actual that is a name must be a static one.
fn has_literal_indexes(name: &Name) -> bool {
    let is_literal = |index: &Expr| matches!(index.kind, ExprKind::Number(_));
    name.suffixes.iter().all(|suffix| matches!(suffix, Suffix::Argument(it) if is_literal(it)))
}

impl Generator<'_, '_> {
    /// One output drives `target`, if there is one. The others drive new signals, or nothing.
    pub fn instance(&mut self, child: &Design, target: Option<&Place>, block: &mut Block) {
        self.spend(3);
        self.design.has_clock |= child.has_clock;
        self.design.has_reset |= child.has_reset;
        let mut actuals = Actuals::new();
        let generics = child.generics.iter().map(|it| vec![self.generic_wire(it, &mut actuals)]);
        let generics = generics.collect();
        let reserved = [(child.has_clock, CLOCK), (child.has_reset, RESET)].into_iter();
        let mut ports: Vec<Wires> = (reserved.filter(|it| it.0))
            .map(|(_, name)| vec![association(Name::new(name), Some(word(name)))])
            .collect();
        let driving = target.and_then(|target| Some((child.output_of(&target.ty)?, target)));
        let mut driven = Vec::new();
        for (position, port) in child.ports.iter().enumerate() {
            let formal = Place { ty: port.place.ty.under(&actuals), ..port.place.clone() };
            ports.push(match (formal.class, driving) {
                (Class::Input, _) if port.has_default && self.choices.coin() => {
                    vec![wire(&formal, None)]
                }
                (Class::Input, _) => self.input_wires(&formal, block),
                (_, Some((output, target))) if output == position => {
                    vec![wire(&formal, Some(read(target.name.clone())))]
                }
                _ => self.output_wires(&formal, &mut driven, block),
            });
        }
        self.scope.places.extend(driven);
        let unit = self.instantiated(child, block);
        let instance = Instance { unit, generics: self.map(generics), ports: self.map(ports) };
        block
            .statements
            .push(concurrent(Some(&self.fresh("u")), ConcurrentKind::Instance(instance)));
    }

    fn instantiated(&mut self, child: &Design, block: &mut Block) -> Instantiated {
        let name = &child.header.name.text;
        if !self.choices.chance(1, 3) {
            return entity_of_work(name);
        }
        let component = declaration(DeclarationKind::Component(child.header.clone()));
        if !block.declarations.contains(&component) {
            block.declarations.push(component);
        }
        Instantiated::Component(Path::new(name))
    }

    /// Some formals by position, and the rest by name in any order. An open one may be left out.
    fn map(&mut self, mut formals: Vec<Wires>) -> Vec<Association> {
        let is_whole =
            |wires: &&Wires| wires[0].formal.as_ref().is_some_and(|it| it.simple().is_some());
        let whole = formals.iter().take_while(is_whole).count();
        let positional = *self.choices.pick(&[0, 0, 0, whole, whole / 2]);
        let mut named = formals.split_off(positional);
        named.retain(|wires| wires[0].actual.is_some() || self.choices.coin());
        if self.choices.chance(1, 4) {
            self.choices.shuffle(&mut named);
        }
        let positional = formals.into_iter().flatten().map(|it| Association { formal: None, ..it });
        positional.chain(named.into_iter().flatten()).collect()
    }

    fn generic_wire(&mut self, generic: &Generic, actuals: &mut Actuals) -> Association {
        let formal = Name::new(&generic.name);
        let default = generic.default.as_ref().filter(|_| self.choices.chance(1, 3));
        let Some(unknown) = &generic.unknown else {
            let actual = default.is_none().then(|| self.statically(|this| this.value(&generic.ty)));
            return association(formal, actual);
        };
        let value = match default.and_then(|default| default.json.as_i64()) {
            Some(value) => Bound::from(value),
            None => Some(self.bound_from(unknown.least))
                .filter(|passed_on| passed_on.known().is_none() && passed_on.most() <= unknown.most)
                .unwrap_or_else(|| self.choices.range(unknown.least..=unknown.most).into()),
        };
        let actual = default.is_none().then(|| value.expr());
        actuals.push((unknown.clone(), value));
        association(formal, actual)
    }

    /// The elements of a formal that is to be associated element by element.
    fn parts(&mut self, formal: &Place) -> Option<Vec<Place>> {
        let array = formal.ty.as_array()?;
        let indexes = array.known_indexes().filter(|_| self.choices.coin())?;
        let mut parts: Vec<_> = indexes.map(|index| formal.element(array, number(index))).collect();
        self.choices.shuffle(&mut parts);
        Some(parts)
    }

    fn input_wires(&mut self, formal: &Place, block: &mut Block) -> Wires {
        let parts = self.parts(formal).unwrap_or_else(|| vec![formal.clone()]);
        parts.iter().map(|part| wire(part, Some(self.input_actual(&part.ty, block)))).collect()
    }

    fn input_actual(&mut self, ty: &Type, block: &mut Block) -> Expr {
        if self.sometimes(Feature::PortExpressions, 2, 3) {
            let actual = self.value(ty);
            if actual.as_name().is_none_or(has_literal_indexes) {
                return actual;
            }
        }
        if self.choices.chance(1, 8) {
            return self.statically(|this| this.value(ty));
        }
        let fitting = self.scope.places.iter().filter(|it| it.is_signal() && ty.accepts(&it.ty));
        let fitting: Vec<_> = fitting.cloned().collect();
        let signal = if fitting.is_empty() {
            let signal = self.new_signal(ty.clone(), block);
            self.with_budget(0, |this| this.drive(&signal, block));
            self.scope.places.push(signal.clone());
            signal
        } else {
            self.choices.pick(&fitting).clone()
        };
        self.note_read(&signal);
        read(signal.name)
    }

    fn output_wires(
        &mut self,
        formal: &Place,
        driven: &mut Vec<Place>,
        block: &mut Block,
    ) -> Wires {
        if self.choices.chance(1, 8) {
            return vec![wire(formal, None)];
        }
        let mut parts = self.parts(formal).unwrap_or_else(|| vec![formal.clone()]);
        // The rules let some elements be left out, but VHDL does not.
        if self.sometimes(Feature::Differences, 1, 2) {
            parts.truncate(self.choices.range(1..=parts.len()));
        }
        if self.choices.chance(1, 3)
            && let Some(array) = self.array_of(&parts[0].ty, parts.len() as i64 + 1)
        {
            let signal = self.new_signal(Type::Array(array.clone()), block);
            let first = array.low.least() + self.choices.range(0..=1);
            let element = |index| Some(read(signal.element(&array, number(index)).name));
            let wires =
                parts.iter().zip(first..).map(|(part, at)| wire(part, element(at))).collect();
            driven.push(signal);
            return wires;
        }
        let whole = |part: &Place| {
            let actual = self.output_actual(&part.ty, block);
            driven.extend((actual.class == Class::Signal).then(|| actual.clone()));
            wire(part, Some(read(actual.name)))
        };
        parts.iter().map(whole).collect()
    }

    /// A new signal or output port of the formal's type. Its direction may be the other one.
    fn output_actual(&mut self, ty: &Type, block: &mut Block) -> Place {
        let ty = match ty.as_array().filter(|array| !array.is_constrained) {
            Some(array) => Type::Array(Rc::new(Array {
                direction: self.any_direction(),
                ..Array::clone(array)
            })),
            None => ty.clone(),
        };
        if self.design.generate_depth > 0 || !self.choices.chance(1, 6) {
            return self.new_signal(ty, block);
        }
        let port = Place::new(&self.fresh("y"), ty, Class::Output);
        self.add_port(&port);
        port
    }
}
