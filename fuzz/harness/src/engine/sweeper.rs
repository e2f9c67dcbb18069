//! A process that ends our process groups if we die without doing so ourselves.
//!
//! Workers and tools run in groups of their own, where no signal meant for us reaches them, and
//! SIGKILL leaves us no time to pass one on. So the sweeper is told of each group as it starts and
//! ends. When its input closes, which the kernel sees to, it kills those that are left.

use std::collections::HashSet;
use std::io::{self, BufRead, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, kill_process_group};

/// The argument on which a program must call [`serve`], to act as its own sweeper.
pub const SERVE: &str = "serve-as-sweeper";

enum Sweeper {
    Absent,
    /// It is started with the first process that it is to watch.
    Appointed(PathBuf),
    Running(Child),
}

fn sweeper() -> MutexGuard<'static, Sweeper> {
    static SWEEPER: Mutex<Sweeper> = Mutex::new(Sweeper::Absent);
    SWEEPER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `job`, with `program` as the sweeper of any process that it starts.
pub fn attending<T>(program: PathBuf, job: impl FnOnce() -> T) -> T {
    *sweeper() = Sweeper::Appointed(program);
    let result = job();
    if let Sweeper::Running(mut child) = std::mem::replace(&mut *sweeper(), Sweeper::Absent) {
        // Waiting closes its input first.
        let _ = child.wait();
    }
    result
}

/// Starts the sweeper, if one is appointed. Without one, groups are still ended in every other case.
pub(super) fn prepare() {
    let mut sweeper = sweeper();
    if let Sweeper::Appointed(program) = &*sweeper {
        let mut command = Command::new(program);
        command.arg(SERVE).process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        *sweeper = command.spawn().map_or(Sweeper::Absent, Sweeper::Running);
    }
}

pub(super) fn watch(group: Pid) {
    tell('+', group);
}

pub(super) fn forget(group: Pid) {
    tell('-', group);
}

fn tell(sign: char, group: Pid) {
    if let Sweeper::Running(Child { stdin: Some(input), .. }) = &mut *sweeper() {
        // One write, so that a kill cannot leave half a number.
        let _ = input.write_all(format!("{sign}{}\n", group.as_raw_nonzero()).as_bytes());
    }
}

pub fn serve() {
    let group = |number: &str| Pid::from_raw(number.parse().ok().filter(|&number| number > 1)?);
    let mut groups = HashSet::new();
    for line in io::stdin().lock().lines().map_while(Result::ok) {
        if let Some(started) = line.strip_prefix('+').and_then(group) {
            groups.insert(started);
        } else if let Some(ended) = line.strip_prefix('-').and_then(group) {
            groups.remove(&ended);
        }
    }
    for group in groups {
        let _ = kill_process_group(group, Signal::KILL);
    }
}
