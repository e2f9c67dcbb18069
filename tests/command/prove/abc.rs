//! `lockstep prove` with ABC, and with programs that only claim to be it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use super::{counter, verdicts};
use crate::Folder;

/// The report on an obligation that fails at step 9, with a script in the place of ABC.
fn with_impostor(script: &str, options: &str) -> Value {
    let model = counter(4) + "Proof Obligations: n != 9;";
    let folder = Folder::with(&[("m.hll", &model), ("impostor", script)]);
    let program = folder.0.path().join("berkeley-abc");
    // Another test's child could inherit a file that we have open, and keep it from running.
    let copied = Command::new("cp").arg(folder.0.path().join("impostor")).arg(&program).status();
    assert!(copied.unwrap().success());
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = folder.command(&format!("prove m.hll --format json {options}"));
    let output = command.env("PATH", folder.0.path()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn no_answer_is_taken_on_trust() {
    let proved = |table: &str| format!("printf '{table}' > invariant.pla; echo Property proved.");
    for (script, complaint) in [
        (proved(".ilb\\n"), "does not stand up"),
        (proved(".ilb lo0\\n- 1\\n"), "does not stand up"),
        (proved(".ilb lo3\\n1 1\\n"), "does not stand up"),
        (proved(".ilb lo99\\n1 1\\n"), "cannot be read"),
        ("echo 000011 > run.txt; echo was asserted in frame 1.".to_owned(), "does not stand up"),
        ("echo out of memory; exit 9".to_owned(), "out of memory"),
    ] {
        let report = with_impostor(&format!("#!/bin/sh\n{script}"), "--depth 3");
        assert_eq!(verdicts(&report), json!(["undecided"]), "{script}");
        let warning = report["warnings"][0]["message"].as_str().unwrap_or_default();
        assert!(warning.contains(complaint), "{script}: {report}");
    }
}

#[test]
fn one_that_hangs_is_ended_with_the_time() {
    let report = with_impostor("#!/bin/sh\nexec /bin/sleep 1000", "--depth 3 --time 1s");
    assert_eq!(verdicts(&report), json!(["undecided"]));
}

#[test]
#[ignore = "needs berkeley-abc; `.ci/abc` runs it"]
fn pdr_proves_what_induction_cannot() {
    // The counter is always even, but the obligation does not say so.
    let model = "Declarations: int unsigned 16 n; Proof Obligations: n != 40001;
        Definitions: n := 0, if up then (n + 2) % 2^16 else n;";
    let folder = Folder::with(&[("m.hll", model)]);
    assert_eq!(verdicts(&folder.json(3, "prove m.hll --no-abc --depth 10")), json!(["undecided"]));
    assert_eq!(folder.json(0, "prove m.hll")["obligations"][0]["method"], "pdr");
}

#[test]
#[ignore = "needs berkeley-abc; `.ci/abc` runs it"]
fn a_counterexample_from_pdr_is_replayed() {
    // The limit stops our own search early, so the run must be ABC's.
    let model = counter(5) + "Constraints: up -> X(go); Proof Obligations: ~(n = 30 & go);";
    let folder = Folder::with(&[("m.hll", &model)]);
    let claim = &folder.json(1, "prove m.hll --max-scalars 300")["obligations"][0];
    assert!(claim["step"].as_u64() >= Some(30) && claim["shortest"] == false, "{claim}");
}

#[test]
#[ignore = "needs berkeley-abc; `.ci/abc` runs it"]
fn abc_reads_the_export() {
    for (obligation, answer) in [("n != 5", "asserted in frame 5"), ("n != 7", "Property proved")] {
        let model =
            counter(3) + &format!("Constraints: n = 6 -> ~up; Proof Obligations: {obligation};");
        let folder = Folder::with(&[("m.hll", &model)]);
        folder.run("prove m.hll --aiger m.aig");
        let mut abc = Command::new("berkeley-abc");
        let output =
            abc.args(["-q", "read m.aig; pdr -q"]).current_dir(&folder.0).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(answer), "{output:?}");
    }
}
