//! The run loop.

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::shown::Shown;
use lockstep_syntax::hll::stimulus::{Input, Stimulus};
use lockstep_syntax::{Limits, Stop};
use rug::Integer;

use super::demand::Demand;
use super::draw::Draws;
use super::lower::{Lowered, Probe, lower};
use super::report;
use super::scalars::{Observed, Unfolded};
use crate::circuit::{Machine, Node};
use crate::{PassCounts, Sink};

/// A node with no finite interval may hold an integer as long as the limit, and a circuit has no
/// fuel. So one with more of them than this is not run, and everything is evaluated on demand.
const UNBOUNDED_NODES: usize = 2048;

/// Gives `sink` the steps that the options keep.
pub fn simulate(
    model: &Model,
    unfolded: &Unfolded,
    options: &Options,
    limits: &Limits,
    passes: &mut PassCounts,
    sink: &mut dyn Sink,
) -> Result<(), Stop> {
    let stimulus = Stimulus::read(model, options)?;
    let inputs = unfolded.inputs.iter().map(|input| stimulus.input(input.stream, &input.path));
    let inputs = inputs.collect::<Result<Vec<Input>, _>>()?;
    let steps = options.step_count();
    let first_kept = if options.last { steps.saturating_sub(1) } else { 0 };
    Shown::foresee(steps - first_kept, unfolded.observed.len() as u64, limits)?;

    let run = Run { model, unfolded, inputs: &inputs, limits, steps, first_kept };
    let lowered = lower(unfolded, limits, passes);
    let is_unbounded = |&node: &Node| lowered.circuit.interval(node).signed_bits().is_none();
    let unbounded = lowered.circuit.nodes().filter(is_unbounded).count();
    if unbounded <= UNBOUNDED_NODES {
        if run.steps(Some(Compiled::new(lowered, &inputs, passes)), passes, sink)? {
            return Ok(());
        }
        // The circuit computes every branch. Only evaluation on demand tells whether this one mattered.
        passes.add("hll/replay", 1);
        sink.clear();
    }
    run.steps(None, passes, sink).map(drop)
}

struct Compiled {
    /// Its ports are those that `draws` does not fill.
    lowered: Lowered,
    draws: Draws,
    machine: Machine,
}

impl Compiled {
    fn new(mut lowered: Lowered, inputs: &[Input], passes: &mut PassCounts) -> Self {
        let draws = Draws::take(&mut lowered.ports, inputs, passes);
        Compiled { machine: Machine::new(&lowered.circuit, passes), lowered, draws }
    }

    /// Runs one step. It is false if an integer grew too long.
    fn step(&mut self, inputs: &[Input], step: u64) -> bool {
        self.draws.fill(&mut self.machine, step);
        for port in &self.lowered.ports {
            let (input, row) = (&inputs[port.input], step + port.ahead);
            match input.is_small() {
                true => self.machine.set_word(port.register, input.small(row)),
                false => self.machine.set(port.register, &input.value(row)),
            }
        }
        self.machine.run(self.lowered.step);
        !self.lowered.overflow.is_some_and(|overflow| self.machine.truth(overflow))
    }

    fn read(&self, Probe { value, nil }: Probe) -> Option<Integer> {
        (!nil.is_some_and(|nil| self.machine.truth(nil))).then(|| self.machine.get(value))
    }
}

struct Run<'r> {
    model: &'r Model,
    unfolded: &'r Unfolded,
    inputs: &'r [Input],
    limits: &'r Limits,
    steps: u64,
    first_kept: u64,
}

impl Run<'_> {
    /// Takes each observed scalar from the circuit if it is there, and on demand if not. It is
    /// false if the circuit overflows.
    fn steps(
        &self,
        mut compiled: Option<Compiled>,
        passes: &mut PassCounts,
        sink: &mut dyn Sink,
    ) -> Result<bool, Stop> {
        let observed = &self.unfolded.observed;
        let probes = match &compiled {
            Some(compiled) => compiled.lowered.probes.clone(),
            None => vec![None; observed.len()],
        };
        let unprobed = observed.iter().zip(&probes).filter(|(_, probe)| probe.is_none());
        let demanded: Vec<Observed> = unprobed.map(|(observed, _)| *observed).collect();
        passes.add("hll/compiled", (observed.len() - demanded.len()) as u64);
        passes.add("hll/on-demand", demanded.len() as u64);
        let wanted = demanded.iter().map(|observed| observed.scalar);
        let mut demand = (!demanded.is_empty())
            .then(|| Demand::new(self.unfolded, wanted, self.inputs, self.limits));

        let mut shown = Shown::default();
        for step in 0..self.steps {
            if compiled.as_mut().is_some_and(|compiled| !compiled.step(self.inputs, step)) {
                return Ok(false);
            }
            if let Some(demand) = &mut demand {
                // A step that is not kept is still run, since it may pass a limit.
                demand.advance(step);
                for observed in demanded.iter().filter(|observed| observed.applies(step)) {
                    let _ = demand.value(observed.scalar, step)?;
                }
            }
            if step < self.first_kept {
                continue;
            }
            let scalars = observed.iter().zip(&probes).map(|(observed, probe)| {
                let code = match (probe, &compiled, &mut demand) {
                    _ if !observed.applies(step) => Some(Integer::from(true)),
                    (Some(probe), Some(compiled), _) => compiled.read(*probe),
                    (None, _, Some(demand)) => {
                        demand.value(observed.scalar, step)?.ok().map(|code| code.to_integer())
                    }
                    _ => unreachable!("a scalar is compiled or demanded"),
                };
                shown.scalar(code.as_ref(), self.limits).map(|()| code)
            });
            let scalars = scalars.collect::<Result<_, Stop>>()?;
            sink.push(report::step(self.model, scalars, &mut shown, self.limits)?)?;
        }
        Ok(true)
    }
}
