//! Intervals of integers, whose ends may be infinite and are never huge.

use std::ops::Neg;

use rug::Integer;

/// An end with more bits than this is loosened.
pub(super) const END_BITS: u32 = 4096;

/// An end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum End {
    Below,
    At(Integer),
    Above,
}

impl End {
    pub fn at(value: impl Into<Integer>) -> End {
        End::At(value.into())
    }

    pub fn finite(&self) -> Option<&Integer> {
        match self {
            End::At(value) => Some(value),
            End::Below | End::Above => None,
        }
    }

    pub fn sign(&self) -> i8 {
        match self {
            End::Below => -1,
            End::At(value) => value.cmp0() as i8,
            End::Above => 1,
        }
    }

    /// The sum of two lower ends or of two upper ends.
    pub fn plus(&self, other: &End) -> End {
        match (self, other) {
            (End::At(a), End::At(b)) => End::at(a + b),
            (End::At(_), infinite) | (infinite, _) => infinite.clone(),
        }
    }

    pub fn times(&self, other: &End) -> End {
        match (self, other) {
            (End::At(a), End::At(b)) => End::at(a * b),
            _ => End::infinity(self.sign() * other.sign()),
        }
    }

    /// The infinity of that sign, or 0.
    pub fn infinity(sign: i8) -> End {
        match sign {
            ..0 => End::Below,
            0 => End::at(0),
            1.. => End::Above,
        }
    }

    fn is_huge(&self) -> bool {
        self.finite().is_some_and(|value| value.significant_bits() > END_BITS)
    }
}

impl Neg for &End {
    type Output = End;

    fn neg(self) -> End {
        match self {
            End::At(value) => End::at(-value),
            _ => End::infinity(-self.sign()),
        }
    }
}

/// A set of consecutive integers. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub(super) low: End,
    pub(super) high: End,
}

impl Interval {
    pub fn new(low: impl Into<Integer>, high: impl Into<Integer>) -> Self {
        Self::between(End::at(low), End::at(high))
    }

    pub fn boolean() -> Self {
        Self::new(0, 1)
    }

    pub fn all() -> Self {
        Self { low: End::Below, high: End::Above }
    }

    pub fn point(value: &Integer) -> Self {
        Self::new(value, value)
    }

    /// What a word of that many bits can hold.
    pub fn of_width(bits: u32, signed: bool) -> Self {
        if bits == 0 {
            return Self::new(0, 0);
        }
        let size = Integer::from(1) << (bits - u32::from(signed)).min(END_BITS + 1);
        Self::new(if signed { Integer::from(-&size) } else { Integer::new() }, size - 1)
    }

    pub(super) fn between(mut low: End, mut high: End) -> Self {
        assert!(low <= high, "an interval is never empty");
        let large = || Integer::from(1) << (END_BITS - 1);
        if low.is_huge() {
            low = if low.sign() < 0 { End::Below } else { End::At(large()) };
        }
        if high.is_huge() {
            high = if high.sign() > 0 { End::Above } else { End::At(-large()) };
        }
        Self { low, high }
    }

    pub fn low(&self) -> Option<&Integer> {
        self.low.finite()
    }

    pub fn high(&self) -> Option<&Integer> {
        self.high.finite()
    }

    /// Its only member.
    pub fn single(&self) -> Option<&Integer> {
        self.low().filter(|_| self.low == self.high)
    }

    pub fn contains(&self, value: &Integer) -> bool {
        self.low().is_none_or(|low| low <= value) && self.high().is_none_or(|high| value <= high)
    }

    pub fn includes(&self, other: &Interval) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn is_boolean(&self) -> bool {
        self.is_natural() && self.high().is_some_and(|high| *high <= 1)
    }

    /// Whether no member is negative.
    pub fn is_natural(&self) -> bool {
        self.low.sign() >= 0
    }

    /// The least interval that includes both.
    #[must_use]
    pub fn hull(&self, other: &Interval) -> Interval {
        Self {
            low: (&self.low).min(&other.low).clone(),
            high: (&self.high).max(&other.high).clone(),
        }
    }

    /// The common members, if there are any.
    pub fn meet(&self, other: &Interval) -> Option<Interval> {
        let (low, high) = ((&self.low).max(&other.low), (&self.high).min(&other.high));
        (low <= high).then(|| Self { low: low.clone(), high: high.clone() })
    }

    /// The fewest bits that hold every member in two's complement.
    pub fn signed_bits(&self) -> Option<u32> {
        Some(self.low()?.signed_bits().max(self.high()?.signed_bits()))
    }

    /// The member that is nearest to 0.
    pub(super) fn smallest(&self) -> Integer {
        let end = End::at(0).clamp(self.low.clone(), self.high.clone());
        end.finite().expect("an interval has a finite member").clone()
    }

    /// The greatest absolute value.
    pub(super) fn magnitude(&self) -> End {
        (-&self.low).max(self.high.clone())
    }

    /// Whether the absolute value of a member can have more bits than that.
    pub(super) fn may_exceed(&self, bits: u64) -> bool {
        let exceeds =
            |end: &End| end.finite().is_none_or(|end| super::arithmetic::bits(end) > bits);
        exceeds(&self.low) || exceeds(&self.high)
    }
}
