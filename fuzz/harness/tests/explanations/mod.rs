//! The derivation of every case in the corpus is held to its source, its result and its rules.

mod trees;

use std::collections::BTreeSet;

use lockstep_harness::corpus::{self, Entry};
use lockstep_harness::engine::{Builtin, catch_panic};
use lockstep_harness::explain::{
    self, Depth, Explanation, Extent, Item, Key, Node, Part, Question, Target, When,
};
use lockstep_harness::{Engine, Language};
use lockstep_syntax::{Case, Limit, Outcome, Status};
use serde_json::Value;

use self::trees::Checked;

const EXTENT: Extent =
    Extent { depth: Depth::Fitting { levels: 400, nodes: 3000 }, width: 1000, max_nodes: 100_000 };

/// A longer run adds time to the test, and no rule.
const STEPS: u64 = 100;
const FUEL: u64 = 20_000;

fn check_corpus(name: &str) {
    let language = <dyn Language>::named(name).unwrap();
    let (mut faults, mut checked) = (Vec::new(), Checked::default());
    for Entry { name, mut case } in corpus::built_in(language) {
        case.limits = case.limits.with(Limit::Fuel, FUEL);
        let expect = case.expect.as_ref();
        let result = expect.and_then(|expect| expect.result.as_ref());
        let steps = [result.and_then(|result| result.get("steps")), case.run.get("steps")];
        let is_long = steps.into_iter().flatten().any(|steps| steps.as_u64() > Some(STEPS));
        if !is_long && expect.is_none_or(|expect| expect.status.is_verdict()) {
            let ending = catch_panic(|| check_case(language, &case, &mut checked));
            faults.extend(ending.err().map(|fault| format!("{name}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(checked.is_thorough(), "{checked:?}");
}

fn check_case(language: &dyn Language, case: &Case, checked: &mut Checked) {
    let answer = Builtin::Reference.run(case).unwrap();
    let outcome = answer.reply.outcome().unwrap();
    if outcome.status == Status::Exhausted {
        return;
    }
    let question = Question::new(case, Target::Whole, When::Any);
    let explanation = explain::explain(language, &question, EXTENT).unwrap();
    checked.add(&explanation);

    let nodes = || explanation.sections.iter().flat_map(|section| section.nodes());
    let concluded = nodes().filter(|node| !node.stopped).filter_map(|node| node.rule);
    let shown: BTreeSet<_> = concluded.map(|rule| rule.id).collect();
    let has_everything = nodes().all(|node| !node.cut && node.children().all(|it| !is_omitted(it)));
    if has_everything {
        let is_incidental =
            |id: &str| id.contains("/open-") || Some(id) == language.guide().prelude();
        let mut fired = answer.fired.iter().filter(|id| !is_incidental(id));
        assert_eq!(fired.find(|id| !shown.contains(id.as_str())), None, "applied, and not shown");
    }

    let failure = explanation.sections.iter().find(|section| section.part == Part::Failure);
    let stops_at = failure.and_then(|it| it.nodes().next()?.rule).map(|rule| rule.id);
    match outcome.status {
        Status::Ok => assert!(failure.is_none() && nodes().next().is_some()),
        Status::Failed => assert_eq!(stops_at, answer.failed_rule()),
        // The parser, for one, rejects a program outside any judgment.
        _ => assert!(failure.is_none() || stops_at == answer.failed_rule()),
    }
    checked.values += check_values(language, case, outcome);
}

fn is_omitted(item: &Item) -> bool {
    matches!(item, Item::Omitted { .. })
}

/// Asks about a few of the numbers in the result. Each must be what its derivation ends in.
fn check_values(language: &dyn Language, case: &Case, outcome: &Outcome) -> usize {
    const SAMPLES: usize = 2;
    let mut numbers = Vec::new();
    outcome.result.iter().for_each(|result| gather(result, &mut Vec::new(), &mut numbers));
    let samples = numbers.iter().rev().step_by(numbers.len() / SAMPLES + 1);
    let answered = samples.filter(|(path, number)| {
        // A map's keys and its default lead to all of the map, and to no one number.
        let is_of_a_map = match &path[..] {
            [.., last] if last.member() == Some("default") => true,
            [.., entries, _, Key::Index(0)] => entries.member() == Some("entries"),
            _ => false,
        };
        let question = language.guide().at_path(case, outcome, path).filter(|_| !is_of_a_map);
        let Some(question) = question else { return false };
        let extent = Extent { depth: Depth::Exactly(0), ..EXTENT };
        let Explanation { sections, .. } = explain::explain(language, &question, extent).unwrap();
        let running = sections.iter().filter(|section| section.part == Part::Dynamic);
        let derived = running.flat_map(|section| section.nodes()).last().and_then(number_of);
        derived.inspect(|derived| assert_eq!(derived, number, "at {path:?}")).is_some()
    });
    answered.count()
}

fn gather(value: &Value, path: &mut Vec<Key>, numbers: &mut Vec<(Vec<Key>, i128)>) {
    let parts: Vec<(Key, &Value)> = match value {
        Value::Array(items) => (0..).map(Key::Index).zip(items).collect(),
        Value::Object(members) => {
            members.iter().map(|(k, v)| (Key::Member(k.clone()), v)).collect()
        }
        _ => return numbers.extend(value.as_i64().map(|number| (path.clone(), number.into()))),
    };
    for (key, part) in parts {
        path.push(key);
        gather(part, path, numbers);
        path.pop();
    }
}

/// What a node writes, or else what it concludes.
fn value_of(node: &Node) -> &str {
    node.detail.split_once("← ").map_or(&node.conclusion, |(_, written)| written)
}

fn number_of(node: &Node) -> Option<i128> {
    number(value_of(node))
}

fn number(text: &str) -> Option<i128> {
    text.strip_prefix("0x").map_or(text.parse(), |digits| i128::from_str_radix(digits, 16)).ok()
}

#[test]
fn hll_derivations_are_true_to_the_corpus() {
    check_corpus("hll");
}

#[test]
fn hvhdl_derivations_are_true_to_the_corpus() {
    check_corpus("hvhdl");
}

#[test]
fn l3_derivations_are_true_to_the_corpus() {
    check_corpus("l3");
}

#[test]
fn spare_derivations_are_true_to_the_corpus() {
    check_corpus("spare");
}
