//! Rows of inputs, as the clocked languages take them.
//!
//! A row maps names to JSON values. A table gives its cells as strings, and may give a composite
//! input component by component, under names such as `a[0]` and `s.field`. So each language reads
//! a cell only once it knows the type, with the functions here.

use rug::Integer;
use rug::integer::Order;
use serde::de::{Deserialize, Deserializer, Error};
use serde_json::{Map, Value};

use crate::json;
use crate::stop::BadRequest;

pub type Row = Map<String, Value>;

/// A row that the program's inputs do not accept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadRow {
    /// An index into the rows.
    pub row: usize,
    pub part: Part,
    pub cause: String,
}

/// What is at fault in a [`BadRow`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// This name of a column.
    Heading(String),
    /// The value in the column of this name.
    Cell(String),
    Whole,
}

impl BadRow {
    /// The message, where the user knows the row by this number.
    pub fn numbered(&self, number: u64) -> String {
        match &self.part {
            Part::Heading(name) | Part::Cell(name) => {
                format!("row {number}, column `{name}`: {}", self.cause)
            }
            Part::Whole => format!("row {number}: {}", self.cause),
        }
    }
}

impl From<BadRow> for BadRequest {
    fn from(bad: BadRow) -> Self {
        BadRequest(format!("inputs, {}", bad.numbered(bad.row as u64 + 1)))
    }
}

/// How many steps a run takes: as asked, else one for each row, else one.
pub fn step_count(steps: Option<u64>, rows: &[Row]) -> u64 {
    steps.unwrap_or(rows.len().max(1) as u64)
}

/// Reads `true` and `false` in any case, and 1 and 0.
pub fn read_bool(cell: &Value) -> Option<bool> {
    match cell {
        Value::Bool(truth) => Some(*truth),
        Value::String(text) if text.eq_ignore_ascii_case("true") => Some(true),
        Value::String(text) if text.eq_ignore_ascii_case("false") => Some(false),
        _ => read_integer(cell)?.to_u8().filter(|&digit| digit <= 1).map(|digit| digit == 1),
    }
}

/// Reads an integer as JSON has it, or as a spreadsheet or a script may write it: `+5`, `5.00`,
/// `−5`, `1.200E+03`.
///
/// Three decimals are refused, since `5.000` is five thousand in some countries. So is an exponent
/// where digits may have been dropped: `1.2E+03`, or anything beyond what floating point holds.
pub fn read_integer(cell: &Value) -> Option<Integer> {
    json::read_integer(cell).or_else(|| {
        let text = cell.as_str().or(cell.as_number().map(|number| number.as_str()))?.trim();
        let magnitude = read_magnitude(text.trim_prefix(['+', '-', '−']))?;
        Some(if text.starts_with(['-', '−']) { -magnitude } else { magnitude })
    })
}

fn read_magnitude(text: &str) -> Option<Integer> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent.parse().ok()?)),
        None => (text, None),
    };
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let (shifted, fraction) = decimals.split_at_checked(exponent.unwrap_or(0))?;
    if !whole.starts_with(|first: char| first.is_ascii_digit()) || fraction.contains(|it| it != '0')
    {
        return None;
    }
    let magnitude = json::read_integer(&[whole, shifted].concat().into())?;
    let is_certain = match exponent {
        Some(_) => magnitude.significant_bits() <= f64::MANTISSA_DIGITS,
        None => decimals.len() != 3,
    };
    is_certain.then_some(magnitude)
}

/// Reads a key of `run` that is a natural number, in any form that an input may have.
pub(crate) fn count<'de, D: Deserializer<'de>>(reader: D) -> Result<Option<u64>, D::Error> {
    let read = |value: Value| {
        let count = read_integer(&value).and_then(|number| number.to_u64());
        count.ok_or_else(|| D::Error::custom(format!("expected a count, found {value}")))
    };
    Option::deserialize(reader)?.map(read).transpose()
}

pub fn is_empty(cell: &Value) -> bool {
    cell.is_null() || cell.as_str().is_some_and(|text| text.trim().is_empty())
}

/// The random values of one scalar input under `--random SEED`.
///
/// A value depends on the seed, the name and the step alone. So an engine may ask in any order,
/// and editing a program leaves the values of its other inputs as they were.
#[derive(Clone, Copy, Debug)]
pub struct RandomInput(u64);

impl RandomInput {
    pub fn new(seed: u64, name: &str) -> Self {
        RandomInput(name.bytes().fold(mix(seed), |state, byte| mix(state ^ u64::from(byte))))
    }

    /// A value in `0..count`.
    #[inline]
    pub fn small(self, step: u64, count: u64) -> u64 {
        ((u128::from(mix(self.0 ^ mix(step))) * u128::from(count)) >> 64) as u64
    }

    /// A value in `0..count`, equal to [`RandomInput::small`] where that applies.
    pub fn below(self, step: u64, count: &Integer) -> Integer {
        if let Some(count) = count.to_u64() {
            return self.small(step, count).into();
        }
        let first = mix(self.0 ^ mix(step));
        let words: Vec<u64> = std::iter::successors(Some(first), |&word| Some(mix(word)))
            .take(count.significant_digits::<u64>() + 1)
            .collect();
        Integer::from_digits(&words, Order::Lsf) % count
    }
}

/// The SplitMix64 step. Stored cases depend on it, so it never changes.
#[inline]
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn booleans_are_read_as_spreadsheets_write_them() {
        for cell in [json!(true), json!(1), json!("1"), json!("1.0"), json!("TRUE")] {
            assert_eq!(read_bool(&cell), Some(true), "{cell}");
        }
        assert_eq!(read_bool(&json!("False")), Some(false));
        for cell in [json!(2), json!(""), json!("yes"), json!(null)] {
            assert_eq!(read_bool(&cell), None, "{cell}");
        }
    }

    #[test]
    fn integers_are_read_unless_they_are_ambiguous() {
        for (cell, value) in [("+5", 5), ("5.0", 5), ("−5,00", -5), ("007", 7)] {
            assert_eq!(read_integer(&json!(cell)), Some(value.into()), "{cell}");
        }
        for (cell, value) in
            [("5.000000", 5), ("1.200E+03", 1200), ("-8,0000e+01", -80), ("0E+00", 0)]
        {
            assert_eq!(read_integer(&json!(cell)), Some(value.into()), "{cell}");
        }
        let rounded = ["1E+15", "1.2E+03", "1.234567890123456768e+18"];
        let others = [
            "5.000", "5,000", "5.5", "+-5", "1 000", ".0", "5%", "1.25E+01", "10E-1", "1,000.0",
            "1e",
        ];
        for cell in rounded.into_iter().chain(others) {
            assert_eq!(read_integer(&json!(cell)), None, "{cell}");
        }
    }

    #[test]
    fn random_values_cover_their_range() {
        let input = RandomInput::new(1, "a");
        let seen: std::collections::BTreeSet<_> =
            (0..99).map(|step| input.small(step, 5)).collect();
        assert!(seen.into_iter().eq(0..5));
        let count = Integer::from(1) << 100;
        assert!((0..9).all(|step| input.below(step, &count) < count));
        assert!((0..9).any(|step| input.below(step, &count).significant_bits() > 96));
    }

    #[test]
    fn the_mixing_function_is_splitmix64() {
        assert_eq!(mix(0), 0xE220_A839_7B1D_CDAF);
    }
}
