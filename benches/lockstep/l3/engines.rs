//! Instructions a second on both engines, with our RV32I model sieving primes.
//!
//! `LOCKSTEP_L3_CASES` may list the paths of cases for other models, as `PATH` lists folders. Each
//! must take steps without end, since the benchmark chooses how many.

use std::env;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::measure;

/// The run whose results are compared.
const COMPARED_STEPS: u64 = 1_000;
/// No engine takes this many steps in a second.
const TOO_MANY_STEPS: u64 = 1 << 36;

pub fn run() {
    println!(
        "| model | engine | instructions a second | times the reference | start-up (s) \
         | peak memory (MiB) |\n| --- | --- | ---: | ---: | ---: | ---: |"
    );
    compare("rv32i", sieve);
    for case in env::var_os("LOCKSTEP_L3_CASES").iter().flat_map(env::split_paths) {
        let name = case.file_stem().expect("a case is a file").display().to_string();
        compare(&name, |command| _ = command.arg(&case));
    }
    println!();
}

/// Counts the primes below 100,000, for more rounds than any run reaches.
fn sieve(command: &mut Command) {
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/l3/examples"));
    command.args(["rv32i.spec", "--image=primes.hex", "--load=Store", "--globals=PC,gpr"]);
    command.arg("--eval=Reset ($entry); X(10) <- 100000; X(11) <- 0x7FFFFFFF");
}

fn compare(name: &str, add_model: impl Fn(&mut Command)) {
    let command = |engine: &str, steps: u64| {
        assert!(steps < TOO_MANY_STEPS, "{name} halts");
        let mut command = measure::lockstep();
        command.args(["run", "--format=json", "--engine", engine, "--steps", &steps.to_string()]);
        add_model(&mut command);
        command
    };
    // With both engines, the command fails at the first step after which the states differ.
    let outcome = measure::once(&mut command("both", COMPARED_STEPS)).stdout;
    let outcome: Value = serde_json::from_str(&outcome).expect("an outcome is JSON");
    assert_eq!(outcome["result"]["steps"], COMPARED_STEPS, "{name} halts");

    let engines = ["reference", "optimized"];
    let figures = engines.map(|engine| measure::throughput(|steps| command(engine, steps)));
    for (engine, own) in engines.iter().zip(&figures) {
        println!(
            "| {name} | {engine} | {:.0} | {:.0} | {:.3} | {:.0} |",
            own.steps_a_second,
            own.steps_a_second / figures[0].steps_a_second,
            own.start_up_seconds,
            own.peak_mebibytes,
        );
    }
}
