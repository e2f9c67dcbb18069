//! Records each case of a certification as it is judged, and draws up the report.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::Mode;
use lockstep_syntax::case::FORMAT;

use super::blame::Spectrum;
use super::report::{
    CaseRecord, CaseResult, Coverage, Finding, Reason, Report, RuleRecord, Standing, Verdict,
};
use super::suite::{Item, LeftOut, evidence};
use super::{KnownFailures, Suite};
use crate::compare::Verdict as Comparison;
use crate::engine::{Answer, Reply};
use crate::minimize::Divergence;
use crate::triage::{self, Filing, Origin, Signature, Triage};
use crate::trial::Trial;
use crate::{Error, Language, store};

pub(super) enum Examined {
    LeftOut(LeftOut),
    Tried(Box<Tried>),
}

pub(super) struct Tried {
    pub item: Item,
    pub trial: Trial,
    /// The tool disagreed, and answered otherwise when it was asked again.
    pub flaky: bool,
    /// What the tool has said of itself so far.
    pub version: Option<String>,
}

pub(super) struct Ledger<'a> {
    language: &'static dyn Language,
    filing: &'a Filing,
    known: &'a KnownFailures,
    start: Instant,
    report: Report,
    spectrum: Spectrum,
    /// The rules of the cases that the definition excuses, and of those that wait for an answer.
    excused: BTreeSet<String>,
    owed: BTreeSet<String>,
    /// The findings that triage keeps, and the place of each in the report.
    minimized: Vec<triage::Finding>,
    places: BTreeMap<usize, usize>,
    /// What each finding of the report is blamed by.
    grounds: Vec<Grounds>,
}

struct Grounds {
    reference: Answer,
    tool: Reply,
    mode: Mode,
    /// A finding that could not be minimized has its own signature here.
    unreduced: Option<Signature>,
}

