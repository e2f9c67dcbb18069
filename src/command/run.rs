//! `lockstep check` and `lockstep run`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use lockstep_harness::compare::{self, Standard, Verdict};
use lockstep_harness::engine::{Answer, Builtin, Reply, catch_panic};
use lockstep_harness::store::{self, Existing};
use lockstep_harness::{Engine, Error, Language, waveform};
use lockstep_syntax::case::FORMAT;
use lockstep_syntax::{Case, Mode, Outcome, Status};
use serde_json::{Map, json};

use crate::exit::Exit;
use crate::program::Program;
use crate::progress;
use crate::terminal::{self, Output, indented};

/// Check a program's syntax and static semantics
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep check types.hll station.hll")]
pub struct Check {
    #[command(flatten)]
    program: Program,

    /// Which engine unfolds or elaborates the program
    #[arg(long, value_enum, default_value_t = Choice::Reference)]
    engine: Choice,

    #[command(flatten)]
    output: Output,
}

/// Evaluate a program or a case, and print the outcome
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep run model.hll --inputs rows.csv
  lockstep run model.hll --random 1 --steps 1000 --engine both
  lockstep run finding.json --format json")]
pub struct Run {
    #[command(flatten)]
    program: Program,

    #[arg(long, value_enum, default_value_t = Choice::Optimized)]
    engine: Choice,

    /// Write the run's waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Save the run as a case, with copies of its sources and its random inputs written out
    #[arg(long, value_name = "CASE.json")]
    save_case: Option<PathBuf>,

    /// Let --save-case replace files
    #[arg(long, requires = "save_case")]
    force: bool,

    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Choice {
    Optimized,
    Reference,
    /// Both, with the status `diverged` if they disagree
    Both,
}

enum Ending {
    Outcome(Box<Outcome>),
    Diverged { detail: String, reference: Reply, optimized: Reply },
}

impl Check {
    pub fn execute(self) -> Result<Exit, Error> {
        let (language, case) = self.program.load()?;
        let case = Case { mode: Mode::Check, ..case };
        report(language, &case, &evaluate(language, &case, self.engine)?, &self.output)
    }
}

impl Run {
    pub fn execute(self) -> Result<Exit, Error> {
        let (language, case) = self.program.load()?;
        let case = Case { expect: None, ..case };
        let ending = progress::shown(&self.output, || evaluate(language, &case, self.engine))?;
        if let Some(path) = &self.save_case {
            let spelled = language.spell_out(&case).unwrap_or_else(|_| case.clone());
            store::save_case(path, &spelled, Map::new(), Existing::replace_if(self.force))?;
        }
        if let (Some(path), Ending::Outcome(outcome)) = (&self.vcd, &ending) {
            match whole_hierarchy(language, &case, self.engine)? {
                Some((case, outcome)) => write_waveform(path, language, &case, &outcome)?,
                None => write_waveform(path, language, &case, outcome)?,
            }
        }
        report(language, &case, &ending, &self.output)
    }
}

fn evaluate(language: &dyn Language, case: &Case, choice: Choice) -> Result<Ending, Error> {
    let answer = match choice {
        Choice::Optimized => Builtin::Optimized.run(case)?,
        Choice::Reference => Builtin::Reference.run(case)?,
        Choice::Both => {
            let (reference, optimized, when) = on_both(language, case)?;
            match compare::compare(&reference, &optimized.reply, Standard::Ours) {
                Verdict::Diverged(disagreement)
                    if !matches!(reference.reply, Reply::Refused(_)) =>
                {
                    let (reference, optimized) = (reference.reply, optimized.reply);
                    return Ok(Ending::Diverged {
                        detail: when + &disagreement.detail,
                        reference,
                        optimized,
                    });
                }
                _ => reference,
            }
        }
    };
    let Answer { reply, .. } = answer;
    match reply {
        Reply::Outcome(outcome) => Ok(Ending::Outcome(outcome)),
        Reply::Refused(why) => Err(Error::new(why)),
        crash => Err(Error::new(format!("this is a bug in Lockstep: the engine {crash}"))),
    }
}

/// The two answers and, if the engines ran in lock step, words that say how far they came.
fn on_both(language: &dyn Language, case: &Case) -> Result<(Answer, Answer, String), Error> {
    // After a panic, running each engine alone shows whose it is.
    Ok(match catch_panic(|| language.side_by_side(case)) {
        Ok(Some(both)) => {
            let when = format!("after {}, ", terminal::counted(both.steps, "step"));
            (Reply::from(both.reference).into(), Reply::from(both.optimized).into(), when)
        }
        _ => (
            Builtin::Reference.run(case)?,
            lockstep_harness::progress::unobserved(|| Builtin::Optimized.run(case))?,
            String::new(),
        ),
    })
}

fn report(
    language: &dyn Language,
    case: &Case,
    ending: &Ending,
    output: &Output,
) -> Result<Exit, Error> {
    let shown = |outcome: &Outcome| match &outcome.result {
        Some(result) => language.show(case, result),
        None if outcome.status == Status::Ok => "ok".to_owned(),
        None => String::new(),
    };
    match ending {
        Ending::Outcome(outcome) => {
            terminal::warn(&outcome.warnings, &case.files);
            output.report(outcome, || shown(outcome))?;
            if let Some(error) = outcome.error.as_ref().filter(|_| !output.is_json()) {
                terminal::show_error(error, &language.sources(case));
            }
            Ok(outcome.status.into())
        }
        Ending::Diverged { detail, reference, optimized } => {
            let document = json!({
                "format": FORMAT,
                "language": language.name(),
                "status": "diverged",
                "detail": detail,
                "reference": reference.to_json(),
                "optimized": optimized.to_json(),
            });
            output.report(&document, || {
                let side = |name: &str, reply: &Reply| {
                    let result = reply.outcome().map(shown).unwrap_or_default();
                    format!("\n{name}: {reply}\n{}", indented(&result))
                };
                let sides = side("reference", reference) + &side("optimized", optimized);
                format!("diverged: {detail}\n{sides}")
            })?;
            Ok(Exit::Finding)
        }
    }
}

/// The run again with `deep`, if it was not run so and the limits allow it.
fn whole_hierarchy(
    language: &dyn Language,
    case: &Case,
    engine: Choice,
) -> Result<Option<(Case, Outcome)>, Error> {
    let has_instances = language.run_options().iter().any(|option| option.key == "deep");
    if !has_instances || case.run.get("deep") == Some(&json!(true)) {
        return Ok(None);
    }
    let mut deep = case.clone();
    deep.run.insert("deep".to_owned(), json!(true));
    Ok(match evaluate(language, &deep, engine)? {
        Ending::Outcome(outcome) if outcome.result.is_some() => Some((deep, *outcome)),
        _ => None,
    })
}

/// A run that failed has a waveform up to the failure.
fn write_waveform(
    path: &Path,
    language: &dyn Language,
    case: &Case,
    outcome: &Outcome,
) -> Result<(), Error> {
    let Some(result) = &outcome.result else { return Ok(()) };
    let mut signals = Vec::new();
    let tracing = Outcome::of(case, |_| language.waveform(case, result).map(|all| signals = all))?;
    if let Some(error) = tracing.error {
        return Err(Error::in_file(path, format!("no waveform: {error}")));
    }
    store::write(path, &waveform::dump(&signals).map_err(|error| Error::in_file(path, error))?)
}
