//! Signatures, which name a finding, and when two are taken for one fault.
//!
//! Two minimized cases of one fault differ in how they make its operands and show its result. So
//! signatures are compared by their *gist*: those of their rules and marks that have the most
//! [`Weight`]. Gists must be equal, since a case that needs one telling rule more may well need it
//! because that is where another fault is.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::Status;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::weight::{Routine, Weight, without_language};
use crate::Language;
use crate::compare::Fault;
use crate::engine::catch_panic;
use crate::minimize::Divergence;

/// Starts the mark of the dynamic rule on which the reference fails.
const FAILS: &str = "+fails-";
/// Starts the mark of the place in our own source where an engine panics.
const PANICS: &str = "+panics-";
/// The engine on trial rejects a program that the reference accepts.
const REJECTED: &str = "+rejected";

/// The kind of a disagreement, and the rules that its case needs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Signature {
    language: String,
    kind: Fault,
    /// Rules, and marks, which start with `+`.
    rules: BTreeSet<String>,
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
    /// A run is known by its dynamic rules and its marks, and a rejection by the rule that rejects.
    pub fn of(divergence: &Divergence) -> Signature {
        let Divergence { case, reference, disagreement, .. } = divergence;
        let meant = case.expect.as_ref().and_then(|expect| expect.error.as_ref()?.rule.as_deref());
        let mut ids: Vec<&str> = reference.failed_rule().into_iter().chain(meant).collect();
        let site = panic_site(divergence).map(|site| format!("{PANICS}{site}"));
        let mut rules = BTreeSet::from_iter(site);
        if !disagreement.kind.rests_on_the_generator() && meant.is_none() {
            ids.extend(reference.fired_of(Kind::Dynamic).map(|rule| rule.id));
            rules.extend(marks(divergence));
            // What is wrongly refused need not be run at all, so it may leave no dynamic rule.
            if rules.contains(REJECTED) {
                ids.extend(reference.fired_of(Kind::Static).map(|rule| rule.id));
            }
        }
        rules.extend(ids.into_iter().map(|id| without_language(id).to_owned()));
        Signature { language: case.language.clone(), kind: disagreement.kind, rules }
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
        rules.retain(|&rule| !other.rules.contains(rule));
        ((language, kind, is_rejected) == (theirs.language, theirs.kind, theirs.is_rejected))
            .then_some(rules)
    }

    /// Whether `other` has the same gist, and nothing else but the frame and what this one has.
    pub(super) fn accounts_for(&self, other: &Signature) -> bool {
        let mut extra = other.rules.difference(&self.rules);
        self.same_fault(other) && extra.all(|rule| other.weight(rule) == Weight::Frame)
    }

    pub(super) fn telling(&self) -> impl Iterator<Item = &String> {
        self.rules.iter().filter(|rule| self.weight(rule) >= Weight::Telling)
    }

    pub(super) fn without_marks(&self) -> Signature {
        let rules = self.rules.iter().filter(|rule| !rule.starts_with('+')).cloned().collect();
        Signature { rules, ..self.clone() }
    }

    pub(super) fn gist(&self) -> Gist<'_> {
        let all = || self.rules.iter().map(String::as_str).filter(|&rule| rule != REJECTED);
        let most = all().map(|rule| self.weight(rule)).max();
        let rules = match all().find(|rule| rule.starts_with(PANICS)) {
            Some(site) => BTreeSet::from([site]),
            None => all().filter(|rule| Some(self.weight(rule)) == most).collect(),
        };
        // One wrong value may reach the result, or make a later operation fail, or keep one from failing.
        let kind = match self.kind {
            Fault::Status | Fault::Failure => Fault::Result,
            kind => kind,
        };
        Gist { language: &self.language, kind, is_rejected: self.rules.contains(REJECTED), rules }
    }

    /// The rule on which a run fails is mostly just how the fault came to light.
    pub(super) fn weight(&self, rule: &str) -> Weight {
        if rule.starts_with(FAILS) || self.rules.contains(&format!("{FAILS}{rule}")) {
            return Weight::Support;
        }
        let routine =
            <dyn Language>::named(&self.language).map_or(&Routine::NONE, |it| it.routine());
        Weight::of(routine, rule)
    }
}

fn marks(divergence: &Divergence) -> Vec<String> {
    let Divergence { case, reference, other, .. } = divergence;
    let mut marks = Vec::new();
    let status = reference.reply.outcome().map(|outcome| outcome.status);
    if status == Some(Status::Rejected) {
        return marks;
    }
    let failed = reference.failed_rule().and_then(Rule::with_id);
    marks.extend(failed.map(|rule| format!("{FAILS}{}", without_language(rule.id))));
    if other.reply.outcome().is_some_and(|outcome| outcome.status == Status::Rejected) {
        marks.push(REJECTED.to_owned());
    }
    // The front end may be what crashes on this case.
    let own =
        catch_panic(|| <dyn Language>::named(&case.language).map(|it| it.marks(case, reference)));
    marks.extend(own.into_iter().flatten().flatten().map(|mark| format!("+{mark}")));
    marks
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
