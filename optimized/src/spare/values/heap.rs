//! Where compound values live. Each is stored once (`spare/intern`).

use std::borrow::Cow;
use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::Limits;
use lockstep_syntax::spare::domains::DomainId;
use rug::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::merge::MergeTable;
use super::meter::Meter;
use super::trie::Cell;
use super::{Function, Kind, Value};
use crate::spare::pass::{Pass, Tally};

/// The components of a tuple, or the arguments of a call.
pub type Row = SmallVec<[Value; 4]>;

type Interned<T> = IndexSet<T, FxBuildHasher>;

pub struct Heap {
    pub meter: Meter,
    pub tally: Tally,
    integers: Interned<Integer>,
    tuples: Interned<Row>,
    /// Heads and tails. The first stands for `nil`, and is never read.
    conses: Interned<[Value; 2]>,
    tagged: Interned<(DomainId, Value)>,
    pub(super) cells: Interned<Cell>,
    functions: Vec<Function>,
    captured: Vec<Value>,
    pub(super) merges: MergeTable,
    /// The sets and stores that have been compared, each as a sequence.
    pub(super) sequences: FxHashMap<Value, Rc<[Value]>>,
}

/// The place of `item` in `table`. It takes up `bytes` beyond its header.
#[inline]
pub(super) fn intern<T: Hash + Eq>(
    table: &mut Interned<T>,
    item: T,
    bytes: usize,
    meter: &mut Meter,
    tally: &mut Tally,
) -> usize {
    let (place, is_new) = table.insert_full(item);
    meter.owe(1 + bytes / 8);
    if is_new {
        meter.fill(bytes);
    } else {
        tally.count(Pass::Intern);
    }
    place
}

impl Heap {
    pub fn new(limits: &Limits, nodes: usize) -> Heap {
        // Most analyses make a few cells for each node, and growing the table is costly.
        let mut cells = Interned::with_capacity_and_hasher(2 * nodes, FxBuildHasher);
        cells.insert(Cell::EMPTY);
        Heap {
            meter: Meter::new(limits),
            tally: Tally::default(),
            integers: Interned::default(),
            tuples: Interned::default(),
            conses: Interned::from_iter([[Value::BOTTOM_FUNCTION; 2]]),
            tagged: Interned::default(),
            cells,
            functions: vec![Function::Bottom, Function::Top],
            captured: Vec::new(),
            merges: MergeTable::new(nodes),
            sequences: FxHashMap::default(),
        }
    }

    pub fn integer(&mut self, n: Integer) -> Value {
        n.to_i64().and_then(Value::small).unwrap_or_else(|| {
            let bytes = n.significant_digits::<u8>();
            let place = intern(&mut self.integers, n, bytes, &mut self.meter, &mut self.tally);
            Value::new(Kind::LargeInteger, place)
        })
    }

    pub fn as_integer(&self, value: Value) -> Cow<'_, Integer> {
        match value.as_small() {
            Some(n) => Cow::Owned(n.into()),
            None => Cow::Borrowed(&self.integers[value.payload()]),
        }
    }

    pub fn tuple(&mut self, components: Row) -> Value {
        let bytes = size_of_val(components.as_slice());
        let place = intern(&mut self.tuples, components, bytes, &mut self.meter, &mut self.tally);
        Value::new(Kind::Tuple, place)
    }

    pub fn components(&self, tuple: Value) -> &[Value] {
        &self.tuples[tuple.payload()]
    }

    /// One word that is equal for equal rows of one length.
    #[inline]
    pub fn fingerprint(&mut self, row: &[Value]) -> Value {
        match row {
            [] => Value::NIL,
            [only] => *only,
            _ => self.tuple(Row::from_slice(row)),
        }
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        let place = intern(&mut self.conses, [head, tail], 0, &mut self.meter, &mut self.tally);
        Value::new(Kind::List, place)
    }

    /// The head and the tail, unless the list is `nil`.
    pub fn uncons(&self, list: Value) -> Option<[Value; 2]> {
        (list != Value::NIL).then(|| self.conses[list.payload()])
    }

    pub fn items(&self, mut list: Value) -> Vec<Value> {
        let next = || {
            let [head, tail] = self.uncons(list)?;
            list = tail;
            Some(head)
        };
        std::iter::from_fn(next).collect()
    }

    pub fn prepend(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |tail, &head| self.cons(head, tail))
    }

    pub fn tag(&mut self, tag: DomainId, value: Value) -> Value {
        let place = intern(&mut self.tagged, (tag, value), 0, &mut self.meter, &mut self.tally);
        Value::new(Kind::Tagged, place)
    }

    pub fn untag(&self, tagged: Value) -> (DomainId, Value) {
        self.tagged[tagged.payload()]
    }

    /// What [`Heap::function`] will give next, for a `fix` to capture as its own name.
    pub fn next_function(&self) -> Value {
        Value::new(Kind::Function, self.functions.len())
    }

    pub fn function(&mut self, function: Function) -> Value {
        let value = self.next_function();
        self.meter.fill(0);
        self.functions.push(function);
        value
    }

    #[inline]
    pub fn as_function(&self, value: Value) -> Function {
        self.functions[value.payload()]
    }

    /// Keeps the values of a closure's free variables, and says where they start.
    pub fn capture(&mut self, values: &[Value]) -> u32 {
        let start = self.captured.len() as u32;
        self.meter.fill(size_of_val(values));
        self.captured.extend_from_slice(values);
        start
    }

    #[inline]
    pub fn captured(&self, start: u32, index: usize) -> Value {
        self.captured[start as usize + index]
    }
}
