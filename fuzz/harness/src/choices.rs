//! The source of a generator's choices: bytes from libFuzzer, from quickcheck or from a seed.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;
use arbitrary::unstructured::Int;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rug::Integer;
use rug::integer::Order;

/// How many bytes a seeded case has to choose from: enough for the largest programs.
pub const SEEDED_BYTES: usize = 64 << 10;

/// The bytes of case `index` of a seed. They are the same on every machine.
pub fn seeded_bytes(seed: u64, index: u64) -> Vec<u8> {
    let mut stream = ChaCha8Rng::seed_from_u64(seed);
    stream.set_stream(index);
    let mut bytes = vec![0; SEEDED_BYTES];
    stream.fill_bytes(&mut bytes);
    bytes
}

/// Choices never fail. When the bytes run out, each takes its first alternative, so a generator
/// puts the simplest one first.
pub struct Choices<'a> {
    bytes: Unstructured<'a>,
    portable: bool,
}

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Choices { bytes: Unstructured::new(bytes), portable: false }
    }

    /// Choices for a case that an outside tool can be judged on. A generator then steers clear of
    /// the definition's open points.
    pub fn portable(bytes: &'a [u8]) -> Self {
        Choices { portable: true, ..Choices::new(bytes) }
    }

    pub fn is_portable(&self) -> bool {
        self.portable
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }

    /// A number in a range that is not empty.
    pub fn range<T: Int>(&mut self, range: RangeInclusive<T>) -> T {
        let first = *range.start();
        self.bytes.int_in_range(range).unwrap_or(first)
    }

    /// A number in `0..count`, where `count` is not 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.range(0..=count as u64 - 1) as usize
    }

    /// True `times` times in `out_of`.
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.below(out_of) + times >= out_of
    }

    pub fn coin(&mut self) -> bool {
        self.chance(1, 2)
    }

    /// One item of a list that is not empty.
    pub fn pick<'list, T>(&mut self, items: &'list [T]) -> &'list T {
        &items[self.below(items.len())]
    }

    /// One alternative, in proportion to its weight. Some weight must be above 0.
    pub fn weighted<T: Copy>(&mut self, alternatives: &[(u32, T)]) -> T {
        let total: u32 = alternatives.iter().map(|&(weight, _)| weight).sum();
        // Two bytes at least, as one byte modulo a total near 256 is far from even.
        let mut point = self.range(0..=(total << 8) - 1) >> 8;
        for &(weight, alternative) in alternatives {
            match point.checked_sub(weight) {
                Some(rest) => point = rest,
                None => return alternative,
            }
        }
        unreachable!("the point lies below the total weight")
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for first in 0..items.len() {
            items.swap(first, first + self.below(items.len() - first));
        }
    }

    /// A budget of nodes for a program: mostly a few hundred, at times a few or over a thousand.
    pub fn size(&mut self) -> usize {
        let (least, most) = self.weighted(&[
            (8, (3, 20)),
            (20, (20, 100)),
            (64, (100, 260)),
            (7, (260, 700)),
            (1, (1000, 1500)),
        ]);
        self.range(least..=most as u32) as usize
    }

    /// An integer from `low` to `high`. Half the time it is an edge: an end of the range, 0, or a
    /// power of two at which machine words end, or a neighbour of one of those.
    pub fn integer(&mut self, low: &Integer, high: &Integer) -> Integer {
        if self.coin() {
            let count = Integer::from(high - low) + 1u8;
            let length = count.significant_digits::<u8>() + 1;
            let digits: Vec<u8> = (0..length).map(|_| self.range(0..=u8::MAX)).collect();
            return Integer::from_digits(&digits, Order::Lsf) % count + low;
        }
        let powers = [7u32, 8, 31, 32, 53, 63, 64, 127, 128].map(|bits| Integer::from(1) << bits);
        let mut edges = vec![Integer::new(), low.clone(), high.clone()];
        edges.extend(powers.into_iter().flat_map(|power| [-power.clone(), power]));
        edges.retain(|edge| (low..=high).contains(&edge));
        let edge: Integer = self.pick(&edges).clone() + self.pick(&[0i32, 0, 1, -1]);
        edge.clamp(low, high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spent_choices_take_the_first_alternative() {
        let mut choices = Choices::new(&[]);
        assert_eq!(choices.range(3..=9), 3);
        assert!(!choices.chance(9, 10));
        assert_eq!(choices.weighted(&[(0, 'a'), (1, 'b'), (9, 'c')]), 'b');
    }

    #[test]
    fn integers_stay_in_range_and_reach_the_edges_of_words() {
        let bytes = seeded_bytes(0, 0);
        let mut choices = Choices::new(&bytes);
        let (low, high) = (Integer::from(-5), Integer::from(1) << 70);
        let drawn: Vec<_> = (0..2000).map(|_| choices.integer(&low, &high)).collect();
        assert!(drawn.iter().all(|n| (&low..=&high).contains(&n)));
        for edge in [low, high, Integer::from(i64::MAX), Integer::from(u64::MAX) + 1] {
            assert!(drawn.contains(&edge), "{edge}");
        }
    }
}
