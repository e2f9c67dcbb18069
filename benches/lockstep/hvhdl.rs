//! H-VHDL beside GHDL, on a ring of places and transitions and on a net with conflicts.
//!
//! If `LOCKSTEP_OUTSIDE` is set, the entities are those of the thesis, from its folder `vhdl`.
//! Otherwise they are our own, which have the same interface.

mod net;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use self::net::Net;
use crate::measure::{self, Throughput};

const PLACES: usize = 200;
/// The run that is timed from the source text, and whose results are compared.
const CYCLES: u64 = 20_000;

struct Figures {
    simulator: &'static str,
    throughput: Throughput,
    seconds_from_source: f64,
    /// The bits of the net's output after [`CYCLES`].
    result: String,
}

pub fn run() {
    let entities: Vec<PathBuf> = match std::env::var_os("LOCKSTEP_OUTSIDE") {
        Some(outside) => {
            println!("With the place and the transition of the thesis.\n");
            let folder = fs::canonicalize(outside).expect("the folder exists").join("vhdl");
            ["petri.vhd", "place.vhd", "transition.vhd"].map(|file| folder.join(file)).into()
        }
        None => {
            vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/lockstep/hvhdl/petri.vhd")]
        }
    };
    println!(
        "| design | simulator | cycles a second | Lockstep's lead | start-up (s) | source to cycle {CYCLES} (s) \
         | peak memory (MiB) |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |"
    );
    compare("ring", &Net::ring(PLACES), &entities);
    compare("net with conflicts", &Net::with_conflicts(PLACES), &entities);
    println!();
}

fn compare(name: &str, net: &Net, entities: &[PathBuf]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let write = |file: &str, text: String| {
        let path = folder.path().join(file);
        fs::write(&path, text).expect("the folder is writable");
        path
    };
    let mut files = entities.to_vec();
    files.push(write("net.vhd", net.vhdl()));
    let ours = lockstep(&files);
    files.push(write("bench.vhd", net.testbench()));
    let peers = [Ghdl::Mcode, Ghdl::Llvm].map(|backend| backend.measure(&files));
    for figures in [&ours].into_iter().chain(peers.iter().flatten()) {
        let Figures { simulator, throughput, seconds_from_source, result } = figures;
        assert_eq!(*result, ours.result, "{simulator} ends the {name} in another state");
        println!(
            "| {name}, {} instances | {simulator} | {:.0} | {:.1} | {:.2} | {seconds_from_source:.2} \
             | {:.0} |",
            net.instances(),
            throughput.steps_a_second,
            ours.throughput.steps_a_second / throughput.steps_a_second,
            throughput.start_up_seconds,
            throughput.peak_mebibytes,
        );
    }
}

fn lockstep(files: &[PathBuf]) -> Figures {
    let command_for = |cycles: u64| {
        let mut command = measure::lockstep();
        command.args(["run", "--format", "json", "--last", "--top", "net", "--steps"]);
        command.arg(cycles.to_string()).args(files);
        command
    };
    let whole = measure::best(&mut command_for(CYCLES));
    let outcome: Value = serde_json::from_str(&whole.stdout).expect("an outcome");
    let bits = outcome["result"]["trace"][0]["result"].as_array().expect("the output");
    Figures {
        simulator: "Lockstep",
        throughput: measure::throughput(command_for),
        seconds_from_source: whole.seconds,
        result: bits.iter().map(|bit| if *bit == true { '1' } else { '0' }).collect(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ghdl {
    Mcode,
    Llvm,
}

impl Ghdl {
    fn program(self) -> &'static str {
        if self == Ghdl::Mcode { "ghdl-mcode" } else { "ghdl-llvm" }
    }

    /// `None` if it is not installed.
    fn measure(self, files: &[PathBuf]) -> Option<Figures> {
        if Command::new(self.program()).arg("--version").output().is_err() {
            eprintln!("{} is not installed", self.program());
            return None;
        }
        let library = tempfile::tempdir().expect("a temporary folder");
        let ghdl = |verb: &str| {
            let mut command = Command::new(self.program());
            command.current_dir(library.path()).arg(verb);
            command.args((self == Ghdl::Llvm && verb != "-r").then_some("-O2"));
            command
        };
        let command_for = |cycles: u64| {
            let mut command = ghdl("-r");
            command.args(["bench", &format!("-gcycles={cycles}")]);
            command
        };
        let analysis = measure::once(ghdl("-a").args(files));
        // The mcode back end elaborates when it runs.
        let link = (self == Ghdl::Llvm).then(|| measure::once(ghdl("-e").arg("bench")).seconds);
        let whole = measure::best(&mut command_for(CYCLES));
        let (_, result) = whole.stdout.split_once("result=").expect("the testbench reports");
        Some(Figures {
            simulator: self.program(),
            throughput: measure::throughput(command_for),
            seconds_from_source: analysis.seconds + link.unwrap_or(0.0) + whole.seconds,
            result: result.trim().to_owned(),
        })
    }
}
