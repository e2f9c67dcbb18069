//! Evaluation alone: from the checked specification and the tree, up to the writing of the result.
//!
//! It is timed inside a fresh process, so that neither engine finds memory that is warm.

use std::assert_matches;
use std::fs;
use std::time::Instant;

use lockstep_harness::optimized::{self, PassCounts};
use lockstep_semantics::Recorder;
use lockstep_semantics::spare::{dynamics, statics};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::{Case, Limit, SourceFile, Stop, spare};

use super::work::{ARGUMENTS, REFERENCE_FUEL, SOURCES, TREE, Work};
use super::{milliseconds, reported, this_binary};

pub fn cells(work: &Work) -> Vec<String> {
    let [reference, optimized] = ["reference", "optimized"].map(|engine| {
        reported(this_binary().args(["evaluate", engine]).current_dir(&work.folder))[0]
    });
    vec![milliseconds(reference), milliseconds(optimized), format!("{:.1}", reference / optimized)]
}

/// The processor time of this thread, where Linux tells it.
fn processor_seconds() -> Option<f64> {
    // The figure is brought up to date when the scheduler runs.
    std::thread::yield_now();
    let figures = fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(figures.split(' ').next()?.parse::<f64>().ok()? / 1e9)
}

/// Reads the work in the present folder, and prints how long an engine takes to evaluate it.
pub fn perform(engine: &str) {
    let read = |name| fs::read_to_string(name).expect("the work is here");
    let mut case = Case::new(spare::NAME, SOURCES.map(|it| SourceFile::new(it, read(it))).into());
    case.run.extend([("tree".into(), read(TREE).into()), ("args".into(), ARGUMENTS.into())]);
    let (log, out, mut findings) = (&mut Recorder::default(), &mut Produced::default(), None);
    let specification = statics::check(&case.files, &case.limits, log, &mut out.warnings);
    let specification = specification.expect("the analysis is well-typed");
    let request = Request::read(&case, &specification).expect("the tree fits it");
    let (before, start) = (processor_seconds(), Instant::now());
    match engine {
        "reference" => {
            // With room for one scalar, it stops when it starts to build its result.
            let limits = case.limits.with(Limit::Fuel, REFERENCE_FUEL).with(Limit::Scalars, 1);
            let ending = dynamics::run(&specification, &request, &limits, log, out);
            assert_matches!(ending, Err(Stop::Exhausted { limit: Limit::Scalars, .. }));
        }
        _ => {
            let passes = &mut PassCounts::default();
            optimized::spare::evaluate(
                &specification,
                &request,
                &case.limits,
                passes,
                &mut findings,
            )
            .expect("the run ends well");
        }
    }
    let taken = processor_seconds().zip(before).map(|(after, before)| after - before);
    println!("[{}]", taken.unwrap_or_else(|| start.elapsed().as_secs_f64()));
}
