//! The reference on models that are deep, and on runs that are long.

use lockstep_syntax::hll::NAME;
use lockstep_syntax::{Case, Limit, SourceFile};
use serde_json::{Value, json};

use super::{reference, steps};

fn case(text: &str, run: Value) -> Case {
    let run = run.as_object().expect("`run` is an object").clone();
    Case { run, ..Case::new(NAME, vec![SourceFile::new("model.hll", text)]) }
}

fn last_outputs(case: &Case) -> Value {
    steps(case, &reference(case)).unwrap().pop().unwrap()["outputs"].take()
}

fn gates(first: &str) -> String {
    let gates: String = (0..100_000).map(|n| format!("g{} := ~g{n};\n", n + 1)).collect();
    format!("Definitions: g0 := {first};\n{gates} Outputs: g100000; g99999;")
}

#[test]
fn a_chain_of_gates_is_not_too_deep() {
    let case = case(&gates("a"), json!({"inputs": [{"a": true}]}));
    assert_eq!(last_outputs(&case), json!([true, false]));
}

#[test]
fn a_long_cycle_is_reported_briefly() {
    let answer = reference(&case(&gates("g100000"), json!({})));
    assert_eq!(answer.failed_rule(), Some("hll/causality"));
    assert!(answer.reply.to_string().len() < 300, "{}", answer.reply);
}

/// Going back to step 0 at the end would take more fuel than one step has.
#[test]
fn state_that_is_first_asked_for_late_is_up_to_date() {
    let model = "Declarations: int unsigned 16 clock, hidden;
        Definitions: clock := 0, clock + 1; hidden := 0, hidden + 2; sum := pre(pre(sum, 0), 0) + 3;
        Outputs: if clock < 9999 then 0 else hidden + sum;";
    let mut case = case(model, json!({"steps": 10_000, "last": true}));
    case.limits = case.limits.with(Limit::Fuel, 1_000);
    assert_eq!(last_outputs(&case), json!([2 * 9999 + 3 * 5000]));
}

#[test]
fn state_that_is_never_asked_for_may_run_past_a_limit() {
    let model = "Inputs: a; Definitions: tower := pre(tower, 2) ^ 9; Outputs: a & tower > 0;";
    let case = case(model, json!({"inputs": [{"a": false}], "steps": 50}));
    assert_eq!(last_outputs(&case), json!([false]));
}

/// The recursion is within the limit, but each of its levels holds a hundred open expressions.
#[test]
fn a_deep_body_counts_toward_the_limit_on_recursion() {
    let body = format!("if n = 0 then a else {}f(n - 1)", "~".repeat(100));
    let model = format!("Declarations: bool f(int); Definitions: f(n) := {body}; Outputs: f(900);");
    let mut case = case(&model, json!({"inputs": [{"a": true}]}));
    assert_eq!(last_outputs(&case), json!([true]));
    case.limits = case.limits.with(Limit::Recursion, 1_000);
    let reply = reference(&case).reply;
    let limit = reply.outcome().and_then(|outcome| outcome.error.as_ref()?.limit.as_deref());
    assert_eq!(limit, Some(Limit::Recursion.key()));
}
