//! Measures the harness on the catalogue, and prints the figures as Markdown tables.

mod table;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use lockstep_harness::triage::Signature;
use lockstep_harness::{Error, Language};
use lockstep_power::catalogue::{Catalogue, Description};
use lockstep_power::reduction::{self, Reduction};
use lockstep_power::search::{self, Subject};
use lockstep_power::{CATALOGUES, grouping};
use serde_json::json;

use self::table::Sample;

/// Measure how well the harness finds, groups and minimizes faults that are put in on purpose
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    measure: Measure,

    /// Only this language; may be repeated
    #[arg(long, global = true, value_name = "LANG", value_parser = language)]
    lang: Vec<&'static str>,

    /// Only this misreading; may be repeated
    #[arg(long, global = true, value_name = "NAME")]
    only: Vec<String>,
}

#[derive(Subcommand)]
enum Measure {
    /// Print the catalogue
    List,
    /// Find each misreading with each seed, and minimize the first case that shows it
    Find {
        #[arg(long, value_name = "S", default_value_t = 1)]
        first_seed: u64,
        #[arg(long, value_name = "N", default_value_t = 10)]
        seeds: u64,
        /// The most cases of one seed
        #[arg(long, value_name = "N", default_value_t = 10_000)]
        cases: u64,
        /// Print each minimized case to standard error, as a line of JSON
        #[arg(long)]
        log: bool,
    },
    /// Run campaigns against engines with two misreadings each
    Group {
        #[arg(long, value_name = "S", default_value_t = 1)]
        seed: u64,
        #[arg(long, value_name = "N", default_value_t = 500)]
        cases: u64,
    },
    /// Minimize each first case twice, and again with every misreading that it does not show
    Slip {
        #[arg(long, value_name = "S", default_value_t = 1)]
        seed: u64,
        #[arg(long, value_name = "N", default_value_t = 10_000)]
        cases: u64,
    },
    /// Minimize a program of a thousand lines
    Long,
}

fn language(name: &str) -> Result<&'static str, Error> {
    Ok(<dyn Language>::named(name)?.name())
}

fn main() -> ExitCode {
    Arguments::parse().measure_all().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

impl Arguments {
    fn measure_all(&self) -> Result<(), Error> {
        let all = || CATALOGUES.into_iter().flat_map(Catalogue::misreadings);
        if let Some(name) = self.only.iter().find(|name| all().all(|it| it.name != *name)) {
            return Err(Error::new(format!("no misreading is named `{name}`; `list` shows them")));
        }
        for catalogue in CATALOGUES {
            let (language, mut faults) = (catalogue.language.name(), catalogue.misreadings());
            faults.retain(|fault| {
                self.only.is_empty() || self.only.iter().any(|it| it == fault.name)
            });
            if !faults.is_empty() && (self.lang.is_empty() || self.lang.contains(&language)) {
                println!("## {language}\n");
                self.measure.run(catalogue, &faults)?;
                println!();
            }
        }
        Ok(())
    }
}

impl Measure {
    fn run(&self, catalogue: Catalogue, faults: &[Description]) -> Result<(), Error> {
        match *self {
            Measure::List => table::beliefs(faults),
            Measure::Find { first_seed, seeds, cases, log } => {
                let mut samples = Vec::new();
                for seed in (first_seed..=u64::MAX).take(seeds as usize) {
                    samples.extend(find(catalogue, faults, seed, cases, log)?);
                }
                table::findings(catalogue, faults, &samples, seeds);
            }
            Measure::Group { seed, cases } => {
                let subjects = (0..cases).map(|index| Subject::generated(catalogue, seed, index));
                let mut subjects: Vec<_> =
                    subjects.filter_map(Result::transpose).collect::<Result<_, _>>()?;
                table::heading(&["misreading", "beside", "cases", "findings"]);
                for pair in faults.chunks(2) {
                    table::fates(&grouping::campaign(catalogue, pair, &mut subjects)?);
                }
            }
            Measure::Slip { seed, cases } => {
                table::heading(&["misreading", "same result twice", "keeps its fault"]);
                for (&fault, hit) in
                    faults.iter().zip(search::first_hits(catalogue, faults, seed, cases)?)
                {
                    let Some(case) = hit.map(|hit| hit.divergence.case) else { continue };
                    let once = || {
                        reduction::reduce(catalogue, &[fault], &case)
                            .map(|it| it.map(|it| it.small.case))
                    };
                    let (repeats, slips) =
                        (once()? == once()?, reduction::slips(catalogue, fault, &case)?);
                    println!("| `{}` | {repeats} | {} |", fault.name, !slips);
                }
            }
            Measure::Long => {
                let (fault, case) = catalogue.long.build(catalogue);
                let Reduction { small, processor_time } =
                    reduction::reduce(catalogue, &[fault], &case)?.ok_or_else(|| {
                        Error::new(format!("the program does not show {}", fault.name))
                    })?;
                let (lines, size) =
                    (case.files[0].text.lines().count(), (catalogue.size)(&small.case));
                println!(
                    "{lines} lines became {size} {} in {processor_time:.1?}:\n",
                    catalogue.unit
                );
                print!("```text\n{}```\n", small.case.files[0].text);
            }
        }
        Ok(())
    }
}

fn find(
    catalogue: Catalogue,
    faults: &[Description],
    seed: u64,
    most: u64,
    log: bool,
) -> Result<Vec<Sample>, Error> {
    let mut samples = Vec::new();
    for (&fault, hit) in faults.iter().zip(search::first_hits(catalogue, faults, seed, most)?) {
        let Some(hit) = hit else { continue };
        let Reduction { small, processor_time } =
            reduction::reduce(catalogue, &[fault], &hit.divergence.case)?
                .ok_or_else(|| Error::new(format!("{} showed only once", fault.name)))?;
        let sample = Sample {
            fault: fault.name,
            cases: hit.cases,
            size: (catalogue.size)(&small.case),
            processor_time,
            signature: Signature::of(&small),
        };
        if log {
            let line = json!({
                "fault": sample.fault, "seed": seed, "cases": sample.cases, "size": sample.size,
                "seconds": processor_time.as_secs_f64(), "signature": sample.signature,
                "text": small.case.files[0].text, "run": small.case.run,
            });
            eprintln!("{line}");
        }
        samples.push(sample);
    }
    Ok(samples)
}
