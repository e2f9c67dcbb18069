//! H-VHDL in the harness.

mod adapter;
mod construct;
mod explain;
mod generate;
pub mod near_miss;
mod reduce;
mod show;
mod signature;
pub mod walk;
mod waveform;

use std::ops::ControlFlow;

use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_semantics::hvhdl::{self as reference, Interface};
use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::stimulus::{self, Stimulus};
use lockstep_syntax::hvhdl::tree;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::rows::BadRow;
use lockstep_syntax::{Case, Limit, Limits, Mode, Notation, SourceFile, Stop};
use serde_json::{Map, Value, json};

use crate::engine::{Adapter, Answer};
use crate::explain::Guide;
use crate::language::{Generated, OptionValue, RunOption, Signal};
use crate::sheet::Sheet;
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

    fn marks(&self, case: &Case, _: &Answer) -> Vec<&'static str> {
        signature::marks(case)
    }

    fn spell_out(&self, case: &Case) -> Result<Case, Stop> {
        if case.mode == Mode::Check || case.options::<Options>()?.random.is_none() {
            return Ok(case.clone());
        }
        let (program, options, Interface { inputs, .. }) = elaborated(case)?;
        let stimulus = Stimulus::new(&program, &inputs, &options)?;
        case.limits.check(
            Limit::Scalars,
            options.cycles().saturating_mul(stimulus.width().max(1) as u64),
        )?;
        let rows =
            (0..options.cycles()).map(|cycle| Value::Object(stimulus.spell_out(&inputs, cycle)));
        let mut spelled = case.clone();
        spelled.run.shift_remove("random");
        spelled.run.insert("inputs".to_owned(), rows.collect());
        Ok(spelled)
    }

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        let (program, _, Interface { inputs, outputs, .. }) = elaborated(case)?;
        let port = |name: &str, shape: &Shape| json!({"name": name, "type": shape.describe()});
        Ok(json!({
            "top": program[program.top].entity,
            "clock": program.clock,
            "reset": program.reset.map(|reset| json!({"name": reset.name, "active": reset.active})),
            "inputs": inputs.iter().map(|it| port(&it.name, &it.shape)).collect::<Value>(),
            "outputs": outputs.iter().map(|it| port(&it.name, &it.shape)).collect::<Value>(),
        }))
    }

    fn adapters(&self) -> &'static [Adapter] {
        adapter::ADAPTERS
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        let Ok((_, options, interface)) = elaborated(case) else { return format!("{result:#}\n") };
        show::table(&interface.columns, states(result), options.last)
    }

    fn waveform(&self, case: &Case, result: &Value) -> Result<Vec<Signal>, Stop> {
        let (program, options, interface) = elaborated(case)?;
        Ok(waveform::signals(&program, &interface.columns, states(result), options.last))
    }

    fn sheet(&self, case: &Case, result: &Value) -> Result<Sheet, Stop> {
        let (_, options, interface) = elaborated(case)?;
        Ok(waveform::sheet(&interface.columns, states(result), options.last))
    }

    fn bad_row(&self, case: &Case) -> Option<BadRow> {
        let (program, options, Interface { inputs, .. }) = elaborated(case).ok()?;
        stimulus::check_rows(&program, &inputs, &options.inputs).err()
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
fn elaborated(case: &Case) -> Result<(Program, Options, Interface), Stop> {
    let options = case.options()?;
    let programs = reference::check(case, &options, &mut Recorder::default())?;
    let program =
        programs.into_iter().next().ok_or_else(|| Stop::bad_request("the files have no entity"))?;
    let interface = reference::interface(&program, &options, &case.limits)?;
    Ok((program, options, interface))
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
