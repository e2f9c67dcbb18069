//! Instances of entities and components: one port map becomes an input map and an output map.

use indexmap::IndexMap;
use lockstep_syntax::hvhdl::checked::{
    Class, DesignId, Expr, ExprKind, Formal, GenericAssociation, InputAssociation, Instance, Name,
    ObjectId, OutputAssociation, Type,
};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{
    self, Association, Constraint, Header, Ident, Instantiated, Mode, Objects, Suffix,
};
use lockstep_syntax::{Diagnostic, Span, Stop, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clocking::{Role, Roles};
use super::scope::{Meaning, ScopeId};
use super::types::Subtype;
use super::{Lowered, Lowering};
use crate::Rule;
use crate::hvhdl::statics::behavior::{ASSOC_G_ELAB, COMP_ELAB};
use crate::hvhdl::statics::declarations::{GEN_ELAB_DEFAULT, GEN_ELAB_DIMEN};
use crate::hvhdl::statics::port_map::{LIST_IPM_SIMPLE, VALID_IPM, input_rule, output_rule};

/// The generics or the ports that a map may name, in order. A generic has mode `in`.
type Interface<'t> = IndexMap<String, (Mode, &'t Objects)>;

/// An association whose formal is known.
struct Wire<'t> {
    formal: String,
    mode: Mode,
    index: Option<&'t tree::Expr>,
    actual: Option<&'t tree::Expr>,
    /// Where the actual is read: around the instance, or around the component whose default it is.
    scope: ScopeId,
    span: Span,
}

type Formals = FxHashMap<String, ObjectId>;

impl<'t> Lowering<'t> {
    pub(super) fn instance(
        &mut self,
        instance: &'t tree::Instance,
        label: String,
        span: Span,
    ) -> Lowered<Instance> {
        let name = &instance.unit.name().last;
        let (architecture, component) = match &instance.unit {
            Instantiated::Entity { architecture, .. } => (architecture.as_ref(), None),
            Instantiated::Component(path) => match self.lookup(path)? {
                Meaning::Component(header, scope) => (None, Some((header, scope))),
                _ => {
                    return Err(
                        COMP_ELAB.rejects(name.span, format!("`{}` is not a component", name.text))
                    );
                }
            },
        };
        let unit = self.library.design(&name.key(), architecture, name.span)?;
        let header = component.map_or(&unit.entity.header, |(header, _)| header);
        let defaults = component.map(|(_, scope)| self.new_scope(scope));
        let generics =
            self.wires(&instance.generics, &generics_of(header), defaults, name, &COMP_ELAB)?;
        let mut ports =
            self.wires(&instance.ports, &ports_of(header), defaults, name, &LIST_IPM_SIMPLE)?;
        let roles = self.take_clock_and_reset(&mut ports)?;
        let design = self.design(unit, roles)?;
        let formals = self.formals(design);
        if let Some((component, scope)) = component {
            let inside = self.new_scope(scope);
            self.within(inside, |it| it.check_component(component, &unit.entity.header, &formals))?;
        }
        let generics = self.generic_map(&generics, design, &formals, span)?;
        if let Some(scope) = defaults {
            self.within(scope, |it| it.declare_generics(header, &formals))?;
        }
        let mut lowered =
            Instance { label, design, generics, inputs: Vec::new(), outputs: Vec::new(), span };
        for wire in &ports {
            let port = formals[&wire.formal];
            match wire.mode {
                Mode::In => self.input(wire, port, &mut lowered)?,
                Mode::Out => lowered.outputs.push(self.output(wire, port)?),
            }
        }
        Ok(lowered)
    }

    /// The default of a component's port may read the component's generics, which are the entity's.
    fn declare_generics(&mut self, component: &Header, formals: &Formals) -> Lowered<()> {
        let mut names = component.generics.iter().flat_map(|generics| &generics.names);
        names.try_for_each(|name| {
            self.declare(name, Meaning::Object(formals[&name.key()]), COMP_ELAB.some_premise())
        })
    }

