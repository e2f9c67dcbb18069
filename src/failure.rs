//! What is printed when a command cannot do its job, or is cut short.

use std::ffi::OsString;

use lockstep_syntax::Outcome;
use lockstep_syntax::case::FORMAT;
use serde_json::json;

use crate::exit::Exit;
use crate::terminal;

pub fn report(problem: &str) -> Exit {
    terminal::complain(problem);
    document(problem)
}

/// Arguments that do not parse, or that ask for the help or the version.
pub fn report_usage(error: &clap::Error) -> Exit {
    let _ = error.print();
    if !error.use_stderr() {
        return Exit::Well;
    }
    let text = error.to_string();
    let problem = text.split("\n\n").next().unwrap_or_default();
    document(problem.trim_start_matches("error: "))
}

/// The last words of a command that has run out of memory. They come from another thread.
pub fn report_memory(outcome: Outcome) -> Option<i32> {
    let out = std::io::stdout().lock();
    match asks_for_json() {
        true if terminal::has_printed() => return None,
        true => drop(terminal::print(&json!(outcome).to_string())),
        false => terminal::complain(&outcome.error?.message),
    }
    // The lock is kept, so that nothing more is printed before the process has gone.
    std::mem::forget(out);
    Some(Exit::NoVerdict as i32)
}

/// A script that asked for JSON gets one document, whatever went wrong.
fn document(problem: &str) -> Exit {
    if asks_for_json() && !terminal::has_printed() {
        let document = json!({"format": FORMAT, "status": "error", "error": {"message": problem}});
        let _ = terminal::print(&document.to_string());
    }
    Exit::Trouble
}

/// Read from the words themselves, since they may not have parsed.
fn asks_for_json() -> bool {
    let words: Vec<OsString> = std::env::args_os().take_while(|word| word != "--").collect();
    words.iter().any(|word| word == "--format=json")
        || words.windows(2).any(|pair| pair == ["--format", "json"])
}
