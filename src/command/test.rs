//! `lockstep test`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use lockstep_harness::corpus::{self, Replay};
use lockstep_harness::{Error, store};
use lockstep_syntax::case::FORMAT;
use serde::Serialize;

use crate::engines::Engines;
use crate::exit::Exit;
use crate::terminal::Output;

/// Replay a corpus on both engines, or on a tool
#[derive(Args)]
#[command(after_help = "Example:\n  lockstep test corpus/hll --tool 'python3 adapter.py'")]
pub struct Test {
    /// Folders of cases, or single cases
    #[arg(value_name = "DIR", default_value = "corpus")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,
}

#[derive(Default, Serialize)]
struct Report {
    format: u32,
    passed: usize,
    failed: usize,
    not_judged: usize,
    failures: Vec<Entry>,
    unjudged: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    case: PathBuf,
    detail: String,
}

impl Test {
    pub fn execute(self) -> Result<Exit, Error> {
        let mut pair = self.engines.pair()?;
        let mut report = Report { format: FORMAT, ..Report::default() };
        for path in &self.paths {
            for case in corpus::find_cases(path)? {
                let replay = match store::load_case(&case) {
                    Ok(loaded) => corpus::replay(&mut pair, &loaded)?,
                    Err(unreadable) => Replay::Failed(unreadable.to_string()),
                };
                match replay {
                    Replay::Passed => report.passed += 1,
                    Replay::Failed(detail) => report.failures.push(Entry { case, detail }),
                    Replay::NotJudged(detail) => report.unjudged.push(Entry { case, detail }),
                }
            }
        }
        (report.failed, report.not_judged) = (report.failures.len(), report.unjudged.len());
        self.output.report(&report, || text(&report))?;
        Ok(Exit::of(report.failed > 0, report.passed == 0 || report.not_judged > 0))
    }
}

fn text(report: &Report) -> String {
    let mut text = String::new();
    for (label, entries) in [("not judged", &report.unjudged), ("FAILED", &report.failures)] {
        for Entry { case, detail } in entries {
            let _ = writeln!(text, "{label} {}\n    {detail}", case.display());
        }
    }
    let Report { passed, failed, not_judged, .. } = report;
    text + &format!("{passed} passed, {failed} failed, {not_judged} not judged")
}
