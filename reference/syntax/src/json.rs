//! Integers in JSON: a number while every JSON reader holds it exactly, a decimal string beyond.

use rug::Integer;
use serde_json::Value;

/// The largest magnitude that is written as a number.
const EXACT: i64 = (1 << 53) - 1;

pub fn integer(n: &Integer) -> Value {
    n.to_i64().map_or_else(|| Value::String(n.to_string()), small_integer)
}

pub fn small_integer(n: i64) -> Value {
    if (-EXACT..=EXACT).contains(&n) { Value::from(n) } else { Value::String(n.to_string()) }
}

/// Reads either form, at any magnitude. A fraction or an exponent is not an integer.
pub fn read_integer(value: &Value) -> Option<Integer> {
    let text = match value {
        Value::Number(number) => number.as_str(),
        Value::String(text) => text,
        _ => return None,
    };
    let digits = text.trim_prefix('-');
    let decimal = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    decimal.then(|| text.parse().ok()).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn the_form_changes_past_two_to_the_53() {
        assert_eq!(small_integer(-EXACT), json!(-9007199254740991_i64));
        assert_eq!(integer(&(Integer::from(1) << 53)), json!("9007199254740992"));
    }

    #[test]
    fn only_whole_decimals_are_read() {
        let read = |text| read_integer(&serde_json::from_str(text).unwrap());
        assert_eq!(read("18446744073709551617"), Some((Integer::from(1) << 64) + 1));
        assert_eq!(read("\"-7\""), Some(Integer::from(-7)));
        for text in ["1.5", "1e3", "\"\"", "\"-\"", "\"1_0\"", "\"0x1\"", "true"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
