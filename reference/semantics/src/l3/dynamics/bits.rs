//! Bit-vectors (§A.5): the integers modulo 2^n, for some n above zero.

use rug::Integer;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits {
    width: u32,
    /// From 0 to 2^width − 1.
    unsigned: Integer,
}

impl Bits {
    /// Any integer, taken modulo 2^width.
    pub fn new(width: u32, value: impl Into<Integer>) -> Bits {
        Bits { width, unsigned: value.into().keep_bits(width) }
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    pub fn unsigned(&self) -> &Integer {
        &self.unsigned
    }

    /// The value in two's complement.
    pub fn signed(&self) -> Integer {
        self.unsigned.clone().keep_signed_bits(self.width)
    }

    /// Bit 0 is the least significant.
    pub fn bit(&self, index: u32) -> bool {
        self.unsigned.get_bit(index)
    }

    /// The bits, most significant first.
    pub fn digits(&self) -> impl DoubleEndedIterator<Item = bool> {
        (0..self.width).rev().map(|index| self.bit(index))
    }

    /// The `width` bits from bit `low` upwards.
    pub fn field(&self, low: u32, width: u32) -> Bits {
        Bits::new(width, &self.unsigned >> low)
    }

    /// These bits, with those from bit `low` upwards replaced by `part`.
    pub fn with_field(&self, low: u32, part: &Bits) -> Bits {
        let change = &part.unsigned - self.field(low, part.width).unsigned;
        Bits::new(self.width, &self.unsigned + (change << low))
    }

    /// These bits, and then the less significant ones of `low`.
    pub fn concatenate(&self, low: &Bits) -> Bits {
        let high = Integer::from(&self.unsigned << low.width);
        Bits::new(self.width + low.width, high + &low.unsigned)
    }
}

/// The number that some binary digits spell, most significant first.
pub fn number_of(digits: &[bool]) -> Integer {
    let mut number = Integer::new();
    for (index, &digit) in (0..digits.len() as u32).rev().zip(digits) {
        number.set_bit(index, digit);
    }
    number
}

/// The binary digits of a natural number, with no leading zeros. Zero has one digit.
pub fn digits_of(number: &Integer) -> Vec<bool> {
    Bits::new(number.significant_bits().max(1), number).digits().collect()
}
