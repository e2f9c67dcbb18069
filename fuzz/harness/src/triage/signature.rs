//! Signatures, which name a finding, and the files that list those already known.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use lockstep_semantics::Kind;
use lockstep_syntax::source;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::compare::Fault;
use crate::minimize::Divergence;
use crate::{Error, store};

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

impl FromIterator<Signature> for Known {
    fn from_iter<I: IntoIterator<Item = Signature>>(signatures: I) -> Known {
        Known(signatures.into_iter().collect())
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
