//! A campaign while it runs: a table on a terminal, and elsewhere a line now and then for the log.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{FormattedDuration, HumanCount, ProgressBar, ProgressStyle};
use lockstep_harness::campaign::{Progress, Report};

use crate::summary;
use crate::terminal::{self, counted};

const SECONDS_BETWEEN_LOG_LINES: f64 = 60.0;
const BAR_STEPS: u64 = 1000;

pub struct Display {
    bar: ProgressBar,
    /// The findings that have been mentioned.
    announced: BTreeSet<PathBuf>,
    last_logged: f64,
}

impl Display {
    pub fn new(start: &Report) -> Display {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {prefix}\n{msg}");
        Display {
            bar: ProgressBar::new(BAR_STEPS).with_style(style.expect("valid")),
            announced: start.findings.iter().map(|finding| finding.case.clone()).collect(),
            last_logged: start.seconds,
        }
    }

    pub fn show(&mut self, progress: &Progress) {
        let report = progress.checkpoint.report();
        for finding in &report.findings {
            if self.announced.insert(finding.case.clone()) {
                let standing = summary::standing(finding);
                let line = format!("{standing} ({}): {}", finding.kind, finding.case.display());
                self.bar.suspend(|| terminal::remark(&line));
            }
        }
        if !self.bar.is_hidden() {
            let examining = progress.examining.as_ref().map(|case| format!("; minimizing {case}"));
            self.bar.set_position((share_done(&report) * BAR_STEPS as f64) as u64);
            self.bar.set_prefix(pace(&report) + &examining.unwrap_or_default());
            self.bar.set_message(table(&report));
        } else if report.seconds - self.last_logged >= SECONDS_BETWEEN_LOG_LINES {
            self.last_logged = report.seconds;
            terminal::remark(&log_line(&report));
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Of the time or of the cases, whichever will end first.
fn share_done(report: &Report) -> f64 {
    let plan = &report.plan;
    let of_cases = plan.cases.map_or(0.0, |cases| {
        let wanted = report.shard.share(plan.first, cases) as f64 * report.languages.len() as f64;
        report.sum(|tally| tally.cases) as f64 / wanted
    });
    of_cases.max(plan.seconds.map_or(0.0, |seconds| report.seconds / seconds)).min(1.0)
}

fn pace(report: &Report) -> String {
    let clock = FormattedDuration(Duration::from_secs(report.seconds as u64));
    let rate = report.sum(|tally| tally.cases) as f64 / report.seconds.max(0.1);
    let decimals = usize::from(rate < 10.0);
    format!("{clock}, {rate:.decimals$} cases a second")
}

fn table(report: &Report) -> String {
    let mut text = format!(
        "{:8}{:>12}{:>14}{:>14}{:>10}",
        "", "cases", "rules fired", "inconclusive", "findings"
    );
    for (name, tally) in &report.languages {
        let _ = write!(
            text,
            "\n{name:8}{:>12}{:>14}{:>14}{:>10}",
            HumanCount(tally.cases).to_string(),
            format!("{}/{}", tally.rules_fired, tally.rules_total),
            HumanCount(tally.inconclusive).to_string(),
            report.findings.iter().filter(|finding| finding.language == *name).count(),
        );
    }
    text
}

fn log_line(report: &Report) -> String {
    format!(
        "{}: {}, {}/{} rules fired, {} inconclusive, {}",
        pace(report),
        counted(report.sum(|tally| tally.cases), "case"),
        report.sum(|tally| tally.rules_fired as u64),
        report.sum(|tally| tally.rules_total as u64),
        report.sum(|tally| tally.inconclusive),
        counted(report.findings.len(), "finding"),
    )
}
