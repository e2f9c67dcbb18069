//! Arithmetic beyond a machine word: large integers (§A.3, §A.4) and wide bit-vectors (§A.5).

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{Limit, Limits, Stop};
use rug::Integer;
use rug::ops::{DivRounding, Pow, RemRounding};

use super::division_by_zero;

/// An operation of `int`. Those of `nat` are the same, subtraction apart.
pub fn integer(primitive: Primitive, a: Integer, b: Integer) -> Result<Integer, Stop> {
    use Primitive::*;
    Ok(match primitive {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Div | Mod | Quot | Rem if b == 0 => return Err(division_by_zero()),
        Div => a.div_floor(b),
        Mod => a.rem_floor(b),
        Quot => a / b,
        Rem => a % b,
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        _ => unreachable!("{primitive:?} is not arithmetic"),
    })
}

/// The result of an operation on `nat` or `int`, unless it is too large.
pub fn bounded(n: Integer, limits: &Limits) -> Result<Integer, Stop> {
    limits.check(Limit::IntegerBits, n.significant_digits::<bool>()).map(|()| n)
}

pub fn power(base: Integer, exponent: Integer, limits: &Limits) -> Result<Integer, Stop> {
    if base.significant_bits() <= 1 {
        // The powers of 0, 1 and −1 repeat.
        return Ok(base.pow(if exponent == 0 { 0 } else { 2 - u32::from(exponent.is_odd()) }));
    }
    let exponent = exponent.to_u32().ok_or_else(|| limits.exhausted(Limit::IntegerBits))?;
    let at_least = u64::from(base.significant_bits() - 1) * u64::from(exponent);
    limits.check(Limit::IntegerBits, at_least)?;
    bounded(base.pow(exponent), limits)
}

/// An operation on two bit-vectors of one width.
pub fn vector(primitive: Primitive, a: Integer, b: Integer, width: u32) -> Result<Integer, Stop> {
    let signed = |n: Integer| n.keep_signed_bits(width);
    let result = match primitive {
        Primitive::Quot | Primitive::Rem => integer(primitive, signed(a), signed(b)),
        Primitive::SignedDiv => integer(Primitive::Div, signed(a), signed(b)),
        Primitive::SignedMod => integer(Primitive::Mod, signed(a), signed(b)),
        _ => integer(primitive, a, b),
    };
    Ok(result?.keep_bits(width))
}

/// A shift or a rotation, by at most the width.
pub fn shift(primitive: Primitive, x: Integer, by: u32, width: u32) -> Integer {
    let shifted = match primitive {
        Primitive::ShiftLeft => x << by,
        Primitive::ShiftRight => x >> by,
        Primitive::ShiftRightSigned => x.keep_signed_bits(width) >> by,
        Primitive::RotateLeft => (x.clone() << by) | (x >> (width - by)),
        Primitive::RotateRight => (x.clone() >> by) | (x << (width - by)),
        _ => unreachable!("{primitive:?} is not a shift"),
    };
    shifted.keep_bits(width)
}

pub fn reverse(x: &Integer, width: u32) -> Integer {
    let mut reversed = Integer::new();
    for at in (0..x.significant_bits()).filter(|&at| x.get_bit(at)) {
        reversed.set_bit(width - 1 - at, true);
    }
    reversed
}

/// Copies of a bit-vector of `width` bits, filling `total` bits.
pub fn replicate(x: Integer, width: u32, total: u32) -> Integer {
    let (mut copies, mut filled) = (x, width);
    while filled < total {
        copies |= copies.clone() << filled;
        filled = filled.saturating_mul(2);
    }
    copies.keep_bits(total)
}

/// `x`, with the `width` bits from `low` up replaced by `field`.
pub fn with_field(x: Integer, low: u32, field: Integer, width: u32) -> Integer {
    let old = Integer::from(&x >> low).keep_bits(width);
    x ^ ((old ^ field) << low)
}

/// A number of bits that was already checked against a width.
pub fn bits(n: &Integer) -> u32 {
    n.to_u32().expect("a position within a bit-vector fits in 32 bits")
}
