//! The tables that the measurements print.

use std::time::Duration;

use lockstep_harness::triage::Signature;
use lockstep_power::catalogue::{Catalogue, Description};
use lockstep_power::grouping::{Fate, count_groups};

/// The first case of one seed that shows one fault, and what it was minimized to.
pub struct Sample {
    pub fault: &'static str,
    pub cases: u64,
    pub size: usize,
    pub processor_time: Duration,
    pub signature: Signature,
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

pub fn beliefs(faults: &[Description]) {
    heading(&["misreading", "belief"]);
    faults.iter().for_each(|fault| println!("| `{}` | {} |", fault.name, fault.belief));
}

pub fn findings(catalogue: Catalogue, faults: &[Description], samples: &[Sample], seeds: u64) {
    let size = format!("median {}", catalogue.unit);
    heading(&[
        "misreading",
        "seeds",
        "median cases",
        "most cases",
        &size,
        "most seconds",
        "groups",
        "shares a group with",
    ]);
    for fault in faults {
        let (own, others): (Vec<_>, Vec<_>) = samples.iter().partition(|it| it.fault == fault.name);
        let shares =
            |other: &&Sample| own.iter().any(|it| it.signature.same_fault(&other.signature));
        let mut merged: Vec<_> = others.into_iter().filter(shares).map(|it| it.fault).collect();
        merged.sort_unstable();
        merged.dedup();
        let groups = count_groups(&own.iter().map(|it| it.signature.clone()).collect::<Vec<_>>());
        println!(
            "| `{}` | {} of {seeds} | {} | {groups} | {} |",
            fault.name,
            own.len(),
            figures(&own),
            merged.join(", ")
        );
    }
    println!("| all | | {} | | |", figures(&samples.iter().collect::<Vec<_>>()));
}

/// The median and the most cases, the median size, and the longest minimization.
fn figures(samples: &[&Sample]) -> String {
    let Some(slowest) = samples.iter().map(|it| it.processor_time).max() else {
        return "| | |".to_owned();
    };
    let sorted = |figure: fn(&Sample) -> u64| {
        let mut all: Vec<u64> = samples.iter().map(|it| figure(it)).collect();
        all.sort_unstable();
        all
    };
    let (cases, sizes, middle) =
        (sorted(|it| it.cases), sorted(|it| it.size as u64), samples.len() / 2);
    format!(
        "{} | {} | {} | {:.1}",
        cases[middle],
        cases[cases.len() - 1],
        sizes[middle],
        slowest.as_secs_f64()
    )
}

pub fn fates(fates: &[Fate]) {
    for (Fate { fault, cases, excused, findings }, other) in fates.iter().zip(fates.iter().rev()) {
        println!(
            "| `{}` | `{}` | {cases} | {excused} | {} |",
            fault.name,
            other.fault.name,
            findings.len()
        );
    }
}
