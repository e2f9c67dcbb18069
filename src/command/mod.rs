//! The subcommands, one to a file.

mod certify;
mod completions;
mod explain;
mod fmt;
mod fuzz;
mod fuzz_prover;
mod generate;
mod merge;
mod minimize;
mod prove;
mod repl;
mod rules;
mod run;
mod test;

use std::num::NonZero;
use std::time::Duration;

use clap::Subcommand;
use lockstep_harness::Error;
use lockstep_harness::engine::{sweeper, worker};

use crate::exit::Exit;
use crate::terminal;

/// Where findings go, unless the user says otherwise.
const FINDINGS: &str = "findings";

#[derive(Subcommand)]
pub enum Command {
    Fuzz(fuzz::Fuzz),
    Merge(merge::Merge),
    Check(run::Check),
    Run(run::Run),
    Prove(prove::Prove),
    FuzzProver(fuzz_prover::FuzzProver),
    Explain(explain::Explain),
    Repl(repl::Repl),
    Minimize(minimize::Minimize),
    Test(test::Test),
    Certify(certify::Certify),
    Gen(generate::Generate),
    Fmt(fmt::Fmt),
    Rules(rules::Rules),
    Completions(completions::Completions),
    #[command(name = worker::SERVE, hide = true)]
    Serve,
    #[command(name = sweeper::SERVE, hide = true)]
    Sweep,
}

impl Command {
    pub fn execute(self) -> Result<Exit, Error> {
        match self {
            Command::Fuzz(command) => command.execute(),
            Command::Merge(command) => command.execute(),
            Command::Check(command) => command.execute(),
            Command::Run(command) => command.execute(),
            Command::Prove(command) => command.execute(),
            Command::FuzzProver(command) => command.execute(),
            Command::Explain(command) => command.execute(),
            Command::Repl(command) => command.execute(),
            Command::Minimize(command) => command.execute(),
            Command::Test(command) => command.execute(),
            Command::Certify(command) => command.execute(),
            Command::Gen(command) => command.execute(),
            Command::Fmt(command) => command.execute(),
            Command::Rules(command) => command.execute(),
            Command::Completions(command) => command.execute(),
            Command::Serve => worker::serve().map(|()| Exit::Well),
            Command::Sweep => {
                sweeper::serve();
                Ok(Exit::Well)
            }
        }
    }
}

/// One job for each core, unless the user says otherwise.
fn jobs(asked: Option<NonZero<usize>>) -> usize {
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// A search that is given neither a time nor a number of cases lasts half a minute.
fn time(asked: Option<Duration>, cases: Option<u64>) -> Option<Duration> {
    asked.or(cases.is_none().then_some(Duration::from_secs(30)))
}

/// The seed to use. It is printed, so that the run can be repeated.
fn announced_seed(asked: Option<u64>) -> u64 {
    let seed = asked.unwrap_or_else(random_seed);
    terminal::remark(&format!("seed {seed}"));
    seed
}

/// A seed for a user who gave none. It is short, so that it is easy to type back in.
fn random_seed() -> u64 {
    use std::hash::{BuildHasher, RandomState};
    RandomState::new().hash_one(()) >> 32
}
