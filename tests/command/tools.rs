//! Outside tools that behave, and that do not.

use serde_json::Value;

use crate::Folder;

const CASE: &str = r#"{"format": 1, "language": "hll", "files": ["one.hll"], "run": {"random": 1},
    "expect": {"status": "ok"}}"#;

fn folder_with(script: &str) -> Folder {
    Folder::with(&[
        ("one.hll", "inputs: int [1, 1] a; outputs: a;"),
        ("one.json", CASE),
        ("tool.sh", script),
    ])
}

fn test(script: &str, exit: i32) -> Value {
    folder_with(script)
        .json(exit, "test one.json --tool 'sh tool.sh' --timeout 5s --max-tool-output 9999")
}

#[test]
fn lockstep_itself_conforms() {
    let folder = folder_with(r#"exec "$LOCKSTEP" run --format json "$1""#);
    let report = folder.json(0, "fuzz --cases 8 --seed 1 --tool 'sh tool.sh'");
    assert!(
        report["languages"].as_object().unwrap().values().all(|tally| tally["agreed"] == 8),
        "{report}"
    );
}

#[test]
fn a_request_spells_out_its_inputs_and_types_and_expects_nothing() {
    let folder = folder_with(r#"cp "$1" request.txt; "$LOCKSTEP" run --format json "$1"; exit 9"#);
    folder.json(0, "test one.json --tool 'sh tool.sh'");
    let request: Value = serde_json::from_str(&folder.read("request.txt")).unwrap();
    assert_eq!(request["run"]["inputs"][0]["a"], 1);
    assert_eq!(request["interface"]["inputs"][0]["name"], "a");
    assert_eq!(request["expect"], Value::Null);
}

#[test]
fn a_tool_that_gives_no_outcome_fails() {
    for (script, why) in [
        ("true", "gave no answer"),
        ("echo out of memory >&2; kill -KILL $$", "out of memory"),
        ("echo fine", "no outcome"),
        ("yes", "over 9999 bytes"),
        (r#"echo '{"status": "rejected"}'"#, "rejected"),
    ] {
        let report = test(script, 1);
        assert!(
            report["failures"][0]["detail"].as_str().unwrap().contains(why),
            "{script}: {report}"
        );
    }
}

#[test]
fn a_tool_that_hangs_or_declines_is_not_judged() {
    let hung = folder_with("sleep 600").json(3, "test one.json --tool 'sh tool.sh' --timeout 0.3");
    assert_eq!(hung["unjudged"][0]["detail"], "tool-timed-out");
    let declined = test(r#"echo '{"status": "unsupported"}'"#, 3);
    assert_eq!(declined["unjudged"][0]["detail"], "tool-unsupported");
}

#[test]
fn a_child_that_keeps_the_pipe_open_does_not_hold_up_the_answer() {
    assert_eq!(test(r#"sleep 600 & "$LOCKSTEP" run --format json "$1""#, 0)["passed"], 1);
}

#[test]
fn a_tool_that_does_not_start_is_no_finding() {
    folder_with("").refuses("fuzz --cases 1 --tool ./absent", "does not start");
}

#[test]
fn a_tools_result_may_be_as_deep_as_a_type() {
    let model = format!("Inputs: bool a{}; Outputs: a;", "[1]".repeat(140));
    let case = r#"{"format": 1, "language": "hll", "files": ["deep.hll"],
                   "run": {"random": 1}, "expect": {"status": "ok"}}"#;
    let itself = r#"exec "$LOCKSTEP" run --format json "$1""#;
    let folder = Folder::with(&[("deep.hll", &model), ("deep.json", case), ("itself.sh", itself)]);
    assert_eq!(folder.json(0, "test deep.json --tool 'sh itself.sh'")["passed"], 1);
}
