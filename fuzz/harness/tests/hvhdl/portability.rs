//! An outside tool can be judged on every rule, by the corpus and by portable cases alike.

use std::collections::BTreeSet;

use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::hvhdl::Hvhdl;
use lockstep_harness::hvhdl::near_miss::{Form, PREMISES, portable_premises};
use lockstep_harness::{Choices, Engine, Language, corpus};
use lockstep_syntax::{Case, Mode, Status};

use super::text;

fn answer(case: &Case) -> Answer {
    Builtin::Reference.run(case).expect("the reference starts")
}

fn status(answer: &Answer) -> Status {
    answer.reply.outcome().expect("the reference has an outcome").status
}

fn is_judged(answer: &Answer) -> bool {
    status(answer).is_verdict() && !answer.rests_on_a_choice()
}

/// The rules that none of the runs applies.
fn unapplied(answers: &[Answer]) -> Vec<&'static str> {
    let runs = answers.iter().filter(|it| is_judged(it) && status(it) != Status::Rejected);
    let applied: BTreeSet<&str> = runs.flat_map(|it| &it.fired).map(String::as_str).collect();
    let language: &dyn Language = &Hvhdl;
    let rules = language.rules().filter(|it| !it.kind.is_note() && it.unreachable.is_none());
    rules.map(|rule| rule.id).filter(|id| !applied.contains(id)).collect()
}

#[test]
fn each_rule_has_a_witness_with_no_open_point() {
    let answers: Vec<_> = corpus::built_in(&Hvhdl).iter().map(|it| answer(&it.case)).collect();
    assert_eq!(unapplied(&answers), [""; 0]);
}

#[test]
fn portable_cases_are_judged_and_reach_the_rules() {
    let case = |index| Hvhdl.generate(&mut Choices::portable(&seeded_bytes(0, index))).case;
    let answers: Vec<_> = (0..300).map(|index| answer(&case(index))).collect();
    let judged = answers.iter().filter(|answer| is_judged(answer)).count();
    assert!(judged >= 270, "only {judged} of 300 can be judged");
    // An architecture with no statement at all is too rare for so few cases.
    let mut missed = unapplied(&answers);
    missed.retain(|id| !id.starts_with("hvhdl/null-") && *id != "hvhdl/cs-null-elab");
    assert_eq!(missed, [""; 0]);
}

/// The choices that give a fragment's arrays more elements than it names, and then the least host.
const WIDE: [u8; 2] = [0, 3];

#[test]
fn a_premise_is_portable_just_if_neither_form_has_an_open_point() {
    let others = PREMISES.iter().filter(|premise| !premise.is_portable);
    for premise in portable_premises().chain(others) {
        let forms = [Form::Sound, Form::Broken].map(|form| Case {
            mode: Mode::Check,
            ..premise.planted(form, &mut Choices::portable(&WIDE)).case
        });
        let [sound, broken] = forms.each_ref().map(answer);
        let (rule, text) = (format!("hvhdl/{}", premise.rule), text(&forms[1]));
        assert_eq!((status(&sound), broken.failed_rule()), (Status::Ok, Some(&*rule)), "{text}");
        assert_eq!(is_judged(&sound) && is_judged(&broken), premise.is_portable, "{text}");
    }
}
