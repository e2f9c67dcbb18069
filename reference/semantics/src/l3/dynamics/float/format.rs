//! The two binary formats, and the numbers that their bit-vectors encode.

use std::cmp::Ordering;

use lockstep_syntax::l3::primitive::{FloatConstant, Precision};
use rug::{Integer, Rational};

use crate::l3::dynamics::bits::Bits;

/// A sign bit, then a biased exponent, then a fraction.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    exponent_bits: u32,
    pub fraction_bits: u32,
}

/// What a bit-vector encodes, or the exact result of an operation.
#[derive(Clone, Debug)]
pub enum Number {
    Nan {
        is_signalling: bool,
    },
    Infinite {
        is_negative: bool,
    },
    /// The sign is apart from the magnitude, because there are two zeros.
    Finite {
        is_negative: bool,
        magnitude: Rational,
    },
}

impl Format {
    pub const SINGLE: Format = Format { exponent_bits: 8, fraction_bits: 23 };
    pub const DOUBLE: Format = Format { exponent_bits: 11, fraction_bits: 52 };

    pub fn of(precision: Precision) -> Format {
        match precision {
            Precision::Single => Format::SINGLE,
            Precision::Double => Format::DOUBLE,
        }
    }

    fn sign_position(self) -> u32 {
        self.exponent_bits + self.fraction_bits
    }

    /// The exponent of the least normal number.
    pub fn least_exponent(self) -> i64 {
        2 - (1 << (self.exponent_bits - 1))
    }

    pub fn least_normal(self) -> Rational {
        two_to(self.least_exponent())
    }

    /// The encoding of +∞. Those of the finite magnitudes lie below it, in their order.
    pub fn infinity(self) -> Integer {
        ((Integer::from(1) << self.exponent_bits) - 1) << self.fraction_bits
    }

    pub fn sign(self, x: &Bits) -> bool {
        x.bit(self.sign_position())
    }

    pub fn with_sign(self, x: &Bits, is_negative: bool) -> Bits {
        x.with_field(self.sign_position(), &Bits::new(1, is_negative))
    }

    /// The bit-vector with this sign, and this exponent and fraction below it.
    pub fn pack(self, is_negative: bool, rest: impl Into<Integer>) -> Bits {
        Bits::new(1, is_negative).concatenate(&Bits::new(self.sign_position(), rest))
    }

    pub fn constant(self, constant: FloatConstant) -> Bits {
        use FloatConstant::*;
        let rest = match constant {
            PosZero | NegZero => Integer::ZERO,
            PosMin | NegMin => Integer::from(1),
            PosMax | NegMax => self.infinity() - 1,
            PosInf | NegInf => self.infinity(),
            SignallingNan => self.infinity() + 1,
            QuietNan => self.infinity() + (Integer::from(1) << (self.fraction_bits - 1)),
        };
        self.pack(matches!(constant, NegZero | NegMin | NegMax | NegInf), rest)
    }

    pub fn decode(self, x: &Bits) -> Number {
        let is_negative = self.sign(x);
        let biased = x.field(self.fraction_bits, self.exponent_bits).unsigned().to_i64_wrapping();
        let fraction =
            Rational::from(x.field(0, self.fraction_bits).unsigned()) >> self.fraction_bits;
        let magnitude = match biased {
            0 => fraction * self.least_normal(),
            _ if biased < (1 << self.exponent_bits) - 1 => {
                (fraction + 1u32) * two_to(self.least_exponent() + biased - 1)
            }
            _ if fraction == 0 => return Number::Infinite { is_negative },
            _ => return Number::Nan { is_signalling: !x.bit(self.fraction_bits - 1) },
        };
        Number::Finite { is_negative, magnitude }
    }
}

impl Number {
    pub const QUIET_NAN: Number = Number::Nan { is_signalling: false };

    /// A rational, with the sign that it is to have if it is zero.
    pub fn signed(value: Rational, zero_is_negative: bool) -> Number {
        let is_negative = if value == 0 { zero_is_negative } else { value < 0 };
        Number::Finite { is_negative, magnitude: value.abs() }
    }

    /// The value, if it is finite.
    pub fn rational(&self) -> Option<Rational> {
        match self {
            Number::Finite { is_negative: true, magnitude } => Some(-magnitude.clone()),
            Number::Finite { is_negative: false, magnitude } => Some(magnitude.clone()),
            _ => None,
        }
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Number::Nan { .. })
    }

    pub fn is_signalling(&self) -> bool {
        matches!(self, Number::Nan { is_signalling: true })
    }

    pub fn is_infinite(&self) -> bool {
        matches!(self, Number::Infinite { .. })
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Number::Finite { magnitude, .. } if *magnitude == 0)
    }

    pub fn is_negative(&self) -> bool {
        matches!(
            self,
            Number::Infinite { is_negative: true } | Number::Finite { is_negative: true, .. }
        )
    }

    pub fn negated(&self) -> Number {
        let mut negated = self.clone();
        if let Number::Infinite { is_negative } | Number::Finite { is_negative, .. } = &mut negated
        {
            *is_negative = !*is_negative;
        }
        negated
    }

    /// `None` if either is a NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        let rank = |number: &Number| match number {
            Number::Nan { .. } => None,
            Number::Infinite { is_negative: true } => Some((Ordering::Less, None)),
            Number::Finite { .. } => Some((Ordering::Equal, number.rational())),
            Number::Infinite { is_negative: false } => Some((Ordering::Greater, None)),
        };
        Some(rank(self)?.cmp(&rank(other)?))
    }
}

pub fn two_to(exponent: i64) -> Rational {
    Rational::from(1) << exponent as isize
}
