//! The reductions bring a finding down to a few tokens.

use std::cell::RefCell;
use std::rc::Rc;

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::minimize::{Divergence, length, minimize};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};
use lockstep_syntax::Case;

use super::check;

/// The reference, misreading one piece of text as another.
#[derive(Clone, Copy)]
struct Misreading(&'static str, &'static str);

impl Engine for Misreading {
    fn name(&self) -> &str {
        "misreading"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut case = case.clone();
        case.files[0].text = case.files[0].text.replace(self.0, self.1);
        Builtin::Reference.run(&case)
    }

    fn is_outside(&self) -> bool {
        false
    }
}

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

        let mut pair = Pair::against(fault);
        let trial = pair.compare(&sample.case).map_err(|error| error.to_string())?;
        let Some(found) = Divergence::of(sample.case.clone(), trial) else { return Ok(false) };
        let least = minimize(&mut pair, found).map_err(|error| error.to_string())?.case;
        found_lengths.borrow_mut().push(length(&least).tokens);
        Ok(true)
    });
    let mut lengths = lengths.take();
    lengths.sort_unstable();
    assert!(lengths[lengths.len() / 2] <= 20, "the median is too long in {lengths:?}");
    assert!(lengths.iter().all(|&tokens| tokens <= 80), "the worst is too long in {lengths:?}");
}
