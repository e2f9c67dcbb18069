//! The join of two values (J26).

use lockstep_syntax::deeper;
use lockstep_syntax::spare::domains::{DomainId, Structure};

use super::enumeration::Minimal;
use super::merge::{Merge, Question};
use super::trie::Trie;
use super::{Function, Row, Value, Values};
use crate::spare::halt::{Evaluated, Halt};
use crate::spare::pass::Pass;

/// Why there is no join.
enum Gap {
    /// A topped domain fills this gap, and only this one.
    NoUpperBound,
    NoLeastBound,
    Halted(Halt),
}

type Joined<T = Value> = Result<T, Gap>;

/// Sets aside a part with no least bound, since a later part with no bound at all would prevail.
#[inline]
fn deferring<T>(part: Joined<T>) -> Joined<Option<T>> {
    match part {
        Err(Gap::NoLeastBound) => Ok(None),
        part => part.map(Some),
    }
}

impl Values<'_> {
    #[inline]
    pub fn join(&mut self, left: Value, right: Value, domain: DomainId) -> Evaluated {
        match self.bound(left, right, domain) {
            Ok(value) => self.heap.meter.settle(0).map(|()| value),
            Err(gap) => Err(self.no_join(gap, domain)),
        }
    }

    /// Rules 31.19 and 31.20.
    pub fn join_all(&mut self, values: impl IntoIterator<Item = Value>, of: DomainId) -> Evaluated {
        let mut values = values.into_iter();
        match values.next() {
            Some(first) => values.try_fold(first, |joined, next| self.join(joined, next, of)),
            None => self.bottom(of),
        }
    }

    #[cold]
    fn no_join(&self, gap: Gap, domain: DomainId) -> Halt {
        let lack = match gap {
            Gap::NoUpperBound => "no upper bound",
            Gap::NoLeastBound => "upper bounds, but no least one",
            Gap::Halted(halt) => return halt,
        };
        let domain = self.domains.show(domain);
        Halt::stuck(format!("two values of {domain} have no join: they have {lack} (J26)"))
    }

    #[inline]
    fn bound(&mut self, left: Value, right: Value, domain: DomainId) -> Joined {
        // A function joined with itself is a union, which applies it twice.
        if left == right && !self.domains[domain].holds_functions {
            self.heap.tally.count(Pass::SkipShared);
            return Ok(left);
        }
        let (bottom, top) = (self.least(domain), self.greatest(domain));
        if bottom == Some(right) || top == Some(left) {
            Ok(left)
        } else if bottom == Some(left) || top == Some(right) {
            Ok(right)
        } else if let Structure::Powerset(_) = self.domains.structure(domain) {
            Ok(self.heap.merge_sets(Merge::Union, left, right))
        } else {
            deeper(|| self.bound_by_structure(left, right, domain))
        }
    }

    /// Neither value is the domain's bottom or top.
    fn bound_by_structure(&mut self, left: Value, right: Value, domain: DomainId) -> Joined {
        self.heap.meter.settle(1).map_err(Gap::Halted)?;
        match self.domains.structure(domain) {
            Structure::Primitive(_) => Err(Gap::NoUpperBound),
            Structure::Lifted(base) => self.bound(left, right, *base),
            Structure::Topped(base) => match self.bound(left, right, *base) {
                Err(Gap::NoUpperBound) => Ok(Value::added_top(domain)),
                joined => joined,
            },
            Structure::Enumeration(_) => {
                let order = self.orders.get_mut(&domain).expect("each enumeration has one");
                match order.join(left.payload(), right.payload(), &mut self.heap) {
                    Minimal::None => Err(Gap::NoUpperBound),
                    Minimal::One(least) => Ok(Value::string(least)),
                    Minimal::Several => Err(Gap::NoLeastBound),
                }
            }
            Structure::Product(parts) => {
                let [left, right] = [left, right].map(|v| Row::from(self.heap.components(v)));
                let joined = self.pointwise(&left, &right, parts.iter().copied())?;
                Ok(self.heap.tuple(joined))
            }
            Structure::List(item) => {
                let [left, right] = [left, right].map(|list| self.heap.items(list));
                self.heap.meter.owe(left.len() + right.len());
                let joined = self.pointwise(&left, &right, std::iter::repeat(*item))?;
                Ok(self.heap.prepend(&joined, Value::NIL))
            }
            Structure::Union(_) => {
                let [left, right] = [left, right].map(|tagged| self.heap.untag(tagged));
                if left.domain != right.domain {
                    return Err(Gap::NoUpperBound);
                }
                let joined = self.bound(left.value, right.value, left.domain)?;
                Ok(self.heap.tag(left.domain, joined))
            }
            Structure::Powerset(_) => unreachable!("sets are joined with no recursion on domains"),
            Structure::Store { value, .. } => {
                self.stores(Trie::of(left), Trie::of(right), *value).map(Trie::as_store)
            }
            Structure::Function { .. } => Ok(self.heap.function(Function::Union { left, right })),
        }
    }

    fn pointwise(
        &mut self,
        left: &[Value],
        right: &[Value],
        domains: impl Iterator<Item = DomainId>,
    ) -> Joined<Row> {
        if left.len() != right.len() {
            return Err(Gap::NoUpperBound);
        }
        let mut joined = Row::new();
        for ((&a, &b), domain) in left.iter().zip(right).zip(domains) {
            joined.extend(deferring(self.bound(a, b, domain))?);
        }
        if joined.len() == left.len() { Ok(joined) } else { Err(Gap::NoLeastBound) }
    }

    /// Rule 26.12, in time that grows with what the stores do not share (`spare/skip-shared`).
    /// Neither is empty.
    fn stores(&mut self, left: Trie, right: Trie, range: DomainId) -> Joined<Trie> {
        let question = Question::Join(range, left, right);
        if let Some(answer) = self.heap.known_answer(question) {
            return Ok(answer);
        }
        let aligned = self.heap.align(left, right);
        let (mut slots, mut is_least) = (aligned.zip(|left, right| left | right), true);
        for digit in aligned.overlap(self.domains[range].holds_functions) {
            let (left, right) = (aligned.left[digit], aligned.right[digit]);
            let joined = if aligned.is_leaf() {
                self.bound(Value::from_word(left), Value::from_word(right), range).map(Value::word)
            } else {
                self.stores(Trie(left), Trie(right), range).map(|trie| trie.0)
            };
            match deferring(joined)? {
                Some(slot) => slots[digit] = slot,
                None => is_least = false,
            }
        }
        if !is_least {
            return Err(Gap::NoLeastBound);
        }
        let answer = self.heap.rejoin(&aligned, slots);
        self.heap.note_answer(question, answer);
        Ok(answer)
    }
}
