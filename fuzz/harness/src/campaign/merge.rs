//! Joins the reports of shards into that of the whole campaign.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::folder::{files_of_case, read_report};
use super::report::UNEXAMINED;
use super::{Folder, Report, Shard, State};
use crate::Error;
use crate::store::{self, Existing};
use crate::triage::Finding;

/// How many missing shards a message names.
const NAMED: usize = 8;

/// What to do about shards that are missing or unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gaps {
    Refuse,
    Allow,
}

/// Shards of one campaign, no two the same.
pub struct Merger {
    /// By their numbers. There is at least one.
    parts: BTreeMap<u64, Part>,
}

struct Part {
    folder: PathBuf,
    report: Report,
}

impl Merger {
    pub fn read(folders: &[PathBuf]) -> Result<Merger, Error> {
        let mut parts: BTreeMap<u64, Part> = BTreeMap::new();
        for folder in folders {
            let part = Part { folder: folder.clone(), report: read_report(folder)? };
            let twin = parts.get(&part.report.shard.number);
            if let Some(other) = twin.or(parts.values().next()) {
                other.fits(&part)?;
            }
            parts.insert(part.report.shard.number, part);
        }
        if parts.is_empty() {
            return Err(Error::new("there are no shards to merge"));
        }
        Ok(Merger { parts })
    }

    fn first(&self) -> &Report {
        &self.parts.values().next().expect("there is a part").report
    }

    /// What keeps the shards from being the whole campaign, one sentence each.
    pub fn gaps(&self) -> Vec<String> {
        let count = self.first().shard.count;
        let absent = (1..=count).filter(|number| !self.parts.contains_key(number));
        let named: Vec<_> = absent.take(NAMED).map(|n| format!("{n}/{count}")).collect();
        let (names, unnamed) = (named.join(", "), count - (self.parts.len() + named.len()) as u64);
        let missing = match (named.len(), unnamed) {
            (0, _) => None,
            (1, _) => Some(format!("shard {names} is missing")),
            (_, 0) => Some(format!("shards {names} are missing")),
            _ => Some(format!("shards {names} and {unnamed} more are missing")),
        };
        missing.into_iter().chain(self.parts.values().filter_map(Part::shortfall)).collect()
    }

    /// The report of the whole. Its findings still lie in the folders of the shards.
    pub fn report(&self, gaps: Gaps) -> Result<Report, Error> {
        let state = match self.gaps() {
            none if none.is_empty() => State::Finished,
            _ if gaps == Gaps::Allow => State::Partial,
            some => {
                let gaps = some.join("; ");
                return Err(Error::new(format!("{gaps}. --partial merges what there is")));
            }
        };
        let mut whole = Report { shard: Shard::WHOLE, state, ..self.first().clone() };
        for Part { report, .. } in self.parts.values().skip(1) {
            whole.seconds = whole.seconds.max(report.seconds);
            report.languages.iter().for_each(|(name, tally)| whole.tally(name).add(tally));
            whole.findings.extend(report.findings.iter().cloned());
            whole.unexamined.extend(report.unexamined.iter().cloned());
        }
        whole.findings = grouped(whole.findings, self.first().shard.count);
        // The report of a shard that was killed may name a case that it has since examined.
        whole.unexamined.retain(|case| case.exists());
        whole.findings.iter().try_for_each(|finding| store::load_case(&finding.case).map(drop))?;
        Ok(whole)
    }

    /// Writes the report and copies its cases, so that the folder stands alone.
    pub fn save(
        &self,
        whole: &mut Report,
        out: &Path,
        existing: Existing,
    ) -> Result<Folder, Error> {
        let target = fs::canonicalize(out).ok();
        if self.parts.values().any(|part| fs::canonicalize(&part.folder).ok() == target) {
            return Err(Error::in_file(out, "this is one of the shards; choose another --out"));
        }
        let folder = Folder::open(out)?;
        folder.make_way_for(whole, existing)?;
        whole.findings.iter().try_for_each(|finding| copy_case(&finding.case, out))?;
        whole.unexamined.iter().try_for_each(|case| copy_case(case, &out.join(UNEXAMINED)))?;
        whole.move_to(out);
        folder.save_report(whole)?;
        Ok(folder)
    }
}

impl Part {
    fn fits(&self, other: &Part) -> Result<(), Error> {
        let (here, there) = (self.report.shard, other.report.shard);
        let problem = match self.report.mismatch(&other.report) {
            Some(why) => format!("are mismatched: {why}"),
            None if here == there => format!("overlap: both are shard {here}"),
            None if here.count != there.count => {
                format!("are mismatched, and may overlap: they are shards {here} and {there}")
            }
            None => return Ok(()),
        };
        let (this, that) = (self.folder.display(), other.folder.display());
        Err(Error::new(format!("{this} and {that} {problem}")))
    }

    fn shortfall(&self) -> Option<String> {
        let Report { shard, plan, state, languages, .. } = &self.report;
        let share = plan.cases.map(|cases| shard.share(plan.first, cases));
        let why = match state {
            State::Finished => languages.iter().find_map(|(name, tally)| {
                let share = share.filter(|&share| share != tally.cases)?;
                Some(format!("has {} of its {share} {name} cases", tally.cases))
            })?,
            state => state.describe().to_owned(),
        };
        Some(format!("shard {shard} in {} is unfinished: it {why}", self.folder.display()))
    }
}

/// Each fault under its earliest finding, in the order in which one campaign would meet them. What
/// one shard has told apart stays apart.
fn grouped(mut findings: Vec<Finding>, shards: u64) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| {
        let place = crate::LANGUAGES.iter().position(|l| l.name() == finding.language);
        (!finding.minimized, finding.index, place)
    });
    let mut groups: Vec<Finding> = Vec::new();
    for finding in findings {
        let takes = |group: &&mut Finding| {
            group.index % shards != finding.index % shards && group.same_fault(&finding)
        };
        match groups.iter_mut().find(takes) {
            Some(group) => {
                group.duplicates += 1 + finding.duplicates;
                group.presumed += u64::from(!finding.minimized) + finding.presumed;
                group.known &= finding.known || !finding.minimized;
            }
            None => groups.push(finding),
        }
    }
    groups
}

fn copy_case(case: &Path, folder: &Path) -> Result<(), Error> {
    files_of_case(case)?.iter().try_for_each(|file| {
        store::write(&folder.join(file.file_name().unwrap_or_default()), &store::read_data(file)?)
    })
}
