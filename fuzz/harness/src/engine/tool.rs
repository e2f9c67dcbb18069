//! An outside tool: a command that is given the path of a case and prints an outcome.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use lockstep_syntax::Case;

use super::process::{Process, Unit};
use super::{Adapter, Answer, Engine, Reply, request};
use crate::Error;

#[derive(Clone, Copy, Debug)]
pub struct ToolLimits {
    pub patience: Duration,
    pub output_bytes: u64,
}

pub struct Tool {
    program: String,
    arguments: Vec<String>,
    limits: ToolLimits,
    /// It reads the path of one case a line, and prints one outcome a line.
    stays_up: bool,
    running: Option<Process>,
    version: Option<String>,
}

impl Tool {
    /// The engine that `--tool` names: a built-in adapter with its options, or else a command.
    /// It is split into words as a shell would split it. No shell is run.
    pub fn engine(command: &str, limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
        let tool = Tool::new(command, limits)?;
        match Adapter::named(&tool.program) {
            Some(adapter) => (adapter.start)(&tool.arguments, limits),
            None => Ok(Box::new(tool)),
        }
    }

    /// A command that is started once, and again only after it has crashed or hung.
    pub fn persistent(command: &str, limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
        let tool = Tool::new(command, limits)?;
        if Adapter::named(&tool.program).is_some() {
            let name = &tool.program;
            return Err(Error::new(format!(
                "--persistent is for commands, and `{name}` is an adapter"
            )));
        }
        Ok(Box::new(Tool { stays_up: true, ..tool }))
    }

    fn new(command: &str, limits: ToolLimits) -> Result<Tool, Error> {
        let mut words = shell_words::split(command)
            .map_err(|error| Error::new(format!("the tool `{command}`: {error}")))?
            .into_iter();
        let program = words.next().ok_or_else(|| Error::new("the tool's command is empty"))?;
        let arguments = words.collect();
        Ok(Tool { program, arguments, limits, stays_up: false, running: None, version: None })
    }

    /// The process that is to answer the request at `path`.
    fn ask(&mut self, path: &Path) -> Result<Process, Error> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        let start = |command: &mut Command, unit| {
            Process::start(command, unit, self.limits.output_bytes).map_err(|error| {
                Error::new(format!("the tool `{}` does not start: {error}", self.program))
            })
        };
        if !self.stays_up {
            return start(command.arg(path), Unit::Output);
        }
        let process = self.running.take().map_or_else(|| start(&mut command, Unit::Line), Ok)?;
        process.ask(path.as_os_str().as_bytes().to_vec());
        Ok(process)
    }
}

impl Engine for Tool {
    fn name(&self) -> &str {
        "tool"
    }

    fn version(&self) -> Option<String> {
        self.version.clone()
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let folder = tempfile::tempdir()
            .map_err(|error| Error::new(format!("no temporary folder for the tool: {error}")))?;
        let path = folder.path().join("case.json");
        request::write(&path, case)?;
        let mut process = self.ask(&path)?;
        let output = match process.answer(self.limits.patience) {
            Ok(output) => output,
            Err(reply) => return Ok(reply.into()),
        };
        let reply = match request::read_outcome(&output, &mut self.version) {
            Ok(outcome) => {
                self.running = self.stays_up.then_some(process);
                Reply::from(outcome)
            }
            Err(why) => process.crash(&why),
        };
        Ok(reply.into())
    }
}
