//! Answers a call of a node's meaning from the previous one (`spare/recall`).

use super::Machine;
use super::program::Routine;
use crate::spare::halt::Evaluated;
use crate::spare::pass::Pass;
use crate::spare::values::{Closure, RoutineId, Value};

/// A finished call of a node's meaning.
#[derive(Clone, Copy)]
pub struct Call {
    routine: RoutineId,
    arguments: Value,
    result: Value,
}

impl Machine<'_> {
    /// The same call again would give the same result, and add nothing to the cache.
    #[inline(always)]
    pub(super) fn recall_or_enter(
        &mut self,
        closure: Closure,
        routine: &Routine,
        row: &[Value],
    ) -> Evaluated {
        if !routine.is_first_order_meaning || self.program.reads_cache {
            return self.enter(closure, routine, row);
        }
        let (node, arguments) = (closure.node.0 as usize, self.values.heap.fingerprint(row));
        if let Some(latest) = self.latest_calls[node]
            && (latest.routine, latest.arguments) == (closure.routine, arguments)
        {
            self.values.heap.tally.count(Pass::Recall);
            return Ok(latest.result);
        }
        let result = self.enter(closure, routine, row)?;
        self.latest_calls[node] = Some(Call { routine: closure.routine, arguments, result });
        Ok(result)
    }
}
