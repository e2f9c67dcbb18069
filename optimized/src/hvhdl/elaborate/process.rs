//! Processes (§1.5.6, §1.5.11): the lengths in their statements, and what they drive.

use std::cmp::Reverse;

use lockstep_syntax::hvhdl::checked::{Name, Process, Statement, StatementKind};
use lockstep_syntax::{Diagnostic, Span, Stop, deeper};

use super::Elaborator;
use super::port_map::Part;
use crate::hvhdl::netlist::{Driver, ScopeId, Unit};

/// What a signal assignment names.
struct Target {
    part: Part,
    span: Span,
}

impl<'p> Elaborator<'p> {
    pub(super) fn process(&mut self, scope: ScopeId, process: &'p Process) -> Result<(), Stop> {
        self.count(1, process.span)?;
        for &declaration in &process.declarations {
            self.declare(scope, declaration)?;
        }
        let mut targets = Vec::new();
        self.statements(scope, &process.body, &mut targets)?;
        // Two parts are disjoint or one holds the other, and a process is one driver of them all.
        targets.sort_by_key(|target| (target.part.cells.start, Reverse(target.part.cells.end)));
        targets.dedup_by(|inner, outer| outer.part.cells.contains(&inner.part.cells.start));
        targets.iter().try_for_each(|target| self.drive(&target.part, target.span))?;
        self.netlist.units.push((scope, Unit::Process(process)));
        Ok(())
    }

    pub(super) fn drive(&mut self, part: &Part, span: Span) -> Result<(), Stop> {
        let drivers = &mut self.netlist.drivers[part.cells.clone()];
        if drivers.iter().any(|driver| *driver != Driver::Nothing) {
            let message = format!("`{}` has a second driver here", self.netlist.name(part.whole));
            return Err(Stop::rejected(Diagnostic::new(span, message)));
        }
        drivers.fill(Driver::Statement);
        Ok(())
    }

    fn statements(
        &mut self,
        scope: ScopeId,
        statements: &[Statement],
        targets: &mut Vec<Target>,
    ) -> Result<(), Stop> {
        deeper(|| statements.iter().try_for_each(|it| self.statement(scope, it, targets)))
    }

    fn statement(
        &mut self,
        scope: ScopeId,
        statement: &Statement,
        targets: &mut Vec<Target>,
    ) -> Result<(), Stop> {
        self.fuel.burn(1).map_err(|stop| stop.at(statement.span))?;
        match &statement.kind {
            StatementKind::SignalAssign { target, value }
            | StatementKind::VariableAssign { target, value } => {
                let lengths = self.name_lengths(scope, target)?;
                self.expect_lengths(scope, value, &lengths)?;
                if self.program[target.object].class.is_signal() {
                    let part = self.longest_static_prefix(scope, target)?;
                    targets.extend(part.map(|part| Target { part, span: target.span }));
                }
                Ok(())
            }
            StatementKind::If { arms, otherwise } => {
                for arm in arms {
                    self.lengths(scope, &arm.condition)?;
                    self.statements(scope, &arm.body, targets)?;
                }
                self.statements(scope, otherwise.as_deref().unwrap_or_default(), targets)
            }
            StatementKind::For { range, body, .. } => {
                self.lengths(scope, &range.low)?;
                self.lengths(scope, &range.high)?;
                self.statements(scope, body, targets)
            }
            StatementKind::Rising(body) | StatementKind::Falling(body) => {
                self.statements(scope, body, targets)
            }
            StatementKind::Rst { reset, otherwise } => {
                self.statements(scope, reset, targets)?;
                self.statements(scope, otherwise, targets)
            }
            StatementKind::Null => Ok(()),
        }
    }

    /// `None` if an index of the prefix fails or is out of bounds: the assignment never completes.
    fn longest_static_prefix(&mut self, scope: ScopeId, name: &Name) -> Result<Option<Part>, Stop> {
        let objects = &self.program.objects;
        let mut part = Part::all_of(&self.netlist, scope, name.object);
        for index in name.indexes.iter().take_while(|index| index.is_static(objects)) {
            let element = match self.fold(scope, index) {
                Ok(index) => part.element(&self.netlist, index[0]),
                Err(Stop::Failed(_)) => None,
                Err(other) => return Err(other),
            };
            let Some(element) = element else { return Ok(None) };
            part = element;
        }
        Ok(Some(part))
    }
}
