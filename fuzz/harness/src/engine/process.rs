//! A child process under a watchdog: its time and output are bounded, and it leaves nothing behind.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use super::{Reply, halt, sweeper};

/// How much of the end of standard error is kept, to say why a process died.
const LAST_WORDS: usize = 600;

/// How often a wait for output checks that the process still lives. Its own children may hold the
/// pipe open after it has gone.
const POLL: Duration = Duration::from_millis(100);

/// How long a signal that ended a process may take to reach us too.
const SIGNAL_LAG: Duration = Duration::from_millis(500);

/// What one answer of the process is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Line,
    /// Everything that it prints.
    Output,
    /// The same, with standard error mixed in.
    Transcript,
}

enum Event {
    Answer(Vec<u8>),
    Flood,
}

/// The time that a process has left to answer.
struct Countdown {
    patience: Duration,
    waited: Duration,
    last_look: Instant,
}

impl Countdown {
    fn new(patience: Duration) -> Countdown {
        Countdown { patience, waited: Duration::ZERO, last_look: Instant::now() }
    }

    fn check(&mut self) -> Result<(), Reply> {
        // A long gap means that we were suspended, by Ctrl-Z or a scheduler. That is no hang.
        self.waited += self.last_look.elapsed().min(10 * POLL);
        self.last_look = Instant::now();
        if self.waited >= self.patience || halt::is_due() {
            return Err(Reply::TimedOut { seconds: self.patience.as_secs() });
        }
        Ok(())
    }
}

/// A halt ends any wait with a time-out, which [`halt::check`] tells from a real one.
pub struct Process {
    child: Child,
    requests: Option<Sender<Vec<u8>>>,
    events: Receiver<Event>,
    last_words: Arc<Mutex<Vec<u8>>>,
    /// Disconnects when standard error has been read to its end.
    silence: Receiver<()>,
    max_bytes: u64,
}

impl Process {
    /// Starts `command` in a process group of its own, which is ended when this is dropped.
    pub fn start(command: &mut Command, unit: Unit, max_bytes: u64) -> io::Result<Process> {
        sweeper::prepare();
        let input = if unit == Unit::Output { Stdio::null() } else { Stdio::piped() };
        let (stdout, writer) = io::pipe()?;
        let errors = match unit {
            Unit::Transcript => writer.try_clone()?.into(),
            Unit::Line | Unit::Output => Stdio::piped(),
        };
        let child = command.process_group(0).stdin(input).stdout(writer).stderr(errors).spawn();
        // The command holds the pipe open until it is given another.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = child?;
        sweeper::watch(Pid::from_child(&child));

        // Each pipe has its own thread, so that a process that ignores one cannot block us.
        let requests = child.stdin.take().map(|mut stdin| {
            let (requests, queue) = mpsc::channel::<Vec<u8>>();
            thread::spawn(move || queue.iter().try_for_each(|line| stdin.write_all(&line)));
            requests
        });
        let (sender, events) = mpsc::sync_channel(1);
        thread::spawn(move || {
            read_answers(stdout, unit, max_bytes).try_for_each(|event| sender.send(event))
        });
        let last_words = Arc::new(Mutex::new(Vec::new()));
        let (speaking, silence) = mpsc::channel();
        if let Some(stderr) = child.stderr.take() {
            let kept = Arc::clone(&last_words);
            thread::spawn(move || {
                keep_last_words(stderr, &kept);
                drop(speaking);
            });
        }
        Ok(Process { child, requests, events, last_words, silence, max_bytes })
    }

    /// Sends one line. A process that has died shows in the next [`Process::answer`].
    pub fn ask(&self, mut line: Vec<u8>) {
        line.push(b'\n');
        if let Some(requests) = &self.requests {
            let _ = requests.send(line);
        }
    }

    /// The next answer, or what came in its place. After an `Err` the process is of no more use.
    pub fn answer(&mut self, patience: Duration) -> Result<Vec<u8>, Reply> {
        self.output(&mut Countdown::new(patience))?.ok_or_else(|| self.crash("gave no answer"))
    }

