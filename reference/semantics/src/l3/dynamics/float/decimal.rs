//! Reads the exact number that a string spells in decimal.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::format::Number;

/// Every number above 10 to this power overflows, and every one below its reciprocal rounds to zero.
const DECADES: usize = 400;

pub fn read(text: &[u8]) -> Option<Number> {
    let text = std::str::from_utf8(text).ok()?.to_ascii_lowercase();
    let (is_negative, unsigned) = split_sign(&text);
    Some(match unsigned {
        "nan" => Number::QUIET_NAN,
        "inf" | "infinity" => Number::Infinite { is_negative },
        _ => Number::Finite { is_negative, magnitude: magnitude(unsigned)? },
    })
}

fn magnitude(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (is_negative, exponent) = split_sign(exponent);
    // A greater exponent would change no result, whatever the digits are.
    let exponent = digits(exponent)?.min((mantissa.len() + DECADES).into()).to_i32()?;
    let exponent = if is_negative { -exponent } else { exponent };
    let scale = Rational::from(10).pow(exponent - i32::try_from(fraction.len()).ok()?);
    Some(digits(&[whole, fraction].concat())? * scale)
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.trim_prefix(['-', '+']))
}

/// One or more decimal digits.
fn digits(text: &str) -> Option<Integer> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}
