//! Bit-strings (§A.6): lists of Booleans, read as numbers with the head most significant. In the
//! rules, `|x|` is the length of `x`.

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{Span, Stop};
use rug::Integer;

use super::Site;
use crate::l3::dynamics::Interpreter;
use crate::l3::dynamics::bits::{digits_of, number_of};
use crate::l3::dynamics::value::Value;
use crate::{Derived, Rule, rules};

rules! { Dynamic:
    BIT "l3/bit-string-bit" "§A.6": "" => "x<i> = the element i places from the end, or false if i ≥ |x|";
    FIELD "l3/bit-string-field" "§A.6": "l ≤ h" => "x<h:l> = [x<h>, x<h − 1>, …, x<l>]";
    REPLICATE "l3/bit-string-replicate" "§A.6": "" => "x ^ k = x : … : x, k times";
    ADD "l3/bit-string-add" "§A.6": "" => "x + y = the digits of value(x) + value(y), padded to max(|x|, |y|)";
    AND "l3/bit-string-and" "§A.6": "i < max(|x|, |y|)" => "(x && y)<i> = x<i> ∧ y<i>";
    OR "l3/bit-string-or" "§A.6": "i < max(|x|, |y|)" => "(x || y)<i> = x<i> ∨ y<i>";
    XOR "l3/bit-string-xor" "§A.6": "i < max(|x|, |y|)" => "(x ?? y)<i> = (x<i> ≠ y<i>)";
    SHIFT_LEFT "l3/bit-string-shift-left" "§A.6": "" => "x << k = x, and then k times false";
    SHIFT_RIGHT "l3/bit-string-shift-right" "§A.6": "" => "x >>+ k = x without its last k elements";
    ROTATE_RIGHT "l3/bit-string-rotate-right" "§A.6": "x = a : b,  |x| > 0,  |b| = k mod |x|" => "x #>> k = b : a";
    UPDATE_BIT "l3/update-bit-string-bit" "§1.4": "" => "x with <i> ← b is as long as x, and differs only in having b at bit i";
    UPDATE_FIELD "l3/update-bit-string-range" "§1.4":
        "l ≤ h" => "x with <h:l> ← y is as long as x, and differs only in having y<i − l> at each bit i from l to h";
}

impl Interpreter<'_> {
    pub(super) fn on_bit_strings(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        let x = operands[0].bit_string();
        match (site.primitive, &operands[1..]) {
            (Primitive::Bit, [index]) => BIT.gives(Value::Bool(bit(&x, index.nat()))),
            (Primitive::BitField, [high, low]) => {
                let (high, low) = (high.nat(), low.nat());
                self.check_range(&FIELD, site.span, high, low)?;
                let length = self.meter.reserve_list(Integer::from(high - low) + 1)?;
                let kept = &x[..x.len() - at_most(low, x.len())];
                FIELD.gives(Value::bit_string_of(resized(kept, length)))
            }
            (Primitive::Replicate, [times]) => {
                let length = self.meter.reserve_list(times.nat() * Integer::from(x.len()))?;
                REPLICATE.gives(Value::bit_string_of(x.into_iter().cycle().take(length)))
            }
            (Primitive::Add, [y]) => {
                let y = y.bit_string();
                let sum = digits_of(&(number_of(&x) + number_of(&y)));
                ADD.gives(Value::bit_string_of(resized(&sum, sum.len().max(x.len()).max(y.len()))))
            }
            (Primitive::BitAnd, [y]) => AND.gives(bitwise(&x, &y.bit_string(), |a, b| a & b)),
            (Primitive::BitOr, [y]) => OR.gives(bitwise(&x, &y.bit_string(), |a, b| a | b)),
            (Primitive::BitXor, [y]) => XOR.gives(bitwise(&x, &y.bit_string(), |a, b| a != b)),
            (Primitive::ShiftLeft, [amount]) => {
                let length = self.meter.reserve_list(amount.nat() + Integer::from(x.len()))?;
                SHIFT_LEFT.gives(Value::bit_string_of(
                    x.into_iter().chain(std::iter::repeat(false)).take(length),
                ))
            }
            (Primitive::ShiftRight, [amount]) => {
                let length = x.len() - at_most(amount.nat(), x.len());
                SHIFT_RIGHT.gives(Value::bit_string_of(x.into_iter().take(length)))
            }
            (Primitive::RotateRight, [amount]) => self.rotate_string(site.span, x, amount.nat()),
            _ => site.ill_typed(operands),
        }
    }

    fn rotate_string(&mut self, span: Span, mut x: Vec<bool>, amount: &Integer) -> Derived<Value> {
        if x.is_empty() {
            return Err(self.undefined(
                ROTATE_RIGHT.premise("|x| > 0"),
                span,
                "`#>>` is undefined on the empty bit-string",
            ));
        }
        let turn = at_most(&(amount % Integer::from(x.len())), x.len());
        x.rotate_right(turn);
        ROTATE_RIGHT.gives(Value::bit_string_of(x))
    }

    pub(in crate::l3::dynamics) fn string_with_bit(
        &mut self,
        x: &Value,
        index: &Integer,
        bit: bool,
    ) -> Derived<Value> {
        self.meter.traverse(x)?;
        UPDATE_BIT.gives(overwritten(x.bit_string(), index, index, &[bit]))
    }

    pub(in crate::l3::dynamics) fn string_with_field(
        &mut self,
        span: Span,
        x: &Value,
        high: &Integer,
        low: &Integer,
        part: &Value,
    ) -> Derived<Value> {
        self.check_range(&UPDATE_FIELD, span, high, low)?;
        self.meter.traverse(x)?;
        self.meter.traverse(part)?;
        UPDATE_FIELD.gives(overwritten(x.bit_string(), high, low, &part.bit_string()))
    }

    fn check_range(
        &mut self,
        rule: &'static Rule,
        span: Span,
        high: &Integer,
        low: &Integer,
    ) -> Result<(), Stop> {
        if high < low {
            return Err(self.undefined(
                rule.premise("l ≤ h"),
                span,
                format!("the range <{high}:{low}> runs backwards"),
            ));
        }
        Ok(())
    }
}

fn at_most(number: &Integer, bound: usize) -> usize {
    number.to_usize().map_or(bound, |number| number.min(bound))
}

fn bit(x: &[bool], index: &Integer) -> bool {
    index.to_usize().and_then(|index| x.iter().rev().nth(index)).is_some_and(|&bit| bit)
}

/// The last `length` bits of `x`, with false in front if it has fewer.
fn resized(x: &[bool], length: usize) -> impl Iterator<Item = bool> {
    let padding = std::iter::repeat_n(false, length.saturating_sub(x.len()));
    padding.chain(x[x.len().saturating_sub(length)..].iter().copied())
}

fn bitwise(x: &[bool], y: &[bool], operation: fn(bool, bool) -> bool) -> Value {
    let length = x.len().max(y.len());
    Value::bit_string_of(resized(x, length).zip(resized(y, length)).map(|(a, b)| operation(a, b)))
}

fn overwritten(mut x: Vec<bool>, high: &Integer, low: &Integer, part: &[bool]) -> Value {
    for (index, digit) in x.iter_mut().rev().enumerate() {
        if *low <= index && *high >= index {
            *digit = bit(part, &(Integer::from(index) - low));
        }
    }
    Value::bit_string_of(x)
}
