//! `lockstep check` and `lockstep run`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lockstep_harness::compare::{self, Standard, Verdict};
use lockstep_harness::engine::{Answer, Builtin, Reply, catch_panic};
use lockstep_harness::language::RunOption;
use lockstep_harness::store::{self, Existing};
use lockstep_harness::trace::Spool;
use lockstep_harness::{Engine, Error, Language};
use lockstep_syntax::case::FORMAT;
use lockstep_syntax::outcome::Unwritten;
use lockstep_syntax::{Case, Limit, Mode, Outcome, Status};
use serde_json::{Map, json};

use crate::exit::Exit;
use crate::program::Program;
use crate::progress;
use crate::terminal::{self, Output, indented};
use crate::traces::{Traced, Traces};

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
  lockstep run model.hll --inputs rows.csv --csv trace.csv
  lockstep run design.vhd --random 1 --steps 20 --vcd design.vcd
  lockstep run isa.spec --eval 'Decode (0x00500093)'
  lockstep run while.spare live-variables.spare --tree program.tree
  lockstep run model.hll --random 1 --steps 1000 --engine both
  lockstep run finding.json --format json")]
pub struct Run {
    #[command(flatten)]
    program: Program,

    #[arg(long, value_enum, default_value_t = Choice::Optimized)]
    engine: Choice,

    #[command(flatten)]
    traces: Traces,

    /// Save the run as a case, with copies of its sources and its random inputs written out
    #[arg(long, value_name = "CASE.json")]
    save_case: Option<PathBuf>,

    /// Let --save-case, --vcd and --csv replace any file
    #[arg(long)]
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
    /// If there is a spool, the steps or states are there and not in the result.
    Outcome(Box<Outcome>, Option<Spool>),
    /// With its result apart, which can only be printed as JSON.
    Unwritten(Box<Outcome>, Unwritten),
    Diverged {
        detail: String,
        reference: Reply,
        optimized: Reply,
    },
}

impl Ending {
    fn traced<'a>(&'a self, language: &'a dyn Language, case: &'a Case) -> Option<Traced<'a>> {
        let Ending::Outcome(outcome, spool) = self else { return None };
        Some(Traced { language, case, result: outcome.result.as_ref()?, spool: spool.as_ref() })
    }
}

impl Check {
    pub fn execute(self) -> Result<Exit, Error> {
        let (language, case) = self.program.load()?;
        let case = Case { mode: Mode::Check, ..case };
        report(language, &case, &mut evaluate(language, &case, self.engine)?, &self.output)
    }
}

impl Run {
    pub fn execute(self) -> Result<Exit, Error> {
        let (language, case) = self.program.load()?;
        let case = Case { expect: None, ..case };
        let is_traced = self.traces.csv.is_some() || self.traces.vcd.is_some();
        let ending = progress::shown(&self.output, || match self.engine {
            Choice::Optimized
                if self.output.is_json() && !is_traced && language.tracer().is_none() =>
            {
                for_printing(language, &case)
            }
            choice => evaluate(language, &case, choice),
        })?;
        // The process ends with this command, and a large result takes long to free.
        let ending = Box::leak(Box::new(ending));
        let existing = Existing::replace_if(self.force);
        if let Some(path) = &self.save_case {
            let spelled = language.spell_out(&case).unwrap_or_else(|_| case.clone());
            store::save_case(path, &spelled, Map::new(), existing)?;
        }
        if let Some(traced) = ending.traced(language, &case) {
            if let Some(path) = &self.traces.csv {
                traced.write_table(path, existing)?;
            }
            if let Some(path) = &self.traces.vcd {
                let whole = whole_hierarchy(language, &case, self.engine)?;
                let whole = whole.as_ref().and_then(|(case, ending)| ending.traced(language, case));
                whole.unwrap_or(traced).write_waveform(path, existing)?;
            }
        }
        report(language, &case, ending, &self.output)
    }
}

fn evaluate(language: &dyn Language, case: &Case, choice: Choice) -> Result<Ending, Error> {
    if let (Choice::Optimized, Mode::Run, Some(tracer)) = (choice, case.mode, language.tracer()) {
        let (reply, spool) = Builtin::optimized_spooled(tracer, case);
        return Ok(Ending::Outcome(reply.into_outcome()?.into(), Some(spool)));
    }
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
    Ok(Ending::Outcome(answer.reply.into_outcome()?.into(), None))
}

fn for_printing(language: &dyn Language, case: &Case) -> Result<Ending, Error> {
    Ok(match Builtin::optimized_for_printing(language, case) {
        (reply, Some(result)) => Ending::Unwritten(reply.into_outcome()?.into(), result),
        (reply, None) => Ending::Outcome(reply.into_outcome()?.into(), None),
    })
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
    ending: &mut Ending,
    output: &Output,
) -> Result<Exit, Error> {
    let shown = |outcome: &Outcome| match &outcome.result {
        Some(result) => language.show(case, result),
        None if outcome.status == Status::Ok => "ok".to_owned(),
        None => String::new(),
    };
    match ending {
        Ending::Outcome(outcome, spool) => {
            terminal::warn(&outcome.warnings, &case.files);
            match &outcome.result {
                Some(result) => Traced { language, case, result, spool: spool.as_ref() }
                    .report(outcome, output)?,
                None => output.report(outcome, || shown(outcome))?,
            }
            if let Some(error) = outcome.error.as_ref().filter(|_| !output.is_json()) {
                terminal::show_error(error, &language.sources(case));
                if error.limit.as_deref() == Some(Limit::Scalars.key())
                    && keeps_steps(language, case)
                {
                    terminal::remark("note: with --last, only the final step is kept");
                }
            }
            Ok(outcome.status.into())
        }
        Ending::Unwritten(outcome, result) => {
            terminal::warn(&outcome.warnings, &case.files);
            terminal::print_json(|out| outcome.write_with(result, out))?;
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

fn keeps_steps(language: &dyn Language, case: &Case) -> bool {
    let offers_last = language.run_options().iter().any(|option| option.key == RunOption::LAST.key);
    let is_given = |option: RunOption| case.run.contains_key(option.key);
    offers_last
        && !is_given(RunOption::LAST)
        && (is_given(RunOption::STEPS) || is_given(RunOption::INPUTS))
}

/// The run again with `deep`, if it was not run so. It has a result if the limits allow it.
fn whole_hierarchy(
    language: &dyn Language,
    case: &Case,
    engine: Choice,
) -> Result<Option<(Case, Ending)>, Error> {
    let has_instances = language.run_options().iter().any(|option| option.key == "deep");
    if !has_instances || case.run.get("deep") == Some(&json!(true)) {
        return Ok(None);
    }
    let mut deep = case.clone();
    deep.run.insert("deep".to_owned(), json!(true));
    evaluate(language, &deep, engine).map(|ending| Some((deep, ending)))
}
