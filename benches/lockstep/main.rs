//! The benchmarks. `cargo bench -- NAME...` runs those named, and prints Markdown tables.
//!
//! A figure is taken from a whole process, the `lockstep` command or a peer, as a user runs it. Only
//! SPARE's evaluation and the stages of a generated case are timed within one.

mod growth;
mod harness;
mod hll;
mod hvhdl;
mod l3;
mod measure;
mod spare;

use std::process::Command;

/// Each benchmark, by name.
const BENCHMARKS: &[(&str, fn())] = &[
    ("hll", hll::benchmark),
    ("hvhdl", hvhdl::run),
    ("l3", l3::run),
    ("spare", spare::run),
    ("harness", harness::run),
];

fn main() {
    let mut names: Vec<String> = std::env::args().skip(1).collect();
    if names.first().is_some_and(|first| first == spare::PEER) {
        return spare::peer(&names[1..]);
    }
    // Cargo passes `--bench` to a benchmark, and leaves it out when it only tests the target.
    if !names.iter().any(|name| name == "--bench") {
        return;
    }
    names.retain(|name| !name.starts_with('-'));
    for (name, benchmark) in BENCHMARKS {
        if names == [*name] {
            println!("## {name}\n");
            benchmark();
        } else if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            // A child's peak memory starts at its parent's size, so each benchmark starts afresh.
            let mut alone = Command::new(std::env::current_exe().expect("this program has a path"));
            assert!(alone.args(["--bench", name]).status().expect("it starts").success());
        }
    }
}
