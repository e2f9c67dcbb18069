//! `lockstep fuzz`: how it scales with jobs, and where a case's time goes.

use std::time::{Duration, Instant};

use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::engine::{Builtin, catch_panic};
use lockstep_harness::trial::Class;
use lockstep_harness::{Engine, LANGUAGES, Language};

use crate::measure;

const SEED: u64 = 7;
/// Of each language.
const CASES: u64 = 500;

pub fn run() {
    scaling();
    println!(
        "| ms a case | generate | round trip | reference | optimized | in all |\n\
         | --- | ---: | ---: | ---: | ---: | ---: |"
    );
    // As in a campaign, the ample stack is mapped once.
    catch_panic(|| LANGUAGES.iter().copied().for_each(stages)).expect("no stage panics");
    println!();
}

/// This is by the clock, so it needs two idle cores.
fn scaling() {
    let mut least = [Duration::MAX; 2];
    for (place, jobs) in [1, 2].into_iter().enumerate().cycle().take(6) {
        let mut command = measure::lockstep();
        command.arg("fuzz").args([format!("--seed={SEED}"), format!("--cases={CASES}")]);
        least[place] =
            least[place].min(timed(|| measure::once(command.arg(format!("--jobs={jobs}")))).1);
    }
    let [one, two] = least.map(|time| (CASES * LANGUAGES.len() as u64) as f64 / time.as_secs_f64());
    println!(
        "One job runs {one:.0} cases a second, and two run {two:.0}: {:.2} times as many.\n",
        two / one
    );
}

fn stages(language: &dyn Language) {
    let mut sums = [Duration::ZERO; 4];
    for index in 0..CASES {
        let (case, generate) = timed(|| {
            let bytes = seeded_bytes(SEED, index);
            Class::of(&bytes).generate(language, &bytes).expect("a case is generated").case
        });
        let round_trip =
            timed(|| case.files.iter().try_for_each(|file| language.round_trips(file))).1;
        let [reference, optimized] = [Builtin::Reference, Builtin::Optimized]
            .map(|mut engine| timed(|| engine.run(&case)).1);
        for (sum, time) in sums.iter_mut().zip([generate, round_trip, reference, optimized]) {
            *sum += time;
        }
    }
    let cell = |sum: Duration| format!("{:.2}", sum.as_secs_f64() * 1e3 / CASES as f64);
    let (cells, all) = (sums.map(cell).join(" | "), cell(sums.iter().sum()));
    println!("| {} | {cells} | {all} |", language.name());
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}
