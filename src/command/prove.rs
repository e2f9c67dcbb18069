//! `lockstep prove`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Arg, ArgAction, Args};
use lockstep_harness::proof::{Abc, Claim, Effort, Encoding, Proof, Prover, Verdict};
use lockstep_harness::store::{self, Existing};
use lockstep_harness::{Error, LANGUAGES, waveform};
use lockstep_syntax::Case;
use serde_json::Map;

use crate::attempt::attempt;
use crate::engines::duration;
use crate::exit::Exit;
use crate::program::Program;
use crate::progress;
use crate::terminal::{self, Output, counted, indented};

/// Longer than any run, and short enough to add to the clock.
const LONGEST: Duration = Duration::from_secs(1 << 31);
/// The text of a claim is cut to this many characters.
const TEXT_WIDTH: usize = 100;

/// Decide a model's proof obligations, and check that it is sane
#[derive(Args)]
#[command(mut_args = without_runs, after_help = "\
Examples:
  lockstep prove station.hll
  lockstep prove station.hll --time 10m --out counterexamples
  lockstep prove station.hll --depth 20 --aiger station.aig --format json")]
pub struct Prove {
    #[command(flatten)]
    program: Program,

    /// The last step, from 0, at which to look for a counterexample [default: any]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,

    /// How long to search, for all obligations together, such as 10s or 5m
    #[arg(long, value_parser = duration, default_value = "60s")]
    time: Duration,

    /// Write the obligations in the AIGER format: as text if the name ends in .aag, else in binary
    #[arg(long, value_name = "FILE")]
    aiger: Option<PathBuf>,

    /// Let --aiger replace a file that Lockstep did not write
    #[arg(long, requires = "aiger")]
    force: bool,

    /// Where counterexamples are saved, each as a case and a waveform
    #[arg(long, value_name = "DIR", default_value = super::FINDINGS)]
    out: PathBuf,

    /// Do not use berkeley-abc, even if it is on the PATH
    #[arg(long)]
    no_abc: bool,

    #[command(flatten)]
    output: Output,
}

/// A proof is about every run, so the options that describe one are hidden and refused.
fn without_runs(argument: Arg) -> Arg {
    let flag = argument.get_long().unwrap_or_default();
    let mut run_options = LANGUAGES.iter().flat_map(|language| language.run_options());
    let mut proof_options = LANGUAGES.iter().filter_map(|it| it.prover()).flat_map(Prover::options);
    match run_options.any(|it| it.flag == flag) && !proof_options.any(|it| it.flag == flag) {
        true => argument.hide(true).action(ArgAction::Set).value_parser(|_: &str| {
            Err::<String, _>("a proof covers every run, and this option describes one")
        }),
        false => argument,
    }
}

impl Prove {
    pub fn execute(self) -> Result<Exit, Error> {
        let (language, case) = self.program.load()?;
        let prover = language.prover().ok_or_else(|| {
            Error::new(format!("a program in {} has no proof obligations", language.name()))
        })?;
        let exported =
            self.aiger.as_deref().map_or(Ok(true), |it| self.export(prover, &case, it))?;
        let abc = Abc::on_path().filter(|_| !self.no_abc);
        let deadline = Instant::now() + self.time.min(LONGEST);
        let effort = Effort { depth: self.depth, deadline, abc: abc.as_ref() };
        let mut proof =
            match progress::timed("proving", || attempt(&case, || prover.prove(&case, effort)))? {
                Ok(proof) => proof,
                Err(outcome) => return self.output.outcome(&outcome, &case.files, String::new),
            };
        // The verdicts may have taken long, so they are shown even if nothing can be saved.
        let claims = proof.obligations.iter_mut().chain(&mut proof.sanity);
        let saved = claims.into_iter().try_for_each(|claim| self.save(claim));
        terminal::warn(&proof.warnings, &case.files);
        self.output.report(&proof, || text(&proof, &case))?;
        if let Err(error) = saved {
            terminal::complain(&format!("a counterexample was not saved: {error}"));
            return Ok(Exit::Trouble);
        }
        Ok(Exit::of(proof.has(Verdict::Falsified), proof.has(Verdict::Undecided) || !exported))
    }

    /// False if the model has no graph to write.
    fn export(&self, prover: &dyn Prover, case: &Case, path: &Path) -> Result<bool, Error> {
        let is_text = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("aag"));
        let encoding = if is_text { Encoding::Ascii } else { Encoding::Binary };
        match attempt(case, || prover.export(case, encoding))? {
            Ok(content) => {
                let existing = Existing::replace_if(self.force);
                store::write_output(path, &content, existing, |old| prover.is_export(old))?;
                Ok(true)
            }
            Err(outcome) => {
                let why = outcome.error.unwrap_or_default();
                terminal::remark(&format!("{} is not written: {why}", path.display()));
                Ok(false)
            }
        }
    }

    fn save(&self, claim: &mut Claim) -> Result<(), Error> {
        let Some(counterexample) = &claim.counterexample else { return Ok(()) };
        let words = claim.check.into_iter().chain(claim.subject.split(' '));
        let name = words.fold(self.program.stem(), |name, word| format!("{name}-{word}"));
        let path = self.out.join(format!("{name}.json"));
        store::save_case(&path, &counterexample.case, Map::new(), Existing::Replace)?;
        claim.case = Some(path);
        if let Some(signals) = &counterexample.signals {
            let path = self.out.join(format!("{name}.vcd"));
            store::write(&path, &waveform::dump(signals).map_err(|it| Error::in_file(&path, it))?)?;
            claim.waveform = Some(path);
        }
        Ok(())
    }
}

fn text(proof: &Proof, case: &Case) -> String {
    let claims: String = proof.claims().map(|claim| paragraph(claim, case)).collect();
    let count =
        |claims: &[Claim], verdict| claims.iter().filter(|it| it.verdict == verdict).count();
    let [proved, falsified, undecided] = [Verdict::Proved, Verdict::Falsified, Verdict::Undecided]
        .map(|verdict| count(&proof.obligations, verdict));
    let sanity = match (count(&proof.sanity, Verdict::Falsified), proof.sanity.len()) {
        (_, 0) => "The sanity checks pass".to_owned(),
        (0, open) => format!("{} undecided", counted(open, "sanity check")),
        (failed, _) => format!("The model is rejected: {} failed", counted(failed, "sanity check")),
    };
    let all = counted(proof.obligations.len(), "obligation");
    format!(
        "{claims}{all}: {proved} proved, {falsified} falsified, {undecided} undecided. {sanity}."
    )
}

fn paragraph(claim: &Claim, case: &Case) -> String {
    let mut details = claim.text.chars().take(TEXT_WIDTH).collect::<String>();
    details += if details.len() < claim.text.len() { "...\n" } else { "\n" };
    let source = match &claim.error {
        Some(error) => Some(("the obstacle is here", error)),
        None => claim.cause.and(claim.check).map(|_| ("the nil arises here", &claim.message)),
    };
    if let Some((remark, place)) = source {
        details += &format!("{}\n", terminal::note(remark, place, &case.files));
    }
    if let Some(counterexample) = &claim.counterexample {
        details += &format!("\n{}\n", counterexample.trace);
    }
    let files: Vec<_> =
        claim.case.iter().chain(&claim.waveform).map(|it| it.to_string_lossy()).collect();
    if !files.is_empty() {
        details += &format!("saved as {}\n", files.join(" and "));
    }
    format!("{}\n{}\n", claim.message, indented(details.trim_start()))
}
