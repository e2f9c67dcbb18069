//! A waveform in neither format's terms, and the states of a trace that it holds.

use std::collections::BTreeMap;
use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::trace::Column;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::bench::{Bench, COUNT};

/// The value of a scalar.
#[derive(Clone, PartialEq, Eq)]
pub enum Cell {
    Number(i64),
    /// As VHDL writes it: `idle`, `true`, `'U'`.
    Literal(Rc<str>),
}

/// Where the value of one scalar is kept. A port may share that with its actual.
pub type Slot = usize;

#[derive(Default)]
pub struct Waveform {
    /// By their paths in the testbench, each with its scalars by their indexes.
    signals: FxHashMap<String, BTreeMap<Vec<i64>, Slot>>,
    /// What changes at each time, in order.
    moments: Vec<Vec<(Slot, Cell)>>,
}

impl Waveform {
    pub fn declare(&mut self, path: &str, indexes: Vec<i64>, slot: Slot) {
        self.signals.entry(path.to_lowercase()).or_default().insert(indexes, slot);
    }

    /// Time passes.
    pub fn advance(&mut self) {
        self.moments.push(Vec::new());
    }

    pub fn change(&mut self, slot: Slot, cell: Cell) {
        match self.moments.last_mut() {
            Some(moment) => moment.push((slot, cell)),
            None => self.moments.push(vec![(slot, cell)]),
        }
    }

    fn slots(&self, path: &str) -> impl Iterator<Item = Slot> {
        self.signals.get(path).into_iter().flat_map(|scalars| scalars.values().copied())
    }

    /// The state at each time when the testbench counts one. A signal that the waveform lacks is
    /// left out, and so shows as a difference.
    pub fn states(&self, bench: &Bench, columns: &[Column]) -> impl Iterator<Item = Value> {
        let slots = |paths: &[String]| paths.iter().flat_map(|path| self.slots(path)).collect();
        let slots: Vec<Vec<Slot>> = bench.probes().iter().map(|it| slots(&it.paths)).collect();
        let (counter, mut next) = (self.slots(COUNT).next(), 1);
        let mut now = FxHashMap::default();
        self.moments.iter().filter_map(move |moment| {
            now.extend(moment.iter().map(|(slot, cell)| (*slot, cell)));
            now.get(&counter?).filter(|count| ***count == Cell::Number(next))?;
            next += 1;
            let shown = columns.iter().zip(&slots).filter_map(|(column, slots)| {
                let cells = slots.iter().map(|slot| now.get(slot).copied());
                let cells = cells.collect::<Option<Vec<_>>>().filter(|cells| !cells.is_empty())?;
                Some((column.name.clone(), value(&column.shape, &cells)))
            });
            Some(Value::Object(Map::from_iter(shown)))
        })
    }
}

/// What does not fit the shape, such as `'U'` or an element too many, is shown as it is.
fn value(shape: &Shape, cells: &[&Cell]) -> Value {
    match (shape, cells) {
        (Shape::Array { element, .. }, _) => {
            deeper(|| cells.chunks(element.scalars()).map(|it| value(element, it)).collect())
        }
        (_, [Cell::Number(number)]) => (*number).into(),
        (Shape::Boolean(_), [Cell::Literal(text)]) if matches!(&**text, "true" | "'1'") => {
            true.into()
        }
        (Shape::Boolean(_), [Cell::Literal(text)]) if matches!(&**text, "false" | "'0'") => {
            false.into()
        }
        (_, [Cell::Literal(text)]) => (**text).into(),
        _ => cells.iter().map(|cell| value(shape, &[cell])).collect(),
    }
}
