//! The predefined operators on scalar values (§13, §16).

use std::cmp::Ordering;

use lockstep_syntax::hll::operator::{Binary, Population, Signedness, Unary};
use lockstep_syntax::{Limit, Limits, Stop};
use rug::Integer;
use rug::ops::{DivRounding, Pow};

use super::value::Value::{self, Bool, Int, Nil};
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    pub(super) STRICT "hll/eval-nil-operand" "§14.11" ["HLL-27"]:
        "some aᵢ ⇓ nil,  no operand decides op" => "op(a₁, …, aₙ) ⇓ nil";
    NOT "hll/eval-not" "§16.1": "a ⇓ p" => "~a ⇓ ¬p";
    AND "hll/eval-and" "§16.1": "a ⇓ p,  b ⇓ q" => "a & b ⇓ p ∧ q";
    OR "hll/eval-or" "§16.1": "a ⇓ p,  b ⇓ q" => "a # b ⇓ p ∨ q";
    IMPLIES "hll/eval-implies" "§16.1": "a ⇓ p,  b ⇓ q" => "a -> b ⇓ ¬p ∨ q";
    EQUIVALENT "hll/eval-equivalent" "§16.1": "a ⇓ p,  b ⇓ q" => "a <-> b ⇓ p = q";
    XOR "hll/eval-xor" "§16.1": "a ⇓ p,  b ⇓ q" => "a #! b ⇓ p ≠ q";
    POPULATION "hll/eval-population-count" "§16.2":
        "k of the bᵢ ⇓ true and the rest ⇓ false,  N ⇓ n"
        => "population_count_eq, _lt, _gt(b₁, …, bₘ, N) ⇓ k = n, k < n, k > n";
    EQUAL "hll/eval-equal" "§16.3": "a ⇓ v,  b ⇓ w" => "a = b ⇓ v = w";
    NOT_EQUAL "hll/eval-not-equal" "§16.3": "a ⇓ v,  b ⇓ w" => "a != b ⇓ v ≠ w";
    SHIFT_LEFT "hll/eval-shift-left" "§16.4": "a ⇓ m,  b ⇓ n,  n ≥ 0" => "a << b ⇓ m · 2ⁿ";
    SHIFT_RIGHT "hll/eval-shift-right" "§16.4": "a ⇓ m,  b ⇓ n,  n ≥ 0" => "a >> b ⇓ ⌊m / 2ⁿ⌋";
    SHIFT_UNDEFINED "hll/eval-shift-undefined" "§16.4": "b ⇓ n,  n < 0" => "a << b, a >> b ⇓ nil";
    ADD "hll/eval-add" "§16.5" ["HLL-14"]: "a ⇓ m,  b ⇓ n" => "a + b ⇓ m + n";
    SUBTRACT "hll/eval-subtract" "§16.5" ["HLL-14"]: "a ⇓ m,  b ⇓ n" => "a - b ⇓ m − n";
    MULTIPLY "hll/eval-multiply" "§16.5" ["HLL-14"]: "a ⇓ m,  b ⇓ n" => "a * b ⇓ m · n";
    NEGATE "hll/eval-negate" "§16.5" ["HLL-14"]: "a ⇓ n" => "-a ⇓ −n";
    ORDER "hll/eval-order" "§16.6": "a ⇓ m,  b ⇓ n,  ∘ is <, <=, > or >=" => "a ∘ b ⇓ m ∘ n";
    MAX "hll/eval-max" "§16.7": "a ⇓ m,  b ⇓ n" => "$max(a, b) ⇓ max(m, n)";
    MIN "hll/eval-min" "§16.8": "a ⇓ m,  b ⇓ n" => "$min(a, b) ⇓ min(m, n)";
    ABS "hll/eval-abs" "§16.9": "a ⇓ n" => "$abs(a) ⇓ |n|";
    DIVIDE "hll/eval-divide" "§16.10": "a ⇓ m,  b ⇓ n,  n ≠ 0" => "a / b ⇓ trunc(m / n)";
    REMAINDER "hll/eval-remainder" "§16.11":
        "a ⇓ m,  b ⇓ n,  n ≠ 0" => "a % b ⇓ m − n · trunc(m / n)";
    FLOOR "hll/eval-floor-divide" "§16.12": "a ⇓ m,  b ⇓ n,  n ≠ 0" => "a /> b ⇓ ⌊m / n⌋";
    CEILING "hll/eval-ceiling-divide" "§16.13": "a ⇓ m,  b ⇓ n,  n ≠ 0" => "a /< b ⇓ ⌈m / n⌉";
    BY_ZERO "hll/eval-divide-by-zero" "§16.10 to §16.13" ["HLL-27"]:
        "b ⇓ 0" => "a / b, a % b, a /> b, a /< b ⇓ nil";
    BIT_NOT "hll/eval-bitwise-not" "§16.14": "a ⇓ n" => "$not(a) ⇓ −n − 1";
    BITWISE "hll/eval-bitwise" "§16.14":
        "a ⇓ m,  b ⇓ n,  bit i of k is bit i of m ∘ bit i of n, in two's complement"
        => "$and, $or, $xor(a, b) ⇓ k";
    POWER "hll/eval-power" "§16.15": "a ⇓ m,  b ⇓ n,  n ≥ 0" => "a ^ b ⇓ mⁿ, where 0⁰ = 1";
    RECIPROCAL "hll/eval-power-negative" "§16.15":
        "a ⇓ m,  b ⇓ n,  n < 0,  m ≠ 0" => "a ^ b ⇓ trunc(1 / m⁻ⁿ)";
    POWER_UNDEFINED "hll/eval-power-undefined" "§16.15" ["HLL-27"]:
        "a ⇓ 0,  b ⇓ n,  n < 0" => "a ^ b ⇓ nil";
    CAST "hll/eval-cast" "§16.16":
        "e ⇓ m,  T has n bits,  k ∈ T,  k ≡ m modulo 2ⁿ" => "cast<T>(e) ⇓ k";
    BIN2U "hll/eval-bin2u" "§16.17": "w[i] ⇓ bᵢ for i < n" => "bin2u(w, n) ⇓ Σ bᵢ · 2ⁱ";
    BIN2S "hll/eval-bin2s" "§16.18":
        "w[i] ⇓ bᵢ for i < n" => "bin2s(w, n) ⇓ Σ bᵢ · 2ⁱ − bₙ₋₁ · 2ⁿ";
    TO_BITS "hll/eval-to-bits" "§16.19, §16.20":
        "e ⇓ m" => "u2bin(e, n)[i], s2bin(e, n)[i] ⇓ bit i of m, in two's complement";
}

