//! The optimized evaluator of H-VHDL.
//!
//! A design is flattened to a netlist, and each phase of §1.6 is lowered to the circuit form. What
//! cannot be seen to take rounds is settled in one pass, and the rest runs round by round.
//! `proofs-notes/hvhdl/optimizations.md` has the arguments.

mod budget;
mod compile;
mod elaborate;
mod lower;
mod model;
mod netlist;
mod one_pass;
mod regions;
mod rounds;
mod simulate;

use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::Stimulus;
use lockstep_syntax::hvhdl::trace::Trace;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Mode, Stop};

use self::compile::Compiled;
use self::lower::{Problem, Unrolling};
use self::model::Model;
use self::regions::Settling;
use self::simulate::{Halt, Simulation};
use crate::{PassCounts, Sink};

/// Elaborates the program and, unless the case asks for a check only, simulates it.
pub fn run(
    program: &Program,
    options: &Options,
    case: &Case,
    counts: &mut PassCounts,
    out: &mut Produced,
) -> Result<(), Stop> {
    evaluate(program, options, case, counts, None, out)
}

/// As [`run`], but the states go to `sink`, and the result's own list stays empty.
pub fn stream(
    program: &Program,
    options: &Options,
    case: &Case,
    sink: &mut dyn Sink,
    out: &mut Produced,
) -> Result<(), Stop> {
    evaluate(program, options, case, &mut PassCounts::default(), Some(sink), out)
}

fn evaluate(
    program: &Program,
    options: &Options,
    case: &Case,
    counts: &mut PassCounts,
    mut sink: Option<&mut dyn Sink>,
    out: &mut Produced,
) -> Result<(), Stop> {
    let limits = &case.limits;
    let netlist = elaborate::elaborate(program, limits, options.deep)?;
    if case.mode == Mode::Check {
        return Ok(());
    }
    let stimulus = Stimulus::new(program, &netlist.input_ports(), options)?;
    let rows = options.cycles().min(options.inputs.len().max(1) as u64);
    let inputs_hold = (0..rows).all(|cycle| stimulus.holds_through(cycle));
    let (mut unrolling, mut settling) = (Unrolling::default(), Settling::OnePassWherePossible);
    // A run that outgrows what was compiled starts again, on code that covers more.
    loop {
        let mut trace = Trace::new(netlist.columns(), options, limits);
        sink.iter_mut().for_each(|sink| sink.clear());
        let mut keep = |state: &[Scalar]| {
            trace.push(state)?;
            let Some(sink) = &mut sink else { return Ok(()) };
            trace.take().into_iter().try_for_each(|state| sink.push(state))
        };
        let mut sites = Vec::new();
        let halt = Model::new(&netlist, &unrolling, &mut sites, limits, counts).and_then(|model| {
            let compiled = Compiled::new(&model, settling, inputs_hold, counts);
            Simulation::new(compiled, &stimulus, limits).run(options, &mut keep)
        });
        let ending = match halt {
            Ok(()) => Ok(()),
            Err(Halt::Stopped(stop)) => Err(stop),
            Err(Halt::NearRoundLimit) => {
                counts.add("hvhdl/count-every-round", 1);
                settling = Settling::RoundsEverywhere;
                continue;
            }
            Err(Halt::Check { report, cycle }) => {
                let site = &sites[report.site];
                if let Problem::MoreIterations { unrolled } = site.problem {
                    counts.add("hvhdl/unroll-further", 1);
                    unrolling.extend(site.span, unrolled, report.value, limits)?;
                    continue;
                }
                Err(site.failure(&netlist, report.value).in_step(cycle))
            }
        };
        if matches!(ending, Ok(()) | Err(Stop::Failed(_))) {
            out.result = Some(trace.result());
        }
        return ending;
    }
}
