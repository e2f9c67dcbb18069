//! The catalogue is sound, and the harness finds, groups and minimizes a few of its faults.

mod likeness;
mod slipping;

use lockstep_harness::compare::{Standard, Verdict};
use lockstep_harness::trial::Pair;
use lockstep_power::catalogue::{Catalogue, Description};
use lockstep_power::grouping::Terms;
use lockstep_power::search::{Subject, Subjects, first_hits};
use lockstep_power::{CATALOGUES, grouping, reduction};
use lockstep_syntax::Case;

fn named<const N: usize>(names: [&str; N]) -> (Catalogue, [Description; N]) {
    let in_catalogue = |catalogue: Catalogue| {
        let all = catalogue.misreadings();
        let found = names.iter().filter_map(|name| all.iter().find(|it| it.name == *name).copied());
        Some((catalogue, found.collect::<Vec<_>>().try_into().ok()?))
    };
    CATALOGUES.into_iter().find_map(in_catalogue).expect("one catalogue has them all")
}

/// The misreading's witness, with another program.
fn variant(catalogue: Catalogue, misreading: Description, text: &str) -> Case {
    let mut case = catalogue.witness(misreading);
    case.files[0].text = text.to_owned();
    case
}

fn design(declarations: &str, statements: &str) -> String {
    format!(
        "entity e is port (clk, rst : in bit; y : out bit); end;
         architecture a of e is {declarations} begin {statements} end;"
    )
}

#[test]
fn each_witness_shows_its_misreading() {
    for catalogue in CATALOGUES {
        assert!(catalogue.misreadings().len() >= 12);
        for misreading in catalogue.misreadings() {
            let case = catalogue.witness(misreading);
            let sound = Pair::against(catalogue.engine(&[])).compare(&case).unwrap();
            assert_eq!(sound.verdict, Verdict::Agreed, "{}", misreading.name);
            let shown = Subject::new(case).shows(catalogue, &[misreading]).unwrap();
            assert!(shown.is_some(), "{}: {}", misreading.name, sound.reference.reply);
        }
    }
}

/// A rewrite that is wrong about everything would be found at once, and prove nothing.
#[test]
fn a_misreading_leaves_nearly_every_other_witness_alone() {
    for catalogue in CATALOGUES {
        let all = catalogue.misreadings();
        let mut witnesses: Vec<_> =
            all.iter().map(|&it| Subject::new(catalogue.witness(it))).collect();
        for misreading in all {
            let shown =
                witnesses.iter_mut().filter_map(|it| it.shows(catalogue, &[misreading]).unwrap());
            let names: Vec<_> = shown.map(|it| it.case.files[0].name.clone()).collect();
            assert!(names.len() <= 2, "{} shows in {names:?}", misreading.name);
        }
    }
}

#[test]
fn a_fault_is_found_and_minimized_the_same_way_twice_and_does_not_slip() {
    for (name, most) in [
        ("floor-truncates", 25),
        ("falling-is-rising", 15),
        ("shift-is-logical", 25),
        ("strict-ignored", 25),
    ] {
        let (catalogue, faults) = named([name]);
        let hit = first_hits(catalogue, &faults, 1, 500).unwrap().remove(0).expect(name);
        let case = hit.divergence.case;
        let reduced = || reduction::reduce(catalogue, &faults, &case).unwrap().unwrap().small.case;
        let small = reduced();
        assert!((catalogue.size)(&small) <= most, "{}", small.files[0].text);
        assert_eq!(reduced(), small);
        assert!(reduction::slip(catalogue, faults[0], &case).unwrap().is_none(), "{name}");
    }
}

/// A frequent fault and a rarer one, whose cases both negate a literal.
#[test]
fn two_faults_are_a_few_findings_each() {
    let (catalogue, faults) = named(["floor-truncates", "shift-truncates"]);
    let terms = Terms { standard: Standard::Outside, least: 500, most: 500 };
    let fates = grouping::campaign(&mut Subjects::new(catalogue, 1), &faults, terms).unwrap();
    assert!(fates[0].cases > 3, "{fates:?}");
    assert!(fates.iter().all(|fate| (1..=3).contains(&fate.findings.len())), "{fates:?}");
}
