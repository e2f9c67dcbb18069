//! Misreadings of H-VHDL. Sections and rules are those of the thesis's chapter.

mod edit;
mod hierarchy;
mod long;
mod processes;

use lockstep_harness::Language;
use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Stop};
use serde_json::Value;

use crate::catalogue::{Catalogue, Checked, Misreading};
use crate::long::Chain;

pub const CATALOGUE: Catalogue = Catalogue::of::<Program>();

/// Ends the name of a signal that a rewrite adds, and that the trace therefore leaves out.
const ADDED: &str = "'added";

impl Checked for Program {
    const LANGUAGE: &dyn Language = &lockstep_harness::hvhdl::Hvhdl;
    const LONG: Chain = long::CHAIN;
    const MISREADINGS: &[&[Misreading<Program>]] =
        &[processes::MISREADINGS, hierarchy::MISREADINGS];

    const UNIT: &str = "lines";

    fn size(case: &Case) -> usize {
        case.files
            .iter()
            .flat_map(|file| file.text.lines())
            .filter(|line| !line.trim().is_empty())
            .count()
    }

    fn check(case: &Case) -> Result<Program, Stop> {
        let programs =
            lockstep_semantics::hvhdl::check(case, &case.options()?, &mut Recorder::default())?;
        programs.into_iter().next().ok_or_else(|| Stop::bad_request("the files have no entity"))
    }

    fn run(&self, case: &Case, out: &mut Produced) -> Result<(), Stop> {
        let passes = &mut PassCounts::default();
        let ending = lockstep_optimized::hvhdl::run(self, &case.options()?, case, passes, out);
        let trace = out.result.as_mut().and_then(|result| result["trace"].as_array_mut());
        for state in trace.into_iter().flatten().filter_map(Value::as_object_mut) {
            state.retain(|name, _| !name.ends_with(ADDED));
        }
        ending
    }
}
