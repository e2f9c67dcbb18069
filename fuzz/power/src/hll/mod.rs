//! Misreadings of HLL. Sections are those of the Logical Foundation Document.

mod edit;
mod long;
mod operators;
mod streams;

use lockstep_harness::Language;
use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::statics;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Stop};

use crate::catalogue::{Catalogue, Checked, Misreading};
use crate::long::Chain;

pub const CATALOGUE: Catalogue = Catalogue::of::<Model>();

impl Checked for Model {
    const LANGUAGE: &dyn Language = &lockstep_harness::hll::Hll;
    const LONG: Chain = long::CHAIN;
    const MISREADINGS: &[&[Misreading<Model>]] = &[operators::MISREADINGS, streams::MISREADINGS];

    fn check(case: &Case) -> Result<Model, Stop> {
        let (log, warnings) = (&mut Recorder::default(), &mut Vec::new());
        statics::check(&case.files, &case.options()?, &case.limits, log, warnings)
    }

    fn run(&self, case: &Case, out: &mut Produced) -> Result<(), Stop> {
        let passes = &mut PassCounts::default();
        lockstep_optimized::hll::run(self, &case.options()?, case.mode, &case.limits, passes, out)
    }
}
