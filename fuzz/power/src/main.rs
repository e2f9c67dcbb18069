//! Measures the harness on the catalogue, and prints the figures as Markdown tables.

mod table;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use lockstep_harness::compare::Standard;
use lockstep_harness::triage::Signature;
use lockstep_harness::{Error, Language};
use lockstep_power::CATALOGUES;
use lockstep_power::catalogue::{Catalogue, Description};
use lockstep_power::grouping::{self, Terms};
use lockstep_power::reduction::{self, Reduction};
use lockstep_power::search::{self, Subjects};
use lockstep_syntax::Case;
use serde_json::json;

use self::table::Sample;

/// Within how many cases each misreading is to be found.
const MOST_CASES: u64 = 10_000;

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

    /// Print each minimized case to standard error, as a line of JSON
    #[arg(long, global = true)]
    log: bool,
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
        #[arg(long, value_name = "N", default_value_t = MOST_CASES)]
        cases: u64,
    },
    /// Run campaigns against engines with two misreadings each
    Group {
        #[arg(long, value_name = "S", default_value_t = 1)]
        seed: u64,
        /// The least cases of a campaign. It goes on until both misreadings have shown
        #[arg(long, value_name = "N", default_value_t = 500)]
        cases: u64,
        /// Have the engine pose as an outside tool
        #[arg(long)]
        tool: bool,
    },
    /// Minimize each first case twice, and again with every misreading that it does not show
    Slip {
        #[arg(long, value_name = "S", default_value_t = 1)]
        seed: u64,
        #[arg(long, value_name = "N", default_value_t = MOST_CASES)]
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
                self.measure.run(catalogue, &faults, self.log)?;
                println!();
            }
        }
        Ok(())
    }
}

impl Measure {
    fn run(&self, catalogue: Catalogue, faults: &[Description], log: bool) -> Result<(), Error> {
        match *self {
            Measure::List => table::beliefs(faults),
            Measure::Find { first_seed, seeds, cases } => {
                let mut samples = Vec::new();
                for seed in (first_seed..=u64::MAX).take(seeds as usize) {
                    samples.extend(find(catalogue, faults, seed, cases, log)?);
                }
                table::findings(catalogue, faults, &samples, seeds);
            }
            Measure::Group { seed, cases, tool } => {
                let standard = if tool { Standard::Outside } else { Standard::Ours };
                let terms = Terms { standard, least: cases, most: cases.max(MOST_CASES) };
                let mut subjects = Subjects::new(catalogue, seed);
                table::heading(&["misreading", "beside", "cases", "excused", "findings"]);
                for pair in faults.chunks(2) {
                    let fates = grouping::campaign(&mut subjects, pair, terms)?;
                    table::fates(&fates);
                    for fate in fates.iter().filter(|_| log) {
                        for (signature, case) in &fate.findings {
                            record(fate.fault, seed, signature, case);
                        }
                    }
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
                    let (repeats, slip) =
                        (once()? == once()?, reduction::slip(catalogue, fault, &case)?);
                    println!("| `{}` | {repeats} | {} |", fault.name, slip.is_none());
                    if let Some(small) = slip.filter(|_| log) {
                        record(fault, seed, &Signature::of(&small), &small.case);
                    }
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
            record(fault, seed, &sample.signature, &small.case);
        }
        samples.push(sample);
    }
    Ok(samples)
}

fn record(fault: Description, seed: u64, signature: &Signature, case: &Case) {
    let line = json!({
        "fault": fault.name, "seed": seed, "signature": signature,
        "text": case.files[0].text, "run": case.run,
    });
    eprintln!("{line}");
}
