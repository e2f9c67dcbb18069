//! Evaluation alone: from the checked specification and the tree, up to the writing of the result.
//!
//! Its time is that of a process that reads and evaluates once, less that of one that only reads.

use std::fs;
use std::hint::black_box;

use lockstep_harness::optimized::{self, PassCounts};
use lockstep_semantics::Recorder;
use lockstep_semantics::spare::{dynamics, statics};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::{Case, Limit, SourceFile, Stop, spare};

use super::work::{ARGUMENTS, REFERENCE_FUEL, SOURCES, TREE, Work};
use super::{fastest, milliseconds, this_binary};

pub fn cells(work: &Work) -> Vec<String> {
    let seconds = |engine| fastest(this_binary().arg(engine).current_dir(&work.folder)).seconds;
    let reading = seconds("neither");
    let [reference, optimized] = ["reference", "optimized"].map(|engine| seconds(engine) - reading);
    vec![milliseconds(reference), milliseconds(optimized), format!("{:.1}", reference / optimized)]
}

/// Reads the work in the present folder, and evaluates it on an engine or on neither.
pub fn perform(engine: &str) {
    let read = |name| fs::read_to_string(name).expect("the work is here");
    let mut case = Case::new(spare::NAME, SOURCES.map(|it| SourceFile::new(it, read(it))).into());
    case.run.extend([("tree".into(), read(TREE).into()), ("args".into(), ARGUMENTS.into())]);
    let (log, out, mut findings) = (&mut Recorder::default(), &mut Produced::default(), None);
    let specification = statics::check(&case.files, &case.limits, log, &mut out.warnings);
    let specification = specification.expect("the analysis is well-typed");
    let request = Request::read(&case, &specification).expect("the tree fits it");
    match engine {
        "reference" => {
            // With room for one scalar, it stops when it starts to build its result.
            let limits = case.limits.with(Limit::Fuel, REFERENCE_FUEL).with(Limit::Scalars, 1);
            let ending = dynamics::run(&specification, &request, &limits, log, out);
            assert!(matches!(ending, Err(Stop::Exhausted { limit: Limit::Scalars, .. })));
        }
        "optimized" => {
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
        _ => {}
    }
    std::mem::forget(black_box((request, findings)));
}
