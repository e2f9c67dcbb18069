//! An analysis and a program as files, and the commands that run the one on the other.

use std::path::Path;
use std::process::Command;
use std::{fmt, fs};

use tempfile::TempDir;

use super::program::{Program, Size};
use crate::measure;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/spare/examples");
pub const SOURCES: [&str; 2] = ["while.spare", "analysis.spare"];
pub const TREE: &str = "program.tree";
pub const ARGUMENTS: &str = r#"[{"bottom": true}]"#;
/// The reference copies every store that it updates, and needs more than the default.
pub const REFERENCE_FUEL: u64 = 100_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Analysis {
    ReachingDefinitions,
    ConstantPropagation,
}

impl Analysis {
    fn name(self) -> &'static str {
        match self {
            Analysis::ReachingDefinitions => "reaching-definitions",
            Analysis::ConstantPropagation => "constant-propagation",
        }
    }
}

/// Which states are written. Writing them all can take longer than finding them.
#[derive(Clone, Copy, PartialEq)]
pub enum States {
    All,
    Last,
}

impl States {
    pub fn name(self) -> &'static str {
        match self {
            States::All => "all",
            States::Last => "last",
        }
    }
}

pub struct Work {
    pub analysis: Analysis,
    pub size: Size,
    pub states: States,
    pub folder: TempDir,
}

impl Work {
    /// The analysis is the example, without its collect option if only the last state is wanted.
    pub fn new(analysis: Analysis, size: Size, states: States) -> Work {
        const COLLECT: &str = " collect State1";
        let [language, text] = ["while", analysis.name()].map(|name| {
            let path = Path::new(EXAMPLES).join(name).with_extension("spare");
            fs::read_to_string(path).expect("the example is there")
        });
        assert!(text.contains(COLLECT), "the example collects its states");
        let text = if states == States::All { text } else { text.replace(COLLECT, "") };
        let tree = Program::generate(size).to_string();
        let folder = tempfile::tempdir().expect("a temporary folder");
        for (name, text) in [(SOURCES[0], language), (SOURCES[1], text), (TREE, tree)] {
            fs::write(folder.path().join(name), text).expect("it is written");
        }
        Work { analysis, size, states, folder }
    }

    /// With no argument, a run reads and compiles everything, and gives a function.
    pub fn start_up(&self) -> Command {
        let mut command = measure::lockstep();
        command.current_dir(&self.folder).arg("run").args(SOURCES);
        command.args(["--tree", TREE, "--format", "json"]);
        command
    }

    /// Under the default limits.
    pub fn optimized(&self) -> Command {
        let mut command = self.start_up();
        command.args(["--args", ARGUMENTS]);
        command
    }

    pub fn reference(&self) -> Command {
        let mut command = self.optimized();
        command.args(["--engine", "reference", "--max-scalars", "1000000000"]);
        command.args(["--fuel", &REFERENCE_FUEL.to_string()]);
        command
    }
}

/// The first cells of its row.
impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} | {}", self.analysis.name(), self.states.name())
    }
}
