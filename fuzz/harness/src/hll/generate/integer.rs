//! The operators whose result is an integer (§16.4 to §16.18).

use lockstep_syntax::hll::operator::{Binary, Unary};
use lockstep_syntax::hll::tree::{Expr, ExprKind};
use rug::Integer;

use super::Generator;
use super::expression::Production;
use super::features::Feature;
use super::recursion::is_at_most;
use super::shape::Shape;
use super::site::Site;
use super::spelling::signedness;
use crate::hll::construct::{binary, chain, conditional, expr, integer, unary};

pub const COMPARISONS: [Binary; 6] = {
    use Binary::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    [Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual]
};

/// The number of bits that an integer shape allows.
pub fn allowance(shape: &Shape) -> u32 {
    shape.bits().expect("the shape is an integer")
}

impl Generator<'_, '_> {
    pub fn integer(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let on = |feature, weight| self.features.weigh(feature, weight);
        let (roomy, multiplies) =
            (u32::from(allowance(shape) >= 8), u32::from(site.can_multiply()));
        let productions: [(u32, Production<Self>); 16] = [
            (10, Self::sum),
            (4, Self::guarded),
            (6 * u32::from(site.copies <= 4), Self::stacked),
            (if allowance(shape) > 64 { 5 } else { 1 }, Self::folded),
            (on(Feature::Pre, 2 * roomy), Self::counter),
            (6 * roomy, Self::product),
            (on(Feature::Division, 7), Self::quotient),
            (4, Self::sign),
            (3, |this, shape, size, site| {
                this.call(&[Binary::Min, Binary::Max], shape, size, site)
            }),
            (on(Feature::Bits, 4), |this, shape, size, site| {
                this.call(&[Binary::BitAnd, Binary::BitOr, Binary::BitXor], shape, size, site)
            }),
            (on(Feature::Bits, 4), Self::shift),
            (3 * roomy, Self::power),
            (
                on(Feature::Recursion, u32::from(site.copies == 1 && size > 3) * 2),
                Self::recursive_call,
            ),
            (on(Feature::Bits, 3), |this, shape, size, site| {
                let range = this.range_within(allowance(shape));
                this.confined(&range, size, site)
            }),
            (on(Feature::Bits, 2 * multiplies), Self::packed),
            (on(Feature::Quantifiers, 8 * multiplies), Self::quantified),
        ];
        self.choices.weighted(&productions)(self, shape, size, site)
    }

    fn sum(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let count = self.choices.range(2..=size.clamp(2, 4));
        let mut terms = self.operands(shape, count, size, site).into_iter();
        let first = terms.next().expect("there are two at least");
        let links = terms.map(|term| (*self.choices.pick(&[Binary::Add, Binary::Subtract]), term));
        chain(first, links.collect())
    }

    /// A conditional with an operand of its test as a branch, as in a clamp, and then perhaps the
    /// same again on the result. The operands are narrow, so that they are often equal.
    fn guarded(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let (narrow, twice) = (Shape::range(-2, 3), site.times(2));
        let value = self.expression(&narrow, size / 3, &twice);
        let bound = match self.choices.range(-2..=4) {
            4 => self.expression(&narrow, 1, &twice),
            constant => self.literal(constant, site),
        };
        let mut operands = [value.clone(), bound.clone()];
        self.choices.shuffle(&mut operands);
        let [left, right] = operands;
        let test = binary(left, *self.choices.pick(&COMPARISONS), right);
        let other = match self.choices.range(-3..=5) {
            4 => bound.clone(),
            5 => self.expression(&narrow, 1, site),
            constant => self.literal(constant, site),
        };
        let mut branches = [value, other];
        self.choices.shuffle(&mut branches);
        let [then, otherwise] = branches;
        let clamped = conditional(test, then, otherwise);
        if self.choices.coin() {
            return clamped;
        }
        let [then, otherwise] = self.pair(shape, size / 3, site);
        conditional(binary(clamped, *self.choices.pick(&COMPARISONS), bound), then, otherwise)
    }

    fn product(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let [left, right] = self.pair(&Shape::Int(allowance(shape) / 2), size, site);
        let mut links = vec![(Binary::Multiply, right)];
        if self.features.has(Feature::Division) && self.choices.chance(1, 5) {
            links.push(self.division(shape, 1, site));
        }
        chain(left, links)
    }

    fn quotient(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let dividend = self.expression(shape, size - size / 3, site);
        chain(dividend, vec![self.division(shape, size / 3, site)])
    }

    fn division(&mut self, shape: &Shape, size: usize, site: &Site) -> (Binary, Expr) {
        use Binary::{CeilingDivide, Divide, FloorDivide, Remainder};
        let divisor = match self.risks_nil() {
            true => self.expression(&Shape::range(-1, 2), size, site),
            false => self.nonzero(shape, size, site),
        };
        (*self.choices.pick(&[Divide, Remainder, FloorDivide, CeilingDivide]), divisor)
    }

