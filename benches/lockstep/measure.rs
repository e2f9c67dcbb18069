//! Times a process and takes its peak memory.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub struct Measurement {
    pub seconds: f64,
    pub peak_mebibytes: f64,
    pub stdout: String,
}

/// The `lockstep` command of this build.
pub fn lockstep() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lockstep"))
}

/// Runs a command, which must succeed.
pub fn once(command: &mut Command) -> Measurement {
    let start = Instant::now();
    let mut child =
        command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("it starts");
    let mut stdout = String::new();
    child.stdout.take().expect("piped").read_to_string(&mut stdout).expect("it prints text");
    let usage = child.wait4().expect("it ends");
    assert!(usage.status.success(), "{command:?} ended with {}: {stdout}", usage.status);
    let peak_mebibytes = usage.rusage.maxrss as f64 / f64::from(1 << 20);
    Measurement { seconds: start.elapsed().as_secs_f64(), peak_mebibytes, stdout }
}

/// The fastest of three runs.
pub fn best(command: &mut Command) -> Measurement {
    let runs = std::iter::repeat_with(|| once(command)).take(3);
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("three runs")
}

pub struct Throughput {
    /// The time of a run of one step.
    pub start_up_seconds: f64,
    pub steps_a_second: f64,
    pub peak_mebibytes: f64,
}

/// Runs more and more steps until they take a second beyond start-up, and then measures that run.
pub fn throughput(command_for: impl Fn(u64) -> Command) -> Throughput {
    let start_up_seconds = best(&mut command_for(1)).seconds;
    let enough = start_up_seconds + start_up_seconds.max(1.0);
    let mut steps = 4;
    while once(&mut command_for(steps)).seconds < enough {
        steps *= 4;
    }
    let Measurement { seconds, peak_mebibytes, .. } = best(&mut command_for(steps));
    let steps_a_second = (steps - 1) as f64 / (seconds - start_up_seconds);
    Throughput { start_up_seconds, steps_a_second, peak_mebibytes }
}
