//! Static numbers of the form `n + k`, where all that is known of `n` is its range.
//!
//! An entity is generated once, and must be well formed under any values of its generics.

use std::rc::Rc;

use lockstep_syntax::hvhdl::tree::Expr;

use crate::hvhdl::construct::{number, shifted, word};

/// A natural generic, or the parameter of a generate statement.
#[derive(Debug, PartialEq, Eq)]
pub struct Unknown {
    pub name: String,
    pub least: i64,
    pub most: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    unknown: Option<Rc<Unknown>>,
    offset: i64,
}

/// What a generic map gives to each natural generic.
pub type Actuals = Vec<(Rc<Unknown>, Bound)>;

impl From<i64> for Bound {
    fn from(offset: i64) -> Self {
        Bound { unknown: None, offset }
    }
}

impl Bound {
    /// The unknown, shifted so that its least value is `least`.
    pub fn starting_at(least: i64, unknown: &Rc<Unknown>) -> Self {
        Bound { unknown: Some(unknown.clone()), offset: least - unknown.least }
    }

    pub fn known(&self) -> Option<i64> {
        self.unknown.is_none().then_some(self.offset)
    }

    pub fn least(&self) -> i64 {
        self.offset + self.unknown.as_ref().map_or(0, |unknown| unknown.least)
    }

    pub fn most(&self) -> i64 {
        self.offset + self.unknown.as_ref().map_or(0, |unknown| unknown.most)
    }

    pub fn plus(&self, amount: i64) -> Self {
        Bound { unknown: self.unknown.clone(), offset: self.offset + amount }
    }

    /// The exact sum, unless both have an unknown.
    pub fn sum(&self, other: &Bound) -> Option<Bound> {
        let known_on_the_right = other.known().map(|amount| self.plus(amount));
        known_on_the_right.or_else(|| Some(other.plus(self.known()?)))
    }

    /// The greatest value of `self - other`.
    pub fn excess_over(&self, other: &Bound) -> i64 {
        match self.unknown == other.unknown {
            true => self.offset - other.offset,
            false => self.most() - other.least(),
        }
    }

    pub fn under(&self, actuals: &Actuals) -> Bound {
        let given = actuals.iter().find(|(formal, _)| Some(formal) == self.unknown.as_ref());
        given.map_or_else(|| self.clone(), |(_, actual)| actual.plus(self.offset))
    }

    pub fn expr(&self) -> Expr {
        match &self.unknown {
            Some(unknown) => shifted(word(&unknown.name), self.offset),
            None => number(self.offset),
        }
    }
}

/// The numbers from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Bound,
    pub high: Bound,
}

impl Interval {
    pub fn new(low: impl Into<Bound>, high: impl Into<Bound>) -> Self {
        Interval { low: low.into(), high: high.into() }
    }

    /// The most by which two of its numbers can differ.
    pub fn width(&self) -> i64 {
        self.high.excess_over(&self.low)
    }

    /// The smallest amount that, added to any of these numbers, gives one of `target`.
    pub fn shift_into(&self, target: &Interval) -> Option<i64> {
        let (least, most) =
            (target.low.excess_over(&self.low), -self.high.excess_over(&target.high));
        (least <= most).then(|| 0.clamp(least, most))
    }

    pub fn under(&self, actuals: &Actuals) -> Interval {
        Interval { low: self.low.under(actuals), high: self.high.under(actuals) }
    }
}
