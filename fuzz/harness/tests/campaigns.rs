//! A campaign in this process, on a language whose generator is faulty.

use std::ops::ControlFlow;

use lockstep_harness::campaign::{Campaign, Shard, State};
use lockstep_harness::compare::Fault;
use lockstep_harness::engine::Builtin;
use lockstep_harness::explain::Guide;
use lockstep_harness::hll::Hll;
use lockstep_harness::language::{Generated, RunOption};
use lockstep_harness::triage::{Filing, Known};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Choices, Language};
use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limits, SourceFile, Stop};
use serde_json::Value;

/// HLL, but for a generator that panics on about half of its cases.
struct Brittle;

impl Language for Brittle {
    fn generate(&self, choices: &mut Choices) -> Generated {
        assert!(choices.coin(), "tails");
        Hll.generate(choices)
    }

    fn name(&self) -> &'static str {
        Hll.name()
    }

    fn extensions(&self) -> &'static [&'static str] {
        Hll.extensions()
    }

    fn run_options(&self) -> &'static [RunOption] {
        Hll.run_options()
    }

    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        Hll.reference(case, log, out)
    }

    fn optimized(&self, case: &Case, log: &mut PassCounts, out: &mut Produced) -> Result<(), Stop> {
        Hll.optimized(case, log, out)
    }

    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop> {
        Hll.format(file, limits)
    }

    fn round_trips(&self, file: &SourceFile) -> Result<(), String> {
        Hll.round_trips(file)
    }

    fn near_miss(&self, choices: &mut Choices) -> Generated {
        Hll.near_miss(choices)
    }

    fn reduce(&self, case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
        Hll.reduce(case, skip, offer);
    }

    fn interface(&self, case: &Case) -> Result<Value, Stop> {
        Hll.interface(case)
    }

    fn show(&self, case: &Case, result: &Value) -> String {
        Hll.show(case, result)
    }

    fn guide(&self) -> &dyn Guide {
        Hll.guide()
    }
}

#[test]
fn a_generators_panic_is_one_finding_and_the_campaign_goes_on() {
    let out = tempfile::tempdir().unwrap();
    let campaign = Campaign {
        languages: vec![&Brittle],
        seed: 1,
        first: 0,
        cases: Some(20),
        time: None,
        shard: Shard::WHOLE,
        jobs: 1,
        filing: Filing {
            out: out.path().to_owned(),
            known: Known::default(),
            max_findings: 10,
            minimizes_all: false,
        },
    };
    let report = campaign.run(&|| Ok(Pair::against(Builtin::Optimized)), &mut |_| {}).unwrap();
    let (tally, [finding]) = (&report.languages["hll"], &report.findings[..]) else {
        panic!("{:?}", report.findings);
    };
    assert_eq!((report.state, tally.agreed + tally.diverged), (State::Finished, 20));
    assert!(tally.agreed > 0 && tally.diverged > 1, "{tally:?}");
    assert_eq!((finding.kind, finding.duplicates), (Fault::GeneratorCrash, tally.diverged - 1));
    assert!(finding.detail.ends_with("tails") && finding.case.is_file(), "{finding:?}");
    assert!(finding.signature.to_string().contains("+panics-campaigns.rs-"), "{finding:?}");
}
