//! What corpus cases cannot show of the front end: large models, warnings, and refused inputs.

use std::assert_matches;

use lockstep_harness::Language;
use lockstep_harness::hll::Hll;
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::statics;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Case, Diagnostic, Limit, Limits, Outcome, SourceFile, Stop};
use serde_json::{Value, json};

const MANY: usize = 100_000;

fn check(text: &str) -> Result<(Model, Vec<Diagnostic>), Stop> {
    let (files, mut warnings) = ([SourceFile::new("m.hll", text)], Vec::new());
    let (options, limits) = (Options::default(), Limits::default());
    let model = statics::check(&files, &options, &limits, &mut Recorder::default(), &mut warnings)?;
    Ok((model, warnings))
}

fn case(text: &str, run: Value) -> Case {
    let mut case = Case::new("hll", vec![SourceFile::new("m.hll", text)]);
    case.run = serde_json::from_value(run).unwrap();
    case
}

fn run(case: &Case) -> Result<Value, String> {
    let outcome = Outcome::of(case, |out| Hll.reference(case, &mut Recorder::default(), out));
    outcome.map(|outcome| outcome.result.unwrap()).map_err(|refusal| refusal.0)
}

#[test]
fn types_flow_through_a_long_chain_or_cycle_of_undeclared_streams() {
    let chain: String = (1..MANY).rev().map(|n| format!("s{n} := s{};", n - 1)).collect();
    for first in ["0".to_owned(), format!("pre(s{}, 0)", MANY - 1)] {
        let (model, _) = check(&format!("Definitions: {chain} s0 := {first};")).unwrap();
        assert!(model.streams.iter().all(|stream| stream.ty == Type::INT));
    }
}

#[test]
fn length_is_not_nesting() {
    for link in ["a & ", "a -> ", "if a then a elif a then a else "] {
        let text = format!("Outputs: {} a;", link.repeat(MANY));
        assert_eq!(check(&text).unwrap().0.outputs[0].ty, Type::Bool);
        assert_eq!(Hll.round_trips(&SourceFile::new("m.hll", text)), Ok(()));
    }
}

#[test]
fn depth_and_size_meet_their_limits() {
    let doubling: String = (0..99).map(|n| format!("tuple {{T{n}, T{n}}} T{};", n + 1)).collect();
    for (text, expected) in [
        (format!("Outputs: {}", "(".repeat(MANY)), Limit::Nesting),
        (format!("Outputs: a{};", ".0".repeat(MANY)), Limit::Nesting),
        ("Namespaces: n {".repeat(MANY), Limit::Nesting),
        (format!("Types: bool T0; {doubling}"), Limit::Scalars),
        ("Inputs: bool a[9 ^ 9 ^ 9];".to_owned(), Limit::IntegerBits),
        ("Inputs: int signed 99999999999 a;".to_owned(), Limit::IntegerBits),
    ] {
        let stop = check(&text).unwrap_err();
        assert_matches!(stop, Stop::Exhausted { limit, .. } if limit == expected);
    }
}

#[test]
fn a_warning_names_values_that_no_branch_matches() {
    let warnings = |case: &str| {
        let head = "Types: sort {p, q} < S; sort {r} < T; sort S < T; Inputs: T t; int [1, 2] n;";
        check(&format!("{head} Outputs: {case};")).unwrap().1
    };
    assert_eq!(warnings("(t, n | S _, 1 => 0 | r, _ => 0 | _, 2 => 0)"), []);
    let gap = warnings("(t, n | S _, 1 => 0 | r, _ => 0 | p, 2 => 0)");
    assert!(gap[0].message.starts_with("no branch matches `q, 2`"), "{gap:?}");
}

#[test]
fn a_bad_row_is_refused_with_its_place_and_cause() {
    let text = "Inputs: int [0, 3] n; bool a[2], I(m); Definitions: X(m) := m; Outputs: n;";
    for (row, cause) in [
        (json!({"n": 4}), "row 2, column `n`: expected an integer from 0 to 3, found `4`"),
        (json!({"n": ""}), "row 2, column `n`: the cell is empty"),
        (json!({"k": 1}), "row 2, column `k`: the model has no input `k`"),
        (json!({"a": [true]}), "row 2, column `a`: expected 2 elements, found 1"),
        (json!({"a[2]": true}), "row 2, column `a[2]`: in `[2]`, expected an integer from 0 to 1"),
        (
            json!({"a": [1, 1], "a[0]": 1}),
            "column `a[0]`: another column of the row gives the same",
        ),
        (json!({"m": true}), "its input is `I(m)`"),
        (json!({}), "the input `n` is needed and has no value in row 2"),
    ] {
        let refusal = run(&case(text, json!({"inputs": [{"n": 0}, row]}))).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_random_run_is_spelled_out_as_far_as_it_looks_ahead() {
    let text = "Inputs: int unsigned 70 n; struct {x: bool^(2)} I(m); Declarations: int ahead[40]; \
        Definitions: X(m) := m; ahead[i] := if i = 0 then n else X(ahead[i - 1]); \
        Outputs: ahead[39]; m;";
    let random = case(text, json!({"random": 7, "steps": 3}));
    let spelled = Hll.spell_out(&random).unwrap();
    assert!(!spelled.run.contains_key("random"));
    assert_eq!(run(&spelled).unwrap(), run(&random).unwrap());
}

#[test]
fn a_run_is_shown_as_a_table_and_as_signals() {
    let text = "Inputs: a; Outputs: lambda [2] : [i] := pre(a); Proof Obligations: a;";
    let case = case(text, json!({"inputs": [{"a": true}, {"a": false}]}));
    let result = run(&case).unwrap();
    let table = "\
step  lambda [2] : [i] := pre(a)  obligation 1: a
0     {nil, nil}                  true
1     {true, true}                false

obligation 1 is false at step 1: a
";
    assert_eq!(Hll.show(&case, &result), table);
    let signals = Hll.waveform(&case, &result).unwrap();
    let values: Value = signals.into_iter().map(|signal| signal.values).collect();
    assert_eq!(values, json!([[true, false], [null, true], [null, true], [true, false]]));
    let nil = Hll.measure(&result)[0];
    assert_eq!((nil.part, nil.whole), (2, 4));
}