    fn nonzero(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let most = (Integer::from(1) << self.choices.range(2..=allowance(shape).max(2))) - 1u8;
        // Compilers treat constant divisors apart, and powers of two most of all.
        let constant = *self.choices.pick(&[2, 4, 8, 1, -1, -2, 3, -7]);
        match self.choices.below(6) {
            4 | 5 => self.literal(constant, site),
            0 => self.expression(&Shape::range(1, most), size, site),
            1 => self.expression(&Shape::range(-most, -1), size, site),
            2 => binary(
                self.expression(&Shape::Int(2), size, site),
                Binary::BitOr,
                self.literal(1, site),
            ),
            _ => binary(self.expression(shape, size, site), Binary::BitOr, self.literal(1, site)),
        }
    }

    fn literal(&mut self, n: impl Into<Integer>, site: &Site) -> Expr {
        self.count_operand(false);
        self.int_constant(n, site.scope)
    }

    fn sign(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let operator = *self.choices.pick(&[Unary::Negate, Unary::Abs, Unary::BitNot]);
        unary(operator, self.expression(shape, size, site))
    }

    fn call(&mut self, operators: &[Binary], shape: &Shape, size: usize, site: &Site) -> Expr {
        let [left, right] = self.pair(shape, size, site);
        binary(left, *self.choices.pick(operators), right)
    }

    fn shift(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let bits = allowance(shape);
        let (operator, most, kept) = match bits >= 8 && self.choices.coin() {
            true => (Binary::ShiftLeft, bits / 2, bits - bits / 2),
            false => (Binary::ShiftRight, *self.choices.pick(&[3, bits / 2, bits + 64]), bits),
        };
        let shifted = self.expression(&Shape::Int(kept), size, site);
        let amount = match self.risks_nil() {
            true => binary(self.static_count(1, site), Binary::Subtract, integer(1)),
            false => self.static_count(most, site),
        };
        binary(shifted, operator, amount)
    }

    fn power(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let bits = allowance(shape);
        if self.choices.chance(1, 5) {
            // Only laziness keeps this power within bounds.
            let (base, exponent) =
                (self.expression(&Shape::Int(2), size, site), self.leaf(shape, site));
            let guard = is_at_most(&exponent, bits / 2);
            return conditional(
                guard,
                binary(base, Binary::Power, exponent),
                self.leaf(shape, site),
            );
        }
        let (base, exponent) = match self.choices.below(5) {
            _ if self.risks_nil() => {
                (self.expression(&Shape::range(0, 1), size, site), Shape::range(-2, 1))
            }
            0 | 1 => (self.expression(&Shape::Int(bits / 3), size, site), Shape::range(0, 3)),
            2 if self.choices.chance(1, 3) => (self.literal(2, site), Shape::range(0, bits - 1)),
            2 => (self.expression(&Shape::range(-2, 2), size, site), Shape::range(0, bits - 1)),
            3 if !self.choices.is_portable() => {
                (self.nonzero(&Shape::Int(bits / 3), size, site), Shape::range(-3, 3))
            }
            // A base of 1 or -1 takes any exponent.
            _ => {
                let unit = self.expression(&Shape::range(-1, 0), size, site);
                (binary(unit, Binary::BitOr, self.literal(1, site)), shape.clone())
            }
        };
        let exponent = match self.choices.chance(1, 4) {
            true => self.constant(&exponent, site.scope),
            false => self.leaf(&exponent, site),
        };
        let mut links = vec![(Binary::Power, exponent)];
        if self.choices.chance(1, 8) {
            links.push((Binary::Power, self.leaf(&Shape::range(0, 1), site)));
        }
        chain(base, links)
    }

    /// `bin2u` or `bin2s`.
    fn packed(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let bits = allowance(shape) as usize;
        // A word of many bits is a copy of its definition for each, so that must be small.
        let (length, size) = match site.copies == 1 && self.choices.chance(1, 10) {
            true => (bits.min(self.choices.range(63..=66)), 2),
            false => (self.choices.range(1..=bits.clamp(1, 5)), size),
        };
        let word = self.expression(&Shape::array(length, Shape::Bool), size, site);
        let signed = self.choices.coin();
        let count = (length - self.choices.below(2)).max(usize::from(signed));
        let count = self.int_constant(count, site.scope);
        expr(ExprKind::FromBits(signedness(signed), Box::new(word), Box::new(count)))
    }

    /// An integer that is brought into a range, or now and then left to overflow it.
    pub fn confined(&mut self, range: &Shape, size: usize, site: &Site) -> Expr {
        let (low, high) = Self::bounds(range);
        if self.risks_nil() {
            let term = self.expression(range, size, site);
            return binary(term, Binary::Add, self.leaf(&Shape::range(-1, 1), site));
        }
        let wider = if self.choices.chance(1, 4) {
            self.plain_int()
        } else {
            Shape::Int(allowance(range) + 2)
        };
        let free = self.expression(&wider, size.saturating_sub(2), site);
        match range.as_word() {
            Some((signed, bits)) if !self.choices.chance(1, 4) => {
                let word = self.word_type(signed, bits, site.scope);
                expr(ExprKind::Cast(Box::new(word), Box::new(free)))
            }
            _ if self.choices.chance(1, 4) => {
                let raised = binary(free, Binary::Max, self.literal(low, site));
                binary(raised, Binary::Min, self.literal(high, site))
            }
            _ => {
                let count = self.literal(high - &low + 1, site);
                let offset = binary(unary(Unary::Abs, free), Binary::Remainder, count);
                if low == 0 { offset } else { binary(offset, Binary::Add, self.literal(low, site)) }
            }
        }
    }
}
