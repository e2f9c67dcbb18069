//! What the adapters need of a simulator, and the ways in which one ends.

use std::path::Path;

use lockstep_syntax::FailureKind;
use lockstep_syntax::hvhdl::shape::Shape;

use super::sources::Revision;
use super::wave::Waveform;
use super::{Halt, crash};
use crate::engine::Transcript;

pub(super) trait Simulator {
    const NAME: &'static str;
    /// The file in which [`Simulator::simulate`] leaves the waveform.
    const WAVEFORM: &'static str;

    fn version(&self) -> Option<String>;

    /// Whether its waveforms can hold a signal of this type.
    fn dumps(shape: &Shape) -> bool;

    /// Analyzes the files, and elaborates and runs the testbench.
    fn simulate(&self, job: &Job) -> Result<Ending, Halt>;

    fn read(waveform: &[u8]) -> Result<Waveform, String>;
}

pub struct Job<'j> {
    /// Holds the files, and whatever the simulator leaves.
    pub folder: &'j Path,
    /// In the order of analysis.
    pub files: Vec<String>,
    pub revision: Revision,
    /// The most delta cycles at one time.
    pub deltas: u64,
    /// The signals that the waveform must have, by their paths in the testbench, if one is wanted.
    /// A path may end in `*`.
    pub watched: Option<Vec<String>>,
}

/// Each of these needs words of the simulator's to show for it. An exit status alone is a crash.
pub enum Ending {
    /// The testbench has reported its end.
    Finished,
    /// At analysis or elaboration.
    Rejected(Complaint),
    Failed(Complaint),
    /// The limit on delta cycles was reached.
    Restless,
}

/// An error message of the simulator's.
pub struct Complaint {
    pub place: Option<Place>,
    pub text: String,
}

/// In a file that the simulator was given.
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: Option<usize>,
}

impl Place {
    /// Splits `file.vhd:line:column:rest`.
    pub fn at_start_of(line: &str) -> Option<(Place, &str)> {
        let mut parts = line.splitn(4, ':');
        let file = parts.next().filter(|file| file.ends_with(".vhd"))?.to_owned();
        let (line, column) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        Some((Place { file, line, column: Some(column) }, parts.next()?.trim_start()))
    }
}

impl Complaint {
    /// The kind of a failure, as far as its wording tells.
    pub fn kind(&self) -> Option<FailureKind> {
        let wordings = [
            ("index ", FailureKind::IndexOutOfRange),
            ("overflow", FailureKind::Overflow),
            ("cannot be represented", FailureKind::Overflow),
            ("check", FailureKind::OutOfRange),
            ("outside of", FailureKind::OutOfRange),
        ];
        wordings.into_iter().find(|(words, _)| self.text.contains(words)).map(|(_, kind)| kind)
    }
}

/// The crash of a simulator whose transcript is no ending. It is named by the first line that has
/// one of the `clues`, or else by the last.
pub(super) fn inexplicable(transcript: &Transcript, clues: &[&str]) -> Halt {
    let lines = || transcript.text.lines().map(str::trim).filter(|line| !line.is_empty());
    let telling = clues.iter().find_map(|clue| lines().find(|line| line.contains(clue)));
    let words: String =
        telling.or(lines().next_back()).unwrap_or("printed nothing").chars().take(200).collect();
    crash(format!("{words} ({})", transcript.status))
}
