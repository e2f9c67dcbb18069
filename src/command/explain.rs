//! `lockstep explain`: decides what to ask of a derivation, and reports the answer.

use std::path::PathBuf;

use clap::Args;
use lockstep_harness::compare::Verdict;
use lockstep_harness::engine::{Answer, Builtin, Reply};
use lockstep_harness::explain::{
    self, Contrast, Depth, Extent, Part, Question, Target, Unexplained, When,
};
use lockstep_harness::store::{self, Existing};
use lockstep_harness::{Engine, Error, Language};
use lockstep_semantics::derivation::Moment;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, Mode, Outcome, Status, Stop};
use serde_json::Value;

use crate::engines::Engines;
use crate::exit::Exit;
use crate::explanation::{Report, text};
use crate::html;
use crate::program::Program;
use crate::terminal::{self, Output};

const NARROWING: &str = "What to explain";

/// Show why a program has its type or value, or the premise that fails
///
/// For a finding, a case that does not give what it expects, or engines that disagree, it goes to
/// the first value that differs.
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep explain model.hll --at model.hll:12
  lockstep explain model.hll --inputs rows.csv --output alarm --at-step 3
  lockstep explain counter.vhd --random 1 --steps 8 --html counter.html
  lockstep explain finding.json --format json")]
pub struct Explain {
    /// Only the judgments that start on this line, or at FILE:LINE:COLUMN
    #[arg(long, value_name = "FILE:LINE", help_heading = NARROWING)]
    at: Option<String>,

    /// Only the value of this output, stream, signal, global or node
    #[arg(long = "output", value_name = "NAME", conflicts_with = "at", help_heading = NARROWING)]
    name: Option<String>,

    /// Only this step: N from 0, N:rising, N:falling, `start` or `end`. `--step N` is the same
    #[arg(long, value_name = "STEP", help_heading = NARROWING)]
    at_step: Option<When>,

    /// Go on from the node with this number. Keep the other options as they were
    #[arg(long, value_name = "N", help_heading = NARROWING)]
    node: Option<u64>,

    /// Only the static derivation. The program is not run
    #[arg(long = "static", conflicts_with_all = ["name", "at_step"], help_heading = NARROWING)]
    is_static: bool,

    /// Only the dynamic derivation
    #[arg(long = "dynamic", conflicts_with = "is_static", help_heading = NARROWING)]
    is_dynamic: bool,

    /// Show this many levels of premises, up to 400 [default: as many as are easy to read]
    #[arg(long, value_name = "N", help_heading = NARROWING)]
    depth: Option<usize>,

    /// Show the first and last of a rule's premises, this many in all [default: 24 in text, else 200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = NARROWING)]
    width: Option<u32>,

    /// Write one page, with a folding tree beside the source
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Let --html replace a file that Lockstep did not write
    #[arg(long, requires = "html")]
    force: bool,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,

    /// At most this many nodes in a derivation as it is shown
    #[arg(long, value_name = "N", default_value_t = 100_000, help_heading = "Limits")]
    max_nodes: usize,

    #[command(flatten)]
    program: Program,
}

impl Explain {
    pub fn execute(mut self) -> Result<Exit, Error> {
        // `--step` is L3's phrase for one step, and a number is never such a phrase.
        let step = self.program.take_number("step").map(|step| When::At(Moment::Step(step)));
        self.at_step = self.at_step.or(step);
        let (language, mut case) = self.program.load()?;
        if self.is_static {
            case.mode = Mode::Check;
        }
        let (answer, mut outcome) = self.reference(&mut case)?;
        let mut difference = self.difference(language, &case, answer)?;
        let differing = difference.as_mut().and_then(|it| it.question.take());
        let question = self.question(language, &case, &outcome, differing)?;
        // What was added to the program for the question's sake may itself fail.
        if let Some(question) = question.as_ref().filter(|it| it.case.files != case.files) {
            case = question.case.clone();
            outcome = self.reference(&mut case)?.1;
        }
        let mut report = Report::new(language, &case, outcome, difference);
        if let Some(question) = question {
            self.answer(language, &case, question, &mut report)?;
        }

        if let Some(path) = &self.html {
            let page = html::explanation::page(&report)?;
            html::save(path, &page, Existing::replace_if(self.force))?;
        }
        terminal::warn(&report.outcome.warnings, &report.sources);
        self.output.report(&report.document(), || match &self.html {
            Some(path) => {
                format!("{}The explanation is in {}", text::verdict(&report), path.display())
            }
            None => text::whole(&report),
        })?;
        Ok(report.exit())
    }

    /// Runs the reference. A program that was given nothing to run on is only checked.
    fn reference(&self, case: &mut Case) -> Result<(Answer, Outcome), Error> {
        let answer = Builtin::Reference.run(case)?;
        let wants_a_run = self.is_dynamic || self.name.is_some() || self.at_step.is_some();
        match answer.reply.clone() {
            Reply::Refused(why)
                if case.mode == Mode::Run && case.run.is_empty() && !wants_a_run =>
            {
                terminal::remark(&format!("note: checked and not run, as {why}"));
                case.mode = Mode::Check;
                self.reference(case)
            }
            reply => Ok((answer, reply.into_outcome()?)),
        }
    }

