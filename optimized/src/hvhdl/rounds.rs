//! `hvhdl/rounds`: runs the timed signals and the checks round by round, in groups, and skips each
//! group whose signals and operands have not changed.

use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Fuel, Stop};

use super::lower::{Check, Report};
use super::model::Model;
use super::one_pass::Changes;
use super::regions::{Region, Regions};
use crate::circuit::{Block, Builder, Machine, Node, Register};

/// A group is closed once it has this many nodes of its own. Smaller groups skip more, and cost
/// more calls.
const GROUP_NODES: usize = 48;
/// How many signals report their changes in one word.
const MASK_BITS: usize = 62;

/// The timed signals and the checks that one block computes.
#[derive(Default)]
struct Members {
    signals: Vec<(usize, Node)>,
    checks: Vec<Check>,
    /// The signals that they read.
    reads: Vec<usize>,
    /// The nodes that no earlier group computes, and those that one does.
    own_nodes: usize,
    repeated_nodes: usize,
}

/// Cuts a round into groups, in source order, which keeps neighbours together.
struct Partition<'a> {
    model: &'a Model,
    closed: Vec<Members>,
    open: Members,
    /// For each node, the last group that computes it.
    group_of: Vec<Option<usize>>,
}

impl<'a> Partition<'a> {
    fn of(model: &'a Model, regions: &Regions) -> Vec<Members> {
        let group_of = vec![None; model.circuit.size()];
        let mut partition = Self { model, closed: Vec::new(), open: Members::default(), group_of };
        for (signal, region) in regions.of_signal.iter().enumerate() {
            if let Region::Timed(value) = *region {
                partition.open.signals.push((signal, value));
                partition.cover(vec![value]);
            }
        }
        for &check in &model.round.checks {
            partition.open.checks.push(check);
            partition.cover(vec![check.fails, check.value]);
        }
        let Self { mut closed, open, .. } = partition;
        closed.extend((open.own_nodes > 0).then_some(open));
        closed
    }

    fn cover(&mut self, mut pending: Vec<Node>) {
        let (open, group) = (&mut self.open, self.closed.len());
        // Storing a value and comparing it with the old one is work too.
        open.own_nodes += 3;
        while let Some(node) = pending.pop() {
            match self.group_of[node.index()].replace(group) {
                Some(last) if last == group => continue,
                Some(_) => open.repeated_nodes += 1,
                None => open.own_nodes += 1,
            }
            open.reads.extend(self.model.signal_of(node));
            pending.extend(self.model.circuit.operands(node));
        }
        // Waiting until it has as much of its own as it repeats keeps the total linear.
        if open.own_nodes >= GROUP_NODES.max(open.repeated_nodes) {
            self.closed.push(std::mem::take(open));
        }
    }
}

struct Timed {
    signal: usize,
    home: Register,
    /// Where the group leaves the value for the next round.
    next: Register,
    readers: Box<[usize]>,
}

/// Some timed signals, and a word with a bit for each that changes.
struct Batch {
    changed: Register,
    signals: Box<[Timed]>,
}

struct Group {
    block: Block,
    batches: Box<[Batch]>,
    report: Option<Register>,
    nodes: u64,
}

/// The groups of a design, before they have blocks.
pub struct Plan {
    groups: Vec<Members>,
    /// The groups that must run in the first round after each edge.
    woken: [Vec<usize>; 2],
}

impl Plan {
    /// `changes` tells which signals an edge itself can change. The timed signals are added to it.
    pub fn new(model: &Model, regions: &Regions, changes: &mut [Changes]) -> Self {
        let groups = Partition::of(model, regions);
        let woken = Edge::BOTH.map(|edge| {
            let is_woken = |&group: &usize| {
                let Members { signals, reads, .. } = &groups[group];
                let mut touched = signals.iter().map(|(signal, _)| signal).chain(reads);
                touched.any(|&signal| changes[signal][edge as usize])
            };
            (0..groups.len()).filter(is_woken).collect::<Vec<_>>()
        });
        for &(signal, _) in groups.iter().flat_map(|group| &group.signals) {
            changes[signal] = woken.each_ref().map(|groups| !groups.is_empty());
        }
        Self { groups, woken }
    }

