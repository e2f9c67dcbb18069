//! Elaboration (§1.5) into a flat netlist: designs, declarations and concurrent statements.

mod port_map;
mod process;
mod statics;

use lockstep_syntax::hvhdl::checked::{
    Block, Class, Concurrent, Design, Generate, GenericAssociation, Instance, ObjectId, Program,
    Scheme, Type,
};
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::{Diagnostic, Fuel, Limit, Limits, Span, Stop, deeper};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::netlist::{
    Bounds, Declared, DeclaredId, Driver, Netlist, Place, Scope, ScopeId, scalars,
};
use super::{budget, lower};
use crate::circuit::Builder;

const PACKAGES: ScopeId = ScopeId(0);
const TOP: ScopeId = ScopeId(1);

/// With `deep`, the trace shows the whole hierarchy.
pub fn elaborate<'p>(
    program: &'p Program,
    limits: &Limits,
    deep: bool,
) -> Result<Netlist<'p>, Stop> {
    let netlist = Netlist {
        program,
        scopes: [None, Some(PACKAGES)].map(|outer| Scope { outer, place: None }).into(),
        names: FxHashMap::default(),
        declared: Vec::new(),
        defaults: Vec::new(),
        drivers: Vec::new(),
        units: Vec::new(),
        inputs: Vec::new(),
        shown: Vec::new(),
    };
    let (folder, fuel) = (lower::builder(), budget::for_unfolding(limits));
    let mut elaborator =
        Elaborator { program, netlist, limits: *limits, deep, folder, fuel, size: 0, depth: 0 };
    elaborator.top_level()?;
    Ok(elaborator.netlist)
}

struct Elaborator<'p> {
    program: &'p Program,
    netlist: Netlist<'p>,
    limits: Limits,
    deep: bool,
    /// Evaluates static expressions, by folding them.
    folder: Builder,
    fuel: Fuel,
    /// What counts towards [`Limit::Scalars`] so far.
    size: usize,
    depth: usize,
}

impl<'p> Elaborator<'p> {
    fn top_level(&mut self) -> Result<(), Stop> {
        let program = self.program;
        for &constant in &program.constants {
            self.declare(PACKAGES, constant)?;
        }
        let design = &program[program.top];
        self.interface(TOP, design, PACKAGES, &program.dimensioning)?;
        for &port in design.ports.iter().filter(|&&port| program[port].class == Class::Input) {
            let port = self.netlist.find(TOP, port);
            let cells = self.netlist[port].cells();
            self.netlist.drivers[cells].fill(Driver::Environment);
            self.netlist.inputs.push(port);
        }
        self.block(TOP, &design.block)
    }

    /// The generics and ports of a design. The actuals of `map` are read in `around`.
    fn interface(
        &mut self,
        scope: ScopeId,
        design: &'p Design,
        around: ScopeId,
        map: &'p [GenericAssociation],
    ) -> Result<(), Stop> {
        let actuals: FxHashMap<_, _> = map.iter().map(|it| (it.formal, &it.actual)).collect();
        for generic in &design.generics {
            let declared = self.declare(scope, *generic)?;
            if let Some(actual) = actuals.get(generic) {
                self.initialize(declared, around, actual)?;
            }
        }
        design.ports.iter().try_for_each(|&port| self.declare(scope, port).map(drop))
    }

    fn block(&mut self, scope: ScopeId, block: &'p Block) -> Result<(), Stop> {
        for &declaration in &block.declarations {
            self.declare(scope, declaration)?;
        }
        block.statements.iter().try_for_each(|statement| match statement {
            Concurrent::Process(process) => self.process(scope, process),
            Concurrent::Instance(instance) => self.instance(scope, instance),
            Concurrent::Generate(generate) => self.generate(scope, generate),
        })
    }

    fn instance(&mut self, around: ScopeId, instance: &'p Instance) -> Result<(), Stop> {
        let design = &self.program[instance.design];
        let place = Place { parent: around, label: &instance.label, copy: None };
        self.nested(PACKAGES, place, instance.span, |this, scope| {
            this.interface(scope, design, around, &instance.generics)?;
            this.input_port_map(around, scope, instance)?;
            this.output_port_map(around, scope, instance)?;
            this.block(scope, &design.block)
        })
    }

