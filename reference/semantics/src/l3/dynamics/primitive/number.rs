//! Natural numbers (§A.3) and integers (§A.4).

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{FailureKind, Stop};
use rug::Integer;
use rug::ops::Pow;

use super::Site;
use crate::l3::dynamics::Interpreter;
use crate::l3::dynamics::value::Value;
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    NAT_LOG2 "l3/nat-log2" "§A.3": "2^k ≤ n < 2^(k+1)" => "Log2 (n) = k";
    NAT_EXTREME "l3/nat-min-max" "§A.3": "" => "Min and Max give the lesser and the greater";
    NAT_ORDER "l3/nat-order" "§A.3": "" => "<, <=, > and >= are the order of ℕ";
    NAT_ADD "l3/nat-add" "§A.3": "" => "m + n is the sum";
    NAT_SUBTRACT "l3/nat-subtract" "§A.3": "" => "m - n = max(m − n, 0)";
    NAT_MULTIPLY "l3/nat-multiply" "§A.3": "" => "m * n is the product";
    NAT_POWER "l3/nat-power" "§A.3": "" => "m ** n = m^n, with 0^0 = 1";
    NAT_DIV "l3/nat-div" "§A.3": "n ≠ 0,  m = q·n + r,  r < n" => "m div n = q";
    NAT_MOD "l3/nat-mod" "§A.3": "n ≠ 0,  m = q·n + r,  r < n" => "m mod n = r";

    INT_NEGATE "l3/int-negate" "§A.4": "" => "-i = 0 − i";
    INT_ABS "l3/int-abs" "§A.4": "" => "Abs (i) = |i|";
    INT_EXTREME "l3/int-min-max" "§A.4": "" => "Min and Max give the lesser and the greater";
    INT_ORDER "l3/int-order" "§A.4": "" => "<, <=, > and >= are the order of ℤ";
    INT_ADD "l3/int-add" "§A.4": "" => "i + j is the sum";
    INT_SUBTRACT "l3/int-subtract" "§A.4": "" => "i - j is the difference";
    INT_MULTIPLY "l3/int-multiply" "§A.4": "" => "i * j is the product";
    INT_POWER "l3/int-power" "§A.4": "" => "i ** n = i^n, with 0^0 = 1";
    INT_QUOT "l3/int-quot" "§A.4": "j ≠ 0" => "i quot j = |i| div |j|, negated if the signs differ";
    INT_REM "l3/int-rem" "§A.4": "j ≠ 0" => "i rem j = i − (i quot j)·j";
    INT_QUOT_REM "l3/int-quot-rem" "§A.4": "j ≠ 0" => "QuotRem (i, j) = (i quot j, i rem j)";
    INT_DIV "l3/int-div" "§A.4": "j ≠ 0" => "i div j = i quot j, less 1 if the signs differ and j does not divide i";
    INT_MOD "l3/int-mod" "§A.4": "j ≠ 0" => "i mod j = i − (i div j)·j";
}

notes! { OpenPoint:
    NAT_SUBTRACTION "l3/open-nat-subtraction" "§A.3": "subtraction of natural numbers stops at zero";
}

