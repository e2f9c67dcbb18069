//! The page of a campaign: its findings, and for each language how much the cases reached.

use std::collections::BTreeMap;

use lockstep_harness::campaign::{Fraction, Report, Tally};
use lockstep_harness::{Error, Language, corpus};
use lockstep_semantics::{Kind, Rule};
use minijinja::value::Serde;
use serde::Serialize;

use super::finding::Evidence;
use crate::summary;

#[derive(Serialize)]
struct Page<'a> {
    seed: u64,
    verdict: String,
    /// The class of the verdict's colour.
    tone: &'static str,
    caveats: Vec<String>,
    command: String,
    version: &'a str,
    seconds: f64,
    findings: Vec<Shown<'a>>,
    languages: Vec<Coverage<'a>>,
}

#[derive(Serialize)]
struct Shown<'a> {
    finding: &'a lockstep_harness::triage::Finding,
    /// Beside the page, so that a link to it holds when the folder is moved.
    file: String,
    /// `None` if the file has been taken away.
    evidence: Option<Evidence>,
}

#[derive(Serialize)]
struct Coverage<'a> {
    name: &'a str,
    tally: &'a Tally,
    median_size: u32,
    largest_size: u32,
    shares: Vec<Bar>,
    sizes: Vec<Bar>,
    passes: Vec<Bar>,
    premises: Vec<Bar>,
    rules: Vec<Row>,
}

/// A count, and the length of its bar.
#[derive(Serialize)]
struct Bar {
    label: String,
    count: u64,
    percent: f64,
}

#[derive(Serialize)]
struct Row {
    id: &'static str,
    kind: Kind,
    source: &'static str,
    statement: String,
    fired: u64,
    failed: u64,
    unreachable: Option<&'static str>,
}

pub fn page(report: &Report) -> Result<String, Error> {
    let findings = report.findings.iter().map(|finding| Shown {
        finding,
        file: finding.case.file_name().unwrap_or_default().display().to_string(),
        evidence: Evidence::load(&finding.case).ok(),
    });
    let languages = report.languages.iter().map(|(name, tally)| coverage(name, tally));
    let page = Page {
        seed: report.seed,
        verdict: summary::verdict(report),
        tone: match (report.has_new_finding(), report.lacks_a_verdict()) {
            (true, _) => "bad",
            (false, true) => "doubt",
            (false, false) => "good",
        },
        caveats: summary::caveats(report),
        command: report.command(),
        version: &report.version,
        seconds: report.seconds,
        findings: findings.collect(),
        languages: languages.collect::<Result<_, _>>()?,
    };
    super::page(include_str!("campaign.html"), Serde(page).into())
}

fn coverage<'a>(name: &'a str, tally: &'a Tally) -> Result<Coverage<'a>, Error> {
    let count = |counts: &BTreeMap<String, u64>, id: &str| counts.get(id).copied().unwrap_or(0);
    let row = |rule: &'static Rule| Row {
        id: rule.id,
        kind: rule.kind,
        source: rule.source,
        statement: rule.statement(),
        fired: count(&tally.rules, rule.id),
        failed: count(&tally.failed_premises, rule.id),
        unreachable: rule.unreachable,
    };
    let bar = |label: String, part, whole| Bar {
        label,
        count: part,
        percent: Fraction { part, whole }.percent(),
    };
    let bars = |counts: &BTreeMap<String, u64>, whole| {
        let mut bars: Vec<_> = counts.iter().map(|(id, &n)| bar(id.clone(), n, whole)).collect();
        bars.sort_by_key(|bar| std::cmp::Reverse(bar.count));
        bars
    };
    let well_typed = tally.ok().whole;
    let statuses = tally.statuses.iter().map(|(s, &n)| bar(format!("ended {s}"), n, well_typed));
    let doubts = (tally.doubts.iter())
        .map(|(doubt, &n)| bar(format!("inconclusive: {doubt}"), n, tally.cases));
    let shares =
        tally.shares.iter().map(|(name, share)| bar(name.clone(), share.part, share.whole));
    let language = <dyn Language>::named(name)?;
    // Not every rule has a premise that can fail. The corpus shows which are known to.
    let fallible = corpus::built_in(language).into_iter();
    let fallible = fallible.filter_map(|entry| Some((entry.case.expect?.error?.rule?, 0)));
    let premises = fallible.chain(tally.failed_premises.clone()).collect();
    Ok(Coverage {
        name,
        tally,
        median_size: tally.median_size(),
        largest_size: tally.largest_size(),
        shares: statuses.chain(shares).chain(doubts).collect(),
        sizes: histogram(&tally.sizes).map(|(label, n)| bar(label, n, well_typed)).collect(),
        passes: bars(&tally.passes, tally.agreed + tally.diverged),
        premises: bars(&premises, tally.failed_premises.values().sum()),
        rules: language.rules().map(row).collect(),
    })
}

/// Counts sizes between 0, 10, 20, 50, 100, 200 and so on, up to the largest.
fn histogram(sizes: &BTreeMap<u32, u64>) -> impl Iterator<Item = (String, u64)> {
    let ends =
        (1..10).flat_map(|power| [1, 2, 5].map(|digit| 10u32.pow(power).saturating_mul(digit)));
    let starts = std::iter::once(0).chain(ends.clone());
    let reached = |&(start, _): &(u32, u32)| sizes.range(start..).next().is_some();
    starts.zip(ends).take_while(reached).map(|(start, end)| {
        (format!("{start} to {}", end - 1), sizes.range(start..end).map(|(_, &n)| n).sum())
    })
}
