//! Unfolds the quantifiers and `SELECT` (§12).

use lockstep_syntax::hll::checked::{Binding, Domain, Expr};
use lockstep_syntax::hll::operator::Quantifier;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::composites::completions;
use super::expression::decided;
use super::{Known, Site, Unfolder};
use crate::hll::dynamics::binders::{iterated, neutral, selected};
use crate::hll::dynamics::domain::{cost, is_empty};
use crate::hll::dynamics::environment::domains_of;
use crate::hll::dynamics::value::Value;
use crate::hll::statics::NON_EMPTY_DOMAIN;
use crate::notes;

notes! { Erratum:
    EMPTY_EXTREMUM "hll/erratum-empty-extremum" "§12.5, §12.7":
        "$min or $max over a domain that is known to be empty is rejected, not undefined";
}

/// What the variables of a quantifier range over.
struct Axes {
    /// If some bound is unknown, every range is the plain `int`, and its variable is unknown.
    types: Vec<Type>,
    /// Whether some domain is known to be empty.
    empty: bool,
}

impl Axes {
    fn are_known(&self) -> bool {
        !self.types.contains(&Type::INT)
    }

    fn points(&self) -> impl Iterator<Item = Vec<Known>> {
        completions(vec![None; self.types.len()], &self.types, |ty| *ty != Type::INT)
    }
}

impl<'m> Unfolder<'m, '_> {
    /// `None` if a bound is known to be nil.
    fn axes(&mut self, bindings: &'m [Binding], site: &Site<'m>) -> Result<Option<Axes>, Stop> {
        let (mut types, mut ranges, mut has_nil) = (Vec::new(), Vec::new(), false);
        for binding in bindings {
            match &binding.domain {
                Domain::Type(ty) => types.push(ty.clone()),
                Domain::Items(mapping) => types.extend_from_slice(domains_of(mapping)),
                Domain::Range(low, high) => {
                    let bounds = [self.scalar(low, site)?, self.scalar(high, site)?];
                    has_nil |= bounds.contains(&Some(Value::Nil));
                    ranges.push(types.len());
                    types.push(match bounds {
                        [Some(Value::Int(low)), Some(Value::Int(high))] => Type::range(low, high),
                        _ => Type::INT,
                    });
                }
            }
        }
        let mut axes = Axes { empty: types.iter().any(is_empty), types };
        if !axes.are_known() {
            ranges.into_iter().for_each(|range| axes.types[range] = Type::INT);
        }
        Ok((!has_nil).then_some(axes))
    }

    #[inline(never)]
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        bindings: &'m [Binding],
        body: &'m Expr,
        span: Span,
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let Some(axes) = self.axes(bindings, site)? else { return Ok(Some(Value::Nil)) };
        if neutral(quantifier).is_nil() {
            if axes.empty {
                self.recorder.apply(&EMPTY_EXTREMUM, span);
                let message =
                    "expected a domain with a value to take the extremum over, found an empty one";
                return Err(NON_EMPTY_DOMAIN.premise("empty").rejects(span, message));
            }
            self.recorder.apply(&NON_EMPTY_DOMAIN, span);
        }
        let operator = iterated(quantifier);
        let mut joined: Option<Known> = None;
        for point in axes.points() {
            self.fuel.burn(cost(&point))?;
            let inner = site.with(site.variables.at_point(bindings, &point, 0));
            let known = self.scalar(body, &inner)?;
            let known = match joined {
                Some(left) => self.join(operator, left, known)?,
                None => known,
            };
            let is_decided = axes.are_known() && decided(operator, &known).is_some();
            joined = Some(known);
            if is_decided {
                break;
            }
        }
        Ok(joined.unwrap_or(Some(neutral(quantifier))).filter(|_| axes.are_known()))
    }

    #[inline(never)]
    pub(super) fn select(
        &mut self,
        bindings: &'m [Binding],
        predicate: &'m Expr,
        default: Option<&'m Expr>,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let Some(axes) = self.axes(bindings, site)? else { return Ok(Some(Value::Nil)) };
        let (binding, rest) = selected(bindings, path);
        let (mut certain, mut has_nil, mut witnesses) = (axes.are_known(), false, Vec::new());
        for point in axes.points() {
            self.fuel.burn(cost(&point))?;
            let inner = site.with(site.variables.at_point(bindings, &point, 0));
            let holds = self.scalar(predicate, &inner)?;
            let candidate = self.variable(binding.variable, rest, &inner)?;
            match holds.map(|value| value.truth()) {
                Some(Some(true)) => witnesses.push(candidate),
                Some(Some(false)) => {}
                Some(None) => has_nil = true,
                None => certain = false,
            }
        }
        let default = default.map(|default| self.unfold(default, path, site)).transpose()?;
        let known = match (&witnesses[..], default) {
            ([witness], _) if !has_nil => witness.clone(),
            ([], Some(default)) if !has_nil => default,
            _ => Some(Value::Nil),
        };
        Ok(known.filter(|_| certain))
    }
}
