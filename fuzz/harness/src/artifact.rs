//! Turns the bytes on which a cargo-fuzz target failed into a small case.

use std::path::Path;
use std::str::FromStr;

use lockstep_syntax::case::Expectation;
use lockstep_syntax::{Case, Mode, Status};

use crate::compare::Fault;
use crate::engine::{Answer, Reply};
use crate::minimize::{Divergence, minimize};
use crate::property::{Property, text_case, try_text};
use crate::trial::Pair;
use crate::{Error, LANGUAGES, Language};

/// How many cuts of a text are tried. Each one that hangs costs a whole time-out.
const CUTS: usize = 10_000;
const CUTS_ON_A_HANG: usize = 30;

/// A cargo-fuzz target, such as `hll_parser`, or `parser` for every language.
#[derive(Clone, Copy)]
pub struct Target {
    language: Option<&'static dyn Language>,
    property: Property,
}

impl FromStr for Target {
    type Err = String;

    fn from_str(name: &str) -> Result<Target, String> {
        let target = |property: Property| {
            let language = match name.strip_suffix(property.name())? {
                "" => None,
                prefix => Some(<dyn Language>::named(prefix.strip_suffix('_')?).ok()?),
            };
            Some(Target { language, property })
        };
        let expected = || "expected LANG_differential, LANG_near_miss or LANG_parser".to_owned();
        Property::ALL.into_iter().find_map(target).ok_or_else(expected)
    }
}

impl Target {
    /// cargo-fuzz keeps a target's artifacts, which have no extension, in a folder of its name.
    pub fn of_artifact(path: &Path) -> Option<Target> {
        let path = std::path::absolute(path).ok().filter(|path| path.extension().is_none())?;
        path.parent()?.file_name()?.to_str()?.parse().ok()
    }

    /// The disagreement that the target meets on these bytes, if there is one.
    pub fn divergence(self, pair: &mut Pair, bytes: &[u8]) -> Result<Option<Divergence>, Error> {
        for language in self.language.map_or(LANGUAGES.to_vec(), |language| vec![language]) {
            let (trial, case) = match self.property.class() {
                Some(class) => {
                    let (generated, trial) = pair.try_bytes(language, class, bytes)?;
                    (trial, generated.case)
                }
                None => {
                    let case = text_case(language, bytes);
                    (try_text(pair, language, &case)?, case)
                }
            };
            if let Some(found) = Divergence::of(case, trial) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub fn minimize(self, pair: &mut Pair, found: Divergence) -> Result<Divergence, Error> {
        if self.property != Property::Parser {
            return minimize(pair, found);
        }
        // The minimizer needs a tree, and parses in this process, which the text might bring down.
        match cut_text(pair, found)? {
            cut if cut.disagreement.kind == Fault::ReferenceCrash => Ok(cut),
            cut => minimize(pair, cut),
        }
    }
}

/// Cuts ever shorter stretches out of a text that need not parse, while the fault stays the same.
fn cut_text(pair: &mut Pair, mut best: Divergence) -> Result<Divergence, Error> {
    let language = <dyn Language>::named(&best.case.language)?;
    let hangs = |answer: &Answer| matches!(answer.reply, Reply::TimedOut { .. });
    let mut cuts = if hangs(&best.reference) || hangs(&best.other) { CUTS_ON_A_HANG } else { CUTS };
    let mut text: Vec<char> = best.case.files[0].text.chars().collect();
    let mut length = text.len().div_ceil(2);
    while length > 0 {
        let mut start = 0;
        while start < text.len() && cuts > 0 {
            cuts -= 1;
            let shorter = [&text[..start], text.get(start + length..).unwrap_or_default()].concat();
            let mut case = best.case.clone();
            case.files[0].text = shorter.iter().collect();
            let trial = try_text(pair, language, &case)?;
            match Divergence::of(case, trial).filter(|found| nature(found) == nature(&best)) {
                Some(found) => (best, text) = (found, shorter),
                // A short stretch is tried at every place, so that it can fall on a whole phrase.
                None => start += if length <= 16 { 1 } else { length },
            }
        }
        length = if length <= 16 { length - 1 } else { (length / 2).max(16) };
    }
    Ok(best)
}

/// What a cut must keep: the kind of fault, and how each engine ends.
fn nature(found: &Divergence) -> impl PartialEq {
    let ending = |answer: &Answer| {
        let status = answer.status();
        (std::mem::discriminant(&answer.reply), status, answer.failed_rule().map(str::to_owned))
    };
    (found.disagreement.kind, ending(&found.reference), ending(&found.other))
}

/// The corpus case that fails until a fault is fixed. It expects what the reference gave, unless the
/// fault is that the reference went against the generator.
pub fn regression(found: &Divergence) -> Case {
    let (case, outcome) = (found.case.clone(), found.reference.reply.outcome());
    match (found.disagreement.kind, outcome.map(|outcome| outcome.status)) {
        (Fault::NearMissMissed, _) => case,
        (Fault::ValidRefused, Some(Status::Rejected | Status::Unsupported)) => {
            let (result, error, rules) = Default::default();
            let expect = Expectation { status: Status::Ok, result, error, rules, recorded: false };
            Case { mode: Mode::Check, expect: Some(expect), ..case }
        }
        // Where the reference itself crashes there is nothing to record. The case fails all the same.
        _ => Case { expect: outcome.map(Expectation::recorded), ..case },
    }
}
