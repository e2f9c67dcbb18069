//! An outside tool: a command that is given the path of a case and prints an outcome.

use std::process::Command;
use std::time::Duration;

use lockstep_syntax::{Case, Outcome, source};
use serde_json::Map;

use super::process::{Process, Unit};
use super::{Adapter, Answer, Engine, Reply};
use crate::{Error, Language, store};

#[derive(Clone, Copy, Debug)]
pub struct ToolLimits {
    pub patience: Duration,
    pub output_bytes: u64,
}

pub struct Tool {
    program: String,
    arguments: Vec<String>,
    limits: ToolLimits,
}

impl Tool {
    /// The engine that `--tool` names: a built-in adapter with its options, or else a command.
    /// It is split into words as a shell would split it. No shell is run.
    pub fn engine(command: &str, limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
        let mut words = shell_words::split(command)
            .map_err(|error| Error::new(format!("the tool `{command}`: {error}")))?
            .into_iter();
        let program = words.next().ok_or_else(|| Error::new("the tool's command is empty"))?;
        let arguments: Vec<String> = words.collect();
        match Adapter::named(&program) {
            Some(adapter) => (adapter.start)(&arguments, limits),
            None => Ok(Box::new(Tool { program, arguments, limits })),
        }
    }

    fn reply(&self, process: &mut Process) -> Reply {
        let output = match process.answer(self.limits.patience) {
            Ok(output) => source::decode(&output),
            Err(reply) => return reply,
        };
        match serde_json::from_str::<Outcome>(&output) {
            Ok(outcome) => outcome.into(),
            Err(error) => {
                let start: String = output.trim().chars().take(80).collect();
                process.crash(&format!("printed {start:?}, which is no outcome ({error})"))
            }
        }
    }
}

impl Engine for Tool {
    fn name(&self) -> &str {
        "tool"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let language = <dyn Language>::named(&case.language)?;
        // A program that is rejected has no inputs to spell out, and no interface.
        let mut request = language.spell_out(case).unwrap_or_else(|_| case.clone());
        request.expect = None;
        let interface = language.interface(case).ok().map(|types| ("interface".to_owned(), types));

        let folder = tempfile::tempdir()
            .map_err(|error| Error::new(format!("no temporary folder for the tool: {error}")))?;
        let path = folder.path().join("case.json");
        store::save_case(&path, &request, Map::from_iter(interface), store::Existing::Replace)?;

        let mut command = Command::new(&self.program);
        command.args(&self.arguments).arg(&path);
        let mut process = Process::start(&mut command, Unit::Output, self.limits.output_bytes)
            .map_err(|error| {
                Error::new(format!("the tool `{}` does not start: {error}", self.program))
            })?;
        Ok(self.reply(&mut process).into())
    }
}
