//! L3 in the harness. Both engines are a [`Machine`](lockstep_syntax::l3::machine::Machine), so all
//! that it takes to run a model is written once: the plan of a run, the loading of images, the step
//! loop, the trace, the comparison in lock step and the prompt.

mod adapter;
mod explain;
mod generate;
pub mod image;
mod interface;
mod loader;
mod near_miss;
mod plan;
mod reduce;
mod run;
mod session;
mod show;
mod side_by_side;
mod signature;
mod trace;
pub mod walk;

use std::ops::ControlFlow;

use lockstep_optimized::PassCounts;
use lockstep_optimized::l3::Compiled;
use lockstep_semantics::Recorder;
use lockstep_semantics::l3::dynamics::Interpreter;
use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::tree;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limits, Mode, Notation, SourceFile, Stop};
use serde_json::Value;

use self::plan::Model;
use self::run::Run;
use crate::Choices;
use crate::engine::{Adapter, Answer, Builtin};
use crate::explain::Guide;
use crate::language::{Generated, Language, OptionValue, RunOption, SideBySide};
use crate::prompt::Prompt;
use crate::sheet::Sheet;
use crate::triage::Routine;

pub struct L3;

impl L3 {
    /// The checked model, with a function for each phrase of the run.
    pub fn checked(case: &Case) -> Result<Program, Stop> {
        let (model, _) = Model::for_case(case, &mut Recorder::default(), &mut Produced::default())?;
        Ok(model.into_program())
    }

    /// Runs a case on the optimized engine, with the bodies of `program`: an edited [`L3::checked`].
    pub fn run_compiled(case: &Case, program: &Program, out: &mut Produced) -> Result<(), Stop> {
        let (model, plan) = Model::for_case(case, &mut Recorder::default(), out)?;
        if case.mode == Mode::Check {
            return Ok(());
        }
        Run::new(&model, &plan, &mut Compiled::new(program, &model.bindings, &case.limits))
            .complete(out)
    }
}

impl Language for L3 {
    fn name(&self) -> &'static str {
        "l3"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["spec", "l3"]
    }

    fn run_options(&self) -> &'static [RunOption] {
        RUN_OPTIONS
    }

    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        let (model, plan) = Model::for_case(case, log, out)?;
        if case.mode == Mode::Check {
            return Ok(());
        }
        let mut machine = Interpreter::new(model.program(), &model.bindings, &case.limits, log);
        Run::new(&model, &plan, &mut machine).complete(out)
    }

    fn optimized(&self, case: &Case, log: &mut PassCounts, out: &mut Produced) -> Result<(), Stop> {
        let (model, plan) = Model::for_case(case, &mut Recorder::default(), out)?;
        if case.mode == Mode::Check {
            return Ok(());
        }
        let mut machine = Compiled::new(model.program(), &model.bindings, &case.limits);
        let ending = Run::new(&model, &plan, &mut machine).complete(out);
        machine.count_passes(log);
        ending
    }

    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
        tree::Specification::format(&file.text, limits)
    }

    fn round_trips(&self, file: &SourceFile) -> Result<(), String> {
        tree::Specification::round_trips(&file.text)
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

    fn bounded(&self, case: &Case, reference: &Answer) -> Option<Case> {
        reduce::with_last_step(case, reference)
    }

    fn routine(&self) -> &'static Routine {
        &signature::ROUTINE
    }

    fn marks(&self, case: &Case, _: &Answer) -> Vec<&'static str> {
        signature::marks(case)
    }

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        Ok(interface::describe(Model::check(case, &mut Recorder::default())?.program()))
    }

    fn adapters(&self) -> &'static [Adapter] {
        &[adapter::ADAPTER]
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        match Model::for_case(case, &mut Recorder::default(), &mut Produced::default()) {
            Ok((model, plan)) => show::result(model.program(), &plan, result),
            Err(_) => result.to_string(),
        }
    }

    fn sheet(&self, _: &Case, result: &Value) -> Result<Sheet, Stop> {
        let steps = result["trace"].as_array();
        Ok(trace::sheet(steps.ok_or_else(|| Stop::bad_request("a table of L3 needs --trace"))?))
    }

    fn sources(&self, case: &Case) -> Vec<SourceFile> {
        let mut out = Produced::default();
        // The phrases are gathered as far as the first error, which is the one to be shown.
        drop(Model::for_case(case, &mut Recorder::default(), &mut out));
        [&case.files[..], &out.more_files].concat()
    }

    fn side_by_side(&self, case: &Case) -> Option<SideBySide> {
        side_by_side::run(case)
    }

    fn prompt(&self, engines: &[Builtin]) -> Option<Box<dyn Prompt>> {
        Some(Box::new(session::Session::new(engines)))
    }
}

const fn option(key: &'static str, value: OptionValue, help: &'static str) -> RunOption {
    RunOption { key, flag: key, value, help }
}

const PHRASE: OptionValue = OptionValue::Text("PHRASE");

const RUN_OPTIONS: &[RunOption] = &[
    option(
        "bind",
        OptionValue::Pairs,
        "Answer a global map's lookups by `print`, `println` or an operation",
    ),
    option("eval", PHRASE, "An expression or statements, evaluated first"),
    option(
        "image",
        OptionValue::File(image::to_json),
        "An ELF, Intel hex or raw image, loaded after --eval",
    ),
    option(
        "load",
        OptionValue::Text("NAME"),
        "The procedure, component or map that stores the image",
    ),
    RunOption {
        flag: "load-offset",
        ..option(
            "load_offset",
            OptionValue::Text("N"),
            "Add this to the addresses that the image is stored at",
        )
    },
    RunOption {
        flag: "big-endian",
        ..option("big_endian", OptionValue::Switch, "Pack the image's bytes into big-endian words")
    },
    option("step", PHRASE, "One step of the model [default: Next]"),
    option("until", PHRASE, "Take steps until this is true"),
    RunOption { help: "How many steps to take, at most", ..RunOption::STEPS },
    option("finally", PHRASE, "An expression or statements, evaluated last"),
    option("trace", OptionValue::Switch, "Report what each step changes"),
    option("globals", OptionValue::Text("A,B"), "Report, trace and compare only these globals"),
];
