//! Whether the patterns of a case cover the types that it inspects (§9.2).
//!
//! Restriction 9 is about the values that are really taken, which types only bound. So a gap is a
//! warning.

use std::collections::BTreeMap;

use lockstep_syntax::hll::checked::{Arm, Expr, Pattern};
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, deeper};
use rug::Integer;

use super::judgment::Checker;
use super::relations::is_empty;
use crate::rules;

rules! { Static:
    CASE_EXHAUSTIVITY "hll/case-exhaustivity" "Restriction 9" ["HLL-31"]:
        "every combination of values of the inspected types matches some branch"
        => "the case is exhaustive";
}

/// The search can be exponential, so it gives up after this much work for each pattern.
const EFFORT: usize = 200;

impl Checker<'_> {
    pub fn exhaustivity(&mut self, inspected: &[Expr], arms: &[Arm], span: Span) {
        let types: Vec<_> = inspected.iter().map(|expr| &expr.ty).collect();
        let rows: Vec<_> = arms.iter().map(|arm| &arm.patterns[..]).collect();
        let labels: usize = types.iter().map(|ty| codes::labels(ty).len()).sum();
        let mut search = Search { effort: EFFORT * (types.len() * rows.len() + labels) };
        let vacuous = types.iter().any(|ty| is_empty(ty));
        let message = match if vacuous { Ok(()) } else { search.covers(&types, &rows) } {
            Ok(()) => return self.recorder.apply(&CASE_EXHAUSTIVITY, span),
            Err(Gap::Unknown) => "this case is too intricate to be shown exhaustive".to_owned(),
            Err(Gap::At(codes)) => {
                let codes = codes.into_iter().rev().chain(std::iter::repeat(None));
                let values = types.iter().zip(codes).map(|(ty, code)| self.value_text(ty, code));
                let values = values.collect::<Vec<_>>().join(", ");
                format!("no branch matches `{values}`; if that is ever inspected, the case is nil")
            }
        };
        self.warn(CASE_EXHAUSTIVITY.warns(span, message));
    }

    fn value_text(&self, ty: &Type, code: Option<Integer>) -> String {
        match (ty, code) {
            (_, None) => "_".to_owned(),
            (Type::Bool, Some(code)) => (code != 0).to_string(),
            (Type::Int(_), Some(code)) => code.to_string(),
            (_, Some(code)) => self.pool.labels[code.to_usize_wrapping()].name.clone(),
        }
    }
}

enum Gap {
    /// Values that match no row, last first. `None`, and any column left out, is any value.
    At(Vec<Option<Integer>>),
    Unknown,
}

struct Search {
    effort: usize,
}

type Row<'a> = &'a [Pattern];

impl Search {
    fn spend(&mut self, work: usize) -> Result<(), Gap> {
        self.effort = self.effort.checked_sub(work).ok_or(Gap::Unknown)?;
        Ok(())
    }

    fn covers(&mut self, types: &[&Type], rows: &[Row]) -> Result<(), Gap> {
        self.spend(1 + rows.len())?;
        if rows.iter().any(|row| row.iter().all(|pattern| matches!(pattern, Pattern::Any))) {
            return Ok(());
        }
        let ([ty, later @ ..], [_, ..]) = (types, rows) else { return Err(Gap::At(Vec::new())) };
        // The rest of each row, by the values that its first pattern names.
        let (mut named, mut any) = (BTreeMap::<Integer, Vec<Row>>::new(), Vec::new());
        for row in rows {
            let codes = matched(&row[0]);
            self.spend(codes.as_ref().map_or(0, Vec::len))?;
            match codes {
                Some(codes) => {
                    codes.into_iter().for_each(|c| named.entry(c).or_default().push(&row[1..]))
                }
                None => any.push(&row[1..]),
            }
        }
        let mut after = |code: Option<Integer>, rows: &[Row]| {
            deeper(|| self.covers(later, rows)).map_err(|mut gap| {
                if let Gap::At(codes) = &mut gap {
                    codes.push(code);
                }
                gap
            })
        };
        if named.is_empty() {
            return after(None, &any);
        }
        // If the wildcards cover a value that no pattern names, they cover every value.
        match values(ty).find(|code| !named.contains_key(code)) {
            Some(unnamed) => after(Some(unnamed), &any),
            None => values(ty).try_for_each(|code| {
                let rows = [&named[&code][..], &any].concat();
                after(Some(code), &rows)
            }),
        }
    }
}

/// The codes of the values that a pattern matches, unless that is all of them.
fn matched(pattern: &Pattern) -> Option<Vec<Integer>> {
    Some(match pattern {
        Pattern::Bool(truth) => vec![Integer::from(*truth)],
        Pattern::Int(number) => vec![number.clone()],
        Pattern::Label(label) => vec![label.0.into()],
        Pattern::Sort(sort, _) => codes::labels(sort).iter().map(|label| label.0.into()).collect(),
        Pattern::Any => return None,
    })
}

/// The codes of a scalar type's values. For a plain `int`, the natural numbers stand for them all.
fn values(ty: &Type) -> impl Iterator<Item = Integer> {
    let count = codes::cardinal(ty).and_then(|count| count.to_usize()).unwrap_or(usize::MAX);
    (0..count)
        .map(move |rank| if *ty == Type::INT { rank.into() } else { codes::at_rank(ty, rank) })
}
