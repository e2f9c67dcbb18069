//! Projection and application (§16.22, §16.23), collections (§11) and `with` (§16.24).

use lockstep_syntax::Span;
use lockstep_syntax::hll::checked::{Accessor, Expr};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::types::Type;

use super::expression::known_nil;
use super::scope::{Scope, component, domains, field, position};
use super::{Unfolder, Unfolding};
use crate::hll::scalars::{Dimension, Function, Key, Operand, TermKind};
use crate::hll::value::{Cause, Code, Values, combinations, points};

/// A function at more combinations of unknown arguments than this has a generic entry.
const MOST_ENTRIES: usize = 256;

impl<'m> Unfolder<'m> {
    /// Every index with its domain. One that is known to be outside it becomes nil.
    #[inline(never)]
    fn indexes(
        &mut self,
        mapping: &Type,
        indexes: &'m [Expr],
        scope: &Scope<'m>,
    ) -> Unfolding<Vec<Dimension>> {
        let dimension = |(expr, domain): (&'m Expr, &Type)| {
            let values = Values::of(domain);
            let index = match self.shared(expr, scope)? {
                Operand::Known(Ok(code)) if !values.contains(&code) => {
                    Operand::Known(Err(Cause::Index.at(expr.span)))
                }
                index => index,
            };
            Ok(Dimension { index, values })
        };
        indexes.iter().zip(domains(mapping)).map(dimension).collect()
    }

    fn checked_index(&mut self, dimension: &Dimension, span: Span) -> Unfolding {
        let fit = Function::Fit(dimension.values.clone(), Cause::Index);
        self.apply(fit, dimension.index.clone(), span)
    }

    #[inline(never)]
    pub(super) fn element(
        &mut self,
        base: &'m Expr,
        indexes: &'m [Expr],
        scope: &Scope<'m>,
        path: &[Key],
        span: Span,
    ) -> Unfolding {
        let dimensions = self.indexes(&base.ty, indexes, scope)?;
        if let Some(nil) = known_nil(dimensions.iter().map(|dimension| &dimension.index)) {
            Ok(nil)
        } else if dimensions.iter().all(|dimension| known_key(dimension).is_some()) {
            self.within(base, scope, dimensions.iter().filter_map(known_key), path)
        } else {
            self.unknown_element(base, dimensions, scope, path, span)
        }
    }

    /// A table over the unknown indexes. The integer ones of a generic entry are its parameters.
    #[inline(never)]
    fn unknown_element(
        &mut self,
        base: &'m Expr,
        dimensions: Vec<Dimension>,
        scope: &Scope<'m>,
        path: &[Key],
        span: Span,
    ) -> Unfolding {
        let unknown = dimensions.iter().filter(|dimension| known_key(dimension).is_none());
        let generic = matches!(base.ty, Type::Function(_))
            && combinations(unknown.map(|dimension| &dimension.values)) > MOST_ENTRIES;
        let (mut keys, mut arguments, mut tabled) = (Vec::new(), Vec::new(), Vec::new());
        for (dimension, domain) in dimensions.into_iter().zip(domains(&base.ty)) {
            if generic && matches!(domain, Type::Int(_)) {
                keys.push(Some(Key::Parameter(scope.parameters + arguments.len() as u32)));
                arguments.push(self.checked_index(&dimension, span)?);
            } else {
                let key = known_key(&dimension);
                tabled.extend(key.is_none().then_some(dimension));
                keys.push(key);
            }
        }
        let axes: Vec<Values> = tabled.iter().map(|dimension| dimension.values.clone()).collect();
        self.spend(combinations(&axes))?;
        let inner = scope.widened(arguments.len());
        let mut entries = Vec::new();
        for point in points(&axes) {
            let mut codes = point.into_iter().map(Key::Known);
            let keys = keys.iter().filter_map(|key| key.clone().or_else(|| codes.next()));
            let entry = self.within(base, &inner, keys, path)?;
            entries.push(match arguments.is_empty() {
                true => entry,
                false => self.term(TermKind::Let(arguments[..].into(), entry), span)?,
            });
        }
        match tabled.is_empty() {
            true => Ok(entries.swap_remove(0)),
            false => self.term(TermKind::Table(tabled.into(), entries.into()), span),
        }
    }

