//! Two analyses of generated While programs, on both engines and beside the `ascent` crate.
//!
//! `LOCKSTEP_BENCH_STATEMENTS=300` takes that size in place of 10,000.

mod datalog;
mod evaluation;
mod growth;
mod program;
mod work;

use std::process::Command;

use serde_json::Value;

use crate::measure::{self, Measurement};
use program::{Program, Size};
use work::{Analysis, States, Work};

/// The first argument with which this binary runs as a process to be measured.
pub const PEER: &str = "spare-peer";
const ANALYSES: [Analysis; 2] = [Analysis::ReachingDefinitions, Analysis::ConstantPropagation];
const FEW_VARIABLES: usize = 32;
const MANY_VARIABLES: usize = 256;

pub fn run() {
    let statements = std::env::var("LOCKSTEP_BENCH_STATEMENTS")
        .map_or(10_000, |size| size.parse().expect("a number of statements"));
    let size = Size { statements, variables: FEW_VARIABLES };
    growth::table(size);
    let full = [
        (size, States::All),
        (size, States::Last),
        (Size { variables: MANY_VARIABLES, ..size }, States::Last),
    ];
    let tenth = Size { statements: statements / 10, ..size };
    let all = [(tenth, States::All), (tenth, States::Last)].into_iter().chain(full);
    let ratios = ["ascent", "reference ÷ optimized", "ascent ÷ optimized"];
    comparison("Whole processes", &ratios, all, whole_processes);
    comparison("Evaluation alone", &ratios[1..2], full.into_iter(), evaluation::cells);
    println!("The results are equal. The `ascent` program has no source or tree to read.\n");
}

/// Runs as `ascent`, given the size of the program and the states to write; or takes some figures.
pub fn peer(arguments: &[String]) {
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["ascent", statements, variables, states] => {
            let [statements, variables] =
                [statements, variables].map(|n| n.parse().expect("a size"));
            let program = Program::generate(Size { statements, variables });
            datalog::print(&program, *states == States::All.name());
        }
        ["evaluate", engine] => evaluation::perform(engine),
        ["watch", arguments @ ..] => growth::watch(arguments),
        _ => panic!("expected `ascent`, `evaluate` or `watch`, and its arguments"),
    }
}

fn this_binary() -> Command {
    let mut command = Command::new(std::env::current_exe().expect("this binary"));
    command.arg(PEER);
    command
}

/// The best of three runs, or of nine where they are so short that noise would show.
fn best_of<T>(mut run: impl FnMut() -> T, seconds: fn(&T) -> f64) -> T {
    let first = run();
    let more = std::iter::repeat_with(run).take(if seconds(&first) < 0.1 { 8 } else { 2 });
    more.fold(first, |best, run| if seconds(&run) < seconds(&best) { run } else { best })
}

fn fastest(command: &mut Command) -> Measurement {
    best_of(|| measure::once(command), |run| run.seconds)
}

/// The figures that a process prints as a JSON list. The first is a time, and picks the best run.
fn reported(command: &mut Command) -> Vec<f64> {
    let run = || serde_json::from_str(&measure::once(command).stdout).expect("a list of figures");
    best_of(run, |figures: &Vec<f64>| figures[0])
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", seconds * 1e3)
}

fn head(title: &str, columns: &[&str]) {
    println!("{title}:\n\n| analysis | states written | {} |", columns.join(" | "));
    println!("| --- | --- |{}", " ---: |".repeat(columns.len()));
}

/// `cells` gives the two engines' times, and then the `further` columns.
fn comparison(
    title: &str,
    further: &[&str],
    rows: impl Iterator<Item = (Size, States)> + Clone,
    cells: fn(&Work) -> Vec<String>,
) {
    head(title, &[&["statements", "variables", "reference", "optimized"], further].concat());
    for analysis in ANALYSES {
        for (size @ Size { statements, variables }, states) in rows.clone() {
            let work = Work::new(analysis, size, states);
            println!("| {work} | {statements} | {variables} | {} |", cells(&work).join(" | "));
        }
    }
    println!();
}

fn whole_processes(work: &Work) -> Vec<String> {
    let (reference, optimized) = (fastest(&mut work.reference()), fastest(&mut work.optimized()));
    assert!(reference.stdout == optimized.stdout, "the engines disagree");
    let ascent = (work.analysis == Analysis::ReachingDefinitions).then(|| {
        let size = [work.size.statements, work.size.variables].map(|n| n.to_string());
        let ascent = fastest(this_binary().arg("ascent").args(size).arg(work.states.name()));
        let outcome: Value = serde_json::from_str(&optimized.stdout).expect("an outcome");
        assert!(datalog::agrees(&ascent.stdout, &outcome["result"]), "ascent and we disagree");
        ascent.seconds
    });
    let ratio = |seconds: f64| format!("{:.1}", seconds / optimized.seconds);
    vec![
        milliseconds(reference.seconds),
        milliseconds(optimized.seconds),
        ascent.map(milliseconds).unwrap_or_default(),
        ratio(reference.seconds),
        ascent.map(ratio).unwrap_or_default(),
    ]
}
