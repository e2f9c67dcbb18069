//! Runs a model on its bit-blasted circuit, so that the circuit can be compared with the reference.

use lockstep_syntax::Stop;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::shown::Shown;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::graph::{Blasted, Outputs};
use super::{Item, Problem, Section};
use crate::circuit::blast::{Cone, Literal};
use crate::hll::report;
use crate::prove::Trace;

impl Problem<'_> {
    /// Every step of the run, as the evaluators report it. The graph may have this many gates.
    pub fn run(&self, options: &Options, gates: usize) -> Result<Vec<Value>, Stop> {
        let items: Vec<Item> = Section::ALL.into_iter().flat_map(|it| self.items(it)).collect();
        let graph = self.untimed(|mut allowance| {
            allowance.gates = gates;
            self.graph(&items, Outputs::Values, allowance)
        })?;
        let (inputs, steps) = (self.stimulus(options)?, options.step_count() as usize);
        let mut trace = Trace::default();
        for (&input, feed) in &graph.feeds {
            for row in 0..steps + graph.ahead {
                feed.write(&mut trace, row, &inputs[input].value(row as u64));
            }
        }
        let scalars = || {
            let scalars = graph.scalars.values().flatten();
            scalars.map(|Blasted { value, nil }| (value.as_ref().expect("it was asked for"), *nil))
        };
        let bits = scalars().flat_map(|(value, nil)| value.bits().iter().copied().chain([nil]));
        let roots: Vec<Literal> = bits.collect();
        let cone = Cone::of(&graph.aig, &roots);
        let frame = |frame| cone.inputs().iter().map(|&it| trace.truth(frame, it)).collect();
        let frames: Vec<Vec<bool>> = (0..steps).map(frame).collect();
        let mut shown = Shown::default();
        let report = |truths: Vec<bool>| {
            let truth: FxHashMap<Literal, bool> = roots.iter().copied().zip(truths).collect();
            let values =
                scalars().map(|(it, nil)| (!truth[&nil]).then(|| it.value(|bit| truth[&bit])));
            report::step(self.model, values.collect(), &mut shown, self.limits)
        };
        cone.simulate(&frames).map(report).collect()
    }
}
