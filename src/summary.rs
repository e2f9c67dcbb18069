//! Campaigns and findings, as text for people.

use std::fmt::Write;
use std::path::Path;

use lockstep_harness::campaign::{Report, State, Tally};
use lockstep_harness::triage::Finding;
use lockstep_harness::{Language, store};
use lockstep_syntax::Case;
use serde_json::json;

use crate::terminal::{counted, indented};

/// A finding that could not be reduced may be long, and its file has the rest.
const SHOWN_LINES: usize = 40;
const SHOWN_RULES: usize = 12;

pub fn campaign(report: &Report) -> String {
    let mut text = String::new();
    for (name, tally) in &report.languages {
        text += &language(name, tally);
    }
    for found in &report.findings {
        let origin = format!("{} case {}", found.language, found.index);
        let state = if found.minimized { "" } else { " (not fully minimized)" };
        text += &format!("\n{}", finding(found, &origin, Vec::new(), state));
    }
    let caveats: String = caveats(report).iter().map(|caveat| format!("{caveat}\n")).collect();
    format!(
        "{text}\n{caveats}{} (seed {}, {:.1} s)\n",
        verdict(report),
        report.seed,
        report.seconds
    )
}

pub fn verdict(report: &Report) -> String {
    let known = report.findings.iter().filter(|finding| finding.known).count();
    match report.findings.len() {
        0 if report.is_too_thin() => "No verdict: too few cases were compared".to_owned(),
        0 if report.lacks_a_verdict() => "No verdict: no finding so far".to_owned(),
        0 => "No disagreement".to_owned(),
        count if known > 0 => format!("{}, {known} known", counted(count, "finding")),
        count => counted(count, "finding"),
    }
}

/// What the verdict leaves out, a sentence each.
pub fn caveats(report: &Report) -> Vec<String> {
    let mut caveats = Vec::new();
    if report.state != State::Finished {
        caveats.push(format!("The campaign {}.", report.state.describe()));
    }
    if report.ungrouped() > 0 {
        let count = counted(report.ungrouped(), "more disagreement");
        caveats.push(format!("Past --max-findings, and only counted: {count}."));
    }
    if let Some(folder) = report.unexamined.first().and_then(|case| case.parent()) {
        let count = counted(report.unexamined.len(), "more disagreement");
        caveats.push(format!("Not yet examined or counted: {count}, in {}.", folder.display()));
    }
    caveats
}

pub fn how_to_resume(report: &Report, folder: &Path) -> Option<String> {
    let more = match report.state {
        State::Interrupted => "",
        State::OutOfTime => " --time LONGER",
        State::Finished | State::Running | State::Partial => return None,
    };
    let folder = folder.to_string_lossy();
    Some(format!("to go on: lockstep fuzz --resume --out {}{more}", shell_words::quote(&folder)))
}

fn language(name: &str, tally: &Tally) -> String {
    let Tally { agreed, diverged, inconclusive, rules_fired, rules_total, .. } = tally;
    let mut text = format!(
        "{name}: {}, {agreed} agreed, {diverged} diverged, {inconclusive} inconclusive; \
         {rules_fired} of {rules_total} rules fired\n",
        counted(tally.cases, "case"),
    );
    let _ = writeln!(
        text,
        "  {} near misses; of the rest, {:.0}% ended ok, with a median size of {} and a largest of {}",
        tally.near_misses,
        tally.ok().percent(),
        tally.median_size(),
        tally.largest_size(),
    );
    for (share, fraction) in &tally.shares {
        let _ = writeln!(text, "  {share}: {:.0}%", fraction.percent());
    }
    for (doubt, count) in &tally.doubts {
        let _ = writeln!(text, "  inconclusive, {doubt}: {count}");
    }
    let unfired = <dyn Language>::named(name).map(|l| tally.unfired(l)).unwrap_or_default();
    if !unfired.is_empty() {
        let ids: Vec<_> = unfired.iter().map(|rule| rule.id).collect();
        let _ = writeln!(text, "  not fired: {}", abridged(&ids));
    }
    text
}

pub fn standing(finding: &Finding) -> &'static str {
    if finding.known { "known finding" } else { "finding" }
}

/// A line under a finding. One with no text is left out.
pub struct Note {
    pub label: &'static str,
    pub text: String,
}

/// A finding of the case `origin`, with `notes` before those that every finding has. `state`
/// follows its path.
pub fn finding(finding: &Finding, origin: &str, notes: Vec<Note>, state: &str) -> String {
    let Finding { kind, detail, duplicates, presumed, .. } = finding;
    let mut text = format!("{} in {origin} ({kind}): {detail}\n\n", standing(finding));
    if let Ok(minimized) = store::load_case(&finding.case) {
        text += &(case(&minimized) + "\n");
    }
    let doubt = (*presumed > 0).then(|| format!(" ({presumed} not minimized to make sure)"));
    let more =
        (*duplicates > 0).then(|| counted(*duplicates, "more case") + &doubt.unwrap_or_default());
    let usual = [
        Note { label: "saved as", text: format!("{}{state}", finding.case.display()) },
        Note { label: "signature", text: finding.signature.to_string() },
        Note { label: "repeat", text: finding.repeat.clone() },
        Note { label: "like it", text: more.unwrap_or_default() },
    ];
    for note in notes.iter().chain(&usual).filter(|note| !note.text.is_empty()) {
        let _ = writeln!(text, "  {:<10} {}", note.label, note.text);
    }
    text
}

/// The first ids of a list, and how many more there are.
pub fn abridged(ids: &[&str]) -> String {
    match ids.split_at_checked(SHOWN_RULES) {
        Some((first, rest @ [_, ..])) => format!("{}, and {} more", first.join(", "), rest.len()),
        _ => ids.join(", "),
    }
}

/// A case's source and its `run`.
pub fn case(case: &Case) -> String {
    let mut text: String =
        case.files.iter().map(|file| format!("{}\n", file.text.trim_end())).collect();
    if !case.run.is_empty() {
        text += &format!("\nrun: {}", store::layout(&json!(case.run)));
    }
    let mut lines: Vec<&str> = text.lines().take(SHOWN_LINES + 1).collect();
    if let Some(excess) = lines.get_mut(SHOWN_LINES) {
        *excess = "...";
    }
    indented(&lines.join("\n"))
}
