//! Our two engines, run in a worker process, so that a crash or a hang costs one case.
//!
//! The worker reads one request a line and writes one [`Answer`] a line. Both ends are the same
//! build, so the protocol is private.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lockstep_syntax::{Case, Mode, Outcome, SourceFile};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::process::{Process, Unit};
use super::{Answer, Builtin, Engine, Reply, halt, memory};
use crate::{Error, store};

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
        IS_ANSWERED.store(false, Ordering::SeqCst);
        memory::watch(&case.language, &case.limits, last_words);
        answer(&request.engine.run(&case)?).map_err(broken)?;
    }
    Ok(())
}

/// The engine and the watch on its memory may both have an answer, and only the first is given.
static IS_ANSWERED: AtomicBool = AtomicBool::new(false);

/// False if the request has been answered already.
fn answer(answer: &Answer) -> io::Result<bool> {
    let mut line = to_line(answer);
    line.push(b'\n');
    let is_first = !IS_ANSWERED.swap(true, Ordering::SeqCst);
    if is_first {
        io::stdout().write_all(&line)?;
    }
    Ok(is_first)
}

fn last_words(outcome: Outcome) -> Option<i32> {
    answer(&Reply::from(outcome).into()).unwrap_or(true).then_some(0)
}

fn to_line(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("requests and answers have only string keys")
}

fn read<T: for<'de> Deserialize<'de>>(line: &[u8]) -> io::Result<T> {
    // A value is as deep as its type, which the nesting limit has already bounded.
    Ok(store::parse_deep(line)?)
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
        Ok(match read::<Answer>(&line) {
            Ok(answer) => {
                self.process =
                    (!answer.reply.outcome().is_some_and(memory::ran_out)).then_some(process);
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