    /// With `--tool`, how that differs. Otherwise the first that differs of the case's finding, its
    /// expectation and the optimized engine.
    fn difference(
        &self,
        language: &dyn Language,
        case: &Case,
        reference: Answer,
    ) -> Result<Option<Contrast>, Error> {
        if let Some(path) = self.program.case_file().filter(|_| self.engines.tool.is_none()) {
            // What a case file records is about its own run, and not one that options have changed.
            let stored = store::load_case_with(path, |_| case.limits)?;
            if (stored.mode, &stored.run) == (case.mode, &case.run) {
                let finding = &store::read_json::<Value>(path)?["finding"];
                let unmet = || {
                    Contrast::with_expectation(language, case, &reference, case.expect.as_ref()?)
                };
                let found =
                    Contrast::with_finding(language, case, &reference, finding).or_else(unmet);
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        if !reference.reply.outcome().is_some_and(|outcome| outcome.status.is_verdict()) {
            return Ok(None);
        }
        let mut pair = self.engines.pair()?;
        let trial = pair.compare_with(&Case { expect: None, ..case.clone() }, reference)?;
        if let Verdict::Inconclusive(doubt) = trial.strict_verdict() {
            terminal::remark(&format!("note: the tool is not compared on this case ({doubt})"));
            return Ok(None);
        }
        let other = (pair.other.name(), &trial.other.reply);
        Ok(Contrast::with_engine(language, case, &trial.reference, other, pair.standard()))
    }

    /// What the options ask for, or else the value that differs, or else everything. A run that
    /// reached a limit is repeated only for a narrower question.
    fn question(
        &self,
        language: &dyn Language,
        case: &Case,
        outcome: &Outcome,
        differing: Option<Question>,
    ) -> Result<Option<Question>, Error> {
        let when = self.at_step.unwrap_or_default();
        let mut question = match (&self.name, &self.at) {
            _ if outcome.status == Status::Rejected && self.at.is_none() => whole(case, outcome),
            (Some(name), _) => match language.guide().named(case, name.trim(), when) {
                Ok(question) => question,
                Err(Stop::BadRequest(why)) => return Err(Error::new(format!("--output: {why}"))),
                Err(_) => return Ok(None),
            },
            (_, Some(place)) => {
                let target = Target::at(place, &language.sources(case));
                Question::new(case, target.map_err(|why| Error::new(format!("--at: {why}")))?, when)
            }
            _ if when != When::Any || self.node.is_some() => {
                Question::new(case, Target::Whole, when)
            }
            _ if outcome.status == Status::Exhausted => return Ok(None),
            _ => differing.unwrap_or_else(|| whole(case, outcome)),
        };
        if let Some(number) = self.node {
            question = Question::new(&question.case, Target::Node(number), When::Any);
        }
        question.only = self.is_dynamic.then_some(Part::Dynamic).or(question.only);
        Ok(Some(question))
    }

    fn answer(
        &self,
        language: &dyn Language,
        case: &Case,
        question: Question,
        report: &mut Report,
    ) -> Result<(), Error> {
        let has_ended_well = report.outcome.status == Status::Ok;
        match explain::explain(language, &question, self.extent()) {
            Ok(explanation) if explanation.sections.is_empty() && has_ended_well => {
                match (&question.target, &self.at) {
                    (Target::Node(number), _) => {
                        return Err(Error::new(format!(
                            "--node: the derivation has no node {number}"
                        )));
                    }
                    (_, Some(place)) => {
                        let within = if question.when == When::Any { "" } else { " in that step" };
                        return Err(Error::new(format!(
                            "--at: no judgment starts at {place}{within}"
                        )));
                    }
                    _ => report.answer(question, explanation),
                }
            }
            Ok(explanation) => report.answer(question, explanation),
            // The step that was asked for may lie past a failure, which is then the answer.
            Err(Unexplained::Refused(why))
                if question.when != When::Any
                    && !has_ended_well
                    && report.outcome.status.is_verdict() =>
            {
                terminal::remark(&format!("note: {why}"));
                return self.answer(language, case, whole(case, &report.outcome), report);
            }
            Err(Unexplained::Refused(why)) if has_ended_well => return Err(Error::new(why)),
            Err(Unexplained::Refused(why)) => terminal::remark(&format!("note: {why}")),
            Err(Unexplained::TooLarge) => report.exhaust(Message {
                message: format!(
                    "more than {} nodes in the derivation; lower --depth or --width, or raise the \
                     limit with --max-nodes",
                    self.max_nodes
                ),
                limit: Some("max_nodes".to_owned()),
                ..Message::default()
            }),
        }
        Ok(())
    }

    /// A terminal is read from top to bottom. A page folds, and a script reads what it needs.
    fn extent(&self) -> Extent {
        let is_text = self.html.is_none() && !self.output.is_json();
        let (levels, nodes, width) = if is_text { (24, 140, 24) } else { (60, 6000, 200) };
        Extent {
            depth: self.depth.map_or(Depth::Fitting { levels, nodes }, Depth::Exactly),
            width: self.width.map_or(width, |width| width as usize),
            max_nodes: self.max_nodes,
        }
    }
}

/// All of the derivation, or of a run that fails, all of the run.
fn whole(case: &Case, outcome: &Outcome) -> Question {
    let only = (outcome.status == Status::Failed).then_some(Part::Dynamic);
    Question { only, ..Question::new(case, Target::Whole, When::Any) }
}
