//! Typecasts (§3.8.12).

use lockstep_syntax::spare::checked::{ExprKind, Unary};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::operator::{Infix, Prefix};
use lockstep_syntax::spare::tree::{self, ExprKind as Written};
use lockstep_syntax::{Span, deeper};

use super::Checker;
use super::expression::{Expected, Typed};
use crate::rules;

rules! { Static:
    SAME "spare/type-cast" "§3.8.12, rule 16.2": "D ↔ τ,  e ⇐ D" => "D e ⇐ τ";
    COERCE_SAME "spare/coerce-cast" "§3.8.12, coercion of rule 16.2": "e ⇐ D" => "D e ↝ e";
    LIFT "spare/type-lifting-cast" "§3.8.12, rule 16.3": "D ↔ τ,  e : τ',  D lifts τ'" => "D e ⇐ τ";
    COERCE_LIFT "spare/coerce-lifting-cast" "§3.8.12, coercion of rule 16.3": "D lifts the type of e" => "D e ↝ e";
    INJECT "spare/type-injection" "§3.8.12, rule 16.4": "D ↔ τ,  D is a union that holds C,  e : C" => "D e ⇐ τ";
    COERCE_INJECT "spare/coerce-injection" "§3.8.12, coercion of rule 16.4": "e : C" => "D e ↝ e tagged C";
}

impl<'a> Checker<'a> {
    /// The domain that the head of an application names, unless a variable hides it.
    pub(super) fn cast_domain(&self, head: &tree::Expr) -> Option<DomainId> {
        let Written::Name(name) = &head.kind else { return None };
        self.domain_names.get(name.text.as_str()).copied().filter(|_| self.binding(name).is_none())
    }

    /// An operand with a type of its own decides among the three rules. Any other needs the first.
    pub(super) fn typecast(
        &mut self,
        domain: DomainId,
        operand: &'a tree::Expr,
        expected: Expected,
        span: Span,
    ) -> Typed {
        let operand = match expected.marks {
            [] if has_own_type(operand) && !(domain.is_bare() && has_two_sides(operand)) => {
                self.infer(operand)?
            }
            _ => {
                self.conform(SAME.premise("D ↔ τ"), expected.ty, domain, span)?;
                self.expression(operand, Expected { ty: Some(domain), ..expected.clone() })?
            }
        };
        let of = operand.ty;
        let (rule, coercion, kind) = if self.fits(domain, of, span) {
            (&SAME, &COERCE_SAME, operand.kind)
        } else if self.lifts(domain, of, span) {
            (&LIFT, &COERCE_LIFT, ExprKind::Lift(operand.into()))
        } else if let [tag] = self.tags_for(domain, of, span)[..] {
            (&INJECT, &COERCE_INJECT, ExprKind::Unary(Unary::Inject(tag), operand.into()))
        } else {
            let (rule, problem) = match self.structure(domain, span) {
                Structure::Union(_) => (&INJECT, "is not exactly one of the components of"),
                Structure::Lifted(_) | Structure::Topped(_) => (&LIFT, "is not a base of"),
                _ => (&SAME, "cannot be cast to"),
            };
            return Err(rule.rejects(
                operand.span,
                format!("{} {problem} {}", self.show(of), self.show(domain)),
            ));
        };
        self.recorder.apply(coercion, span);
        rule.gives((kind, self.conform(rule.premise("D ↔ τ"), expected.ty, domain, span)?))
    }
}

/// Whether the expression hands what is expected of it to two parts. Each may fit a bare primitive
/// though they do not fit each other, as with two names for `integer`.
fn has_two_sides(mut expr: &tree::Expr) -> bool {
    while let Written::Parenthesized(inner) | Written::Let(_, inner) = &expr.kind {
        expr = inner;
    }
    matches!(
        expr.kind,
        Written::Infix(Infix::Join, ..) | Written::Arithmetic(..) | Written::Conditional { .. }
    )
}

/// Whether the rules can type the expression when nothing is expected of it.
fn has_own_type(expr: &tree::Expr) -> bool {
    deeper(|| match &expr.kind {
        Written::String(_)
        | Written::Nil
        | Written::Bottom
        | Written::Top
        | Written::EmptySet
        | Written::Set(_)
        | Written::Tuple(_)
        | Written::Lambda(..)
        | Written::Fix { .. } => false,
        Written::Parenthesized(inner)
        | Written::Let(_, inner)
        | Written::Prefix(Prefix::Tail, inner)
        | Written::Infix(Infix::Cons, _, inner)
        | Written::Update { store: inner, .. } => has_own_type(inner),
        Written::Infix(
            Infix::Join | Infix::Intersection | Infix::Difference | Infix::Append,
            a,
            b,
        )
        | Written::Arithmetic(_, a, b)
        | Written::Conditional { then: a, otherwise: b, .. } => has_own_type(a) && has_own_type(b),
        _ => true,
    })
}
