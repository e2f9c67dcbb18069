//! The laws of the join (J26).

use super::check;
use super::domain::Domain;

#[test]
fn the_join_is_idempotent() {
    check(300, 300, |choices| {
        let domain = Domain::random(choices);
        let u = domain.value(choices);
        domain.holds(&format!("{u} + {u} = {u}")).map(|()| true)
    });
}

#[test]
fn the_join_is_commutative_and_defined_both_ways_or_neither() {
    check(400, 60, |choices| {
        let domain = Domain::random(choices);
        let [u, v] = [(); 2].map(|()| domain.value(choices));
        let (there, back) = (format!("{u} + {v}"), format!("{v} + {u}"));
        if domain.evaluate(&there)?.is_none() && domain.evaluate(&back)?.is_none() {
            return Ok(false);
        }
        domain.holds(&format!("{there} = {back}"))?;
        domain.differ(&u, &v)
    });
}

#[test]
fn the_join_is_associative_where_it_is_defined() {
    check(500, 40, |choices| {
        let domain = Domain::random(choices);
        let [u, v, w] = [(); 3].map(|()| domain.value(choices));
        let (left, right) = (format!("({u} + {v}) + {w}"), format!("{u} + ({v} + {w})"));
        if domain.evaluate(&left)?.is_none() || domain.evaluate(&right)?.is_none() {
            return Ok(false);
        }
        domain.holds(&format!("{left} = {right}"))?;
        Ok(domain.differ(&u, &v)? && domain.differ(&v, &w)? && domain.differ(&u, &w)?)
    });
}

#[test]
fn the_bottom_is_a_unit_of_the_join() {
    check(400, 60, |choices| {
        let domain = Domain::random(choices);
        let (u, bottom) = (domain.value(choices), format!("{} bottom", domain.name));
        if domain.evaluate(&bottom)?.is_none() {
            return Ok(false);
        }
        domain.holds(&format!("{u} + {bottom} = {u} and {bottom} + {u} = {u}"))?;
        domain.differ(&u, &bottom)
    });
}

#[test]
fn the_top_absorbs_every_value() {
    check(400, 30, |choices| {
        let domain = Domain::random(choices);
        let (u, top) = (domain.value(choices), format!("{} top", domain.name));
        if domain.evaluate(&top)?.is_none() {
            return Ok(false);
        }
        domain.holds(&format!("{u} + {top} = {top} and {top} + {u} = {top}"))?;
        domain.differ(&u, &top)
    });
}
