//! Built-in adapters: engines that drive a well-known tool, which knows nothing of our protocol.

use std::process::{Command, ExitStatus};

use lockstep_syntax::source;

use super::process::{Process, Unit};
use super::{Engine, Reply, ToolLimits};
use crate::{Error, LANGUAGES};

/// Makes an adapter's engine from the words that follow its name in `--tool`.
pub type StartAdapter = fn(options: &[String], ToolLimits) -> Result<Box<dyn Engine>, Error>;

#[derive(Clone, Copy, Debug)]
pub struct Adapter {
    /// The first word of `--tool`.
    pub name: &'static str,
    pub start: StartAdapter,
}

impl Adapter {
    pub fn named(name: &str) -> Option<&'static Adapter> {
        LANGUAGES.iter().flat_map(|language| language.adapters()).find(|a| a.name == name)
    }
}

/// What a program printed, on standard output and standard error together, and how it ended.
#[derive(Clone, Debug)]
pub struct Transcript {
    pub status: ExitStatus,
    pub text: String,
}

impl Transcript {
    /// Runs `command` to its end under the watchdog, with `input` on its standard input. The inner
    /// `Err` is a time-out or a flood of output.
    pub fn of(
        command: &mut Command,
        input: &str,
        limits: ToolLimits,
    ) -> Result<Result<Transcript, Reply>, Error> {
        let mut process =
            Process::start(command, Unit::Transcript, limits.output_bytes).map_err(|error| {
                let program = command.get_program().display();
                Error::new(format!("the tool `{program}` does not start: {error}"))
            })?;
        let ending = process.finish(input.as_bytes(), limits.patience);
        Ok(ending.map(|(status, output)| Transcript { status, text: source::decode(&output) }))
    }
}
