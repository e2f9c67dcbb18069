//! Expressions over naturals. Each comes with an interval that holds its value, so that a range or
//! an index is violated only where that is meant.

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::tree::{BinaryOp, Expr, ExprKind, Name, UnaryOp};
use rug::Integer;

use super::Generator;
use super::bound::Interval;
use super::features::Feature;
use super::types::Type;
use crate::hvhdl::construct::{applied, attribute, binary, number, read, shifted, unary};

pub struct Number {
    pub expr: Expr,
    pub interval: Interval,
}

impl Number {
    fn shifted_into(&self, target: &Interval) -> Option<Expr> {
        let shift = self.interval.shift_into(target).filter(|shift| shift.abs() <= NATMAX)?;
        Some(shifted(self.expr.clone(), shift))
    }

    /// The condition that the value is in `target`, unless it always is.
    pub fn guard(&self, target: &Interval) -> Option<Expr> {
        let Interval { low, high } = &self.interval;
        let above = (target.low.excess_over(low) > 0)
            .then(|| binary(self.expr.clone(), BinaryOp::GreaterEqual, target.low.expr()));
        let below = (high.excess_over(&target.high) > 0)
            .then(|| binary(self.expr.clone(), BinaryOp::LessEqual, target.high.expr()));
        above.into_iter().chain(below).reduce(|above, below| binary(above, BinaryOp::And, below))
    }
}

impl Generator<'_, '_> {
    pub fn number(&mut self, depth: usize) -> Number {
        if depth == 0 || self.choices.chance(1, 3) {
            return self.operand();
        }
        self.spend(1);
        let left = self.number(depth - 1);
        let right = if self.choices.chance(1, 4) { self.small() } else { self.number(depth - 1) };
        let (this, that) = (&left.interval, &right.interval);
        let (op, interval) = if self.choices.chance(2, 5) {
            let low = -that.high.excess_over(&this.low);
            (BinaryOp::Subtract, Interval::new(low, this.high.excess_over(&that.low)))
        } else {
            let low =
                this.low.sum(&that.low).unwrap_or((this.low.least() + that.low.least()).into());
            let high =
                this.high.sum(&that.high).unwrap_or((this.high.most() + that.high.most()).into());
            (BinaryOp::Add, Interval { low, high })
        };
        let overflows = interval.low.least() < -NATMAX || interval.high.most() > NATMAX;
        if overflows && !self.sometimes(Feature::Violations, 1, 3) {
            return left;
        }
        Number { expr: binary(left.expr, op, right.expr), interval }
    }

    fn operand(&mut self) -> Number {
        let converts = self.sometimes(Feature::Conversions, 1, 4);
        let found = self.find(|ty| matches!(ty, Type::Natural(_)) || converts && is_counted(ty));
        let Some(place) = found else { return self.small() };
        match place.ty {
            Type::Natural(interval) if converts && self.choices.coin() => Number {
                expr: unary(UnaryOp::Minus, read(place.name)),
                interval: Interval::new(-interval.high.most(), -interval.low.least()),
            },
            Type::Natural(interval) => Number { expr: read(place.name), interval },
            Type::Enumeration(it) => Number {
                expr: read(applied(attribute(Name::new(&it.name), "pos"), read(place.name))),
                interval: Interval::new(0, it.literals.len() as i64 - 1),
            },
            Type::Array(array) => {
                let indexes = array.indexes();
                let known =
                    [("length", &array.length), ("low", &indexes.low), ("high", &indexes.high)];
                let &(name, value) = self.choices.pick(&known);
                let interval = Interval::new(value.clone(), value.clone());
                Number { expr: read(attribute(place.name, name)), interval }
            }
            Type::Truth(_) => unreachable!("a Boolean was not wanted"),
        }
    }

    fn small(&mut self) -> Number {
        let value = *self.choices.pick(&[1, 1, 1, 2, 0, 3, 5]);
        self.note_constant();
        Number { expr: self.numeral(value), interval: Interval::new(value, value) }
    }

    /// A locally static expression with this value.
    pub fn numeral(&mut self, value: i64) -> Expr {
        match self.choices.below(24) {
            _ if value < 0 => number(value),
            21 => Expr::new(ExprKind::Number(format!("16#{value:X}#"))),
            22 => binary(number(value / 2), BinaryOp::Add, number(value - value / 2)),
            23 => shifted(binary(number(value / 3), BinaryOp::Multiply, number(3)), value % 3),
            _ => number(value),
        }
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        let value = self.choices.integer(&Integer::from(low), &Integer::from(high));
        value.to_i64().expect("it is between two such numbers")
    }

    /// A static number of the interval.
    pub fn constant_in(&mut self, Interval { low, high }: &Interval) -> Expr {
        self.note_constant();
        let (least, most) = (low.most().max(-NATMAX), high.least().min(NATMAX));
        if least <= most && self.choices.chance(4, 5) {
            let value = self.between(least, most);
            return self.numeral(value);
        }
        let end = *self.choices.pick(&[low, high]);
        if end.least() < -NATMAX || end.most() > NATMAX { number(0) } else { end.expr() }
    }

    /// A number that needs no guard to be in `target`, unless a violation is meant.
    pub fn natural_in(&mut self, target: &Interval) -> Expr {
        if self.violates()
            && let Some(stray) = self.signal_number()
        {
            return shifted(stray.expr, self.choices.range(0..=2i64) - 1);
        }
        let fits = |ty: &Type| matches!(ty, Type::Natural(it) if it.shift_into(target).is_some());
        let found = match self.choices.below(8) {
            0 => None,
            1 | 2 if target.width() > 2 => self.number(1).shifted_into(target),
            _ => self.find(fits).and_then(|place| match place.ty {
                Type::Natural(interval) => {
                    Number { expr: read(place.name), interval }.shifted_into(target)
                }
                _ => unreachable!("a natural was wanted"),
            }),
        };
        found.unwrap_or_else(|| self.constant_in(target))
    }

    /// A natural whose value is not known before the run.
    pub fn signal_number(&mut self) -> Option<Number> {
        self.nested(|this| {
            this.scope.places.retain(|place| place.is_signal());
            let place = this.find(|ty| matches!(ty, Type::Natural(_)))?;
            let Type::Natural(interval) = place.ty else { unreachable!("a natural was wanted") };
            Some(Number { expr: read(place.name), interval })
        })
    }

    /// `subtype(e)`, where the package has a name for this range.
    pub fn converted(&mut self, ty: &Type, operand: Expr) -> Expr {
        let mark = self.package.name_of(ty).unwrap_or("natural");
        read(applied(Name::new(mark), operand))
    }

    pub fn comparison(&mut self, depth: usize) -> Expr {
        use BinaryOp::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        let left = self.number(depth);
        let right = match self.choices.chance(2, 5) {
            true => self.constant_in(&left.interval),
            false => self.number(depth).expr,
        };
        let op = *self.choices.pick(&[Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual]);
        binary(left.expr, op, right)
    }
}

/// Whether an attribute of it is a number.
fn is_counted(ty: &Type) -> bool {
    matches!(ty, Type::Enumeration(_) | Type::Array(_))
}
