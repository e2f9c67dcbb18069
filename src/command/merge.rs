//! `lockstep merge`.

use std::path::PathBuf;

use clap::Args;
use lockstep_harness::Error;
use lockstep_harness::campaign::{Gaps, Merger};
use lockstep_harness::store::Existing;
use lockstep_harness::triage::Known;

use crate::exit::Exit;
use crate::terminal::{self, Output};

/// Join the shards of a campaign into one report
#[derive(Args)]
#[command(after_help = "\
Example:
  lockstep fuzz --seed 7 --cases 1000 --shard 1/2 --out shard-1
  lockstep fuzz --seed 7 --cases 1000 --shard 2/2 --out shard-2
  lockstep merge shard-1 shard-2 --out whole")]
pub struct Merge {
    /// The --out folder of each shard, in any order
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,

    /// Where the reports and copies of the findings go [default: nothing is written]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace the results of another campaign in the folder
    #[arg(long, requires = "out")]
    force: bool,

    /// Signatures of findings that do not fail the campaign [default: those that the shards knew]
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,

    /// Go on though shards are missing or unfinished. The exit status is then never 0
    #[arg(long)]
    partial: bool,

    #[command(flatten)]
    output: Output,
}

impl Merge {
    pub fn execute(self) -> Result<Exit, Error> {
        let merger = Merger::read(&self.shards)?;
        let mut whole = merger.report(if self.partial { Gaps::Allow } else { Gaps::Refuse })?;
        merger.gaps().iter().for_each(|gap| terminal::remark(&format!("warning: {gap}")));
        if let Some(known) = &self.known {
            whole.mark_known(&Known::read(known)?);
        }
        let existing = Existing::replace_if(self.force);
        let folder = self.out.map(|out| merger.save(&mut whole, &out, existing)).transpose()?;
        super::fuzz::conclude(&whole, folder.as_ref(), &self.output)
    }
}
