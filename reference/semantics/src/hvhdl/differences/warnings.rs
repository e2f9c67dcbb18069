//! Finds the places in a program where standard VHDL may behave differently.

use lockstep_syntax::Diagnostic;
use lockstep_syntax::hvhdl::checked::Program;

pub fn warnings(_programs: &[Program]) -> Vec<Diagnostic> {
    Vec::new()
}
