//! The phases of a design as one simplified circuit over its signals, still exactly as the rules
//! have them: a round is one round.

use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Limits, Span};

use super::budget;
use super::lower::{self, Check, Lowered, Lowering, Phase, Report, Site, Unrolling};
use super::netlist::{Driver, Netlist};
use super::simulate::Halt;
use crate::PassCounts;
use crate::circuit::{Block, Builder, Circuit, Interval, Node, Op, Register};

/// A scalar that can change, with all the cells that output port maps connect to it. Its position
/// among the signals is the index of its register.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub register: Register,
    /// Its value after `runinit`.
    pub initial: Scalar,
    pub is_input: bool,
    /// Where it is declared.
    pub span: Span,
}

/// Where a cell has its value once `runinit` is over.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Constant(Scalar),
    Signal(usize),
}

/// What a phase does to the signals.
#[derive(Debug)]
pub struct Effect {
    /// For each signal, its next value, unless it keeps the one that it has.
    pub next: Vec<Option<Node>>,
    pub checks: Vec<Check>,
}

#[derive(Debug)]
pub struct Model {
    pub circuit: Circuit,
    pub signals: Vec<Signal>,
    /// In the order of [`Edge::BOTH`].
    pub edges: [Effect; 2],
    pub round: Effect,
    /// The scalars of the trace.
    pub shown: Vec<Source>,
}

impl Model {
    /// Runs `runinit`, which may fail, and lowers the other phases.
    pub fn new(
        netlist: &Netlist,
        unrolling: &Unrolling,
        sites: &mut Vec<Site>,
        limits: &Limits,
        counts: &mut PassCounts,
    ) -> Result<Self, Halt> {
        let mut builder = lower::builder();
        let mut lower = |builder: &mut Builder, phase, state: &[Node]| {
            let fuel = &mut budget::for_unfolding(limits);
            Lowering::new(netlist, builder, fuel, limits, sites, unrolling).phase(phase, state)
        };
        let defaults: Vec<Node> = netlist.defaults.iter().map(|&it| builder.constant(it)).collect();
        let reset = lower(&mut builder, Phase::Reset, &defaults)?;
        let initial = initial_state(&builder, &reset)?;
        let cells = Cells::new(netlist, &initial, &mut builder, counts);
        let state = cells.state(&mut builder);
        let mut phase = |phase| -> Result<Outputs, Halt> {
            let lowered = lower(&mut builder, phase, &state)?;
            Ok(Outputs::new(&mut builder, &cells, lowered))
        };
        let edges = [phase(Phase::Edge(Edge::Rising))?, phase(Phase::Edge(Edge::Falling))?];
        let round = phase(Phase::Round)?;
        let circuit = builder.finish(counts);
        let shown = netlist.shown.iter().flat_map(|&id| netlist[id].cells());
        Ok(Self {
            edges: edges.map(|edge| edge.effect(&circuit, &cells.signals)),
            round: round.effect(&circuit, &cells.signals),
            shown: shown.map(|cell| cells.sources[cell]).collect(),
            signals: cells.signals,
            circuit,
        })
    }

    /// The signal that a node reads, if that is what it does.
    pub fn signal_of(&self, node: Node) -> Option<usize> {
        match self.circuit.op(node) {
            Op::Read(register) => Some(register.index()),
            _ => None,
        }
    }
}

fn initial_state(builder: &Builder, reset: &Lowered) -> Result<Vec<Scalar>, Halt> {
    let known = |node| builder.value(node).and_then(rug::Integer::to_i64).expect("it is folded");
    match reset.checks.first() {
        None => Ok(reset.next.iter().map(|&node| known(node) as Scalar).collect()),
        Some(check) => {
            let report = Report { site: check.site, value: known(check.value) };
            Err(Halt::Check { report, cycle: 0 })
        }
    }
}

/// How the cells of the netlist are laid over signals.
struct Cells {
    sources: Vec<Source>,
    signals: Vec<Signal>,
    /// For each signal, the cell that is driven.
    driven: Vec<usize>,
}

impl Cells {
    fn new(
        netlist: &Netlist,
        initial: &[Scalar],
        builder: &mut Builder,
        counts: &mut PassCounts,
    ) -> Self {
        let sources = netlist.defaults.iter().copied().map(Source::Constant).collect();
        let mut cells = Self { sources, signals: Vec::new(), driven: Vec::new() };
        for declared in &netlist.declared {
            let range = || Interval::new(declared.range.low, declared.range.high);
            for cell in declared.cells() {
                let (initial, driver) = (initial[cell], netlist.drivers[cell]);
                let register = match driver {
                    Driver::Environment => builder.input(range()),
                    Driver::Statement => builder.register(range(), initial),
                    Driver::Nothing | Driver::OutputPort(_) => continue,
                };
                // Even a signal that nothing reads keeps the rounds going while it changes.
                builder.observe(register);
                cells.sources[cell] = Source::Signal(cells.signals.len());
                let is_input = driver == Driver::Environment;
                cells.signals.push(Signal {
                    register,
                    initial,
                    is_input,
                    span: declared.object.span,
                });
                cells.driven.push(cell);
            }
        }
        let mut connected = 0;
        for (cell, driver) in netlist.drivers.iter().enumerate().rev() {
            if let Driver::OutputPort(port) = *driver {
                cells.sources[cell] = cells.sources[port];
                connected += 1;
            }
        }
        counts.add("hvhdl/connect-outputs", connected);
        cells
    }

    fn state(&self, builder: &mut Builder) -> Vec<Node> {
        let nodes = self.sources.iter().map(|source| match *source {
            Source::Constant(value) => builder.constant(value),
            Source::Signal(signal) => builder.read(self.signals[signal].register),
        });
        nodes.collect()
    }
}

/// A phase as a block, with each node of its checks in a register, so that the nodes can be found
/// again after the circuit's passes.
struct Outputs {
    block: Block,
    sites: Vec<usize>,
}

impl Outputs {
    fn new(builder: &mut Builder, cells: &Cells, lowered: Lowered) -> Self {
        let block = builder.block();
        for (signal, &cell) in cells.signals.iter().zip(&cells.driven) {
            builder.assign(block, signal.register, lowered.next[cell]);
        }
        for node in lowered.checks.iter().flat_map(|check| [check.fails, check.value]) {
            // An input, since the assignment to any other register is dropped if it is constant.
            let register = builder.input(Interval::all());
            builder.observe(register);
            builder.assign(block, register, node);
        }
        Self { block, sites: lowered.checks.iter().map(|check| check.site).collect() }
    }

    fn effect(&self, circuit: &Circuit, signals: &[Signal]) -> Effect {
        let (mut next, mut kept) = (vec![None; signals.len()], Vec::new());
        for assignment in circuit.assignments(self.block) {
            match next.get_mut(assignment.register.index()) {
                None => kept.push(assignment.value),
                Some(_) if circuit.op(assignment.value) == Op::Read(assignment.register) => {}
                Some(next) => *next = Some(assignment.value),
            }
        }
        assert_eq!(kept.len(), 2 * self.sites.len(), "the passes keep these, in their order");
        let checks = self.sites.iter().zip(kept.as_chunks().0);
        let checks = checks.map(|(&site, &[fails, value])| Check { site, fails, value });
        Effect { next, checks: checks.filter(|check| check.fails != Node::FALSE).collect() }
    }
}
