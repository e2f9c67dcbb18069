//! Shows a run while it lasts: what its program prints, and on a terminal how far it has come.

use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use lockstep_harness::progress::{Event, observe};

use crate::terminal::{self, Output};

/// A run that is shorter than this shows no progress line.
const QUIET: Duration = Duration::from_millis(500);

/// In JSON, what the program prints is only in the result.
pub fn shown<T>(output: &Output, run: impl FnOnce() -> T) -> T {
    relaying(!output.is_json(), run)
}

pub fn relaying<T>(relays: bool, run: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let mut line: Option<ProgressBar> = None;
    let mut is_mid_line = false;
    let observer = move |event: Event| match event {
        // The progress line would overwrite a line that the program has not finished.
        Event::Steps(_) if is_mid_line || start.elapsed() < QUIET => {}
        Event::Steps(steps) => {
            let rate = HumanCount((steps as f64 / start.elapsed().as_secs_f64()) as u64);
            let message = format!("{} steps, {rate} a second", HumanCount(steps));
            line.get_or_insert_with(new_line).set_message(message);
        }
        Event::Printed(bytes) if relays => {
            // Dropping the line clears it. If the output is broken, the final report will say so.
            line = None;
            let _ = terminal::relay(bytes);
            is_mid_line = !bytes.ends_with(b"\n");
        }
        Event::Printed(_) => {}
    };
    observe(observer, run)
}

fn new_line() -> ProgressBar {
    ProgressBar::new_spinner()
        .with_style(ProgressStyle::with_template("{wide_msg}").expect("valid"))
}
