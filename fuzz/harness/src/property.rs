//! The properties that hold of every language, as functions of bytes. libFuzzer and quickcheck both
//! call them, and the engines run in the caller's process.

use std::env;
use std::fmt::Write;
use std::sync::LazyLock;

use lockstep_syntax::{Case, Limit, Mode, SourceFile, source};

use crate::compare::Verdict;
use crate::engine::{Builtin, Reply};
use crate::trial::{Class, Pair, Trial, round_trip_fault};
use crate::{Error, LANGUAGES, Language};

/// The variable that narrows a cargo-fuzz target of every language to one.
pub const LANGUAGE_VARIABLE: &str = "LOCKSTEP_LANGUAGE";

/// What a cargo-fuzz target asserts of its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Differential,
    NearMiss,
    Parser,
}

impl Property {
    pub const ALL: [Property; 3] = [Property::Differential, Property::NearMiss, Property::Parser];

    /// The end of its targets' names.
    pub fn name(self) -> &'static str {
        match self {
            Property::Differential => "differential",
            Property::NearMiss => "near_miss",
            Property::Parser => "parser",
        }
    }

    /// The generator that reads the bytes, unless they are the text itself.
    pub fn class(self) -> Option<Class> {
        match self {
            Property::Differential => Some(Class::WellTyped),
            Property::NearMiss => Some(Class::NearMiss),
            Property::Parser => None,
        }
    }

    /// The body of a fuzz target: panics unless the property holds.
    pub fn assert(self, language: &dyn Language, bytes: &[u8]) {
        let holds = match self.class() {
            Some(class) => engines_agree(language, class, bytes),
            None => text_is_judged(language, bytes),
        };
        if let Err(report) = holds {
            panic!("{}: {report}", language.name());
        }
    }

    /// The same in every language, or in the one that [`LANGUAGE_VARIABLE`] names.
    pub fn assert_in_each_language(self, bytes: &[u8]) {
        static CHOSEN: LazyLock<Vec<&dyn Language>> =
            LazyLock::new(|| match env::var(LANGUAGE_VARIABLE) {
                Ok(name) => {
                    vec![<dyn Language>::named(&name).unwrap_or_else(|error| panic!("{error}"))]
                }
                Err(_) => LANGUAGES.to_vec(),
            });
        CHOSEN.iter().for_each(|&language| self.assert(language, bytes));
    }
}

/// The engines agree on the case that `bytes` generate, and the front end treats it as was meant.
pub fn engines_agree(language: &dyn Language, class: Class, bytes: &[u8]) -> Result<(), String> {
    let tried = Pair::against(Builtin::Optimized).try_bytes(language, class, bytes);
    let (generated, trial) = tried.map_err(|error| error.to_string())?;
    describe(&generated.case, trial.verdict)
}

/// The case that checks arbitrary text, within limits that keep a fuzzer fast.
pub fn text_case(language: &dyn Language, bytes: &[u8]) -> Case {
    let file = SourceFile::new(format!("text.{}", language.extensions()[0]), source::decode(bytes));
    let mut case = Case { mode: Mode::Check, ..Case::new(language.name(), vec![file]) };
    case.limits = case.limits.with(Limit::Fuel, 20_000).with(Limit::Scalars, 20_000);
    case
}

/// Any text gets the same static verdict from both engines, with no crash. If it parses, it
/// parses to the same tree once printed.
pub fn text_is_judged(language: &dyn Language, bytes: &[u8]) -> Result<(), String> {
    let case = text_case(language, bytes);
    let trial = try_text(&mut Pair::against(Builtin::Optimized), language, &case);
    describe(&case, trial.map_err(|error| error.to_string())?.verdict)
}

/// Compares the engines on a [`text_case`], and checks its round trip.
pub fn try_text(pair: &mut Pair, language: &dyn Language, case: &Case) -> Result<Trial, Error> {
    let mut trial = pair.compare(case)?;
    // Text may need an option that this case lacks, such as which design is the top level.
    let refused = |reply| matches!(reply, &Reply::Refused(_));
    if refused(&trial.reference.reply) && refused(&trial.other.reply) {
        trial.verdict = Verdict::Agreed;
    }
    if !matches!(trial.verdict, Verdict::Diverged(_))
        && let Some(fault) = round_trip_fault(language, case)
    {
        trial.verdict = fault;
    }
    Ok(trial)
}

fn describe(case: &Case, verdict: Verdict) -> Result<(), String> {
    let Verdict::Diverged(disagreement) = verdict else { return Ok(()) };
    let mut report = format!("{}: {}\n", disagreement.kind, disagreement.detail);
    for file in &case.files {
        let _ = writeln!(report, "{}", file.text);
    }
    Err(format!("{report}run: {}", serde_json::json!(case.stored_run())))
}
