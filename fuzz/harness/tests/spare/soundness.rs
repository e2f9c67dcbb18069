//! Type soundness: what the checker accepts reaches no impossible state.

use lockstep_harness::engine::{Builtin, Reply};
use lockstep_harness::spare::Spare;
use lockstep_harness::{Choices, Language};
use lockstep_syntax::outcome::Status;
use lockstep_syntax::{Case, spare};

use super::domain::Domain;
use super::{case, check, reply, value};

/// `None` if the tree or the arguments are refused. The reference checks every value against its
/// expression's type, and crashes if it does not fit.
fn status(engine: Builtin, case: &Case) -> Result<Option<Status>, String> {
    match reply(engine, case) {
        Reply::Crashed(panic) => Err(format!("{panic}, for\n{}", case.files[0].text)),
        reply => Ok(reply.outcome().map(|outcome| outcome.status)),
    }
}

#[test]
fn every_value_has_the_type_of_its_expression() {
    check(200, 100, |choices| {
        let case = Spare.generate(choices).case;
        match status(Builtin::Reference, &case)? {
            Some(Status::Ok) => Ok(true),
            Some(Status::Failed | Status::Exhausted) => Ok(false),
            other => Err(format!("it ended as {other:?}:\n{}", case.files[0].text)),
        }
    });
}

/// Puts another of the text's names in the place of one, with no regard to types.
fn misname(text: &str, choices: &mut Choices) -> String {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut words: Vec<String> = text.split_inclusive(|c| !is_part(c)).map(str::to_owned).collect();
    let name = |word: &str| word.trim_end_matches(|c| !is_part(c)).to_owned();
    let is_name = |word: &str| word.starts_with(char::is_alphabetic) && !spare::is_reserved(word);
    let places: Vec<usize> = (0..words.len()).filter(|&at| is_name(&name(&words[at]))).collect();
    let here = *choices.pick(&places);
    // A name with the same initial is most often of the same sort: a variable, say, or a domain.
    let (old, initial) = (name(&words[here]), &words[here][..1]);
    let others = places.iter().map(|&at| name(&words[at]));
    let others: Vec<String> =
        others.filter(|new| new.starts_with(initial) && *new != old).collect();
    if !others.is_empty() {
        words[here].replace_range(..old.len(), choices.pick::<String>(&others));
    }
    words.concat()
}

/// The generator and the checker could share a blind spot. Here the checker alone decides.
#[test]
fn whatever_the_checker_accepts_runs_without_a_crash() {
    check(400, 10, |choices| {
        let damage: Vec<u8> = (0..16).map(|_| choices.range(0..=u8::MAX)).collect();
        let mut case = Spare.generate(choices).case;
        let misnamed = misname(&case.files[0].text, &mut Choices::new(&damage));
        let changed = std::mem::replace(&mut case.files[0].text, misnamed) != case.files[0].text;
        status(Builtin::Optimized, &case)?;
        Ok(matches!(status(Builtin::Reference, &case)?, Some(Status::Ok | Status::Failed))
            && changed)
    });
}

/// The reader of arguments checks JSON against a domain, and shares no code with the writers.
#[test]
fn a_result_is_a_value_of_its_domain() {
    check(300, 300, |choices| {
        let domain = Domain::random(choices);
        let written = domain.evaluate(&domain.value(choices))?.ok_or("a value failed")?;
        let Domain { name, declarations, .. } = &domain;
        let specification = format!(
            "domains Root = syntactic;\n{declarations}semantics F[[Root]] : {name} --> boolean;\n\
             equations F[[root]] = lambda x . x = x;"
        );
        let mut run = case(&specification, "(root)");
        run.run.insert("args".to_owned(), vec![written].into());
        Ok(value(&run)? == Some(true.into()))
    });
}
