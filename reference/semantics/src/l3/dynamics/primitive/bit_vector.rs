//! Bit-vectors (§A.5). In the rules, `n` is the width of `v` and `w`, `u(w)` and `s(w)` are the
//! unsigned and the signed value, and a result is taken modulo 2 to its width.

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{Span, Stop};
use rug::Integer;

use super::Site;
use super::number::{div, modulus, ordered, quot, rem};
use crate::l3::dynamics::Interpreter;
use crate::l3::dynamics::bits::{Bits, number_of};
use crate::l3::dynamics::value::Value;
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    COMPLEMENT "l3/bits-complement" "§A.5": "" => "~w = 2^n − 1 − u(w)";
    NEGATE "l3/bits-negate" "§A.5": "" => "-w = −u(w)";
    ABS "l3/bits-abs" "§A.5": "" => "Abs (w) = |s(w)|";
    LOG2 "l3/bits-log2" "§A.5": "2^k ≤ u(w) < 2^(k+1)" => "Log2 (w) = k";
    ZERO_EXTEND "l3/bits-zero-extend" "§A.5": "m ≥ n" => "ZeroExtend (w)`m = u(w)";
    SIGN_EXTEND "l3/bits-sign-extend" "§A.5": "m ≥ n" => "SignExtend (w)`m = s(w)";
    REVERSE "l3/bits-reverse" "§A.5": "" => "Reverse (w)<i> = w<n − 1 − i>";
    EXTREME "l3/bits-min-max" "§A.5": "" => "Min and Max choose by u(v) and u(w)";
    SIGNED_EXTREME "l3/bits-signed-min-max" "§A.5": "" => "SignedMin and SignedMax choose by s(v) and s(w)";
    SIZE "l3/bits-size" "§A.5": "" => "Size (w) = n";
    MSB "l3/bits-msb" "§A.5": "" => "Msb (w) = w<n − 1>";
    BIT "l3/bits-bit" "§A.5": "" => "w<i> = whether u(w) div 2^i is odd";
    FIELD "l3/bits-field" "§A.5": "l ≤ h < n,  m = h + 1 − l" => "w<h:l>`m = u(w) div 2^l";
    CONCATENATE "l3/bits-concatenate" "§A.5": "p = m + n" => "(x`m : w)`p = u(x)·2^n + u(w)";
    REPLICATE "l3/bits-replicate" "§A.5": "p = k·n" => "(w ^ k)`p = w : … : w, k times";
    SIGNED_ORDER "l3/bits-signed-order" "§A.5": "" => "<, <=, > and >= compare s(v) with s(w)";
    UNSIGNED_ORDER "l3/bits-unsigned-order" "§A.5": "" => "<+, <=+, >+ and >=+ compare u(v) with u(w)";
    ADD "l3/bits-add" "§A.5": "" => "v + w = u(v) + u(w)";
    SUBTRACT "l3/bits-subtract" "§A.5": "" => "v - w = u(v) − u(w)";
    MULTIPLY "l3/bits-multiply" "§A.5": "" => "v * w = u(v)·u(w)";
    QUOT "l3/bits-quot" "§A.5": "w ≠ 0" => "v quot w = s(v) quot s(w)";
    REM "l3/bits-rem" "§A.5": "w ≠ 0" => "v rem w = s(v) rem s(w)";
    DIV "l3/bits-div" "§A.5": "w ≠ 0" => "v div w = u(v) div u(w)";
    MOD "l3/bits-mod" "§A.5": "w ≠ 0" => "v mod w = u(v) mod u(w)";
    SIGNED_DIV "l3/bits-sdiv" "§A.5": "w ≠ 0" => "v sdiv w = s(v) div s(w)";
    SIGNED_MOD "l3/bits-smod" "§A.5": "w ≠ 0" => "v smod w = s(v) mod s(w)";
    AND "l3/bits-and" "§A.5": "" => "(v && w)<i> = v<i> ∧ w<i>";
    OR "l3/bits-or" "§A.5": "" => "(v || w)<i> = v<i> ∨ w<i>";
    XOR "l3/bits-xor" "§A.5": "" => "(v ?? w)<i> = (v<i> ≠ w<i>)";
    SHIFT_LEFT "l3/bits-shift-left" "§A.5": "the amount is k, or has u = k" => "w << k = u(w)·2^k";
    SHIFT_RIGHT "l3/bits-shift-right" "§A.5": "the amount is k, or has u = k" => "w >>+ k = u(w) div 2^k";
    SHIFT_RIGHT_SIGNED "l3/bits-shift-right-signed" "§A.5": "the amount is k, or has u = k" => "w >> k = s(w) div 2^k";
    ROTATE_LEFT "l3/bits-rotate-left" "§A.5": "the amount is k, or has u = k" => "(w #<< k)<i> = w<(i − k) mod n>";
    ROTATE_RIGHT "l3/bits-rotate-right" "§A.5": "the amount is k, or has u = k" => "(w #>> k)<i> = w<(i + k) mod n>";
    UPDATE_BIT "l3/update-bit" "§1.4": "" => "w with <i> ← b has b at bit i, and is w elsewhere";
    UPDATE_FIELD "l3/update-bit-range" "§1.4":
        "l ≤ h < n,  x has h + 1 − l bits" => "w with <h:l> ← x has x at bits h to l, and is w elsewhere";
}

