//! Which casts there are (§A.9, Tables 1 to 7).

use lockstep_syntax::l3::checked::ExprKind as Checked;
use lockstep_syntax::l3::tree::Expr;
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Span, Stop};

use super::expressions::Typed;
use super::inference::{Draft, Inference};
use super::solution::Round;
use super::terms::{Form, Term};
use crate::{Derived, notes, rules};

rules! { Static:
    CAST "l3/type-cast" "§A.9, Tables 1 to 7":
        "e : σ,  σ and τ are each bool, char, string, nat, int, bool list, bits(n) or an enumeration,  not bool to an enumeration"
        => "[e] : τ";
}

notes! { OpenPoint:
    ONE_BIT "l3/open-one-bit-cast" "Table 6":
        "a Boolean that is cast to a bit-vector of no particular width gives one bit";
}

impl Inference<'_> {
    pub fn cast(&mut self, operand: &Expr, span: Span) -> Derived<Typed> {
        let operand = self.infer(operand)?;
        let (from, to) = (operand.ty, self.terms.unknown());
        self.select_first(from);
        self.in_round(Round::Widths, move |cx| {
            cx.one_bit_by_default(from, to, span);
            Ok(())
        });
        CAST.gives(Draft::new(to, move |cx| {
            let operand = operand.boxed(cx)?;
            let target = cx.solved(to, span)?.ty;
            cx.check_cast([(&operand.ty, from), (&target, to)], span)?;
            Ok(Checked::Cast(operand))
        }))
    }

    fn one_bit_by_default(&mut self, from: Term, to: Term, span: Span) {
        if self.terms.form(from) == Form::Bool
            && let Form::Bits(width) = self.terms.form(to)
            && self.known_width(width).is_none()
        {
            let one_bit = self.terms.bits(Width::Fixed(1));
            self.terms.unify(to, one_bit);
            self.log.apply(&ONE_BIT, span);
        }
    }

    fn check_cast(&mut self, ends: [(&Type, Term); 2], span: Span) -> Result<(), Stop> {
        let is_castable = |ty: &Type| match ty {
            Type::Bool | Type::Char | Type::Nat | Type::Int | Type::Bits(_) => true,
            Type::Sum(id) => self.scope.program[*id].is_enumeration,
            _ => ty.is_string() || ty.is_bit_string(),
        };
        let [(source, from), (target, to)] = ends;
        let is_excluded = matches!((source, target), (Type::Bool, Type::Sum(_)));
        if is_castable(source) && is_castable(target) && !is_excluded {
            return Ok(());
        }
        let message = format!("there is no cast from {} to {}", self.show(from), self.show(to));
        let words = if is_excluded { "not bool" } else { "are each" };
        Err(CAST.premise(words).rejects(span, message))
    }
}
