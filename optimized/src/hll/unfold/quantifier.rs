//! Quantifiers and `SELECT` (§12), point by point. Ranges with unknown bounds are left as terms.

use lockstep_syntax::hll::checked::{Binding, Domain, Expr, Variable};
use lockstep_syntax::hll::operator::Quantifier;
use lockstep_syntax::{Diagnostic, Span, Stop};

use super::expression::{decides, known_nil};
use super::scope::{Meaning, Scope, Site, domains, position};
use super::{Unfolder, Unfolding};
use crate::hll::operators::{iterated, neutral};
use crate::hll::scalars::{Bounds, Candidate, Key, Operand, TermKind};
use crate::hll::value::{Cause, Code, Point, Values, combinations, points};

/// The domains of a binder.
struct Space {
    /// What is taken point by point: a set for each variable, or for each dimension of `$items`.
    axes: Vec<Values>,
    /// Every range, if one has an unknown bound. Their variables are then parameters.
    ranges: Vec<Bounds>,
}

impl Space {
    /// Binding the variables costs more than a small body does, and more the more they are.
    fn fuel_per_point(&self) -> u64 {
        (self.axes.len() as u64).saturating_sub(2).max(2)
    }

    fn is_known_empty(&self) -> bool {
        let empty = |bounds| known_range(bounds).is_some_and(|range| range.count() == 0);
        combinations(&self.axes) == 0 || self.ranges.iter().any(empty)
    }

    /// The scope of the body at one point of the axes.
    fn scope<'m>(&self, bindings: &'m [Binding], point: Point, outer: &Scope<'m>) -> Scope<'m> {
        let mut codes = point.into_iter();
        let mut parameters = (outer.parameters..).map(Key::Parameter);
        let bound = bindings.iter().filter_map(|Binding { variable, domain }| {
            let meaning = match domain {
                Domain::Items(mapping) => {
                    let keys = codes.by_ref().take(domains(&mapping.ty).len());
                    Meaning::Element(Site(mapping), keys.collect())
                }
                Domain::Range(..) if !self.ranges.is_empty() => Meaning::Key(parameters.next()?),
                _ => Meaning::Key(Key::Known(codes.next()?)),
            };
            Some((*variable, meaning))
        });
        outer.binding(bound).widened(self.ranges.len())
    }
}

impl<'m> Unfolder<'m> {
    /// Unfolds the bounds. If one is known to be nil, it is the error.
    #[inline(never)]
    fn space(
        &mut self,
        bindings: &'m [Binding],
        scope: &Scope<'m>,
    ) -> Unfolding<Result<Space, Operand>> {
        let mut ranges = Vec::new();
        for binding in bindings {
            if let Domain::Range(low, high) = &binding.domain {
                ranges.push(Bounds {
                    low: self.shared(low, scope)?,
                    high: self.shared(high, scope)?,
                });
            }
        }
        if let Some(nil) = known_nil(ranges.iter().flat_map(|range| [&range.low, &range.high])) {
            return Ok(Err(nil));
        }
        let known: Option<Vec<Values>> = ranges.iter().map(known_range).collect();
        if known.is_some() {
            ranges.clear();
        }
        let mut known = known.into_iter().flatten();
        let mut axes = Vec::new();
        for binding in bindings {
            match &binding.domain {
                Domain::Range(..) => axes.extend(known.next()),
                Domain::Type(ty) => axes.push(Values::of(ty)),
                Domain::Items(mapping) => axes.extend(domains(&mapping.ty).iter().map(Values::of)),
            }
        }
        Ok(Ok(Space { axes, ranges }))
    }

    /// A component of any variable but a pattern's.
    pub(super) fn quantified_variable(
        &mut self,
        variable: Variable,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        match scope.meaning(variable) {
            Meaning::Key(key) => Ok(key.clone().into()),
            Meaning::Element(Site(mapping), keys) => {
                self.within(mapping, scope, keys.iter().cloned().map(Key::Known), path)
            }
            Meaning::Inspected(_) => unreachable!("a pattern variable is not quantified"),
        }
    }

    #[inline(never)]
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        bindings: &'m [Binding],
        body: &'m Expr,
        scope: &Scope<'m>,
        span: Span,
    ) -> Unfolding {
        let space = match self.space(bindings, scope)? {
            Ok(space) => space,
            Err(nil) => return Ok(nil),
        };
        if neutral(quantifier).is_none() && space.is_known_empty() {
            let message = "`$min` and `$max` need a value to choose, and this domain is empty";
            return Err(Stop::rejected(Diagnostic::new(span, message).by("hll/empty-extremum")));
        }
        let operator = iterated(quantifier);
        let mut joined = None;
        for point in points(&space.axes) {
            self.fuel.burn(space.fuel_per_point())?;
            let operand = self.scalar(body, &space.scope(bindings, point, scope), &[])?;
            let so_far = match joined {
                Some(earlier) => self.binary(operator, earlier, operand, span)?,
                None => operand,
            };
            joined = Some(so_far);
            if joined.as_ref().is_some_and(|joined| decides(operator, joined)) {
                break;
            }
        }
        let joined = joined.or(neutral(quantifier).map(Operand::from));
        let joined = joined.expect("an extremum has a point");
        match space.ranges.is_empty() {
            true => Ok(joined),
            false => self.term(TermKind::Quantified(quantifier, space.ranges.into(), joined), span),
        }
    }

    /// §12.6. With several variables the result is a tuple, and the path begins with one of them.
    #[inline(never)]
    pub(super) fn select(
        &mut self,
        bindings: &'m [Binding],
        predicate: &'m Expr,
        default: Option<&'m Expr>,
        scope: &Scope<'m>,
        path: &[Key],
        span: Span,
    ) -> Unfolding {
        let space = match self.space(bindings, scope)? {
            Ok(space) => space,
            Err(nil) => return Ok(nil),
        };
        let (variable, rest) = match bindings {
            [only] => (only.variable, path),
            _ => (bindings[position(&path[0])].variable, &path[1..]),
        };
        let mut candidates = Vec::new();
        for point in points(&space.axes) {
            self.fuel.burn(space.fuel_per_point())?;
            let inner = space.scope(bindings, point, scope);
            let predicate = match path {
                [] => self.scalar(predicate, &inner, &[])?,
                _ => self.shared(predicate, &inner)?,
            };
            let value = self.quantified_variable(variable, &inner, rest)?;
            if !matches!(predicate, Operand::Known(Ok(Code::FALSE))) {
                self.spend(1)?;
                candidates.push(Candidate { predicate, value });
            }
        }
        let undefined = Operand::Known(Err(Cause::Selection.at(span)));
        let default = match default {
            Some(default) => self.scalar(default, scope, path)?,
            None => undefined.clone(),
        };
        let predicates = || candidates.iter().map(|candidate| &candidate.predicate);
        if !space.ranges.is_empty() || predicates().any(|it| !matches!(it, Operand::Known(_))) {
            let select = TermKind::Select(space.ranges.into(), candidates.into(), default);
            return self.term(select, span);
        }
        Ok(known_nil(predicates()).unwrap_or(match &candidates[..] {
            [] => default,
            [only] => only.value.clone(),
            _ => undefined,
        }))
    }
}

fn known_range(bounds: &Bounds) -> Option<Values> {
    match (&bounds.low, &bounds.high) {
        (Operand::Known(Ok(low)), Operand::Known(Ok(high))) => {
            Some(Values::Range(low.clone(), high.clone()))
        }
        _ => None,
    }
}
