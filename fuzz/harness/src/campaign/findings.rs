//! Turns disagreements into findings: saved at once, minimized, and grouped with their duplicates.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use lockstep_semantics::Kind;
use lockstep_syntax::{Case, source};
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

use super::{Campaign, Report};
use crate::Error;
use crate::compare::{Doubt, Fault, Verdict};
use crate::minimize::{self, Divergence};
use crate::store::{self, Existing};
use crate::trial::{Pair, Trial};

/// The kind of a disagreement, and the rules that its case needs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Signature {
    language: String,
    kind: Fault,
    rules: BTreeSet<String>,
}

impl Signature {
    /// A run is known by its dynamic rules, and a rejection by the rule that rejects.
    pub fn of(divergence: &Divergence) -> Signature {
        let Divergence { case, reference, disagreement, .. } = divergence;
        let meant = case.expect.as_ref().and_then(|expect| expect.error.as_ref()?.rule.as_deref());
        let mut rules: BTreeSet<&str> = reference.failed_rule().into_iter().chain(meant).collect();
        if !disagreement.kind.rests_on_the_generator() && meant.is_none() {
            rules.extend(reference.fired_of(Kind::Dynamic).map(|rule| rule.id));
        }
        let name = |id: &str| id.split_once('/').map_or(id, |(_, name)| name).to_owned();
        let rules = rules.into_iter().map(name).collect();
        Signature { language: case.language.clone(), kind: disagreement.kind, rules }
    }

    /// Whether a case with the signature `other` has all that this one needed.
    pub fn covers(&self, other: &Signature) -> bool {
        self.language == other.language
            && self.kind == other.kind
            && self.rules.is_subset(&other.rules)
    }
}

/// `hll:result:add,input`
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules: Vec<&str> = self.rules.iter().map(String::as_str).collect();
        write!(f, "{}:{}:{}", self.language, self.kind, rules.join(","))
    }
}

impl FromStr for Signature {
    type Err = String;

    fn from_str(text: &str) -> Result<Signature, String> {
        let [language, kind, rules] = text.split(':').collect::<Vec<_>>()[..] else {
            return Err(format!("expected LANGUAGE:KIND:RULE,RULE..., found `{text}`"));
        };
        Ok(Signature {
            language: language.to_owned(),
            kind: serde_json::from_value(json!(kind)).map_err(|error| error.to_string())?,
            rules: rules.split_terminator(',').map(str::to_owned).collect(),
        })
    }
}

impl From<Signature> for String {
    fn from(signature: Signature) -> String {
        signature.to_string()
    }
}

impl TryFrom<String> for Signature {
    type Error = String;

    fn try_from(text: String) -> Result<Signature, String> {
        text.parse()
    }
}

/// Findings that have been reported, and no longer fail a campaign.
#[derive(Clone, Debug, Default)]
pub struct Known(Vec<Signature>);

impl Known {
    /// Reads one signature a line. `#` starts a comment.
    pub fn read(path: &Path) -> Result<Known, Error> {
        let text = source::decode(&store::read_data(path)?);
        let entries = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        let parse = |(entry, line): (&str, usize)| {
            entry.parse().map_err(|error| Error::in_file(path, format!("line {line}: {error}")))
        };
        entries
            .zip(1..)
            .filter(|(entry, _)| !entry.is_empty())
            .map(parse)
            .collect::<Result<_, _>>()
            .map(Known)
    }

    pub fn has(&self, signature: &Signature) -> bool {
        self.0.iter().any(|known| known.covers(signature))
    }
}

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

pub(super) struct Triage<'a> {
    campaign: &'a Campaign,
    pair: Pair,
    /// How many times the tool has differed on a case with an open point.
    excused: u64,
}

impl<'a> Triage<'a> {
    pub fn new(campaign: &'a Campaign, pair: Pair) -> Self {
        Triage { campaign, pair, excused: 0 }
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

    pub fn take(
        &mut self,
        index: u64,
        found: Divergence,
        report: &mut Report,
    ) -> Result<(), Error> {
        let findings = &mut report.findings;
        let language = found.case.language.clone();
        let new = findings.iter().filter(|finding| finding.language == language && !finding.known);
        let full = new.count() >= self.campaign.max_findings;

        // A large case applies the rules of many findings, so it only looks like a duplicate. The
        // 1st, 2nd, 4th, 8th and so on are minimized all the same, lest one fault hide another.
        let whole = Signature::of(&found);
        match findings.iter_mut().find(|finding| finding.signature.covers(&whole)) {
            Some(like) if full || !(like.duplicates + 1).is_power_of_two() => {
                like.duplicates += 1;
                return Ok(());
            }
            None if full => return Ok(()),
            _ => {}
        }

        let name = format!("{language}-{}-{index}.json", self.campaign.seed);
        let path = self.campaign.out.join(name);
        let other = self.pair.other.name().to_owned();
        // Saved before it is minimized, so that a campaign that is killed loses nothing.
        save_divergence(&path, &found, &other, Existing::Replace)?;
        let files = found.case.files.len();
        let small = minimize::minimize(&mut self.pair, found)?;
        store::remove_case(&path, &language, files)?;

        let signature = Signature::of(&small);
        if let Some(like) = findings.iter_mut().find(|finding| finding.signature.covers(&signature))
        {
            like.duplicates += 1;
            return Ok(());
        }
        save_divergence(&path, &small, &other, Existing::Replace)?;
        findings.push(Finding {
            case: path,
            language,
            index,
            kind: small.disagreement.kind,
            tokens: minimize::length(&small.case).tokens,
            detail: small.disagreement.detail,
            known: self.campaign.known.has(&signature),
            signature,
            duplicates: 0,
        });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signature_covers_those_with_more_rules_of_the_same_kind() {
        let signature = |text: &str| text.parse::<Signature>().unwrap();
        let known = signature("hll:result:add,input");
        assert_eq!(known.to_string(), "hll:result:add,input");
        assert!(known.covers(&signature("hll:result:add,input,pre")));
        for other in ["hll:result:add", "hll:status:add,input", "l3:result:add,input"] {
            assert!(!known.covers(&signature(other)), "{other}");
        }
    }
}
