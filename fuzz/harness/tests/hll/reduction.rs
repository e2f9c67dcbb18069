//! The reductions bring a finding down to a few tokens.

use std::cell::RefCell;
use std::rc::Rc;

use lockstep_harness::minimize::length;

use super::check;
use crate::misreading::{Misreading, minimized};

#[test]
fn a_misread_operator_is_reduced_to_a_few_tokens() {
    const FAULTS: [Misreading; 10] = [
        Misreading("/>", "/"),
        Misreading(">=", ">"),
        Misreading("$xor", "$or"),
        Misreading("SUM", "PROD"),
        Misreading("X(", "("),
        Misreading("SOME", "ALL"),
        Misreading("<int signed", "<int unsigned"),
        Misreading(" >> ", " << "),
        Misreading("bin2s", "bin2u"),
        Misreading("count_lt", "count_gt"),
    ];
    let lengths = Rc::new(RefCell::new(Vec::new()));
    let found_lengths = Rc::clone(&lengths);
    check(80, 20, move |sample, choices| {
        let mut faults = FAULTS;
        choices.shuffle(&mut faults);
        let occurs = |fault: &Misreading| sample.case.files[0].text.contains(fault.0);
        let Some(fault) = faults.into_iter().find(occurs) else { return Ok(false) };
        let Some(least) = minimized(&sample.case, fault) else { return Ok(false) };
        found_lengths.borrow_mut().push(length(&least).tokens);
        Ok(true)
    });
    let mut lengths = lengths.take();
    lengths.sort_unstable();
    assert!(lengths[lengths.len() / 2] <= 20, "the median is too long in {lengths:?}");
    assert!(lengths.iter().all(|&tokens| tokens <= 80), "the worst is too long in {lengths:?}");
}
