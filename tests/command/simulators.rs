//! The adapters `ghdl` and `nvc`, on programs that only pretend to be those simulators.

use serde_json::Value;

use crate::Folder;

const SOUND: &str = "entity top is port (y : out bit); end;
architecture a of top is begin y <= '1'; end;";

/// One case for each status, and a check.
fn folder_with(script: &str) -> Folder {
    let case = |file: &str, mode: &str| {
        format!(r#"{{"format": 1, "language": "hvhdl", "files": ["{file}"], "mode": "{mode}"}}"#)
    };
    let failing = "entity top is port (a : in natural; y : out positive); end;
        architecture a of top is begin y <= a; end;";
    let folder = Folder::with(&[
        ("sound.vhd", SOUND),
        ("ill-typed.vhd", &SOUND.replace("'1'", "true")),
        ("ill-formed.vhd", &SOUND.replace("begin", "")),
        ("failing.vhd", &failing.replace("natural", "natural := 0")),
        ("sound.json", &case("sound.vhd", "run")),
        ("check.json", &case("sound.vhd", "check")),
        ("ill-typed.json", &case("ill-typed.vhd", "run")),
        ("ill-formed.json", &case("ill-formed.vhd", "check")),
        ("failing.json", &case("failing.vhd", "run")),
        ("sham.sh", &format!("#!/bin/sh\n{script}\n")),
    ]);
    // A file that this process has written may still be open in another test's child, and so busy.
    let mut install = std::process::Command::new("install");
    assert!(install.args(["sham.sh", "sham"]).current_dir(&folder.0).status().unwrap().success());
    folder
}

fn details(report: &Value) -> Vec<&str> {
    let failures = report["failures"].as_array().unwrap();
    failures.iter().map(|failure| failure["detail"].as_str().unwrap()).collect()
}

const SAYS_MCODE: &str =
    r#"[ "$1" = --version ] && printf 'GHDL 9\n mcode code generator\n' && exit"#;

#[test]
fn an_exit_status_alone_agrees_with_nothing() {
    for ending in ["exit 0", "exit 1", "echo error: oh dear; exit 1", "kill -SEGV $$"] {
        for (adapter, banner) in [("ghdl", ""), ("ghdl", SAYS_MCODE), ("nvc", "")] {
            let folder = folder_with(&format!("{banner}\n{ending}"));
            let report = folder.json(1, &format!("test . --tool '{adapter} --program ./sham'"));
            assert_eq!(details(&report).len(), 5, "{adapter}, {ending}: {report}");
        }
    }
}

#[test]
fn a_run_needs_a_waveform_that_can_be_read() {
    for (adapter, wave) in [("ghdl", "wave.ghw"), ("nvc", "wave.vcd")] {
        for (leaves, why) in [("true", "no waveform"), ("echo rubbish >", "cannot be read")] {
            let script = format!("{SAYS_MCODE}\necho lockstep: finished; {leaves} {wave}");
            let line = format!("test sound.json --tool '{adapter} --program ./sham'");
            let report = folder_with(&script).json(1, &line);
            assert!(details(&report)[0].contains(why), "{report}");
        }
    }
}

#[test]
fn a_waveform_that_ends_early_is_no_result() {
    let dump = "$scope x lockstep_bench $end\n$var integer 32 ! lockstep_count $end\n#1\n\
        b00000000000000000000000000000001 !";
    let folder = folder_with(&format!(
        "[ $1 = --version ] && exit\necho lockstep: finished; echo '{dump}' > wave.vcd"
    ));
    let report = folder.json(1, "test sound.json --tool 'nvc --program ./sham'");
    assert!(details(&report)[0].contains("1 states of 3"), "{report}");
}

#[test]
fn a_rejection_is_the_simulators_own_and_is_located_in_the_case() {
    let folder = folder_with(&format!("{SAYS_MCODE}\necho 'source0.vhd:3:7: error: no'; exit 1"));
    for adapter in ["ghdl", "nvc"] {
        let tool = format!("--tool '{adapter} --program ./sham'");
        folder.json(0, &format!("test ill-typed.json {tool}"));
        let report = folder.json(1, &format!("test sound.json {tool}"));
        assert!(details(&report)[0].contains("sound.vhd:2:7: no"), "{report}");
    }
}

#[test]
fn a_crash_is_no_rejection_even_if_it_exits_as_one() {
    for (adapter, words) in [("ghdl", "raised CONSTRAINT_ERROR"), ("nvc", "Caught signal 11")] {
        let script = format!("echo 'source0.vhd:1:1: error: no'; echo {words}; exit 1");
        let line = format!("test ill-typed.json --tool '{adapter} --program ./sham'");
        let report = folder_with(&script).json(1, &line);
        assert!(details(&report)[0].contains(words), "{report}");
    }
}

#[test]
fn what_cannot_be_done_is_said() {
    let folder = folder_with(SAYS_MCODE);
    folder.write("one.hll", "outputs: true;");
    folder.write("one.json", r#"{"format": 1, "language": "hll", "files": ["one.hll"]}"#);
    for (case, tool, message) in [
        ("sound", "ghdl --program ./absent", "`./absent` does not start"),
        ("sound", "nvc --program absent-from-the-path", "put it on the PATH"),
        ("sound", "nvc --backend llvm", "no option `--backend`"),
        ("sound", "ghdl --program", "needs a value"),
        ("sound", "ghdl --backend=arm", "no back end `arm`"),
        ("sound", "ghdl --backend llvm --program ./sham", "it is GHDL 9, mcode code generator"),
        ("one", "ghdl --program ./sham", "runs cases of hvhdl, not of hll"),
    ] {
        folder.refuses(&format!("test {case}.json --tool '{tool}'"), message);
    }
}
