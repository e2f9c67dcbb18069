//! Takes the processor time and the peak memory of a process.
//!
//! What is timed here works on one thread, so on an idle machine its processor time is its elapsed
//! time, and other work disturbs that figure less.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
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

/// The command of a peer, unless it is not installed.
pub fn installed(program: &str) -> Option<Command> {
    let answer = Command::new(program).arg("--version").output();
    answer.inspect_err(|_| eprintln!("{program} is not installed")).ok()?;
    Some(Command::new(program))
}

/// A fresh folder with these names and texts. It stays under `target/tmp`, for a profiler.
pub fn folder_with(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let name = name.replace(',', "").replace(' ', "-");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).expect("the target folder is writable");
    for (file, text) in files {
        fs::write(folder.join(file), text).expect("the folder is writable");
    }
    folder
}

/// Runs a command, which must succeed.
pub fn once(command: &mut Command) -> Measurement {
    watch(command.stdout(Stdio::piped()))
}

/// As [`once`], for a command whose output is long and is thrown away.
pub fn unheard(command: &mut Command) -> Measurement {
    watch(command.stdout(Stdio::null()))
}

fn watch(command: &mut Command) -> Measurement {
    // On Linux a child's peak starts at its parent's, which this lowers to the present size.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let mut child = command.stderr(Stdio::null()).spawn().expect("it starts");
    let mut stdout = String::new();
    if let Some(mut pipe) = child.stdout.take() {
        pipe.read_to_string(&mut stdout).expect("it prints text");
    }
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
    throughput_over(1.0, 4, command_for)
}

/// As [`throughput`], over half a second. The search takes longer strides.
pub fn brief_throughput(command_for: impl Fn(u64) -> Command) -> Throughput {
    throughput_over(0.5, 16, command_for)
}

fn throughput_over(seconds: f64, factor: u64, command_for: impl Fn(u64) -> Command) -> Throughput {
    let start_up_seconds = best(&mut command_for(1)).seconds;
    let wanted = start_up_seconds.max(seconds);
    let mut steps = factor;
    loop {
        let beyond = once(&mut command_for(steps)).seconds - start_up_seconds;
        if beyond <= wanted / 4.0 {
            steps *= factor;
            continue;
        }
        steps = ((steps as f64 * wanted / beyond) as u64).max(4);
        let Measurement { seconds, peak_mebibytes, .. } = best(&mut command_for(steps));
        // Otherwise the search was misled by one slow start-up, and goes on.
        if seconds - start_up_seconds > wanted / 2.0 {
            let steps_a_second = (steps - 1) as f64 / (seconds - start_up_seconds);
            return Throughput { start_up_seconds, steps_a_second, peak_mebibytes };
        }
        steps *= 2;
    }
}
