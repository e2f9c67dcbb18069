//! `lockstep fuzz`.

use std::num::NonZero;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use clap::Args;
use lockstep_harness::campaign::{Campaign, Checkpoint, Folder, Report, Shard};
use lockstep_harness::store::Existing;
use lockstep_harness::triage::{Filing, Known};
use lockstep_harness::{Error, LANGUAGES, Language};

use crate::engines::{Engines, duration};
use crate::exit::Exit;
use crate::language::LanguageName;
use crate::live::Display;
use crate::terminal::{self, Output};
use crate::{html, signals, summary};

const DEFAULT_MAX_FINDINGS: usize = 10;

/// Generate programs, run each on both engines, compare, and minimize what differs
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep fuzz
  lockstep fuzz hll --cases 2000 --seed 7
  lockstep fuzz hll --time 10m --tool 'python3 adapter.py' --out findings
  lockstep fuzz --cases 100000 --seed 7 --shard 2/8 --out shard-2
  lockstep fuzz --resume --out shard-2")]
pub struct Fuzz {
    /// [default: every language]
    #[arg(value_name = "LANG", value_parser = LanguageName)]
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

    /// The number of the first case [default: 0]
    #[arg(long, value_name = "N")]
    first: Option<u64>,

    /// How many cases run at once [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZero<usize>>,

    /// Run only this share of the cases; `lockstep merge` joins the shares [default: 1/1]
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// Signatures of findings that do not fail the campaign, one a line
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,

    /// Where the findings, the reports and a checkpoint go [default: findings, and only if there
    /// are any]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Go on with the campaign in the folder, with the options that it had. With --seed, start it
    /// if it is not there
    #[arg(long)]
    resume: bool,

    /// Replace the results of another campaign in the folder
    #[arg(long, requires = "out", conflicts_with = "resume")]
    force: bool,

    /// How many different findings of one language are minimized; more are only counted
    /// [default: 10]
    #[arg(long, value_name = "N")]
    max_findings: Option<NonZero<usize>>,

    /// Minimize each disagreement with a tool, even one that resembles a finding. This is slow,
    /// but lets no rare fault hide behind a frequent one
    #[arg(long)]
    minimize_all: bool,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,
}

/// A campaign that is ready to run.
struct Start {
    campaign: Campaign,
    checkpoint: Checkpoint,
    folder: Folder,
}

impl Fuzz {
    pub fn execute(mut self) -> Result<Exit, Error> {
        signals::catch();
        let out = self.out.clone().unwrap_or_else(|| super::FINDINGS.into());
        let Start { mut campaign, checkpoint, mut folder } = match self.resume {
            true if Folder::has_checkpoint(&out) => self.resumed(&out)?,
            true if self.seed.is_none() => {
                return Err(Error::in_file(&out, "holds no campaign to resume; --out names one"));
            }
            _ => self.fresh(&out)?,
        };
        campaign.filing.out = folder.path().to_owned();

        let mut display = Display::new(&checkpoint.report());
        let end = campaign.run_from(checkpoint, &|| self.engines.pair(), &mut |progress| {
            folder.keep_up_with(&progress.checkpoint)?;
            display.show(progress);
            Ok(())
        });
        drop(display);
        conclude(&end?.report(), folder.is_in_use().then_some(&folder), &self.output)
    }

    fn fresh(&self, out: &Path) -> Result<Start, Error> {
        let (campaign, checkpoint) = self.campaign(out)?;
        let report = checkpoint.report();
        let folder = match self.out {
            Some(_) => {
                let folder = Folder::open(out)?;
                folder.make_way_for(&report, Existing::replace_if(self.force))?;
                folder
            }
            None => Folder::spare(out, &report),
        };
        terminal::remark(&format!("seed {}", campaign.seed));
        if self.seed.is_none() && campaign.shard != Shard::WHOLE {
            terminal::remark("warning: shards can be merged only if all are given one --seed");
        }
        Ok(Start { campaign, checkpoint, folder })
    }

    fn resumed(&mut self, out: &Path) -> Result<Start, Error> {
        let in_folder = |error| Error::in_file(out, error);
        let folder = Folder::open(out)?;
        let earlier = folder.checkpoint()?;
        self.inherit(&earlier).map_err(in_folder)?;
        let (campaign, wanted) = self.campaign(out)?;
        let checkpoint = earlier.continued_as(wanted, &campaign.filing.known).map_err(in_folder)?;
        let report = checkpoint.report();
        let done = terminal::counted(report.sum(|tally| tally.cases), "case");
        terminal::remark(&format!("resuming after {done}: {}", report.command()));
        Ok(Start { campaign, checkpoint, folder })
    }

    /// Takes each option that was not given from the campaign that is resumed.
    fn inherit(&mut self, earlier: &Checkpoint) -> Result<(), Error> {
        let Report { seed, shard, plan, languages, .. } = earlier.report();
        if self.languages.is_empty() {
            let named = languages.keys().map(|name| <dyn Language>::named(name));
            self.languages = named.collect::<Result<_, _>>()?;
        }
        if self.engines.words().is_empty() {
            self.engines = Engines::from_words(&plan.engines)?;
        }
        self.seed.get_or_insert(seed);
        self.shard.get_or_insert(shard);
        self.first.get_or_insert(plan.first);
        self.cases = self.cases.or(plan.cases);
        self.time = self.time.or(plan.time());
        self.known = self.known.take().or(earlier.known.clone());
        self.max_findings = self.max_findings.or(NonZero::new(earlier.max_findings));
        self.minimize_all |= earlier.minimizes_all;
        Ok(())
    }

    /// The campaign that the options describe, and its start.
    fn campaign(&self, out: &Path) -> Result<(Campaign, Checkpoint), Error> {
        let named =
            |language: &&dyn Language| self.languages.iter().any(|l| l.name() == language.name());
        let languages = LANGUAGES.iter().copied().filter(|l| self.languages.is_empty() || named(l));

        let campaign = Campaign {
            languages: languages.collect(),
            seed: self.seed.unwrap_or_else(super::random_seed),
            first: self.first.unwrap_or(0),
            cases: self.cases,
            time: super::time(self.time, self.cases),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            jobs: super::jobs(self.jobs),
            filing: Filing {
                out: out.to_owned(),
                known: self.known.as_deref().map(Known::read).transpose()?.unwrap_or_default(),
                max_findings: self.max_findings.map_or(DEFAULT_MAX_FINDINGS, NonZero::get),
                minimizes_all: self.minimize_all,
            },
        };
        let mut start = campaign.start(self.engines.words());
        start.known = self.known.as_ref().and_then(|known| path::absolute(known).ok());
        Ok((campaign, start))
    }
}

/// Shows a campaign's report, and writes its page if it has a folder.
pub(super) fn conclude(
    report: &Report,
    folder: Option<&Folder>,
    output: &Output,
) -> Result<Exit, Error> {
    let page = folder.map(|folder| folder.save_page(&html::campaign::page(report)?)).transpose()?;
    output.report(report, || summary::campaign(report))?;
    if let (Some(page), Some(folder)) = (page, folder) {
        terminal::remark(&format!("report: {}", page.display()));
        if let Some(advice) = summary::how_to_resume(report, folder.path()) {
            terminal::remark(&advice);
        }
    }
    Ok(Exit::of(report.has_new_finding(), report.lacks_a_verdict()))
}
