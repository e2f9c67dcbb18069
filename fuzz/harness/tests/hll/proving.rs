//! The prover against the reference: a short run of `lockstep fuzz-prover`.

use lockstep_harness::hll::Hll;
use lockstep_harness::proof::{Audit, Check};

#[test]
fn verdicts_and_circuits_are_those_of_the_reference() {
    let (mut audit, out) = (Audit::new(1, &Check::ALL), tempfile::tempdir().unwrap());
    (0..250).try_for_each(|index| audit.examine(&Hll, index, out.path())).unwrap();
    assert!(audit.findings.is_empty() && !audit.is_too_thin(), "{audit:#?}");
    let compared = &audit.checks[&Check::Verdicts].compared;
    for feature in [
        "proved by longer induction",
        "falsified at step 4 or later",
        "falsified before a dead end",
        "a verdict that rests on the horizon",
        "constraints unmeetable later",
        "constraints without a dead end",
        "overflow",
    ] {
        assert!(compared.contains_key(feature), "no model was {feature}: {compared:#?}");
    }
}
