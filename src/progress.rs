//! Shows work while it lasts: what a program prints, and on a terminal how far it has come.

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
    let mut shown: Option<ProgressBar> = None;
    let mut is_mid_line = false;
    let observer = move |event: Event| match event {
        // The progress line would overwrite a line that the program has not finished.
        Event::Steps(_) if is_mid_line || start.elapsed() < QUIET => {}
        Event::Steps(steps) => {
            let rate = HumanCount((steps as f64 / start.elapsed().as_secs_f64()) as u64);
            let message = format!("{} steps, {rate} a second", HumanCount(steps));
            shown.get_or_insert_with(|| line("{wide_msg}")).set_message(message);
        }
        Event::Printed(bytes) if relays => {
            // Dropping the line clears it. If the output is broken, the final report will say so.
            shown = None;
            let _ = terminal::relay(bytes);
            is_mid_line = !bytes.ends_with(b"\n");
        }
        Event::Printed(_) => {}
    };
    observe(observer, run)
}

/// A line on a terminal that is drawn again as it changes, and nothing elsewhere.
pub fn line(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are our own");
    ProgressBar::new_spinner().with_style(style)
}

/// Shows the time that has passed while `job` lasts.
pub fn timed<T>(doing: &'static str, job: impl FnOnce() -> T) -> T {
    let clock = line("{msg} {elapsed}").with_message(doing);
    if !clock.is_hidden() {
        clock.enable_steady_tick(Duration::from_millis(250));
    }
    let result = job();
    clock.finish_and_clear();
    result
}