notes! { OpenPoint:
    KLEENE "hll/open-kleene" "§10.3, §12.7":
        "an operand that decides &, # or -> decides it even if the other is nil";
    NEGATIVE_SHIFT "hll/open-negative-shift" "§16.4": "a shift by a negative amount is nil";
    NEGATIVE_POWER "hll/open-negative-power" "§16.15":
        "the quotient in a negative power truncates, as / does";
}

notes! { Erratum:
    CEILING_REMAINDER "hll/erratum-ceiling-remainder" "§16.13":
        "a /< b is the least integer not below the quotient, for a negative divisor too";
}

pub fn unary(operator: Unary, operand: &Value) -> Derived<Value> {
    match (operator, operand) {
        (_, Nil) => STRICT.gives(Nil),
        (Unary::Not, Bool(p)) => NOT.gives(Bool(!p)),
        (Unary::Negate, Int(n)) => NEGATE.gives(Int(-n.clone())),
        (Unary::Abs, Int(n)) => ABS.gives(Int(n.clone().abs())),
        (Unary::BitNot, Int(n)) => BIT_NOT.gives(Int(!n.clone())),
        _ => unreachable!("{operator:?} does not apply to {operand:?}"),
    }
}

/// The value of a lazy operator (§10.3), if this left operand is enough to give it.
pub fn decided_by_left(operator: Binary, left: &Value) -> Option<Value> {
    match (operator, left) {
        (Binary::And, Bool(false)) => Some(Bool(false)),
        (Binary::Or, Bool(true)) | (Binary::Implies, Bool(false)) => Some(Bool(true)),
        _ => None,
    }
}

