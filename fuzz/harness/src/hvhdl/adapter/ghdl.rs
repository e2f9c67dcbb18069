//! GHDL, with each of its back ends: the commands, and what its messages mean.

use lockstep_syntax::hvhdl::shape::Shape;

use super::bench::{BENCH, FINISHED};
use super::program::{Program, options};
use super::simulator::{Complaint, Ending, Job, Place, Simulator, inexplicable};
use super::wave::Waveform;
use super::{Driver, Halt, ghw};
use crate::Error;
use crate::engine::{Engine, ToolLimits, Transcript};

const BACKENDS: [&str; 3] = ["mcode", "llvm", "gcc"];

/// What GHDL says when the fault is its own, the most telling first.
const SIGNS_OF_A_CRASH: [&str; 8] = [
    "raised ",
    "internal error",
    "NULL access dereferenced",
    "invalid memory access",
    "GHDL Bug occurred",
    "unhandled exception",
    "undefined reference",
    "Stack dump",
];

struct Ghdl {
    program: Program,
    /// The release, and the line that names the back end.
    version: Option<(String, String)>,
}

pub fn start(words: &[String], limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
    let [backend, given] = options(Ghdl::NAME, ["--backend", "--program"], words)?;
    if let Some(unknown) = backend.filter(|backend| !BACKENDS.contains(backend)) {
        let known = BACKENDS.join(", ");
        return Err(Error::new(format!("GHDL has no back end `{unknown}`; it has {known}")));
    }
    let program = match (given, backend) {
        (Some(given), _) => Program::find(&[given], limits),
        (None, Some(backend)) => Program::find(&[&format!("ghdl-{backend}"), "ghdl"], limits),
        (None, None) => Program::find(&["ghdl"], limits),
    }?;
    let version = program.banner()?.and_then(|banner| {
        let generator = banner.lines().find(|line| line.contains("code generator"))?;
        Some((banner.lines().next()?.to_owned(), generator.trim().to_owned()))
    });
    let ghdl = Ghdl { program, version };
    // Debian's `ghdl` is whichever back end is installed, and a report must not name another.
    if let Some(backend) = backend.filter(|backend| !ghdl.has_generator(backend)) {
        let (path, is) = (ghdl.program.path().display(), ghdl.version());
        let is = is.unwrap_or("of no version that it can tell".to_owned());
        return Err(Error::new(format!("`{path}` is not GHDL's {backend} back end; it is {is}")));
    }
    Ok(Box::new(Driver { simulator: ghdl, limits }))
}

impl Ghdl {
    fn has_generator(&self, word: &str) -> bool {
        self.version.as_ref().is_some_and(|(_, generator)| generator.to_lowercase().contains(word))
    }
}

impl Simulator for Ghdl {
    const NAME: &'static str = "ghdl";
    const WAVEFORM: &'static str = "wave.ghw";

    fn version(&self) -> Option<String> {
        self.version.as_ref().map(|(release, generator)| format!("{release}, {generator}"))
    }

    fn dumps(_: &Shape) -> bool {
        true
    }

    fn simulate(&self, job: &Job) -> Result<Ending, Halt> {
        let revision = format!("--std={}", job.revision.year());
        let flags = [&revision, "-fno-caret-diagnostics", "-fno-color-diagnostics"];
        let files: Vec<&str> = job.files.iter().map(String::as_str).collect();
        let (deltas, wave) =
            (format!("--stop-delta={}", job.deltas), format!("--wave={}", Self::WAVEFORM));
        let run: &[&str] = if job.watched.is_some() { &[&deltas, &wave] } else { &[&deltas] };
        let in_memory = self.has_generator("mcode") || self.has_generator("jit");
        // `-c` analyzes only what the testbench uses, and so nothing of an idle one.
        let steps: &[&[&[&str]]] = match (in_memory, files.len()) {
            (true, 1) => &[&[&["-c"], &flags, &files, &["-r", BENCH], run]],
            (true, _) => &[&[&["-a"], &flags, &files], &[&["-r"], &flags, &[BENCH], run]],
            (false, _) => &[&[&["-a", "-O0"], &flags, &files], &[&["-e", "-O0"], &flags, &[BENCH]]],
        };
        for (number, step) in (1..).zip(steps) {
            let transcript = self.program.run(job.folder, step)?;
            if !transcript.status.success() || (in_memory && number == steps.len()) {
                return ending(&transcript);
            }
        }
        let executable = job.folder.join(BENCH);
        if !executable.is_file() {
            return Err(super::crash("reported no error, and built no executable".to_owned()));
        }
        ending(&self.program.built(executable).run(job.folder, &[run])?)
    }

    fn read(waveform: &[u8]) -> Result<Waveform, String> {
        ghw::read(waveform)
    }
}

fn ending(transcript: &Transcript) -> Result<Ending, Halt> {
    let says = |words: &str| transcript.text.contains(words);
    let ending = match transcript.status.code() {
        _ if SIGNS_OF_A_CRASH.into_iter().any(says) => None,
        // The exit status is 0 at the limit too.
        Some(0) if says("by --stop-delta=") => Some(Ending::Restless),
        Some(0) if says(FINISHED) => Some(Ending::Finished),
        Some(1) if says("error: simulation failed") => {
            run_time_error(transcript).map(Ending::Failed)
        }
        Some(1) if says("error: error during elaboration") => {
            run_time_error(transcript).map(Ending::Rejected)
        }
        Some(1) => transcript.text.lines().find_map(static_error).map(Ending::Rejected),
        _ => None,
    };
    ending.ok_or_else(|| inexplicable(transcript, &SIGNS_OF_A_CRASH))
}

/// `file:line:column: message`, where a warning or a report has more before the message.
fn static_error(line: &str) -> Option<Complaint> {
    let (place, text) = Place::at_start_of(line)?;
    let is_error = !["warning:", "note:", "@"].iter().any(|start| text.starts_with(start));
    let text = text.trim_start_matches("error:").trim_start().to_owned();
    is_error.then_some(Complaint { place: Some(place), text })
}

/// `program:error: message`, perhaps with ` at file:line` after it.
fn run_time_error(transcript: &Transcript) -> Option<Complaint> {
    let (_, text) = transcript.text.lines().find_map(|line| line.split_once(":error: "))?;
    let located = text.rsplit_once(" at ").and_then(|(text, place)| {
        let (file, line) = place.split_once(':')?;
        Some((text, Place { file: file.to_owned(), line: line.parse().ok()?, column: None }))
    });
    let text = located.as_ref().map_or(text, |(text, _)| text).to_owned();
    Some(Complaint { place: located.map(|(_, place)| place), text })
}
