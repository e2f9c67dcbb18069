//! `lockstep fuzz`.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use lockstep_harness::campaign::{Campaign, Report, Shard};
use lockstep_harness::triage::{Filing, Known};
use lockstep_harness::{Error, LANGUAGES, Language, store};
use serde_json::json;

use crate::engines::{Engines, duration};
use crate::exit::Exit;
use crate::summary;
use crate::terminal::{self, Output, counted};

const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Generate programs, run each on both engines, compare, and minimize what differs
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep fuzz
  lockstep fuzz hll --cases 2000 --seed 7
  lockstep fuzz hll --time 10m --tool 'python3 adapter.py' --out findings")]
pub struct Fuzz {
    /// [default: every language]
    #[arg(value_name = "LANG", value_parser = <dyn Language>::named)]
    languages: Vec<&'static dyn Language>,

    /// How many cases of each language, over all shards
    #[arg(long, value_name = "N")]
    cases: Option<u64>,

    /// When to stop, such as 90s or 10m [default: 30s, unless --cases is given]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,

    /// [default: random, and printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// The number of the first case
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u64,

    /// How many cases run at once [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZero<usize>>,

    /// Run only this share of the cases
    #[arg(long, value_name = "K/N", default_value_t = Shard::WHOLE)]
    shard: Shard,

    /// Signatures of findings that do not fail the campaign, one a line
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,

    /// Where the findings and report.json go [default: findings, and only if there are any]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// How many different findings of one language are minimized; more are only counted
    #[arg(long, value_name = "N", default_value = "10")]
    max_findings: NonZero<usize>,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,
}

impl Fuzz {
    pub fn execute(self) -> Result<Exit, Error> {
        let campaign = self.campaign()?;
        if let Some(out) = &self.out {
            // A folder that cannot be made should show now, and not at the end of the night.
            std::fs::create_dir_all(out).map_err(|error| Error::in_file(out, error))?;
        }
        terminal::remark(&format!("seed {}", campaign.seed));

        let display = ProgressBar::new_spinner();
        display.set_style(ProgressStyle::with_template("{elapsed:>4} {wide_msg}").expect("valid"));
        let mut shown = 0.0;
        let report = campaign.run(&|| self.engines.pair(), &mut |report| {
            if report.seconds - shown > 0.1 {
                shown = report.seconds;
                display.set_message(progress(report));
            }
        });
        display.finish_and_clear();

        let report = report?;
        if self.out.is_some() || !report.findings.is_empty() {
            let text = store::layout(&json!(report));
            store::write(&campaign.filing.out.join("report.json"), text.as_bytes())?;
        }
        self.output.report(&report, || summary::campaign(&report, self.engines.tool.as_deref()))?;
        Ok(Exit::of(report.has_new_finding(), report.is_too_thin()))
    }

    fn campaign(&self) -> Result<Campaign, Error> {
        let named =
            |language: &&dyn Language| self.languages.iter().any(|l| l.name() == language.name());
        let languages = LANGUAGES.iter().copied().filter(|l| self.languages.is_empty() || named(l));
        let cores = || std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        Ok(Campaign {
            languages: languages.collect(),
            seed: self.seed.unwrap_or_else(super::random_seed),
            first: self.first,
            cases: self.cases,
            time: self.time.or(self.cases.is_none().then_some(DEFAULT_TIME)),
            shard: self.shard,
            jobs: self.jobs.unwrap_or_else(cores).get(),
            filing: Filing {
                out: self.out.clone().unwrap_or_else(|| "findings".into()),
                known: self.known.as_deref().map(Known::read).transpose()?.unwrap_or_default(),
                max_findings: self.max_findings.get(),
            },
        })
    }
}

fn progress(report: &Report) -> String {
    let sum = |count: fn(&lockstep_harness::campaign::Tally) -> u64| {
        report.languages.values().map(count).sum::<u64>()
    };
    let cases = sum(|tally| tally.cases);
    format!(
        "{cases} cases, {:.0} a second, {}/{} rules, {} inconclusive, {}",
        cases as f64 / report.seconds,
        sum(|tally| tally.rules_fired as u64),
        sum(|tally| tally.rules_total as u64),
        sum(|tally| tally.inconclusive),
        counted(report.findings.len(), "finding"),
    )
}
