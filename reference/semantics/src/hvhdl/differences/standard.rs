//! The simulation cycle of standard VHDL, under a testbench that changes inputs with the clock.
//!
//! Each departure from the rules can be switched on by itself. With none, this is the rules again.

use std::ops::Range;

use lockstep_syntax::hvhdl::checked::{
    Expr, ExprKind, InputAssociation, Object, OutputAssociation, Program,
};
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Limit, Limits};

use super::netlist::{Cell, Defaults, Link, Netlist, Task};
use super::process::{Frame, Halt, Machine, length, reverse};
use super::{Departure, Departures, Observed, Run};

/// How many times the reference's fuel a cycle may take, since VHDL may need more delta cycles.
const BUDGET_FACTOR: u64 = 4;

struct Kernel<'d> {
    machine: Machine<'d>,
    objects: &'d [Object],
    departures: Departures,
    limits: &'d Limits,
    /// The number of the delta cycle about to run, from 1.
    delta: u64,
    /// For each cell and for the reset, the delta cycle in which it last had an event.
    events: Vec<u64>,
    reset_event: u64,
    /// The last delta cycle in which anything had one.
    any_event: u64,
    /// For each task, its variables, the cells of its sensitivity list, and when it last ran.
    variables: Vec<Vec<Cell>>,
    sensitivity: Vec<Vec<Range<usize>>>,
    last_runs: Vec<u64>,
}

pub(super) fn simulate(
    program: &Program,
    netlist: &Netlist,
    run: &Run,
    departures: Departures,
    limits: &Limits,
) -> Observed {
    let mut kernel = Kernel::new(program, netlist, departures, limits);
    let mut observed = Observed::default();
    observed.failed = kernel.run(run, &mut observed).is_err();
    observed
}

fn defaults(defaults: &Defaults, departures: Departures) -> &Vec<Cell> {
    if departures.has(Departure::Uninitialized) {
        &defaults.in_vhdl
    } else {
        &defaults.by_the_rules
    }
}

