//! HLL in the harness.

pub mod construct;
mod explain;
mod generate;
mod interface;
mod near_miss;
mod prove;
mod reduce;
mod refusal;
mod show;
mod signature;
mod spell_out;
pub mod walk;
mod waveform;

use std::ops::ControlFlow;

use lockstep_optimized::{PassCounts, Sink};
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::{dynamics, statics};
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::{NAME, stimulus, tree};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::rows::BadRow;
use lockstep_syntax::{Case, Diagnostic, Limits, Notation, SourceFile, Stop};
use serde_json::Value;

use crate::choices::Choices;
use crate::engine::Answer;
use crate::engine::request::Request;
use crate::explain::Guide;
use crate::language::{Generated, Language, OptionValue, RunOption, Share, has_random_inputs};
use crate::proof::Prover;
use crate::trace::{Tracer, View};
use crate::triage::Routine;
use crate::waveform::scalars;

pub struct Hll;

const DEFAULT_INT_BITS: RunOption = RunOption {
    key: "default_int_bits",
    flag: "default-int-bits",
    value: OptionValue::Count,
    help: "Where a size is needed, take a plain `int` as `int signed` of this many bits",
};

/// A case that has passed the front end.
struct Checked<'c> {
    case: &'c Case,
    options: Options,
    model: Model,
}

impl<'c> Checked<'c> {
    fn new(
        case: &'c Case,
        log: &mut Recorder,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Stop> {
        let options = case.options()?;
        let model = statics::check(&case.files, &options, &case.limits, log, warnings)?;
        Ok(Checked { case, options, model })
    }

    fn quietly(case: &'c Case) -> Result<Self, Stop> {
        Checked::new(case, &mut Recorder::default(), &mut Vec::new())
    }
}

impl Tracer for Hll {
    fn key(&self) -> &'static str {
        "steps"
    }

    fn run(&self, case: &Case, sink: &mut dyn Sink, out: &mut Produced) -> Result<(), Stop> {
        let checked = Checked::new(case, &mut Recorder::default(), &mut out.warnings)?;
        lockstep_optimized::hll::stream(&checked.model, &checked.options, &case.limits, sink, out)
    }

    fn view<'c>(&self, case: &'c Case) -> Result<Box<dyn View + 'c>, Stop> {
        Ok(Box::new(Checked::quietly(case)?))
    }
}

impl Language for Hll {
    fn name(&self) -> &'static str {
        NAME
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["hll", "lll"]
    }

    fn run_options(&self) -> &'static [RunOption] {
        &[RunOption::INPUTS, RunOption::STEPS, RunOption::RANDOM, RunOption::LAST, DEFAULT_INT_BITS]
    }

    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        let Checked { options, model, .. } = Checked::new(case, log, &mut out.warnings)?;
        dynamics::run(&model, &options, case.mode, &case.limits, log, out)
    }

    fn optimized(&self, case: &Case, log: &mut PassCounts, out: &mut Produced) -> Result<(), Stop> {
        let checked = Checked::new(case, &mut Recorder::default(), &mut out.warnings)?;
        let Checked { options, model, .. } = checked;
        lockstep_optimized::hll::run(&model, &options, case.mode, &case.limits, log, out)
    }

    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
        tree::Model::format(&file.text, limits)
    }

    fn round_trips(&self, file: &SourceFile) -> Result<(), String> {
        tree::Model::round_trips(&file.text)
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
        match has_random_inputs(case).then(|| Checked::quietly(case)) {
            None | Some(Err(Stop::Rejected(_))) => Ok(case.clone()),
            Some(checked) => checked?.spell_out(),
        }
    }

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        Ok(Checked::quietly(case)?.interface())
    }

    fn request(&self, case: &Case) -> Request {
        let Ok(checked) = Checked::quietly(case) else { return Request::plain(case) };
        Request::new(case, checked.spell_out(), Ok(checked.interface()))
    }

    fn may_be_refused(&self, case: &Case, result: Option<&Value>) -> bool {
        Checked::quietly(case).is_ok_and(|checked| checked.may_be_refused(result))
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        <dyn Tracer>::show(self, case, result)
    }

    fn tracer(&self) -> Option<&'static dyn Tracer> {
        Some(&Hll)
    }

    fn bad_row(&self, case: &Case) -> Option<BadRow> {
        let Checked { options, model, .. } = Checked::quietly(case).ok()?;
        stimulus::check_rows(&model, &options.inputs).err()
    }

    fn prover(&self) -> Option<&'static dyn Prover> {
        Some(&Hll)
    }

    fn measure(&self, result: &Value) -> Vec<Share> {
        let outputs = waveform::steps(result).iter().flat_map(|step| scalars(&step["outputs"]));
        let (part, whole) =
            outputs.fold((0, 0), |(nil, all), v| (nil + u64::from(v.is_null()), all + 1));
        vec![Share { name: "output values that are nil", part, whole }]
    }
}
