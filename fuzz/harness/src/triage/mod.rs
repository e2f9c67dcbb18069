//! Turns disagreements into findings: saved at once, minimized, and grouped with their duplicates.

mod signature;

use std::path::{Path, PathBuf};

use lockstep_syntax::Case;
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

pub use signature::{Known, Signature};

use crate::Error;
use crate::compare::{Doubt, Fault, Verdict};
use crate::minimize::{self, Divergence};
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
    /// Whether a finding from another shard is taken to show this one's fault.
    pub fn same_fault(&self, later: &Finding) -> bool {
        self.signature.covers(&later.signature)
    }
}

/// What a [`Triage`] remembers beside the findings, and so what a campaign needs to resume.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Memory {
    excused: u64,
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
    /// How many times the tool has differed on a case with an open point.
    excused: u64,
}

impl<'a> Triage<'a> {
    pub fn new(filing: &'a Filing, pair: Pair) -> Self {
        Triage { filing, pair, excused: 0 }
    }

    pub fn memory(&self) -> Memory {
        Memory { excused: self.excused }
    }

    pub fn recall(&mut self, memory: Memory) {
        self.excused = memory.excused;
    }

    /// The finding of a disagreement that there is no time to minimize. No engine is run.
    pub fn unfinished(&mut self, origin: Origin, found: Divergence) -> Result<Finding, Error> {
        self.filing.file_whole(origin, &found, self.pair.other.name())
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
                self.excused += 1;
                if !self.excused.is_power_of_two() {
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

        // A large case applies the rules of many findings, so it only looks like a duplicate. The
        // 1st, 2nd, 4th, 8th and so on are minimized all the same, lest one fault hide another.
        let whole = Signature::of(&found);
        match findings.iter().position(|finding| finding.signature.covers(&whole)) {
            Some(like) if full || !(findings[like].duplicates + 1).is_power_of_two() => {
                findings[like].duplicates += 1;
                return Ok(Some(like));
            }
            None if full => return Ok(None),
            _ => {}
        }

        let path = self.filing.out.join(format!("{}.json", origin.name));
        let other = self.pair.other.name().to_owned();
        // Saved before it is minimized, so that a campaign that is killed loses nothing.
        save_divergence(&path, &found, &other, Existing::Replace)?;
        let files = found.case.files.len();
        let small = minimize::minimize(&mut self.pair, found)?;
        store::remove_case(&path, &language, files)?;

        let signature = Signature::of(&small);
        if let Some(like) = findings.iter().position(|like| like.signature.covers(&signature)) {
            findings[like].duplicates += 1;
            return Ok(Some(like));
        }
        findings
            .push(Finding { minimized: true, ..self.filing.file_whole(origin, &small, &other)? });
        Ok(Some(findings.len() - 1))
    }
}
