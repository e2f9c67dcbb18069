//! A certification as text for people.

use std::fmt::Write;
use std::path::Path;

use lockstep_harness::certify::{Coverage, Finding, Report, Verdict};
use lockstep_syntax::Mode;

use crate::summary::{self, Note, abridged};
use crate::terminal::counted;

pub fn counts(report: &Report) -> String {
    let Report { passed, failed, not_judged, .. } = report;
    let mut text = format!("{passed} passed, {failed} failed, {not_judged} not judged");
    for (count, what) in [(report.known, "known to fail"), (report.filtered, "filtered out")] {
        if count > 0 {
            let _ = write!(text, ", {count} {what}");
        }
    }
    text
}

/// `folder` is where the reports were written, if they were.
pub fn summary(report: &Report, folder: Option<&Path>) -> String {
    let mut text: String = report.findings.iter().map(|found| finding(found) + "\n").collect();
    let version = report.tool_version.as_ref().map_or_default(|it| format!(" ({it})"));
    let _ = writeln!(text, "tool   {}{version}", report.tool);
    let _ = writeln!(text, "cases  {}", counts(report));
    for (reason, count) in &report.reasons {
        let _ = writeln!(text, "         not judged, {reason}: {count}");
    }
    let rules = |status| report.rules_that_are(status).map(|rule| rule.id).collect::<Vec<_>>();
    let uncovered = rules(Coverage::NotCovered);
    let _ = writeln!(
        text,
        "rules  {} passed, {} failed, {} not covered, {} that cannot be judged",
        rules(Coverage::Passed).len(),
        rules(Coverage::Failed).len(),
        uncovered.len(),
        rules(Coverage::CannotBeJudged).len(),
    );
    if !uncovered.is_empty() {
        let _ = writeln!(text, "         not covered: {}", abridged(&uncovered));
    }
    for entry in &report.now_passing {
        let _ = writeln!(text, "stale  {entry} is listed as a known failure, and now passes");
    }
    let _ = writeln!(text, "repeat {}", report.command);
    if let Some(folder) = folder {
        let _ = writeln!(text, "report {}", folder.join("report.html").display());
    }
    format!("{text}\n{}\n", verdict(report))
}

pub fn verdict(report: &Report) -> String {
    let language = &report.suite.language;
    let part = if report.suite.mode == Mode::Check { "static semantics" } else { "definition" };
    match report.verdict {
        Verdict::Conforms => {
            format!("The tool conforms to the {part} of {language} on these cases")
        }
        Verdict::Differs => {
            let new = report.findings.iter().filter(|finding| !finding.filed.known).count();
            format!("The tool differs from the {part} of {language}: {}", counted(new, "finding"))
        }
        Verdict::Incomplete => {
            format!("The certification is incomplete ({})", report.gaps.join("; "))
        }
    }
}

fn finding(Finding { filed, name, rules, errata, flaky, .. }: &Finding) -> String {
    let flaky = if *flaky { "the tool answered otherwise when asked again" } else { "" };
    let notes = vec![
        Note { label: "flaky", text: flaky.to_owned() },
        Note { label: "blamed", text: abridged(rules) },
        Note { label: "errata", text: errata.join(", ") },
    ];
    summary::finding(filed, name, notes, "")
}
