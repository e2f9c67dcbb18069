//! Typing an unfolding definition as a temporary and its parts (§8.3).

use lockstep_syntax::hll::checked::{Accessor, Expr, ExprKind, StreamId};
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::types::{Label, Type};
use lockstep_syntax::{Span, Stop};
use rug::Integer;

use super::judgment::{Checker, Flag, Flagged};
use super::relations::is_sort;
use crate::{Derived, notes, rules};

rules! { Static:
    pub UNFOLDING "hll/unfolding" "§8.3":
        "e is a composite with n elements, in order,  each vi := the element i of e  is well typed"
        => "v1, …, vn := e is well typed";
}

notes! { Erratum:
    COMPOSITE_TEMPORARY "hll/erratum-unfolding-temporary" "§8.3, (c-definition-decl)":
        "the temporary of an unfolding needs no declaration, although it is not scalar";
}

notes! { OpenPoint:
    UNFOLDING_ORDER "hll/open-unfolding-order" "§8.3, §6.12.3":
        "a mapping with several domains unfolds into all its elements, in lexicographic order";
}

pub fn miscounted(span: Span, names: usize, elements: &Integer) -> Stop {
    UNFOLDING
        .premise("composite")
        .rejects(span, format!("expected {names} elements, one for each name, found {elements}"))
}

impl Checker<'_> {
    pub fn unfolding(&mut self, whole: &Expr, parts: usize) -> Derived<()> {
        let refuse = |expected| {
            self.mismatch(whole, expected, UNFOLDING.premise("composite"), "an unfolding")
        };
        let count = match whole.ty.mapping() {
            Some(mapping) if mapping.domains.iter().any(is_sort) => {
                return Err(refuse("an ordered domain"));
            }
            Some(mapping) => {
                let count: Option<Integer> = mapping.domains.iter().map(codes::cardinal).product();
                count.ok_or_else(|| refuse("a finite domain"))?
            }
            None if whole.ty.is_scalar() => return Err(refuse("a composite")),
            None => whole.ty.fields().len().into(),
        };
        if whole.ty.mapping().is_some_and(|mapping| mapping.domains.len() > 1) {
            self.recorder.apply(&UNFOLDING_ORDER, whole.span);
        }
        if count != parts {
            return Err(miscounted(whole.span, parts, &count));
        }
        self.recorder.apply(&COMPOSITE_TEMPORARY, whole.span);
        UNFOLDING.gives(())
    }

    /// The element of a temporary that has `rank` elements before it.
    pub fn part(&self, whole: StreamId, rank: usize, span: Span) -> Result<Flagged, Stop> {
        let whole =
            Expr { kind: ExprKind::Stream(whole), ty: self.signature(whole).ty.clone(), span };
        let Some((accessor, ty)) = accessor_at(&whole.ty, rank, span) else {
            // Only within a cycle is a part checked before its temporary.
            return Err(self.mismatch(
                &whole,
                "an element for each name",
                UNFOLDING.premise("composite"),
                "an unfolding",
            ));
        };
        let expr = Expr { kind: ExprKind::Access(whole.into(), accessor), ty, span };
        Ok(Flagged { expr, flag: Flag::Varying })
    }
}

/// The accessor and the type of an element, by its rank in the order of §6.12.
pub fn accessor_at(whole: &Type, mut rank: usize, span: Span) -> Option<(Accessor, Type)> {
    let mapping = match whole {
        Type::Tuple(types) => return Some((Accessor::Field(rank), types.get(rank)?.clone())),
        Type::Struct(fields) => return Some((Accessor::Field(rank), fields.get(rank)?.ty.clone())),
        _ => whole.mapping()?,
    };
    let mut indexes = Vec::new();
    for domain in mapping.domains.iter().rev() {
        let count = codes::cardinal(domain)?.to_usize()?;
        let code = codes::at_rank(domain, rank.checked_rem(count)?);
        rank /= count;
        let kind = match domain {
            Type::Bool => ExprKind::Bool(code != 0),
            Type::Int(_) => ExprKind::Int(code),
            _ => ExprKind::Label(Label(code.to_u32()?)),
        };
        indexes.push(Expr { kind, ty: domain.clone(), span });
    }
    indexes.reverse();
    Some((Accessor::Element(indexes), mapping.element.clone()))
}