    fn formals(&self, design: DesignId) -> Formals {
        let design = &self.designs[design.0];
        let ids = design.generics.iter().chain(&design.ports);
        ids.map(|&id| (self.objects[id.0].name.clone(), id)).collect()
    }

    /// Matches a map with an interface. A component, declared in the scope `defaults`, supplies its
    /// own defaults. `rule` is the one that a formal breaks by being unknown.
    fn wires(
        &self,
        map: &'t [Association],
        interface: &Interface<'t>,
        defaults: Option<ScopeId>,
        unit: &Ident,
        rule: &Rule,
    ) -> Lowered<Vec<Wire<'t>>> {
        let mut wires = Vec::new();
        for (position, Association { formal, actual, span }) in map.iter().enumerate() {
            let found = match formal {
                None => interface.get_index(position),
                Some(name) => interface.get_key_value(&name.path.last.key()),
            };
            let (name, &(mode, _)) =
                found.ok_or_else(|| self.unknown(formal.as_ref(), unit, *span, rule))?;
            let index = match formal.as_ref().map_or(&[][..], |name| &name.suffixes) {
                [] => None,
                [Suffix::Argument(index)] => Some(index),
                _ => return Err(outside(*span, "a formal with more than one index")),
            };
            let (formal, actual) = (name.clone(), actual.as_ref());
            wires.push(Wire { formal, mode, index, actual, scope: self.scope, span: *span });
        }
        let Some(scope) = defaults else { return Ok(wires) };
        let given = wires.iter().filter(|wire| wire.actual.is_some());
        let given: FxHashSet<_> = given.map(|wire| wire.formal.clone()).collect();
        for (formal, &(mode, objects)) in
            interface.iter().filter(|(name, _)| !given.contains(*name))
        {
            if let (Mode::In, Some(default)) = (mode, &objects.value) {
                wires.retain(|wire| wire.formal != *formal);
                let (formal, span) = (formal.clone(), default.span);
                wires.push(Wire { formal, mode, index: None, actual: Some(default), scope, span });
            }
        }
        Ok(wires)
    }

    fn unknown(&self, formal: Option<&tree::Name>, unit: &Ident, span: Span, rule: &Rule) -> Stop {
        let unit = &unit.text;
        let Some(formal) = formal else {
            return rule.rejects(span, format!("`{unit}` has nothing left to associate this with"));
        };
        match self.visible(&formal.path.last) {
            Some(Meaning::Type(_) | Meaning::Respelling(_)) => {
                outside(span, "a conversion of a formal")
            }
            _ => rule.premise("(Δc)").rejects(
                formal.span,
                format!("`{unit}` has no such formal as `{}`", formal.path.last.text),
            ),
        }
    }

    /// Removes the associations that pass the clock or the reset on, and says which ports get them.
    fn take_clock_and_reset(&self, wires: &mut Vec<Wire>) -> Lowered<Roles> {
        let mut roles = Roles::new();
        wires.retain(|wire| {
            let actual = wire.actual.and_then(|actual| actual.as_name()?.simple());
            let role = match actual.and_then(|name| self.declared(name)) {
                _ if wire.mode == Mode::Out || wire.index.is_some() => return true,
                Some(Meaning::Clock) => Role::Clock,
                Some(&Meaning::Reset { active, .. }) => Role::Reset { active },
                _ => return true,
            };
            roles.insert(wire.formal.clone(), role).is_some()
        });
        match wires.iter().find(|wire| roles.contains_key(&wire.formal)) {
            Some(Wire { formal, span, .. }) => Err(LIST_IPM_SIMPLE
                .premise("no part")
                .rejects(*span, format!("`{formal}` is associated twice"))),
            None => Ok(roles),
        }
    }

    /// Each generic and port of a component must be the entity's, with its mode and its type.
    fn check_component(
        &mut self,
        component: &'t Header,
        entity: &'t Header,
        formals: &Formals,
    ) -> Lowered<()> {
        // A component's generics are no objects, so a bound that reads one is not known here.
        for name in component.generics.iter().flat_map(|objects| &objects.names) {
            let reason = Diagnostic::new(name.span, "the generic of a component has no value");
            self.declare_unsupported(name, &reason);
        }
        for interface in [generics_of, ports_of] {
            let declared = interface(entity);
            for (name, (mode, objects)) in interface(component) {
                let (mark, entity) = (&objects.subtype.mark, &entity.name.text);
                let differs = |what| {
                    let message = format!("the entity `{entity}` has no `{name}` {what}");
                    Err(COMP_ELAB.rejects(mark.span(), message))
                };
                if declared.get(&name).is_none_or(|(own, _)| *own != mode) {
                    return differs("of this kind and mode");
                }
                let Some(own) = formals.get(&name).map(|id| self.subtypes[id.0].clone()) else {
                    continue;
                };
                if self.type_mark(mark)?.base != own.base {
                    return differs("of this type");
                }
                if own.base.as_array().is_some() {
                    self.check_component_bounds(&objects.subtype, &own)?;
                }
            }
        }
        Ok(())
    }

    /// Actuals are matched with the entity's port directly, so the component's must be laid out as
    /// that is, as far as can be told before elaboration.
    fn check_component_bounds(&mut self, port: &tree::Subtype, own: &Subtype) -> Lowered<()> {
        let (direction, bounds) = match (self.subtype(port, &COMP_ELAB), port.constraint.as_deref())
        {
            (Ok(subtype), _) if subtype.ty.is_some() => {
                (subtype.direction, self.local_bounds(&subtype))
            }
            (
                Err(Stop::Unsupported(_)),
                Some(Constraint::Index(tree::Range::Bounds { direction, .. })),
            ) => (*direction, None),
            (Ok(_) | Err(Stop::Unsupported(_)), _) => return Ok(()),
            (Err(stop), _) => return Err(stop),
        };
        let span = port.mark.span();
        let both = bounds.zip(self.local_bounds(own));
        if let Some([found, expected]) =
            both.map(|(this, that)| [this, that].map(|[low, high]| high - low + 1))
            && found != expected
        {
            let message = format!("expected the entity's length, {expected}, found {found}");
            return Err(COMP_ELAB.rejects(span, message));
        }
        if direction != own.direction || both.is_some_and(|(this, that)| this != that) {
            return Err(outside(span, "a component that indexes a port otherwise than its entity"));
        }
        Ok(())
    }

    fn generic_map(
        &mut self,
        wires: &[Wire],
        design: DesignId,
        formals: &Formals,
        span: Span,
    ) -> Lowered<Vec<GenericAssociation>> {
        let (mut map, mut seen) = (Vec::new(), FxHashSet::default());
        for wire in wires {
            let formal = formals[&wire.formal];
            if !seen.insert(formal) || wire.index.is_some() {
                let message = format!("`{}` must be associated once, as a whole", wire.formal);
                return Err(ASSOC_G_ELAB.rejects(wire.span, message));
            }
            let Some(actual) = wire.actual else { continue };
            let subtype = self.subtypes[formal.0].clone();
            let actual = self.within(wire.scope, |it| {
                it.value(actual, &subtype, GEN_ELAB_DIMEN.premise("M(g) ∈ T"))
            })?;
            self.require_static_unlike_vhdl(&actual, &ASSOC_G_ELAB)?;
            self.refuse_negative_value(&actual, &subtype)?;
            map.push(GenericAssociation { formal, actual });
        }
        match self.generic_without_value(design, &map) {
            Some(name) => {
                Err(GEN_ELAB_DEFAULT.rejects(span, format!("the generic `{name}` has no value")))
            }
            None => Ok(map),
        }
    }

    fn formal(&mut self, wire: &Wire, port: ObjectId, rule: &Rule) -> Lowered<(Formal, Subtype)> {
        let mut subtype = self.subtypes[port.0].clone();
        let index = wire.index.map(|index| self.index(&mut subtype, index, rule)).transpose()?;
        index.iter().try_for_each(|index| self.require_static(index, rule))?;
        Ok((Formal { port, index, span: wire.span }, subtype))
    }

    fn input(&mut self, wire: &Wire, port: ObjectId, instance: &mut Instance) -> Lowered<()> {
        let rule = input_rule(wire.index.is_some());
        let (formal, mut subtype) = self.formal(wire, port, rule)?;
        let Some(actual) = wire.actual else {
            if wire.index.is_none() && self.objects[port.0].value.is_some() {
                return Ok(());
            }
            return Err(VALID_IPM
                .premise("L has each")
                .rejects(wire.span, format!("the input `{}` is left open", wire.formal)));
        };
        // A component's default is written inside the interface, and any other actual outside it.
        let is_default = wire.scope != self.scope;
        if !is_default && let Some(Type::Array { indexes, .. }) = subtype.ty.as_deref() {
            let mut indexes = indexes.clone();
            self.see_from_outside(&mut indexes.low, instance)?;
            self.see_from_outside(&mut indexes.high, instance)?;
            subtype = Subtype::constrained(subtype.base, indexes, subtype.direction);
        }
        let mut actual =
            self.within(wire.scope, |it| it.value(actual, &subtype, rule.premise("base type")))?;
        if is_default {
            self.see_from_outside(&mut actual, instance)?;
        }
        instance.inputs.push(InputAssociation { formal, actual });
        Ok(())
    }

    /// Replaces the instance's generics by their values. An actual such as `(others => '0')` takes
    /// the port's bounds, but is evaluated around the instance.
    fn see_from_outside(&mut self, expr: &mut Expr, instance: &Instance) -> Lowered<()> {
        self.count_copied(1, expr.span)?;
        if let ExprKind::Name(Name { object, .. }) = expr.kind
            && self.objects[object.0].class == Class::Generic
            && self.designs[instance.design.0].generics.contains(&object)
        {
            let given = instance.generics.iter().find(|given| given.formal == object);
            let default = self.objects[object.0].value.clone();
            let value = given.map(|given| &given.actual).or(default.as_ref());
            *expr = self.copy(value.expect("every generic has a value"), expr.span)?;
            return Ok(());
        }
        let mut children = expr.children_mut().into_iter();
        deeper(|| children.try_for_each(|child| self.see_from_outside(child, instance)))
    }

    fn output(&mut self, wire: &Wire, port: ObjectId) -> Lowered<OutputAssociation> {
        let name = wire.actual.map(|actual| actual.as_name().ok_or(actual.span));
        let actual_is_indexed = name.map(|name| name.is_ok_and(|name| !name.suffixes.is_empty()));
        let rule = output_rule(wire.index.is_some(), actual_is_indexed);
        let (formal, subtype) = self.formal(wire, port, rule)?;
        let not_a_signal = |span| rule.rejects(span, "expected a signal, an output port or `open`");
        let Some(name) = name.transpose().map_err(not_a_signal)? else {
            return match wire.index {
                None => Ok(OutputAssociation { formal, actual: None, reversed: false }),
                Some(_) => {
                    Err(rule.rejects(wire.span, "one element of a port cannot be left open"))
                }
            };
        };
        let (actual, connected) = match self.lookup(&name.path)? {
            Meaning::Object(id)
                if matches!(self.objects[id.0].class, Class::Signal | Class::Output) =>
            {
                self.static_name(id, name, rule)?
            }
            _ => return Err(not_a_signal(name.span)),
        };
        if connected.base != subtype.base {
            let message = format!("expected {}, found {}", subtype.base, connected.base);
            return Err(rule.premise("same type").rejects(name.span, message));
        }
        let reversed =
            subtype.base.as_array().is_some() && subtype.direction != connected.direction;
        Ok(OutputAssociation { formal, actual: Some(actual), reversed })
    }
}

fn generics_of(header: &Header) -> Interface<'_> {
    interface(header.generics.iter().map(|objects| (Mode::In, objects)))
}

fn ports_of(header: &Header) -> Interface<'_> {
    interface(header.ports.iter().map(|ports| (ports.mode, &ports.objects)))
}

fn interface<'t>(declarations: impl Iterator<Item = (Mode, &'t Objects)>) -> Interface<'t> {
    let each = |(mode, objects): (Mode, &'t Objects)| {
        objects.names.iter().map(move |name| (name.key(), (mode, objects)))
    };
    declarations.flat_map(each).collect()
}
