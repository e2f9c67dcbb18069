//! What a value holds, given its domain.

use std::slice::from_ref;

use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::spare::subject::Subject;

use crate::spare::values::{self, Heap, Typed, Value};

pub struct Shapes<'a> {
    pub heap: &'a mut Heap,
    pub bottoms: &'a [Option<Value>],
    pub domains: &'a Domains,
    pub subject: &'a Subject,
}

impl<'a> Shapes<'a> {
    /// Of a string or a node.
    #[inline]
    pub fn name(&self, Typed { value, domain }: Typed) -> &'a str {
        match values::base(self.domains, domain) {
            Structure::Enumeration(enumeration) => &enumeration.values[value.payload()],
            _ => &self.subject.node(self.heap.numbering.node(value)).name,
        }
    }

    /// What a tuple, a list or a set holds, in the order written.
    pub fn items(
        &mut self,
        Typed { value, domain }: Typed,
    ) -> impl Iterator<Item = Typed> + use<'a> {
        let (items, domains) = match values::base(self.domains, domain) {
            Structure::Product(domains) => (self.heap.components(value).to_vec(), &domains[..]),
            Structure::List(item) => (self.heap.items(value), from_ref(item)),
            Structure::Powerset(of) => (self.heap.ascending_elements(value), from_ref(of)),
            _ => unreachable!("the value is written as an array"),
        };
        items.into_iter().zip(domains.iter().cycle()).map(|(item, &domain)| item.of(domain))
    }

    /// What a store gives for a key that it does not hold.
    #[inline]
    pub fn default(&self, store: DomainId) -> Option<Typed> {
        let [_, range] = values::stored(self.domains, store);
        Some(self.bottoms[range.0 as usize]?.of(range))
    }
}
