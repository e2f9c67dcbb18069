//! Work on a program that may stop as a run does, and whose result is not an outcome.

use lockstep_harness::Error;
use lockstep_syntax::{Case, Outcome, Stop};

/// What `job` gives, or else the outcome that says why the program was not taken.
pub fn attempt<T>(
    case: &Case,
    job: impl FnOnce() -> Result<T, Stop>,
) -> Result<Result<T, Box<Outcome>>, Error> {
    let mut given = None;
    let outcome = Outcome::of(case, |_| job().map(|value| given = Some(value)))?;
    Ok(given.ok_or(Box::new(outcome)))
}
