//! Binary operators on expressions: laziness (§10.3), equality of composites (§16.3), and
//! elementhood (§16.25).

use lockstep_syntax::hll::checked::{Domain, Expr};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::{Span, Stop};

use super::domain::components;
use super::expression::{Context, Evaluator};
use super::operators::{self, STRICT};
use super::value::Value;
use crate::{Derived, notes, rules};

rules! { Dynamic:
    LAZY "hll/eval-lazy" "§10.3" ["HLL-13"]:
        "a ⇓ false for & and ->, or true for #" => "a & b ⇓ false,  a # b ⇓ true,  a -> b ⇓ true";
    COMPOSITE_EQUAL "hll/eval-equal-composite" "§16.3":
        "a.p ⇓ vₚ and b.p ⇓ wₚ for each component p" => "a = b ⇓ ∀p. vₚ = wₚ,  a != b ⇓ ∃p. vₚ ≠ wₚ";
    IN_TYPE "hll/eval-in-type" "§16.25": "e ⇓ v" => "e : T ⇓ v ∈ T";
    IN_RANGE "hll/eval-in-range" "§16.25": "e >= a & e <= b ⇓ v" => "e : [a, b] ⇓ v";
}

notes! { OpenPoint:
    NIL_COMPONENT "hll/open-composite-equality" "§16.3":
        "a comparison of composites is nil if any component is, even where another differs";
    NIL_LIMIT "hll/open-range-membership" "§16.25":
        "e : [a, b] is false when one bound excludes e, even if the other is nil";
}

impl<'m> Evaluator<'m> {
    /// `left operator right`, where the operands have been evaluated.
    pub fn operate(
        &mut self,
        operator: Binary,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Derived<Value> {
        if let Some(note) = operators::reading(operator, left, right) {
            self.recorder.apply(note, span);
        }
        let conclusion = operators::binary(operator, left, right, self.limits)?;
        self.fuel.burn(left.cost() + right.cost() + conclusion.value.cost())?;
        Ok(conclusion)
    }

    /// `left operator right`, where the right operand is evaluated only if it is needed.
    fn link(
        &mut self,
        left: &Value,
        (operator, right): &'m (Binary, Expr),
        span: Span,
        cx: &Context<'m>,
    ) -> Derived<Value> {
        if let Some(value) = operators::decided_by_left(*operator, left) {
            return LAZY.gives(value);
        }
        let right = self.scalar(right, cx)?;
        self.operate(*operator, left, &right, span)
    }

    #[inline(never)]
    pub fn left_chain(
        &mut self,
        first: &'m Expr,
        links: &'m [(Binary, Expr)],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let premises = self.recorder.begin();
        let (operator, second) = &links[0];
        let mut span = first.span.to(second.span);
        let mut conclusion = if first.ty.is_scalar() {
            let left = self.scalar(first, cx)?;
            self.link(&left, &links[0], span, cx)?
        } else {
            self.compare_composites(*operator, first, second, cx)?
        };
        for link in &links[1..] {
            let left = self.conclude(premises, span, conclusion, cx);
            span = span.to(link.1.span);
            conclusion = self.link(&left, link, span, cx)?;
        }
        Ok(conclusion)
    }

    /// Operands are evaluated from the left until one decides, and then joined from the right.
    #[inline(never)]
    pub fn right_chain(
        &mut self,
        operator: Binary,
        operands: &'m [Expr],
        span: Span,
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (last, others) = operands.split_last().expect("a chain has operands");
        let mut waiting = Vec::new();
        let mut decided = None;
        for operand in others {
            let premises = self.recorder.begin();
            let left = self.scalar(operand, cx)?;
            decided = operators::decided_by_left(operator, &left);
            waiting.push((premises, operand.span.to(span), left));
            if decided.is_some() {
                break;
            }
        }
        let (mut premises, mut span, left) = waiting.pop().expect("a chain has two operands");
        let mut conclusion = match decided {
            Some(value) => LAZY.gives(value)?,
            None => {
                let right = self.scalar(last, cx)?;
                self.operate(operator, &left, &right, span)?
            }
        };
        for (outer_premises, outer_span, left) in waiting.into_iter().rev() {
            let right = self.conclude(premises, span, conclusion, cx);
            (premises, span) = (outer_premises, outer_span);
            conclusion = self.operate(operator, &left, &right, span)?;
        }
        Ok(conclusion)
    }

    fn compare_composites(
        &mut self,
        operator: Binary,
        left: &'m Expr,
        right: &'m Expr,
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (mut differs, mut has_nil) = (false, false);
        for path in components(&left.ty, self.limits, &mut self.fuel)? {
            match (self.value(left, &path, cx)?, self.value(right, &path, cx)?) {
                (Value::Nil, _) | (_, Value::Nil) => has_nil = true,
                (left, right) => differs |= left != right,
            }
        }
        if has_nil && differs {
            self.recorder.apply(&NIL_COMPONENT, left.span.to(right.span));
        }
        if has_nil {
            return STRICT.gives(Value::Nil);
        }
        COMPOSITE_EQUAL.gives(Value::Bool(differs == (operator == Binary::NotEqual)))
    }

    #[inline(never)]
    pub fn member(
        &mut self,
        element: &'m Expr,
        domain: &'m Domain,
        span: Span,
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let value = self.scalar(element, cx)?;
        match domain {
            _ if value.is_nil() => STRICT.gives(Value::Nil),
            Domain::Type(ty) => IN_TYPE.gives(Value::Bool(value.is_in(ty))),
            Domain::Range(low, high) => {
                let above = self.compare(&value, Binary::GreaterOrEqual, low, cx)?;
                if let Some(value) = operators::decided_by_left(Binary::And, &above) {
                    return IN_RANGE.gives(value);
                }
                let below = self.compare(&value, Binary::LessOrEqual, high, cx)?;
                let within = operators::binary(Binary::And, &above, &below, self.limits)?.value;
                if above.is_nil() && !within.is_nil() {
                    self.recorder.apply(&NIL_LIMIT, span);
                }
                IN_RANGE.gives(within)
            }
            Domain::Items(_) => unreachable!("`$items` is no domain for elementhood"),
        }
    }

    fn compare(
        &mut self,
        value: &Value,
        order: Binary,
        bound: &'m Expr,
        cx: &Context<'m>,
    ) -> Result<Value, Stop> {
        Ok(operators::binary(order, value, &self.scalar(bound, cx)?, self.limits)?.value)
    }
}