impl Interpreter<'_> {
    pub(super) fn on_naturals(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        use Primitive::*;
        let (m, n) = match (site.primitive, operands) {
            (Log2, [n]) => {
                return NAT_LOG2.gives(Value::nat_of(self.log2(&NAT_LOG2, site, n.nat())?));
            }
            (_, [m, n]) => (m.nat(), n.nat()),
            _ => site.ill_typed(operands),
        };
        match site.primitive {
            Min => NAT_EXTREME.gives(Value::nat_of(m.min(n))),
            Max => NAT_EXTREME.gives(Value::nat_of(m.max(n))),
            Less | LessEqual | Greater | GreaterEqual => NAT_ORDER.gives(ordered(site, m, n)),
            Add => NAT_ADD.gives(Value::nat_of(m + n)),
            Subtract if m < n => {
                self.log.apply(&NAT_SUBTRACTION, site.span);
                NAT_SUBTRACT.gives(Value::nat_of(0))
            }
            Subtract => NAT_SUBTRACT.gives(Value::nat_of(m - n)),
            Multiply => NAT_MULTIPLY.gives(Value::nat_of(m * n)),
            Power => NAT_POWER.gives(Value::Nat(self.power(m, n)?)),
            Div => NAT_DIV.gives(Value::Nat(self.divide(&NAT_DIV, site, div, m, n)?)),
            Mod => NAT_MOD.gives(Value::Nat(self.divide(&NAT_MOD, site, modulus, m, n)?)),
            _ => site.ill_typed(operands),
        }
    }

    pub(super) fn on_integers(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        use Primitive::*;
        let (i, j) = match (site.primitive, operands) {
            (Negate, [i]) => return INT_NEGATE.gives(Value::Int(-i.int().clone())),
            (Abs, [i]) => return INT_ABS.gives(Value::Int(i.int().clone().abs())),
            (Power, [i, n]) => return INT_POWER.gives(Value::Int(self.power(i.int(), n.nat())?)),
            (_, [i, j]) => (i.int(), j.int()),
            _ => site.ill_typed(operands),
        };
        match site.primitive {
            Min => INT_EXTREME.gives(Value::Int(i.min(j).clone())),
            Max => INT_EXTREME.gives(Value::Int(i.max(j).clone())),
            Less | LessEqual | Greater | GreaterEqual => INT_ORDER.gives(ordered(site, i, j)),
            Add => INT_ADD.gives(Value::Int((i + j).into())),
            Subtract => INT_SUBTRACT.gives(Value::Int((i - j).into())),
            Multiply => INT_MULTIPLY.gives(Value::Int((i * j).into())),
            Quot => INT_QUOT.gives(Value::Int(self.divide(&INT_QUOT, site, quot, i, j)?)),
            Rem => INT_REM.gives(Value::Int(self.divide(&INT_REM, site, rem, i, j)?)),
            Div => INT_DIV.gives(Value::Int(self.divide(&INT_DIV, site, div, i, j)?)),
            Mod => INT_MOD.gives(Value::Int(self.divide(&INT_MOD, site, modulus, i, j)?)),
            QuotRem => {
                let quotient = self.divide(&INT_QUOT_REM, site, quot, i, j)?;
                INT_QUOT_REM.gives(Value::tuple(vec![Value::Int(quotient), Value::Int(rem(i, j))]))
            }
            _ => site.ill_typed(operands),
        }
    }

    pub(super) fn log2(
        &mut self,
        rule: &'static Rule,
        site: &Site,
        n: &Integer,
    ) -> Result<u32, Stop> {
        let logarithm = n.significant_bits().checked_sub(1);
        logarithm.ok_or_else(|| {
            self.undefined(rule.premise("2^k"), site.span, "`Log2` is undefined at zero")
        })
    }

    /// Applies one of the four divisions below, all of which are undefined at a divisor of zero.
    pub(super) fn divide(
        &mut self,
        rule: &'static Rule,
        site: &Site,
        division: fn(&Integer, &Integer) -> Integer,
        dividend: &Integer,
        divisor: &Integer,
    ) -> Result<Integer, Stop> {
        if *divisor == 0 {
            let message =
                format!("`{}` is undefined at a divisor of zero", site.primitive.spelling());
            return Err(self.undefined_as(
                FailureKind::DivisionByZero,
                rule.premise("≠ 0"),
                site.span,
                message,
            ));
        }
        Ok(division(dividend, divisor))
    }

    fn power(&mut self, base: &Integer, exponent: &Integer) -> Result<Integer, Stop> {
        if *exponent == 0 {
            return Ok(1.into());
        }
        if *base.as_abs() <= 1 {
            return Ok(if exponent.is_odd() { base.clone() } else { base.clone().abs() });
        }
        self.meter.check_bits(exponent * Integer::from(base.significant_bits() - 1))?;
        Ok(base.clone().pow(exponent.to_u32().expect("it is no more than the bits just checked")))
    }
}

/// The truth of one of the eight comparisons, once it is known how to read the operands.
pub fn ordered(site: &Site, left: &Integer, right: &Integer) -> Value {
    use Primitive::*;
    Value::Bool(match site.primitive {
        Less | UnsignedLess => left < right,
        LessEqual | UnsignedLessEqual => left <= right,
        Greater | UnsignedGreater => left > right,
        GreaterEqual | UnsignedGreaterEqual => left >= right,
        other => unreachable!("{other:?} is not a comparison"),
    })
}

fn signs_differ(i: &Integer, j: &Integer) -> bool {
    (*i < 0) != (*j < 0)
}

pub fn quot(i: &Integer, j: &Integer) -> Integer {
    let magnitude = i.clone().abs() / j.clone().abs();
    if signs_differ(i, j) { -magnitude } else { magnitude }
}

pub fn rem(i: &Integer, j: &Integer) -> Integer {
    i - quot(i, j) * j
}

pub fn div(i: &Integer, j: &Integer) -> Integer {
    if signs_differ(i, j) && !i.is_divisible(j) { quot(i, j) - 1 } else { quot(i, j) }
}

pub fn modulus(i: &Integer, j: &Integer) -> Integer {
    i - div(i, j) * j
}
