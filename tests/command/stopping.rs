//! Commands that are stopped by a signal or by the clock, and campaigns that resume.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use crate::Folder;
use crate::shards::{FRAGILE, rename, saved_report};

/// Acts as `fragile.sh`, but hangs from the moment that a file matches the pattern in `trap`, and
/// then leaves the number of its child in `hung`.
const HANGING: (&str, &str) = (
    "hanging.sh",
    r#"if [ -e trap ] && grep -qs "$(cat trap)" out/report.json; then
         sleep 3600 & echo $! > hung.new; mv hung.new hung; wait
       fi
       . ./fragile.sh"#,
);
const CAMPAIGN: &str = "fuzz hll --seed 1 --cases 16 --tool 'sh hanging.sh' --timeout 1h";

/// Only a failure takes long.
#[track_caller]
fn eventually(holds: impl Fn() -> bool) {
    let wait = |_| {
        holds() || {
            thread::sleep(Duration::from_millis(20));
            false
        }
    };
    assert!((0..15_000).any(wait));
}

fn start_until_hung(folder: &Folder, line: &str) -> Child {
    let mut command = folder.command(line);
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| folder.0.path().join("hung").exists());
    child
}

fn send(signal: &str, child: &Child) {
    let script = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

fn the_hung_tool_ends(folder: &Folder) {
    let status = format!("/proc/{}/status", folder.read("hung").trim());
    eventually(|| !fs::read_to_string(&status).is_ok_and(|text| !text.contains("zombie")));
}

/// A report without what depends on the clock or on its folder.
fn substance(report: &Value, out: &str) -> Value {
    let text = report.to_string().replace(&format!("\"{out}/"), "\"");
    let mut report: Value = serde_json::from_str(&text).unwrap();
    report["seconds"].take();
    report
}

#[test]
fn a_stopped_campaign_keeps_its_findings_and_resumes_to_the_same_end() {
    let unbroken = Folder::with(&[FRAGILE, HANGING]).json(1, &format!("{CAMPAIGN} --out whole"));
    for signal in ["INT", "KILL"] {
        let folder = Folder::with(&[FRAGILE, HANGING, ("trap", "signature")]);
        let child =
            start_until_hung(&folder, &format!("{CAMPAIGN} --jobs 1 --out out --format json"));
        folder.refuses(&format!("{CAMPAIGN} --out out --resume"), "another campaign is writing");
        send(signal, &child);
        let output = child.wait_with_output().unwrap();
        the_hung_tool_ends(&folder);

        let stopped = saved_report(&folder, "out");
        if signal == "INT" {
            assert_eq!(output.status.code(), Some(1));
            assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap(), stopped);
            assert_eq!(stopped["state"], "interrupted");
        }
        assert!(folder.read(stopped["findings"][0]["case"].as_str().unwrap()).contains("finding"));
        folder.refuses("merge out", "unfinished");
        folder.refuses(&format!("{CAMPAIGN} --out out"), "--resume");
        folder.refuses("fuzz --resume --out out --seed 2", "seed: 1 against 2");

        rename(&folder, "out", "moved");
        let resumed = folder.json(1, "fuzz --resume --out moved");
        assert_eq!(substance(&resumed, "moved"), substance(&unbroken, "whole"), "{signal}");
        assert!(!folder.0.path().join("moved/unexamined").exists());
    }
}

#[test]
fn a_finished_campaign_can_be_given_more_cases() {
    let folder = Folder::with(&[]);
    folder.refuses("fuzz --resume --out out", "no campaign to resume");
    folder.json(0, "fuzz hll l3 --seed 1 --cases 3 --resume --out out");
    let longer = folder.json(0, "fuzz --resume --cases 6 --out out");
    let direct = folder.json(0, "fuzz hll l3 --seed 1 --cases 6");
    assert_eq!(substance(&longer, "out"), substance(&direct, "out"));
    folder.refuses("fuzz --resume --cases 5 --out out", "--cases: 6 against 5");
}

#[test]
fn the_time_ends_a_tool_that_hangs() {
    let folder = Folder::with(&[("tool.sh", "sleep 3600")]);
    let report = folder.json(3, "fuzz hll --time 0.5 --tool 'sh tool.sh' --timeout 1h");
    assert_eq!(report["languages"]["hll"]["cases"], 0);
}

#[test]
fn a_finding_whose_minimization_is_cut_short_is_reported_as_it_is() {
    let folder = Folder::with(&[(
        "tool.sh",
        "if [ -e asked ]; then touch hung; sleep 3600; fi; touch asked",
    )]);
    let line = "fuzz hll --seed 1 --cases 1 --tool 'sh tool.sh' --timeout 1h --out out";
    let mut child = start_until_hung(&folder, line);
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let stopped = saved_report(&folder, "out");
    assert_eq!(stopped["findings"][0]["minimized"], false);
    assert_eq!(stopped["languages"]["hll"]["diverged"], 1);

    folder.write("tool.sh", "");
    let resumed = folder.json(1, "fuzz --resume --out out");
    assert_eq!(resumed["languages"], stopped["languages"]);
    assert_eq!(resumed["findings"][0]["minimized"], true);
}

#[test]
fn other_commands_end_their_tools_and_die_of_the_signal() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with(&[
        ("one.hll", "outputs: 1;"),
        (
            "tool.sh",
            r#"echo "$1" > request; sleep 3600 & echo $! > hung.new; mv hung.new hung; wait"#,
        ),
    ]);
    let mut child = start_until_hung(&folder, "minimize one.hll --tool 'sh tool.sh' --timeout 1h");
    send("INT", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    the_hung_tool_ends(&folder);
    assert!(!fs::exists(folder.read("request").trim()).unwrap());
}
