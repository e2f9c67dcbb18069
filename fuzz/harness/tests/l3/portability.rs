//! An outside tool can be judged on nearly every portable case, and on every rule but one.

use std::assert_matches;
use std::collections::BTreeSet;

use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::engine::Builtin;
use lockstep_harness::l3::L3;
use lockstep_harness::{Choices, Engine, Language, corpus};
use lockstep_syntax::Status;

#[test]
fn portable_cases_are_well_typed_and_seldom_rest_on_an_open_point() {
    const CASES: u64 = 100;
    let mut judged = 0;
    for index in 0..CASES {
        let case = L3.generate(&mut Choices::portable(&seeded_bytes(1, index))).case;
        let answer = Builtin::Reference.run(&case).unwrap();
        let status = answer.status();
        assert_matches!(status, Some(Status::Ok | Status::Failed), "{index}: {}", answer.reply);
        judged += u64::from(!answer.rests_on_a_choice());
    }
    assert!(judged * 100 >= CASES * 95, "{judged} of {CASES}");
}

#[test]
fn only_the_value_of_unknown_has_no_witness_free_of_open_points() {
    let mut witnessed = BTreeSet::new();
    let is_short = |name: &str| name.starts_with("rules/") || name.starts_with("errata/");
    for entry in corpus::built_in(&L3).iter().filter(|entry| is_short(&entry.name)) {
        let answer = Builtin::Reference.run(&entry.case).unwrap();
        match answer.status() {
            _ if answer.rests_on_a_choice() => {}
            Some(Status::Rejected) => witnessed.extend(answer.failed_rule().map(str::to_owned)),
            _ => witnessed.extend(answer.fired),
        }
    }
    let language: &dyn Language = &L3;
    let rules = language.rules().filter(|rule| !rule.kind.is_note() && rule.unreachable.is_none());
    let others: Vec<_> = rules.map(|rule| rule.id).filter(|id| !witnessed.contains(*id)).collect();
    assert_eq!(others, ["l3/eval-unknown"]);
}
