//! Misreadings of L3. Sections are those of the manual.

mod control;
mod edit;
mod long;
mod primitives;

use lockstep_harness::Language;
use lockstep_harness::l3::L3;
use lockstep_harness::minimize::count_tokens;
use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Stop};

use crate::catalogue::{Catalogue, Checked, Misreading};
use crate::long::Chain;

pub const CATALOGUE: Catalogue = Catalogue::of::<Program>();

impl Checked for Program {
    const LANGUAGE: &dyn Language = &L3;
    const LONG: Chain = long::CHAIN;
    const MISREADINGS: &[&[Misreading<Program>]] = &[primitives::MISREADINGS, control::MISREADINGS];

    /// The phrases of the run are program text too.
    fn size(case: &Case) -> usize {
        L3.sources(case).iter().map(|source| count_tokens(&source.text)).sum()
    }

    fn check(case: &Case) -> Result<Program, Stop> {
        L3::checked(case)
    }

    fn run(&self, case: &Case, out: &mut Produced) -> Result<(), Stop> {
        L3::run_compiled(case, self, out)
    }
}
