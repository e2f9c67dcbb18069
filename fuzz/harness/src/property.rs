//! The properties that hold of every language, as functions of bytes. libFuzzer and quickcheck both
//! call them, and the engines run in the caller's process.

use std::env;
use std::fmt::Write;
use std::sync::LazyLock;

use lockstep_syntax::{Case, Limit, Mode, SourceFile, source};

use crate::compare::Verdict;
use crate::engine::{Builtin, Reply};
use crate::trial::{Class, Pair, round_trip_fault};
use crate::{LANGUAGES, Language};

/// The variable that narrows a cargo-fuzz target to one language.
pub const LANGUAGE_VARIABLE: &str = "LOCKSTEP_LANGUAGE";

/// The body of a fuzz target: panics unless `property` holds in each language.
pub fn assert_for_each_language(property: impl Fn(&dyn Language) -> Result<(), String>) {
    static CHOSEN: LazyLock<Vec<&dyn Language>> =
        LazyLock::new(|| match env::var(LANGUAGE_VARIABLE) {
            Ok(name) => {
                vec![<dyn Language>::named(&name).unwrap_or_else(|error| panic!("{error}"))]
            }
            Err(_) => LANGUAGES.to_vec(),
        });
    for &language in CHOSEN.iter() {
        if let Err(report) = property(language) {
            panic!("{}: {report}", language.name());
        }
    }
}

/// The engines agree on the case that `bytes` generate, and the front end treats it as was meant.
pub fn engines_agree(language: &dyn Language, class: Class, bytes: &[u8]) -> Result<(), String> {
    let case = class.generate(language, bytes).map_err(|error| error.to_string())?.case;
    let trial = Pair::against(Builtin::Optimized).try_generated(language, &case);
    describe(&case, trial.map_err(|error| error.to_string())?.verdict)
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
    let trial = Pair::against(Builtin::Optimized).compare(&case).map_err(|e| e.to_string())?;
    // Text may need an option that this case lacks, such as which design is the top level.
    let refused = |reply| matches!(reply, &Reply::Refused(_));
    if !(refused(&trial.reference.reply) && refused(&trial.other.reply)) {
        describe(&case, trial.verdict)?;
    }
    round_trip_fault(language, &case).map_or(Ok(()), |verdict| describe(&case, verdict))
}

fn describe(case: &Case, verdict: Verdict) -> Result<(), String> {
    let Verdict::Diverged(disagreement) = verdict else { return Ok(()) };
    let mut report = format!("{}: {}\n", disagreement.kind, disagreement.detail);
    for file in &case.files {
        let _ = writeln!(report, "{}", file.text);
    }
    Err(format!("{report}run: {}", serde_json::json!(case.stored_run())))
}
