//! H-VHDL in the harness.

mod adapter;
mod construct;
mod explain;
mod generate;
mod interface;
pub mod near_miss;
mod reduce;
mod show;
mod signature;
mod spell_out;
pub mod walk;
mod waveform;

use std::ops::ControlFlow;

use lockstep_optimized::{PassCounts, Sink};
use lockstep_semantics::Recorder;
use lockstep_semantics::hvhdl::{self as reference, Interface};
use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::{stimulus, tree};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::rows::BadRow;
use lockstep_syntax::{Case, Limits, Notation, SourceFile, Stop};
use serde_json::{Map, Value};

use crate::engine::request::Request;
use crate::engine::{Adapter, Answer};
use crate::explain::Guide;
use crate::language::{Generated, OptionValue, RunOption, has_random_inputs};
use crate::trace::{Tracer, View};
use crate::triage::Routine;
use crate::{Choices, Language};

pub struct Hvhdl;

const RUN_OPTIONS: &[RunOption] = &[
    RunOption {
        key: "top",
        flag: "top",
        value: OptionValue::Text("ENTITY"),
        help: "The top-level entity [default: the one that no other instantiates]",
    },
    RunOption {
        key: "generics",
        flag: "generic",
        value: OptionValue::Pairs,
        help: "A value for a generic of the top level",
    },
    RunOption::INPUTS,
    RunOption::STEPS,
    RunOption::RANDOM,
    RunOption::LAST,
    RunOption {
        key: "deep",
        flag: "deep",
        value: OptionValue::Switch,
        help: "Add the signals of every instance, under dotted names",
    },
];

impl Language for Hvhdl {
    fn name(&self) -> &'static str {
        "hvhdl"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["vhd", "vhdl"]
    }

    fn run_options(&self) -> &'static [RunOption] {
        RUN_OPTIONS
    }

    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        let (programs, options) = front_end(case, log, out)?;
        programs.iter().try_for_each(|program| reference::run(program, &options, case, log, out))
    }

    fn optimized(&self, case: &Case, log: &mut PassCounts, out: &mut Produced) -> Result<(), Stop> {
        let (programs, options) = front_end(case, &mut Recorder::default(), out)?;
        let run = |program| lockstep_optimized::hvhdl::run(program, &options, case, log, out);
        programs.iter().try_for_each(run)
    }

    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
        tree::File::format(&file.text, limits)
    }

    fn round_trips(&self, file: &SourceFile) -> Result<(), String> {
        tree::File::round_trips(&file.text)
    }

    fn generate(&self, choices: &mut Choices) -> Generated {
        generate::generate(choices)
    }

    fn near_miss(&self, choices: &mut Choices) -> Generated {
        near_miss::near_miss(choices)
    }

    fn reduce(&self, case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
        reduce::reduce(case, skip, offer);
    }

    fn routine(&self) -> &'static Routine {
        &signature::ROUTINE
    }

    fn marks(&self, case: &Case, reference: &Answer) -> Vec<&'static str> {
        signature::marks(case, reference)
    }

    fn spell_out(&self, case: &Case) -> Result<Case, Stop> {
        if has_random_inputs(case) { elaborated(case)?.spell_out(case) } else { Ok(case.clone()) }
    }

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        Ok(elaborated(case)?.describe())
    }

    fn request(&self, case: &Case) -> Request {
        let Ok(design) = elaborated(case) else { return Request::plain(case) };
        Request::new(case, design.spell_out(case), Ok(design.describe()))
    }

    fn adapters(&self) -> &'static [Adapter] {
        adapter::ADAPTERS
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        <dyn Tracer>::show(self, case, result)
    }

    fn tracer(&self) -> Option<&'static dyn Tracer> {
        Some(&Hvhdl)
    }

    fn bad_row(&self, case: &Case) -> Option<BadRow> {
        let Elaborated { program, options, interface } = elaborated(case).ok()?;
        stimulus::check_rows(&program, &interface.inputs, &options.inputs).err()
    }
}

impl Tracer for Hvhdl {
    fn key(&self) -> &'static str {
        "trace"
    }

    fn run(&self, case: &Case, sink: &mut dyn Sink, out: &mut Produced) -> Result<(), Stop> {
        let (programs, options) = front_end(case, &mut Recorder::default(), out)?;
        let run = |program| lockstep_optimized::hvhdl::stream(program, &options, case, sink, out);
        programs.iter().try_for_each(run)
    }

    fn view<'c>(&self, case: &'c Case) -> Result<Box<dyn View + 'c>, Stop> {
        Ok(Box::new(elaborated(case)?))
    }
}

/// What both engines start from: the checked programs, and the warnings about them.
fn front_end(
    case: &Case,
    log: &mut Recorder,
    out: &mut Produced,
) -> Result<(Vec<Program>, Options), Stop> {
    let options = case.options()?;
    let programs = reference::check(case, &options, log)?;
    out.warnings = reference::warnings(&programs);
    Ok((programs, options))
}

/// The top level of a run, as the reference elaborates it.
struct Elaborated {
    program: Program,
    options: Options,
    interface: Interface,
}

fn elaborated(case: &Case) -> Result<Elaborated, Stop> {
    let options = case.options()?;
    let programs = reference::check(case, &options, &mut Recorder::default())?;
    let program =
        programs.into_iter().next().ok_or_else(|| Stop::bad_request("the files have no entity"))?;
    let interface = reference::interface(&program, &options, &case.limits)?;
    Ok(Elaborated { program, options, interface })
}

/// The options, as the `run` of a case.
fn run_of(options: &Options) -> Map<String, Value> {
    match serde_json::to_value(options) {
        Ok(Value::Object(run)) => run,
        _ => unreachable!("options are a JSON object"),
    }
}

fn states(result: &Value) -> &[Value] {
    result["trace"].as_array().map_or(&[], Vec::as_slice)
}