    /// Sends all of the input, and waits for all of the output and for the end of the process.
    pub fn finish(
        &mut self,
        input: &[u8],
        patience: Duration,
    ) -> Result<(ExitStatus, Vec<u8>), Reply> {
        let mut countdown = Countdown::new(patience);
        if let Some(requests) = self.requests.take() {
            let _ = requests.send(input.to_vec());
        }
        let output = self.output(&mut countdown)?.unwrap_or_default();
        while !self.has_exited() {
            countdown.check()?;
            thread::sleep(Duration::from_micros(200));
        }
        let status = self.reap().map_err(|error| Reply::Crashed(error.to_string()))?;
        Ok((status, output))
    }

    /// The next unit of output, or `None` at its end.
    fn output(&mut self, countdown: &mut Countdown) -> Result<Option<Vec<u8>>, Reply> {
        loop {
            match self.events.recv_timeout(POLL) {
                Ok(Event::Answer(answer)) => return Ok(Some(answer)),
                Ok(Event::Flood) => {
                    return Err(Reply::Crashed(format!("printed over {} bytes", self.max_bytes)));
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {
                    countdown.check()?;
                    if self.has_exited() {
                        self.end_group();
                    }
                }
            }
        }
    }

    /// Ends the process, and reports `what` with its exit status and last words.
    pub fn crash(&mut self, what: &str) -> Reply {
        let _ = self.silence.recv_timeout(POLL);
        let start = Instant::now();
        while !self.has_exited() && start.elapsed() < POLL {
            thread::sleep(Duration::from_millis(1));
        }
        let mut report = what.to_owned();
        if let Ok(status) = self.reap() {
            report += &format!(", {status}");
        }
        let last_words = self.last_words.lock().map(|words| words.clone()).unwrap_or_default();
        if !last_words.trim_ascii().is_empty() {
            report += &format!(": {}", String::from_utf8_lossy(last_words.trim_ascii()));
        }
        Reply::Crashed(report)
    }

    /// Ends the group, and says how the process ended.
    fn reap(&mut self) -> io::Result<ExitStatus> {
        self.end_group();
        let status = self.child.wait()?;
        // A batch system or a shutdown signals every process of a job, in any order. Our own turn
        // is awaited, lest the death of a worker be filed as its crash.
        let signal = status.signal().or(status.code().map(|code| code - 128));
        if [Signal::TERM, Signal::INT].iter().any(|ending| Some(ending.as_raw()) == signal) {
            let start = Instant::now();
            while !halt::is_due() && start.elapsed() < SIGNAL_LAG {
                thread::sleep(Duration::from_millis(5));
            }
        }
        Ok(status)
    }

    /// Does not reap the process, so that its group's number cannot pass to another.
    pub fn has_exited(&self) -> bool {
        !matches!(self.peek(), Ok(false))
    }

    fn peek(&self) -> rustix::io::Result<bool> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        waitid(WaitId::Pid(Pid::from_child(&self.child)), options).map(|status| status.is_some())
    }

    fn end_group(&self) {
        // An error from `peek` means that the process was reaped, after its group was ended.
        if self.peek().is_ok() {
            let group = Pid::from_child(&self.child);
            let _ = kill_process_group(group, Signal::KILL);
            sweeper::forget(group);
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end_group();
        let _ = self.child.wait();
    }
}

fn read_answers(stdout: impl Read, unit: Unit, max_bytes: u64) -> impl Iterator<Item = Event> {
    let mut stdout = BufReader::new(stdout);
    std::iter::from_fn(move || {
        let mut answer = Vec::new();
        let mut bounded = (&mut stdout).take(max_bytes.saturating_add(1));
        let read = match unit {
            Unit::Line => bounded.read_until(b'\n', &mut answer),
            Unit::Output | Unit::Transcript => bounded.read_to_end(&mut answer),
        };
        match read.ok()? as u64 {
            0 => None,
            length if length > max_bytes => Some(Event::Flood),
            _ => Some(Event::Answer(answer)),
        }
    })
}

fn keep_last_words(mut stderr: impl Read, kept: &Mutex<Vec<u8>>) {
    let mut chunk = [0; 8192];
    while let Ok(length @ 1..) = stderr.read(&mut chunk)
        && let Ok(mut kept) = kept.lock()
    {
        kept.extend_from_slice(&chunk[..length]);
        let excess = kept.len().saturating_sub(LAST_WORDS);
        kept.drain(..excess);
    }
}
