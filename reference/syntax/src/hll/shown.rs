//! How much a run has shown, which is what the memory of its result grows with.

use rug::Integer;

use crate::limits::SHOWN_PER_SCALAR;
use crate::{Limit, Limits, Stop};

/// A long integer counts as one more value for each so many bits.
const BITS_PER_VALUE: u64 = 128;

/// Writing it in decimal takes more than linear time, so it also counts as the square of its length
/// in blocks of so many bits.
const BLOCK_BITS: u64 = 8192;

/// The three lists of a step take the room of this many values.
const VALUES_PER_STEP: u64 = 6;

/// The size of the steps that are kept, held within [`Limit::Scalars`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Shown(u64);

impl Shown {
    /// Stops before a run that would keep too many steps, of this many scalars each.
    pub fn foresee(steps: u64, scalars: u64, limits: &Limits) -> Result<(), Stop> {
        Shown(steps.saturating_mul(scalars.saturating_add(VALUES_PER_STEP))).check(limits)
    }

    /// Counts one scalar, with its value if that is an integer.
    pub fn scalar(&mut self, integer: Option<&Integer>, limits: &Limits) -> Result<(), Stop> {
        let bits = u64::from(integer.map_or(0, Integer::significant_bits));
        self.0 += 1 + bits / BITS_PER_VALUE + (bits / BLOCK_BITS).pow(2);
        self.check(limits)
    }

    /// Counts a list with no elements, which holds no scalar and still takes the room of one.
    pub fn empty_list(&mut self, limits: &Limits) -> Result<(), Stop> {
        self.scalar(None, limits)
    }

    fn check(self, limits: &Limits) -> Result<(), Stop> {
        limits.check(Limit::Scalars, self.0 / SHOWN_PER_SCALAR)
    }
}
