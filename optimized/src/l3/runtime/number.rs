//! `l3/small-integer`: an integer of 63 bits is its own word, and a larger one is in the heap.
//!
//! A small integer is shifted left once. A large one has the low bit set, and is never one that
//! could be small, so a small integer equals only itself.

use std::ops::Range;

use lockstep_syntax::{Limit, Stop};
use rug::Integer;
use rug::integer::Order;

use super::heap::Heap;

/// The bits of a small integer's magnitude.
pub const SMALL_BITS: u32 = 62;
pub const LARGE: u64 = 1;
pub const NEGATIVE: u64 = 2;

/// The word of `n`, if it is small.
#[inline]
pub fn small(n: i64) -> Option<u64> {
    n.checked_mul(2).map(i64::cast_unsigned)
}

#[inline]
pub fn small_value(word: u64) -> Option<i64> {
    (word & LARGE == 0).then_some(word.cast_signed() >> 1)
}

/// The word of a length or a position.
#[inline]
pub fn count(n: usize) -> u64 {
    (n as u64) << 1
}

/// Where the magnitude of a large integer is, least significant word first.
#[inline]
pub fn limbs(word: u64) -> Range<usize> {
    let start = (word >> 32) as usize;
    start..start + (word as u32 >> 2) as usize
}

/// The same large integer, with its magnitude at `start`.
#[inline]
pub fn moved(word: u64, start: usize) -> u64 {
    (start as u64) << 32 | u64::from(word as u32)
}

impl Heap {
    pub fn integer(&self, word: u64) -> Integer {
        if let Some(n) = small_value(word) {
            return n.into();
        }
        let magnitude = Integer::from_digits(&self.words[limbs(word)], Order::Lsf);
        if word & NEGATIVE == 0 { magnitude } else { -magnitude }
    }

    pub fn number(&mut self, n: &Integer) -> Result<u64, Stop> {
        if let Some(word) = n.to_i64().and_then(small) {
            return Ok(word);
        }
        let size = n.significant_digits::<u64>();
        if size >= 1 << 30 {
            return Err(self.limits.exhausted(Limit::IntegerBits));
        }
        let start = self.push_repeated(&[0], size)?;
        n.write_digits(&mut self.words[start..], Order::Lsf);
        let sign = if *n < 0 { NEGATIVE } else { 0 };
        Ok(moved((size as u64) << 2 | sign | LARGE, start))
    }

    /// The 64 bits of a natural number from bit `low` up.
    pub fn window(&self, word: u64, low: u64) -> u64 {
        let own = [word >> 1];
        let digits = if word & LARGE == 0 { &own[..] } else { &self.words[limbs(word)] };
        let digit = |index: u64| u128::from(digits.get(index as usize).copied().unwrap_or(0));
        ((digit(low / 64 + 1) << 64 | digit(low / 64)) >> (low % 64)) as u64
    }
}
