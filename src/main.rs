//! The `lockstep` command: arguments, terminal output and reports. It holds no semantics.

mod attempt;
mod certificate;
mod command;
mod engines;
mod exit;
mod explanation;
mod failure;
mod html;
mod language;
mod live;
mod program;
mod progress;
mod rule;
mod signals;
mod summary;
mod terminal;
mod traces;

use std::process::ExitCode;

use clap::Parser;
use lockstep_harness::Error;
use lockstep_harness::engine::{catch_panic, sweeper};

use crate::command::Command;

/// Executable reference semantics for specification languages, and a differential harness.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  lockstep fuzz                                  compare the two engines for 30 seconds
  lockstep fuzz hll --tool 'my-simulator --json' compare your own tool with the reference
  lockstep run model.hll --inputs rows.csv       evaluate a program

Exit status:
  0 all is well    1 a finding    2 could not do the job    3 no verdict"
)]
struct Lockstep {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = match Lockstep::try_parse() {
        Ok(Lockstep { command }) => command,
        Err(usage) => return failure::report_usage(&usage).into(),
    };
    let program = std::env::current_exe().unwrap_or_default();
    let problem = match sweeper::attending(program, || catch_panic(|| command.execute())) {
        Ok(Ok(exit)) => return exit.into(),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => Error::bug(panic).to_string(),
    };
    let exit = failure::report(&problem);
    signals::die_if_caught();
    exit.into()
}
