//! The values of finite types and the scalar components of composite ones, in order (§6.11, §6.12).
//!
//! A *path* leads from a composite down to a component. It has one key for each step: the position
//! of a field, or a value of one of a mapping's domains. So `a[1, 2].x` has three keys.

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::types::{Label, Type};
use lockstep_syntax::{Fuel, Limit, Limits, Stop};
use rug::Integer;

use super::value::Value;

/// A key of a path. Unfolding has keys that it does not know, and evaluation has none.
pub trait Key: Clone + From<Value> {
    fn known(&self) -> Option<&Value>;

    fn field(position: usize) -> Self {
        Value::Int(position.into()).into()
    }

    fn position(&self) -> usize {
        let position = self.known().and_then(Value::integer).and_then(Integer::to_usize);
        position.expect("a field is selected by its position")
    }
}

impl Key for Value {
    fn known(&self) -> Option<&Value> {
        Some(self)
    }
}

impl Key for Option<Value> {
    fn known(&self) -> Option<&Value> {
        self.as_ref()
    }
}

fn labels(ty: &Type) -> &[Label] {
    match ty {
        Type::Enum(ty) => &ty.values,
        Type::Sort(ty) => &ty.values,
        _ => unreachable!("{ty:?} is not a finite scalar type"),
    }
}

/// The number of values of a scalar type (Definition 7), with `None` for the plain `int`.
pub fn cardinal(ty: &Type) -> Option<Integer> {
    Some(match ty {
        Type::Bool => 2.into(),
        Type::Int(range) => {
            let range = range.as_ref()?;
            (range.high.clone() - &range.low + 1u8).max(Integer::new())
        }
        _ => labels(ty).len().into(),
    })
}

pub fn is_empty(ty: &Type) -> bool {
    cardinal(ty).is_some_and(|count| count == 0)
}

/// The place of a value in its finite type, from 0 (§11.4).
pub fn rank(ty: &Type, value: &Value) -> usize {
    let rank = match (ty, value) {
        (Type::Bool, Value::Bool(truth)) => Some(usize::from(*truth)),
        (Type::Int(Some(range)), Value::Int(n)) => (n.clone() - &range.low).to_usize(),
        (_, Value::Label(label)) => labels(ty).binary_search(label).ok(),
        _ => None,
    };
    rank.unwrap_or_else(|| unreachable!("{value:?} is not in {ty:?}"))
}

/// The value of a finite type that has this rank, unless the type has too few.
pub fn ranked(ty: &Type, rank: usize) -> Option<Value> {
    match ty {
        Type::Bool => [false, true].get(rank).copied().map(Value::Bool),
        Type::Int(Some(range)) => {
            Some(range.low.clone() + rank).filter(|n| *n <= range.high).map(Value::Int)
        }
        _ => labels(ty).get(rank).copied().map(Value::Label),
    }
}

/// Every choice of one value from each of some finite types, in lexicographic order (§6.12.3).
pub fn points(domains: Vec<Type>) -> impl Iterator<Item = Vec<Value>> {
    let mut upcoming = (!domains.iter().any(is_empty)).then(|| vec![0; domains.len()]);
    std::iter::from_fn(move || {
        let mut ranks = upcoming.take()?;
        let point = domains.iter().zip(&ranks).map(|(ty, &rank)| ranked(ty, rank)).collect();
        let turning = (0..ranks.len()).rfind(|&i| ranked(&domains[i], ranks[i] + 1).is_some());
        if let Some(turning) = turning {
            ranks[turning] += 1;
            ranks[turning + 1..].fill(0);
            upcoming = Some(ranks);
        }
        point
    })
}

/// The fuel for a point. Its first few keys are paid for by what is derived there.
pub fn cost<K>(point: &[K]) -> u64 {
    point.len().saturating_sub(4) as u64
}

/// The path to each scalar of a type with finite domains, depth first (§6.12.4).
pub fn components<K: Key>(
    ty: &Type,
    limits: &Limits,
    fuel: &mut Fuel,
) -> Result<Vec<Vec<K>>, Stop> {
    let (mut paths, mut pending) = (Vec::new(), vec![(Vec::<K>::new(), ty)]);
    while let Some((path, ty)) = pending.pop() {
        let siblings = pending.len();
        if ty.is_scalar() {
            paths.push(path);
        } else if let Some(mapping) = ty.mapping() {
            for point in points(mapping.domains.clone()) {
                fuel.burn(cost(&point))?;
                let keys = point.into_iter().map(K::from);
                pending.push((path.iter().cloned().chain(keys).collect(), &mapping.element));
                limits.check(Limit::Scalars, paths.len() + pending.len())?;
            }
        } else {
            for (position, field) in ty.fields().into_iter().enumerate() {
                pending.push(([&path[..], &[K::field(position)]].concat(), field));
            }
        }
        fuel.burn((pending.len() - siblings) as u64)?;
        pending[siblings..].reverse();
    }
    Ok(paths)
}

/// The type of the first component of a path, and the rest of the path.
fn descend<'t, 'p, K: Key>(ty: &'t Type, path: &'p [K]) -> (&'t Type, &'p [K]) {
    match ty {
        Type::Tuple(types) => (&types[path[0].position()], &path[1..]),
        Type::Struct(fields) => (&fields[path[0].position()].ty, &path[1..]),
        Type::Array(mapping) | Type::Function(mapping) => {
            (&mapping.element, &path[mapping.domains.len()..])
        }
        _ => unreachable!("a scalar has no components"),
    }
}

/// The type of the component at the end of a path.
pub fn type_at<'t, K: Key>(mut ty: &'t Type, mut path: &[K]) -> &'t Type {
    while !path.is_empty() {
        (ty, path) = descend(ty, path);
    }
    ty
}

/// The type that each key of a path is drawn from.
pub fn key_types<K: Key>(mut ty: &Type, mut path: &[K]) -> Vec<Type> {
    let mut types = Vec::new();
    while !path.is_empty() {
        match ty.mapping() {
            Some(mapping) => types.extend(mapping.domains.iter().cloned()),
            None => types.push(Type::INT),
        }
        (ty, path) = descend(ty, path);
    }
    types
}

/// A path as a model writes it, with `_` for a key that is not known.
pub fn show_path<K: Key>(model: &Model, mut ty: &Type, mut path: &[K]) -> String {
    let mut text = String::new();
    while !path.is_empty() {
        let (component, rest) = descend(ty, path);
        let show = |key: &K| key.known().map_or("_".to_owned(), |value| value.show(model));
        let keys = path[..path.len() - rest.len()].iter().map(show).collect::<Vec<_>>().join(",");
        text += &match ty {
            Type::Array(_) => format!("[{keys}]"),
            Type::Function(_) => format!("({keys})"),
            Type::Struct(fields) => format!(".{}", fields[path[0].position()].name),
            _ => format!(".{keys}"),
        };
        (ty, path) = (component, rest);
    }
    text
}
