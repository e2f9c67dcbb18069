//! The report of a campaign, or of one shard of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lockstep_syntax::case::FORMAT;
use serde::{Deserialize, Serialize};

use super::{Campaign, Plan, Shard, Tally};
use crate::Language;
use crate::triage::{Finding, Known};

/// The subfolder for disagreements that wait to be examined.
pub(super) const UNEXAMINED: &str = "unexamined";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format: u32,
    /// The release that ran the campaign. Another release may generate other cases from the seed.
    pub version: String,
    pub seed: u64,
    pub shard: Shard,
    #[serde(default)]
    pub plan: Plan,
    #[serde(default)]
    pub state: State,
    /// By the clock, over all sittings. In a merged report, that of the slowest shard.
    pub seconds: f64,
    pub languages: BTreeMap<String, Tally>,
    pub findings: Vec<Finding>,
    /// Cases that disagreed, and were still to be examined when this was written. No tally has them.
    #[serde(default)]
    pub unexamined: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    #[default]
    Finished,
    /// Both cases and a time were asked for, and the time ended first.
    OutOfTime,
    /// By a signal or an error.
    Interrupted,
    /// Still under way, or killed.
    Running,
    /// Merged from shards of which some were missing or unfinished.
    Partial,
}

impl State {
    /// Whether the campaign ended as it was told to.
    pub fn has_ended(self) -> bool {
        matches!(self, State::Finished | State::OutOfTime)
    }

    pub fn describe(self) -> &'static str {
        match self {
            State::Finished => "finished",
            State::OutOfTime => "ran out of time before its last case",
            State::Interrupted => "was interrupted",
            State::Running => "is still running, or was killed",
            State::Partial => "lacks shards, or parts of them",
        }
    }
}

impl Report {
    pub(super) fn new(campaign: &Campaign, plan: Plan) -> Report {
        let tally =
            |&language: &&'static dyn Language| (language.name().into(), Tally::new(language));
        Report {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            seed: campaign.seed,
            shard: campaign.shard,
            plan,
            state: State::Running,
            seconds: 0.0,
            languages: campaign.languages.iter().map(tally).collect(),
            findings: Vec::new(),
            unexamined: Vec::new(),
        }
    }

    /// Whether the campaign fails: a finding is not known, or there was no room for another.
    pub fn has_new_finding(&self) -> bool {
        self.ungrouped() > 0 || self.findings.iter().any(|finding| !finding.known)
    }

    /// How many disagreements were only counted, since their language had its fill of findings.
    pub fn ungrouped(&self) -> u64 {
        let accounted = self.findings.iter().map(|finding| 1 + finding.duplicates).sum();
        self.sum(|tally| tally.diverged).saturating_sub(accounted)
    }

    pub fn is_too_thin(&self) -> bool {
        self.languages.values().any(Tally::is_too_thin)
    }

    /// Whether finding nothing would say nothing.
    pub fn lacks_a_verdict(&self) -> bool {
        self.is_too_thin() || !self.state.has_ended()
    }

    pub fn shows_a_disagreement(&self) -> bool {
        !self.findings.is_empty() || !self.unexamined.is_empty()
    }

    /// One count, over all languages.
    pub fn sum(&self, count: impl Fn(&Tally) -> u64) -> u64 {
        self.languages.values().map(count).sum()
    }

    pub fn mark_known(&mut self, known: &Known) {
        self.findings.iter_mut().for_each(|finding| finding.known = known.has(&finding.signature));
    }

    /// The command that runs this campaign.
    pub fn command(&self) -> String {
        let Plan { first, cases, seconds, .. } = self.plan;
        let options = [
            (first > 0).then(|| format!("--first {first}")),
            cases.map(|cases| format!("--cases {cases}")),
            seconds.map(|seconds| format!("--time {seconds}")),
            (self.shard != Shard::WHOLE).then(|| format!("--shard {}", self.shard)),
        ];
        self.command_for(&self.language_names(), options.into_iter().flatten())
    }

    /// The command that runs one of its cases.
    pub(super) fn command_for_case(&self, language: &str, index: u64) -> String {
        self.command_for(language, [format!("--first {index} --cases 1")].into_iter())
    }

    fn command_for(&self, languages: &str, options: impl Iterator<Item = String>) -> String {
        let start = format!("lockstep fuzz {languages} --seed {}", self.seed);
        let engines = self.plan.engines.iter().map(|word| shell_words::quote(word).into_owned());
        std::iter::once(start).chain(options).chain(engines).collect::<Vec<_>>().join(" ")
    }

    fn language_names(&self) -> String {
        self.languages.keys().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    /// Why the two are not of one campaign, if they are not. The shard and the time may differ.
    pub(super) fn mismatch(&self, other: &Report) -> Option<String> {
        let traits = |report: &Report| {
            let Plan { first, cases, engines, fingerprint, .. } = &report.plan;
            let engines = match engines.as_slice() {
                [] => "the defaults".to_owned(),
                words => format!("`{}`", shell_words::join(words)),
            };
            [
                ("version", report.version.clone()),
                ("seed", report.seed.to_string()),
                ("languages", report.language_names()),
                ("--first", first.to_string()),
                ("--cases", cases.map_or("none".to_owned(), |cases| cases.to_string())),
                ("tool or its options", engines),
                ("build of Lockstep", fingerprint.clone()),
            ]
        };
        let mut pairs = std::iter::zip(traits(self), traits(other));
        let ((name, here), (_, there)) = pairs.find(|(here, there)| here != there)?;
        Some(format!("they differ in the {name}: {here} against {there}"))
    }

    /// Points the paths into `folder`, wherever that was when the report was written.
    pub(super) fn move_to(&mut self, folder: &Path) {
        self.findings.iter_mut().for_each(|finding| move_to(&mut finding.case, folder));
        self.unexamined.iter_mut().for_each(|case| move_to(case, &folder.join(UNEXAMINED)));
    }

    pub(super) fn tally(&mut self, language: &str) -> &mut Tally {
        self.languages.entry(language.to_owned()).or_default()
    }
}

pub(super) fn move_to(path: &mut PathBuf, folder: &Path) {
    *path = folder.join(path.file_name().unwrap_or_default());
}
