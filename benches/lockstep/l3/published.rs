//! Published models from `LOCKSTEP_OUTSIDE`, unchanged, on the optimized engine and on L3 itself.
//!
//! `NAME.spec` in this folder is read after a model, and gives both sides the same three operations.
//! `NAME-PROGRAM.txt` is a program: on each line, an instruction in hexadecimal and in assembly.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use super::export::Installation;
use crate::measure::{self, Throughput};

/// Each model's name, its folder and its files.
const MODELS: [[&str; 3]; 2] = [
    ["l3riscv", "l3riscv/src/l3", "riscv-print riscv"],
    [
        "mips",
        "isa-models/mips",
        "mips-base mips-memory fpu/state fpu/instructions mips fpu/decode mips-run",
    ],
];
const PROGRAMS: [&str; 2] = ["mix", "sieve"];
/// The run whose final states are compared. It takes each program through a whole round.
const COMPARED_STEPS: u64 = 50_000;

struct Model {
    name: &'static str,
    files: Vec<PathBuf>,
}

pub fn run() {
    let models: Vec<Model> = MODELS.into_iter().filter_map(Model::find).collect();
    if models.is_empty() {
        return println!();
    }
    let peer = Installation::find();
    if peer.is_none() {
        println!("L3 itself is left out: it needs `l3`, `poly` and `polyc` on the PATH.\n");
    }
    println!(
        "| model | program | simulator | instructions a second | Lockstep's lead | start-up (s) \
         | peak memory (MiB) |\n| --- | --- | --- | ---: | ---: | ---: | ---: |"
    );
    for model in &models {
        PROGRAMS.into_iter().for_each(|program| model.compare_runs(program, peer.as_ref()));
    }
    println!(
        "\n| model | checker | time (s) | Lockstep's lead | peak memory (MiB) |\n\
         | --- | --- | ---: | ---: | ---: |"
    );
    models.iter().for_each(|model| model.compare_checks(peer.as_ref()));
    println!();
}

fn own_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/lockstep/l3").join(name)
}

impl Model {
    fn find([name, folder, files]: [&'static str; 3]) -> Option<Self> {
        let folder = Path::new("l3").join(folder);
        let outside = env::var_os("LOCKSTEP_OUTSIDE");
        let Some(found) = outside.and_then(|at| Path::new(&at).join(&folder).canonicalize().ok())
        else {
            println!("{name} is left out: LOCKSTEP_OUTSIDE has no `{}`.", folder.display());
            return None;
        };
        let files = files.split(' ').map(|file| found.join(file).with_extension("spec"));
        Some(Self { name, files: files.collect() })
    }

    fn compare_runs(&self, program: &str, peer: Option<&Installation>) {
        let name = self.name;
        let files = [&self.files[..], &[own_file(&format!("{name}.spec"))]].concat();
        let code = machine_code(&own_file(&format!("{name}-{program}.txt")));
        let ours = |steps: u64| {
            let mut command = measure::lockstep();
            command.args(["run", "--format=json", "--globals="]).args(&files);
            command.arg(format!("--eval=BenchStart (list {{ {} }})", code.join(", ")));
            command.args(["--step=BenchStep", "--finally=BenchState", &format!("--steps={steps}")]);
            command
        };
        let theirs = peer.map(|peer| peer.simulator(name, &files)).map(|simulator| {
            let code = &code;
            move |steps: u64| {
                let mut command = Command::new(&simulator);
                // More threads would only add to its processor time.
                command.args(["--gcthreads", "1", &steps.to_string()]).args(code);
                command
            }
        });
        if let Some(theirs) = &theirs {
            let outcome = measure::once(&mut ours(COMPARED_STEPS)).stdout;
            let outcome: Value = serde_json::from_str(&outcome).expect("an outcome is JSON");
            let state = measure::once(&mut theirs(COMPARED_STEPS)).stdout;
            assert_eq!(outcome["result"]["value"], state, "{name} ends {program} in two states");
        }
        let own = measure::throughput(ours);
        let row = |simulator: &str, figures: &Throughput| {
            println!(
                "| {name} | {program} | {simulator} | {:.0} | {:.0} | {:.3} | {:.0} |",
                figures.steps_a_second,
                own.steps_a_second / figures.steps_a_second,
                figures.start_up_seconds,
                figures.peak_mebibytes,
            );
        };
        row("Lockstep", &own);
        theirs.into_iter().for_each(|theirs| row("L3's export", &measure::throughput(theirs)));
    }

    fn compare_checks(&self, peer: Option<&Installation>) {
        let own = measure::best(measure::lockstep().arg("check").args(&self.files));
        let theirs = peer.map(|peer| peer.check(&self.files));
        let checkers = [("Lockstep", &own)].into_iter().chain(theirs.iter().map(|l3| ("L3", l3)));
        for (checker, figures) in checkers {
            println!(
                "| {} | {checker} | {:.3} | {:.0} | {:.0} |",
                self.name,
                figures.seconds,
                figures.seconds / own.seconds,
                figures.peak_mebibytes,
            );
        }
    }
}

/// The instructions of a program, in decimal.
fn machine_code(listing: &Path) -> Vec<String> {
    let listing = fs::read_to_string(listing).expect("the program is readable");
    let lines = listing.lines().filter(|line| !line.starts_with('#'));
    let words = lines.map(|line| u32::from_str_radix(&line[..8], 16).expect("an instruction"));
    words.map(|word| word.to_string()).collect()
}
