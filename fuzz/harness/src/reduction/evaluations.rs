//! The values that the expressions of a case have in the reference's run.

use lockstep_semantics::Kind;
use lockstep_syntax::{Case, Limit};
use rustc_hash::FxHashMap;

use super::watch::{Concluded, Key, Watcher, watch};
use crate::Language;

/// How many different evaluations of one expression are kept.
const KEPT: usize = 3;

/// One evaluation of an expression: its value and those of its operands, as they are written.
pub struct Evaluation {
    number: u64,
    pub value: String,
    pub operands: FxHashMap<Key, String>,
}

impl Evaluation {
    fn is_like(&self, other: &Evaluation) -> bool {
        self.value == other.value && self.operands == other.operands
    }
}

#[derive(Default)]
pub struct Evaluations {
    first: FxHashMap<Key, Vec<Evaluation>>,
    /// What the checker concluded last of each place.
    types: FxHashMap<Key, String>,
}

impl Evaluations {
    /// Those that the run makes with at most this much fuel.
    pub fn of(language: &dyn Language, case: &Case, fuel: u64) -> Evaluations {
        let limits = case.limits.with(Limit::Fuel, fuel.min(case.limits.get(Limit::Fuel)));
        let watched = watch(language, &Case { limits, ..case.clone() }, Evaluations::default());
        watched.map_or_default(|it| it.watcher)
    }

    /// The first few that differ, and the last.
    pub fn at(&self, key: Key) -> &[Evaluation] {
        self.first.get(&key).map_or_default(Vec::as_slice)
    }

    /// The value of an expression, if each evaluation that was kept has the same.
    pub fn only_value(&self, key: Key) -> Option<&str> {
        let (first, others) = self.at(key).split_first()?;
        others.iter().all(|other| other.value == first.value).then_some(&first.value)
    }

    pub fn type_at(&self, key: Key) -> Option<&str> {
        self.types.get(&key).map(String::as_str)
    }
}

impl Watcher for Evaluations {
    fn saw(&mut self, Concluded { number, rule, key, value }: &Concluded, premises: &[Concluded]) {
        match rule.kind {
            _ if value.is_empty() => {}
            Kind::Static => {
                self.types.insert(*key, value.clone());
                // The checker may evaluate a bound that has no place of its own.
                if let Some(known) = self.first.get_mut(key) {
                    known.retain(|it| premises.iter().all(|premise| premise.number != it.number));
                }
            }
            Kind::Dynamic => {
                let (known, mut operands) =
                    (self.first.entry(*key).or_default(), FxHashMap::default());
                // A premise about the same place is a part of this evaluation, and not another.
                for premise in premises {
                    if premise.key != *key {
                        operands.insert(premise.key, premise.value.clone());
                    } else if let Some(part) =
                        known.iter().position(|it| it.number == premise.number)
                    {
                        operands.extend(known.remove(part).operands);
                    }
                }
                // So the latest is kept in any case, until it is known to be no part.
                if let [earlier @ .., last] = &known[..]
                    && (earlier.len() >= KEPT || earlier.iter().any(|it| it.is_like(last)))
                {
                    known.pop();
                }
                known.push(Evaluation { number: *number, value: value.clone(), operands });
            }
            _ => {}
        }
    }
}
