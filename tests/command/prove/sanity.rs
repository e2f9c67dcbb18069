//! The sanity checks of `lockstep prove`.

use serde_json::json;

use super::{counter, prove, verdicts};

#[test]
fn a_nil_is_traced_to_its_cause_and_line() {
    for (definition, cause) in [
        ("v := 6 / n;", "division-by-zero"),
        ("v := t[n];", "index-out-of-range"),
        ("v := n * 4;", "overflow"),
        ("v := pre(n);", "uninitialised-pre"),
        ("v := SELECT k : [0, 2] (k = n);", "select"),
        ("v := (n | 0 => 1 | 1 => 2);", "non-exhaustive-case"),
    ] {
        let model = format!(
            "Inputs: int [0, 3] n, t[3]; Declarations: int [0, 9] v;
             Definitions: {definition}
             Outputs: n; pre(v, 0) + 1;"
        );
        let sanity = &prove(&model, "", 1)["sanity"];
        let found = ["subject", "cause", "line", "step"].map(|key| &sanity[0][key]);
        assert_eq!(json!([found, sanity[1]]), json!([["output 2", cause, 2, 1], null]));
    }
}

#[test]
fn a_nil_that_is_never_observed_is_no_finding() {
    let model = "Inputs: int [0, 3] n, d; Constraints: n < 2; d != 0; 6 / X(d) > 0;
        Outputs: (n | 0 => 1 | 1 => 2); if n = 0 then 0 else 6 / n; pre(true, false) -> pre(a);";
    assert_eq!(prove(model, "", 0)["sanity"], json!([]));
}

#[test]
fn a_nil_obligation_is_falsified_and_a_nil_constraint_does_not_hide_itself() {
    let report = prove("Proof Obligations: pre(true);", "", 1);
    assert_eq!(verdicts(&report), json!([0]));
    assert_eq!(report["sanity"][0]["subject"], "obligation 1");
    let report =
        prove("Inputs: int [0, 3] d; Constraints: 6 / d > 0; Proof Obligations: d > 0;", "", 1);
    assert_eq!(verdicts(&report), json!(["proved"]));
    assert_eq!(report["sanity"][0]["subject"], "constraint 1");
}

#[test]
fn constraints_that_cannot_be_met_make_proofs_vacuous() {
    for (constraints, step) in [("a; ~a;", 0), ("I(a); a -> X(a); ~X(X(a));", 1), ("up; n < 6;", 6)]
    {
        let model = counter(3) + &format!("Constraints: {constraints} Proof Obligations: n < 7;");
        let report = prove(&model, "", 1);
        let (check, claim) = (&report["sanity"][0], &report["obligations"][0]);
        assert_eq!((&check["check"], &check["step"]), (&json!("constraints"), &json!(step)));
        assert_eq!((&claim["verdict"], &claim["vacuous"]), (&json!("proved"), &json!(true)));
    }
}

#[test]
fn constraints_that_read_a_long_counter_can_be_met() {
    let model =
        counter(32) + "Constraints: up; late = (n > 1000); Proof Obligations: late -> n > 9;";
    assert_eq!(prove(&model, "", 0)["sanity"], json!([]));
}

#[test]
fn constraints_that_may_fail_beyond_the_search_give_no_verdict() {
    let model = counter(16) + "Constraints: up; n < 5000; Proof Obligations: n < 6000;";
    assert_eq!(prove(&model, "--depth 100", 3)["sanity"][0]["depth"], 100);
}
