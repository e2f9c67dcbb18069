//! An engine with a planted fault, for the tests of the reducers.

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::minimize::{Divergence, minimize};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};
use lockstep_syntax::Case;

/// The reference, misreading one piece of text as another.
#[derive(Clone, Copy)]
pub struct Misreading(pub &'static str, pub &'static str);

impl Engine for Misreading {
    fn name(&self) -> &str {
        "misreading"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut case = case.clone();
        case.files.iter_mut().for_each(|file| file.text = file.text.replace(self.0, self.1));
        Builtin::Reference.run(&case)
    }

    fn is_outside(&self) -> bool {
        false
    }
}

/// The least case that shows the fault, if this one does.
pub fn minimized(case: &Case, fault: Misreading) -> Option<Case> {
    let mut pair = Pair::against(fault);
    let found = Divergence::of(case.clone(), pair.compare(case).expect("both engines run"))?;
    Some(minimize(&mut pair, found).expect("both engines run").case)
}
