//! `circuit/fold` and `circuit/rewrite`: operators on constants, and algebraic identities.
//!
//! A rewrite looks at a bounded number of nodes, and builds only simpler ones.

use rug::Integer;

use super::intervals;
use crate::circuit::{Binary, Builder, Node, Op, arithmetic};

pub const FOLD: &str = "circuit/fold";
pub const REWRITE: &str = "circuit/rewrite";

/// The value of an operator whose operands are constants.
pub fn fold(builder: &Builder, op: Op) -> Option<Integer> {
    let mut result = Integer::new();
    let mut apply = |op, a, b| {
        let (a, b) = (builder.value(a)?, builder.value(b)?);
        Some(arithmetic::apply(op, a, b, builder.max_bits(), &mut result))
    };
    match op {
        Op::Binary(op, a, b) => _ = apply(op, a, b)?,
        Op::Exceeds(op, a, b) => return apply(op, a, b).map(Integer::from),
        Op::Abs(value) => result = builder.value(value)?.abs_ref().into(),
        Op::Wrap { value, bits, signed } => {
            arithmetic::wrap(builder.value(value)?, bits, signed, &mut result);
        }
        _ => return None,
    }
    Some(result)
}

/// A simpler node with the same value. A commutative operator has its constant on the right.
pub fn rewrite(builder: &mut Builder, op: Op) -> Option<Node> {
    match op {
        Op::Binary(op, a, b) => builder.rewrite_binary(op, a, b),
        Op::Abs(value) => builder.interval(value).is_natural().then_some(value),
        Op::Wrap { value, bits, signed } => builder.rewrite_wrap(value, bits, signed),
        Op::Mux { condition, then, otherwise } => builder.rewrite_mux(condition, then, otherwise),
        Op::Lookup { table, index } => match *builder.graph.entries(table) {
            [first, second] => Some(builder.mux(index, second, first)),
            ref entries => Some(entries[builder.value(index)?.to_usize()?]),
        },
        Op::Constant(_) | Op::Read(_) | Op::Exceeds(..) | Op::Table(_) => None,
    }
}

impl Builder {
    fn rewrite_binary(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        let (left, right) = (self.interval(a), self.interval(b));
        match op {
            Binary::Add | Binary::Xor => self.rewrite_sum(op, a, b),
            Binary::Sub => self.rewrite_difference(a, b),
            Binary::Mul | Binary::Pow | Binary::Shl => self.rewrite_limited(op, a, b),
            Binary::Div | Binary::DivFloor | Binary::DivCeil | Binary::Rem => {
                self.rewrite_division(op, a, b)
            }
            Binary::Shr => (right.high.sign() <= 0).then_some(a),
            Binary::And | Binary::Or => self.rewrite_lattice(op, a, b),
            Binary::Min | Binary::Max if a == b || left.high <= right.low => {
                Some(if op == Binary::Min { a } else { b })
            }
            Binary::Min | Binary::Max => {
                (right.high <= left.low).then_some(if op == Binary::Min { b } else { a })
            }
            Binary::Eq | Binary::Lt => self.rewrite_comparison(op, a, b),
        }
    }

    fn rewrite_sum(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        match self.op(a) {
            _ if b == Node::FALSE => Some(a),
            _ if a == b && op == Binary::Xor => Some(Node::FALSE),
            Op::Binary(inner, x, k)
                if inner == op && self.is_constant(k) && self.is_constant(b) =>
            {
                let both = self.binary(op, k, b);
                Some(self.binary(op, x, both))
            }
            _ => None,
        }
    }

    fn rewrite_difference(&mut self, a: Node, b: Node) -> Option<Node> {
        match self.op(a) {
            _ if a == b => Some(Node::FALSE),
            Op::Binary(Binary::Add, x, y) if x == b || y == b => Some(if x == b { y } else { x }),
            _ => {
                let negated = self.constant(Integer::from(-self.value(b)?));
                Some(self.add(a, negated))
            }
        }
    }

    fn rewrite_limited(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        let two = |node| self.value(node).is_some_and(|value| *value == 2);
        if op == Binary::Pow && two(a) && self.interval(b).is_natural() {
            return Some(self.shl(Node::TRUE, b));
        }
        let right = self.value(b)?.to_u8()?;
        if intervals::exact(op, self.interval(a), self.interval(b)).may_exceed(self.max_bits()) {
            return None;
        }
        match (op, right) {
            (Binary::Mul | Binary::Pow, 1) | (Binary::Shl, 0) => Some(a),
            (Binary::Pow, 0) => Some(Node::TRUE),
            (Binary::Pow, _) => {
                let half = self.constant(right / 2);
                let root = self.pow(a, half);
                let square = self.mul(root, root);
                Some(if right % 2 == 0 { square } else { self.mul(square, a) })
            }
            _ => None,
        }
    }

