//! Bit-strings (§A.6): lists of Booleans, the most significant first.

use lockstep_syntax::Stop;
use rug::Integer;
use rug::integer::Order;

use super::heap::Heap;
use super::list::List;

impl Heap {
    /// The bit at a position, which is false past the end.
    pub fn bit(&self, bits: List, position: usize) -> bool {
        position < bits.length() && self.words[bits.start() + bits.length() - 1 - position] != 0
    }

    /// The bit-string of this length that has `bit` at each position.
    pub fn bit_string(
        &mut self,
        length: usize,
        bit: impl Fn(&Heap, usize) -> bool,
    ) -> Result<List, Stop> {
        self.check_length(length)?;
        let start = self.claim(length)?;
        for position in (0..length).rev() {
            self.words.push(bit(self, position).into());
        }
        Ok(List::new(start, length))
    }

    /// The value of each 64 bits, the least significant first.
    pub fn limbs_of_bits(&self, bits: List) -> impl Iterator<Item = u64> {
        let limbs = self.words[bits.start()..][..bits.length()].rchunks(u64::BITS as usize);
        limbs.map(|bits| bits.iter().fold(0, |limb, bit| limb << 1 | bit))
    }

    pub fn value_of_bits(&mut self, bits: List) -> Result<Integer, Stop> {
        self.burn(bits.length())?;
        Ok(Integer::from_digits(&self.limbs_of_bits(bits).collect::<Vec<_>>(), Order::Lsf))
    }

    /// The bits of a word, with leading zeros up to `least` bits, which is at most 64.
    pub fn bits_of_word(&mut self, word: u64, least: usize) -> Result<List, Stop> {
        let length = least.max(word.bit_width() as usize);
        let start = self.claim(length)?;
        self.words.extend((0..length).rev().map(|position| word >> position & 1));
        Ok(List::new(start, length))
    }

    /// The bits of a natural number, with leading zeros up to `least` bits.
    pub fn bits_of_value(&mut self, value: &Integer, least: usize) -> Result<List, Stop> {
        let length = least.max(value.significant_digits::<bool>());
        self.bit_string(length, |_, position| value.get_bit(position as u32))
    }

    pub fn add_bits(&mut self, a: List, b: List) -> Result<List, Stop> {
        let sum = self.value_of_bits(a)? + self.value_of_bits(b)?;
        self.bits_of_value(&sum, a.length().max(b.length()).max(1))
    }

    pub fn zip_bits(
        &mut self,
        a: List,
        b: List,
        with: fn(bool, bool) -> bool,
    ) -> Result<List, Stop> {
        let length = a.length().max(b.length());
        self.bit_string(length, |heap, at| with(heap.bit(a, at), heap.bit(b, at)))
    }

    /// `bits`, with those of its positions that are from `low` to `high` taken from `field`.
    pub fn with_bits(
        &mut self,
        bits: List,
        high: usize,
        low: usize,
        field: List,
    ) -> Result<List, Stop> {
        self.bit_string(bits.length(), |heap, at| {
            if (low..=high).contains(&at) { heap.bit(field, at - low) } else { heap.bit(bits, at) }
        })
    }
}
