//! Turns disagreements into findings: saved at once, minimized, and grouped with their duplicates.

mod features;
mod known;
mod memory;
mod signature;
mod weight;

use std::path::{Path, PathBuf};

use lockstep_syntax::Case;
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

pub(crate) use features::Features;
pub use known::Known;
pub(crate) use known::read_entries;
pub use memory::Memory;
pub use signature::{Signature, panic_site};
pub(crate) use weight::without_language;
pub use weight::{Routine, Weight};

use crate::Error;
use crate::compare::{Doubt, Fault, Standard, Verdict};
use crate::minimize::{self, Divergence, Minimized};
use crate::store::{self, Existing};
use crate::trial::{Pair, Trial};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    /// The minimized case, which also holds both outcomes.
    pub case: PathBuf,
    pub language: String,
    /// The number of the generated case that showed it.
    pub index: u64,
    pub kind: Fault,
    pub detail: String,
    pub signature: Signature,
    pub tokens: usize,
    /// How many more cases are taken to show the same fault.
    pub duplicates: u64,
    /// How many of those were counted by resemblance alone, and may yet show another fault.
    #[serde(default)]
    pub presumed: u64,
    pub known: bool,
    /// Whether the case has been reduced as far as it goes.
    #[serde(default = "was_minimized")]
    pub minimized: bool,
    /// The command that shows it again.
    #[serde(default)]
    pub repeat: String,
}

fn was_minimized() -> bool {
    true
}

impl Finding {
    /// Counts one more case that is like this one, and has not been minimized to see.
    pub fn presume_duplicate(&mut self) {
        self.duplicates += 1;
        self.presumed += 1;
    }

    /// Whether a finding from another shard is taken to show this one's fault. One that is not
    /// minimized can only be said to have all that this one needs.
    pub fn same_fault(&self, later: &Finding) -> bool {
        match later.minimized {
            true => self.signature.same_fault(&later.signature),
            false => self.signature.covers(&later.signature),
        }
    }
}

/// Writes a case with the disagreement and both outcomes, since either side may be the wrong one.
pub fn save_divergence(
    path: &Path,
    divergence: &Divergence,
    other: &str,
    existing: Existing,
) -> Result<(), Error> {
    let finding = json!({
        "kind": divergence.disagreement.kind,
        "detail": divergence.disagreement.detail,
        "signature": Signature::of(divergence),
        "reference": divergence.reference.reply.to_json(),
        other: divergence.other.reply.to_json(),
    });
    let extra = Map::from_iter([("finding".to_owned(), finding)]);
    store::save_case(path, &divergence.case, extra, existing)
}

/// Where findings go, and which of them matter.
#[derive(Clone, Debug)]
pub struct Filing {
    /// Findings are written here as they come.
    pub out: PathBuf,
    pub known: Known,
    /// How many different findings of one language are minimized. More are only counted.
    pub max_findings: usize,
    /// Whether every disagreement with a tool is minimized, as each with our own engine is.
    pub minimizes_all: bool,
}

impl Filing {
    /// Saves a disagreement as it is. `other` is the name of the engine that differs.
    pub fn file_whole(
        &self,
        origin: Origin,
        found: &Divergence,
        other: &str,
    ) -> Result<Finding, Error> {
        let path = self.out.join(format!("{}.json", origin.name));
        save_divergence(&path, found, other, Existing::Replace)?;
        let signature = Signature::of(found);
        Ok(Finding {
            case: path,
            language: found.case.language.clone(),
            index: origin.index,
            kind: found.disagreement.kind,
            detail: found.disagreement.detail.clone(),
            tokens: minimize::length(&found.case).tokens,
            known: self.known.has(&signature),
            signature,
            duplicates: 0,
            presumed: 0,
            minimized: false,
            repeat: String::new(),
        })
    }
}

/// The case that showed a disagreement.
#[derive(Clone, Debug)]
pub struct Origin {
    /// Its finding's files are named after this.
    pub name: String,
    pub index: u64,
}

pub struct Triage<'a> {
    filing: &'a Filing,
    pub pair: Pair,
    memory: Memory,
    /// The smallest case that a minimization has reached, under its origin's name, until it ends.
    reached: Option<(String, Divergence)>,
}

impl<'a> Triage<'a> {
    pub fn new(filing: &'a Filing, pair: Pair) -> Self {
        Triage { filing, pair, memory: Memory::default(), reached: None }
    }

    pub fn memory(&self) -> Memory {
        self.memory.clone()
    }

