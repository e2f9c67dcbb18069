//! Typing domains, and elementhood in one (§7.2.1).

use lockstep_syntax::hll::checked::{Domain, ExprKind};
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::super::judgment::{Checker, Flag, Typed};
use super::super::relations::{compatible, sized};
use crate::{Derived, notes, rules};

rules! { Static:
    DOMAIN_RANGE "hll/domain-range" "(domain range)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b'" => "[e, e'] is a domain of int @ min(b, b')";
    DOMAIN_SCALAR "hll/domain-scalar" "(domain scalar)" ["HLL-7"]:
        "T is a sized scalar type" => "T is a domain of T @ 2";
    DOMAIN_MAP "hll/domain-map" "(domain map)" ["HLL-7"]:
        "m is an array or a function of finite domain, with elements of type τ"
        => "$items(m) is a domain of τ @ 1";
    ELEMENTHOOD "hll/elementhood" "(elementhood)" ["HLL-7"]:
        "e : τ,  D is a domain of τ, and not $items" => "(e : D) : bool @ 0";
}

notes! { Erratum:
    FINITE_ELEMENTHOOD "hll/erratum-elementhood" "(elementhood), §16.25":
        "elementhood applies to bool and enumerations, as well as to sorts and integers";
    BARE_MAPPING "hll/erratum-bare-mapping" "§12.6":
        "a domain of elements is written $items(m); the bare name of a mapping is rejected";
}

/// A domain that has been checked.
pub struct TypedDomain {
    pub domain: Domain,
    /// The type of its values.
    pub ty: Type,
    pub flag: Flag,
    pub span: Span,
}

impl<'p> Checker<'p> {
    pub fn domain(&mut self, written: &'p tree::Domain) -> Result<TypedDomain, Stop> {
        let span = match written {
            tree::Domain::Range(low, high) => low.span.to(high.span),
            tree::Domain::Type(ty) => ty.span,
            tree::Domain::Items(path) => path.span(),
        };
        self.judge(span, |checker| checker.domain_rules(written, span), |d| d.ty.to_string())
    }

    fn domain_rules(&mut self, written: &'p tree::Domain, span: Span) -> Derived<TypedDomain> {
        match written {
            tree::Domain::Range(low, high) => {
                let low = self.operand(
                    low,
                    &Type::INT,
                    DOMAIN_RANGE.premise("e : int"),
                    "a bound of a range",
                )?;
                let high = self.operand(
                    high,
                    &Type::INT,
                    DOMAIN_RANGE.premise("e' : int"),
                    "a bound of a range",
                )?;
                let (domain, flag) = (Domain::Range(low.expr, high.expr), low.flag.min(high.flag));
                DOMAIN_RANGE.gives(TypedDomain { domain, ty: Type::INT, flag, span })
            }
            tree::Domain::Type(written) => {
                let ty = self.ty(written).map_err(|stop| self.hint_at_items(written, stop))?;
                let ty = self.sized_by_default(ty);
                if !ty.is_scalar() || !sized(&ty) {
                    let message = format!("expected a sized scalar type as a domain, found `{ty}`");
                    return Err(DOMAIN_SCALAR.premise("sized").rejects(span, message));
                }
                let domain = Domain::Type(ty.clone());
                DOMAIN_SCALAR.gives(TypedDomain { domain, ty, flag: Flag::Constant, span })
            }
            tree::Domain::Items(path) => {
                let whole = self.typed(span, |checker| checker.context(path))?.expr;
                let Some(mapping) = whole.ty.mapping() else {
                    return Err(self.mismatch(
                        &whole,
                        "an array or a function",
                        DOMAIN_MAP.premise("m is"),
                        "`$items`",
                    ));
                };
                self.require_finite(
                    &whole.ty,
                    span,
                    DOMAIN_MAP.premise("m is"),
                    "the operand of `$items`",
                )?;
                let ty = mapping.element.clone();
                DOMAIN_MAP.gives(TypedDomain {
                    domain: Domain::Items(whole),
                    ty,
                    flag: Flag::Static,
                    span,
                })
            }
        }
    }

    /// An example in §12.6 leaves out `$items`, so users may too.
    fn hint_at_items(&mut self, written: &tree::Type, mut stop: Stop) -> Stop {
        if let (tree::TypeKind::Named(path), Stop::Rejected(error)) = (&written.kind, &mut stop)
            && self.lookup(path).is_some_and(|stream| stream.ty.mapping().is_some())
        {
            self.recorder.apply(&BARE_MAPPING, written.span);
            error.message += &format!("; for the elements of the stream, write `$items({path})`");
        }
        stop
    }

    pub fn elementhood(
        &mut self,
        element: &'p tree::Expr,
        domain: &'p tree::Domain,
    ) -> Derived<Typed> {
        let element = self.expr(element)?.expr;
        let TypedDomain { domain, ty, span, .. } = self.domain(domain)?;
        if let Domain::Items(_) = domain {
            return Err(ELEMENTHOOD
                .premise("not $items")
                .rejects(span, "`$items` is a domain for quantifiers only"));
        }
        if !compatible(&element.ty, &ty) {
            let role = "an element of this domain";
            return Err(self.mismatch(
                &element,
                &format!("`{ty}`"),
                ELEMENTHOOD.premise("e : τ"),
                role,
            ));
        }
        self.meet(&element.ty, &ty);
        if matches!(ty, Type::Bool | Type::Enum(_)) {
            self.recorder.apply(&FINITE_ELEMENTHOOD, span);
        }
        let kind = ExprKind::Member(element.into(), domain.into());
        ELEMENTHOOD.gives(Typed::varying(kind, Type::Bool))
    }
}
