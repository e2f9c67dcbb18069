//! Valid port maps (§1.5.10), and the connections that they make.

use std::ops::Range;

use lockstep_syntax::hvhdl::checked::{Class, Expr, Formal, Instance, ObjectId};
use lockstep_syntax::{Span, Stop};
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::hvhdl::netlist::{Bounds, DeclaredId, Driver, Netlist, ScopeId, Unit};

/// An object, or what some indexes select of it.
#[derive(Clone, Debug)]
pub struct Part {
    pub whole: DeclaredId,
    pub indexes: usize,
    pub cells: Range<usize>,
}

impl Part {
    pub fn all_of(netlist: &Netlist, scope: ScopeId, object: ObjectId) -> Self {
        let whole = netlist.find(scope, object);
        Part { whole, indexes: 0, cells: netlist[whole].cells() }
    }

    fn dimensions<'n>(&self, netlist: &'n Netlist) -> &'n [Bounds] {
        &netlist[self.whole].dimensions[self.indexes..]
    }

    /// The element at an index, if that is within the bounds.
    pub fn element(&self, netlist: &Netlist, index: i64) -> Option<Part> {
        let bounds = self.dimensions(netlist)[0];
        let size = self.cells.len() / bounds.length();
        bounds.contains(index).then(|| {
            let first = self.cells.start + (index - bounds.low) as usize * size;
            Part { whole: self.whole, indexes: self.indexes + 1, cells: first..first + size }
        })
    }

    fn describe(&self, netlist: &Netlist) -> String {
        let arrays = self.dimensions(netlist).iter().map(|bounds| format!("array ({bounds}) of "));
        format!("{}values from {}", arrays.collect::<String>(), netlist[self.whole].range)
    }
}

impl<'p> Elaborator<'p> {
    pub(super) fn input_port_map(
        &mut self,
        around: ScopeId,
        inside: ScopeId,
        instance: &'p Instance,
    ) -> Result<(), Stop> {
        for association in &instance.inputs {
            let (formal, actual) = (&association.formal, &association.actual);
            let part = self.formal(around, inside, formal)?;
            self.expect_lengths(around, actual, &self.netlist[part.whole].lengths(part.indexes))?;
            let drivers = &mut self.netlist.drivers[part.cells.clone()];
            if drivers.contains(&Driver::Statement) {
                return Err(self.associated_twice(around, formal));
            }
            drivers.fill(Driver::Statement);
            let unit = Unit::InputAssociation { port: part.whole, first: part.cells.start, actual };
            self.netlist.units.push((around, unit));
        }
        for &port in &self.program[instance.design].ports {
            let (object, part) = (&self.program[port], Part::all_of(&self.netlist, inside, port));
            let drivers = &self.netlist.drivers[part.cells];
            let keeps_its_value = object.value.is_some() && !drivers.contains(&Driver::Statement);
            if object.class == Class::Input
                && drivers.contains(&Driver::Nothing)
                && !keeps_its_value
            {
                let (port, label) = (&object.name, &instance.label);
                let message = format!("the input `{port}` of `{label}` is not wholly associated");
                return Err(self.rejected(around, instance.span, message));
            }
        }
        Ok(())
    }

    pub(super) fn output_port_map(
        &mut self,
        around: ScopeId,
        inside: ScopeId,
        instance: &'p Instance,
    ) -> Result<(), Stop> {
        let mut associated = FxHashSet::default();
        for association in &instance.outputs {
            let formal = self.formal(around, inside, &association.formal)?;
            if !formal.cells.clone().all(|cell| associated.insert(cell)) {
                return Err(self.associated_twice(around, &association.formal));
            }
            if let Some(name) = &association.actual {
                let whole = Part::all_of(&self.netlist, around, name.object);
                let actual = self.narrow(around, whole, &name.indexes)?;
                self.connect(around, &formal, &actual, association.reversed, name.span)?;
            }
        }
        Ok(())
    }

    fn connect(
        &mut self,
        around: ScopeId,
        formal: &Part,
        actual: &Part,
        reversed: bool,
        span: Span,
    ) -> Result<(), Stop> {
        let netlist = &self.netlist;
        let type_of = |part: &Part| (part.dimensions(netlist), netlist[part.whole].range);
        if type_of(formal) != type_of(actual) {
            let (expected, found) = (formal.describe(netlist), actual.describe(netlist));
            let message = format!("expected the port's own type, {expected}, found {found}");
            return Err(self.rejected(around, span, message));
        }
        let length = formal.dimensions(netlist).first().map_or(1, |bounds| bounds.length());
        let size = formal.cells.len() / length;
        self.drive(actual, span)?;
        for (offset, cell) in actual.cells.clone().enumerate() {
            let element = if reversed { length - 1 - offset / size } else { offset / size };
            let source = formal.cells.start + element * size + offset % size;
            self.netlist.drivers[cell] = Driver::OutputPort(source);
        }
        Ok(())
    }

    fn formal(&mut self, around: ScopeId, inside: ScopeId, formal: &Formal) -> Result<Part, Stop> {
        let port = Part::all_of(&self.netlist, inside, formal.port);
        self.narrow(around, port, formal.index.as_slice())
    }

    fn narrow(&mut self, scope: ScopeId, whole: Part, indexes: &[Expr]) -> Result<Part, Stop> {
        indexes.iter().try_fold(whole, |part, expr| {
            let index = self.static_scalar(scope, expr)?;
            part.element(&self.netlist, index).ok_or_else(|| {
                let name = &self.netlist[part.whole].object.name;
                let bounds = part.dimensions(&self.netlist)[0];
                let message = format!("the index {index} is outside {bounds}, those of `{name}`");
                self.rejected(scope, expr.span, message)
            })
        })
    }

    fn associated_twice(&self, around: ScopeId, formal: &Formal) -> Stop {
        let message = format!("the port `{}` is associated twice", self.program[formal.port].name);
        self.rejected(around, formal.span, message)
    }
}
