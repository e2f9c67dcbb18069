//! `check`, `run`, `fmt`, `gen` and `rules`.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::Folder;

const HALF: (&str, &str) = ("half.hll", "inputs: int [-9, 9] a; // halved\noutputs: a /> 2;\n");

fn outputs(outcome: &Value) -> Value {
    outcome["result"]["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["outputs"][0].clone())
        .collect()
}

#[test]
fn every_engine_reads_rows_from_json_and_from_a_table() {
    let rows = [
        ("rows.json", r#"[{"a": -7}, {"a": 7}]"#),
        ("rows.csv", "Trial 1\r\n\r\na\r\n-7\r\n7\r\n"),
    ];
    let folder = Folder::with(&[HALF, rows[0], rows[1]]);
    for engine in ["optimized", "reference", "both"] {
        for (rows, _) in rows {
            let outcome = folder
                .json(0, &format!("run half.hll --inputs {rows} --steps 3 --engine {engine}"));
            assert_eq!(outputs(&outcome), json!([-4, 3, 3]), "{engine} {rows}");
        }
    }
    assert_eq!(outputs(&folder.json(0, "run half.hll --inputs rows.csv --last")), json!([3]));
}

#[test]
fn a_rejection_shows_its_line_and_names_its_rule() {
    let folder = Folder::with(&[("m.hll", "outputs:\n  1 + true;\n")]);
    let error = &folder.json(1, "check m.hll")["error"];
    let place = json!([error["rule"], error["file"], error["line"], error["column"]]);
    assert_eq!(place, json!(["hll/int-binop", "m.hll", 2, 7]));
    let shown = folder.run("check m.hll").stderr;
    assert!(
        shown.contains("m.hll:2:7") && shown.contains("1 + true;") && shown.contains("^^^^"),
        "{shown}"
    );
}

#[test]
fn a_limit_gives_no_verdict_and_names_the_option_that_raises_it() {
    let folder = Folder::with(&[(
        "deep.hll",
        &format!("outputs: {}1{};", "(".repeat(2000), ")".repeat(2000)),
    )]);
    let outcome = folder.json(3, "run deep.hll");
    assert_eq!(outcome["status"], "exhausted");
    assert!(outcome["error"]["message"].as_str().unwrap().ends_with("--max-nesting"));
    assert_eq!(outputs(&folder.json(0, "run deep.hll --max-nesting 5000")), json!([1]));
    assert_eq!(
        folder.json(3, "check deep.hll --max-source-bytes 10")["error"]["limit"],
        "max_source_bytes"
    );
}

#[test]
fn a_request_that_makes_no_sense_is_refused() {
    let case = |run: &str| {
        format!(r#"{{"format": 1, "language": "hll", "files": ["half.hll"], "run": {run}}}"#)
    };
    let folder = Folder::with(&[
        HALF,
        ("wide.csv", "a\n10\n"),
        ("typo.json", &case(r#"{"step": 1}"#)),
        ("m.txt", ""),
    ]);
    folder.refuses("run half.hll", "`a`");
    folder.refuses("run half.hll --inputs wide.csv", "10");
    folder.refuses("run typo.json", "unknown field `step`");
    folder.refuses("run absent.hll", "absent.hll");
    folder.refuses("check m.txt", "--lang");
    folder.refuses("fuzz cobol", "unknown language");
}

#[test]
fn a_saved_case_repeats_a_random_run_and_overwrites_nothing() {
    let folder = Folder::with(&[HALF]);
    let first =
        folder.json(0, "run half.hll --random 5 --steps 4 --fuel 999 --save-case kept/it.json");
    assert_eq!(folder.json(0, "run kept/it.json"), first);
    let saved: Value = serde_json::from_str(&folder.read("kept/it.json")).unwrap();
    assert_eq!((&saved["run"]["random"], &saved["run"]["fuel"]), (&Value::Null, &json!(999)));
    folder.refuses("run half.hll --random 6 --save-case kept/it.json", "--force");
}

#[test]
fn a_waveform_holds_the_inputs() {
    let folder = Folder::with(&[HALF]);
    folder.json(0, "run half.hll --random 5 --steps 4 --vcd run.vcd");
    assert!(folder.read("run.vcd").contains(" a $end"));
}

#[test]
fn formatting_keeps_comments_and_then_changes_nothing() {
    let folder = Folder::with(&[HALF]);
    assert_eq!(folder.run("fmt --check half.hll").exit, 1);
    assert_eq!(folder.run("fmt --write half.hll").exit, 0);
    assert!(folder.read("half.hll").contains("// halved"));
    assert_eq!(folder.run("fmt --check half.hll").exit, 0);
}

#[test]
fn generated_cases_are_a_corpus() {
    let folder = Folder::with(&[]);
    let rules = folder.json(0, "rules");
    let mut languages: Vec<_> =
        rules["rules"].as_array().unwrap().iter().map(|rule| &rule["language"]).collect();
    languages.dedup();
    for language in &languages {
        folder.json(0, &format!("gen {language} --cases 3 --seed 1 --out valid"));
        folder.json(0, &format!("gen {language} --cases 3 --seed 1 --near-miss --out broken"));
    }
    assert_eq!(folder.json(0, "test valid broken")["passed"], 6 * languages.len());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(&[HALF]);
    let mut command = folder.command("run half.hll --random 1 --steps 50000");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// The optimized engine prints an analysis straight from its heap, and in pieces if it is long.
#[test]
fn an_analysis_is_printed_alike_by_both_engines_however_it_ends() {
    const WRITES: &str = "
        domains Stmt, Id, Num = syntactic; Place = label; Flat = topped integer;
          Constant = lifted Flat; State = store Place --> Constant;
        semantics F[[Stmt]] : State1 --> State2 collect State1; N[[Num]] : integer external;
        equations
          F[[skip]] = lambda s . s;
          F[[mark]] = lambda s . s[top / $'label];
          F[[set Id Num Stmt]] = lambda s . F[[Stmt]] s[Constant (div 6 N[[Num]]) / [[Id]]'label];";
    let sets: String =
        (0..300).map(|n| format!(r#"(set "\"v{}" {} "#, n % 70, 1 + n % 3)).collect();
    for (last, exit, entries) in [("skip", 0, 70), ("mark", 0, 71), ("(set x 0 skip)", 1, 0)] {
        let tree = format!("{sets}{last}{}", ")".repeat(300));
        let folder = Folder::with(&[("m.spare", WRITES), ("tree", &tree)]);
        let line = r#"run m.spare --tree tree --args '[{"bottom": true}]'"#;
        let [optimized, reference] = ["optimized", "reference"]
            .map(|it| folder.json(exit, &format!("{line} --engine {it}")));
        let result = &optimized["result"];
        assert_eq!(*result, reference["result"], "{last}");
        assert_eq!(optimized["error"]["kind"], reference["error"]["kind"], "{last}");
        assert_eq!(result["cache"]["Stmt#3"]["entries"], json!([["\"v0", 6]]));
        assert_eq!(result["value"]["entries"].as_array().map_or(0, Vec::len), entries);
        assert!(result.to_string().len() > 150_000, "it is printed in one piece");
    }
}
