//! The order of an enumeration (J27), and its table of joins (`spare/join-table`).

use lockstep_syntax::spare::domains::Enumeration;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Heap;
use crate::spare::pass::Pass;

/// The minimal ones among some values. In a finite order, a sole minimal value is the least.
#[derive(Clone, Copy)]
pub enum Minimal {
    None,
    One(usize),
    Several,
}

impl Minimal {
    fn of(mut values: impl Iterator<Item = usize>) -> Minimal {
        match (values.next(), values.next()) {
            (None, _) => Minimal::None,
            (Some(only), None) => Minimal::One(only),
            _ => Minimal::Several,
        }
    }

    fn sole(self) -> Option<usize> {
        if let Minimal::One(only) = self { Some(only) } else { None }
    }
}

pub struct Order {
    /// For each value, those written directly above it. With equal values merged there is no cycle.
    successors: Vec<Vec<usize>>,
    pub least: Option<usize>,
    pub greatest: Option<usize>,
    /// Filled as it is used, since a whole table would be quadratic in a large enumeration.
    joins: FxHashMap<[usize; 2], Minimal>,
}

impl Order {
    pub fn of(Enumeration { values, ordering, first_equal, .. }: &Enumeration) -> Order {
        let mut successors = vec![Vec::new(); values.len()];
        let mut is_minimal = vec![true; values.len()];
        for [below, above] in ordering.iter().map(|pair| pair.map(|value| first_equal[value])) {
            if below != above {
                successors[below].push(above);
                is_minimal[above] = false;
            }
        }
        let distinct = || (0..values.len()).filter(|&value| first_equal[value] == value);
        Order {
            least: Minimal::of(distinct().filter(|&value| is_minimal[value])).sole(),
            greatest: Minimal::of(distinct().filter(|&value| successors[value].is_empty())).sole(),
            successors,
            joins: FxHashMap::default(),
        }
    }

    /// The minimal upper bounds of two values (26.13).
    pub fn join(&mut self, a: usize, b: usize, heap: &mut Heap) -> Minimal {
        let pair = [a.min(b), a.max(b)];
        if let Some(&known) = self.joins.get(&pair) {
            heap.tally.count(Pass::JoinTable);
            return known;
        }
        let [above_a, above_b] = pair.map(|value| self.at_or_above(value));
        heap.meter.owe(above_a.len() + above_b.len());
        heap.meter.fill(0);
        // Whatever is above an upper bound is one too, so those that are not minimal are successors.
        let bounds = || above_a.intersection(&above_b).copied();
        let covered: FxHashSet<usize> =
            bounds().flat_map(|bound| &self.successors[bound]).copied().collect();
        let minimal = Minimal::of(bounds().filter(|bound| !covered.contains(bound)));
        self.joins.insert(pair, minimal);
        minimal
    }

    fn at_or_above(&self, value: usize) -> FxHashSet<usize> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![value]);
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(&self.successors[next]);
            }
        }
        reached
    }
}
