//! Each case in `corpus/` is one test, on both engines. Further tests hold the rule table, the
//! corpus and the proof notes to each other.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use lockstep_harness::corpus::{self, Replay};
use lockstep_harness::engine::Builtin;
use lockstep_harness::trial::Pair;
use lockstep_harness::{LANGUAGES, Language, store};

fn main() {
    let mut tests = Vec::new();
    for path in corpus::find_cases(Path::new("corpus")).expect("the corpus is readable") {
        let name = path.with_extension("").display().to_string();
        tests.push(Trial::test(name, move || replay(&path)));
    }
    for &language in LANGUAGES {
        let name = |what: &str| format!("{}: {what}", language.name());
        tests.push(Trial::test(name("rule ids are unique"), move || ids_are_unique(language)));
        tests.push(Trial::test(name("every rule has a witness"), move || are_witnessed(language)));
        tests.push(Trial::test(name("every note has an entry"), move || are_explained(language)));
    }
    libtest_mimic::run(&Arguments::from_args(), tests).exit();
}

fn replay(path: &Path) -> Result<(), Failed> {
    let case = store::load_case(path)?;
    let language = <dyn Language>::named(&case.language)?;
    case.files.iter().try_for_each(|file| language.round_trips(file))?;
    match corpus::replay(&mut Pair::against(Builtin::Optimized), &case)? {
        Replay::Passed => Ok(()),
        Replay::Failed(why) => Err(why.into()),
        Replay::NotJudged(doubt) => Err(doubt.into()),
    }
}

fn none_of<'a>(problem: &str, ids: impl Iterator<Item = &'a str>) -> Result<(), Failed> {
    let ids: Vec<_> = ids.collect();
    if ids.is_empty() { Ok(()) } else { Err(format!("{problem}: {}", ids.join(", ")).into()) }
}

fn ids_are_unique(language: &'static dyn Language) -> Result<(), Failed> {
    let mut seen = BTreeSet::new();
    none_of("declared twice", language.rules().map(|rule| rule.id).filter(|id| !seen.insert(*id)))
}

/// Each case's own test shows that it applies the rules that it lists.
fn are_witnessed(language: &'static dyn Language) -> Result<(), Failed> {
    let mut witnessed = BTreeSet::new();
    for path in corpus::find_cases(&Path::new("corpus").join(language.name()))? {
        if let Some(expect) = store::load_case(&path)?.expect {
            witnessed.extend(expect.rules.into_iter().chain(expect.error.and_then(|e| e.rule)));
        }
    }
    let reachable = language.rules().filter(|rule| rule.unreachable.is_none());
    none_of("no witness", reachable.map(|rule| rule.id).filter(|id| !witnessed.contains(*id)))
}

fn are_explained(language: &'static dyn Language) -> Result<(), Failed> {
    let mut text = String::new();
    for page in fs::read_dir(Path::new("proofs-notes").join(language.name()))? {
        text += &fs::read_to_string(page?.path())?;
    }
    let notes = language.rules().filter(|rule| rule.kind.is_note());
    none_of("no entry in proofs-notes", notes.map(|note| note.id).filter(|id| !text.contains(id)))
}
