//! SPARE in the harness.

mod construct;
mod explain;
mod generate;
mod interface;
mod near_miss;
mod reduce;
mod show;
mod signature;
mod walk;

use std::ops::ControlFlow;

use lockstep_optimized::PassCounts;
use lockstep_optimized::spare::evaluate;
use lockstep_semantics::Recorder;
use lockstep_semantics::spare::{dynamics, statics};
use lockstep_syntax::outcome::{Produced, Unwritten};
use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::{Case, Limits, Mode, Notation, SourceFile, Stop, source, spare};
use serde_json::Value;

use crate::engine::Answer;
use crate::explain::Guide;
use crate::language::{Generated, OptionValue, RunOption};
use crate::triage::Routine;
use crate::{Choices, Language};

pub struct Spare;

impl Language for Spare {
    fn name(&self) -> &'static str {
        spare::NAME
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["spare"]
    }

    fn run_options(&self) -> &'static [RunOption] {
        &[
            RunOption {
                key: "tree",
                flag: "tree",
                value: OptionValue::File(|bytes| Ok(source::decode(bytes).into())),
                help: "The program to analyse, as an S-expression or in JSON",
            },
            RunOption {
                key: "function",
                flag: "function",
                value: OptionValue::Text("NAME"),
                help: "The semantic function to run on the tree [default: the last file's first]",
            },
            RunOption {
                key: "args",
                flag: "args",
                value: OptionValue::Text("JSON"),
                help: "A list of arguments for the function",
            },
        ]
    }

    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        let Some((specification, request)) = to_run(case, log, out)? else { return Ok(()) };
        dynamics::run(&specification, &request, &case.limits, log, out)
    }

    fn optimized(
        &self,
        case: &Case,
        passes: &mut PassCounts,
        out: &mut Produced,
    ) -> Result<(), Stop> {
        let log = &mut Recorder::default();
        let Some((specification, request)) = to_run(case, log, out)? else { return Ok(()) };
        lockstep_optimized::spare::run(&specification, &request, &case.limits, passes, out)
    }

    fn optimized_for_printing(
        &self,
        case: &Case,
        out: &mut Produced,
        unwritten: &mut Option<Unwritten>,
    ) -> Result<(), Stop> {
        let (log, passes) = (&mut Recorder::default(), &mut PassCounts::default());
        let Some((specification, request)) = to_run(case, log, out)? else { return Ok(()) };
        let mut findings = None;
        let ending = evaluate(&specification, &request, &case.limits, passes, &mut findings);
        *unwritten = findings.map(|mut findings| -> Unwritten {
            Box::new(move |text| findings.write(&specification, &request.subject, text))
        });
        ending
    }

    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
        spare::tree::Specification::format(&file.text, limits)
    }

    fn round_trips(&self, file: &SourceFile) -> Result<(), String> {
        spare::tree::Specification::round_trips(&file.text)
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

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        let Checked { specification, request } = checked(case)?;
        Ok(interface::describe(&specification, &request))
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        match checked(case) {
            Ok(Checked { specification, request }) => {
                show::analysis(&specification, &request, result)
            }
            Err(_) => crate::store::layout(result),
        }
    }
}

/// Checks the case and, unless its mode is `check`, reads what it asks.
fn to_run(
    case: &Case,
    log: &mut Recorder,
    out: &mut Produced,
) -> Result<Option<(Specification, Request)>, Stop> {
    let specification = statics::check(&case.files, &case.limits, log, &mut out.warnings)?;
    let request = (case.mode == Mode::Run).then(|| Request::read(case, &specification));
    Ok(request.transpose()?.map(|request| (specification, request)))
}

/// The checked specification, and what the run asks of it.
struct Checked {
    specification: Specification,
    request: Request,
}

impl Checked {
    /// The function that is run.
    fn root(&self) -> &lockstep_syntax::spare::checked::SemanticFunction {
        &self.specification.functions[self.request.function.0]
    }
}

fn checked(case: &Case) -> Result<Checked, Stop> {
    let specification =
        statics::check(&case.files, &case.limits, &mut Recorder::default(), &mut Vec::new())?;
    let request = Request::read(case, &specification)?;
    Ok(Checked { specification, request })
}
