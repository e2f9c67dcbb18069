//! Ascending value order, in which sets and stores are walked and written.

use std::cmp::Ordering;
use std::rc::Rc;

use lockstep_syntax::deeper;

use super::{Heap, Kind, Value};
use crate::spare::pass::Pass;

impl Heap {
    pub fn ascending_elements(&mut self, set: Value) -> Vec<Value> {
        let mut elements = self.elements(set);
        self.meter.owe(elements.len());
        if !self.are_ordered(elements.first().copied(), elements.last().copied()) {
            elements.sort_by(|&a, &b| self.compare(a, b));
        }
        elements
    }

    pub fn ascending_entries(&mut self, store: Value) -> Vec<[Value; 2]> {
        let mut entries = self.entries(store);
        self.meter.owe(entries.len());
        entries.sort_by(|a, b| self.compare(a[0], b[0]));
        entries
    }

    pub fn has_ordered_keys(&mut self, store: Value) -> bool {
        self.are_ordered(
            self.outer_key(store, u32::trailing_zeros),
            self.outer_key(store, u32::ilog2),
        )
    }

    /// Whether the words between two are sure to be in ascending value order (`spare/ordered-keys`).
    #[inline]
    fn are_ordered(&mut self, least: Option<Value>, greatest: Option<Value>) -> bool {
        let are_ordered = least.zip(greatest).is_some_and(|(a, b)| match [a.kind(), b.kind()] {
            [Kind::Node, Kind::Node] => self.numbering.are_akin([a, b]),
            [Kind::SmallInteger, Kind::SmallInteger] | [Kind::String, Kind::String] => true,
            _ => false,
        });
        if are_ordered {
            self.tally.count(Pass::OrderedKeys);
        }
        are_ordered
    }

    /// Of two values of one domain, which holds no function.
    fn compare(&mut self, a: Value, b: Value) -> Ordering {
        match (a.kind(), b.kind()) {
            _ if a == b => Ordering::Equal,
            (Kind::AddedBottom, Kind::AddedBottom) => b.cmp(&a),
            (Kind::AddedTop, Kind::AddedTop)
            | (Kind::SmallInteger, Kind::SmallInteger)
            | (Kind::Boolean, Kind::Boolean)
            | (Kind::String, Kind::String) => a.cmp(&b),
            (Kind::Node, Kind::Node) => self.numbering.node(a).cmp(&self.numbering.node(b)),
            (Kind::AddedBottom, _) | (_, Kind::AddedTop) => Ordering::Less,
            (Kind::AddedTop, _) | (_, Kind::AddedBottom) => Ordering::Greater,
            (Kind::SmallInteger | Kind::LargeInteger, _) => {
                self.as_integer(a).cmp(&self.as_integer(b))
            }
            _ => deeper(|| self.compare_parts(a, b)),
        }
    }

    fn compare_parts(&mut self, a: Value, b: Value) -> Ordering {
        let first_difference = match a.kind() {
            Kind::Tagged => {
                let [left, right] = [a, b].map(|tagged| self.untag(tagged));
                match left.domain.cmp(&right.domain) {
                    Ordering::Equal => Ok([left.value, right.value]),
                    ordering => Err(ordering),
                }
            }
            Kind::Tuple => first_difference(self.components(a), self.components(b)),
            Kind::List => self.first_difference_of_lists(a, b),
            Kind::Set | Kind::Store => first_difference(&self.sequence(a), &self.sequence(b)),
            _ => unreachable!("a function is never an element or a key"),
        };
        match first_difference {
            Ok([left, right]) => self.compare(left, right),
            Err(ordering) => ordering,
        }
    }

    fn first_difference_of_lists(&mut self, a: Value, b: Value) -> Result<[Value; 2], Ordering> {
        let mut rest = [a, b];
        loop {
            self.meter.owe(1);
            match rest.map(|list| self.uncons(list)) {
                [Some([x, xs]), Some([y, ys])] if x == y => rest = [xs, ys],
                [Some([x, _]), Some([y, _])] => return Ok([x, y]),
                [left, right] => return Err(left.is_some().cmp(&right.is_some())),
            }
        }
    }

    /// A set's elements, or a store's keys and values in turn. It is kept, or else sorting sets of
    /// sets would take time exponential in their depth.
    fn sequence(&mut self, collection: Value) -> Rc<[Value]> {
        if let Some(known) = self.sequences.get(&collection) {
            return Rc::clone(known);
        }
        let sequence: Rc<[Value]> = match collection.kind() {
            Kind::Set => self.ascending_elements(collection).into(),
            _ => self.ascending_entries(collection).as_flattened().into(),
        };
        self.meter.fill(size_of_val(&*sequence));
        self.sequences.insert(collection, Rc::clone(&sequence));
        sequence
    }
}

/// The first two items that differ, or else the order of the lengths.
fn first_difference(left: &[Value], right: &[Value]) -> Result<[Value; 2], Ordering> {
    let differing = left.iter().zip(right).find(|(a, b)| a != b);
    differing.map(|(&a, &b)| [a, b]).ok_or_else(|| left.len().cmp(&right.len()))
}
