//! The benchmarks. `cargo bench -- NAME...` runs those named, and prints Markdown tables.
//!
//! Each figure is taken from a whole process, the `lockstep` command or a peer, as a user runs it.

mod hll;
mod hvhdl;
mod l3;
mod measure;
mod spare;

/// Each language's benchmark, by name.
const BENCHMARKS: &[(&str, fn())] =
    &[("hll", hll::benchmark), ("hvhdl", hvhdl::run), ("l3", l3::run), ("spare", spare::run)];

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
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            println!("## {name}\n");
            benchmark();
        }
    }
}
