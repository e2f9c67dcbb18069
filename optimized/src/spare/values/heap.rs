//! Where compound values live. Each is stored once (`spare/intern`).

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::Limits;
use lockstep_syntax::spare::domains::{DomainId, Domains};
use lockstep_syntax::spare::subject::Subject;
use rug::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::cells::Cells;
use super::merge::MergeTable;
use super::meter::Meter;
use super::numbering::Numbering;
use super::{Function, Kind, Typed, Value};
use crate::spare::pass::{Pass, Tally};

/// The components of a tuple, or the arguments of a call.
pub type Row = SmallVec<Value, 4>;

type Interned<T> = IndexSet<T, FxBuildHasher>;

pub struct Heap {
    pub meter: Meter,
    pub tally: Tally,
    pub numbering: Numbering,
    integers: Interned<Integer>,
    tuples: Interned<Row>,
    /// Heads and tails. The first stands for `nil`, and is never read.
    conses: Interned<[Value; 2]>,
    tagged: Interned<Typed>,
    pub(super) cells: Cells,
    functions: Vec<Function>,
    captured: Vec<Value>,
    pub(super) merges: MergeTable,
    /// The sets and stores that have been compared, each as a sequence.
    pub(super) sequences: FxHashMap<Value, Rc<[Value]>>,
}

impl Heap {
    pub fn new(domains: &Domains, subject: &Subject, limits: &Limits) -> Heap {
        let (nodes, mut tally) = (subject.nodes.len(), Tally::default());
        Heap {
            meter: Meter::new(limits),
            numbering: Numbering::of(subject, domains, &mut tally),
            tally,
            integers: Interned::default(),
            tuples: Interned::default(),
            conses: Interned::from_iter([[Value::BOTTOM_FUNCTION; 2]]),
            tagged: Interned::default(),
            // Most analyses make a cell or so for each node, and growing the table is costly.
            cells: Cells::with_room_for(nodes),
            functions: vec![Function::Bottom, Function::Top],
            captured: Vec::new(),
            merges: MergeTable::new(nodes),
            sequences: FxHashMap::default(),
        }
    }

    /// Pays for looking up something that takes `bytes` beyond its header.
    #[inline]
    pub(super) fn note_interned(&mut self, is_new: bool, bytes: usize) {
        self.meter.owe(1 + bytes / 8);
        if is_new {
            self.meter.fill(bytes);
        } else {
            self.tally.count(Pass::Intern);
        }
    }

    #[inline]
    fn interned(&mut self, kind: Kind, (place, is_new): (usize, bool), bytes: usize) -> Value {
        self.note_interned(is_new, bytes);
        Value::new(kind, place)
    }

    pub fn integer(&mut self, n: Integer) -> Value {
        n.to_i64().and_then(Value::small).unwrap_or_else(|| {
            let bytes = n.significant_digits::<u8>();
            let found = self.integers.insert_full(n);
            self.interned(Kind::LargeInteger, found, bytes)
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
        let found = self.tuples.insert_full(components);
        self.interned(Kind::Tuple, found, bytes)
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
            _ => self.tuple(Row::from(row)),
        }
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        let found = self.conses.insert_full([head, tail]);
        self.interned(Kind::List, found, 0)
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
        let found = self.tagged.insert_full(value.of(tag));
        self.interned(Kind::Tagged, found, 0)
    }

    /// The value under a tag, whose domain is that tag.
    pub fn untag(&self, tagged: Value) -> Typed {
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
