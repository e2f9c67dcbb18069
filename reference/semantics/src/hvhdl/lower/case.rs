//! `case` statements and selected assignments, which become chains of `if`s.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::checked::{
    Arm, Class, Connective, Expr, Operator, Range, Spelling, Statement,
};
use lockstep_syntax::hvhdl::tree::{self, CaseArm, Choice, Selection};
use rustc_hash::FxHashSet;

use super::aggregates::Chosen;
use super::expressions::{Typed, binary};
use super::local::Local;
use super::sequential::{chain, joined};
use super::types::Base;
use super::{Lowered, Lowering};
use crate::hvhdl::differences::legality;

crate::rules! { Static:
    pub WT_CASE "hvhdl/wt-case" "§1.3.3, extended":
        "the choices are static and of the type of e,  each value of that type is chosen once"
        => "case e is when c₁ => ss₁ … lowers to if (e = c₁) ss₁ (…)";
}

/// The values that the choices have covered so far, as far as they are locally static.
#[derive(Default)]
struct Coverage {
    intervals: Vec<([i64; 2], Span)>,
    vectors: FxHashSet<Local>,
    has_unknown: bool,
}

impl Lowering<'_> {
    pub(super) fn case(
        &mut self,
        selector: &tree::Expr,
        arms: &[CaseArm],
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let bodies = arms.iter().map(|arm| Ok((&arm.choices[..], self.statements(&arm.body)?)));
        let bodies = bodies.collect::<Lowered<_>>()?;
        self.choose(selector, bodies, span)
    }

    pub(super) fn selection(
        &mut self,
        selection: &Selection,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let target = self.target(&selection.target, Class::Signal)?;
        let alternatives = selection.alternatives.iter();
        let bodies = alternatives
            .map(|each| Ok((&each.choices[..], self.assign(&target, &each.value, span)?)));
        let bodies = bodies.collect::<Lowered<_>>()?;
        self.choose(&selection.selector, bodies, span)
    }

    fn choose(
        &mut self,
        selector: &tree::Expr,
        mut bodies: Vec<(&[Choice], Vec<Statement>)>,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let selector = self.expr(selector, None)?;
        let mut otherwise =
            bodies.pop_if(|(choices, _)| matches!(choices, [Choice::Others])).map(|(_, body)| body);
        let (mut arms, mut coverage) = (Vec::new(), Coverage::default());
        for (choices, body) in bodies {
            let tests = choices.iter().map(|choice| self.test(&selector, choice, &mut coverage));
            let condition = joined(Connective::Or, tests.collect::<Lowered<_>>()?);
            arms.push(Arm { condition: condition.expect("an alternative has a choice"), body });
        }
        let has_nine_values = selector.subtype.base.spelling() == Some(Spelling::StdLogic);
        let is_laxer = coverage.has_unknown || (has_nine_values && otherwise.is_none());
        self.check_coverage(&selector, coverage, otherwise.is_some())?;
        if is_laxer {
            self.differs(&legality::CHOICES, span);
        }
        if otherwise.is_none() && arms.len() > 1 {
            // The choices cover every value, so the last need not be tested.
            otherwise = arms.pop().map(|arm| arm.body);
        }
        self.cases.push(span);
        Ok(chain(arms, otherwise, span))
    }

    /// The condition that the selector has a value of this choice.
    fn test(
        &mut self,
        selector: &Typed,
        choice: &Choice,
        coverage: &mut Coverage,
    ) -> Lowered<Expr> {
        let Some(chosen) = self.choice(choice, &selector.subtype, &WT_CASE)? else {
            return Err(WT_CASE
                .rejects(selector.expr.span, "`others` must be the last choice, and stand alone"));
        };
        match chosen {
            Chosen::One(value) => {
                let span = value.span;
                match self.local(&value) {
                    Some(Local::Scalar(value)) => coverage.intervals.push(([value, value], span)),
                    Some(vector) => self.cover_vector(selector, vector, span, coverage)?,
                    None => coverage.has_unknown = true,
                }
                self.comparison(selector, Operator::Equal, value)
            }
            Chosen::Range(range) => {
                let span = range.low.span;
                match self.local_range(&range) {
                    Some([low, high]) if low > high => {}
                    Some(interval) => coverage.intervals.push((interval, span)),
                    None => coverage.has_unknown = true,
                }
                let Range { low, high } = range;
                let above = self.comparison(selector, Operator::GreaterEqual, low)?;
                let below = self.comparison(selector, Operator::LessEqual, high)?;
                Ok(joined(Connective::And, vec![above, below]).expect("there are two conditions"))
            }
        }
    }

    /// The comparison stands where the choice is written, and the selector where it is.
    fn comparison(&mut self, selector: &Typed, op: Operator, chosen: Expr) -> Lowered<Expr> {
        let (span, left) = (chosen.span, self.copy(&selector.expr, selector.expr.span)?);
        Ok(Expr { span, ..binary(left, op, chosen) })
    }

    fn cover_vector(
        &self,
        selector: &Typed,
        vector: Local,
        span: Span,
        coverage: &mut Coverage,
    ) -> Lowered<()> {
        if let Some([low, high]) = self.local_bounds(&selector.subtype)
            && vector.len() != high - low + 1
        {
            let message = format!("expected {} elements, found {}", high - low + 1, vector.len());
            return Err(WT_CASE.premise("of the type").rejects(span, message));
        }
        match coverage.vectors.insert(vector) {
            true => Ok(()),
            false => {
                Err(WT_CASE.premise("chosen once").rejects(span, "this value is chosen twice"))
            }
        }
    }

    fn check_coverage(
        &self,
        selector: &Typed,
        mut coverage: Coverage,
        has_others: bool,
    ) -> Lowered<()> {
        coverage.intervals.sort_by_key(|(interval, _)| *interval);
        if let Some(pair) = coverage.intervals.windows(2).find(|pair| pair[1].0[0] <= pair[0].0[1])
        {
            return Err(WT_CASE
                .premise("chosen once")
                .rejects(pair[1].1, "this value is chosen twice"));
        }
        if !selector.subtype.has_negatives
            && selector.subtype.base.is_numbered()
            && let Some([low, high]) = self.local_bounds(&selector.subtype)
            && let Some((_, span)) =
                coverage.intervals.iter().find(|([from, to], _)| *from < low || *to > high)
        {
            return Err(WT_CASE
                .premise("of the type")
                .rejects(*span, "the selector's subtype does not have this value"));
        }
        if has_others || (!coverage.has_unknown && self.is_covered(selector, &coverage)) {
            return Ok(());
        }
        let message = "the choices may not cover every value of this expression; add `when others`";
        Err(WT_CASE.premise("chosen once").rejects(selector.expr.span, message))
    }

    fn is_covered(&self, selector: &Typed, coverage: &Coverage) -> bool {
        let subtype = &selector.subtype;
        let bounds = self.local_bounds(subtype);
        let [low, high] = match (&subtype.base, bounds) {
            (Base::Truth(_), _) => [0, 1],
            (Base::Array(_), Some([low, high])) if subtype.base.spelling().is_some() => {
                return (0..62).contains(&(high - low))
                    && coverage.vectors.len() as i64 == 2 << (high - low);
            }
            (Base::Integer | Base::Enumeration(_), Some(bounds)) => bounds,
            (Base::Enumeration(enumeration), None) => [0, enumeration.literals.len() as i64 - 1],
            _ => return false,
        };
        let first_left_out = coverage
            .intervals
            .iter()
            .fold(low, |next, ([from, to], _)| if *from <= next { next.max(to + 1) } else { next });
        first_left_out > high
    }
}