/// The same for the right operand.
pub fn decided_by_right(operator: Binary, right: &Value) -> Option<Value> {
    match (operator, right) {
        (Binary::And, Bool(false)) => Some(Bool(false)),
        (Binary::Or | Binary::Implies, Bool(true)) => Some(Bool(true)),
        _ => None,
    }
}

pub fn binary(operator: Binary, left: &Value, right: &Value, limits: &Limits) -> Derived<Value> {
    let decided = decided_by_left(operator, left).or_else(|| decided_by_right(operator, right));
    match (operator, left, right, decided) {
        (Binary::And, _, _, Some(value)) => AND.gives(value),
        (Binary::Or, _, _, Some(value)) => OR.gives(value),
        (Binary::Implies, _, _, Some(value)) => IMPLIES.gives(value),
        (_, Nil, _, _) | (_, _, Nil, _) => STRICT.gives(Nil),
        (Binary::Equal, ..) => EQUAL.gives(Bool(left == right)),
        (Binary::NotEqual, ..) => NOT_EQUAL.gives(Bool(left != right)),
        (_, Bool(p), Bool(q), _) => logical(operator, *p, *q),
        (_, Int(m), Int(n), _) => {
            let conclusion = arithmetic(operator, m, n, limits)?;
            if let Int(result) = &conclusion.value {
                limits.check(Limit::IntegerBits, result.significant_bits())?;
            }
            Ok(conclusion)
        }
        _ => unreachable!("{operator:?} does not apply to {left:?} and {right:?}"),
    }
}

/// The erratum or open point on which the result of [`binary`] rests, if any.
pub fn reading(operator: Binary, left: &Value, right: &Value) -> Option<&'static Rule> {
    match (operator, left, right) {
        (_, Nil, _) if decided_by_right(operator, right).is_some() => Some(&KLEENE),
        (Binary::ShiftLeft | Binary::ShiftRight, Int(_), Int(n)) if *n < 0 => Some(&NEGATIVE_SHIFT),
        (Binary::Power, Int(m), Int(n)) if *n < 0 && m.significant_bits() > 1 => {
            Some(&NEGATIVE_POWER)
        }
        (Binary::CeilingDivide, Int(m), Int(n)) if *n < 0 && !m.is_divisible(n) => {
            Some(&CEILING_REMAINDER)
        }
        _ => None,
    }
}

fn logical(operator: Binary, p: bool, q: bool) -> Derived<Value> {
    match operator {
        Binary::And => AND.gives(Bool(p && q)),
        Binary::Or => OR.gives(Bool(p || q)),
        Binary::Implies => IMPLIES.gives(Bool(!p || q)),
        Binary::Equivalent => EQUIVALENT.gives(Bool(p == q)),
        Binary::Xor => XOR.gives(Bool(p != q)),
        _ => unreachable!("{operator:?} does not apply to Booleans"),
    }
}

fn arithmetic(operator: Binary, m: &Integer, n: &Integer, limits: &Limits) -> Derived<Value> {
    use Binary::*;
    match operator {
        Less => ORDER.gives(Bool(m < n)),
        LessOrEqual => ORDER.gives(Bool(m <= n)),
        Greater => ORDER.gives(Bool(m > n)),
        GreaterOrEqual => ORDER.gives(Bool(m >= n)),
        ShiftLeft | ShiftRight if *n < 0 => SHIFT_UNDEFINED.gives(Nil),
        ShiftLeft => SHIFT_LEFT.gives(Int(shift_left(m, n, limits)?)),
        // A shift past every bit leaves only the sign, however far it goes.
        ShiftRight => SHIFT_RIGHT.gives(Int(m.clone() >> n.to_u32().unwrap_or(u32::MAX))),
        Add => ADD.gives(Int(m.clone() + n)),
        Subtract => SUBTRACT.gives(Int(m.clone() - n)),
        Multiply => MULTIPLY.gives(Int(m.clone() * n)),
        Max => MAX.gives(Int(m.max(n).clone())),
        Min => MIN.gives(Int(m.min(n).clone())),
        Divide | Remainder | FloorDivide | CeilingDivide if *n == 0 => BY_ZERO.gives(Nil),
        Divide => DIVIDE.gives(Int(m.clone().div_trunc(n))),
        Remainder => REMAINDER.gives(Int(m.clone() % n)),
        FloorDivide => FLOOR.gives(Int(m.clone().div_floor(n))),
        CeilingDivide => CEILING.gives(Int(m.clone().div_ceil(n))),
        BitAnd => BITWISE.gives(Int(m.clone() & n)),
        BitOr => BITWISE.gives(Int(m.clone() | n)),
        BitXor => BITWISE.gives(Int(m.clone() ^ n)),
        Power if *n >= 0 => POWER.gives(Int(power(m, n, limits)?)),
        Power if *m == 0 => POWER_UNDEFINED.gives(Nil),
        // Only 1 and -1 have a reciprocal that does not truncate to 0, and each is its own.
        Power => RECIPROCAL.gives(Int(power(&(1 / m.clone()), &n.as_abs(), limits)?)),
        Equivalent | Xor | Implies | Or | And | Equal | NotEqual => {
            unreachable!("{operator:?} is not arithmetic")
        }
    }
}

