//! Constants (§3.8.2), and the construction of sets and tuples (§3.8.4).

use lockstep_syntax::spare::checked::{Expr, ExprKind};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::{self, ExprKind as Written};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::expression::Typed;
use crate::{Premise, notes, rules};

rules! { Static:
    INTEGER "spare/type-integer" "§3.8.2, rule 16.3": "τ ↔ integer" => "n ⇐ τ";
    BOOLEAN "spare/type-boolean" "§3.8.2, rule 16.4": "τ ↔ boolean" => "true ⇐ τ, and false ⇐ τ";
    STRING "spare/type-string" "§3.8.2, rule 16.5": "τ is an enumeration that holds s" => "\"s\" ⇐ τ";
    NIL "spare/type-nil" "§3.8.2, rule 16.6": "τ is a list domain" => "nil ⇐ τ";
    BOTTOM "spare/type-bottom" "§3.8.2, rule 16.7": "τ is not Γ" => "bottom ⇐ τ";
    COERCE_BOTTOM "spare/coerce-bottom" "§3.8.2, coercion of rule 16.7": "bottom ⇐ τ" => "bottom ↝ bottom τ";
    TOP "spare/type-top" "§3.8.2, rule 16.8": "τ is not Γ" => "top ⇐ τ";
    COERCE_TOP "spare/coerce-top" "§3.8.2, coercion of rule 16.8": "top ⇐ τ" => "top ↝ top τ";
    EMPTY_SET "spare/type-empty-set" "§3.8.2, rule 16.9": "τ lifts a powerset P" => "bottom[] ⇐ τ";
    COERCE_EMPTY_SET "spare/coerce-empty-set" "§3.8.2, coercion of rule 16.9":
        "τ lifts a powerset P" => "bottom[] ↝ bottom P";
    SET "spare/type-set" "§3.8.4, rule 16.15": "τ is a powerset of D,  each eᵢ ⇐ D" => "{e₁, ..., eₖ} ⇐ τ";
    TUPLE "spare/type-tuple" "§3.8.4, rule 16.16": "τ = D₁ * ... * Dₖ,  each eᵢ ⇐ Dᵢ" => "(e₁, ..., eₖ) ⇐ τ";
}

notes! { Erratum:
    EMPTY_SET_DOMAIN "spare/erratum-empty-set" "§3.8.2, coercion of rule 16.9":
        "bottom[] is the bottom of the powerset, and not of its elements' domain";
}

impl<'a> Checker<'a> {
    pub(super) fn constant(
        &mut self,
        constant: &Written,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        match constant {
            Written::Integer(n) => {
                let ty = self.conform(INTEGER.premise("↔"), expected, DomainId::INTEGER, span)?;
                INTEGER.gives((ExprKind::Integer(n.clone()), ty))
            }
            Written::Boolean(truth) => {
                let ty = self.conform(BOOLEAN.premise("↔"), expected, DomainId::BOOLEAN, span)?;
                BOOLEAN.gives((ExprKind::Boolean(*truth), ty))
            }
            Written::String(text) => {
                let ty = self.known(STRING.premise("enumeration"), expected, span)?;
                match self.structure(ty, span) {
                    Structure::Enumeration(values) if let Some(value) = values.value_of(text) => {
                        STRING.gives((ExprKind::String(value), ty))
                    }
                    _ => Err(self.misplaced(
                        STRING.premise("enumeration"),
                        ty,
                        &format!("\"{text}\""),
                        span,
                    )),
                }
            }
            Written::Nil => {
                let ty = self.known(NIL.premise("list domain"), expected, span)?;
                match self.structure(ty, span) {
                    Structure::List(_) => NIL.gives((ExprKind::Nil, ty)),
                    _ => {
                        Err(self.misplaced(NIL.premise("list domain"), ty, "the empty list", span))
                    }
                }
            }
            Written::Bottom => {
                let ty = self.known(BOTTOM.premise("not Γ"), expected, span)?;
                self.recorder.apply(&COERCE_BOTTOM, span);
                BOTTOM.gives((ExprKind::Bottom, ty))
            }
            Written::Top => {
                let ty = self.known(TOP.premise("not Γ"), expected, span)?;
                self.recorder.apply(&COERCE_TOP, span);
                TOP.gives((ExprKind::Top, ty))
            }
            Written::EmptySet => {
                self.empty_set(self.known(EMPTY_SET.premise("powerset"), expected, span)?, span)
            }
            _ => unreachable!("{constant:?} is no constant"),
        }
    }

    fn empty_set(&mut self, ty: DomainId, span: Span) -> Typed {
        let mut base = ty;
        loop {
            match self.structure(base, span) {
                Structure::Lifted(inner) | Structure::Topped(inner) => base = inner,
                Structure::Powerset(_) => break,
                _ => {
                    return Err(self.misplaced(
                        EMPTY_SET.premise("powerset"),
                        ty,
                        "the empty set",
                        span,
                    ));
                }
            }
        }
        self.recorder.apply(&EMPTY_SET_DOMAIN, span);
        self.recorder.apply(&COERCE_EMPTY_SET, span);
        let bottom = Expr { kind: ExprKind::Bottom, ty: base, span };
        EMPTY_SET.gives((ExprKind::Lift(bottom.into()), ty))
    }

    pub(super) fn set(
        &mut self,
        elements: &'a [tree::Expr],
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let ty = self.known(SET.premise("powerset"), expected, span)?;
        let Structure::Powerset(domain) = self.structure(ty, span) else {
            return Err(self.misplaced(SET.premise("powerset"), ty, "a set", span));
        };
        let elements = elements.iter().map(|element| self.check(element, Some(domain)));
        SET.gives((ExprKind::Set(elements.collect::<Result<_, _>>()?), ty))
    }

    pub(super) fn tuple(
        &mut self,
        components: &'a [tree::Expr],
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let ty = self.known(TUPLE.premise("τ = "), expected, span)?;
        let domains = match self.structure(ty, span) {
            Structure::Product(domains) if domains.len() == components.len() => domains,
            _ => {
                return Err(self.misplaced(
                    TUPLE.premise("τ = "),
                    ty,
                    &format!("a tuple of {}", components.len()),
                    span,
                ));
            }
        };
        let components =
            components.iter().zip(domains).map(|(e, domain)| self.check(e, Some(domain)));
        TUPLE.gives((ExprKind::Tuple(components.collect::<Result<_, _>>()?), ty))
    }

    pub(super) fn misplaced(
        &self,
        premise: Premise,
        expected: DomainId,
        found: &str,
        span: Span,
    ) -> Stop {
        premise.rejects(span, format!("expected {}, found {found}", self.show(expected)))
    }
}
