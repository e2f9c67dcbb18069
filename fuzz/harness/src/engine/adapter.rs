//! Built-in adapters: engines that drive a well-known tool, which knows nothing of our protocol.

use std::process::{Command, ExitStatus};
use std::time::Duration;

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
        Ok(Transcript::finish(Transcript::start(command, limits)?, input, limits))
    }

    /// The same for a command that reads no input and may run for as long as its answer is wanted.
    /// It is ended as soon as `is_moot`, and then there is no transcript.
    pub fn unless(
        command: &mut Command,
        limits: ToolLimits,
        is_moot: &dyn Fn() -> bool,
    ) -> Result<Option<Result<Transcript, Reply>>, Error> {
        let process = Transcript::start(command, limits)?;
        while !process.has_exited() {
            if is_moot() {
                return Ok(None);
            }
            std::thread::sleep(Duration::from_millis(4));
        }
        Ok(Some(Transcript::finish(process, "", limits)))
    }

    fn start(command: &mut Command, limits: ToolLimits) -> Result<Process, Error> {
        Process::start(command, Unit::Transcript, limits.output_bytes).map_err(|error| {
            let program = command.get_program().display();
            Error::new(format!("the tool `{program}` does not start: {error}"))
        })
    }

    fn finish(mut process: Process, input: &str, limits: ToolLimits) -> Result<Transcript, Reply> {
        let ending = process.finish(input.as_bytes(), limits.patience);
        ending.map(|(status, output)| Transcript { status, text: source::decode(&output) })
    }
}
