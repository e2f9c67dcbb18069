//! A certification as one HTML page.

use lockstep_harness::Error;
use lockstep_harness::certify::{CaseResult, Coverage, Report};
use minijinja::context;
use minijinja::value::Serde;

use crate::html::{self, finding::Evidence};

/// How many of the cases that did not pass are listed. The JSON report has them all.
const LISTED_CASES: usize = 300;

pub fn html(report: &Report) -> Result<String, Error> {
    let evidence = report.findings.iter().map(|finding| Evidence::load(&finding.filed.case));
    let evidence = evidence.collect::<Result<Vec<_>, _>>()?;

    let mut tags: Vec<_> = report.tags.iter().collect();
    // HLL-2 comes before HLL-10.
    tags.sort_by_key(|(tag, _)| (tag.len(), *tag));
    let statuses =
        [Coverage::Failed, Coverage::NotCovered, Coverage::Passed, Coverage::CannotBeJudged];
    let totals = statuses.map(|status| (status, report.rules_that_are(status).count()));

    let mut unpassed: Vec<_> =
        report.cases.iter().filter(|case| case.result != CaseResult::Passed).collect();
    unpassed.sort_by_key(|case| !matches!(case.result, CaseResult::Failed(_)));
    let unlisted = unpassed.len().saturating_sub(LISTED_CASES);
    unpassed.truncate(LISTED_CASES);

    let verdict = super::text::verdict(report);
    let content = context! {
        report => Serde(report),
        verdict,
        evidence => Serde(evidence),
        tags => Serde(tags),
        totals => Serde(totals),
        unpassed => Serde(unpassed),
        unlisted,
    };
    html::page(include_str!("page.html"), content)
}
