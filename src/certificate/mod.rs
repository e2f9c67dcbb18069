//! The report of a certification in each of its forms.

mod junit;
mod page;
mod text;

use std::fmt::Write;
use std::path::Path;

use lockstep_harness::certify::{CaseResult, Report};
use lockstep_harness::{Error, store};
use serde_json::{Value, json};

pub use text::{counts, summary};

const FILES: [&str; 4] = ["report.json", "junit.xml", "report.html", "failures.txt"];

/// An earlier certification in the folder may be replaced, and nothing else.
pub fn check_room(folder: &Path) -> Result<(), Error> {
    let earlier = store::read_json::<Value>(&folder.join(FILES[0]));
    let is_certification = earlier.is_ok_and(|report| report.get("verdict").is_some());
    match FILES.iter().map(|name| folder.join(name)).find(|path| path.exists()) {
        Some(taken) if !is_certification => {
            Err(Error::in_file(&taken, "exists already; give another folder with --out"))
        }
        _ => Ok(()),
    }
}

/// Writes the report as JSON, JUnit XML and HTML, and its failures as entries for `--known`.
pub fn write(report: &Report, folder: &Path) -> Result<(), Error> {
    let texts =
        [store::layout(&json!(report)), junit::xml(report)?, page::html(report)?, failures(report)];
    FILES
        .iter()
        .zip(texts)
        .try_for_each(|(name, text)| store::write(&folder.join(name), text.as_bytes()))
}

fn failures(report: &Report) -> String {
    let mut text =
        "# The failures of this run. Copy the lines that you accept to a file for --known.\n"
            .to_owned();
    for finding in report.findings.iter().filter(|finding| !finding.flaky) {
        let _ = writeln!(text, "{}  # as in {}", finding.filed.signature, finding.name);
    }
    for case in &report.cases {
        if let CaseResult::Failed(standing) | CaseResult::Known(standing) = &case.result
            && standing.finding.is_none()
        {
            let _ = writeln!(text, "{}", case.name);
        }
    }
    text
}
