//! `circuit/share`: the graph stores each distinct subterm once.

use indexmap::IndexSet;
use rug::Integer;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::circuit::arithmetic::MOST_BITS;
use crate::circuit::{Interval, Node, Op};

pub const PASS: &str = "circuit/share";

type Pool<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Debug)]
pub struct Graph {
    ops: Pool<Op>,
    /// For each node, a position in `intervals`. Most nodes have one of very few intervals.
    interval_of: Vec<u32>,
    intervals: Pool<Interval>,
    constants: Pool<Integer>,
    tables: Pool<Box<[Node]>>,
    pub max_bits: u64,
}

impl Graph {
    pub fn new(max_bits: u64) -> Self {
        let mut graph = Self {
            ops: Pool::default(),
            interval_of: Vec::new(),
            intervals: Pool::default(),
            constants: Pool::default(),
            tables: Pool::default(),
            max_bits: max_bits.clamp(1, MOST_BITS),
        };
        assert_eq!([0, 1].map(|truth| graph.constant(truth.into())), [Node::FALSE, Node::TRUE]);
        graph
    }

    pub fn size(&self) -> usize {
        self.ops.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..number(self.size())).map(Node)
    }

    pub fn find(&self, op: Op) -> Option<Node> {
        self.ops.get_index_of(&op).map(|index| Node(number(index)))
    }

    /// Adds a node that [`Graph::find`] does not find.
    pub fn push(&mut self, op: Op, interval: Interval) -> Node {
        let (index, is_new) = self.ops.insert_full(op);
        assert!(is_new, "a node is added once");
        self.interval_of.push(number(self.intervals.insert_full(interval).0));
        Node(number(index))
    }

    pub fn constant(&mut self, value: Integer) -> Node {
        let index = self.constants.insert_full(value).0;
        let op = Op::Constant(number(index));
        self.find(op).unwrap_or_else(|| self.push(op, Interval::point(&self.constants[index])))
    }

    pub fn table_op(&mut self, entries: &[Node]) -> Op {
        Op::Table(number(self.tables.insert_full(entries.into()).0))
    }

    pub fn op(&self, node: Node) -> Op {
        self.ops[node.index()]
    }

    pub fn interval(&self, node: Node) -> &Interval {
        &self.intervals[self.interval_of[node.index()] as usize]
    }

    pub fn value(&self, node: Node) -> Option<&Integer> {
        match self.op(node) {
            Op::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }

    pub fn entries(&self, table: Node) -> &[Node] {
        match self.op(table) {
            Op::Table(index) => &self.tables[index as usize],
            other => unreachable!("{other:?} is no table"),
        }
    }

    pub fn operands(&self, op: Op) -> SmallVec<Node, 3> {
        match op {
            Op::Constant(_) | Op::Read(_) => SmallVec::new(),
            Op::Binary(_, a, b) | Op::Exceeds(_, a, b) => [a, b].into(),
            Op::Abs(value) | Op::Wrap { value, .. } => [value].into(),
            Op::Mux { condition, then, otherwise } => [condition, then, otherwise].into(),
            Op::Table(index) => self.tables[index as usize][..].into(),
            Op::Lookup { table, index } => [table, index].into(),
        }
    }
}

/// Clients bound the size of a circuit by their limits, far below this.
pub fn number(index: usize) -> u32 {
    index.try_into().expect("a circuit has fewer than 2^32 parts")
}
