//! The exact results of the arithmetic operations, with IEEE 754's infinities, NaNs and signed zeros.

use lockstep_syntax::l3::primitive::Arithmetic;
use rug::{Integer, Rational};

use super::format::Number;
use super::rounding::{Flags, Mode};

/// The result before rounding, and the exceptions that do not depend on rounding.
pub fn exactly(operation: Arithmetic, mode: Mode, operands: &[Number]) -> (Number, Flags) {
    if operands.iter().any(Number::is_nan) {
        let invalid = operands.iter().any(Number::is_signalling);
        return (Number::QUIET_NAN, Flags { invalid, ..Flags::default() });
    }
    let result = match (operation, operands) {
        (Arithmetic::Narrow, [x]) => Some(x.clone()),
        (Arithmetic::Sqrt, [x]) => square_root(x),
        (Arithmetic::Add, [x, y]) => sum(mode, x, y),
        (Arithmetic::Sub, [x, y]) => sum(mode, x, &y.negated()),
        (Arithmetic::Mul, [x, y]) => product(x, y),
        (Arithmetic::Div, [x, y]) => product(x, &reciprocal(y)),
        (Arithmetic::MulAdd, [x, y, z]) => product(x, y).and_then(|xy| sum(mode, &xy, z)),
        (Arithmetic::MulSub, [x, y, z]) => {
            product(x, y).and_then(|xy| sum(mode, &xy, &z.negated()))
        }
        _ => unreachable!("{operation:?} is applied to {operands:?}"),
    };
    // Before rounding, only a division by zero makes an infinity of finite operands.
    let divide_by_zero = result.as_ref().is_some_and(Number::is_infinite)
        && !operands.iter().any(Number::is_infinite);
    let flags = Flags { divide_by_zero, invalid: result.is_none(), ..Flags::default() };
    (result.unwrap_or(Number::QUIET_NAN), flags)
}

pub fn integral(mode: Mode, x: Number) -> Number {
    match x.rational() {
        Some(exact) => Number::signed(mode.integer_for(&exact).into(), x.is_negative()),
        None => x,
    }
}

// Below, no operand is a NaN, and `None` is an invalid operation.

fn sum(mode: Mode, x: &Number, y: &Number) -> Option<Number> {
    let same_sign = x.is_negative() == y.is_negative();
    match (x.rational(), y.rational()) {
        (Some(a), Some(b)) => {
            let zero_is_negative =
                if same_sign { x.is_negative() } else { mode == Mode::TowardNegative };
            Some(Number::signed(a + b, zero_is_negative))
        }
        (None, Some(_)) => Some(x.clone()),
        (Some(_), None) => Some(y.clone()),
        (None, None) => same_sign.then(|| x.clone()),
    }
}

fn product(x: &Number, y: &Number) -> Option<Number> {
    let is_negative = x.is_negative() != y.is_negative();
    match (x.rational(), y.rational()) {
        (Some(a), Some(b)) => Some(Number::signed(a * b, is_negative)),
        _ if x.is_zero() || y.is_zero() => None,
        _ => Some(Number::Infinite { is_negative }),
    }
}

fn reciprocal(x: &Number) -> Number {
    let is_negative = x.is_negative();
    match x.rational() {
        Some(_) if x.is_zero() => Number::Infinite { is_negative },
        Some(exact) => Number::signed(exact.recip(), is_negative),
        None => Number::signed(Rational::new(), is_negative),
    }
}

/// The root of any encoded number is found to this many binary places, which is far below the unit
/// to which it is rounded: the least root is 2^−537.
const ROOT_PLACES: u32 = 640;

/// An irrational root lies strictly between two multiples of 2^−`ROOT_PLACES`. Their midpoint stands
/// in for it, since every mode rounds the two alike.
fn square_root(x: &Number) -> Option<Number> {
    if x.is_negative() && !x.is_zero() {
        return None;
    }
    let Some(exact) = x.rational() else { return Some(x.clone()) };
    let (scaled, _) = (exact << (2 * ROOT_PLACES)).into_numer_denom();
    let (root, remainder) = scaled.sqrt_rem(Integer::new());
    let half = Rational::from((u32::from(remainder != 0), 2));
    Some(Number::signed((half + root) >> ROOT_PLACES, x.is_negative()))
}
