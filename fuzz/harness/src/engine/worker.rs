//! Our two engines, run in a worker process, so that a crash or a hang costs one case.
//!
//! The worker reads one request a line and writes one [`Answer`] a line. Both ends are the same
//! build, so the protocol is private.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use lockstep_syntax::{Case, Mode, SourceFile};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::process::{Process, Unit};
use super::{Answer, Builtin, Engine, halt};
use crate::Error;

/// The argument on which a program must call [`serve`], to act as its own worker.
pub const SERVE: &str = "serve-as-worker";

const MAX_ANSWER_BYTES: u64 = 1 << 30;

#[derive(Serialize, Deserialize)]
struct Request {
    engine: Builtin,
    language: String,
    files: Vec<SourceFile>,
    mode: Mode,
    run: Map<String, Value>,
}

/// Answers requests until standard input ends.
pub fn serve() -> Result<(), Error> {
    let broken = |error: io::Error| Error::new(format!("worker: {error}"));
    for line in io::stdin().lock().lines() {
        let mut request: Request = read(line.map_err(broken)?.as_bytes()).map_err(broken)?;
        let mut case = Case { mode: request.mode, ..Case::new(&request.language, request.files) };
        case.set_stored_run(request.run)?;
        let mut line = to_line(&request.engine.run(&case)?);
        line.push(b'\n');
        io::stdout().write_all(&line).map_err(broken)?;
    }
    Ok(())
}

fn to_line(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("requests and answers have only string keys")
}

fn read<T: for<'de> Deserialize<'de>>(line: &[u8]) -> io::Result<T> {
    let mut reader = serde_json::Deserializer::from_slice(line);
    // A value is as deep as its type, which the nesting limit has already bounded.
    reader.disable_recursion_limit();
    Ok(stacker::maybe_grow(8 << 20, 32 << 20, || T::deserialize(&mut reader))?)
}

/// One engine in a worker, which is started when needed and replaced when it dies.
pub struct Worker {
    engine: Builtin,
    program: PathBuf,
    patience: Duration,
    process: Option<Process>,
}

impl Worker {
    /// `program` is run with the argument [`SERVE`]. A case that takes longer than `patience` hangs.
    pub fn new(engine: Builtin, program: PathBuf, patience: Duration) -> Self {
        Worker { engine, program, patience, process: None }
    }
}

impl Engine for Worker {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        halt::check()?;
        let mut process = match self.process.take() {
            Some(process) => process,
            None => {
                Process::start(Command::new(&self.program).arg(SERVE), Unit::Line, MAX_ANSWER_BYTES)
                    .map_err(|error| Error::in_file(&self.program, error))?
            }
        };
        process.ask(to_line(&Request {
            engine: self.engine,
            language: case.language.clone(),
            files: case.files.clone(),
            mode: case.mode,
            run: case.stored_run(),
        }));
        let line = match process.answer(self.patience) {
            Ok(line) => line,
            Err(reply) => return halt::check().map(|()| reply.into()),
        };
        Ok(match read(&line) {
            Ok(answer) => {
                self.process = Some(process);
                answer
            }
            Err(error) => {
                let reply = process.crash(&format!("gave a broken answer ({error})"));
                halt::check().map(|()| reply.into())?
            }
        })
    }

    fn is_outside(&self) -> bool {
        false
    }
}
