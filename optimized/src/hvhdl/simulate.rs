//! The simulation loop (§1.6.1 to §1.6.3) over compiled code.

use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::{Edge, Stimulus};
use lockstep_syntax::{Fuel, Limit, Limits, Stop};

use super::budget;
use super::compile::Compiled;
use super::lower::Report;
use super::rounds::Round;

/// Under `last`, the state is saved once in this many cycles.
const CYCLES_BETWEEN_SAVES: u64 = 1 << 12;

/// What takes each state of the trace.
type Keep<'k> = &'k mut dyn FnMut(&[Scalar]) -> Result<(), Stop>;

/// Why a simulation ends early.
#[derive(Debug)]
pub enum Halt {
    Check {
        report: Report,
        cycle: u64,
    },
    /// Whether the limit on rounds is passed depends on rounds that were not run.
    NearRoundLimit,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stopped(stop)
    }
}

/// One edge of one cycle, with the stabilization after it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Half {
    cycle: u64,
    edge: Edge,
}

fn halves(cycles: std::ops::Range<u64>) -> impl Iterator<Item = Half> {
    cycles.flat_map(|cycle| Edge::BOTH.map(|edge| Half { cycle, edge }))
}

pub struct Simulation<'a> {
    code: Compiled,
    stimulus: &'a Stimulus,
    limits: &'a Limits,
    fuel: Fuel,
    inputs: Vec<Scalar>,
}

impl<'a> Simulation<'a> {
    pub fn new(code: Compiled, stimulus: &'a Stimulus, limits: &'a Limits) -> Self {
        let (fuel, inputs) = (budget::for_rounds(limits), vec![0; stimulus.width()]);
        Self { code, stimulus, limits, fuel, inputs }
    }

    pub fn run(mut self, options: &Options, keep: Keep) -> Result<(), Halt> {
        self.run_rounds(None, 0)?;
        self.code.edges.iter().for_each(|edge| self.code.machine.run(edge.settle));
        if options.last {
            return self.run_to_last(options.cycles(), keep);
        }
        self.show(keep)?;
        halves(0..options.cycles()).try_for_each(|half| {
            self.half_cycle(half)?;
            Ok(self.show(keep)?)
        })
    }

    /// Reads out no state but the last. A failure spoils that one, so it is reached again from a
    /// saved state.
    fn run_to_last(&mut self, cycles: u64, keep: Keep) -> Result<(), Halt> {
        for start in (0..cycles).step_by(CYCLES_BETWEEN_SAVES as usize) {
            let stretch = start..cycles.min(start.saturating_add(CYCLES_BETWEEN_SAVES));
            let saved = self.code.machine.save();
            let mut halts = halves(stretch.clone());
            let halted = halts.find_map(|half| Some((half, self.half_cycle(half).err()?)));
            if let Some((failing, halt)) = halted {
                self.code.machine.restore(saved);
                let mut before = halves(stretch).take_while(|&half| half != failing);
                before.try_for_each(|half| self.half_cycle(half))?;
                self.show(keep)?;
                return Err(halt);
            }
        }
        Ok(self.show(keep)?)
    }

    fn half_cycle(&mut self, Half { cycle, edge }: Half) -> Result<(), Halt> {
        let Compiled { machine, edges, inputs, inputs_hold, .. } = &mut self.code;
        if edge == Edge::Rising || !*inputs_hold {
            self.stimulus.fill(cycle, edge, &mut self.inputs);
            for (&input, &value) in inputs.iter().zip(&self.inputs) {
                machine.set_word(input, value.into());
            }
        }
        let blocks = edges[edge as usize];
        machine.run(blocks.phase);
        if let Some(report) = Report::read(machine, blocks.report) {
            return Err(Halt::Check { report, cycle });
        }
        self.run_rounds(Some(edge), cycle)?;
        self.code.machine.run(blocks.settle);
        Ok(())
    }

    /// Stabilizes the timed signals, after an edge or after `runinit`.
    fn run_rounds(&mut self, edge: Option<Edge>, cycle: u64) -> Result<(), Halt> {
        let Compiled { machine, rounds, lag, spans, .. } = &mut self.code;
        self.fuel.refill();
        rounds.wake(edge);
        let mut number: u64 = 1;
        loop {
            self.limits.check(Limit::Rounds, number)?;
            match rounds.round(machine, &mut self.fuel)? {
                Round::Changed(signal) if number == self.limits.get(Limit::Rounds) => {
                    return Err(self.limits.exhausted(Limit::Rounds).at(spans[signal]).into());
                }
                Round::Changed(_) => number += 1,
                Round::Failed(report) => return Err(Halt::Check { report, cycle }),
                Round::Quiet if number + *lag <= self.limits.get(Limit::Rounds) => return Ok(()),
                Round::Quiet => return Err(Halt::NearRoundLimit),
            }
        }
    }

    fn show(&self, keep: Keep) -> Result<(), Stop> {
        let scalar =
            |&register| self.code.machine.word(register).expect("it is a scalar") as Scalar;
        keep(&self.code.shown.iter().map(scalar).collect::<Vec<_>>())
    }
}
