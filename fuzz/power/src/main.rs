//! Prints how many cases it takes to find each misreading.

use lockstep_power::{CATALOGUES, search};

fn main() -> Result<(), lockstep_harness::Error> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    for catalogue in CATALOGUES {
        let (language, mut misreadings) = (catalogue.language.name(), catalogue.misreadings());
        for seed in (1..=10).filter(|_| wanted.iter().any(|name| name == language)) {
            let hits = search::first_hits(catalogue, &misreadings, seed, 10_000)?;
            let mut cases = hits.into_iter().map(|hit| hit.map(|hit| hit.cases));
            // One that a seed misses has failed, and is not looked for again.
            misreadings.retain(|misreading| {
                let cases = cases.next().flatten();
                println!("{language} {} {seed} {}", misreading.name, cases.unwrap_or(0));
                cases.is_some()
            });
        }
    }
    Ok(())
}
