//! HLL on both engines: an arithmetic model, and the AIGER circuits under `LOCKSTEP_OUTSIDE`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::measure::{self, Throughput};

/// The number of steps after which the engines must agree before they are timed.
const STEPS_COMPARED: u64 = 20;

pub fn benchmark() {
    println!("| model | engine | steps a second | start-up, ms | peak memory, MiB | speed-up |");
    println!("| --- | --- | ---: | ---: | ---: | ---: |");
    compare(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/models/odometry.hll"));
    let Some(outside) = env::var_os("LOCKSTEP_OUTSIDE").map(PathBuf::from) else {
        return println!("\nSet LOCKSTEP_OUTSIDE to measure the AIGER circuits too.\n");
    };
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    for circuit in circuits(&outside) {
        let mut convert = Command::new("python3");
        convert.arg(outside.join("../tools/aag2hll.py")).arg(&circuit);
        let model = folder.path().join(circuit.file_name().expect("a file")).with_extension("hll");
        fs::write(&model, measure::once(&mut convert).stdout).expect("the model is written");
        compare(&model);
    }
    println!();
}

/// The largest first.
fn circuits(outside: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(outside.join("aiger")).expect("LOCKSTEP_OUTSIDE has `aiger/`");
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.expect("it is listed").path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "aag"));
    files.sort_by_key(|file| std::cmp::Reverse(file.metadata().expect("it is there").len()));
    files
}

fn run(model: &Path, engine: &str, steps: u64) -> Command {
    let mut command = measure::lockstep();
    command.arg("run").arg(model).args(["--engine", engine, "--format", "json"]);
    command.args(["--random", "1", "--last", "--steps", &steps.to_string()]);
    command
}

fn compare(model: &Path) {
    measure::once(&mut run(model, "both", STEPS_COMPARED));
    let name = model.file_stem().expect("a file").display();
    let mut baseline = None;
    for engine in ["reference", "optimized"] {
        let Throughput { start_up_seconds, steps_a_second, peak_mebibytes } =
            measure::throughput(|steps| run(model, engine, steps));
        let speed_up = steps_a_second / *baseline.get_or_insert(steps_a_second);
        let start_up = start_up_seconds * 1e3;
        println!(
            "| {name} | {engine} | {steps_a_second:.0} | {start_up:.1} | {peak_mebibytes:.1} \
             | {speed_up:.0} |"
        );
    }
}
