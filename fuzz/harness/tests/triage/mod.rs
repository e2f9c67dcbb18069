//! Which disagreements are minimized, and what each candidate may cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::minimize::{Divergence, minimize};
use lockstep_harness::triage::{Filing, Finding, Known, Origin, Triage};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};
use lockstep_syntax::{Case, Limit, SourceFile};

use crate::misreading::Misreading;

const TRUNCATING: Misreading = Misreading("/>", "/");

fn model(text: &str) -> Case {
    Case::new("hll", vec![SourceFile::new("m.hll", text)])
}

fn divergence(pair: &mut Pair, case: Case) -> Divergence {
    let trial = pair.compare(&case).unwrap();
    Divergence::of(case, trial).expect("the engines differ")
}

/// Takes floor division for the kind that truncates, and `$abs` for nothing.
struct TwoFaults {
    is_outside: bool,
}

impl Engine for TwoFaults {
    fn name(&self) -> &str {
        "two faults"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut case = case.clone();
        case.files[0].text = case.files[0].text.replace("$abs", "");
        let mut truncating = TRUNCATING;
        truncating.run(&case)
    }

    fn is_outside(&self) -> bool {
        self.is_outside
    }
}

/// Many cases of one fault and then one of the other, all with the same rules.
fn rare_after_frequent(is_outside: bool, minimizes_all: bool) -> Vec<Finding> {
    const FREQUENT: u64 = 70;
    let out = tempfile::tempdir().unwrap();
    let filing = Filing {
        out: out.path().to_owned(),
        known: Known::default(),
        max_findings: 10,
        minimizes_all,
    };
    let mut triage = Triage::new(&filing, Pair::against(TwoFaults { is_outside }));
    let mut findings = Vec::new();
    for index in 0..=FREQUENT {
        let case = model(match index {
            FREQUENT => "Outputs: 7 /> 2; $abs(-5);",
            _ => "Outputs: (100 + 20 * 30 - 4000) /> (200 + 50 - 43); $abs(5); 1 < 2; true;",
        });
        let found = divergence(&mut triage.pair, case);
        triage.take(Origin { name: index.to_string(), index }, found, &mut findings).unwrap();
    }
    findings
}

#[test]
fn a_rare_fault_does_not_hide_behind_a_frequent_one() {
    for (is_outside, minimizes_all) in [(false, false), (true, true)] {
        let findings = rare_after_frequent(is_outside, minimizes_all);
        let counts: Vec<_> = findings.iter().map(|it| (it.duplicates, it.presumed)).collect();
        assert_eq!(counts, [(69, 0), (0, 0)]);
    }
}

#[test]
fn what_a_tools_allowance_leaves_out_is_counted_as_presumed() {
    let findings = rare_after_frequent(true, false);
    let Finding { duplicates, presumed, .. } = findings[0];
    assert!(0 < presumed && presumed < duplicates, "{presumed} of {duplicates}");
}

/// The reference, which notes the most fuel that it is given.
struct Metered(Arc<AtomicU64>);

impl Engine for Metered {
    fn name(&self) -> &str {
        "metered"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        self.0.fetch_max(case.limits.get(Limit::Fuel), Ordering::Relaxed);
        Builtin::Reference.run(case)
    }

    fn is_outside(&self) -> bool {
        false
    }
}

#[test]
fn candidates_get_little_fuel_and_the_result_keeps_its_own() {
    let (mut pair, most) = (Pair::against(TRUNCATING), Arc::new(AtomicU64::new(0)));
    let found = divergence(&mut pair, model("Outputs: 1 + -7 /> 2;"));
    let own = found.case.limits.get(Limit::Fuel);
    pair.reference = Box::new(Metered(Arc::clone(&most)));
    let small = minimize(&mut pair, found).unwrap().case;
    assert!(!small.files[0].text.contains('+'), "{}", small.files[0].text);
    assert!(most.load(Ordering::Relaxed) < own / 100);
    assert_eq!(small.limits.get(Limit::Fuel), own);
}
