//! `lockstep fuzz-prover`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use lockstep_harness::proof::{Audit, Check, Tally};
use lockstep_harness::{Error, LANGUAGES};

use crate::engines::duration;
use crate::exit::Exit;
use crate::progress;
use crate::terminal::Output;

/// Generate models, and hold the prover's verdicts and circuits to the reference
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep fuzz-prover
  lockstep fuzz-prover --cases 20000 --seed 1")]
pub struct FuzzProver {
    /// How many cases. Each is one model for each of the two checks
    #[arg(long, value_name = "N")]
    cases: Option<u64>,

    /// Only this check: `verdicts` or `steps`
    #[arg(long, value_parser = check)]
    check: Option<Check>,

    /// When to stop, such as 90s or 10m [default: 30s, unless --cases is given]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,

    /// [default: random, and printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// The number of the first case
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u64,

    /// Where the models that show a disagreement go
    #[arg(long, value_name = "DIR", default_value = super::FINDINGS)]
    out: PathBuf,

    #[command(flatten)]
    output: Output,
}

impl FuzzProver {
    pub fn execute(self) -> Result<Exit, Error> {
        let checks = self.check.as_ref().map_or(&Check::ALL[..], std::slice::from_ref);
        let mut audit = Audit::new(super::announced_seed(self.seed), checks);
        let time = super::time(self.time, self.cases);
        let (start, end) =
            (Instant::now(), self.first.saturating_add(self.cases.unwrap_or(u64::MAX)));
        let display = progress::line("{spinner} {msg}");
        for index in (self.first..end).take_while(|_| time.is_none_or(|it| start.elapsed() < it)) {
            for prover in LANGUAGES.iter().filter_map(|language| language.prover()) {
                audit.examine(prover, index, &self.out)?;
            }
            display.set_message(format!("case {index}, {} findings", audit.findings.len()));
        }
        display.finish_and_clear();
        self.output.report(&audit, || text(&audit))?;
        Ok(Exit::of(!audit.findings.is_empty(), audit.is_too_thin()))
    }
}

fn check(name: &str) -> Result<Check, &'static str> {
    Check::ALL.into_iter().find(|it| it.name() == name).ok_or("expected `verdicts` or `steps`")
}

fn text(audit: &Audit) -> String {
    let mut text = String::new();
    for (check, tally) in &audit.checks {
        let Tally { cases, agreed, diverged, inconclusive, compared, doubts } = tally;
        text += &format!(
            "{}: {cases} models, {agreed} agreed, {diverged} diverged, {inconclusive} inconclusive\n",
            check.name()
        );
        text.extend(compared.iter().map(|(what, count)| format!("{count:8}  {what}\n")));
        text.extend(doubts.iter().map(|(why, count)| format!("{count:8}  inconclusive: {why}\n")));
    }
    for finding in &audit.findings {
        text += &format!("\nfinding in {}: {}\n", finding.case.display(), finding.detail);
    }
    text
}
