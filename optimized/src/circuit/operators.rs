//! The operators that a builder offers, in terms of the few that a circuit has.

use rug::Integer;

use super::builder::Builder;
use super::form::{Binary, Circuit, Node, Op, Table};

macro_rules! binary_operators {
    ($($method:ident => $op:ident),*) => {$(
        #[doc = concat!("See [`Binary::", stringify!($op), "`].")]
        pub fn $method(&mut self, a: Node, b: Node) -> Node {
            self.binary(Binary::$op, a, b)
        }
    )*};
}

impl Builder {
    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        // One order for both ways of writing it, with a constant last.
        let rank = |node| (self.value(node).is_some(), node);
        let (a, b) = if op.is_commutative() && rank(b) < rank(a) { (b, a) } else { (a, b) };
        self.node(Op::Binary(op, a, b))
    }

    binary_operators! {
        add => Add, sub => Sub, mul => Mul, div => Div, div_floor => DivFloor,
        div_ceil => DivCeil, rem => Rem, pow => Pow, shl => Shl, shr => Shr, and => And, or => Or,
        xor => Xor, min => Min, max => Max, eq => Eq, lt => Lt
    }

    /// Whether `a op b` gives 0 because its exact result is past the limit on bits.
    pub fn exceeds(&mut self, op: Binary, a: Node, b: Node) -> Node {
        if op.is_limited() { self.node(Op::Exceeds(op, a, b)) } else { Node::FALSE }
    }

    /// The negation of a Boolean.
    pub fn not(&mut self, a: Node) -> Node {
        self.xor(a, Node::TRUE)
    }

    pub fn implies(&mut self, a: Node, b: Node) -> Node {
        let not_a = self.not(a);
        self.or(not_a, b)
    }

    pub fn all(&mut self, booleans: impl IntoIterator<Item = Node>) -> Node {
        booleans.into_iter().fold(Node::TRUE, |all, next| self.and(all, next))
    }

    pub fn any(&mut self, booleans: impl IntoIterator<Item = Node>) -> Node {
        booleans.into_iter().fold(Node::FALSE, |any, next| self.or(any, next))
    }

    pub fn neg(&mut self, a: Node) -> Node {
        self.sub(Node::FALSE, a)
    }

    /// Inverts every bit of the two's complement form.
    pub fn complement(&mut self, a: Node) -> Node {
        let ones = self.constant(-1);
        self.sub(ones, a)
    }

    pub fn abs(&mut self, a: Node) -> Node {
        self.node(Op::Abs(a))
    }

    pub fn ne(&mut self, a: Node, b: Node) -> Node {
        let equal = self.eq(a, b);
        self.not(equal)
    }

    pub fn gt(&mut self, a: Node, b: Node) -> Node {
        self.lt(b, a)
    }

    pub fn ge(&mut self, a: Node, b: Node) -> Node {
        let less = self.lt(a, b);
        self.not(less)
    }

    pub fn le(&mut self, a: Node, b: Node) -> Node {
        self.ge(b, a)
    }

    /// Whether `low ≤ a ≤ high`.
    pub fn within(&mut self, a: Node, low: &Integer, high: &Integer) -> Node {
        let (low, high) = (self.constant(low), self.constant(high));
        let (above, below) = (self.ge(a, low), self.le(a, high));
        self.and(above, below)
    }

    /// The integer from `low` to `high` that is nearest to `a`.
    pub fn clamp(&mut self, a: Node, low: &Integer, high: &Integer) -> Node {
        let (low, high) = (self.constant(low), self.constant(high));
        let raised = self.max(a, low);
        self.min(raised, high)
    }

    /// The low bits of the two's complement form, read as signed or unsigned.
    pub fn wrap(&mut self, value: Node, bits: u32, signed: bool) -> Node {
        self.node(Op::Wrap { value, bits, signed })
    }

    pub fn mux(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        assert!(self.interval(condition).is_boolean(), "a condition is a Boolean");
        self.node(Op::Mux { condition, then, otherwise })
    }

    pub fn table(&mut self, entries: &[Node]) -> Table {
        assert!(!entries.is_empty(), "a table has an entry");
        let is_uniform = entries.iter().all(|&entry| entry == entries[0]);
        let op = self.graph.table_op(if is_uniform { &entries[..1] } else { entries });
        Table(self.node(op))
    }

    /// The entry whose position, from 0, is nearest to `index`.
    pub fn lookup(&mut self, Table(table): Table, index: Node) -> Node {
        let last = self.graph.entries(table).len() - 1;
        let index = self.clamp(index, &Integer::new(), &last.into());
        self.node(Op::Lookup { table, index })
    }

    /// The operator of a node of another circuit, on the nodes that stand here for its operands.
    /// `image` is indexed by the other circuit's nodes.
    pub fn copy(&mut self, circuit: &Circuit, node: Node, image: &[Node]) -> Node {
        let new = |old: Node| image[old.index()];
        match circuit.op(node) {
            Op::Read(_) => unreachable!("a register belongs to one circuit"),
            Op::Constant(_) => self.constant(circuit.value(node).expect("it is a constant")),
            Op::Binary(op, a, b) => self.binary(op, new(a), new(b)),
            Op::Exceeds(op, a, b) => self.exceeds(op, new(a), new(b)),
            Op::Abs(value) => self.abs(new(value)),
            Op::Wrap { value, bits, signed } => self.wrap(new(value), bits, signed),
            Op::Mux { condition, then, otherwise } => {
                // A rewrite may loosen an interval, so it may no longer show this Boolean.
                let condition = self.wrap(new(condition), 1, false);
                self.mux(condition, new(then), new(otherwise))
            }
            Op::Table(_) => {
                let entries: Vec<Node> = circuit.entries(node).iter().copied().map(new).collect();
                self.table(&entries).0
            }
            Op::Lookup { table, index } => self.lookup(Table(new(table)), new(index)),
        }
    }

    /// One lookup in a table of its own.
    pub fn select(&mut self, index: Node, entries: &[Node]) -> Node {
        let table = self.table(entries);
        self.lookup(table, index)
    }
}