/// Checks, before a result is computed, the number of bits that it has at least.
fn fits(least_bits: Integer, limits: &Limits) -> Result<(), Stop> {
    let bits = least_bits.to_u32().ok_or_else(|| limits.exhausted(Limit::IntegerBits))?;
    limits.check(Limit::IntegerBits, bits)
}

fn shift_left(m: &Integer, n: &Integer, limits: &Limits) -> Result<Integer, Stop> {
    if *m == 0 {
        return Ok(Integer::new());
    }
    fits(n.clone() + m.significant_bits(), limits)?;
    Ok(m.clone() << n.to_u32_wrapping())
}

/// `m` to the power `n`, which is not negative.
fn power(m: &Integer, n: &Integer, limits: &Limits) -> Result<Integer, Stop> {
    if *n == 0 {
        return Ok(Integer::from(1));
    }
    if m.significant_bits() <= 1 {
        return Ok(if n.is_odd() { m.clone() } else { m.clone().abs() });
    }
    fits(n.clone() * (m.significant_bits() - 1) + 1, limits)?;
    Ok(m.clone().pow(n.to_u32_wrapping()))
}

pub fn population(relation: Population, operands: &[Value], count: &Value) -> Derived<Value> {
    let truths: Option<Vec<bool>> = operands.iter().map(Value::truth).collect();
    let (Some(truths), Some(count)) = (truths, count.integer()) else { return STRICT.gives(Nil) };
    let population = Integer::from(truths.into_iter().filter(|&truth| truth).count());
    let wanted = match relation {
        Population::Equal => Ordering::Equal,
        Population::Less => Ordering::Less,
        Population::Greater => Ordering::Greater,
    };
    POPULATION.gives(Bool(population.cmp(count) == wanted))
}

pub fn cast(signedness: Signedness, bits: u32, operand: &Value) -> Derived<Value> {
    match operand.integer() {
        Some(m) => CAST.gives(Int(low_bits(m.clone(), signedness, bits))),
        None => STRICT.gives(Nil),
    }
}

/// The integer with these bits, the least significant first.
pub fn from_bits(signedness: Signedness, bits: &[Value]) -> Derived<Value> {
    let (mut word, mut width) = (Integer::new(), 0);
    for bit in bits {
        let Some(bit) = bit.truth() else { return STRICT.gives(Nil) };
        word.set_bit(width, bit);
        width += 1;
    }
    let rule = if signedness == Signedness::Signed { &BIN2S } else { &BIN2U };
    rule.gives(Int(low_bits(word, signedness, width)))
}

/// One element of `u2bin` or `s2bin`.
pub fn bit(operand: &Value, index: &Value) -> Derived<Value> {
    let index = index.integer().and_then(Integer::to_u32).expect("the index is in the array");
    match operand.integer() {
        Some(m) => TO_BITS.gives(Bool(m.get_bit(index))),
        None => STRICT.gives(Nil),
    }
}

fn low_bits(m: Integer, signedness: Signedness, bits: u32) -> Integer {
    match signedness {
        Signedness::Signed if bits > 0 => m.keep_signed_bits(bits),
        _ => m.keep_bits(bits),
    }
}
