//! One running `l3`, with `driver.sml` loaded into it: the requests, and what comes back.

use std::fmt::{self, Write};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde::Deserialize;
use tempfile::TempDir;

use super::term::Term;
use crate::Error;
use crate::engine::{Process, Reply, ToolLimits, Transcript, Unit};

const DRIVER: &str = include_str!("driver.sml");

/// Starts each line of the driver's. All else is L3's own: its prompt, warnings and so on.
const MARK: &str = "@lockstep ";

/// For the Poly/ML run-time system. One collector thread and a roomy heap spare processor time, and
/// with a bound on the heap a runaway model costs one case.
const RUNTIME_OPTIONS: [&str; 6] = ["--gcthreads", "1", "--minheap", "64M", "--maxheap", "4G"];

/// How much of the end of some unexpected output a message quotes.
const QUOTED: usize = 300;

/// The functions of `driver.sml`.
#[derive(Clone, Copy)]
pub enum Request<'a> {
    Reset,
    /// The path of a file.
    Load(&'a str),
    Phrase {
        name: &'a str,
        text: &'a str,
        ty: Expected,
    },
    BindOutput {
        map: &'a str,
        ending: &'a str,
    },
    BindCall {
        map: &'a str,
        operation: &'a str,
    },
    Evaluate(&'a str),
    Read(&'a [&'a str]),
    TakeOutput,
}

/// The type that a phrase must have.
#[derive(Clone, Copy)]
pub enum Expected {
    Any,
    Unit,
    Bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Response {
    /// With the version of Poly/ML.
    Hello(String),
    Done,
    Rejected {
        line: Option<usize>,
        message: String,
    },
    Values(Vec<Term>),
    /// An exception of the model's, and its argument.
    Raised(String, Option<Term>),
    /// An exception of the interpreter's, and the operation that it was evaluating.
    Failed {
        cause: String,
        operation: Option<String>,
    },
    /// A value is nested too deeply to be written.
    TooDeep,
    OutOfMemory,
    /// The driver itself raised an exception.
    Broken(String),
}

impl fmt::Display for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("val () = Lockstep.")?;
        match *self {
            Request::Reset => write!(f, "reset ()"),
            Request::Load(path) => write!(f, "load {}", literal(path)),
            Request::Phrase { name, text, ty } => {
                let ty = match ty {
                    Expected::Any => "NONE",
                    Expected::Unit => "SOME Type.unitTy",
                    Expected::Bool => "SOME Type.boolTy",
                };
                write!(f, "phrase ({}, {}, {ty})", literal(name), literal(text))
            }
            Request::BindOutput { map, ending } => {
                write!(f, "bindOutput ({}, {})", literal(map), literal(ending))
            }
            Request::BindCall { map, operation } => {
                write!(f, "bindCall ({}, {})", literal(map), literal(operation))
            }
            Request::TakeOutput => write!(f, "takeOutput ()"),
            Request::Evaluate(name) => write!(f, "evaluate {}", literal(name)),
            Request::Read(names) => {
                let names: Vec<_> = names.iter().map(|name| literal(name).to_string()).collect();
                write!(f, "read [{}]", names.join(", "))
            }
        }?;
        f.write_str(";")
    }
}

/// A Standard ML string. Nothing in it can end it, or mean anything to L3's quotation filter.
fn literal(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        text.bytes().try_for_each(|byte| match byte {
            b' '..=b'~' if !b"\"\\`^*".contains(&byte) => f.write_char(byte.into()),
            _ => write!(f, "\\{byte:03}"),
        })?;
        f.write_char('"')
    })
}

/// The response on a line of output, or `None` if the line is not the driver's.
pub fn response(line: &str) -> Option<Result<Response, Reply>> {
    let json = line.strip_prefix(MARK)?;
    Some(serde_json::from_str(json).map_err(|error| {
        Reply::Crashed(format!("printed {:?}, which is no answer ({error})", ending(json)))
    }))
}

fn ending(output: &str) -> &str {
    let output = output.trim();
    &output[output.ceil_char_boundary(output.len().saturating_sub(QUOTED))..]
}

fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(RUNTIME_OPTIONS);
    command
}

/// Text goes to L3 in files, since its quotation filter passes on standard input a byte at a time.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Result<Folder, Error> {
        let folder = tempfile::tempdir().map(Folder);
        folder.map_err(|error| Error::new(format!("no temporary folder for L3: {error}")))
    }

    /// Writes a file, and gives its path.
    pub fn put(&self, name: &str, text: &str) -> Result<String, Error> {
        let path = self.0.path().join(name);
        fs::write(&path, text).map_err(|error| Error::in_file(&path, error))?;
        let text = path.to_str().ok_or_else(|| Error::in_file(&path, "the path is not UTF-8"))?;
        Ok(text.to_owned())
    }

    /// The line that loads the driver.
    fn driver(&self) -> Result<String, Error> {
        Ok(format!("val () = PolyML.use {};", literal(&self.put("driver.sml", DRIVER)?)))
    }
}

/// Runs the driver once, to the end of its input, and gives the version of Poly/ML. So a program
/// that is not L3 shows at once, where a session would wait for its answer.
pub fn greet(program: &Path, limits: ToolLimits) -> Result<Result<String, Reply>, Error> {
    let folder = Folder::new()?;
    // `terminate` spares the half second that Poly/ML takes to wind down.
    let script = folder.driver()?
        + "\nval () = Lockstep.hello ();\nval () = OS.Process.terminate OS.Process.success;\n";
    let transcript = Transcript::of(&mut command(program), &script, limits)?;
    Ok(transcript.and_then(|Transcript { status, text }| match text.lines().find_map(response) {
        Some(Ok(Response::Hello(version))) => Ok(version),
        _ => Err(Reply::Crashed(format!(
            "does not answer as L3 does, {status}; it printed {:?}",
            ending(&text)
        ))),
    }))
}

pub struct Session {
    process: Process,
    pub folder: Folder,
    limits: ToolLimits,
    /// When the current case started, and how much has been printed in it.
    start: Instant,
    printed: u64,
}

impl Session {
    pub fn start(program: &Path, limits: ToolLimits) -> Result<Session, Error> {
        let process = Process::start(&mut command(program), Unit::Line, limits.output_bytes)
            .map_err(|error| Error::in_file(program, error))?;
        let folder = Folder::new()?;
        process.ask(folder.driver()?.into());
        Ok(Session { process, folder, limits, start: Instant::now(), printed: 0 })
    }

    /// Renews the allowances of time and output, which hold for all the requests of one case.
    pub fn begin_case(&mut self) {
        (self.start, self.printed) = (Instant::now(), 0);
    }

    /// After an `Err` the session is of no more use.
    pub fn ask(&mut self, request: Request) -> Result<Response, Reply> {
        let ToolLimits { patience, output_bytes } = self.limits;
        let timed_out = Reply::TimedOut { seconds: patience.as_secs() };
        self.process.ask(request.to_string().into());
        loop {
            let left = patience.checked_sub(self.start.elapsed()).ok_or(timed_out.clone())?;
            let line = self.process.answer(left).map_err(|reply| match reply {
                Reply::TimedOut { .. } => timed_out.clone(),
                other => other,
            })?;
            match response(&String::from_utf8_lossy(&line)) {
                Some(response) => return response,
                None => self.printed += line.len() as u64,
            }
            if self.printed > output_bytes {
                return Err(Reply::Crashed(format!("printed over {output_bytes} bytes")));
            }
        }
    }
}