impl<'a> Ledger<'a> {
    pub fn new(suite: &Suite, filing: &'a Filing, known: &'a KnownFailures) -> Result<Self, Error> {
        let report = Report {
            format: FORMAT,
            verdict: Verdict::Incomplete,
            passed: 0,
            failed: 0,
            not_judged: 0,
            known: 0,
            filtered: 0,
            reasons: BTreeMap::new(),
            gaps: Vec::new(),
            now_passing: Vec::new(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            tool: String::new(),
            tool_version: None,
            command: String::new(),
            suite: suite.clone(),
            seconds: 0.0,
            findings: Vec::new(),
            rules: Vec::new(),
            tags: BTreeMap::new(),
            cases: Vec::new(),
        };
        Ok(Ledger {
            language: suite.language()?,
            filing,
            known,
            start: Instant::now(),
            report,
            spectrum: Spectrum::default(),
            excused: BTreeSet::new(),
            owed: BTreeSet::new(),
            minimized: Vec::new(),
            places: BTreeMap::new(),
            grounds: Vec::new(),
        })
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn count_filtered(&mut self, cases: u64) {
        self.report.filtered += cases;
    }

    /// With no `triage` the tool cannot be asked again, so failures are not minimized.
    pub fn enter(&mut self, examined: Examined, triage: Option<&mut Triage>) -> Result<(), Error> {
        let (name, result) = match examined {
            Examined::LeftOut(LeftOut { reason: None, .. }) => {
                self.count_filtered(1);
                return Ok(());
            }
            Examined::LeftOut(LeftOut { name, reason: Some(reason), rules }) => {
                (name, self.not_judged(reason, rules, None))
            }
            Examined::Tried(tried) => (tried.item.name.clone(), self.tried(*tried, triage)?),
        };
        self.report.cases.push(CaseRecord { name, result });
        Ok(())
    }

    fn not_judged(
        &mut self,
        reason: Reason,
        rules: Vec<String>,
        detail: Option<String>,
    ) -> CaseResult {
        self.report.not_judged += 1;
        *self.report.reasons.entry(reason).or_default() += 1;
        let set = if reason.lies_in_the_definition() { &mut self.excused } else { &mut self.owed };
        set.extend(rules);
        CaseResult::NotJudged { reason, detail }
    }

    fn tried(&mut self, tried: Tried, triage: Option<&mut Triage>) -> Result<CaseResult, Error> {
        let Tried { item, trial: Trial { reference, other, verdict }, flaky, version } = tried;
        self.report.tool_version = self.report.tool_version.take().or(version);
        let rules = evidence(&reference);
        let is_listed = self.known.has_case(&item.name);
        let disagreement = match verdict {
            Comparison::Inconclusive(doubt) => {
                return Ok(self.not_judged(
                    Reason::Doubt(doubt),
                    rules,
                    Some(other.reply.to_string()),
                ));
            }
            Comparison::Agreed => {
                self.report.passed += 1;
                self.report.now_passing.extend(is_listed.then_some(item.name));
                self.spectrum.add(&rules, true);
                return Ok(CaseResult::Passed);
            }
            Comparison::Diverged(disagreement) => disagreement,
        };
        self.spectrum.add(&rules, false);
        let detail = disagreement.detail.clone();
        let Item { name, index, mut case } = item;
        case.expect = None;
        let found = Divergence { case, reference, other, disagreement };
        let finding = match triage {
            _ if is_listed => None,
            Some(triage) if !flaky => self.minimize(&name, index, found, triage)?,
            _ => self.keep_whole(&name, index, found, flaky)?,
        };
        let standing = Standing { detail, finding };
        if is_listed || finding.is_some_and(|place| self.report.findings[place].filed.known) {
            self.report.known += 1;
            return Ok(CaseResult::Known(standing));
        }
        self.report.failed += 1;
        Ok(CaseResult::Failed(standing))
    }

    fn origin(&self, name: &str, index: Option<u64>) -> Origin {
        let Suite { language, seed, .. } = &self.report.suite;
        let name = match index {
            Some(index) => format!("{language}-{seed}-{index}"),
            None => format!("{language}-{}", name.replace('/', "-")),
        };
        Origin { name, index: index.unwrap_or_default() }
    }

    fn minimize(
        &mut self,
        name: &str,
        index: Option<u64>,
        found: Divergence,
        triage: &mut Triage,
    ) -> Result<Option<usize>, Error> {
        let origin = self.origin(name, index);
        let Some(kept) = triage.take(origin, found, &mut self.minimized)? else { return Ok(None) };
        let filed = self.minimized[kept].clone();
        if let Some(&place) = self.places.get(&kept) {
            self.report.findings[place].filed = filed;
            return Ok(Some(place));
        }
        let case = store::load_case(&filed.case)?;
        let Trial { reference, other, .. } = triage.pair.compare(&case)?;
        let grounds = Grounds { reference, tool: other.reply, mode: case.mode, unreduced: None };
        let place = self.add_finding(name, filed, grounds, false);
        self.places.insert(kept, place);
        Ok(Some(place))
    }

    /// A flaky failure says nothing of the rules, so all are one finding. Any other is taken for a
    /// duplicate if it applies every rule of an earlier one. The corpus comes first, and is small.
    fn keep_whole(
        &mut self,
        name: &str,
        index: Option<u64>,
        found: Divergence,
        flaky: bool,
    ) -> Result<Option<usize>, Error> {
        let signature = Signature::of(&found);
        let like = self.report.findings.iter().zip(&self.grounds).position(|(finding, grounds)| {
            let covers = |earlier: &Signature| flaky || earlier.covers(&signature);
            finding.flaky == flaky && grounds.unreduced.as_ref().is_some_and(covers)
        });
        if let Some(place) = like {
            self.report.findings[place].filed.presume_duplicate();
            return Ok(like);
        }
        let is_known = !flaky && self.filing.known.has(&signature);
        let new = self.report.findings.iter().filter(|finding| !finding.filed.known);
        if !flaky && !is_known && new.count() >= self.filing.max_findings {
            return Ok(None);
        }
        let mut filed = self.filing.file_whole(self.origin(name, index), &found, "tool")?;
        filed.known = is_known;
        let Divergence { case, reference, other, .. } = found;
        let grounds =
            Grounds { reference, tool: other.reply, mode: case.mode, unreduced: Some(signature) };
        Ok(Some(self.add_finding(name, filed, grounds, flaky)))
    }

    fn add_finding(
        &mut self,
        name: &str,
        filed: triage::Finding,
        grounds: Grounds,
        flaky: bool,
    ) -> usize {
        let errata = grounds.reference.fired_of(Kind::Erratum).map(|note| note.id).collect();
        let name = name.to_owned();
        self.report.findings.push(Finding { filed, name, rules: Vec::new(), errata, flaky });
        self.grounds.push(grounds);
        self.grounds.len() - 1
    }

    /// The finished report, of a suite with this many cases.
    pub fn close(mut self, count: u64) -> Report {
        let not_run = count - self.report.filtered - self.report.cases.len() as u64;
        if not_run > 0 {
            self.report.not_judged += not_run;
            self.report.reasons.insert(Reason::NotRun, not_run);
        }
        for (finding, grounds) in self.report.findings.iter_mut().zip(&self.grounds) {
            if !finding.flaky {
                let blamed = self.spectrum.blame(grounds.mode, &grounds.reference, &grounds.tool);
                finding.rules = blamed.into_iter().map(|rule| rule.id).collect();
            }
        }
        let in_scope = |rule: &&Rule| match rule.kind {
            Kind::Dynamic => self.report.suite.mode == Mode::Run,
            kind => kind == Kind::Static,
        };
        let rules = self.language.rules().filter(in_scope).map(|rule| self.record(rule));
        self.report.rules = rules.collect();

        let mut report = self.report;
        for (tag, rule) in report.rules.iter().filter_map(|rule| Some((rule.tag?, rule))) {
            let worst = report.tags.entry(tag).or_insert(rule.status);
            *worst = rule.status.max(*worst);
        }
        if report.suite.filter.is_empty() && report.passed > 0 {
            let findings: Vec<_> = report.findings.iter().map(|it| it.filed.clone()).collect();
            report.now_passing.extend(self.known.unmatched(self.language.name(), &findings));
        }
        report.seconds = self.start.elapsed().as_secs_f64();
        report.conclude();
        report
    }

    fn record(&self, rule: &'static Rule) -> RuleRecord {
        let counts = self.spectrum.of(rule.id);
        let blaming =
            self.report.findings.iter().filter(|finding| finding.rules.contains(&rule.id));
        let failed = blaming.map(|finding| 1 + finding.filed.duplicates).sum();
        let is_excused = self.excused.contains(rule.id) && !self.owed.contains(rule.id);
        let status = match (failed, counts.passed) {
            (1.., _) => Coverage::Failed,
            (0, 1..) => Coverage::Passed,
            // Each case with it failed, and no finding was kept that says why.
            _ if counts.failed > 0 => Coverage::NotCovered,
            _ if rule.unreachable.is_some() => Coverage::CannotBeJudged,
            _ if is_excused && self.report.suite.filter.is_empty() => Coverage::CannotBeJudged,
            _ => Coverage::NotCovered,
        };
        let Rule { id, kind, source, tag, .. } = *rule;
        RuleRecord { id, kind, source, tag, status, passed: counts.passed, failed }
    }
}
