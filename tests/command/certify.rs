//! `lockstep certify`, on tools that conform, that have a fault, and that only pretend.

use std::fs;

use serde_json::{Value, json};

use crate::Folder;

const HONEST: &str = r#"exec "$LOCKSTEP" run --format json "$1""#;

/// For each language, an edit of the source that a tool might make by mistake, and the rule it breaks.
const PLANTED: [(&str, &str, &str); 4] = [
    ("hll", "s|/>|/|g", "hll/eval-floor-divide"),
    ("hvhdl", "s| + | - |g", "hvhdl/nat-add"),
    ("l3", "s| quot | div |g", "l3/int-quot"),
    ("spare", "s|mult |add |g", "spare/multiply-integers"),
];

fn tool(script: &str) -> Folder {
    Folder::with(&[("tool.sh", script)])
}

/// A tool that edits each source with `sed` before it runs it.
fn misreading(edit: &str) -> Folder {
    tool(&format!(
        "for f in \"${{1%/*}}\"/*; do case $f in *.json) ;; *) sed -i '{edit}' \"$f\";; esac; done\n{HONEST}"
    ))
}

fn truncating() -> Folder {
    misreading(PLANTED[0].1)
}

fn certify(folder: &Folder, exit: i32, options: &str) -> Value {
    folder.json(exit, &format!("certify --tool 'sh tool.sh' {options}"))
}

fn status_of<'a>(report: &'a Value, id: &str) -> &'a Value {
    let mut rules = report["rules"].as_array().unwrap().iter();
    &rules.find(|rule| rule["id"] == id).unwrap_or_else(|| panic!("{id} is not listed"))["status"]
}

#[test]
fn lockstep_conforms_in_every_language() {
    for language in ["hll", "hvhdl", "l3", "spare"] {
        let report = certify(&tool(HONEST), 0, &format!("{language} --cases 8 --seed 1"));
        assert_eq!((&report["verdict"], &report["failed"]), (&json!("conforms"), &json!(0)));
    }
}

#[test]
fn a_planted_fault_is_blamed_on_its_rule() {
    for (language, edit, rule) in PLANTED {
        let options = format!("{language} --cases 0 --rule {rule} --max-findings 1");
        let report = certify(&misreading(edit), 1, &options);
        assert_eq!(report["verdict"], "differs");
        let blamed = report["findings"][0]["rules"].as_array().unwrap();
        assert!(blamed.contains(&json!(rule)), "{rule} is not among {blamed:?}");
        assert_eq!(status_of(&report, rule), "failed");
    }
}

