//! How much a run has shown, which is what the memory of its result grows with.

use rug::Integer;

use crate::{Limit, Limits, Stop};

/// A long integer counts as one more scalar for each so many bits.
const BITS_PER_SCALAR: u32 = 512;

/// The size of the steps that are kept, held within [`Limit::Scalars`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Shown(u64);

impl Shown {
    /// Counts one scalar, with its value if that is an integer.
    pub fn scalar(&mut self, integer: Option<&Integer>, limits: &Limits) -> Result<(), Stop> {
        self.0 += 1 + u64::from(integer.map_or(0, Integer::significant_bits) / BITS_PER_SCALAR);
        limits.check(Limit::Scalars, self.0)
    }

    /// Counts a list with no elements, which holds no scalar and still takes the room of one.
    pub fn empty_list(&mut self, limits: &Limits) -> Result<(), Stop> {
        self.scalar(None, limits)
    }
}
