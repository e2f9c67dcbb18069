//! Entities and architectures, which become the designs of the design store.

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{
    Block, Class, Concurrent, Design, DesignId, Expr, ExprKind, GenericAssociation, Instance,
    ObjectId, Type,
};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::shape::{Scalar, Shape};
use lockstep_syntax::hvhdl::tree::{Ident, Mode, Objects, Ports};
use lockstep_syntax::{Stop, deeper};
use serde_json::{Map, Value};

use super::clocking::{Role, Roles};
use super::declarations::Region;
use super::library::DesignUnit;
use super::scope::{Meaning, ScopeId};
use super::types::Base;
use super::{Lowered, Lowering};
use crate::hvhdl::statics::behavior::COMP_ELAB;
use crate::hvhdl::statics::declarations::IN_PORT_ELAB;
use crate::hvhdl::statics::types::ECONSTR;

/// A design unit is lowered once for each way in which the clock and the reset reach its ports.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Specialization {
    entity: String,
    architecture: String,
    roles: Roles,
}

pub(super) struct Pending<'t> {
    design: DesignId,
    unit: DesignUnit<'t>,
    scope: ScopeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Closed,
}

impl<'t> Lowering<'t> {
    /// Lowers the interface now, and leaves the architecture pending.
    pub(super) fn design(&mut self, unit: DesignUnit<'t>, roles: Roles) -> Lowered<DesignId> {
        let header = &unit.entity.header;
        let (entity, architecture) = (header.name.key(), unit.architecture.name.key());
        let key =
            Specialization { entity: entity.clone(), architecture: architecture.clone(), roles };
        if let Some(&known) = self.specializations.get(&key) {
            return Ok(known);
        }
        let scope = self.new_scope(ScopeId::STANDARD);
        let (mut generics, mut ports) = (Vec::new(), Vec::new());
        self.within(scope, |lowering| -> Lowered<()> {
            lowering.context(&unit.entity_unit.context)?;
            for objects in &header.generics {
                for name in &objects.names {
                    generics.push(lowering.object(name, objects, Class::Generic)?);
                }
            }
            for declaration in &header.ports {
                for name in &declaration.objects.names {
                    ports.extend(lowering.port(name, declaration, &key.roles)?);
                }
            }
            Ok(())
        })?;
        let design = DesignId(self.designs.len());
        let (block, span) = (Block::default(), header.name.span);
        self.designs.push(Design { entity, architecture, generics, ports, block, span });
        self.specializations.insert(key, design);
        self.pending.push_back(Pending { design, unit, scope });
        Ok(design)
    }

    fn port(&mut self, name: &Ident, ports: &Ports, roles: &Roles) -> Lowered<Option<ObjectId>> {
        match (ports.mode, roles.get(&name.key())) {
            (Mode::Out, _) => self.object(name, &ports.objects, Class::Output).map(Some),
            (Mode::In, None) => self.object(name, &ports.objects, Class::Input).map(Some),
            (Mode::In, Some(role)) => {
                self.reserved_port(name, &ports.objects, *role).map(|()| None)
            }
        }
    }

    fn reserved_port(&mut self, name: &Ident, objects: &Objects, role: Role) -> Lowered<()> {
        let base = self.subtype(&objects.subtype, &ECONSTR)?.base;
        let meaning = match (role, &base) {
            (Role::Clock, Base::Truth(_)) => Meaning::Clock,
            (Role::Reset { active }, &Base::Truth(spelling)) => Meaning::Reset { active, spelling },
            _ => return Err(outside(name.span, &format!("a clock or a reset of type {base}"))),
        };
        self.declare(name, meaning, IN_PORT_ELAB.premise("∉ Δ"))
    }

    pub(super) fn architecture(
        &mut self,
        Pending { design, unit, scope }: Pending<'t>,
    ) -> Lowered<()> {
        let before = self.objects.len() + self.scopes.len();
        self.designs[design.0].block = self.within(scope, |lowering| -> Lowered<Block> {
            let mut declarations =
                lowering.declarations(&unit.entity.declarations, Region::Block)?;
            lowering.context(&unit.architecture_unit.context)?;
            let block = lowering.block(&unit.architecture.block)?;
            declarations.extend(block.declarations);
            Ok(Block { declarations, ..block })
        })?;
        // The number of specializations can be exponential in the size of the source.
        let size = self.objects.len() + self.scopes.len() - before + 1;
        self.count_copied(size as u64, unit.architecture.name.span)
    }