#[test]
fn a_tool_that_only_pretends_never_conforms() {
    for (script, verdict, exit) in [
        ("true", "differs", 1),
        ("echo '[1, \"hll\", \"ok\"]'", "differs", 1),
        (r#"echo '{"status": "ok"}'"#, "differs", 1),
        (r#"echo '{"status": "rejected"}'"#, "differs", 1),
        (r#"echo '{"status": "unsupported"}'"#, "incomplete", 3),
        (r#"echo '{"status": "exhausted"}'"#, "incomplete", 3),
    ] {
        let report = certify(&tool(script), exit, "spare --cases 0 --max-findings 1");
        assert_eq!(report["verdict"], verdict, "{script}");
        let rules = report["rules"].as_array().unwrap();
        let passed = rules.iter().filter(|rule| rule["status"] == "passed");
        assert_eq!(passed.filter(|rule| rule["kind"] == "dynamic").count(), 0, "{script}");
    }
}

#[test]
fn one_unsupported_answer_leaves_the_run_incomplete() {
    let script =
        format!("mkdir once 2>&- && echo '{{\"status\": \"unsupported\"}}' && exit\n{HONEST}");
    let report = certify(&tool(&script), 3, "spare --cases 0");
    assert_eq!(
        (&report["verdict"], &report["reasons"]["tool-unsupported"]),
        (&json!("incomplete"), &json!(1))
    );
}

#[test]
fn a_hang_costs_one_case_and_a_tool_that_always_hangs_is_given_up() {
    let once = tool(&format!("mkdir once 2>&- && sleep 600\n{HONEST}"));
    let report = certify(&once, 3, "hll --cases 6 --seed 1 --only generated --timeout 5s");
    assert_eq!(report["reasons"]["tool-timed-out"], 1);
    assert!(report["passed"].as_u64() > Some(0));

    let report = certify(&tool("sleep 600"), 3, "hll --cases 0 --timeout 0.05");
    assert_eq!(report["reasons"]["tool-timed-out"], 12);
    assert!(report["reasons"]["not-run"].as_u64() > Some(50));
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky() {
    let folder = tool(&format!("mkdir once 2>&- && exit\n{HONEST}"));
    let report = certify(&folder, 1, "hll --cases 4 --seed 1 --only generated --jobs 1");
    assert_eq!((&report["failed"], &report["findings"][0]["flaky"]), (&json!(1), &json!(true)));
    assert_eq!(report["findings"][0]["rules"], json!([]));
}

#[test]
fn a_case_that_rests_on_an_open_point_is_not_judged() {
    let report = certify(&tool("false"), 3, "hll --cases 0 --only open-kleene");
    assert_eq!((&report["failed"], &report["reasons"]), (&json!(0), &json!({"open-point": 1})));
}

#[test]
fn a_tool_may_refuse_a_model_that_can_show_nil_or_that_needs_lazy_expansion() {
    let refuses = tool(r#"echo '{"status": "rejected"}'"#);
    for (model, exit) in [
        ("inputs: int [0, 3] a; outputs: 6 / a;", 3),
        ("inputs: int [1, 3] a; outputs: 6 / a;", 1),
        (
            "inputs: int [0, 3] a; declarations: int s[3];
          definitions: s[i] := if i = 0 then a else s[i - 1] + 1; outputs: s[2];",
            3,
        ),
        (
            "inputs: int [0, 3] a; declarations: bool m; definitions: m := true, ~m; outputs: m; a;",
            1,
        ),
    ] {
        refuses.write("m.hll", model);
        refuses.write(
            "m.json",
            r#"{"language": "hll", "files": ["m.hll"], "run": {"inputs": [{"a": 2}]}}"#,
        );
        refuses.json(exit, "test m.json --tool 'sh tool.sh'");
    }
}

#[test]
fn known_failures_do_not_fail_the_run_and_a_stale_one_is_flagged() {
    let (folder, options) = (truncating(), format!("hll --cases 0 --rule {}", PLANTED[0].2));
    let first = certify(&folder, 1, &options);
    let mut cases = first["cases"].as_array().unwrap().iter();
    let failed = &cases.find(|case| case["result"] == "failed").unwrap()["name"];

    let report = certify(&folder, 0, &format!("{options} --known certificate/failures.txt"));
    assert_eq!((&report["verdict"], &report["known"]), (&json!("incomplete"), &first["failed"]));

    let mended = tool(HONEST);
    mended.write("known.txt", &format!("# reported\n{}\n", failed.as_str().unwrap()));
    let report = certify(&mended, 3, &format!("{options} --known known.txt"));
    assert_eq!(report["now_passing"], json!([failed]));

    mended.write("known.txt", "\nfloor division\n");
    mended.refuses("certify hll --tool 'sh tool.sh' --known known.txt", "known.txt: line 2");
}

#[test]
fn a_finding_repeats_by_its_command() {
    let folder = truncating();
    let report = certify(&folder, 1, &format!("hll --cases 0 --seed 1 --rule {}", PLANTED[0].2));
    let finding = &report["findings"][0];
    let repeat = finding["repeat"].as_str().unwrap().strip_prefix("lockstep ").unwrap();
    assert_eq!(folder.json(1, repeat)["findings"][0]["detail"], finding["detail"]);
    assert!(folder.read("certificate/junit.xml").contains("<failure"));
}

#[test]
fn a_checker_is_judged_on_the_static_rules_alone() {
    let checker = tool(r#"exec "$LOCKSTEP" check --format json "$1""#);
    let report = certify(&checker, 0, "spare --cases 8 --seed 1 --checker");
    assert!(report["rules"].as_array().unwrap().iter().all(|rule| rule["kind"] == "static"));
    let lax = tool(r#"echo '{"status": "ok"}'"#);
    certify(&lax, 1, "spare --cases 8 --seed 1 --checker --only near-miss --max-findings 1");
}

#[test]
fn two_wrong_refusals_are_two_findings() {
    let picky = tool(
        r#"grep -qE 'u2bin|population_count' "${1%.json}.hll" && exec echo '{"status": "rejected"}'
           exec "$LOCKSTEP" check --format json "$1""#,
    );
    let report = certify(&picky, 1, "hll --cases 0 --checker --only rules");
    for construct in ["u2bin", "population_count"] {
        let shows = |finding: &Value| {
            picky
                .read(&finding["case"].as_str().unwrap().replace(".json", ".hll"))
                .contains(construct)
        };
        assert!(report["findings"].as_array().unwrap().iter().any(shows), "{construct}");
    }
}

#[test]
fn a_persistent_tool_is_started_once() {
    let script =
        r#"echo up >> starts; while read -r case; do "$LOCKSTEP" run --format json "$case"; done"#;
    let folder = tool(script);
    let report =
        certify(&folder, 3, "hll --cases 6 --seed 1 --only generated --persistent --jobs 1");
    assert!(report["passed"].as_u64() > Some(2), "{report}");
    assert_eq!(folder.read("starts"), "up\n");
}

#[test]
fn an_exported_suite_is_judged_by_the_results_that_come_back() {
    let folder = Folder::with(&[]);
    let suite = folder.json(0, "certify spare --export suite --cases 4 --seed 1");
    let name = suite["cases"][0].as_str().unwrap();
    assert!(!folder.read(&format!("suite/cases/{name}.json")).contains("expect"));
    folder.refuses("certify spare --export suite", "not empty");
    folder.refuses("certify spare --judge suite", "results");
    folder.refuses("certify hll --judge suite", "a suite for spare");

    let judge = "certify spare --judge suite --results suite/expected";
    assert_eq!(folder.json(0, judge)["verdict"], "conforms");
    let result = format!("suite/expected/{name}.json");
    folder.write(&result, "Segmentation fault");
    assert_eq!(folder.json(1, judge)["findings"][0]["name"], name);
    fs::remove_file(folder.0.path().join(result)).unwrap();
    assert_eq!(folder.json(3, judge)["reasons"]["no-result"], 1);
}

#[test]
fn bad_options_are_refused() {
    let folder = Folder::with(&[("report.html", "mine")]);
    folder.refuses("certify hll", "--tool");
    folder.refuses("certify hll --tool true --results back", "--results");
    folder.refuses("certify hll --tool ./absent --cases 0", "does not start");
    folder.refuses("certify hll --tool true --rule hll/absent", "no rule is called");
    folder.refuses("certify hll --tool true --out .", "report.html: exists already");
}
