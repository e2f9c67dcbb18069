//! The quantifiers and `SELECT` (§12.1 to §12.7).

use lockstep_syntax::hll::checked::{Binding, Domain, Expr};
use lockstep_syntax::hll::operator::{Binary, Quantifier};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::domain::{Key, cost, points};
use super::environment::domains_of;
use super::expression::{Context, Evaluator};
use super::operators::decided_by_left;
use super::value::Value;
use crate::{Derived, notes, rules};

rules! { Dynamic:
    ALL "hll/eval-all" "§12.2": "e ⇓ vₖ at each point k of D" => "ALL x:D (e) ⇓ v₁ & … & vₙ";
    SOME "hll/eval-some" "§12.2": "e ⇓ vₖ at each point k of D" => "SOME x:D (e) ⇓ v₁ # … # vₙ";
    SUM "hll/eval-sum" "§12.5": "e ⇓ vₖ at each point k of D" => "SUM x:D (e) ⇓ v₁ + … + vₙ";
    PRODUCT "hll/eval-product" "§12.5":
        "e ⇓ vₖ at each point k of D" => "PROD x:D (e) ⇓ v₁ * … * vₙ";
    EXTREMUM "hll/eval-extremum" "§12.5":
        "e ⇓ vₖ at each point k of D" => "$min, $max x:D (e) ⇓ the least, the greatest vₖ";
    EMPTY "hll/eval-empty-domain" "§12.7":
        "D has no point" => "ALL ⇓ true,  SOME ⇓ false,  SUM ⇓ 0,  PROD ⇓ 1,  $min and $max ⇓ nil";
    UNBOUNDED "hll/eval-nil-bound" "§14.11" ["HLL-27"]:
        "a ⇓ nil or b ⇓ nil" => "a quantifier or SELECT over [a, b] ⇓ nil";
    SELECTED "hll/eval-select" "§12.6":
        "p ⇓ true at the point k of D, and false at the others" => "SELECT x:D (p) ⇓ x at k";
    DEFAULT "hll/eval-select-default" "§12.6":
        "p ⇓ false at each point of D,  d ⇓ v" => "SELECT x:D (p, d) ⇓ v";
    NONE "hll/eval-select-none" "§12.6" ["HLL-27"]:
        "p ⇓ false at each point of D" => "SELECT x:D (p) ⇓ nil";
    AMBIGUOUS "hll/eval-select-ambiguous" "§12.6" ["HLL-27"]:
        "p ⇓ true at two points of D, or nil at one" => "SELECT x:D (p), SELECT x:D (p, d) ⇓ nil";
}

notes! { OpenPoint:
    NIL_BOUND "hll/open-nil-bound" "§12.2": "a quantifier over a range with a nil bound is nil";
    EMPTY_AT_RUN_TIME "hll/open-empty-extremum" "§12.5":
        "$min and $max are nil over a domain that turns out empty only at run time";
    NIL_PREDICATE "hll/open-nil-predicate" "§12.6": "SELECT is nil if its predicate is nil anywhere";
}

/// The operator that a quantifier iterates (§12.7).
pub fn iterated(quantifier: Quantifier) -> Binary {
    match quantifier {
        Quantifier::All => Binary::And,
        Quantifier::Some => Binary::Or,
        Quantifier::Sum => Binary::Add,
        Quantifier::Product => Binary::Multiply,
        Quantifier::Min => Binary::Min,
        Quantifier::Max => Binary::Max,
    }
}

/// Its value over an empty domain (§12.7).
pub fn neutral(quantifier: Quantifier) -> Value {
    match quantifier {
        Quantifier::All => Value::Bool(true),
        Quantifier::Some => Value::Bool(false),
        Quantifier::Sum => Value::Int(0.into()),
        Quantifier::Product => Value::Int(1.into()),
        Quantifier::Min | Quantifier::Max => Value::Nil,
    }
}

/// The variable that holds the component `path` of a `SELECT`, and the path within that variable.
pub fn selected<'m, 'p, K: Key>(bindings: &'m [Binding], path: &'p [K]) -> (&'m Binding, &'p [K]) {
    match bindings {
        [only] => (only, path),
        _ => (&bindings[path[0].position()], &path[1..]),
    }
}

impl<'m> Evaluator<'m> {
    /// The types whose points the variables range over, or `None` if a bound is nil.
    fn axes(
        &mut self,
        bindings: &'m [Binding],
        cx: &Context<'m>,
    ) -> Result<Option<Vec<Type>>, Stop> {
        let mut axes = Vec::new();
        for binding in bindings {
            match &binding.domain {
                Domain::Type(ty) => axes.push(ty.clone()),
                Domain::Items(mapping) => axes.extend_from_slice(domains_of(mapping)),
                Domain::Range(low, high) => match (self.scalar(low, cx)?, self.scalar(high, cx)?) {
                    (Value::Int(low), Value::Int(high)) => axes.push(Type::range(low, high)),
                    _ => {
                        self.recorder.apply(&NIL_BOUND, low.span.to(high.span));
                        return Ok(None);
                    }
                },
            }
        }
        Ok(Some(axes))
    }

    #[inline(never)]
    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        bindings: &'m [Binding],
        body: &'m Expr,
        span: Span,
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let Some(axes) = self.axes(bindings, cx)? else { return UNBOUNDED.gives(Value::Nil) };
        let operator = iterated(quantifier);
        let mut joined = None;
        for point in points(axes) {
            self.fuel.burn(cost(&point))?;
            let value =
                self.scalar(body, &cx.with(cx.variables.at_point(bindings, &point, cx.step)))?;
            let value = match &joined {
                Some(left) => self.operate(operator, left, &value, span)?.value,
                None => value,
            };
            if decided_by_left(operator, joined.insert(value)).is_some() {
                break;
            }
        }
        match (quantifier, joined) {
            (Quantifier::All, Some(value)) => ALL.gives(value),
            (Quantifier::Some, Some(value)) => SOME.gives(value),
            (Quantifier::Sum, Some(value)) => SUM.gives(value),
            (Quantifier::Product, Some(value)) => PRODUCT.gives(value),
            (Quantifier::Min | Quantifier::Max, Some(value)) => EXTREMUM.gives(value),
            (_, None) => {
                if neutral(quantifier).is_nil() {
                    self.recorder.apply(&EMPTY_AT_RUN_TIME, span);
                }
                EMPTY.gives(neutral(quantifier))
            }
        }
    }

    #[inline(never)]
    pub fn select(
        &mut self,
        bindings: &'m [Binding],
        predicate: &'m Expr,
        default: Option<&'m Expr>,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let Some(axes) = self.axes(bindings, cx)? else { return UNBOUNDED.gives(Value::Nil) };
        let mut witness = None;
        for point in points(axes) {
            self.fuel.burn(cost(&point))?;
            let inner = cx.with(cx.variables.at_point(bindings, &point, cx.step));
            match self.scalar(predicate, &inner)?.truth() {
                Some(false) => {}
                Some(true) if witness.is_none() => witness = Some(inner),
                Some(true) => return AMBIGUOUS.gives(Value::Nil),
                None => {
                    self.recorder.apply(&NIL_PREDICATE, predicate.span);
                    return AMBIGUOUS.gives(Value::Nil);
                }
            }
        }
        match (witness, default) {
            (Some(inner), _) => {
                let (binding, rest) = selected(bindings, path);
                SELECTED.gives(self.variable(binding.variable, predicate.span, rest, &inner)?.value)
            }
            (None, Some(default)) => DEFAULT.gives(self.value(default, path, cx)?),
            (None, None) => NONE.gives(Value::Nil),
        }
    }
}