    #[inline(never)]
    pub(super) fn collection(
        &mut self,
        expr: &Expr,
        items: &'m [Expr],
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        let (key, rest) = path.split_first().expect("a collection is composite");
        let Some(mapping) = expr.ty.mapping() else {
            return self.scalar(&items[position(key)], scope, rest);
        };
        let values = Values::of(&mapping.domains[0]);
        if let Key::Known(code) = key {
            let rank = values.rank(code).expect("a key is within its domain");
            return self.scalar(&items[rank], scope, rest);
        }
        self.spend(items.len())?;
        let entries = items.iter().map(|item| self.scalar(item, scope, rest));
        let entries = entries.collect::<Unfolding<_>>()?;
        let dimension = Dimension { index: key.clone().into(), values };
        self.term(TermKind::Table(Box::new([dimension]), entries), expr.span)
    }

    #[inline(never)]
    pub(super) fn with(
        &mut self,
        old: &'m Expr,
        accessors: &'m [Accessor],
        new: &'m Expr,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        let span = old.span.to(new.span);
        let place = self.place(&old.ty, accessors, scope, span)?;
        if let Some(nil) = known_nil(&place) {
            return Ok(nil);
        }
        // The two paths have one type up to the first field in which they differ.
        let differs = place.iter().zip(path).any(|pair| match pair {
            (Operand::Known(Ok(index)), Key::Known(key)) => index != key,
            _ => false,
        });
        if differs {
            let kept = self.scalar(old, scope, path)?;
            return self.guard(place, kept, span);
        }
        let replaced = self.scalar(new, scope, &path[place.len()..])?;
        let mut named = Operand::from(Code::TRUE);
        for (index, key) in place.into_iter().zip(path) {
            let same = self.binary(Binary::Equal, index, key.clone().into(), span)?;
            named = self.binary(Binary::BitAnd, named, same, span)?;
        }
        if let Operand::Known(_) = named {
            return Ok(replaced);
        }
        let kept = self.scalar(old, scope, path)?;
        self.term(TermKind::If(named, replaced, kept), span)
    }

    /// The path that some accessors name. Each index is nil where it is out of range.
    fn place(
        &mut self,
        mut ty: &Type,
        accessors: &'m [Accessor],
        scope: &Scope<'m>,
        span: Span,
    ) -> Unfolding<Vec<Operand>> {
        let mut place = Vec::new();
        for accessor in accessors {
            ty = match accessor {
                Accessor::Field(position) => {
                    place.push(field(*position).into());
                    component(ty, &[field(*position)])
                }
                Accessor::Element(indexes) => {
                    for dimension in self.indexes(ty, indexes, scope)? {
                        place.push(self.checked_index(&dimension, span)?);
                    }
                    &ty.mapping().expect("only a mapping has elements").element
                }
            };
        }
        Ok(place)
    }

    /// `value`, or nil at a step where one of `operands` is. None of them is known to be nil.
    pub(super) fn guard(
        &mut self,
        mut operands: Vec<Operand>,
        value: Operand,
        span: Span,
    ) -> Unfolding {
        operands.retain(|operand| !matches!(operand, Operand::Known(_)));
        match operands.is_empty() {
            true => Ok(value),
            false => self.term(TermKind::Guard(operands.into(), value), span),
        }
    }
}

fn known_key(dimension: &Dimension) -> Option<Key> {
    match &dimension.index {
        Operand::Known(Ok(code)) => Some(Key::Known(code.clone())),
        _ => None,
    }
}
