//! Ends a process that outgrows [`Limit::Memory`], before the system does.
//!
//! The other limits count one thing each, and many things that are each within their limit can
//! still fill a machine. This one is measured by a thread, from Linux's `/proc`, so it covers the
//! stack, GMP, the solver and compiled code alike. Where there is no `/proc`, it does nothing.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;
use std::{fs, process};

use lockstep_syntax::{Case, Limit, Limits, Outcome};
use rustix::process::{Resource, getrlimit};

/// No process fills memory faster, so the further it is from a bound, the longer the watch sleeps.
const BYTES_PER_MILLISECOND: u64 = 8 << 20;

/// Reports the outcome, and gives the status with which the process exits. With `None` the job has
/// been done and reported after all, and the process goes on.
pub type LastWords = fn(Outcome) -> Option<i32>;

struct Charge {
    /// A case with the language and the limits of the job, and no files.
    job: Case,
    last_words: LastWords,
}

static CHARGE: Mutex<Option<Charge>> = Mutex::new(None);

/// From now on, holds this process to the limit of a job in this language.
pub fn watch(language: &str, limits: &Limits, last_words: LastWords) {
    static WATCH: OnceLock<Option<Thread>> = OnceLock::new();
    let job = Case { limits: *limits, ..Case::new(language, Vec::new()) };
    let mut charge = CHARGE.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = charge.replace(Charge { job, last_words });
    let start = || Some(thread::Builder::new().spawn(keep_watch).ok()?.thread().clone());
    if let Some(watch) = WATCH.get_or_init(start)
        && earlier.is_some_and(|it| it.job.limits.get(Limit::Memory) > limits.get(Limit::Memory))
    {
        watch.unpark();
    }
}

/// Whether this outcome is a process's last words.
pub fn ran_out(outcome: &Outcome) -> bool {
    outcome.error.as_ref().is_some_and(|error| error.limit.as_deref() == Some(Limit::Memory.key()))
}

/// A size that the process must stay below.
#[derive(Clone, Copy)]
struct Bound {
    bytes: u64,
    /// The line of [`STATUS`] that is held to it.
    measure: &'static str,
    /// What sets it, unless the limit does.
    cause: Option<&'static str>,
}

const STATUS: &str = "/proc/self/status";
const RESIDENT: &str = "VmRSS:";

/// What the system allows, less a quarter of the room that there is now, since an allocation that
/// it refuses cannot be survived.
fn system_bounds() -> Vec<Bound> {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let allowed = [
        (getrlimit(Resource::As).current, "VmSize:", "`ulimit -v`"),
        (getrlimit(Resource::Data).current, "VmData:", "`ulimit -d`"),
        (read("/sys/fs/cgroup/memory.max").trim().parse().ok(), RESIDENT, "the container"),
        (size_in(&read("/proc/meminfo"), "MemTotal:"), RESIDENT, "the machine"),
    ];
    let status = read(STATUS);
    let bound = |(bytes, measure, cause): (Option<u64>, _, _)| {
        let room = bytes?.saturating_sub(size_in(&status, measure)?);
        Some(Bound { bytes: bytes? - room / 4, measure, cause: Some(cause) })
    };
    allowed.into_iter().filter_map(bound).collect()
}

/// The bytes in a line such as `VmRSS:  1024 kB`.
fn size_in(table: &str, label: &str) -> Option<u64> {
    let line = table.lines().find_map(|line| line.strip_prefix(label))?;
    line.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.checked_mul(1024)
}

fn keep_watch() -> Option<()> {
    let system = system_bounds();
    loop {
        let status = fs::read_to_string(STATUS).ok()?;
        // The job cannot change while its end is reported.
        let charge = CHARGE.lock().ok()?;
        let Charge { job, last_words } = charge.as_ref()?;
        let own = Bound { bytes: job.limits.get(Limit::Memory), measure: RESIDENT, cause: None };
        let room = |bound: Bound| {
            Some((bound.bytes.saturating_sub(size_in(&status, bound.measure)?), bound))
        };
        let bounds = [own].into_iter().chain(system.iter().copied());
        let (room, nearest) = bounds.filter_map(room).min_by_key(|&(room, _)| room)?;
        if room == 0
            && let Some(status) = last_words(exhausted(job, nearest)?)
        {
            process::exit(status);
        }
        drop(charge);
        thread::park_timeout(Duration::from_millis(1 + room / BYTES_PER_MILLISECOND));
    }
}

fn exhausted(job: &Case, Bound { bytes, cause, .. }: Bound) -> Option<Outcome> {
    let stop = job.limits.with(Limit::Memory, bytes).exhausted(Limit::Memory);
    let mut outcome = Outcome::of(job, |_| Err(stop)).ok()?;
    if let (Some(cause), Some(error)) = (cause, &mut outcome.error) {
        error.message = format!(
            "more than {bytes} {}, which is most of what {cause} allows; that comes before --{}",
            Limit::Memory.unit(),
            Limit::Memory.option()
        );
    }
    Some(outcome)
}
