//! The data of a circuit: nodes, registers and blocks.

use rug::Integer;

use super::interval::Interval;
use super::passes::share::Graph;

/// A value. Its operands are always earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(super) u32);

impl Node {
    pub const FALSE: Node = Node(0);
    pub const TRUE: Node = Node(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One integer of the state: an input, an output or a memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub(super) u32);

impl Register {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of assignments that take effect together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(pub(super) u32);

impl Block {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A list of nodes to select from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Table(pub(super) Node);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    /// 0 if the product is past the limit on bits.
    Mul,
    /// Rounds towards zero. Every division by 0 gives 0.
    Div,
    DivFloor,
    DivCeil,
    /// Has the sign of the dividend.
    Rem,
    /// `a^-n` is `1 / a^n`. 0 if the power is past the limit on bits.
    Pow,
    /// A negative amount counts as 0. 0 if the result is past the limit on bits.
    Shl,
    /// Rounds down. A negative amount counts as 0.
    Shr,
    And,
    Or,
    Xor,
    Min,
    Max,
    Eq,
    Lt,
}

impl Binary {
    /// Whether one application can make an integer far larger than its operands.
    pub fn is_limited(self) -> bool {
        matches!(self, Binary::Mul | Binary::Pow | Binary::Shl)
    }

    pub fn is_commutative(self) -> bool {
        use Binary::*;
        matches!(self, Add | Mul | And | Or | Xor | Min | Max | Eq)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The number of a constant; see [`Circuit::value`].
    Constant(u32),
    Read(Register),
    Binary(Binary, Node, Node),
    /// Whether the exact result of a limited operator is past the limit on bits.
    Exceeds(Binary, Node, Node),
    Abs(Node),
    /// The low bits of the two's complement form, read as signed or unsigned.
    Wrap {
        value: Node,
        bits: u32,
        signed: bool,
    },
    Mux {
        condition: Node,
        then: Node,
        otherwise: Node,
    },
    /// The number of a list; see [`Circuit::entries`]. It has no value, and its interval holds
    /// those of its entries.
    Table(u32),
    /// The interval of `index` lies within the table.
    Lookup {
        table: Node,
        index: Node,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub register: Register,
    pub value: Node,
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub interval: Interval,
    pub initial: Integer,
    /// The host may write it.
    pub is_input: bool,
    /// The host may read it.
    pub is_observed: bool,
}

/// A finished circuit.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(super) graph: Graph,
    pub(super) registers: Vec<Declaration>,
    pub(super) blocks: Vec<Vec<Assignment>>,
    pub(super) live_nodes: Vec<bool>,
    pub(super) live_registers: Vec<bool>,
}

impl Circuit {
    /// The nodes on which something observed depends, operands first.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.graph.nodes().filter(|node| self.live_nodes[node.index()])
    }

    pub fn op(&self, node: Node) -> Op {
        self.graph.op(node)
    }

    pub fn operands(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
        self.graph.operands(self.op(node)).into_iter()
    }

    /// A bound on the indexes of nodes.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    pub fn interval(&self, node: Node) -> &Interval {
        self.graph.interval(node)
    }

    /// The value of a constant.
    pub fn value(&self, node: Node) -> Option<&Integer> {
        self.graph.value(node)
    }

    /// The entries of a table.
    pub fn entries(&self, table: Node) -> &[Node] {
        self.graph.entries(table)
    }

    pub fn assignments(&self, block: Block) -> &[Assignment] {
        &self.blocks[block.index()]
    }

    /// Holds every value that a live register can take.
    pub fn register_interval(&self, register: Register) -> &Interval {
        &self.registers[register.index()].interval
    }

    pub fn initial(&self, register: Register) -> &Integer {
        &self.registers[register.index()].initial
    }

    /// Whether the register is observed, or something observed depends on it.
    pub fn is_live(&self, register: Register) -> bool {
        self.live_registers[register.index()]
    }

    pub fn max_bits(&self) -> u64 {
        self.graph.max_bits
    }
}
