//! `lockstep merge`, and the folders that campaigns write to.

use std::fs;

use serde_json::{Value, json};

use crate::Folder;

/// A tool that crashes on floor division, and declines the rest.
pub const FRAGILE: (&str, &str) = (
    "fragile.sh",
    r#"if grep -qF '/>' "${1%.json}.hll"; then exit 70; fi; echo '{"status": "unsupported"}'"#,
);

pub fn rename(folder: &Folder, from: &str, to: &str) {
    fs::rename(folder.0.path().join(from), folder.0.path().join(to)).unwrap();
}

pub fn saved_report(folder: &Folder, out: &str) -> Value {
    serde_json::from_str(&folder.read(&format!("{out}/report.json"))).unwrap()
}

#[test]
fn merged_shards_are_the_unsharded_run() {
    let folder = Folder::with(&[]);
    let campaign = "fuzz --seed 3 --first 5 --cases 14";
    let mut whole = folder.json(0, campaign);
    for number in 1..=3 {
        folder.json(0, &format!("{campaign} --shard {number}/3 --jobs {number} --out s{number}"));
    }
    let merged = folder.json(0, "merge s3 s1 s2 --out all");
    whole["seconds"] = merged["seconds"].clone();
    assert_eq!(merged, whole);
    assert_eq!(saved_report(&folder, "all"), whole);
}

#[test]
fn merged_findings_are_grouped_and_stand_alone() {
    let folder = Folder::with(&[FRAGILE]);
    // With this seed, each shard has a floor division that is evaluated.
    let campaign = "fuzz hll --seed 8 --cases 16 --tool 'sh fragile.sh'";
    let run = |k| folder.json(1, &format!("{campaign} --shard {k}/2 --out s{k}"));
    let shards = [1, 2].map(run);
    rename(&folder, "s1", "moved here");
    let merged = folder.json(1, "merge s2 'moved here' --out all");
    for shard in ["s2", "moved here"] {
        fs::remove_dir_all(folder.0.path().join(shard)).unwrap();
    }

    let findings = |report: &Value| report["findings"].as_array().unwrap().clone();
    let apart = [findings(&shards[0]), findings(&shards[1])].concat();
    let joined = findings(&merged);
    assert!(joined.len() < apart.len(), "{merged}");
    let first = apart.iter().filter_map(|finding| finding["index"].as_u64()).min();
    assert_eq!(joined[0]["index"].as_u64(), first);
    let counted: u64 = joined.iter().map(|it| 1 + it["duplicates"].as_u64().unwrap()).sum();
    assert_eq!(merged["languages"]["hll"]["diverged"], counted);
    assert_eq!(folder.json(1, "test all --tool 'sh fragile.sh'")["failed"], joined.len());

    let repeat = joined[0]["repeat"].as_str().unwrap().strip_prefix("lockstep ").unwrap();
    assert_eq!(folder.json(1, repeat)["findings"][0]["signature"], joined[0]["signature"]);

    rename(&folder, "all", "archive");
    let known: Vec<_> = joined.iter().map(|it| it["signature"].as_str().unwrap()).collect();
    folder.write("known", &known.join("\n"));
    // The tool declines most cases, so there is still no verdict.
    assert_eq!(folder.json(3, "merge archive --known known")["findings"][0]["known"], true);
}

#[test]
fn shards_that_are_not_one_whole_campaign_are_refused() {
    let folder = Folder::with(&[]);
    folder.json(0, "fuzz hll --seed 1 --cases 4 --shard 1/2 --out one");
    let two = folder.json(0, "fuzz hll --seed 1 --cases 4 --shard 2/2 --out two");
    folder.refuses("merge one --out all", "shard 2/2 is missing");
    folder.refuses("merge one two one --out all", "overlap");
    folder.refuses("merge one absent --out all", "absent/report.json");
    folder.refuses("merge one two --out two --force", "one of the shards");
    assert_eq!(folder.json(3, "merge one --partial")["state"], "partial");

    for (field, value, message) in [
        ("/seed", json!(2), "seed: 1 against 2"),
        ("/version", json!("0.0.1"), "version"),
        ("/plan/cases", json!(5), "--cases: 4 against 5"),
        ("/plan/first", json!(2), "--first"),
        ("/plan/engines", json!(["--tool", "other"]), "tool"),
        ("/plan/fingerprint", json!("0"), "build"),
        ("/languages", json!({"l3": {}}), "languages: hll against l3"),
        ("/shard/count", json!(3), "shards 1/2 and 2/3"),
        ("/shard/number", json!(0), "no shard 0/2"),
        ("/state", json!("running"), "unfinished"),
        ("/state", json!("out-of-time"), "unfinished"),
        ("/languages/hll/cases", json!(1), "1 of its 2 hll cases"),
    ] {
        let mut changed = two.clone();
        *changed.pointer_mut(field).unwrap() = value;
        folder.write("two/report.json", &changed.to_string());
        folder.refuses("merge one two --out all", message);
    }
    assert!(!folder.0.path().join("all").exists());
}

#[test]
fn another_campaigns_results_are_replaced_only_when_asked() {
    let folder = Folder::with(&[("report.json", "mine")]);
    folder.refuses("fuzz hll --cases 1 --out .", "not a campaign's");
    assert_eq!(folder.read("report.json"), "mine");

    // A campaign that never started leaves nothing worth keeping.
    folder.refuses("fuzz hll --cases 1 --tool ./absent --out out", "does not start");
    for _ in 0..2 {
        folder.json(0, "fuzz hll --seed 1 --cases 1 --out out");
    }
    folder.refuses("fuzz hll --seed 2 --cases 1 --out out", "another campaign");
    assert_eq!(saved_report(&folder, "out")["seed"], 1);
    folder.json(0, "fuzz hll --seed 2 --cases 1 --out out --force");
    assert_eq!(saved_report(&folder, "out")["seed"], 2);
}

#[test]
fn campaigns_with_no_folder_of_their_own_keep_out_of_each_others_way() {
    let folder = Folder::with(&[]);
    folder.json(0, "fuzz hll --seed 1 --cases 1");
    assert!(!folder.0.path().join("findings").exists());
    for seed in [1, 2] {
        folder.json(1, &format!("fuzz hll --seed {seed} --cases 1 --tool true"));
    }
    assert_eq!(saved_report(&folder, "findings")["seed"], 1);
    assert_eq!(saved_report(&folder, "findings/seed-2")["seed"], 2);
}

#[test]
fn a_campaign_says_which_duplicates_it_only_presumes() {
    let folder = Folder::with(&[("crash.sh", "exit 70")]);
    let campaign = "fuzz hll --seed 1 --cases 6 --tool 'sh crash.sh'";
    let presumed = |report: Value| -> u64 {
        let findings = report["findings"].as_array().unwrap().iter();
        findings.map(|finding| finding["presumed"].as_u64().unwrap()).sum()
    };
    assert!(presumed(folder.json(1, &format!("{campaign} --max-findings 1 --out few"))) > 0);
    assert!(folder.read("few/report.html").contains("not minimized to make sure"));

    folder.json(1, &format!("{campaign} --minimize-all --out all"));
    assert_eq!(presumed(folder.json(1, "fuzz --resume --cases 8 --out all")), 0);
    let checkpoint: Value = serde_json::from_str(&folder.read("all/checkpoint")).unwrap();
    assert_eq!(checkpoint["minimizes_all"], true);
}
