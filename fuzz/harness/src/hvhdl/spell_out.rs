//! Writes out the inputs that a seed fills in.

use lockstep_syntax::hvhdl::stimulus::Stimulus;
use lockstep_syntax::{Case, Limit, Stop};
use serde_json::Value;

use super::Elaborated;
use crate::language::has_random_inputs;

impl Elaborated {
    pub fn spell_out(&self, case: &Case) -> Result<Case, Stop> {
        let mut spelled = case.clone();
        if !has_random_inputs(case) {
            return Ok(spelled);
        }
        let (inputs, cycles) = (&self.interface.inputs, self.options.cycles());
        let stimulus = Stimulus::new(&self.program, inputs, &self.options)?;
        case.limits.check(Limit::Scalars, cycles.saturating_mul(stimulus.width().max(1) as u64))?;
        let rows = (0..cycles).map(|cycle| Value::Object(stimulus.spell_out(inputs, cycle)));
        spelled.run.shift_remove("random");
        spelled.run.insert("inputs".to_owned(), rows.collect());
        Ok(spelled)
    }
}
