//! Equality (J25) is an equivalence, and tells no less than results do.

use super::domain::Domain;
use super::{check, value};

const VALUES: usize = 14;

#[test]
fn equality_is_an_equivalence() {
    check(300, 15, |choices| {
        let domain = Domain::random(choices);
        let texts = domain.values(VALUES, choices);
        let tests =
            texts.iter().flat_map(|u| texts.iter().map(move |v| format!("({u} = {v}) :: ")));
        let case = domain.case("Truths", &(tests.collect::<String>() + "nil"));
        let truths = value(&case)?.ok_or("a comparison failed")?;
        let equal = |u: usize, v: usize| truths[u * VALUES + v] == true;
        let text = &case.files[0].text;

        // Transitivity says something only of three different spellings.
        let mut tested = false;
        for u in 0..VALUES {
            assert!(equal(u, u), "not reflexive at {u}:\n{text}");
            for v in (0..VALUES).filter(|&v| equal(u, v)) {
                assert!(equal(v, u), "not symmetric at {u}, {v}:\n{text}");
                for w in (0..VALUES).filter(|&w| equal(v, w)) {
                    assert!(equal(u, w), "not transitive at {u}, {v}, {w}:\n{text}");
                    tested |= texts[u] != texts[v] && texts[v] != texts[w] && texts[u] != texts[w];
                }
            }
        }
        Ok(tested)
    });
}

#[test]
fn equal_values_are_written_alike() {
    check(600, 10, |choices| {
        let domain = Domain::random(choices);
        let [u, v] = [(); 2].map(|()| domain.value(choices));
        if u == v || domain.differ(&u, &v)? {
            return Ok(false);
        }
        assert_eq!(
            domain.evaluate(&u)?,
            domain.evaluate(&v)?,
            "{u}, {v}:\n{}",
            domain.declarations
        );
        Ok(true)
    });
}
