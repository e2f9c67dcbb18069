//! NVC: the command, and what its messages mean.

use std::fs;

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::shape::Shape;

use super::bench::{BENCH, FINISHED};
use super::program::{Program, options};
use super::simulator::{Complaint, Ending, Job, Place, Simulator, inexplicable};
use super::sources::latin1;
use super::wave::Waveform;
use super::{Driver, Halt, vcd};
use crate::Error;
use crate::engine::{Engine, ToolLimits, Transcript};

/// What NVC says when the fault is its own, the most telling first. It may exit 1 even so.
const SIGNS_OF_A_CRASH: [&str; 2] = ["Caught signal", "Please report this bug"];

struct Nvc {
    program: Program,
    version: Option<String>,
}

pub fn start(words: &[String], limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
    let [given] = options(Nvc::NAME, ["--program"], words)?;
    let program = Program::find(&[given.unwrap_or("nvc")], limits)?;
    let version = program.banner()?.and_then(|banner| Some(banner.lines().next()?.to_owned()));
    Ok(Box::new(Driver { simulator: Nvc { program, version }, limits }))
}

impl Simulator for Nvc {
    const NAME: &'static str = "nvc";
    const WAVEFORM: &'static str = "wave.vcd";

    fn version(&self) -> Option<String> {
        self.version.clone()
    }

    /// For an array of arrays of anything but bits, NVC 1.22 writes bytes that are no value.
    fn dumps(shape: &Shape) -> bool {
        !matches!(shape, Shape::Array { element, .. } if matches!(**element, Shape::Array { .. }))
            || matches!(shape.leaf(), Shape::Boolean(Spelling::Bit | Spelling::StdLogic))
    }

    fn simulate(&self, job: &Job) -> Result<Ending, Halt> {
        let revision = format!("--std={}", job.revision.year());
        let files: Vec<&str> = job.files.iter().map(String::as_str).collect();
        let (deltas, wave) =
            (format!("--stop-delta={}", job.deltas), format!("--wave={}", Self::WAVEFORM));
        let mut run = vec!["-r", &deltas];
        if let Some(watched) = &job.watched {
            run.extend([&wave, "--format=vcd", "--dump-arrays"]);
            let line = |path: &String| format!(":{BENCH}:{}\n", path.replace('.', ":"));
            let list = job.folder.join(format!("{BENCH}.include"));
            fs::write(&list, latin1(&watched.iter().map(line).collect::<String>()))
                .map_err(|error| Error::in_file(&list, error))?;
        }
        // NVC finds the list by the name that follows `-r`.
        run.push(BENCH);
        // A port that is collapsed into its actual may be left out of the waveform.
        let elaborate = ["-e", "--no-save", "--no-collapse", BENCH];
        let command: [&[&str]; 4] =
            [&[&revision, "--messages=compact", "-a"], &files, &elaborate, &run];
        ending(&self.program.run(job.folder, &command)?)
    }

    fn read(waveform: &[u8]) -> Result<Waveform, String> {
        vcd::read(waveform)
    }
}

fn ending(transcript: &Transcript) -> Result<Ending, Halt> {
    let says = |words: &str| transcript.text.contains(words);
    let ending = match transcript.status.code() {
        _ if SIGNS_OF_A_CRASH.into_iter().any(says) => None,
        Some(0) if says(FINISHED) => Some(Ending::Finished),
        Some(1) => transcript.text.lines().find_map(error),
        _ => None,
    };
    ending.ok_or_else(|| inexplicable(transcript, &["Caught signal", "fatal: "]))
}

/// `file:line:column: level: time+delta: message`. The time is `(init)` during elaboration, and
/// absent before it. An error with no place is about the machine, and not about the design.
fn error(line: &str) -> Option<Ending> {
    let (place, rest) = Place::at_start_of(line).map_or((None, line), |it| (Some(it.0), it.1));
    let (level, text) = rest.split_once(": ")?;
    if !["error", "failure", "fatal"].contains(&level) {
        return None;
    }
    let is_time =
        |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) && word.contains("s+");
    let complaint = |place, text: &str| Complaint { place, text: text.to_owned() };
    match text.split_once(": ") {
        Some((time, text)) if is_time(time) && text.contains("delta cycles reached") => {
            Some(Ending::Restless)
        }
        Some((time, text)) if is_time(time) => Some(Ending::Failed(complaint(Some(place?), text))),
        Some(("(init)", text)) => Some(Ending::Rejected(complaint(place, text))),
        _ => Some(Ending::Rejected(complaint(Some(place?), text))),
    }
}
