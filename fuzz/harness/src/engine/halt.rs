//! Ends the work of engines early: at a deadline, or because the user asks.
//!
//! Once a halt is due, a wait for a process ends and a comparison gives an `Err`. So whatever was
//! under way unwinds, dropping its processes and its temporary files, and no answer that was cut
//! short is ever judged.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::Error;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static SCOPE: RefCell<Option<Halt>> = const { RefCell::new(None) };
}

/// The end of one piece of work, shared by the threads that do it.
#[derive(Clone, Debug, Default)]
pub struct Halt {
    deadline: Option<Instant>,
    called: Arc<AtomicBool>,
}

impl Halt {
    pub fn at(deadline: Option<Instant>) -> Halt {
        Halt { deadline, called: Arc::default() }
    }

    /// Makes it due now.
    pub fn call(&self) {
        self.called.store(true, Ordering::SeqCst);
    }

    pub fn is_due(&self) -> bool {
        is_interrupted()
            || self.called.load(Ordering::SeqCst)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Runs `job`, whose engines on this thread heed this halt.
    pub fn over<T>(&self, job: impl FnOnce() -> T) -> T {
        let outer = SCOPE.replace(Some(self.clone()));
        let result = job();
        SCOPE.set(outer);
        result
    }
}

/// Halts every engine of the program, for good. This is what Ctrl-C does.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::SeqCst);
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Whether the engines on this thread are to stop.
pub fn is_due() -> bool {
    is_interrupted() || SCOPE.with_borrow(|scope| scope.as_ref().is_some_and(Halt::is_due))
}

/// To be called after an engine has replied, since a halt may be the cause of that reply.
pub fn check() -> Result<(), Error> {
    match is_due() {
        true if is_interrupted() => Err(Error::new("interrupted")),
        true => Err(Error::new("out of time")),
        false => Ok(()),
    }
}