    /// The dimensioning function, from the `generics` of a run.
    pub(super) fn dimensioning(
        &self,
        top: DesignId,
        given: &Map<String, Value>,
    ) -> Lowered<Vec<GenericAssociation>> {
        let Design { entity, generics, .. } = &self.designs[top.0];
        let mut associations: Vec<GenericAssociation> = Vec::new();
        for (name, cell) in given {
            let is_named = |id: &&ObjectId| self.objects[id.0].name == name.to_lowercase();
            let Some(&formal) = generics.iter().find(is_named) else {
                return Err(Stop::bad_request(format!("`{name}` is not a generic of `{entity}`")));
            };
            if associations.iter().any(|earlier| earlier.formal == formal) {
                return Err(Stop::bad_request(format!("the generic `{name}` is given twice")));
            }
            let actual = self.given_value(formal, cell);
            let actual =
                actual.map_err(|why| Stop::bad_request(format!("the generic `{name}`: {why}")))?;
            associations.push(GenericAssociation { formal, actual });
        }
        match self.generic_without_value(top, &associations) {
            Some(name) => Err(Stop::bad_request(format!(
                "the generic `{name}` of `{entity}` has no default; give it with --generic {name}=VALUE"
            ))),
            None => Ok(associations),
        }
    }

    /// Any value of the base type is read. Whether it is in range is a premise of elaboration.
    fn given_value(&self, generic: ObjectId, cell: &Value) -> Result<Expr, String> {
        let generic = &self.objects[generic.0];
        let shape = match &*generic.ty {
            Type::Boolean(spelling) => Shape::Boolean(*spelling),
            Type::Natural { names, .. } => {
                let high =
                    names.as_ref().map_or(NATMAX as Scalar, |names| names.len() as Scalar - 1);
                Shape::Natural { low: 0, high, names: names.clone() }
            }
            Type::Array { .. } => unreachable!("a generic is a scalar"),
        };
        let mut scalars = Vec::new();
        shape.read(cell, &mut scalars)?;
        let kind = match shape {
            Shape::Boolean(_) => ExprKind::Boolean(scalars[0] == 1),
            _ => ExprKind::Natural(scalars[0].into()),
        };
        Ok(Expr { kind, span: generic.span })
    }

    pub(super) fn generic_without_value(
        &self,
        design: DesignId,
        map: &[GenericAssociation],
    ) -> Option<&str> {
        let mapped: rustc_hash::FxHashSet<_> =
            map.iter().map(|association| association.formal).collect();
        let unmapped = self.designs[design.0].generics.iter().filter(|id| !mapped.contains(id));
        let lacking =
            unmapped.map(|id| &self.objects[id.0]).find(|generic| generic.value.is_none());
        lacking.map(|generic| generic.name.as_str())
    }

    /// A design that contains itself, with no generate statement between, has no derivation.
    pub(super) fn check_recursion(&self) -> Lowered<()> {
        let mut visits = vec![Visit::NotYet; self.designs.len()];
        (0..self.designs.len()).try_for_each(|design| self.visit(DesignId(design), &mut visits))
    }

    fn visit(&self, design: DesignId, visits: &mut [Visit]) -> Lowered<()> {
        if visits[design.0] == Visit::Closed {
            return Ok(());
        }
        visits[design.0] = Visit::Open;
        for statement in &self.designs[design.0].block.statements {
            if let Concurrent::Instance(Instance { design: inner, span, .. }) = statement {
                if visits[inner.0] == Visit::Open {
                    let entity = &self.designs[inner.0].entity;
                    return Err(COMP_ELAB
                        .premise("D(e)")
                        .rejects(*span, format!("`{entity}` contains itself")));
                }
                deeper(|| self.visit(*inner, visits))?;
            }
        }
        visits[design.0] = Visit::Closed;
        Ok(())
    }
}