    /// `image` has a node for each of the model's, which reads the signals from their `homes`.
    pub fn build(self, builder: &mut Builder, image: &[Node], homes: &[Register]) -> Rounds {
        let mut readers = vec![Vec::new(); homes.len()];
        for (group, members) in self.groups.iter().enumerate() {
            members.reads.iter().for_each(|&signal| readers[signal].push(group));
        }
        let groups = self.groups.iter().map(|members| {
            let block = builder.block();
            let batches = members.signals.chunks(MASK_BITS).map(|signals| {
                let mut changed = Node::FALSE;
                let signals = signals.iter().enumerate().map(|(bit, &(signal, value))| {
                    let (home, value) = (homes[signal], image[value.index()]);
                    changed = with_change(builder, changed, bit, home, value);
                    let readers = std::mem::take(&mut readers[signal]).into();
                    Timed { signal, home, next: builder.output(block, value), readers }
                });
                Batch { signals: signals.collect(), changed: builder.output(block, changed) }
            });
            Group {
                block,
                batches: batches.collect(),
                report: Report::output(builder, block, &members.checks, image),
                nodes: (members.own_nodes + members.repeated_nodes) as u64,
            }
        });
        let groups: Vec<Group> = groups.collect();
        let is_due = vec![false; groups.len()];
        Rounds { groups, woken: self.woken, due: Vec::new(), running: Vec::new(), is_due }
    }
}

/// Sets a bit of `mask` if `value` is not what `home` holds.
fn with_change(builder: &mut Builder, mask: Node, bit: usize, home: Register, value: Node) -> Node {
    let (old, bit) = (builder.read(home), builder.constant(bit));
    let differs = builder.ne(old, value);
    let flag = builder.shl(differs, bit);
    builder.or(mask, flag)
}

pub struct Rounds {
    groups: Vec<Group>,
    woken: [Vec<usize>; 2],
    /// The groups of the next round, and of this one.
    due: Vec<usize>,
    running: Vec<usize>,
    is_due: Vec<bool>,
}

/// How a round has ended.
pub enum Round {
    Quiet,
    /// With one of the signals that it has changed.
    Changed(usize),
    Failed(Report),
}

impl Rounds {
    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    /// Prepares the first round after an edge, or after `runinit`.
    #[inline]
    pub fn wake(&mut self, edge: Option<Edge>) {
        self.due.drain(..).for_each(|group| self.is_due[group] = false);
        match edge {
            Some(edge) => self.due.extend_from_slice(&self.woken[edge as usize]),
            None => self.due.extend(0..self.groups.len()),
        }
    }

    pub fn round(&mut self, machine: &mut Machine, fuel: &mut Fuel) -> Result<Round, Stop> {
        self.running.clear();
        std::mem::swap(&mut self.due, &mut self.running);
        let (mut failure, mut nodes) = (None, 0);
        for &index in &self.running {
            let group = &self.groups[index];
            self.is_due[index] = false;
            machine.run(group.block);
            nodes += group.nodes;
            if let Some(report) = Report::read(machine, group.report) {
                failure = Some(failure.map_or(report, |other| report.min(other)));
            }
        }
        fuel.burn(nodes)?;
        Ok(failure.map_or_else(|| self.commit(machine), Round::Failed))
    }

    /// No signal takes its new value until every group has read the old ones.
    fn commit(&mut self, machine: &mut Machine) -> Round {
        let mut round = Round::Quiet;
        for batch in self.running.iter().flat_map(|&group| &self.groups[group].batches) {
            let mut changed = machine.word(batch.changed).expect("a mask fits a word");
            while changed != 0 {
                let signal = &batch.signals[changed.trailing_zeros() as usize];
                changed &= changed - 1;
                round = Round::Changed(signal.signal);
                machine.set_word(signal.home, machine.word(signal.next).expect("it is a scalar"));
                for &reader in &signal.readers {
                    if !std::mem::replace(&mut self.is_due[reader], true) {
                        self.due.push(reader);
                    }
                }
            }
        }
        round
    }
}
