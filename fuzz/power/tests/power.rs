//! The catalogue is sound, and the harness finds, groups and minimizes a few of its faults.

use lockstep_harness::compare::Verdict;
use lockstep_harness::trial::Pair;
use lockstep_power::CATALOGUES;
use lockstep_power::search::Subject;

#[test]
fn each_witness_shows_its_misreading() {
    let mut unshown = Vec::new();
    for catalogue in CATALOGUES {
        assert!(catalogue.misreadings().len() >= 12);
        for misreading in catalogue.misreadings() {
            let case = catalogue.witness(misreading);
            let sound = Pair::against(catalogue.engine(&[])).compare(&case).unwrap();
            let shown = Subject::new(case).shows(catalogue, &[misreading]);
            if sound.verdict != Verdict::Agreed || !matches!(shown, Ok(Some(_))) {
                unshown.push(format!(
                    "{}: {} {:?}",
                    misreading.name,
                    sound.reference.reply,
                    shown.err()
                ));
            }
        }
    }
    assert!(unshown.is_empty(), "{unshown:#?}");
}
