//! H-VHDL beside GHDL and Verilator, on a ring of places and transitions and on a net with conflicts.
//!
//! If `LOCKSTEP_OUTSIDE` is set, the entities are those of the thesis, from its folder `vhdl`.
//! Otherwise they are our own, which have the same interface.

mod net;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use self::net::Net;
use crate::growth::{self, Job};
use crate::measure::{self, Throughput};

const PLACES: usize = 200;
/// The run that is timed from the source text, and whose results are compared.
const CYCLES: u64 = 20_000;
/// The design whose traces are written.
const TRACED: &str = "corpus/hvhdl/examples/buffer-net.vhd";

struct Figures {
    simulator: &'static str,
    /// Its start-up includes all that is done to the source.
    throughput: Throughput,
    seconds_from_source: f64,
    /// The bits of the net's output after [`CYCLES`].
    result: String,
}

pub fn run() {
    let in_steps = growth::in_steps(2_000, || {
        let mut command = measure::lockstep();
        command.arg("run").arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(TRACED));
        command.args(["--random", "1"]);
        command
    });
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
    Design::new("ring", Net::ring(PLACES), &entities).compare();
    Design::new("net with conflicts", Net::with_conflicts(PLACES), &entities).compare();

    // A place holds 255 tokens at most, and the larger ring has 250 in all.
    let jobs = [100, 1000].map(|places| {
        let design = Design::new("ring", Net::ring(places), &entities);
        Job {
            size: design.net.instances(),
            command_for: Box::new(move |cycles| design.last(cycles)),
        }
    });
    growth::in_size([("instances", jobs)]);
    println!("{in_steps}");
}

struct Design {
    name: String,
    net: Net,
    /// It has the net and its testbenches, and gets what the peers build.
    folder: PathBuf,
    files: Vec<PathBuf>,
}

impl Design {
    fn new(kind: &str, net: Net, entities: &[PathBuf]) -> Design {
        let name = format!("{kind}, {} instances", net.instances());
        let (vhdl, testbench, harness) =
            (net.vhdl(), net.testbench(), include_str!("hvhdl/verilator.cpp"));
        let texts = [("net.vhd", &*vhdl), ("bench.vhd", &testbench), ("main.cpp", harness)];
        let folder = measure::folder_with(&name, &texts);
        Design { name, net, files: [entities, &[folder.join("net.vhd")]].concat(), folder }
    }

    fn compare(&self) {
        let ours = self.lockstep();
        let peers =
            [self.ghdl("ghdl-mcode", false), self.ghdl("ghdl-llvm", true), self.verilator()];
        for figures in [&ours].into_iter().chain(peers.iter().flatten()) {
            let Figures { simulator, throughput, seconds_from_source, result } = figures;
            assert_eq!(*result, ours.result, "{simulator} ends the {} in another state", self.name);
            println!(
                "| {} | {simulator} | {:.0} | {:.1} | {:.2} | {seconds_from_source:.2} | {:.0} |",
                self.name,
                throughput.steps_a_second,
                ours.throughput.steps_a_second / throughput.steps_a_second,
                throughput.start_up_seconds,
                throughput.peak_mebibytes,
            );
        }
    }

    fn last(&self, cycles: u64) -> Command {
        let mut command = measure::lockstep();
        command.args(["run", "--format", "json", "--last", "--top", "net", "--steps"]);
        command.arg(cycles.to_string()).args(&self.files);
        command
    }

    fn lockstep(&self) -> Figures {
        let whole = measure::best(&mut self.last(CYCLES));
        let outcome: Value = serde_json::from_str(&whole.stdout).expect("an outcome");
        let bits = outcome["result"]["trace"][0]["result"].as_array().expect("the output");
        Figures {
            simulator: "Lockstep",
            throughput: measure::brief_throughput(|cycles| self.last(cycles)),
            seconds_from_source: whole.seconds,
            result: bits.iter().map(|bit| if *bit == true { '1' } else { '0' }).collect(),
        }
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).args(arguments.split(' '));
        command
    }

    /// A back end that does not link elaborates when it runs.
    fn ghdl(&self, program: &'static str, links: bool) -> Option<Figures> {
        measure::installed(program)?;
        fs::create_dir(self.folder.join(program)).expect("the folder is writable");
        let options = format!("--workdir={program}{}", if links { " -O2" } else { "" });
        let ghdl = |verb: &str| self.command(program, &format!("{verb} {options}"));
        let mut building = measure::once(ghdl("-a").args(&self.files).arg("bench.vhd")).seconds;
        if links {
            building += measure::once(ghdl("-e").arg("bench")).seconds;
        }
        Some(peer(program, building, |cycles| {
            self.command(program, &format!("-r --workdir={program} bench -gcycles={cycles}"))
        }))
    }

    /// It runs the Verilog to which GHDL synthesizes the net.
    fn verilator(&self) -> Option<Figures> {
        measure::installed("verilator").and(measure::installed("ghdl"))?;
        let mut synthesis = self.command("ghdl", "synth --out=verilog");
        let synthesis = measure::once(synthesis.args(&self.files).args(["-e", "net"]));
        fs::write(self.folder.join("net.v"), synthesis.stdout).expect("the folder is writable");
        let options = "--cc --exe --build -O3 -Wno-fatal --x-assign fast --x-initial fast \
                       -MAKEFLAGS OPT_FAST=-O2 --top-module net net.v main.cpp -CFLAGS";
        let bits = format!("-DBITS={}", self.net.bits());
        let build = measure::once(self.command("verilator", options).arg(bits));
        Some(peer("Verilator", synthesis.seconds + build.seconds, |cycles| {
            self.command(self.folder.join("obj_dir/Vnet"), &cycles.to_string())
        }))
    }
}

/// A simulator that has taken `building` seconds over the source.
fn peer(simulator: &'static str, building: f64, command_for: impl Fn(u64) -> Command) -> Figures {
    let whole = measure::once(&mut command_for(CYCLES));
    let (_, result) = whole.stdout.split_once("result=").expect("the testbench reports");
    let mut throughput = measure::brief_throughput(command_for);
    throughput.start_up_seconds += building;
    let seconds_from_source = building + whole.seconds;
    Figures { simulator, throughput, seconds_from_source, result: result.trim().to_owned() }
}
