//! Rounding: from an exact number to the encoding that a mode chooses for it.

use lockstep_syntax::l3::primitive::FloatConstant;
use rug::{Integer, Rational};

use super::format::{Format, Number, two_to};
use crate::l3::dynamics::bits::Bits;
use crate::l3::dynamics::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    TiesToEven,
    TowardPositive,
    TowardNegative,
    TowardZero,
}

/// The five exceptions of IEEE 754.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub divide_by_zero: bool,
    pub invalid: bool,
    pub overflow: bool,
    pub inexact: bool,
    pub underflow: bool,
}

impl Mode {
    pub fn of(rounding: &Value) -> Mode {
        use Mode::*;
        [TiesToEven, TowardPositive, TowardNegative, TowardZero][rounding.constructor()]
    }

    /// One of the two integers next to `exact`.
    pub fn integer_for(self, exact: &Rational) -> Integer {
        let (below, above) = (Integer::from(exact.floor_ref()), Integer::from(exact.ceil_ref()));
        let goes_up = match self {
            Mode::TowardPositive => true,
            Mode::TowardNegative => false,
            Mode::TowardZero => *exact < 0,
            Mode::TiesToEven => {
                let (down, up) = (exact.clone() - &below, &above - exact.clone());
                up < down || (up == down && above.is_even())
            }
        };
        if goes_up { above } else { below }
    }

    /// Whether a result past the greatest finite number becomes infinite.
    fn overflows_to_infinity(self, is_negative: bool) -> bool {
        match self {
            Mode::TiesToEven => true,
            Mode::TowardPositive => !is_negative,
            Mode::TowardNegative => is_negative,
            Mode::TowardZero => false,
        }
    }
}

impl Format {
    pub fn round(self, mode: Mode, number: &Number) -> (Bits, Flags) {
        let exactly = |bits| (bits, Flags::default());
        match number.rational() {
            None if number.is_nan() => exactly(self.constant(FloatConstant::QuietNan)),
            None => exactly(self.pack(number.is_negative(), self.infinity())),
            Some(exact) if exact == 0 => exactly(self.pack(number.is_negative(), 0)),
            Some(exact) => self.round_nonzero(mode, &exact),
        }
    }

    fn round_nonzero(self, mode: Mode, exact: &Rational) -> (Bits, Flags) {
        let (is_negative, magnitude) = (*exact < 0, exact.clone().abs());
        // The numbers from 2^exponent to 2^(exponent + 1) are the multiples of one unit.
        let unit = |exponent: i64| two_to(exponent - i64::from(self.fraction_bits));
        let units = |exponent: i64| mode.integer_for(&(exact / unit(exponent))).abs();

        let unbounded = floor_log2(&magnitude);
        let exponent = unbounded.max(self.least_exponent());
        let significand = units(exponent);
        // The leading bit of a normal significand adds the 1 that its biased exponent starts from.
        let encoding =
            (Integer::from(exponent - self.least_exponent()) << self.fraction_bits) + &significand;

        if encoding >= self.infinity() {
            let short_of_infinity = u32::from(!mode.overflows_to_infinity(is_negative));
            let flags = Flags { overflow: true, inexact: true, ..Flags::default() };
            return (self.pack(is_negative, self.infinity() - short_of_infinity), flags);
        }
        let inexact = significand * unit(exponent) != magnitude;
        let is_tiny = units(unbounded) * unit(unbounded) < self.least_normal();
        (
            self.pack(is_negative, encoding),
            Flags { inexact, underflow: inexact && is_tiny, ..Flags::default() },
        )
    }
}

fn floor_log2(positive: &Rational) -> i64 {
    let bits = |number: &Integer| i64::from(number.significant_bits());
    let estimate = bits(positive.numer()) - bits(positive.denom());
    if *positive < two_to(estimate) { estimate - 1 } else { estimate }
}
