//! The report of a certification, and the verdict that follows from it.

use std::collections::BTreeMap;
use std::fmt;

use lockstep_semantics::Kind;
use serde::{Deserialize, Serialize};

use super::Suite;
use crate::compare::Doubt;
use crate::triage;

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub format: u32,
    pub verdict: Verdict,
    pub passed: u64,
    /// Known failures are not among these.
    pub failed: u64,
    pub not_judged: u64,
    pub known: u64,
    pub filtered: u64,
    /// Why cases were not judged.
    pub reasons: BTreeMap<Reason, u64>,
    /// Why the verdict is `incomplete`, if it is.
    pub gaps: Vec<String>,
    /// The known failures that did not fail.
    pub now_passing: Vec<String>,
    /// The release of Lockstep.
    pub version: String,
    pub tool: String,
    pub tool_version: Option<String>,
    /// The command that repeats the run.
    pub command: String,
    #[serde(flatten)]
    pub suite: Suite,
    pub seconds: f64,
    pub findings: Vec<Finding>,
    pub rules: Vec<RuleRecord>,
    /// For each requirement tag of the definition, the worst that holds of its rules.
    pub tags: BTreeMap<&'static str, Coverage>,
    pub cases: Vec<CaseRecord>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Conforms,
    Differs,
    Incomplete,
}

/// Why a case was not judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// The reference crashed, or it and the generator disagree. That is a bug of ours.
    ReferenceFault,
    /// No result was brought back for an exported case.
    NoResult,
    /// The tool never answered, so the run was given up.
    NotRun,
    #[serde(untagged)]
    Doubt(Doubt),
}

impl Reason {
    /// Whether the definition gives no ground to judge any tool on the case.
    pub(super) fn lies_in_the_definition(self) -> bool {
        matches!(self, Reason::Doubt(Doubt::OpenPoint | Doubt::PermittedRefusal))
    }

    /// Whether the tool owed an answer and gave none.
    fn lies_with_the_tool(self) -> bool {
        use Doubt::{ToolExhausted, ToolTimedOut, ToolUnsupported};
        matches!(
            self,
            Reason::NoResult
                | Reason::NotRun
                | Reason::Doubt(ToolExhausted | ToolTimedOut | ToolUnsupported)
        )
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub filed: triage::Finding,
    /// The case of the suite that first showed it.
    pub name: String,
    /// The rules that are blamed, the most suspect first.
    pub rules: Vec<&'static str>,
    /// The amendments to the definition that the expected outcome rests on.
    pub errata: Vec<&'static str>,
    /// The tool answered otherwise when it was asked again.
    pub flaky: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct RuleRecord {
    pub id: &'static str,
    pub kind: Kind,
    pub source: &'static str,
    pub tag: Option<&'static str>,
    pub status: Coverage,
    /// The passed cases that applied it.
    pub passed: u64,
    /// The failed cases whose finding blames it.
    pub failed: u64,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Coverage {
    /// No program reaches it, or on each case that does the definition leaves the tool a choice.
    CannotBeJudged,
    Passed,
    NotCovered,
    Failed,
}

#[derive(Clone, Debug, Serialize)]
pub struct CaseRecord {
    pub name: String,
    #[serde(flatten)]
    pub result: CaseResult,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "result", rename_all = "kebab-case")]
pub enum CaseResult {
    Passed,
    Failed(Standing),
    Known(Standing),
    NotJudged {
        reason: Reason,
        /// What the tool said.
        #[serde(skip_serializing_if = "Option::is_none")]
        detail: Option<String>,
    },
}

/// How a case failed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Standing {
    pub detail: String,
    /// Its place in `findings`, unless there was no room for another.
    pub finding: Option<usize>,
}

impl Report {
    pub fn rules_that_are(&self, status: Coverage) -> impl Iterator<Item = &RuleRecord> {
        self.rules.iter().filter(move |rule| rule.status == status)
    }

    pub(super) fn has_only_timed_out(&self, times: u64) -> bool {
        let count = |doubt| self.reasons.get(&Reason::Doubt(doubt)).copied().unwrap_or(0);
        let declined = count(Doubt::ToolUnsupported) + count(Doubt::ToolExhausted);
        count(Doubt::ToolTimedOut) >= times
            && self.passed + self.failed + self.known + declined == 0
    }

    /// Nothing but the absence of every failure and every gap gives `conforms`.
    pub(super) fn conclude(&mut self) {
        let uncovered = self.rules_that_are(Coverage::NotCovered).count() as u64;
        let owed = self.reasons.iter().filter(|(reason, _)| reason.lies_with_the_tool());
        let counts =
            owed.map(|(reason, &count)| (format!("cases not judged as {reason}"), count)).chain([
                ("known failures".to_owned(), self.known),
                ("rules not covered".to_owned(), uncovered),
            ]);
        self.gaps = counts
            .filter(|&(_, count)| count > 0)
            .map(|(what, count)| format!("{what}: {count}"))
            .collect();
        if !self.suite.filter.is_empty() {
            self.gaps.push(format!("cases left out by a filter: {}", self.filtered));
        }
        if self.passed == 0 {
            self.gaps.push("no case passed".to_owned());
        }
        self.verdict = match (self.failed, self.gaps.is_empty()) {
            (1.., _) => Verdict::Differs,
            (0, true) => Verdict::Conforms,
            (0, false) => Verdict::Incomplete,
        };
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
