//! ABC's `pdr` as the prover's assistant.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use std::{env, fs};

use lockstep_optimized::circuit::blast::{Cone, Encoding, Legend};
use lockstep_optimized::prove::{Assistant, Cube, Deadline, Opinion};

use crate::Error;
use crate::engine::{ToolLimits, Transcript};

/// Debian's name for it. A plain `abc` may be anything.
const PROGRAM: &str = "berkeley-abc";
const LIMITS: ToolLimits = ToolLimits { patience: Duration::from_secs(1), output_bytes: 1 << 20 };

pub struct Abc {
    program: PathBuf,
    trouble: OnceLock<String>,
}

impl Abc {
    pub fn on_path() -> Option<Abc> {
        let is_program = |path: &PathBuf| {
            fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
        };
        let path = env::var_os("PATH")?;
        let program =
            env::split_paths(&path).map(|folder| folder.join(PROGRAM)).find(is_program)?;
        Some(Abc { program: std::path::absolute(program).ok()?, trouble: OnceLock::new() })
    }

    /// The first thing that went wrong with it, if anything did.
    pub fn trouble(&self) -> Option<String> {
        self.trouble.get().map(|why| format!("`{PROGRAM}` was of no help: {why}"))
    }

    fn pdr(&self, cone: &Cone, frames: usize, deadline: &Deadline) -> Result<Opinion, Error> {
        let folder = tempfile::tempdir().map_err(|it| Error::in_file(&env::temp_dir(), it))?;
        let file = |name: &str| folder.path().join(name);
        let problem = cone.to_aiger(Encoding::Binary, &Legend::default());
        fs::write(file("problem.aig"), problem).map_err(|it| Error::in_file(folder.path(), it))?;
        // To ABC, 0 frames are any number. Its own time limit matters only if we die first.
        let frames = i32::try_from(frames.saturating_add(1)).unwrap_or(0);
        let seconds = deadline.at.saturating_duration_since(Instant::now()).as_secs();
        let script = format!(
            "read problem.aig; pdr -F {frames} -T {} -d -I invariant.pla; write_cex run.txt",
            seconds.min(1 << 30) + 1,
        );
        let mut command = Command::new(&self.program);
        command.args(["-s", "-q", &script]).current_dir(&folder);
        let Some(ending) = Transcript::unless(&mut command, LIMITS, &|| deadline.has_passed())?
        else {
            return Ok(Opinion::OutOfTime);
        };
        let Transcript { status, text } = ending.map_err(|reply| Error::new(reply.to_string()))?;
        let unreadable = || Error::new("its answer cannot be read");
        if text.contains("Property proved") {
            let cubes = cubes(&read(&file("invariant.pla"))?, cone.latches());
            cubes.map(Opinion::Safe).ok_or_else(unreadable)
        } else if let Some((_, rest)) = text.split_once("was asserted in frame ") {
            let last = rest.split('.').next().and_then(|number| number.parse().ok());
            let witness = read(&file("run.txt"))?;
            let inputs = last.and_then(|last| run(&witness, cone, last));
            inputs.map(Opinion::Unsafe).ok_or_else(unreadable)
        } else if text.contains("Property UNDECIDED") {
            Ok(Opinion::None)
        } else {
            let last_words = text.trim().lines().next_back().unwrap_or("it printed nothing");
            Err(Error::new(format!("it gave no answer ({status}): {last_words}")))
        }
    }
}

impl Assistant for Abc {
    fn ask(&self, cone: &Cone, frames: usize, deadline: &Deadline) -> Opinion {
        self.pdr(cone, frames, deadline).unwrap_or_else(|error| {
            self.disappointed(&error.to_string());
            Opinion::None
        })
    }

    fn disappointed(&self, why: &str) {
        self.trouble.get_or_init(|| why.to_owned());
    }
}

fn read(path: &Path) -> Result<String, Error> {
    fs::read_to_string(path).map_err(|error| Error::in_file(path, error))
}

/// Reads a PLA whose columns are latches, named `lo` and their number, and whose rows are cubes.
fn cubes(table: &str, latches: usize) -> Option<Vec<Cube>> {
    let names = table.lines().find_map(|line| line.strip_prefix(".ilb"))?.split_whitespace();
    let columns = names.map(|name| name.strip_prefix("lo")?.parse().ok());
    let columns: Vec<usize> = columns.collect::<Option<_>>()?;
    let cube = |row: &str| {
        let mut cube = vec![None; latches];
        for (&latch, symbol) in columns.iter().zip(row.chars()) {
            *cube.get_mut(latch)? = symbol.to_digit(2).map(|digit| digit == 1);
        }
        Some(cube)
    };
    table.lines().filter(|line| line.starts_with(['0', '1', '-'])).map(cube).collect()
}

/// Reads a witness: a digit for each latch, and then for each input in each frame.
fn run(witness: &str, cone: &Cone, last_frame: usize) -> Option<Vec<Vec<bool>>> {
    /// Without inputs, nothing in the file bounds the number of frames.
    const MOST_FRAMES: usize = 1 << 24;
    let digits = witness.split('#').next()?.chars().filter_map(|symbol| symbol.to_digit(2));
    let mut values = digits.map(|digit| digit == 1).skip(cone.latches());
    let frame = |_| cone.inputs().iter().map(|_| values.next()).collect();
    (0..=last_frame.min(MOST_FRAMES)).map(frame).collect()
}
