//! Scalar values, and the sets of them that scalar types stand for.

use std::cmp::Ordering;
use std::rc::Rc;

use lockstep_syntax::Span;
use lockstep_syntax::hll::types::{Label, Sort, Type};
use rug::Integer;
use smallvec::SmallVec;

/// A scalar at one step.
pub type Value = Result<Code, Nil>;

/// A defined scalar as an integer: 0 or 1, the integer itself, or the number of a label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Small(i64),
    /// Never within `i64`, so that equal integers are equal codes.
    Large(Rc<Integer>),
}

/// The undefined value (§14.11), with the place where it arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Nil {
    pub cause: Cause,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// Also zero to a negative power.
    DivisionByZero,
    NegativeShift,
    /// An index or argument is outside the mapping's domain.
    Index,
    /// A value does not fit its stream, its `pre` or its pattern variable.
    Overflow,
    UninitialisedPre,
    /// No point or several points satisfy a `SELECT`.
    Selection,
    NoMatch,
    /// `$min` or `$max` over a domain that is empty at this step.
    EmptyExtremum,
}

impl Cause {
    pub fn at(self, span: Span) -> Nil {
        Nil { cause: self, span }
    }
}

impl Code {
    pub const FALSE: Code = Code::Small(0);
    pub const TRUE: Code = Code::Small(1);

    pub fn is_true(&self) -> bool {
        *self != Code::FALSE
    }

    pub fn to_integer(&self) -> Integer {
        match self {
            Code::Small(n) => Integer::from(*n),
            Code::Large(n) => Integer::clone(n),
        }
    }

    /// The length of its magnitude.
    pub fn bits(&self) -> u32 {
        match self {
            Code::Small(n) => n.unsigned_abs().bit_width(),
            Code::Large(n) => n.significant_bits(),
        }
    }

    fn successor(&self) -> Code {
        match self {
            Code::Small(n) if *n < i64::MAX => Code::Small(n + 1),
            _ => Code::from(self.to_integer() + 1),
        }
    }

    /// How far it is above `low`, which it is not below. It saturates.
    fn above(&self, low: &Code) -> usize {
        match (self, low) {
            (Code::Small(n), Code::Small(low)) => usize::try_from(n.abs_diff(*low)).ok(),
            _ => (self.to_integer() - low.to_integer()).to_usize(),
        }
        .unwrap_or(usize::MAX)
    }
}

impl From<Integer> for Code {
    fn from(n: Integer) -> Self {
        n.to_i64().map_or_else(|| Code::Large(Rc::new(n)), Code::Small)
    }
}

impl From<&Integer> for Code {
    fn from(n: &Integer) -> Self {
        n.to_i64().map_or_else(|| Code::Large(Rc::new(n.clone())), Code::Small)
    }
}

impl From<bool> for Code {
    fn from(truth: bool) -> Self {
        Code::Small(truth.into())
    }
}

impl From<Label> for Code {
    fn from(label: Label) -> Self {
        Code::Small(label.0.into())
    }
}

impl Ord for Code {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Code::Small(a), Code::Small(b)) => a.cmp(b),
            (Code::Large(a), Code::Large(b)) => a.cmp(b),
            (Code::Large(a), Code::Small(_)) => a.cmp0(),
            (Code::Small(_), Code::Large(b)) => b.cmp0().reverse(),
        }
    }
}

impl PartialOrd for Code {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A set of codes, in ascending order.
#[derive(Clone, Debug)]
pub enum Values {
    Integers,
    /// Both ends are included. It is empty if the first is above the second.
    Range(Code, Code),
    /// The labels of a sort need not be consecutive.
    Sort(Rc<Sort>),
}

impl Values {
    /// The values of a scalar type.
    pub fn of(ty: &Type) -> Values {
        match ty {
            Type::Bool => Values::Range(Code::FALSE, Code::TRUE),
            Type::Int(None) => Values::Integers,
            Type::Int(Some(range)) => Values::Range((&range.low).into(), (&range.high).into()),
            Type::Enum(enumeration) => {
                let labels = &enumeration.values;
                Values::Range(labels[0].into(), labels[labels.len() - 1].into())
            }
            Type::Sort(sort) => Values::Sort(sort.clone()),
            _ => unreachable!("a composite type has no codes"),
        }
    }

    /// It saturates, so an infinite set has `usize::MAX` values.
    pub fn count(&self) -> usize {
        match self {
            Values::Integers => usize::MAX,
            Values::Range(low, high) if low > high => 0,
            Values::Range(low, high) => high.above(low).saturating_add(1),
            Values::Sort(sort) => sort.values.len(),
        }
    }

    pub fn contains(&self, code: &Code) -> bool {
        match self {
            Values::Integers => true,
            Values::Range(low, high) => low <= code && code <= high,
            Values::Sort(_) => self.rank(code).is_some(),
        }
    }

    /// How many values of a finite set are below one of its values (§11.4).
    pub fn rank(&self, code: &Code) -> Option<usize> {
        match self {
            Values::Integers => unreachable!("the integers have no ranks"),
            Values::Range(low, _) => self.contains(code).then(|| code.above(low)),
            Values::Sort(sort) => {
                sort.values.binary_search_by(|&label| Code::from(label).cmp(code)).ok()
            }
        }
    }

    /// The least value of a finite set.
    pub fn first(&self) -> Option<Code> {
        match self {
            Values::Integers => unreachable!("there is no least integer"),
            Values::Range(low, high) => (low <= high).then(|| low.clone()),
            Values::Sort(sort) => sort.values.first().map(|&label| label.into()),
        }
    }

    fn after(&self, code: &Code) -> Option<Code> {
        match self {
            Values::Sort(sort) => sort.values.get(self.rank(code)? + 1).map(|&label| label.into()),
            _ => Some(code.successor()).filter(|next| self.contains(next)),
        }
    }

    /// The values of a finite set.
    pub fn iter(&self) -> impl Iterator<Item = Code> {
        std::iter::successors(self.first(), |code| self.after(code))
    }
}

/// One code for each of several sets.
pub type Point = SmallVec<Code, 2>;

/// The size of a product of sets. It saturates.
pub fn combinations<'v>(axes: impl IntoIterator<Item = &'v Values>) -> usize {
    axes.into_iter().map(Values::count).fold(1, usize::saturating_mul)
}

/// The product of finite sets, in lexicographic order (§6.12.3). That of no sets has one point.
pub fn points(axes: &[Values]) -> impl Iterator<Item = Point> {
    let inhabited = combinations(axes) > 0;
    let first: Option<Point> = inhabited.then(|| axes.iter().filter_map(Values::first).collect());
    std::iter::successors(first, move |point| {
        let mut next = point.clone();
        for (code, axis) in next.iter_mut().zip(axes).rev() {
            if let Some(later) = axis.after(code) {
                *code = later;
                return Some(next);
            }
            *code = axis.first()?;
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_cross_the_end_of_the_machine_word() {
        let top = Code::from(Integer::from(i64::MAX) + 1);
        let axes = [Values::Range(Code::Small(i64::MAX), top.clone()), Values::of(&Type::Bool)];
        let all: Vec<Point> = points(&axes).collect();
        assert_eq!(all.len(), combinations(&axes));
        assert_eq!(all[2][..], [top.clone(), Code::FALSE]);
        assert_eq!(axes[0].rank(&top), Some(1));
    }

    #[test]
    fn an_empty_axis_empties_even_an_infinite_product() {
        let axes = [Values::Integers, Values::of(&Type::range(1, 0))];
        assert_eq!(points(&axes).count(), 0);
        assert_eq!(points(&[]).count(), 1);
    }
}
