//! `lockstep gen`.

use std::path::PathBuf;

use clap::Args;
use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::store::{self, Existing};
use lockstep_harness::trial::Class;
use lockstep_harness::{Choices, Error, Language};
use lockstep_syntax::Case;
use lockstep_syntax::case::FORMAT;
use serde_json::{Map, json};

use crate::exit::Exit;
use crate::language::LanguageName;
use crate::terminal::{self, Output, counted};

/// Print generated programs, or write them as cases
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep gen hll --cases 100 --seed 7 --out cases")]
pub struct Generate {
    #[arg(value_name = "LANG", value_parser = LanguageName)]
    language: &'static dyn Language,

    #[arg(long, value_name = "N", default_value_t = 1)]
    cases: u64,

    /// [default: random, and printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// The number of the first case
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u64,

    /// Programs that break one rule and expect to be rejected by it, and not well-typed ones
    #[arg(long)]
    near_miss: bool,

    /// Programs that keep clear of the definition's open points, as `certify` uses
    #[arg(long)]
    portable: bool,

    /// Write each case to this folder, with its inputs
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace files in the folder
    #[arg(long, requires = "out")]
    force: bool,

    #[command(flatten)]
    output: Output,
}

impl Generate {
    pub fn execute(self) -> Result<Exit, Error> {
        let seed = super::announced_seed(self.seed);
        let class = if self.near_miss { Class::NearMiss } else { Class::WellTyped };
        let mut listed = Vec::new();
        for index in self.first..self.first.saturating_add(self.cases) {
            let bytes = seeded_bytes(seed, index);
            let choose = if self.portable { Choices::portable } else { Choices::new };
            let case = class.generate_from(self.language, &mut choose(&bytes))?.case;
            if let Some(out) = &self.out {
                let path = out.join(format!("{}-{seed}-{index:04}.json", case.language));
                store::save_case(&path, &case, Map::new(), Existing::replace_if(self.force))?;
                listed.push(json!({"index": index, "case": path.to_string_lossy()}));
            } else if self.output.is_json() {
                let (run, Case { files, expect, .. }) = (case.stored_run(), case);
                listed
                    .push(json!({"index": index, "sources": files, "run": run, "expect": expect}));
            } else {
                case.files.iter().try_for_each(|file| terminal::print(&file.text))?;
            }
        }
        let language = self.language.name();
        let document =
            json!({"format": FORMAT, "language": language, "seed": seed, "cases": listed});
        self.output.report(&document, || match &self.out {
            Some(out) => format!("{} in {}", counted(self.cases, "case"), out.display()),
            None => String::new(),
        })?;
        Ok(Exit::Well)
    }
}
