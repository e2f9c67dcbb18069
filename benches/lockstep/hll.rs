//! HLL on both engines, beside the same models in C: a circuit, an interlocking and arithmetic.

mod gates;
mod interlocking;
mod streams;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use self::gates::Gates;
use self::interlocking::Layout;
use self::streams::Sources;
use crate::growth::{self, Job};
use crate::measure::{self, Throughput};

/// Under `LOCKSTEP_OUTSIDE`. Without it, the circuit is a multiplier of about as many gates.
const CIRCUIT: &str = "aiger/fermats-last-theorem-stateless-n4-16.aag";
const GATES: usize = 34_000;
const STATIONS: usize = 40;

/// The steps after which the reference, and the C program, must agree with the optimized engine.
const STEPS_BY_THE_RULES: u64 = 20;
const STEPS_IN_C: u64 = 10_000;

pub fn benchmark() {
    let odometry = odometry();
    let in_steps = growth::in_steps(5_000, || odometry.run());
    println!(
        "| model | engine | steps a second | times the reference | time ÷ C's | start-up (s) \
         | peak memory (MiB) |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |"
    );
    odometry.compare();
    let circuit = env::var_os("LOCKSTEP_OUTSIDE").map_or_else(
        || Gates::multiplier(GATES),
        |outside| {
            let text = fs::read_to_string(Path::new(&outside).join(CIRCUIT));
            Gates::from_aiger(&text.expect("LOCKSTEP_OUTSIDE has the circuit"))
        },
    );
    let line = Layout::new(STATIONS);
    Model::new(format!("circuit, {} gates", circuit.count()), circuit.sources()).compare();
    Model::new(format!("interlocking, {} routes", line.routes()), line.sources()).compare();

    let circuits = [10_000, 100_000].map(Gates::multiplier);
    let lines = [STATIONS / 4, 10 * STATIONS / 4].map(Layout::new);
    growth::in_size([
        ("gates", circuits.map(|it| job(it.count(), "multiplier", it.sources()))),
        ("routes", lines.map(|it| job(it.routes(), "line", it.sources()))),
    ]);
    println!("{in_steps}");
}

fn odometry() -> Model {
    let hll = include_str!("../models/odometry.hll").into();
    Model::new("odometry".into(), Sources { hll, c: include_str!("../models/odometry.c").into() })
}

fn job(size: usize, name: &str, sources: Sources) -> Job {
    let model = Model::new(format!("{name} {size}"), sources);
    Job { size, command_for: Box::new(move |steps| model.on("optimized", steps)) }
}

struct Model {
    name: String,
    /// It has `model.hll`, `model.c` and `driver.c`.
    folder: PathBuf,
}

impl Model {
    fn new(name: String, Sources { hll, c }: Sources) -> Model {
        let driver = include_str!("hll/driver.c");
        let files = [("model.hll", hll.as_str()), ("model.c", &c), ("driver.c", driver)];
        Model { folder: measure::folder_with(&name, &files), name }
    }

    fn run(&self) -> Command {
        let mut command = measure::lockstep();
        command.arg("run").arg(self.folder.join("model.hll")).args(["--random", "1"]);
        command
    }

    fn on(&self, engine: &str, steps: u64) -> Command {
        let mut command = self.run();
        command.args(["--engine", engine, "--format", "json", "--last"]);
        command.args(["--steps", &steps.to_string()]);
        command
    }

    fn in_c(&self, steps: u64) -> Command {
        let mut command = Command::new(self.folder.join("peer"));
        command.arg(steps.to_string());
        command
    }

    /// Its start-up is the time to compile. `None` if gcc is not installed.
    fn peer(&self) -> Option<Throughput> {
        let mut gcc = measure::installed("gcc")?;
        let build =
            measure::once(gcc.current_dir(&self.folder).args(["-O2", "-opeer", "driver.c"]));
        let theirs = measure::once(&mut self.in_c(STEPS_IN_C)).stdout;
        let ours = measure::once(&mut self.on("optimized", STEPS_IN_C)).stdout;
        let ours: Value = serde_json::from_str(&ours).expect("an outcome");
        assert_eq!(lines(&ours["result"]), theirs, "C ends {} in another state", self.name);
        let throughput = measure::brief_throughput(|steps| self.in_c(steps));
        Some(Throughput { start_up_seconds: build.seconds, ..throughput })
    }

    fn compare(&self) {
        measure::once(&mut self.on("both", STEPS_BY_THE_RULES));
        let in_c = self.peer();
        let [reference, optimized] = ["reference", "optimized"]
            .map(|engine| measure::brief_throughput(|steps| self.on(engine, steps)));
        let peer = in_c.iter().map(|figures| ("`gcc -O2`", figures));
        for (engine, figures) in
            [("reference", &reference), ("optimized", &optimized)].into_iter().chain(peer)
        {
            let Throughput { start_up_seconds, steps_a_second, peak_mebibytes } = figures;
            let against_c =
                in_c.as_ref().map(|c| format!("{:.2}", c.steps_a_second / steps_a_second));
            println!(
                "| {} | {engine} | {steps_a_second:.0} | {:.0} | {} | {start_up_seconds:.3} \
                 | {peak_mebibytes:.0} |",
                self.name,
                steps_a_second / reference.steps_a_second,
                against_c.unwrap_or_default(),
            );
        }
    }
}

/// The scalars of a result as the C program prints them.
fn lines(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().map(lines).collect(),
        Value::Object(fields) => fields.values().map(lines).collect(),
        Value::Bool(truth) => format!("{}\n", u8::from(*truth)),
        _ => format!("{value}\n"),
    }
}
