//! Ctrl-C and SIGTERM, in the commands that start processes. Other commands simply die of them.

use std::sync::{Once, OnceLock};
use std::thread;
use std::time::Duration;

use lockstep_harness::engine::halt;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// How long a command has to wind up. A second signal does not hurry it, as `timeout` and batch
/// systems send more than one.
const WINDING_UP: Duration = Duration::from_secs(10);

static CAUGHT: OnceLock<i32> = OnceLock::new();

/// From now on a signal halts the engines, so that the command ends them and tidies up.
pub fn catch() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
        thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                CAUGHT.get_or_init(|| signal);
                halt::interrupt();
                thread::sleep(WINDING_UP);
                die_if_caught();
            }
        });
    });
}

/// Dies of the signal that was caught, if one was, so that a shell knows to stop its script too.
pub fn die_if_caught() {
    if let Some(&signal) = CAUGHT.get() {
        let _ = emulate_default_handler(signal);
    }
}
