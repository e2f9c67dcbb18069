//! From a fault to a corpus test: `fuzz`, `minimize` and `test`.

use serde_json::{Value, json};

use crate::Folder;

/// A tool that takes floor division for the kind that truncates.
const TRUNCATING: (&str, &str) = (
    "truncating.sh",
    r#"sed -i 's|/>|/|g' "${1%.json}.hll"; exec "$LOCKSTEP" run --format json "$1""#,
);
const TOOL: &str = "--tool 'sh truncating.sh'";

const STATION: &str = "
    constants: int LANES := 3;
    inputs: int [-50, 50] offset; bool open[LANES];
    declarations: int [0, 9] count;
    definitions:
      count := 0, if open[0] then (count + 1) % 10 else count;
      shift := SUM i:[0, LANES - 1] (if open[i] then offset /> (i + 2) else count);
    outputs: count; shift * 2; ALL i:[0, LANES - 1] (open[i]);";

#[test]
fn a_users_file_is_minimized_and_saved_as_a_test_that_the_tool_fails() {
    let folder = Folder::with(&[TRUNCATING, ("station.hll", STATION)]);
    let line =
        format!("minimize station.hll --random 1 --steps 12 {TOOL} --save floor --corpus corpus");
    let report = folder.json(0, &line);
    let small = folder.read("corpus/floor.hll");
    assert!(small.contains("/>") && report["tokens"].as_u64() <= Some(25), "{small}");
    let case: Value = serde_json::from_str(&folder.read("corpus/floor.json")).unwrap();
    assert_eq!(case["expect"]["recorded"], true);

    assert_eq!(folder.json(0, "test")["passed"], 1);
    assert_eq!(folder.json(1, &format!("test {TOOL}"))["failed"], 1);
    assert_eq!(folder.json(0, &line), report);
    folder.refuses("minimize corpus/floor.json", "the engines agree");
}

#[test]
fn an_open_point_excuses_only_the_difference_that_needs_it() {
    // That nil and false is false is our choice. This tool makes it nil, as a strict `&` would.
    let strict = r#"sed -i 's/pre(false) & false/if pre(false) then false else false/' "${1%.json}.hll"
        exec "$LOCKSTEP" run --format json "$1""#;
    let model = ("m.hll", "outputs: pre(true) & false; -1 /> 2;");
    let folder = Folder::with(&[TRUNCATING, model, ("strict.sh", strict)]);
    folder.json(0, &format!("minimize m.hll {TOOL}"));
    assert!(!folder.read("findings/m-minimized.hll").contains("pre"));

    folder.write("nil.hll", "outputs: pre(false) & false;");
    folder.refuses("minimize nil.hll --tool 'sh strict.sh'", "leaves a choice");
}

#[test]
fn a_campaign_finds_a_fault_and_passes_once_it_is_known() {
    let folder = Folder::with(&[TRUNCATING]);
    let campaign = format!("fuzz hll --seed 1 --cases 250 {TOOL} --out out");
    let report = folder.json(1, &campaign);
    let findings = report["findings"].as_array().unwrap();
    let mut known = String::from("# reported\n");
    for finding in findings {
        let case = finding["case"].as_str().unwrap();
        assert!(folder.read(&case.replace(".json", ".hll")).contains("/>"));
        assert_eq!(folder.json(1, &format!("test {case} {TOOL}"))["failed"], 1);
        known += &format!("{}\n", finding["signature"].as_str().unwrap());
    }
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("out/report.json")).unwrap()["findings"],
        json!(findings)
    );

    folder.write("known", &known);
    let again = format!("fuzz hll --seed 1 --first {} --cases 1 {TOOL}", findings[0]["index"]);
    assert_eq!(folder.json(0, &format!("{again} --known known"))["findings"][0]["known"], true);
}

#[test]
fn a_report_does_not_depend_on_the_jobs_and_shards_add_up() {
    let folder = Folder::with(&[]);
    let tallies = |options: &str| {
        folder.json(0, &format!("fuzz --seed 3 --cases 30 {options}"))["languages"].take()
    };
    let whole = tallies("--jobs 1");
    assert_eq!(tallies("--jobs 3"), whole);
    let shards = ["--shard 1/2", "--shard 2/2"].map(tallies);
    let count = |tallies: &Value, rule: &str| tallies["hll"]["rules"][rule].as_u64().unwrap_or(0);
    for rule in whole["hll"]["rules"].as_object().unwrap().keys() {
        assert_eq!(
            count(&shards[0], rule) + count(&shards[1], rule),
            count(&whole, rule),
            "{rule}"
        );
    }
}

#[test]
fn a_campaign_or_a_corpus_of_nothing_is_no_verdict() {
    let folder = Folder::with(&[("rows.json", "[]")]);
    folder.json(3, "fuzz --cases 0");
    folder.json(3, "test .");
    folder.write("broken.json", "{");
    assert_eq!(folder.json(1, "test .")["failed"], 1);
}
