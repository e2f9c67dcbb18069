//! Explanations: the part of a derivation that answers a question.
//!
//! A derivation is as large as its run, so it is never built whole. The reference runs once under a
//! `sieve`, which keeps the bare shape of what could still be shown. The `outline` chooses from that,
//! and a second run supplies the `wording` of the chosen applications.

mod contrast;
mod guide;
mod ledger;
mod outline;
mod question;
mod shelf;
mod sieve;
mod sifted;
mod tree;
mod wording;

use lockstep_semantics::Recorder;
use lockstep_semantics::derivation::Observer;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, SourceFile, Stop};

pub use self::contrast::Contrast;
pub use self::guide::Guide;
use self::outline::Outline;
pub use self::question::{Depth, Extent, Question, Target, When, describe};
use self::sieve::Sieve;
use self::sifted::Sifted;
pub use self::tree::{Item, Location, Node, Part, Section};
use self::wording::Wording;
pub use self::wording::shortened;
use crate::Language;
pub use crate::difference::Key;

#[derive(Debug)]
pub struct Explanation {
    pub sections: Vec<Section>,
    /// The files that locations are in.
    pub sources: Vec<SourceFile>,
    /// The premise on which the reference stops, as its rule states it, if the reference names one.
    pub failed_premise: Option<&'static str>,
}

/// Why there is no explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unexplained {
    /// The question makes no sense for this run.
    Refused(String),
    /// The depth that was asked for takes more than [`Extent::max_nodes`].
    TooLarge,
}

/// The trees that answer the question, after that of the premise that failed if one did.
pub fn explain(
    language: &dyn Language,
    question: &Question,
    extent: Extent,
) -> Result<Explanation, Unexplained> {
    let (guide, case) = (language.guide(), &question.case);
    let sieve = Sieve::new(guide, question.target.clone(), question.when, extent);
    let (sieve, ending, _) = observe(guide, case, sieve);
    if let Err(Stop::BadRequest(problem)) = &ending {
        return Err(Unexplained::Refused(problem.0.clone()));
    }
    let sifted = sieve.finish(ending.as_ref().err());
    check_reached(&sifted, question.when)?;

    let mut parts = sifted.roots().to_vec();
    parts.retain(|(part, roots)| question.wants(*part) && !roots.is_empty());
    let mut outline = Outline::new(&sifted, extent.shared_among(parts.len()));
    let mut sections = Vec::new();
    for (part, roots) in parts {
        sections.extend(outline.section(part, &roots)?);
    }
    // A run with nothing to do may still rest on an open point, and that alone is no derivation.
    let is_a_rule = |node: &Node| node.rule.is_none_or(|rule| !rule.kind.is_note());
    sections.retain(|section| question.target != Target::Whole || section.nodes().any(is_a_rule));
    let (wording, _, produced) = observe(guide, case, Wording::of(outline.shown()));
    let sources = [&case.files[..], &produced.more_files].concat();
    wording.fill_in(&mut sections, &sources);
    let failed_premise = match ending {
        Err(Stop::Rejected(diagnostic)) => diagnostic.premise,
        Err(Stop::Failed(failure)) => failure.diagnostic.premise,
        _ => None,
    };
    Ok(Explanation { sections, sources, failed_premise })
}

fn observe<O: Observer>(
    guide: &dyn Guide,
    case: &Case,
    observer: O,
) -> (O, Result<(), Stop>, Produced) {
    let mut produced = Produced::default();
    let (observer, ending) =
        Recorder::observed(observer, |log| guide.derive(case, log, &mut produced));
    (observer, ending, produced)
}

fn check_reached(sifted: &Sifted, when: When) -> Result<(), Unexplained> {
    let When::At(moment) = when else { return Ok(()) };
    if sifted.has_reached {
        return Ok(());
    }
    let extent = match sifted.last_step {
        Some(last) => format!("its last step is {last}"),
        None => "it has no steps".to_owned(),
    };
    Err(Unexplained::Refused(format!("the run does not reach {}: {extent}", describe(moment))))
}
