//! A certification as JUnit XML: a test for each case, one for each rule, and one for the verdict.

use std::time::Duration;

use lockstep_harness::Error;
use lockstep_harness::certify::{CaseRecord, CaseResult, Coverage, Report, RuleRecord, Verdict};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

pub fn xml(report: &Report) -> Result<String, Error> {
    let language = &report.suite.language;
    let suite = |part: &str, tests: Vec<(&str, TestCaseStatus)>| {
        let class = format!("{language}.{part}");
        let mut suite = TestSuite::new(&class);
        suite.add_test_cases(tests.into_iter().map(|(name, status)| {
            let mut test = TestCase::new(name, status);
            test.set_classname(&class);
            test
        }));
        suite
    };
    let mut whole = suite("certification", vec![("verdict", of_verdict(report))]);
    let seed = report.suite.seed.to_string();
    whole.add_properties([
        ("tool", report.tool.as_str()),
        ("tool_version", report.tool_version.as_deref().unwrap_or("not stated")),
        ("lockstep_version", &report.version),
        ("seed", &seed),
        ("command", &report.command),
    ]);
    let cases = report.cases.iter().map(|case| (case.name.as_str(), of_case(case, report)));
    let rules = report.rules.iter().map(|rule| (rule.id, of_rule(rule)));

    let mut document = quick_junit::Report::new(format!("lockstep certify {language}"));
    document.set_time(Duration::from_secs_f64(report.seconds));
    document.add_test_suites([
        whole,
        suite("cases", cases.collect()),
        suite("rules", rules.collect()),
    ]);
    document.to_string().map_err(|error| Error::new(format!("cannot write JUnit XML: {error}")))
}

/// An incomplete run is an error, since a reader of the XML would take skipped tests for success.
fn of_verdict(report: &Report) -> TestCaseStatus {
    let status = match report.verdict {
        Verdict::Conforms => return TestCaseStatus::success(),
        Verdict::Differs => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Verdict::Incomplete if report.known > 0 => TestCaseStatus::skipped(),
        Verdict::Incomplete => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    saying(status, super::text::verdict(report))
}

fn of_case(case: &CaseRecord, report: &Report) -> TestCaseStatus {
    match &case.result {
        CaseResult::Passed => TestCaseStatus::success(),
        CaseResult::Known(standing) => skipped(format!("a known failure: {}", standing.detail)),
        CaseResult::NotJudged { reason, .. } => skipped(format!("not judged: {reason}")),
        CaseResult::Failed(standing) => {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            if let Some(finding) = standing.finding.map(|place| &report.findings[place]) {
                let (path, rules) = (finding.filed.case.display(), finding.rules.join(", "));
                status.set_type(finding.filed.kind.to_string());
                status.set_description(format!("finding: {path}\nblamed: {rules}"));
            }
            saying(status, standing.detail.clone())
        }
    }
}

/// A rule that is blamed is skipped here, since the cases that blame it have already failed.
fn of_rule(rule: &RuleRecord) -> TestCaseStatus {
    match rule.status {
        Coverage::Passed => TestCaseStatus::success(),
        Coverage::Failed => skipped(format!("blamed for {} of the failed cases", rule.failed)),
        Coverage::NotCovered => skipped("not covered".to_owned()),
        Coverage::CannotBeJudged => skipped("cannot be judged".to_owned()),
    }
}

fn skipped(why: String) -> TestCaseStatus {
    saying(TestCaseStatus::skipped(), why)
}

fn saying(mut status: TestCaseStatus, message: String) -> TestCaseStatus {
    status.set_message(message);
    status
}
