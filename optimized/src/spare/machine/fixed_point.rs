//! The termination test of a fixed point (§4.5.13).

use lockstep_syntax::spare::domains::DomainId;

use super::Machine;
use super::program::{Block, Frame, Slot};
use crate::spare::halt::Evaluated;
use crate::spare::values::{Row, Value};

/// A body behind its test.
pub struct Termination {
    /// The name of the `fix`. Each evaluation of it makes a new function, which is the instance.
    pub instance: Slot,
    pub watched: Option<Watched>,
    pub bound: Option<u64>,
    pub range: DomainId,
    pub body: Block,
}

/// What is compared with the previous entry.
pub enum Watched {
    Arguments(Vec<Slot>),
    /// Of this domain.
    Cache(DomainId),
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// `None` if nothing is watched, or the cache is absent and has no bottom.
    seen: Option<Value>,
    remaining: Option<u64>,
}

impl Machine<'_> {
    pub fn test_and_run(&mut self, test: &Termination, frame: &Frame) -> Evaluated {
        let instance = self.read(frame, test.instance);
        let previous = self.entries.get(&instance).copied();
        let remaining = previous.map_or(test.bound, |entry| entry.remaining);
        if remaining == Some(0) {
            return self.values.top(test.range);
        }
        let seen = test.watched.as_ref().and_then(|watched| self.observe(watched, frame));
        if test.watched.is_some() && previous.is_some_and(|entry| entry.seen == seen) {
            return self.values.bottom(test.range);
        }
        self.entries.insert(instance, Entry { seen, remaining: remaining.map(|n| n - 1) });
        let result = test.body.run(self, frame);
        // The store of entries is passed down, and never back.
        match previous {
            Some(entry) => self.entries.insert(instance, entry),
            None => self.entries.remove(&instance),
        };
        result
    }

    fn observe(&mut self, watched: &Watched, frame: &Frame) -> Option<Value> {
        match watched {
            Watched::Arguments(slots) => {
                let arguments: Row = slots.iter().map(|&slot| self.read(frame, slot)).collect();
                Some(self.values.heap.fingerprint(&arguments))
            }
            Watched::Cache(domain) => {
                self.cache[frame.node.0 as usize].or(self.values.least(*domain))
            }
        }
    }
}
