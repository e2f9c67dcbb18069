//! The predicates and relations on types (§6.10).

use std::collections::BTreeSet;
use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::types::{Field, Mapping, Sort, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether the fields of a type, or its elements, all pass the test. A scalar has neither.
fn components(ty: &Type, test: fn(&Type) -> bool) -> bool {
    deeper(|| match ty.mapping() {
        Some(mapping) => test(&mapping.element),
        None => ty.fields().into_iter().all(test),
    })
}

/// Definition 3.
pub fn sized(ty: &Type) -> bool {
    *ty != Type::INT && components(ty, sized)
}

/// Definition 4, amended to look inside tuples and structures.
pub fn finite_domain(ty: &Type) -> bool {
    finite_at_top(ty) && components(ty, finite_domain)
}

/// Definition 4 as printed.
pub fn finite_domain_as_printed(ty: &Type) -> bool {
    ty.mapping().is_none() || finite_at_top(ty) && components(ty, finite_domain_as_printed)
}

fn finite_at_top(ty: &Type) -> bool {
    ty.mapping().is_none_or(|mapping| mapping.domains.iter().all(sized))
}

/// Definition 5, amended so that a sort needs an order only as a parameter.
pub fn ordered_domain(ty: &Type) -> bool {
    match ty.mapping() {
        Some(mapping) => !mapping.domains.iter().any(is_sort),
        None => components(ty, ordered_domain),
    }
}

/// Definition 5 as printed.
pub fn ordered_domain_as_printed(ty: &Type) -> bool {
    match ty.mapping() {
        Some(_) => ordered_domain(ty),
        None => !is_sort(ty) && components(ty, ordered_domain_as_printed),
    }
}

pub fn is_sort(ty: &Type) -> bool {
    matches!(ty, Type::Sort(_))
}

/// Whether a type stands for one that is still being inferred. No real enumeration is empty.
pub fn is_unknown(ty: &Type) -> bool {
    matches!(ty, Type::Enum(enumeration) if enumeration.values.is_empty())
}

/// Whether a scalar type has no value.
pub fn is_empty(ty: &Type) -> bool {
    codes::cardinal(ty).is_some_and(|count| count == 0)
}

/// Whether a type is a mapping with no elements.
pub fn has_empty_domain(ty: &Type) -> bool {
    ty.mapping().is_some_and(|mapping| mapping.domains.iter().any(is_empty))
}

/// Definition 8.
pub fn no_empty_type(ty: &Type) -> bool {
    has_empty_domain(ty) || !is_empty(ty) && components(ty, no_empty_type)
}

/// Definition 10.
pub fn final_base_type(mut ty: &Type) -> &Type {
    while let Some(mapping) = ty.mapping() {
        ty = &mapping.element;
    }
    ty
}

/// Definition 9.
pub fn compatible(a: &Type, b: &Type) -> bool {
    pointwise(a, b, &same_kind, &same_kind)
}

fn same_kind(a: &Type, b: &Type) -> bool {
    both_integers(a, b) || is_sort(a) && is_sort(b) || a.is_scalar() && a == b
}

fn both_integers(a: &Type, b: &Type) -> bool {
    matches!((a, b), (Type::Int(_), Type::Int(_)))
}

/// Each of two scalar types is a subtype of the other.
fn same_values(a: &Type, b: &Type) -> bool {
    a == b || both_integers(a, b) && is_empty(a) && is_empty(b)
}

type Relation<'r> = &'r dyn Fn(&Type, &Type) -> bool;

/// Two types have one shape, with related function parameters and related scalar components.
fn pointwise(a: &Type, b: &Type, parameters: Relation, scalars: Relation) -> bool {
    let inner = |a: &Type, b: &Type| deeper(|| pointwise(a, b, parameters, scalars));
    let pairs = |a: &[Type], b: &[Type], related: Relation| {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| related(a, b))
    };
    match (a, b) {
        (Type::Tuple(a), Type::Tuple(b)) => pairs(a, b, &inner),
        (Type::Struct(a), Type::Struct(b)) => {
            let related = |(a, b): (&Field, &Field)| a.name == b.name && inner(&a.ty, &b.ty);
            a.len() == b.len() && a.iter().zip(b.iter()).all(related)
        }
        (Type::Array(a), Type::Array(b)) => a.domains == b.domains && inner(&a.element, &b.element),
        (Type::Function(a), Type::Function(b)) => {
            pairs(&a.domains, &b.domains, parameters) && inner(&a.element, &b.element)
        }
        _ => a.is_scalar() && b.is_scalar() && (is_unknown(a) || is_unknown(b) || scalars(a, b)),
    }
}

/// A composite type with each of its fields replaced, or its element, which is at position 0.
pub fn rebuilt(ty: &Type, component: impl Fn(usize, &Type) -> Type) -> Type {
    let mapping = |mapping: &Mapping| {
        let element = deeper(|| component(0, &mapping.element));
        Rc::new(Mapping { domains: mapping.domains.clone(), element })
    };
    let field = |(position, ty)| deeper(|| component(position, ty));
    match ty {
        Type::Array(array) => Type::Array(mapping(array)),
        Type::Function(function) => Type::Function(mapping(function)),
        Type::Tuple(types) => Type::Tuple(types.iter().enumerate().map(field).collect()),
        Type::Struct(fields) => {
            let types = ty.fields().into_iter().enumerate().map(field);
            let named = fields.iter().zip(types).map(|(f, ty)| Field { name: f.name.clone(), ty });
            Type::Struct(Rc::new(named.collect()))
        }
        scalar => scalar.clone(),
    }
}

