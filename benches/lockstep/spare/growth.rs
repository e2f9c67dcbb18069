//! The optimized engine at ten times the tree.

use std::process::Command;

use lockstep_syntax::Limit;

use super::program::Size;
use super::work::{States, Work};
use super::{ANALYSES, head, reported, this_binary};
use crate::measure;

pub fn table(size: Size) {
    let columns = ["statements", "start-up (ms)", "a statement (µs)", "peak (MiB)", "output (kB)"];
    head("Growth", &columns);
    for analysis in ANALYSES {
        for states in [States::All, States::Last] {
            let works = [size.statements, 10 * size.statements]
                .map(|statements| Work::new(analysis, Size { statements, ..size }, states));
            let [small, large] = works.each_ref().map(figures);
            let cell = |((small, large), decimals): ((f64, f64), usize)| {
                format!("{small:.decimals$} → {large:.decimals$} (×{:.1})", large / small)
            };
            let cells: Vec<_> =
                small.into_iter().zip(large).zip([0, 0, 2, 0, 0]).map(cell).collect();
            println!("| {} | {} |", works[0], cells.join(" | "));
        }
    }
    println!();
}

fn figures(work: &Work) -> [f64; 5] {
    // Every state of 100,000 statements is a longer result than the default fuel allows.
    let fuel = (10 * Limit::Fuel.default_value()).to_string();
    let watched = |mut run: Command| {
        run.args(["--fuel", &fuel]);
        reported(this_binary().arg("watch").args(run.get_args()).current_dir(&work.folder))
    };
    let (start_up, statements) = (watched(work.start_up())[0], work.size.statements as f64);
    let [seconds, peak, bytes] = watched(work.optimized())[..] else { panic!("three figures") };
    [statements, start_up * 1e3, (seconds - start_up) / statements * 1e6, peak, bytes / 1e3]
}

/// Runs `lockstep`, and prints its time, its peak memory and the length of its output. This takes a
/// fresh process, since a child's peak starts at its parent's size.
pub fn watch(arguments: &[&str]) {
    let run = measure::once(measure::lockstep().args(arguments));
    println!("{:?}", [run.seconds, run.peak_mebibytes, run.stdout.len() as f64]);
}
