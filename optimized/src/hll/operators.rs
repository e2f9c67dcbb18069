//! The combinatorial operators (§16) on values, for known values and for evaluation on demand.

use lockstep_syntax::hll::operator::{Binary, Quantifier, Signedness, Unary};
use lockstep_syntax::{Limit, Limits, Span, Stop};
use rug::Integer;
use rug::ops::{DivRounding, Pow};

use super::scalars::Function;
use super::value::{Cause, Code, Value};

/// The value of one operand that settles a lazy operator, and is then its result.
pub fn deciding(operator: Binary) -> Option<bool> {
    match operator {
        Binary::And => Some(false),
        Binary::Or => Some(true),
        _ => None,
    }
}

pub fn decides(operator: Binary, operand: &Value) -> bool {
    operand.as_ref().is_ok_and(|code| deciding(operator) == Some(code.is_true()))
}

/// The operator that a quantifier iterates (§12.7).
pub fn iterated(quantifier: Quantifier) -> Binary {
    match quantifier {
        Quantifier::All => Binary::And,
        Quantifier::Some => Binary::Or,
        Quantifier::Sum => Binary::Add,
        Quantifier::Product => Binary::Multiply,
        Quantifier::Min => Binary::Min,
        Quantifier::Max => Binary::Max,
    }
}

/// A quantifier's value on the empty domain (§12.7).
pub fn neutral(quantifier: Quantifier) -> Option<Code> {
    match quantifier {
        Quantifier::All | Quantifier::Product => Some(Code::Small(1)),
        Quantifier::Some | Quantifier::Sum => Some(Code::Small(0)),
        Quantifier::Min | Quantifier::Max => None,
    }
}

pub fn apply(function: &Function, a: Code, span: Span) -> Value {
    Ok(match function {
        Function::Unary(Unary::Not) => Code::from(!a.is_true()),
        Function::Unary(Unary::Negate) => Code::from(-a.to_integer()),
        Function::Unary(Unary::Abs) => Code::from(a.to_integer().abs()),
        Function::Unary(Unary::BitNot) => Code::from(!a.to_integer()),
        Function::Cast(Signedness::Signed, bits) => a.to_integer().keep_signed_bits(*bits).into(),
        Function::Cast(Signedness::Unsigned, bits) => a.to_integer().keep_bits(*bits).into(),
        Function::Member(values) => Code::from(values.contains(&a)),
        Function::Fit(values, _) if values.contains(&a) => a,
        Function::Fit(_, cause) => return Err(cause.at(span)),
    })
}

/// Any operator but `->`, which unfolding has turned into `#`.
pub fn binary(
    operator: Binary,
    a: Value,
    b: Value,
    span: Span,
    limits: &Limits,
) -> Result<Value, Stop> {
    if decides(operator, &a) {
        return Ok(a);
    } else if decides(operator, &b) {
        return Ok(b);
    }
    let (a, b) = match (a, b) {
        (Ok(a), Ok(b)) => (a, b),
        (Err(nil), _) | (_, Err(nil)) => return Ok(Err(nil)),
    };
    if let Some(cause) = undefined(operator, &a, &b) {
        return Ok(Err(cause.at(span)));
    }
    compare(operator, &a, &b)
        .or_else(|| in_word(operator, &a, &b))
        .or_else(|| exact(operator, a.to_integer(), b.to_integer(), limits).map(Code::from))
        .filter(|result| u64::from(result.bits()) <= limits.get(Limit::IntegerBits))
        .map(Ok)
        .ok_or_else(|| limits.exhausted(Limit::IntegerBits).at(span))
}

fn undefined(operator: Binary, a: &Code, b: &Code) -> Option<Cause> {
    let zero = &Code::Small(0);
    match operator {
        Binary::Divide | Binary::FloorDivide | Binary::CeilingDivide | Binary::Remainder => {
            (b == zero).then_some(Cause::DivisionByZero)
        }
        Binary::Power => (a == zero && b < zero).then_some(Cause::DivisionByZero),
        Binary::ShiftLeft | Binary::ShiftRight => (b < zero).then_some(Cause::NegativeShift),
        _ => None,
    }
}

/// The operators that need only the order of their operands.
fn compare(operator: Binary, a: &Code, b: &Code) -> Option<Code> {
    Some(match operator {
        Binary::Equal | Binary::Equivalent => Code::from(a == b),
        Binary::NotEqual | Binary::Xor => Code::from(a != b),
        Binary::Less => Code::from(a < b),
        Binary::LessOrEqual => Code::from(a <= b),
        Binary::Greater => Code::from(a > b),
        Binary::GreaterOrEqual => Code::from(a >= b),
        Binary::Min | Binary::And => a.min(b).clone(),
        Binary::Max | Binary::Or => a.max(b).clone(),
        _ => return None,
    })
}

/// The commonest operators, where a machine word holds operands and result.
fn in_word(operator: Binary, a: &Code, b: &Code) -> Option<Code> {
    let (&Code::Small(a), &Code::Small(b)) = (a, b) else { return None };
    let result = match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide => a.checked_div(b),
        Binary::Remainder => a.checked_rem(b),
        _ => None,
    };
    result.map(Code::Small)
}

/// `None` if the result is too long to compute.
fn exact(operator: Binary, a: Integer, b: Integer, limits: &Limits) -> Option<Integer> {
    let most = limits.get(Limit::IntegerBits);
    Some(match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide => a.div_trunc(b),
        Binary::FloorDivide => a.div_floor(b),
        Binary::CeilingDivide => a.div_ceil(b),
        Binary::Remainder => a % b,
        Binary::BitAnd => a & b,
        Binary::BitOr => a | b,
        Binary::BitXor => a ^ b,
        Binary::ShiftLeft if a == 0 => a,
        Binary::ShiftLeft => a << b.to_u32().filter(|&amount| u64::from(amount) <= most)?,
        Binary::ShiftRight => a >> b.to_u32().unwrap_or(u32::MAX),
        Binary::Power => power(a, &b, most)?,
        _ => unreachable!("{operator:?} is not arithmetic"),
    })
}

/// §16.15, where a negative exponent gives the truncated reciprocal.
fn power(base: Integer, exponent: &Integer, most_bits: u64) -> Option<Integer> {
    if *exponent == 0 {
        Some(Integer::from(1))
    } else if base.significant_bits() <= 1 {
        Some(if exponent.is_even() { base.abs() } else { base })
    } else if *exponent < 0 {
        Some(Integer::new())
    } else {
        let exponent = exponent.to_u32()?;
        let fewest_bits = u64::from(base.significant_bits() - 1) * u64::from(exponent);
        (fewest_bits <= most_bits).then(|| base.pow(exponent))
    }
}