notes! { OpenPoint:
    BIT_PAST_WIDTH "l3/open-bit-past-width" "§A.5":
        "a bit past the width of a bit-vector reads as false, and assigning to it changes nothing";
}

impl Interpreter<'_> {
    pub(super) fn on_bit_vectors(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        use Primitive::*;
        match (site.primitive, operands) {
            (_, [w]) => self.on_one_vector(site, w.bits()),
            (Bit, [w, index]) => {
                let position = self.position_in(w.bits(), index.nat(), site.span);
                BIT.gives(Value::Bool(position.is_some_and(|position| w.bits().bit(position))))
            }
            (BitField, [w, high, low]) => {
                let (w, width) = (w.bits(), self.result_width(site));
                let low = self.range_in(&FIELD, site.span, w, [high.nat(), low.nat()], width)?;
                FIELD.gives(Value::Bits(w.field(low, width)))
            }
            (Concatenate, [high, low]) => {
                let width = u64::from(high.bits().width()) + u64::from(low.bits().width());
                self.expect_width(&CONCATENATE, site, &width.into())?;
                CONCATENATE.gives(Value::Bits(high.bits().concatenate(low.bits())))
            }
            (Replicate, [w, times]) => self.replicate(site, w.bits(), times.nat()),
            (ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft | RotateRight, [w, amount]) => {
                match amount {
                    Value::Bits(amount) => shift(site, w.bits(), amount.unsigned()),
                    amount => shift(site, w.bits(), amount.nat()),
                }
            }
            (Quot | Rem | Div | Mod | SignedDiv | SignedMod, [v, w]) => {
                self.divide_vectors(site, v.bits(), w.bits())
            }
            (_, [v, w]) => on_two_vectors(site, v.bits(), w.bits()),
            _ => site.ill_typed(operands),
        }
    }

    fn on_one_vector(&mut self, site: &Site, w: &Bits) -> Derived<Value> {
        let n = w.width();
        match site.primitive {
            Primitive::Complement => COMPLEMENT.gives(Value::bits_of(n, !w.unsigned())),
            Primitive::Negate => NEGATE.gives(Value::bits_of(n, -w.unsigned())),
            Primitive::Abs => ABS.gives(Value::bits_of(n, w.signed().abs())),
            Primitive::Log2 => LOG2.gives(Value::bits_of(n, self.log2(&LOG2, site, w.unsigned())?)),
            Primitive::ZeroExtend => self.extend(&ZERO_EXTEND, site, n, w.unsigned().clone()),
            Primitive::SignExtend => self.extend(&SIGN_EXTEND, site, n, w.signed()),
            Primitive::Reverse => {
                self.meter.burn(u64::from(n / 8))?;
                REVERSE.gives(Value::bits_of(n, number_of(&w.digits().rev().collect::<Vec<_>>())))
            }
            Primitive::Size => SIZE.gives(Value::nat_of(n)),
            Primitive::Msb => MSB.gives(Value::Bool(w.bit(n - 1))),
            _ => site.ill_typed(&[Value::Bits(w.clone())]),
        }
    }

    fn extend(
        &mut self,
        rule: &'static Rule,
        site: &Site,
        from: u32,
        value: Integer,
    ) -> Derived<Value> {
        let to = self.result_width(site);
        if to < from {
            let message =
                format!("`{}` from {from} bits to {to} is undefined", site.primitive.spelling());
            return Err(self.undefined(rule.premise("m ≥ n"), site.span, message));
        }
        rule.gives(Value::bits_of(to, value))
    }

    fn replicate(&mut self, site: &Site, w: &Bits, times: &Integer) -> Derived<Value> {
        let width = self.expect_width(&REPLICATE, site, &(times * w.width()).into())?;
        // The sum of 2^(i·n) for i below k is (2^(k·n) − 1) / (2^n − 1).
        let ones = |width| Bits::new(width, -1).unsigned().clone();
        REPLICATE.gives(Value::bits_of(width, ones(width) / ones(w.width()) * w.unsigned()))
    }

    fn divide_vectors(&mut self, site: &Site, v: &Bits, w: &Bits) -> Derived<Value> {
        let (signed_v, signed_w) = (&v.signed(), &w.signed());
        let mut by = |rule: &'static Rule, division, i, j| {
            rule.gives(Value::bits_of(v.width(), self.divide(rule, site, division, i, j)?))
        };
        match site.primitive {
            Primitive::Quot => by(&QUOT, quot, signed_v, signed_w),
            Primitive::Rem => by(&REM, rem, signed_v, signed_w),
            Primitive::Div => by(&DIV, div, v.unsigned(), w.unsigned()),
            Primitive::Mod => by(&MOD, modulus, v.unsigned(), w.unsigned()),
            Primitive::SignedDiv => by(&SIGNED_DIV, div, signed_v, signed_w),
            Primitive::SignedMod => by(&SIGNED_MOD, modulus, signed_v, signed_w),
            other => unreachable!("{other:?} is not a division"),
        }
    }

    pub(in crate::l3::dynamics) fn vector_with_bit(
        &mut self,
        span: Span,
        w: &Bits,
        index: &Integer,
        bit: bool,
    ) -> Derived<Value> {
        UPDATE_BIT.gives(Value::Bits(match self.position_in(w, index, span) {
            Some(position) => w.with_field(position, &Bits::new(1, bit)),
            None => w.clone(),
        }))
    }

    pub(in crate::l3::dynamics) fn vector_with_field(
        &mut self,
        span: Span,
        w: &Bits,
        high: &Integer,
        low: &Integer,
        part: &Bits,
    ) -> Derived<Value> {
        let low = self.range_in(&UPDATE_FIELD, span, w, [high, low], part.width())?;
        UPDATE_FIELD.gives(Value::Bits(w.with_field(low, part)))
    }

    /// The index, if `w` has such a bit.
    fn position_in(&mut self, w: &Bits, index: &Integer, span: Span) -> Option<u32> {
        let position = index.to_u32().filter(|&position| position < w.width());
        if position.is_none() {
            self.log.apply(&BIT_PAST_WIDTH, span);
        }
        position
    }

    /// The low end of a range, which must lie in `w` and have `width` bits.
    fn range_in(
        &mut self,
        rule: &'static Rule,
        span: Span,
        w: &Bits,
        [high, low]: [&Integer; 2],
        width: u32,
    ) -> Result<u32, Stop> {
        if *high < w.width() && Integer::from(high - low) + 1 == width {
            return Ok(low.to_u32().expect("it is below the width"));
        }
        let message =
            format!("<{high}:{low}> is not a range of {width} bits in a bits({})", w.width());
        Err(self.undefined(rule.some_premise(), span, message))
    }

    /// The width of the result, which must be the one that the operands make.
    fn expect_width(
        &mut self,
        rule: &'static Rule,
        site: &Site,
        made: &Integer,
    ) -> Result<u32, Stop> {
        let width = self.result_width(site);
        if *made == width {
            return Ok(width);
        }
        let message =
            format!("`{}` makes {made} bits where {width} are expected", site.primitive.spelling());
        Err(self.undefined(rule.premise("p = "), site.span, message))
    }
}

