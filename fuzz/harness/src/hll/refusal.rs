//! The valid models that the definition lets a tool refuse.

use lockstep_optimized::PassCounts;
use lockstep_optimized::hll::lower::lower;
use lockstep_optimized::hll::unfold;
use serde_json::Value;

use super::Checked;
use crate::waveform::scalars;

impl Checked<'_> {
    /// Whether a tool may fail to expand the model (§10.4), or may find that it can show nil
    /// (§14.11). For the second, a tool need not be any better at proving the contrary than our
    /// interval analysis is.
    pub fn may_be_refused(&self, result: Option<&Value>) -> bool {
        let limits = &self.case.limits;
        let Ok(unfolded) = unfold(&self.model, limits) else { return false };
        let is_always_defined = || {
            let probes = lower(&unfolded, limits, &mut PassCounts::default()).probes;
            probes.iter().all(|probe| probe.is_some_and(|probe| probe.nil.is_none()))
        };
        result.is_some_and(|result| scalars(result).any(Value::is_null))
            || unfolded.has_recursive_mapping()
            || !is_always_defined()
    }
}
