//! Width variables and their constraints (§1.12).

use std::fmt;

use indexmap::IndexSet;
use lockstep_syntax::Stop;
use lockstep_syntax::l3::tree::{BinaryOp, Bound, Constraint, Number, WidthRange};

use super::Scope;
use crate::{Recorder, rules};

rules! { Static:
    CONSTRAINT "l3/declare-constraint" "§1.12":
        "N is a width variable of the signature,  some width meets all the constraints on N"
        => "with N in S  confines N to S";
}

#[derive(Clone, Debug)]
pub struct WidthVariable {
    pub name: String,
    pub allowed: WidthSet,
}

/// Ranges of widths, both ends included: ascending, and with a gap between any two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WidthSet(Vec<(u64, u64)>);

/// The upper end of a range that has none.
const UNBOUNDED: u64 = u64::MAX;

impl WidthSet {
    pub fn any() -> WidthSet {
        WidthSet(vec![(1, UNBOUNDED)])
    }

    pub fn only(width: u32) -> WidthSet {
        WidthSet(vec![(width.into(), width.into())])
    }

    fn of(mut ranges: Vec<(u64, u64)>) -> WidthSet {
        ranges.retain(|(least, most)| least <= most);
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = next.0 <= last.1.saturating_add(1);
            last.1 = if touches { last.1.max(next.1) } else { last.1 };
            touches
        });
        WidthSet(ranges)
    }

    fn intersection(&self, other: &WidthSet) -> WidthSet {
        let (mut ours, mut theirs, mut common) = (&self.0[..], &other.0[..], Vec::new());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (ours, theirs) {
            common.push((a.0.max(b.0), a.1.min(b.1)));
            if a.1 < b.1 { ours = after_a } else { theirs = after_b }
        }
        WidthSet::of(common)
    }

    pub fn is_subset(&self, other: &WidthSet) -> bool {
        self.intersection(other) == *self
    }

    pub fn least(&self) -> u64 {
        self.0[0].0
    }

    pub fn most(&self) -> u64 {
        self.0[self.0.len() - 1].1
    }

    /// Whether every width in the set is at most `position`, and so has no such bit.
    pub fn lacks_bit(&self, position: u64) -> bool {
        self.most() != UNBOUNDED && self.most() <= position
    }

    /// The members, if they are finitely many.
    pub fn members(&self) -> Option<impl Iterator<Item = u64>> {
        (self.most() != UNBOUNDED).then(|| self.0.iter().flat_map(|&(least, most)| least..=most))
    }
}

impl fmt::Display for WidthSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, &(least, most))| {
            write!(f, "{}{least}", if index == 0 { "" } else { ", " })?;
            match most {
                UNBOUNDED => f.write_str("..."),
                _ if most == least => Ok(()),
                _ => write!(f, "-{most}"),
            }
        })
    }
}

impl Scope {
    /// The variables of a signature, each with the widths that its constraints leave it.
    pub(super) fn width_variables(
        &self,
        names: &IndexSet<String>,
        constraints: &[Constraint],
        log: &mut Recorder,
    ) -> Result<Vec<WidthVariable>, Stop> {
        let free = |name: &String| WidthVariable { name: name.clone(), allowed: WidthSet::any() };
        let mut variables: Vec<_> = names.iter().map(free).collect();
        for Constraint { variable, bound } in constraints {
            let reject = |words, why| {
                CONSTRAINT
                    .premise(words)
                    .rejects(variable.span, format!("`{}` {why}", variable.text))
            };
            let index = names.get_index_of(&variable.text);
            let index =
                index.ok_or_else(|| reject("N is", "is not a width variable of the signature"))?;
            let allowed = variables[index].allowed.intersection(&self.bound(bound)?);
            if allowed.0.is_empty() {
                return Err(reject("some width", "is left with no width at all"));
            }
            variables[index].allowed = allowed;
            log.apply(&CONSTRAINT, variable.span);
        }
        Ok(variables)
    }

    fn bound(&self, bound: &Bound) -> Result<WidthSet, Stop> {
        let value = |n: &Number| self.number(n).map(|n| n.to_u64().unwrap_or(UNBOUNDED));
        let range = |range: &WidthRange| match range {
            WidthRange::One(width) => Ok((value(width)?, value(width)?)),
            WidthRange::Between(least, most) => Ok((value(least)?, value(most)?)),
            WidthRange::From(least) => Ok((value(least)?, UNBOUNDED)),
        };
        Ok(WidthSet::of(match bound {
            Bound::In(ranges) => ranges.iter().map(range).collect::<Result<_, Stop>>()?,
            Bound::Ordered(BinaryOp::Less, n) => vec![(1, value(n)?.saturating_sub(1))],
            Bound::Ordered(BinaryOp::LessEqual, n) => vec![(1, value(n)?)],
            Bound::Ordered(BinaryOp::Greater, n) => vec![(value(n)?.saturating_add(1), UNBOUNDED)],
            Bound::Ordered(_, n) => vec![(value(n)?, UNBOUNDED)],
        }))
    }
}
