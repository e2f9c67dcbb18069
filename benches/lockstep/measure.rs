//! Takes the processor time and the peak memory of a process.
//!
//! Everything that is measured runs on one thread, so on an idle machine its processor time is its
//! elapsed time, and other work disturbs that figure less.

use std::io::Read;
use std::process::{Command, Stdio};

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
    let mut child =
        command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("it starts");
    let mut stdout = String::new();
    child.stdout.take().expect("piped").read_to_string(&mut stdout).expect("it prints text");
    let usage = child.wait4().expect("it ends");
    assert!(usage.status.success(), "{command:?} ended with {}: {stdout}", usage.status);
    let peak_mebibytes = usage.rusage.maxrss as f64 / f64::from(1 << 20);
    let seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    Measurement { seconds, peak_mebibytes, stdout }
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

/// Finds how many steps take a second beyond start-up, or as long as start-up, and measures that run.
pub fn throughput(command_for: impl Fn(u64) -> Command) -> Throughput {
    let start_up_seconds = best(&mut command_for(1)).seconds;
    let wanted = start_up_seconds.max(1.0);
    let mut steps = 4;
    let steps = loop {
        let beyond = once(&mut command_for(steps)).seconds - start_up_seconds;
        if beyond > wanted / 4.0 {
            break ((steps as f64 * wanted / beyond) as u64).max(4);
        }
        steps *= 4;
    };
    let Measurement { seconds, peak_mebibytes, .. } = best(&mut command_for(steps));
    let steps_a_second = (steps - 1) as f64 / (seconds - start_up_seconds);
    Throughput { start_up_seconds, steps_a_second, peak_mebibytes }
}
