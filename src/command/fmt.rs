//! `lockstep fmt`.

use std::path::PathBuf;

use clap::Args;
use lockstep_harness::{Error, Language, store};
use lockstep_syntax::{Case, Limits, Outcome, Status};
use serde_json::json;

use crate::exit::Exit;
use crate::language::LanguageName;
use crate::program::{LimitOptions, language_of, watch_memory};
use crate::terminal::{self, Output};

/// Print a source file in the standard layout, with its comments
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep fmt --write station.hll")]
pub struct Fmt {
    file: PathBuf,

    /// The language, where the file's extension does not say it
    #[arg(long, value_name = "LANG", value_parser = LanguageName)]
    lang: Option<&'static dyn Language>,

    /// Replace the file, in UTF-8, and print nothing
    #[arg(long)]
    write: bool,

    /// Print nothing, and exit with 1 if the file is not in the standard layout
    #[arg(long, conflicts_with = "write")]
    check: bool,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    limits: LimitOptions,
}

impl Fmt {
    pub fn execute(self) -> Result<Exit, Error> {
        let limits = self.limits.over(Limits::default());
        let file = store::read_source(&self.file, &limits)?;
        let language = language_of(std::slice::from_ref(&self.file), self.lang)?;
        watch_memory(language.name(), &limits);
        let case = Case { limits, ..Case::new(language.name(), vec![file]) };
        let file = &case.files[0];

        let mut text = String::new();
        let outcome = Outcome::of(&case, |out| {
            text = language.format(file, &limits)?;
            out.result = Some(json!({"text": text, "changed": text != file.text}));
            Ok(())
        })?;
        let changed = outcome.status == Status::Ok && text != file.text;
        if self.write && changed {
            store::write(&self.file, text.as_bytes())?;
        }
        let quiet = self.write || self.check;
        let shown = || if quiet { String::new() } else { text };
        let exit = self.output.outcome(&outcome, &case.files, shown)?;
        if self.check && changed {
            terminal::remark(&format!("{} is not in the standard layout", file.name));
            return Ok(Exit::Finding);
        }
        Ok(exit)
    }
}