fn on_two_vectors(site: &Site, v: &Bits, w: &Bits) -> Derived<Value> {
    use Primitive::*;
    let (n, a, b) = (v.width(), v.unsigned(), w.unsigned());
    match site.primitive {
        Min => EXTREME.gives(Value::bits_of(n, a.min(b))),
        Max => EXTREME.gives(Value::bits_of(n, a.max(b))),
        SignedMin => SIGNED_EXTREME.gives(Value::bits_of(n, v.signed().min(w.signed()))),
        SignedMax => SIGNED_EXTREME.gives(Value::bits_of(n, v.signed().max(w.signed()))),
        Less | LessEqual | Greater | GreaterEqual => {
            SIGNED_ORDER.gives(ordered(site, &v.signed(), &w.signed()))
        }
        UnsignedLess | UnsignedLessEqual | UnsignedGreater | UnsignedGreaterEqual => {
            UNSIGNED_ORDER.gives(ordered(site, a, b))
        }
        Add => ADD.gives(Value::bits_of(n, a + b)),
        Subtract => SUBTRACT.gives(Value::bits_of(n, a - b)),
        Multiply => MULTIPLY.gives(Value::bits_of(n, a * b)),
        BitAnd => AND.gives(Value::bits_of(n, a & b)),
        BitOr => OR.gives(Value::bits_of(n, a | b)),
        BitXor => XOR.gives(Value::bits_of(n, a ^ b)),
        _ => site.ill_typed(&[Value::Bits(v.clone()), Value::Bits(w.clone())]),
    }
}

fn shift(site: &Site, w: &Bits, amount: &Integer) -> Derived<Value> {
    let n = w.width();
    // Every shift by the width or more gives the same bits.
    let distance = amount.to_u32().map_or(n, |amount| amount.min(n));
    let turn = amount.mod_u(n);
    let rotated_right = |by: u32| Value::Bits(w.concatenate(w).field(by, n));
    match site.primitive {
        Primitive::ShiftLeft => SHIFT_LEFT.gives(Value::bits_of(n, w.unsigned() << distance)),
        Primitive::ShiftRight => SHIFT_RIGHT.gives(Value::bits_of(n, w.unsigned() >> distance)),
        Primitive::ShiftRightSigned => {
            SHIFT_RIGHT_SIGNED.gives(Value::bits_of(n, w.signed() >> distance))
        }
        Primitive::RotateLeft => ROTATE_LEFT.gives(rotated_right(n - turn)),
        Primitive::RotateRight => ROTATE_RIGHT.gives(rotated_right(turn)),
        other => unreachable!("{other:?} is not a shift"),
    }
}
