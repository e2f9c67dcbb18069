//! Signatures, which name a finding, and when two are taken for one fault.
//!
//! Two minimized cases of one fault differ in how they make its operands and show its result. So
//! signatures are compared by their *gist*: those of their rules and marks that have the most
//! [`Weight`]. Gists must be equal, since a case that needs one telling rule more may well need it
//! because that is where another fault is.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use lockstep_semantics::Kind;
use lockstep_syntax::Status;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::features::Features;
use super::weight::{Weight, without_language};
use crate::compare::Fault;
use crate::engine::Answer;
use crate::minimize::Divergence;

/// Starts the mark of the place in our own source where an engine panics.
const PANICS: &str = "+panics-";
/// How [`Signature::is_rejected`] is written, among the marks.
const REJECTED: &str = "+rejected";

/// The kind of a disagreement, and the rules that its case needs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Signature {
    kind: Fault,
    features: Features,
    /// The engine on trial rejects a program that the reference accepts.
    is_rejected: bool,
}

/// What two signatures must share to be taken for one fault.
#[derive(PartialEq, Eq)]
pub(super) struct Gist<'s> {
    language: &'s str,
    kind: Fault,
    is_rejected: bool,
    pub rules: BTreeSet<&'s str>,
}

impl Signature {
    pub fn of(divergence: &Divergence) -> Signature {
        let Divergence { case, reference, other, disagreement } = divergence;
        let meant = case.expect.as_ref().and_then(|expect| expect.error.as_ref()?.rule.as_deref());
        let is_about_the_run = !disagreement.kind.rests_on_the_generator() && meant.is_none();
        let mut features = match is_about_the_run {
            true => Features::of(case, reference),
            false => {
                Features::of_rules(&case.language, reference.failed_rule().into_iter().chain(meant))
            }
        };
        features.names.extend(panic_site(divergence).map(|site| format!("{PANICS}{site}")));
        let rejects = |answer: &Answer| answer.status() == Some(Status::Rejected);
        let is_rejected = is_about_the_run && rejects(other) && !rejects(reference);
        // What is wrongly refused need not be run at all, so it may leave no dynamic rule.
        let checked = reference.fired_of(Kind::Static).filter(|_| is_rejected);
        features.names.extend(checked.map(|rule| without_language(rule.id).to_owned()));
        Signature { kind: disagreement.kind, features, is_rejected }
    }

    /// Whether the minimized cases with these signatures are taken to show one fault.
    pub fn same_fault(&self, other: &Signature) -> bool {
        self.gist() == other.gist()
    }

    /// Whether a case with the signature `other` has all that this one needed.
    pub fn covers(&self, other: &Signature) -> bool {
        self.missing_from(other).is_some_and(|missing| missing.is_empty())
    }

    /// The part of the gist that `other` lacks. `None` if it disagrees in another way altogether.
    pub(super) fn missing_from(&self, other: &Signature) -> Option<BTreeSet<&str>> {
        let (Gist { language, kind, is_rejected, mut rules }, theirs) = (self.gist(), other.gist());
        rules.retain(|&rule| !other.features.names.contains(rule));
        ((language, kind, is_rejected) == (theirs.language, theirs.kind, theirs.is_rejected))
            .then_some(rules)
    }

    /// Whether `other` has the same gist, and nothing else but the frame and what this one has.
    pub(super) fn accounts_for(&self, other: &Signature) -> bool {
        let mut extra = other.features.names.difference(&self.features.names);
        self.same_fault(other) && extra.all(|name| other.features.weight(name) == Weight::Frame)
    }

    pub(super) fn telling(&self) -> BTreeSet<&str> {
        self.features.telling()
    }

    pub(super) fn without_marks(&self) -> Signature {
        let mut plain = Signature { is_rejected: false, ..self.clone() };
        plain.features.names.retain(|name| !name.starts_with('+'));
        plain
    }

    pub(super) fn gist(&self) -> Gist<'_> {
        let Features { language, names } = &self.features;
        let rules = match names.iter().find(|name| name.starts_with(PANICS)) {
            Some(site) => BTreeSet::from([site.as_str()]),
            None => self.features.weightiest(),
        };
        Gist { language, kind: self.kind.broadly(), is_rejected: self.is_rejected, rules }
    }
}

/// The file and line of the panic, as in `fold.rs-112`, if the disagreement is one.
pub fn panic_site(divergence: &Divergence) -> Option<String> {
    let crashes = [Fault::Crash, Fault::ReferenceCrash, Fault::GeneratorCrash];
    let is_crash = crashes.contains(&divergence.disagreement.kind);
    let (_, place) =
        divergence.disagreement.detail.split_once("panicked at ").filter(|_| is_crash)?;
    let (path, rest) = place.split_once(".rs:")?;
    let (file, line) = (path.rsplit('/').next()?, rest.split(':').next()?.parse::<u32>().ok()?);
    file.chars().all(|c| c.is_alphanumeric() || c == '_').then(|| format!("{file}.rs-{line}"))
}

/// `hll:result:add,input`
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Features { language, names } = &self.features;
        let mut names: BTreeSet<&str> = names.iter().map(String::as_str).collect();
        names.extend(self.is_rejected.then_some(REJECTED));
        write!(f, "{language}:{}:{}", self.kind, Vec::from_iter(names).join(","))
    }
}

impl FromStr for Signature {
    type Err = String;

    fn from_str(text: &str) -> Result<Signature, String> {
        let [language, kind, rules] = text.split(':').collect::<Vec<_>>()[..] else {
            return Err(format!("expected LANGUAGE:KIND:RULE,RULE..., found `{text}`"));
        };
        let mut names: BTreeSet<_> = rules.split_terminator(',').map(str::to_owned).collect();
        Ok(Signature {
            is_rejected: names.remove(REJECTED),
            kind: serde_json::from_value(json!(kind)).map_err(|error| error.to_string())?,
            features: Features { language: language.to_owned(), names },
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

#[cfg(test)]
mod tests {
    use super::*;

    fn signature(text: &str) -> Signature {
        text.parse().unwrap()
    }

    #[test]
    fn a_signature_covers_those_that_have_its_gist() {
        let known = signature("hll:result:eval-cast,eval-input");
        assert_eq!(known.to_string(), "hll:result:eval-cast,eval-input");
        assert!(known.covers(&signature("hll:result:eval-cast,eval-literal,eval-pre")));
        for other in ["hll:result:eval-input", "hll:crash:eval-cast", "l3:result:eval-cast"] {
            assert!(!known.covers(&signature(other)), "{other}");
        }
    }

    #[test]
    fn one_fault_is_told_from_two_by_the_weightiest_rules() {
        for (first, second, is_one) in [
            ("l3:result:eval-literal,int-div,int-negate", "l3:status:eval-global,int-div", true),
            ("l3:result:int-div,int-negate", "l3:result:int-mod,int-negate", false),
            ("l3:result:int-negate", "l3:result:int-div,int-negate", false),
            ("l3:result:int-div", "l3:status:+fails-int-div,int-div", false),
            ("l3:result:int-div", "l3:status:+rejected,int-div", false),
            ("l3:result:+less,int-order", "l3:result:+greater,int-order", false),
            ("l3:crash:+panics-emit.rs-9,int-div", "l3:crash:+panics-emit.rs-9,int-mod", true),
            ("l3:crash:+panics-emit.rs-9,int-div", "l3:crash:+panics-cast.rs-7,int-div", false),
        ] {
            assert_eq!(signature(first).same_fault(&signature(second)), is_one, "{first} {second}");
        }
    }
}
