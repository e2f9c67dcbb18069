//! Bounds the depth of a run, and gives it the native stack that it needs.

use lockstep_syntax::{Limit, Limits, deeper};

use super::Machine;
use crate::spare::halt::Evaluated;

/// The room on the native stack is looked at each time it has grown by this much, which is a
/// quarter of what [`deeper`] makes sure of.
const STRIDE_BYTES: usize = 64 << 10;

/// What makes the native stack grow.
#[derive(Clone, Copy)]
pub enum Level {
    /// What [`Limit::Recursion`] counts.
    Recursion,
    /// A stretch of a deep expression, or a body that is evaluated where it is named. The text bounds
    /// these within one level of recursion, but their total needs a bound too.
    Nesting,
}

pub struct Depth {
    limits: Limits,
    /// How many more levels there may be, by [`Level`].
    room: [u64; 2],
    /// Where the native stack stood when its room was last looked at.
    checked: usize,
}

impl Depth {
    pub fn new(limits: &Limits) -> Depth {
        let recursion = limits.get(Limit::Recursion);
        let nesting = recursion.max(Limit::Recursion.default_value()).saturating_mul(2);
        Depth { limits: *limits, room: [recursion, nesting], checked: 0 }
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl Machine<'_> {
    #[inline(always)]
    pub fn nested(&mut self, level: Level, run: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        if self.depth.room[level as usize] == 0 {
            return Err(self.depth.limits.exhausted(Limit::Recursion).into());
        }
        self.depth.room[level as usize] -= 1;
        let is_near = self.depth.checked.wrapping_sub(stack_address()) < STRIDE_BYTES;
        let result = if is_near { run(self) } else { self.stride(run) };
        self.depth.room[level as usize] += 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn stride(&mut self, run: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        deeper(|| {
            let outer = std::mem::replace(&mut self.depth.checked, stack_address());
            let result = run(self);
            self.depth.checked = outer;
            result
        })
    }
}