    pub fn recall(&mut self, memory: Memory) {
        self.memory = memory;
    }

    /// The finding of a disagreement that there is no time to minimize, with the smallest case that
    /// an interrupted [`Triage::take`] had reached. No engine is run.
    pub fn unfinished(&mut self, origin: Origin, found: Divergence) -> Result<Finding, Error> {
        let reached = self.reached.take_if(|(name, _)| *name == origin.name);
        let smallest = reached.map_or(found, |(_, smaller)| smaller);
        let mut finding = self.filing.file_whole(origin, &smallest, self.pair.other.name())?;
        finding.known |= self.filing.known.covers(&finding.signature);
        Ok(finding)
    }

    /// The fault that a trial shows, if any. Most large cases exercise some open point, so the 1st,
    /// 2nd, 4th and so on of the differences that one excuses are reduced to see whether it was the
    /// cause. If it was not, the trial's verdict is corrected.
    pub fn divergence(
        &mut self,
        case: &Case,
        trial: &mut Trial,
    ) -> Result<Option<Divergence>, Error> {
        let found = match trial.verdict {
            Verdict::Diverged(_) => Divergence::of(case.clone(), trial.clone()),
            Verdict::Inconclusive(Doubt::OpenPoint) => {
                self.memory.excused += 1;
                if !self.memory.excused.is_power_of_two() {
                    return Ok(None);
                }
                minimize::minimize_past_open_points(&mut self.pair, case.clone(), trial.clone())?
            }
            _ => None,
        };
        Ok(found.inspect(|found| trial.verdict = Verdict::Diverged(found.disagreement.clone())))
    }

    /// Counts a disagreement under the finding that it is like, or else adds a finding. Returns that
    /// finding's place, or `None` if there is no room for another.
    pub fn take(
        &mut self,
        origin: Origin,
        found: Divergence,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<usize>, Error> {
        let language = found.case.language.clone();
        let new = findings.iter().filter(|finding| finding.language == language && !finding.known);
        let full = new.count() >= self.filing.max_findings;

        let whole = Signature::of(&found);
        let like = self.memory.resembled(findings, &whole);
        let allowance = self.memory.allowance(&language);
        allowance.earn();
        let is_thorough = self.filing.minimizes_all || self.pair.standard() == Standard::Ours;
        let is_affordable = !full && found.disagreement.kind != Fault::Hang;
        match like {
            // The place of a panic is its whole gist, and no reduction moves it.
            Some(like)
                if panic_site(&found).is_some() && findings[like].signature.same_fault(&whole) =>
            {
                findings[like].duplicates += 1;
                return Ok(Some(like));
            }
            Some(like)
                if !(is_affordable && (is_thorough || allowance.is_worth_minimizing(&whole))) =>
            {
                findings[like].presume_duplicate();
                return Ok(Some(like));
            }
            None if full => return Ok(None),
            _ => {}
        }

        let Minimized { small, runs } = self.minimize(&origin, found, findings)?;
        let signature = Signature::of(&small);
        let same =
            findings.iter().position(|it| it.minimized && it.signature.same_fault(&signature));
        if let Some(same) = same {
            self.memory.allowance(&language).spend(runs);
            self.memory.has_shown(&findings[same], &whole);
            findings[same].duplicates += 1;
            return Ok(Some(same));
        }
        let filed = self.filing.file_whole(origin, &small, self.pair.other.name())?;
        self.memory.has_shown(&filed, &whole);
        findings.push(Finding { minimized: true, ..filed });
        Ok(Some(findings.len() - 1))
    }

    /// Minimizes a case to the end, or until nothing is left that an earlier finding lacks.
    fn minimize(
        &mut self,
        origin: &Origin,
        found: Divergence,
        findings: &[Finding],
    ) -> Result<Minimized, Error> {
        let path = self.filing.out.join(format!("{}.json", origin.name));
        // Saved before it is minimized, so that a campaign that is killed loses nothing.
        save_divergence(&path, &found, self.pair.other.name(), Existing::Replace)?;
        let (language, files) = (found.case.language.clone(), found.case.files.len());
        let minimized = minimize::minimize_until(&mut self.pair, found, &mut |smaller| {
            self.reached = Some((origin.name.clone(), smaller.clone()));
            let signature = Signature::of(smaller);
            findings.iter().any(|it| it.minimized && it.signature.accounts_for(&signature))
        })?;
        self.reached = None;
        store::remove_case(&path, &language, files)?;
        Ok(minimized)
    }
}
