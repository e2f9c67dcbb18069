//! Assignability (Definition 14, §8.4), and the collections that take their type from it (§11).

use lockstep_syntax::hll::checked::{Expr, ExprKind};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::hll::{codes, tree};
use lockstep_syntax::{Span, Stop};

use super::judgment::{Checker, Flagged, Typed};
use super::relations::{is_sort, rebuilt, widened};
use super::types::Shape;
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    COLLECTION "hll/collection" "(collection)" ["HLL-7"]:
        "each ei : τi" => "{e1, …, en} : collection(τ1, …, τn) @ 0";
    FUNCTION_ASSIGNABILITY "hll/function-assignability" "Restriction 4" ["HLL-32"]:
        "a function is assigned to another,  their integer parameters have the same ranges"
        => "the assignment is allowed";
}

notes! { Erratum:
    POINTWISE_ASSIGNMENT "hll/erratum-pointwise-assignment" "Definition 14":
        "integers of any range are assignable inside tuples, structures and arrays of any rank";
    SORT_COLLECTION "hll/erratum-sort-collection" "Definition 14, §11.4":
        "a collection cannot define a function of a sort, whose values have no order";
}

/// Checks one item of a collection against the type of its place.
type ItemRule<'r, 'p> =
    &'r dyn Fn(&mut Checker<'p>, &'p tree::Expr, &Type) -> Result<Flagged, Stop>;

const ITEM: &str = "this item of the collection";

impl<'p> Checker<'p> {
    /// The premise that a right-hand side is assignable to the type `place`.
    pub fn assigned(
        &mut self,
        rhs: &'p tree::Expr,
        place: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<Flagged, Stop> {
        if let tree::ExprKind::Collection(items) = &rhs.kind {
            let item: ItemRule =
                &|checker, item, place| checker.assigned(item, place, premise, ITEM);
            return self.typed(rhs.span, |checker| {
                checker.collection(items, place, rhs.span, premise, item)
            });
        }
        let value = self.expr(rhs)?;
        self.require_assignable(&value.expr, place, premise, role).map(|()| value)
    }

    /// The same premise, where `place` is the type of an expression and not of a declaration, so
    /// that subsumption may raise its sorts.
    pub fn assigned_to_supertype(
        &mut self,
        rhs: &'p tree::Expr,
        place: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<Flagged, Stop> {
        if let tree::ExprKind::Collection(items) = &rhs.kind {
            let item: ItemRule =
                &|checker, item, place| checker.assigned_to_supertype(item, place, premise, ITEM);
            return self.typed(rhs.span, |checker| {
                checker.collection(items, place, rhs.span, premise, item)
            });
        }
        let value = self.expr(rhs)?;
        self.meet(place, &value.expr.ty);
        let raised = self.sorts.union(place, &value.expr.ty);
        self.require_assignable(&value.expr, raised.as_ref().unwrap_or(place), premise, role)?;
        Ok(value)
    }

    /// The same premise, of an expression that has been checked.
    pub fn require_assignable(
        &mut self,
        value: &Expr,
        place: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        if !self.sorts.assignable(place, &value.ty) {
            let only_ranges = self.sorts.assignable_but_for_ranges(place, &value.ty);
            let premise =
                if only_ranges { FUNCTION_ASSIGNABILITY.premise("same ranges") } else { premise };
            return Err(self.mismatch(value, &format!("`{place}`"), premise, role));
        }
        self.meet(place, &value.ty);
        if !self.sorts.assignable_as_printed(place, &value.ty) {
            self.recorder.apply(&POINTWISE_ASSIGNMENT, value.span);
        }
        if let Type::Function(_) = place {
            self.recorder.apply(&FUNCTION_ASSIGNABILITY, value.span);
        }
        Ok(())
    }

    fn collection(
        &mut self,
        items: &'p [tree::Expr],
        place: &Type,
        span: Span,
        premise: Premise,
        item_rule: ItemRule<'_, 'p>,
    ) -> Derived<Typed> {
        let refuse = |cause: &str| {
            premise.rejects(span, format!("a collection cannot be `{place}`: {cause}"))
        };
        let (count, places) = match (place.mapping(), Shape::after(place, 1)) {
            (Some(mapping), Some(rest)) => {
                let first = &mapping.domains[0];
                if is_sort(first) {
                    self.recorder.apply(&SORT_COLLECTION, span);
                    return Err(refuse("the values of a sort have no order"));
                }
                let count =
                    codes::cardinal(first).ok_or_else(|| refuse("its domain is infinite"))?;
                (count, vec![rest.of(mapping.element.clone()); items.len()])
            }
            _ if place.is_scalar() => return Err(refuse("that is a scalar")),
            _ => (place.fields().len().into(), place.fields().into_iter().cloned().collect()),
        };
        if count != items.len() {
            return Err(refuse(&format!("that takes {count} items, and it has {}", items.len())));
        }
        let items =
            items.iter().zip(&places).map(|(item, place)| Ok(item_rule(self, item, place)?.expr));
        let items = items.collect::<Result<Vec<_>, Stop>>()?;
        let ty = widened(&self.covering(place, &items));
        COLLECTION.gives(Typed::varying(ExprKind::Collection(items), ty))
    }

    /// The type `place`, with its components raised to cover the items that fill it.
    fn covering(&self, place: &Type, items: &[Expr]) -> Type {
        let cover =
            |ty: &Type, item: &Type| self.sorts.union(ty, item).expect("the item fits its place");
        rebuilt(place, |position, component| match place.mapping() {
            None => cover(component, &items[position].ty),
            Some(mapping) => items.iter().fold(component.clone(), |ty, item| {
                let row = item.ty.mapping().filter(|_| mapping.domains.len() > 1);
                cover(&ty, row.map_or(&item.ty, |row| &row.element))
            }),
        })
    }

    /// A collection that is assigned to nothing has the shape of a tuple.
    pub fn unplaced_collection(&mut self, items: &'p [tree::Expr]) -> Derived<Typed> {
        let items = items.iter().map(|item| Ok(self.expr(item)?.expr));
        let items = items.collect::<Result<Vec<_>, Stop>>()?;
        let ty = Type::Tuple(items.iter().map(|item| item.ty.clone()).collect());
        COLLECTION.gives(Typed::varying(ExprKind::Collection(items), ty))
    }
}
