//! What ten times the job costs: a larger model, and a longer run.

use std::process::Command;

use crate::measure::{self, Throughput};

/// A model, and the command that runs it for some steps.
pub struct Job {
    pub size: usize,
    pub command_for: Box<dyn Fn(u64) -> Command>,
}

/// Each pair is a model and one of about ten times its size, after the unit of that size.
pub fn in_size<const N: usize>(pairs: [(&str, [Job; 2]); N]) {
    println!(
        "\n| grows in | size | start-up (ms) | time a step (µs) | peak memory (MiB) |\n\
         | --- | ---: | ---: | ---: | ---: |"
    );
    for (unit, jobs) in pairs {
        let figures = jobs.each_ref().map(|job| measure::brief_throughput(&job.command_for));
        let of = |figure: fn(&Throughput) -> f64| figures.each_ref().map(figure);
        println!(
            "| {unit} | {} | {} | {} | {} |",
            cell(jobs.map(|job| job.size as f64), 0),
            cell(of(|it| it.start_up_seconds * 1e3), 0),
            cell(of(|it| 1e6 / it.steps_a_second), 1),
            cell(of(|it| it.peak_mebibytes), 0),
        );
    }
}

/// The table of runs for `steps` and for ten times as many, with each way of showing a run.
/// Take it before any large model is made, since no peak reads lower than this process's size.
pub fn in_steps(steps: u64, run: impl Fn() -> Command) -> String {
    let mut table = String::from(
        "\n| output | steps | time (ms) | peak memory (MiB) |\n| --- | ---: | ---: | ---: |\n",
    );
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (options, steps) in [
        ("--last", 100 * steps),
        ("--format text", steps),
        ("--format json", steps),
        ("--csv trace.csv", steps),
        ("--vcd trace.vcd", steps),
    ] {
        let counts = [steps, 10 * steps];
        let runs = counts.map(|steps| {
            let mut command = run();
            command.current_dir(&folder).args(options.split(' '));
            measure::unheard(command.args(["--force", "--steps", &steps.to_string()]))
        });
        table += &format!(
            "| `{options}` | {} | {} | {} |\n",
            cell(counts.map(|steps| steps as f64), 0),
            cell(runs.each_ref().map(|it| it.seconds * 1e3), 0),
            cell(runs.each_ref().map(|it| it.peak_mebibytes), 0),
        );
    }
    table
}

fn cell([small, large]: [f64; 2], decimals: usize) -> String {
    format!("{small:.decimals$} → {large:.decimals$} (×{:.1})", large / small)
}
