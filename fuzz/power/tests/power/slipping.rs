//! The minimizer keeps its fault, when the engine has the language's other misreadings too.

use lockstep_power::search::Subject;
use lockstep_power::{CATALOGUES, reduction};
use lockstep_syntax::Case;
use serde_json::{Value, json};

use super::{design, named, variant};

#[test]
fn no_witness_slips_to_another_misreading() {
    for catalogue in CATALOGUES {
        for misreading in catalogue.misreadings() {
            let slip =
                reduction::slip(catalogue, misreading, &catalogue.witness(misreading)).unwrap();
            assert_eq!(slip.map(|it| it.case.files), None, "{}", misreading.name);
        }
    }
}

fn assert_kept(name: &str, text: &str, run: Value) {
    let (catalogue, [fault]) = named([name]);
    let run = serde_json::from_value(run).unwrap();
    let case = Case { run, ..variant(catalogue, fault, text) };
    assert!(Subject::new(case.clone()).shows(catalogue, &[fault]).unwrap().is_some(), "{name}");
    assert_eq!(reduction::slip(catalogue, fault, &case).unwrap().map(|it| it.case.files), None);
}

/// Each could be made shorter by a `pre` with no initial value, which another misreading gets wrong.
#[test]
fn a_reduction_brings_in_no_other_fault() {
    assert_kept("pre-cancels-next", "Outputs: pre(X(true), false);", json!({}));
    let row = "Declarations: bool row[1]; Definitions: row[i] := true; Outputs: true #! row[3];";
    assert_kept("index-wraps", row, json!({}));
}

/// An ambiguous `SELECT` and an index out of range are nil too, and are misread as the same value.
#[test]
fn a_wrong_nil_is_isolated_before_its_context_is_changed() {
    let select = "Outputs: SELECT b : bool (b = c & pre(true), a);";
    assert_kept("pre-starts-false", select, json!({"inputs": [{"c": true, "a": true}]}));
    let index = "Inputs: int [0, 1] e; int [0, 9] f[1]; Outputs: pre(f[if pre(d) then 0 else e]);";
    let rows = json!({"inputs": [{"d": true, "e": 0, "f": [7]}], "steps": 2});
    assert_kept("pre-starts-false", index, rows);
}

/// `0 downto 2` is shorter, and another misreading runs an empty loop.
#[test]
fn a_new_symptom_does_not_come_with_a_new_suspect() {
    let process = "process (all) begin for i in 15 downto 2 loop n <= i; end loop; end process;";
    assert_kept("downto-loop-ascends", &design("signal n : natural;", process), json!({}));
}

#[test]
fn cases_that_were_apart_are_not_made_to_overlap() {
    let model = "nat x = match '10' { case '1 a' => 1 case _ => 2 }";
    assert_kept("bit-pattern-backwards", model, json!({"eval": "x"}));
}