    fn rewrite_division(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        let (left, right) = (self.interval(a), self.interval(b));
        let natural = left.is_natural();
        let power_of_two = self.value(b).filter(|b| b.is_power_of_two());
        match (op, power_of_two.map(|b| b.significant_bits() - 1)) {
            (Binary::Rem, _) if natural && left.high < right.low => Some(a),
            (Binary::Rem, Some(log)) if natural => Some(self.wrap(a, log, false)),
            (Binary::Rem, _) => None,
            (_, Some(0)) => Some(a),
            (Binary::Div | Binary::DivFloor, Some(log)) if natural || op == Binary::DivFloor => {
                let amount = self.constant(log);
                Some(self.shr(a, amount))
            }
            (Binary::DivFloor, _) if natural && right.is_natural() => Some(self.div(a, b)),
            _ => None,
        }
    }

    fn rewrite_lattice(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        let is_and = op == Binary::And;
        if a == b || self.value(b).is_some_and(|mask| self.is_neutral(is_and, a, mask)) {
            return Some(a);
        }
        for (x, y) in [(a, b), (b, a)] {
            if self.negated(y) == Some(x) {
                return Some(self.boolean(!is_and));
            }
            if let Op::Binary(inner @ (Binary::And | Binary::Or), p, q) = self.op(y)
                && (p == x || q == x)
            {
                return Some(if inner == op { y } else { x });
            }
        }
        None
    }

    fn is_neutral(&self, is_and: bool, operand: Node, mask: &Integer) -> bool {
        if !is_and {
            return *mask == 0;
        }
        let low_ones = mask.find_zero(0);
        low_ones.is_none_or(|bits| intervals::fits(self.interval(operand), bits, false))
    }

    fn rewrite_comparison(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        if a == b {
            return Some(self.boolean(op == Binary::Eq));
        }
        if self.interval(a).is_boolean() && self.interval(b).is_boolean() {
            let not_a = self.not(a);
            return Some(if op == Binary::Eq { self.xor(not_a, b) } else { self.and(not_a, b) });
        }
        match self.op(a) {
            Op::Mux { condition, then, otherwise }
                if [then, otherwise, b].iter().all(|&node| self.is_constant(node)) =>
            {
                let (then, otherwise) = (self.binary(op, then, b), self.binary(op, otherwise, b));
                Some(self.mux(condition, then, otherwise))
            }
            _ => None,
        }
    }

    fn rewrite_wrap(&mut self, value: Node, bits: u32, signed: bool) -> Option<Node> {
        match self.op(value) {
            _ if intervals::fits(self.interval(value), bits, signed) => Some(value),
            // One level only: a chain of wraps must not become a deep recursion.
            Op::Wrap { value: inner, bits: more, .. }
                if more >= bits && !matches!(self.op(inner), Op::Wrap { .. }) =>
            {
                Some(self.wrap(inner, bits, signed))
            }
            _ => None,
        }
    }

    fn rewrite_mux(&mut self, condition: Node, then: Node, otherwise: Node) -> Option<Node> {
        if let Some(truth) = self.truth(condition) {
            return Some(if truth { then } else { otherwise });
        }
        if let Some(positive) = self.negated(condition) {
            return Some(self.mux(positive, otherwise, then));
        }
        let arms = (self.given(condition, true, then), self.given(condition, false, otherwise));
        let boolean = self.interval(then).is_boolean() && self.interval(otherwise).is_boolean();
        match arms {
            _ if arms != (then, otherwise) => Some(self.mux(condition, arms.0, arms.1)),
            _ if then == otherwise => Some(then),
            (Node::TRUE, _) if boolean => Some(self.or(condition, otherwise)),
            (_, Node::FALSE) if boolean => Some(self.and(condition, then)),
            (_, Node::TRUE) if boolean => Some(self.implies(condition, then)),
            (Node::FALSE, _) if boolean => {
                let negated = self.not(condition);
                Some(self.and(negated, otherwise))
            }
            _ => None,
        }
    }

    /// What `arm` comes to where `condition` has that truth.
    fn given(&self, condition: Node, truth: bool, arm: Node) -> Node {
        match self.op(arm) {
            _ if arm == condition => self.boolean(truth),
            Op::Mux { condition: inner, then, otherwise } if inner == condition => {
                if truth {
                    then
                } else {
                    otherwise
                }
            }
            _ => arm,
        }
    }

    /// The Boolean whose negation `node` is.
    fn negated(&self, node: Node) -> Option<Node> {
        match self.op(node) {
            Op::Binary(Binary::Xor, a, Node::TRUE) if self.interval(a).is_boolean() => Some(a),
            _ => None,
        }
    }

    fn is_constant(&self, node: Node) -> bool {
        self.value(node).is_some()
    }
}
