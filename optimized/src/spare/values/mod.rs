//! The values of §4.1, and the operators on them (§4.2, §4.3).

mod cells;
mod enumeration;
mod function;
mod heap;
mod join;
mod merge;
mod meter;
mod numbering;
mod order;
mod standard;
mod trie;
mod value;

use lockstep_syntax::Limits;
use lockstep_syntax::spare::domains::{DomainId, Domains, Need, Structure};
use lockstep_syntax::spare::subject::Subject;
use rustc_hash::FxHashMap;

use super::halt::{Evaluated, Halt};
use enumeration::Order;
pub use function::{Arrow, Closure, Function, RoutineId};
pub use heap::{Heap, Row};
pub use trie::Root;
pub use value::{Kind, Typed, Value};

/// The heap, with what the domains say about its values.
pub struct Values<'a> {
    pub heap: Heap,
    pub domains: &'a Domains,
    limits: Limits,
    /// By domain, where they exist.
    bottoms: Vec<Option<Value>>,
    tops: Vec<Option<Value>>,
    orders: FxHashMap<DomainId, Order>,
    /// The answers of [`Domains::offers`] for the tags met so far, keyed as in `standard`.
    offered: FxHashMap<(DomainId, std::mem::Discriminant<Need>, Option<DomainId>), bool>,
}

impl<'a> Values<'a> {
    pub fn new(domains: &'a Domains, subject: &Subject, limits: &Limits) -> Self {
        let mut values = Values {
            heap: Heap::new(domains, subject, limits),
            domains,
            limits: *limits,
            bottoms: Vec::new(),
            tops: Vec::new(),
            orders: FxHashMap::default(),
            offered: FxHashMap::default(),
        };
        for domain in domains.ids() {
            if let Structure::Enumeration(enumeration) = domains.structure(domain) {
                values.orders.insert(domain, Order::of(enumeration));
            }
            let (bottom, top) = (values.derive_bottom(domain), values.derive_top(domain));
            values.bottoms.push(bottom);
            values.tops.push(top);
        }
        values
    }

    /// J28. A domain comes after its parts, so theirs are known.
    fn derive_bottom(&mut self, domain: DomainId) -> Option<Value> {
        match self.domains.structure(domain) {
            Structure::Lifted(_) => Some(Value::added_bottom(domain)),
            Structure::Topped(base) => self.least(*base),
            Structure::Product(parts) => {
                let parts: Option<Row> = parts.iter().map(|&part| self.least(part)).collect();
                Some(self.heap.tuple(parts?))
            }
            Structure::Powerset(_) => Some(Value::EMPTY_SET),
            Structure::Store { .. } => Some(Value::EMPTY_STORE),
            Structure::Enumeration(_) => self.orders[&domain].least.map(Value::string),
            Structure::Function { .. } => Some(Value::BOTTOM_FUNCTION),
            Structure::Primitive(_) | Structure::Union(_) | Structure::List(_) => None,
        }
    }

    /// J29.
    fn derive_top(&mut self, domain: DomainId) -> Option<Value> {
        match self.domains.structure(domain) {
            Structure::Lifted(base) => self.greatest(*base),
            Structure::Topped(_) => Some(Value::added_top(domain)),
            Structure::Product(parts) => {
                let parts: Option<Row> = parts.iter().map(|&part| self.greatest(part)).collect();
                Some(self.heap.tuple(parts?))
            }
            Structure::Enumeration(_) => self.orders[&domain].greatest.map(Value::string),
            Structure::Function { .. } => Some(Value::TOP_FUNCTION),
            Structure::Primitive(_)
            | Structure::Union(_)
            | Structure::Powerset(_)
            | Structure::List(_)
            | Structure::Store { .. } => None,
        }
    }

    #[inline]
    pub fn least(&self, domain: DomainId) -> Option<Value> {
        self.bottoms[domain.0 as usize]
    }

    #[inline]
    pub fn greatest(&self, domain: DomainId) -> Option<Value> {
        self.tops[domain.0 as usize]
    }

    pub fn bottom(&self, domain: DomainId) -> Evaluated {
        let missing = || Halt::stuck(format!("{} has no bottom (J28)", self.domains.show(domain)));
        self.least(domain).ok_or_else(missing)
    }

    pub fn top(&self, domain: DomainId) -> Evaluated {
        let missing = || Halt::stuck(format!("{} has no top (J29)", self.domains.show(domain)));
        self.greatest(domain).ok_or_else(missing)
    }

    /// Rule 31.41. A store of `range` holds no entry for its bottom, so equal stores are one value.
    #[inline]
    pub fn update(&mut self, store: Value, key: Value, value: Value, range: DomainId) -> Value {
        self.heap.bind(store, key, (self.least(range) != Some(value)).then_some(value))
    }
}

/// The domain under any `lifted` and `topped`.
#[inline]
pub fn base(domains: &Domains, mut domain: DomainId) -> &Structure {
    while let Structure::Lifted(base) | Structure::Topped(base) = domains.structure(domain) {
        domain = *base;
    }
    domains.structure(domain)
}

/// The domains of a store's keys and values.
#[inline]
pub fn stored(domains: &Domains, store: DomainId) -> [DomainId; 2] {
    match *base(domains, store) {
        Structure::Store { key, value } => [key, value],
        _ => unreachable!("the checker has found it to be a store"),
    }
}
