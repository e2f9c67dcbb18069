//! `lockstep minimize`.

use std::path::{Path, PathBuf};

use clap::Args;
use lockstep_harness::Error;
use lockstep_harness::artifact::{Target, regression};
use lockstep_harness::compare::{Doubt, Verdict};
use lockstep_harness::engine::Reply;
use lockstep_harness::minimize::{Divergence, length, minimize, minimize_past_open_points};
use lockstep_harness::store::{self, Existing};
use lockstep_harness::triage::{Signature, save_divergence};
use lockstep_harness::trial::{Pair, Trial};
use lockstep_syntax::Case;
use lockstep_syntax::case::FORMAT;
use serde_json::{Map, json};

use crate::engines::Engines;
use crate::exit::Exit;
use crate::program::Program;
use crate::summary;
use crate::terminal::{self, Output};

const PASSES: &str = "nothing to minimize: the target passes on these bytes. They give the same \
    program only with the generator of the build that found them";

/// Reduce a case on which the engines disagree
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep minimize findings/hll-7-31.json --save floor-of-a-negative
  lockstep minimize fuzz/artifacts/hll_parser/crash-0a1b --save unclosed-comment
  lockstep minimize station.hll --inputs rows.csv --tool 'python3 adapter.py'")]
pub struct Minimize {
    #[command(flatten)]
    program: Program,

    /// Take the file for an artifact of this cargo-fuzz target [default: the name of its folder, if
    /// that is a target's and the file has no extension]
    #[arg(long, value_name = "TARGET")]
    target: Option<Target>,

    /// Where the reduced case goes [default: findings, unless --save is given]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Add the reduced case to the corpus under this name, expecting what the reference gives
    #[arg(long, value_name = "NAME", value_parser = plain_name)]
    save: Option<String>,

    /// The folder that --save writes to [default: corpus/LANG/regressions]
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,

    /// Let --save replace a case of the same name
    #[arg(long, requires = "save")]
    force: bool,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,
}

fn plain_name(name: &str) -> Result<String, String> {
    match Path::new(name).file_name() {
        Some(file_name) if file_name == name => Ok(name.trim_end_matches(".json").to_owned()),
        _ => Err("expected a name with no folder; --corpus gives the folder".to_owned()),
    }
}

impl Minimize {
    pub fn execute(self) -> Result<Exit, Error> {
        let mut pair = self.engines.pair()?;
        let (before, small) = match self.artifact()? {
            Some((target, path)) => {
                let found = target.divergence(&mut pair, &store::read_data(path)?)?;
                let found = found.ok_or_else(|| Error::in_file(path, PASSES))?;
                (length(&found.case).tokens, target.minimize(&mut pair, found)?)
            }
            None => {
                let (_, case) = self.program.load()?;
                let case = Case { expect: None, ..case };
                let trial = pair.compare(&case)?;
                if let (Verdict::Inconclusive(_), Some(outcome)) =
                    (&trial.verdict, trial.reference.reply.outcome())
                    && !outcome.status.is_verdict()
                {
                    self.output.report(outcome, String::new)?;
                    outcome.error.iter().for_each(|error| terminal::show_error(error, &case.files));
                    return Ok(Exit::NoVerdict);
                }
                (length(&case).tokens, reduced(&mut pair, case, trial)?)
            }
        };

        let mut path = PathBuf::new();
        if self.out.is_some() || self.save.is_none() {
            let out = self.out.as_deref().unwrap_or(Path::new(super::FINDINGS));
            path =
                store::free_path(out, &format!("{}-minimized", self.program.stem()), &small.case)?;
            save_divergence(&path, &small, pair.other.name(), Existing::Replace)?;
        }
        if let Some(name) = &self.save {
            path = self.add_to_corpus(name, &small)?;
        }

        let after = length(&small.case).tokens;
        let document = json!({
            "format": FORMAT,
            "language": small.case.language,
            "case": path.to_string_lossy(),
            "kind": small.disagreement.kind,
            "detail": small.disagreement.detail,
            "signature": Signature::of(&small),
            "tokens": after,
            "original_tokens": before,
        });
        self.output.report(&document, || {
            let (detail, shown) = (&small.disagreement.detail, summary::case(&small.case));
            format!(
                "{detail}\n\n{shown}\n{before} tokens reduced to {after}, in {}",
                path.display()
            )
        })?;
        Ok(Exit::Well)
    }

    fn artifact(&self) -> Result<Option<(Target, &Path)>, Error> {
        match self.program.only_file() {
            None if self.target.is_some() => Err(Error::new("--target takes one artifact")),
            None => Ok(None),
            Some(path) => Ok(self.target.or(Target::of_artifact(path)).zip(Some(path))),
        }
    }

    fn add_to_corpus(&self, name: &str, small: &Divergence) -> Result<PathBuf, Error> {
        let usual = || ["corpus", &small.case.language, "regressions"].iter().collect();
        let path = self.corpus.clone().unwrap_or_else(usual).join(format!("{name}.json"));
        store::save_case(&path, &regression(small), Map::new(), Existing::replace_if(self.force))?;
        Ok(path)
    }
}

fn reduced(pair: &mut Pair, case: Case, trial: Trial) -> Result<Divergence, Error> {
    let nothing = |why: &str| Error::new(format!("nothing to minimize: {why}"));
    match (&trial.reference.reply, &trial.verdict) {
        (Reply::Refused(why), _) => Err(Error::new(why)),
        (_, Verdict::Inconclusive(Doubt::OpenPoint)) => {
            minimize_past_open_points(pair, case, trial)?
                .ok_or_else(|| nothing("the tool differs where the definition leaves a choice"))
        }
        (_, Verdict::Inconclusive(doubt)) => {
            Err(nothing(&format!("the comparison is inconclusive ({doubt})")))
        }
        _ => {
            let found = Divergence::of(case, trial);
            minimize(pair, found.ok_or_else(|| nothing("the engines agree on this case"))?)
        }
    }
}
