//! Where the steps or states of a run go as they come, so that a long trace need not be held.

use lockstep_syntax::Stop;
use serde_json::Value;

pub trait Sink {
    fn push(&mut self, item: Value) -> Result<(), Stop>;

    /// Forgets all that was pushed, since the run starts again.
    fn clear(&mut self);
}

impl Sink for Vec<Value> {
    fn push(&mut self, item: Value) -> Result<(), Stop> {
        Vec::push(self, item);
        Ok(())
    }

    fn clear(&mut self) {
        Vec::clear(self);
    }
}
