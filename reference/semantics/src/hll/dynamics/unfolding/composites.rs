//! Unfolds accesses, collections and `with`, at indexes that may be unknown (§16.22 to §16.24).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Accessor, Expr};
use lockstep_syntax::hll::types::Type;
use rug::Integer;

use super::{Known, Site, Unfolder};
use crate::hll::dynamics::composites::are_within;
use crate::hll::dynamics::domain::{Key, cardinal, is_empty, points, rank, type_at};
use crate::hll::dynamics::environment::domains_of;
use crate::hll::dynamics::value::Value;

/// A function is unfolded at each value of its unknown arguments, if there are at most this many.
const MOST_ENTRIES: u32 = 256;

/// The keys, with each value in turn for those unknown ones whose domain is `taken`.
pub(super) fn completions(
    keys: Vec<Known>,
    domains: &[Type],
    taken: impl Fn(&Type) -> bool,
) -> impl Iterator<Item = Vec<Known>> {
    let open: Vec<_> =
        (0..keys.len()).filter(|&i| keys[i].is_none() && taken(&domains[i])).collect();
    points(open.iter().map(|&i| domains[i].clone()).collect()).map(move |point| {
        let mut keys = keys.clone();
        for (&i, value) in open.iter().zip(point) {
            keys[i] = Some(value);
        }
        keys
    })
}

/// Whether the unknown arguments of a function have too many values to be taken one by one.
fn is_generic(arguments: &[Known], domains: &[Type]) -> bool {
    let open = || domains.iter().zip(arguments).filter(|(_, key)| key.is_none()).map(|(ty, _)| ty);
    let combinations: Option<Integer> = open().map(cardinal).product();
    !open().any(is_empty) && combinations.is_none_or(|count| count > MOST_ENTRIES)
}

impl<'m> Unfolder<'m, '_> {
    fn keys(&mut self, accessor: &'m Accessor, site: &Site<'m>) -> Result<Vec<Known>, Stop> {
        match accessor {
            Accessor::Field(position) => Ok(vec![Known::field(*position)]),
            Accessor::Element(indexes) => self.scalars(indexes, site),
        }
    }

    #[inline(never)]
    pub(super) fn access(
        &mut self,
        composite: &'m Expr,
        accessor: &'m Accessor,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let keys = self.keys(accessor, site)?;
        if !are_within(&keys, &composite.ty) {
            return Ok(Some(Value::Nil));
        }
        match keys.contains(&None) {
            true => self.unknown_entry(composite, keys, path, site),
            false => self.unfold(composite, &[&keys, path].concat(), site),
        }
    }

    #[inline(never)]
    fn unknown_entry(
        &mut self,
        composite: &'m Expr,
        mut keys: Vec<Known>,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let domains = domains_of(composite);
        let generic = matches!(composite.ty, Type::Function(_)) && is_generic(&keys, domains);
        let stays_unknown = |domain: &Type| generic && matches!(domain, Type::Int(_));
        for (key, _) in keys.iter_mut().zip(domains).filter(|(_, domain)| stays_unknown(domain)) {
            *key = None;
        }
        for entry in completions(keys, domains, |domain| !stays_unknown(domain)) {
            self.unfold(composite, &[&entry, path].concat(), site)?;
        }
        Ok(None)
    }

    #[inline(never)]
    pub(super) fn collection(
        &mut self,
        ty: &Type,
        items: &'m [Expr],
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let position = match (ty.mapping(), &path[0]) {
            (None, field) => field.position(),
            (Some(mapping), Some(key)) => rank(&mapping.domains[0], key),
            (Some(_), None) => {
                for item in items {
                    self.unfold(item, &path[1..], site)?;
                }
                return Ok(None);
            }
        };
        self.unfold(&items[position], &path[1..], site)
    }

    #[inline(never)]
    pub(super) fn with(
        &mut self,
        old: &'m Expr,
        accessors: &'m [Accessor],
        new: &'m Expr,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let (mut named, mut ty, mut within) = (Vec::new(), &old.ty, true);
        for accessor in accessors {
            let keys = self.keys(accessor, site)?;
            within &= are_within(&keys, ty);
            ty = type_at(ty, &keys);
            named.extend(keys);
        }
        if !within {
            return Ok(Some(Value::Nil));
        }
        let differs =
            named.iter().zip(path).any(|pair| matches!(pair, (Some(a), Some(b)) if a != b));
        let certain = !named.contains(&None);
        if differs {
            return Ok(self.unfold(old, path, site)?.filter(|_| certain));
        }
        let (prefix, rest) = path.split_at(named.len());
        let replaced = self.unfold(new, rest, site)?;
        if certain && !prefix.contains(&None) {
            return Ok(replaced);
        }
        self.unfold(old, path, site)?;
        Ok(None)
    }
}