/// The type with every integer component made a plain `int`. Domains stay as they are.
pub fn widened(ty: &Type) -> Type {
    match ty {
        Type::Int(_) => Type::INT,
        _ => rebuilt(ty, |_, component| widened(component)),
    }
}

/// The type with `size` in place of every plain `int` component (Definition 3).
pub fn with_size(ty: &Type, size: &Type) -> Type {
    match ty {
        Type::Int(None) => size.clone(),
        _ => rebuilt(ty, |_, component| with_size(component, size)),
    }
}

/// The order of a model's sorts (§6.3), and the relations that rest on it.
#[derive(Default)]
pub struct Sorts {
    /// The sorts strictly below each, by name.
    below: FxHashMap<String, FxHashSet<String>>,
}

impl Sorts {
    /// Enters a sort above these, which have been entered. Returns how many are below it.
    pub fn enter(&mut self, name: &str, subsorts: &[Rc<Sort>]) -> usize {
        let direct = subsorts.iter().flat_map(|sort| &sort.names);
        let below: FxHashSet<_> =
            direct.flat_map(|name| self.below[name].iter().chain([name])).cloned().collect();
        self.below.entry(name.to_owned()).or_insert(below).len()
    }

    fn strictly_below(&self, name: &str, others: &BTreeSet<String>) -> bool {
        others.iter().any(|other| self.below[other].contains(name))
    }

    /// Definition 12.
    fn subsort(&self, a: &Sort, b: &Sort) -> bool {
        a.names.iter().all(|name| b.names.contains(name) || self.strictly_below(name, &b.names))
    }

    /// Definition 13: `a` is a subtype of `b`.
    pub fn subtype(&self, a: &Type, b: &Type) -> bool {
        pointwise(a, b, &same_values, &|a, b| self.scalar_subtype(a, b))
    }

    fn scalar_subtype(&self, a: &Type, b: &Type) -> bool {
        match (a, b) {
            (Type::Sort(a), Type::Sort(b)) => self.subsort(a, b),
            (Type::Int(_), Type::Int(None)) => true,
            (Type::Int(Some(inner)), Type::Int(Some(outer))) => {
                inner.low > inner.high || outer.low <= inner.low && inner.high <= outer.high
            }
            _ => a == b,
        }
    }

    /// Definition 14 without collections, amended to be pointwise in every composite.
    pub fn assignable(&self, place: &Type, value: &Type) -> bool {
        self.assignable_with(place, value, &same_values)
    }

    /// The same, but for the ranges of integer parameters, which Restriction 4 is about.
    pub fn assignable_but_for_ranges(&self, place: &Type, value: &Type) -> bool {
        self.assignable_with(place, value, &|a, b| both_integers(a, b) || a == b)
    }

    fn assignable_with(&self, place: &Type, value: &Type, parameters: Relation) -> bool {
        pointwise(value, place, parameters, &|a, b| {
            both_integers(a, b) || self.scalar_subtype(a, b)
        })
    }

    /// Whether Definition 14 as printed allows an assignment that [`Self::assignable`] does.
    pub fn assignable_as_printed(&self, place: &Type, value: &Type) -> bool {
        match (place, value) {
            (Type::Array(array), _) if array.domains.len() > 1 => self.subtype(value, place),
            (Type::Array(a), Type::Array(b)) | (Type::Function(a), Type::Function(b)) => {
                deeper(|| self.assignable_as_printed(&a.element, &b.element))
            }
            _ => both_integers(place, value) || self.subtype(value, place),
        }
    }

    /// A supertype of both types (Definition 11), if they have one. It is the least, except that
    /// two different integer types give `int`.
    pub fn union(&self, a: &Type, b: &Type) -> Option<Type> {
        pointwise(a, b, &same_values, &same_kind).then(|| self.merged(a, b))
    }

    fn merged(&self, a: &Type, b: &Type) -> Type {
        match (a, b) {
            _ if a == b || is_unknown(b) => a.clone(),
            _ if is_unknown(a) => b.clone(),
            (Type::Int(_), _) => Type::INT,
            (Type::Sort(a), Type::Sort(b)) => Type::Sort(self.sort_union(a, b)),
            _ => {
                let others = b.mapping().map_or_else(|| b.fields(), |b| vec![&b.element]);
                rebuilt(a, |position, component| self.merged(component, others[position]))
            }
        }
    }

    fn sort_union(&self, a: &Rc<Sort>, b: &Rc<Sort>) -> Rc<Sort> {
        if self.subsort(b, a) {
            return a.clone();
        }
        let greatest = |sort: &Sort, other: &Sort| {
            let names = sort.names.iter().filter(|name| !self.strictly_below(name, &other.names));
            names.cloned().collect::<Vec<_>>()
        };
        let names = greatest(a, b).into_iter().chain(greatest(b, a)).collect();
        let mut values = [&a.values[..], &b.values].concat();
        values.sort();
        values.dedup();
        Rc::new(Sort { names, values })
    }
}
