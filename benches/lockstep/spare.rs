//! Two analyses of generated While programs, on both engines and beside the `ascent` crate.
//!
//! `LOCKSTEP_BENCH_STATEMENTS=300` takes that size in place of the usual ones.

mod datalog;
mod program;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::measure::{self, Measurement};
use program::Program;

/// The first argument with which this binary runs as the peer.
pub const PEER: &str = "spare-peer";
const SIZES: [usize; 2] = [1_000, 10_000];
const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/spare/examples");

#[derive(Clone, Copy, PartialEq)]
enum Analysis {
    ReachingDefinitions,
    ConstantPropagation,
}

impl Analysis {
    fn name(self) -> &'static str {
        match self {
            Analysis::ReachingDefinitions => "reaching-definitions",
            Analysis::ConstantPropagation => "constant-propagation",
        }
    }
}

/// Which states are written. Writing them all can take longer than finding them.
#[derive(Clone, Copy, PartialEq)]
enum States {
    All,
    Last,
}

impl States {
    fn name(self) -> &'static str {
        match self {
            States::All => "all",
            States::Last => "last",
        }
    }
}

pub fn run() {
    let sizes = match std::env::var("LOCKSTEP_BENCH_STATEMENTS") {
        Ok(size) => vec![size.parse().expect("a number of statements")],
        Err(_) => SIZES.to_vec(),
    };
    println!(
        "| analysis | statements | states written | reference | optimized | ascent \
         | reference ÷ optimized | ascent ÷ optimized |"
    );
    println!("| --- | ---: | --- | ---: | ---: | ---: | ---: | ---: |");
    for analysis in [Analysis::ReachingDefinitions, Analysis::ConstantPropagation] {
        for &size in &sizes {
            for states in [States::All, States::Last] {
                row(analysis, size, states);
            }
        }
    }
    println!("\nThe results are equal. The `ascent` program has no source or tree to read.\n");
}

/// Prints reaching definitions for the program of a size, given the size and the states to write.
pub fn peer(arguments: &[String]) {
    let [size, states] = arguments else { panic!("expected a size and the states to write") };
    let program = Program::generate(size.parse().expect("a number of statements"));
    datalog::print(&program, states == States::All.name());
}

fn row(analysis: Analysis, size: usize, states: States) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (source, tree) = (folder.path().join("analysis.spare"), folder.path().join("program.tree"));
    std::fs::write(&source, specification(analysis, states)).expect("it is written");
    std::fs::write(&tree, Program::generate(size).to_string()).expect("it is written");

    let [reference, optimized] =
        ["reference", "optimized"].map(|name| engine(name, &source, &tree));
    let found = result(&optimized);
    assert!(result(&reference) == found, "the engines disagree");
    let ascent = (analysis == Analysis::ReachingDefinitions).then(|| {
        let mut command = Command::new(std::env::current_exe().expect("this binary"));
        let ascent = measure::best(command.args([PEER, &size.to_string(), states.name()]));
        assert!(datalog::agrees(&ascent.stdout, &found), "ascent and the engines disagree");
        ascent
    });

    let cost = |run: &Measurement| format!("{:.3} s", run.seconds);
    let ratio = |run: &Measurement| format!("{:.1}", run.seconds / optimized.seconds);
    let cells = [
        analysis.name().to_owned(),
        size.to_string(),
        states.name().to_owned(),
        cost(&reference),
        cost(&optimized),
        ascent.as_ref().map(cost).unwrap_or_default(),
        ratio(&reference),
        ascent.as_ref().map(ratio).unwrap_or_default(),
    ];
    println!("| {} |", cells.join(" | "));
}

/// The example, without its collect option if only the last state is wanted.
fn specification(analysis: Analysis, states: States) -> String {
    const COLLECT: &str = " collect State1";
    let text = std::fs::read_to_string(format!("{EXAMPLES}/{}.spare", analysis.name()));
    let text = text.expect("the example is there");
    assert!(text.contains(COLLECT), "the example collects its states");
    if states == States::All { text } else { text.replace(COLLECT, "") }
}

fn engine(name: &str, source: &Path, tree: &Path) -> Measurement {
    let mut command = measure::lockstep();
    command.arg("run").arg(format!("{EXAMPLES}/while.spare")).arg(source).arg("--tree").arg(tree);
    command.args(["--args", r#"[{"bottom": true}]"#, "--fuel", "100000000000"]);
    command.args(["--max-scalars", "1000000000"]);
    measure::best(command.args(["--engine", name, "--format", "json"]))
}

fn result(run: &Measurement) -> Value {
    serde_json::from_str::<Value>(&run.stdout).expect("an outcome")["result"].take()
}