    fn generate(&mut self, around: ScopeId, generate: &'p Generate) -> Result<(), Stop> {
        let Generate { label, scheme, block, span } = generate;
        let place = |copy| Place { parent: around, label, copy };
        match scheme {
            Scheme::If(condition) if self.static_scalar(around, condition)? == 0 => Ok(()),
            Scheme::If(_) => {
                self.nested(around, place(None), *span, |this, scope| this.block(scope, block))
            }
            Scheme::For { parameter, range } => {
                let copies = self.static_range(around, range)?;
                if copies.length() > 0 && copies.low < 0 {
                    let message =
                        format!("`{label}` runs from {copies}, which are not all natural");
                    return Err(self.rejected(around, *span, message));
                }
                (copies.low..=copies.high).try_for_each(|copy| {
                    self.nested(around, place(Some(copy)), *span, |this, scope| {
                        let range = Bounds { low: copy, high: copy };
                        this.allocate(scope, *parameter, SmallVec::new(), range);
                        this.block(scope, block)
                    })
                })
            }
        }
    }

    /// Elaborates the inside of a new scope, which sees the names of `outer`.
    fn nested(
        &mut self,
        outer: ScopeId,
        place: Place<'p>,
        span: Span,
        inside: impl FnOnce(&mut Self, ScopeId) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.count(1, span)?;
        self.depth += 1;
        self.limits.check(Limit::Nesting, self.depth).map_err(|stop| stop.at(span))?;
        let scope = ScopeId(self.netlist.scopes.len());
        self.netlist.scopes.push(Scope { outer: Some(outer), place: Some(place) });
        deeper(|| inside(self, scope))?;
        self.depth -= 1;
        Ok(())
    }

    fn declare(&mut self, scope: ScopeId, id: ObjectId) -> Result<DeclaredId, Stop> {
        let object = &self.program[id];
        let (mut ty, mut dimensions) = (&*object.ty, SmallVec::new());
        let range = loop {
            match ty {
                Type::Boolean(_) => break Bounds { low: 0, high: 1 },
                Type::Natural { range, .. } => break self.constraint(scope, range)?,
                Type::Array { element, indexes, .. } => {
                    dimensions.push(self.constraint(scope, indexes)?);
                    ty = element;
                }
            }
        };
        self.count(scalars(dimensions.iter().map(|it: &Bounds| it.length())), object.span)?;
        let declared = self.allocate(scope, id, dimensions, range);
        if let Some(value) = &object.value {
            self.initialize(declared, scope, value)?;
        }
        if object.class.is_signal() && (self.deep || scope == TOP) {
            self.netlist.shown.push(declared);
        }
        Ok(declared)
    }

    /// Gives an object its cells, which hold the implicit default value (§1.5.7).
    fn allocate(
        &mut self,
        scope: ScopeId,
        id: ObjectId,
        dimensions: SmallVec<Bounds, 1>,
        range: Bounds,
    ) -> DeclaredId {
        let netlist = &mut self.netlist;
        let (object, first) = (&self.program[id], netlist.defaults.len());
        let declared = Declared { object, scope, first, dimensions, range };
        netlist.defaults.resize(declared.cells().end, range.low as Scalar);
        netlist.drivers.resize(declared.cells().end, Driver::Nothing);
        let position = DeclaredId(netlist.declared.len());
        netlist.declared.push(declared);
        netlist.names.insert((scope, id), position);
        position
    }

    fn count(&mut self, amount: usize, span: Span) -> Result<(), Stop> {
        self.size = self.size.saturating_add(amount);
        self.limits.check(Limit::Scalars, self.size).map_err(|stop| stop.at(span))
    }

    fn rejected(&self, scope: ScopeId, span: Span, message: String) -> Stop {
        let path = self.netlist.path(scope);
        let message = if path.is_empty() { message } else { format!("in `{path}`, {message}") };
        Stop::rejected(Diagnostic::new(span, message))
    }
}