impl<'d> Kernel<'d> {
    fn new(
        program: &'d Program,
        netlist: &'d Netlist,
        departures: Departures,
        limits: &'d Limits,
    ) -> Self {
        let signals = defaults(&netlist.signals, departures).clone();
        let events = vec![0; signals.len()];
        let mut machine = Machine {
            netlist,
            short_circuits: departures.has(Departure::ShortCircuit),
            resetting: true,
            edge: None,
            budget: u64::MAX,
            signals,
            scheduled: Vec::new(),
            variables: Vec::new(),
            parameters: Vec::new(),
            stack: Vec::new(),
        };
        let listed = |task: &'d Task| {
            let frame = Frame { site: task.site, task: None };
            let names = task.source.sensitivity.iter();
            let places = names.filter_map(|name| {
                machine.place(frame, task.site, name.object, &name.indexes).ok()
            });
            let cells = places.map(|(_, cells)| cells).collect();
            machine.stack.clear();
            cells
        };
        let sensitivity = netlist.tasks.iter().map(listed).collect();
        let variables =
            netlist.tasks.iter().map(|task| defaults(&task.defaults, departures).clone()).collect();
        let objects = &program.objects;
        Kernel {
            machine,
            objects,
            departures,
            limits,
            delta: 1,
            events,
            reset_event: 0,
            any_event: 0,
            variables,
            sensitivity,
            last_runs: vec![0; netlist.tasks.len()],
        }
    }

    fn run(&mut self, run: &Run, observed: &mut Observed) -> Result<(), Halt> {
        let mut sample = |kernel: &Self| {
            observed.add_cells(kernel.machine.signals[..run.observed.width].iter().copied());
        };
        self.initialize()?;
        sample(self);
        let mut inputs = vec![0; run.stimulus.width()];
        for cycle in 0..run.cycles.min(run.observed.states) {
            self.refill();
            for edge in Edge::BOTH {
                run.stimulus.fill(cycle, edge, &mut inputs);
                for (&cell, &input) in self.machine.netlist.inputs.iter().zip(&inputs) {
                    self.set(cell, input.into());
                }
                self.machine.edge = Some(edge);
                self.delta_cycle()?;
                self.machine.edge = None;
                self.settle()?;
                sample(self);
            }
        }
        Ok(())
    }

    fn refill(&mut self) {
        self.machine.budget = self.limits.get(Limit::Fuel).saturating_mul(BUDGET_FACTOR);
    }

    fn initialize(&mut self) -> Result<(), Halt> {
        self.refill();
        if self.departures.has(Departure::PortDefaults) {
            self.connect_outputs()?;
        }
        self.delta_cycle()?;
        if self.departures.has(Departure::HeldReset) {
            self.settle()?;
        }
        self.machine.resetting = false;
        self.reset_event = self.delta;
        self.settle()
    }

    fn settle(&mut self) -> Result<(), Halt> {
        for _ in 0..self.limits.get(Limit::Rounds).saturating_mul(BUDGET_FACTOR) {
            self.delta_cycle()?;
            if self.any_event < self.delta {
                return Ok(());
            }
        }
        Err(Halt)
    }

    fn set(&mut self, cell: usize, value: Cell) {
        if std::mem::replace(&mut self.machine.signals[cell], value) != value {
            self.events[cell] = self.delta;
            self.any_event = self.delta;
        }
    }

    fn delta_cycle(&mut self) -> Result<(), Halt> {
        let netlist = self.machine.netlist;
        self.machine.budget =
            self.machine.budget.checked_sub(netlist.tasks.len() as u64).ok_or(Halt)?;
        netlist.links.iter().rev().try_for_each(|link| self.connect_inputs(link))?;
        for (number, task) in netlist.tasks.iter().enumerate() {
            if self.wakes(number, task) {
                self.execute(number, task)?;
            }
        }
        self.delta += 1;
        self.commit();
        self.connect_outputs()
    }

    /// Of the transactions on one cell, only the last counts.
    fn commit(&mut self) {
        let mut scheduled = std::mem::take(&mut self.machine.scheduled);
        scheduled.reverse();
        scheduled.sort_by_key(|&(cell, _)| cell);
        scheduled.dedup_by_key(|&mut (cell, _)| cell);
        scheduled.drain(..).for_each(|(cell, value)| self.set(cell, value));
        self.machine.scheduled = scheduled;
    }

    fn wakes(&self, number: usize, task: &Task) -> bool {
        let (process, has) = (task.source, |departure| self.departures.has(departure));
        let has_event = || {
            let is_new = |event: u64| event > self.last_runs[number];
            let mut events =
                self.sensitivity[number].iter().flat_map(|cells| &self.events[cells.clone()]);
            (process.hears_reset && is_new(self.reset_event)) || events.any(|&event| is_new(event))
        };
        match (self.machine.edge, process.clocked) {
            _ if self.delta == 1 => true,
            (Some(_), true) => true,
            (Some(_), false) => has(Departure::InputsWithTheEdge) && has_event(),
            (None, true) => !has(Departure::ClockedSensitivity) || has_event(),
            (None, false) => !has(Departure::Sensitivity) || has_event(),
        }
    }

    fn execute(&mut self, number: usize, task: &'d Task) -> Result<(), Halt> {
        self.last_runs[number] = self.delta;
        if !self.departures.has(Departure::PersistentVariables) {
            self.variables[number].clone_from(defaults(&task.defaults, self.departures));
        }
        std::mem::swap(&mut self.machine.variables, &mut self.variables[number]);
        self.machine.run(Frame { site: task.site, task: Some(task) }, &task.source.body)?;
        std::mem::swap(&mut self.machine.variables, &mut self.variables[number]);
        Ok(())
    }

    fn connect_inputs(&mut self, link: &Link<'d>) -> Result<(), Halt> {
        let frame = Frame { site: link.outer, task: None };
        for InputAssociation { formal, actual } in &link.source.inputs {
            let (ty, cells) =
                self.machine.place(frame, link.inner, formal.port, formal.index.as_slice())?;
            self.machine.checked(frame, actual, ty)?;
            if self.departures.has(Departure::PortExpressionDelta)
                && takes_a_delta(actual, self.objects)
            {
                self.machine.scheduled.extend(cells.zip(self.machine.stack.drain(..)));
            } else {
                self.set_from_stack(cells);
            }
        }
        Ok(())
    }

    fn connect_outputs(&mut self) -> Result<(), Halt> {
        for link in &self.machine.netlist.links {
            let frame = Frame { site: link.outer, task: None };
            for OutputAssociation { formal, actual, reversed } in &link.source.outputs {
                let Some(actual) = actual else { continue };
                let (ty, port) =
                    self.machine.place(frame, link.inner, formal.port, formal.index.as_slice())?;
                let (_, cells) =
                    self.machine.place(frame, link.outer, actual.object, &actual.indexes)?;
                self.machine.stack.extend_from_slice(&self.machine.signals[port]);
                if *reversed {
                    reverse(&mut self.machine.stack, length(ty));
                }
                self.set_from_stack(cells);
            }
        }
        Ok(())
    }

    fn set_from_stack(&mut self, cells: Range<usize>) {
        for (position, cell) in cells.enumerate() {
            self.set(cell, self.machine.stack[position]);
        }
        self.machine.stack.clear();
    }
}

/// Whether VHDL gives the actual of a port a signal and a process of its own.
pub fn takes_a_delta(actual: &Expr, objects: &[Object]) -> bool {
    match &actual.kind {
        ExprKind::Name(name) => !name.indexes.iter().all(|index| index.is_static(objects)),
        ExprKind::Reverse(array) | ExprKind::Within(array, _) => takes_a_delta(array, objects),
        _ => !actual.is_static(objects),
    }
}
