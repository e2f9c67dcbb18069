//! `lockstep prove`: verdicts, sanity checks, counterexamples and limits.

mod abc;
mod sanity;

use serde_json::{Value, json};

use crate::Folder;

/// A counter of this many bits that the input `up` moves, and that wraps around.
fn counter(bits: u32) -> String {
    format!(
        "Declarations: int unsigned {bits} n;
         Definitions: n := 0, if up then (n + 1) % 2^{bits} else n;\n"
    )
}

/// No solver proves this quickly: 14 pigeons do not fit into 13 holes.
const HARD: &str = "Inputs: bool s[14, 13];
    Proof Obligations: ALL p : [0, 13] SOME h : [0, 12] (s[p, h])
      -> SOME h : [0, 12], p : [0, 13], q : [0, 13] (p < q & s[p, h] & s[q, h]);\n";

fn example(name: &str) -> String {
    let path = format!("{}/corpus/hll/examples/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

#[track_caller]
fn prove(model: &str, options: &str, exit: i32) -> Value {
    Folder::with(&[("m.hll", model)]).json(exit, &format!("prove m.hll --no-abc {options}"))
}

/// Each obligation as `proved`, `undecided` or the step at which it fails.
fn verdicts(report: &Value) -> Value {
    let brief = |claim: &Value| claim.get("step").unwrap_or(&claim["verdict"]).clone();
    report["obligations"].as_array().unwrap().iter().map(brief).collect()
}

#[test]
fn the_examples_are_proved() {
    for (name, count) in [("pigeon-hole", 1), ("interlocking", 3), ("level-crossing", 2)] {
        let report = prove(&example(&format!("{name}.hll")), "", 0);
        assert_eq!(verdicts(&report), json!(vec!["proved"; count]), "{name}");
        assert_eq!(report["sanity"], json!([]), "{name}");
    }
}

#[test]
fn a_sudoku_is_solved_as_a_counterexample() {
    let folder = Folder::with(&[("m.hll", &example("sudoku.hll"))]);
    let report = folder.json(1, "prove m.hll");
    let saved = folder.read(report["obligations"][0]["case"].as_str().unwrap());
    let [found, solution] =
        [saved, example("sudoku.json")].map(|case| serde_json::from_str::<Value>(&case).unwrap());
    assert_eq!(found["run"]["inputs"], solution["run"]["inputs"]);
}

#[test]
fn a_missing_guard_is_shown_as_a_trace() {
    let folder = Folder::with(&[("m.hll", &example("interlocking-unguarded.hll"))]);
    let ran = folder.run("prove m.hll --out traces");
    assert_eq!(ran.exit, 1);
    let text = ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains("obligation 1 is falsified at step 1"), "{text}");
    assert!(text.contains("step requested cancelled detected occupied set commanded"), "{text}");
    assert!(folder.read("traces/m-obligation-1.vcd").contains("requested(to_main)"));
}

#[test]
fn a_counterexample_has_its_free_initial_values_and_the_rows_that_x_reads() {
    let model =
        "Inputs: int [3, 9] a; Declarations: int [0, 20] m; Definitions: X(m) := (m + 1) % 21;
        Constraints: I(m < 4); Proof Obligations: ~(m = 5 & X(X(a)) = 8);";
    let folder = Folder::with(&[("m.hll", model)]);
    let report = folder.json(1, "prove m.hll");
    let claim = &report["obligations"][0];
    assert_eq!((&claim["step"], &claim["shortest"]), (&json!(2), &json!(true)));
    let path = claim["case"].as_str().unwrap();
    let rows = &serde_json::from_str::<Value>(&folder.read(path)).unwrap()["run"]["inputs"];
    assert_eq!((&rows[0]["I(m)"], &rows[4]["a"], &rows[5]), (&json!(3), &json!(8), &Value::Null));
    let steps = &folder.json(0, &format!("run {path} --engine both"))["result"]["steps"];
    let values: Value =
        steps.as_array().unwrap().iter().map(|it| it["obligations"][0].clone()).collect();
    assert_eq!(values, json!([true, true, false]));
}

#[test]
fn inputs_range_over_their_types_and_no_further() {
    let model = "Types: enum {r, g, b} C; sort {p} < P; sort {q} < Q; sort {s} < S; sort P, S < E;
        Inputs: int [-3, 9] n; C c; E e;
        Proof Obligations: n * n <= 81; n != -3; n != 9; c = r # c = g # c = b; c != b;
          e = p # e = s; e != s;";
    let expected = json!(["proved", 0, 0, "proved", 0, "proved", 0]);
    assert_eq!(verdicts(&prove(model, "", 1)), expected);
}

#[test]
fn constraints_hold_at_the_steps_that_x_looks_at() {
    for (model, expected) in [
        ("Constraints: a; Proof Obligations: X(X(a));", json!(["proved"])),
        ("Constraints: X(a); Proof Obligations: X(a); a;", json!(["proved", 0])),
        ("Constraints: b -> X(a); ~a; Proof Obligations: ~b;", json!(["proved"])),
        ("Definitions: m := true, a; Constraints: m; Proof Obligations: X(m);", json!(["proved"])),
        ("Constraints: I(a); Proof Obligations: a; pre(a, true);", json!([1, 2])),
        ("Constraints: I(X(a)); Proof Obligations: X(a);", json!([1])),
    ] {
        let exit = i32::from(expected != json!(["proved"]));
        assert_eq!(verdicts(&prove(model, "", exit)), expected, "{model}");
    }
}

#[test]
fn a_dead_end_after_a_failure_is_avoided_or_else_reported() {
    let claim = |model| prove(model, "", 1)["obligations"][0].clone();
    let stopped = claim("Constraints: ~pre(a, false); Proof Obligations: ~a;");
    assert_eq!((&stopped["step"], &stopped["dead_end"]), (&json!(0), &json!(true)));
    let folder = Folder::with(&[("m.hll", "Constraints: pre(b, true); Proof Obligations: ~a;")]);
    assert_eq!(folder.json(1, "prove m.hll")["obligations"][0].get("dead_end"), None);
    assert!(folder.read("findings/m-obligation-1.json").contains(r#""b": true"#));
}

#[test]
fn induction_needs_only_simple_paths() {
    // State 2 is unreachable, and may wait for any time before it goes on to 3.
    let model = "Declarations: int [0, 3] s;
        Definitions: s := 0, (s | 0 => 1 | 1 => 0 | 2 => if go then 3 else 2 | _ => 3);
        Proof Obligations: s != 3;";
    assert_eq!(verdicts(&prove(model, "--depth 5", 0)), json!(["proved"]));
}

#[test]
fn undecided_says_how_deep_the_search_went() {
    let model = counter(4) + "Proof Obligations: n != 9;";
    let claim = &prove(&model, "--depth 8", 3)["obligations"][0];
    assert_eq!((&claim["depth"], &claim["reason"]), (&json!(8), &json!("depth")));
    assert_eq!(verdicts(&prove(&model, "--depth 9", 1)), json!([9]));
    let starved = prove(&(counter(16) + "Proof Obligations: n != 60000;"), "--max-scalars 500", 3);
    assert_eq!(starved["obligations"][0]["reason"], "limit");
}

#[test]
fn time_ends_a_hard_obligation_and_is_shared_with_those_after_it() {
    let report = prove(&format!("{HARD} a # ~a & b # ~b; a;"), "--time 2s", 1);
    assert_eq!(verdicts(&report), json!(["undecided", "proved", 0]));
    assert_eq!(report["obligations"][0]["reason"], "time");
}

#[test]
fn a_false_obligation_is_not_assumed_for_another() {
    let model = counter(3) + "Proof Obligations: n < 2; n < 5;";
    assert_eq!(verdicts(&prove(&model, "", 1)), json!([2, 5]));
}

#[test]
fn what_has_no_finite_circuit_is_placed_and_hinders_nothing_else() {
    let model = "Inputs: int unsigned 32 a, b;
        Declarations: int gcd(int, int);
        Definitions: gcd(x, y) := if y = 0 then x else gcd(y, x % y);
          n := pre(n + 1, 0);
        Proof Obligations: gcd(a, b) >= 0; n != 7; a + b >= a; a != 7;
          2^a != 3;";
    let report = prove(model, "", 1);
    assert_eq!(verdicts(&report), json!(["undecided", "undecided", "proved", 0, "undecided"]));
    for (position, words) in [(0, "no finite circuit"), (1, "no known bound"), (4, "too long")] {
        let error = &report["obligations"][position]["error"];
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    }
    let line = |position: usize| report["obligations"][position]["error"]["line"].as_u64().unwrap();
    assert!([2, 3].contains(&line(0)) && line(1) == 4 && line(4) == 6, "{report}");
}

#[test]
fn aiger_has_an_output_for_each_obligation_and_replaces_only_its_own() {
    let folder = Folder::with(&[("m.hll", "Proof Obligations: ~(a & pre(b, false)); true;")]);
    for _ in 0..2 {
        folder.json(1, "prove m.hll --aiger m.aag");
    }
    let text = folder.read("m.aag");
    assert!(text.starts_with("aag 4 2 1 2 1\n2\n4\n6 4\n8\n0\n8 6 2\ni0 a\ni1 b\n"), "{text}");
    assert!(folder.run("prove m.hll --aiger m.hll").stderr.contains("--force"));
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let folder = Folder::with(&[("bad.hll", "Outputs: 1 + true;"), ("m.l3", ""), ("m.hll", "")]);
    assert_eq!(folder.json(1, "prove bad.hll")["status"], "rejected");
    assert_eq!(folder.json(0, "prove m.hll")["obligations"], json!([]));
    folder.refuses("prove m.l3", "no proof obligations");
    folder.refuses("prove m.hll --steps 3", "a proof covers every run");
}
