//! Rearranges a model into the blocks that a simulation runs, over one state memory.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::stimulus::Edge;

use super::lower::{self, Report};
use super::model::{Effect, Model, Source};
use super::one_pass::{self, Changes};
use super::regions::{Region, Regions, Settling};
use super::rounds::{Plan, Rounds};
use crate::PassCounts;
use crate::circuit::{Block, Builder, Interval, Machine, Node, Register};

/// The code for one edge.
#[derive(Clone, Copy)]
pub struct EdgeBlocks {
    /// The edge phase itself.
    pub phase: Block,
    pub report: Option<Register>,
    /// The one pass that follows the rounds.
    pub settle: Block,
}

pub struct Compiled {
    /// It holds the state after `runinit`, except for the settled signals.
    pub machine: Machine,
    /// In the order of [`Edge::BOTH`].
    pub edges: [EdgeBlocks; 2],
    pub rounds: Rounds,
    /// See [`Regions::lag`].
    pub lag: u64,
    /// A register for each scalar of the stimulus, and for each of the trace.
    pub inputs: Vec<Register>,
    pub shown: Vec<Register>,
    /// Where each signal is declared.
    pub spans: Vec<Span>,
    /// No input changes at a falling edge.
    pub inputs_hold: bool,
}

impl Compiled {
    pub fn new(
        model: &Model,
        settling: Settling,
        inputs_hold: bool,
        counts: &mut PassCounts,
    ) -> Self {
        let regions = Regions::new(model, settling);
        let mut changes = changes_at_edges(model, inputs_hold);
        let plan = Plan::new(model, &regions, &mut changes);
        let mut builder = lower::builder();
        let mut homes = unsettled_homes(model, &regions, &mut builder);
        let starts: Vec<(Register, i64)> = (homes.iter().zip(&model.signals))
            .filter_map(|(home, signal)| Some(((*home)?, signal.initial.into())))
            .collect();
        let settles = one_pass::settle(model, &regions, &changes, &mut builder, &mut homes, counts);
        let homes: Vec<Register> =
            homes.into_iter().map(|it| it.expect("all are placed")).collect();
        let image = reading_homes(model, &homes, &mut builder);
        let rounds = plan.build(&mut builder, &image, &homes);
        counts.add("hvhdl/rounds", rounds.groups() as u64);
        let edges = Edge::BOTH.map(|edge| {
            let effect = &model.edges[edge as usize];
            let phase = edge_phase(effect, &regions, &homes, &image, &mut builder);
            let report = Report::output(&mut builder, phase, &effect.checks, &image);
            EdgeBlocks { phase, report, settle: settles[edge as usize] }
        });
        let shown = model.shown.iter().map(|&it| observed(it, &homes, &mut builder)).collect();
        let mut machine = Machine::new(&builder.finish(counts), counts);
        starts.into_iter().for_each(|(home, value)| machine.set_word(home, value));
        let inputs = model.signals.iter().zip(&homes).filter(|(signal, _)| signal.is_input);
        let inputs = inputs.map(|(_, &home)| home).collect();
        let spans = model.signals.iter().map(|signal| signal.span).collect();
        Self { machine, edges, rounds, lag: regions.lag, inputs, shown, spans, inputs_hold }
    }
}

/// For each signal, the edges at which the stimulus or the edge phase can change it.
fn changes_at_edges(model: &Model, inputs_hold: bool) -> Vec<Changes> {
    let signals = model.signals.iter().enumerate();
    let changes = signals.map(|(index, signal)| match signal.is_input {
        true => [true, !inputs_hold],
        false => model.edges.each_ref().map(|effect| effect.next[index].is_some()),
    });
    changes.collect()
}

/// The registers of held and timed signals. They are inputs of the circuit, as the host writes
/// them, and have the intervals that the model has found.
fn unsettled_homes(
    model: &Model,
    regions: &Regions,
    builder: &mut Builder,
) -> Vec<Option<Register>> {
    let homes = model.signals.iter().zip(&regions.of_signal).map(|(signal, region)| match region {
        Region::Settled(_) => None,
        _ => Some(builder.input(model.circuit.register_interval(signal.register).clone())),
    });
    homes.collect()
}

/// Copies every node of the model, with each signal read from its register.
fn reading_homes(model: &Model, homes: &[Register], builder: &mut Builder) -> Vec<Node> {
    let mut image = vec![Node::FALSE; model.circuit.size()];
    for node in model.circuit.nodes() {
        image[node.index()] = match model.signal_of(node) {
            Some(signal) => builder.read(homes[signal]),
            None => builder.copy(&model.circuit, node, &image),
        };
    }
    image
}

fn edge_phase(
    effect: &Effect,
    regions: &Regions,
    homes: &[Register],
    image: &[Node],
    builder: &mut Builder,
) -> Block {
    let block = builder.block();
    for ((next, region), &home) in effect.next.iter().zip(&regions.of_signal).zip(homes) {
        // What an edge writes to a settled signal is a passing value.
        if let (Some(value), Region::Held | Region::Timed(_)) = (next, region) {
            builder.assign(block, home, image[value.index()]);
        }
    }
    block
}

fn observed(source: Source, homes: &[Register], builder: &mut Builder) -> Register {
    let register = match source {
        Source::Signal(signal) => homes[signal],
        Source::Constant(value) => builder.input(Interval::new(value, value)),
    };
    builder.observe(register);
    register
}
