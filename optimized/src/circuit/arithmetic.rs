//! The meaning of each operator on exact integers, for constant folding and for wide values.

use rug::ops::{DivRounding, Pow};
use rug::{Assign, Integer};

use super::form::Binary;

/// The most bits that GMP's interface can be asked for, whatever the user's limit.
pub const MOST_BITS: u64 = i32::MAX as u64;

/// Puts `a op b` into `result`, whose allocation is reused. Returns whether the exact result has
/// more than `max_bits` bits, in which case a limited operator gives 0.
pub fn apply(op: Binary, a: &Integer, b: &Integer, max_bits: u64, result: &mut Integer) -> bool {
    if op.is_limited() && least_bits(op, a, b) > max_bits {
        result.assign(0);
        return true;
    }
    match op {
        Binary::Add => result.assign(a + b),
        Binary::Sub => result.assign(a - b),
        Binary::Mul => result.assign(a * b),
        Binary::Div | Binary::DivFloor | Binary::DivCeil | Binary::Rem if *b == 0 => {
            result.assign(0);
        }
        Binary::Div => result.assign(a / b),
        Binary::DivFloor => result.assign(a.div_floor(b)),
        Binary::DivCeil => result.assign(a.div_ceil(b)),
        Binary::Rem => result.assign(a % b),
        Binary::Pow => power(a, b, result),
        Binary::Shl => result.assign(a << amount(b)),
        Binary::Shr => result.assign(a >> amount(b)),
        Binary::And => result.assign(a & b),
        Binary::Or => result.assign(a | b),
        Binary::Xor => result.assign(a ^ b),
        Binary::Min => result.assign(a.min(b)),
        Binary::Max => result.assign(a.max(b)),
        Binary::Eq => result.assign(a == b),
        Binary::Lt => result.assign(a < b),
    }
    let exceeds = op.is_limited() && bits(result) > max_bits;
    if exceeds {
        result.assign(0);
    }
    exceeds
}

pub fn wrap(value: &Integer, bits: u32, signed: bool, result: &mut Integer) {
    match (bits, signed) {
        (0, _) => result.assign(0),
        (_, true) => result.assign(value.keep_signed_bits_ref(bits)),
        (_, false) => result.assign(value.keep_bits_ref(bits)),
    }
}

/// The length of the absolute value.
pub fn bits(value: &Integer) -> u64 {
    value.significant_bits().into()
}

/// A lower bound on the length of a limited operator's result. It is at least half the length, so
/// whatever passes it is cheap enough to compute.
fn least_bits(op: Binary, a: &Integer, b: &Integer) -> u64 {
    match op {
        _ if *a == 0 => 0,
        Binary::Mul if *b == 0 => 0,
        Binary::Mul => bits(a) + bits(b) - 1,
        Binary::Shl => bits(a) + u64::from(amount(b)),
        _ => (bits(a) - 1) * u64::from(amount(b)),
    }
}

fn amount(value: &Integer) -> u32 {
    if *value < 0 { 0 } else { value.to_u32().unwrap_or(u32::MAX) }
}

fn power(base: &Integer, exponent: &Integer, result: &mut Integer) {
    if *exponent == 0 || *base == 1 {
        result.assign(1);
    } else if *base == -1 {
        result.assign(if exponent.is_odd() { -1 } else { 1 });
    } else if *base == 0 || *exponent < 0 {
        result.assign(0);
    } else {
        result.assign(base.pow(amount(exponent)));
    }
}

/// What [`apply`] returns. It computes in `scratch` only when the result is near the limit.
pub fn exceeds(op: Binary, a: &Integer, b: &Integer, max_bits: u64, scratch: &mut Integer) -> bool {
    least_bits(op, a, b) >= max_bits / 2 && apply(op, a, b, max_bits, scratch)
}
