//! The operators of §16 on pairs of a value node and a nil flag.

use lockstep_syntax::hll::operator::{Binary, Signedness, Unary};

use super::Lowering;
use crate::circuit::{self, Interval, Node};
use crate::hll::scalars::Function;
use crate::hll::value::{Code, Values};

/// A scalar in a circuit. Where it is nil its value is arbitrary, but still within its interval.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Wire {
    pub value: Node,
    pub nil: Node,
}

impl Wire {
    pub const NIL: Wire = Wire { value: Node::FALSE, nil: Node::TRUE };

    pub fn defined(value: Node) -> Wire {
        Wire { value, nil: Node::FALSE }
    }

    pub fn is_nil(self) -> bool {
        self.nil == Node::TRUE
    }
}

/// An interval that is not empty and holds all the values.
pub fn hull(values: &Values) -> Interval {
    match values {
        Values::Integers => Interval::all(),
        Values::Range(low, high) => Interval::new(low.to_integer(), low.max(high).to_integer()),
        Values::Sort(sort) => match (sort.values.first(), sort.values.last()) {
            (Some(first), Some(last)) => Interval::new(first.0, last.0),
            _ => Interval::new(0, 0),
        },
    }
}

impl Lowering<'_> {
    pub(super) fn constant(&mut self, code: &Code) -> Node {
        self.builder.constant(code.to_integer())
    }

    /// The wire, made nil also where `nil` holds.
    pub(super) fn or_nil(&mut self, wire: Wire, nil: Node) -> Wire {
        match self.builder.or(wire.nil, nil) {
            Node::TRUE => Wire::NIL,
            nil => Wire { nil, ..wire },
        }
    }

    pub(super) fn mux(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        let value = match (then.is_nil(), otherwise.is_nil()) {
            (true, _) => otherwise.value,
            (_, true) => then.value,
            _ => self.builder.mux(condition.value, then.value, otherwise.value),
        };
        let nil = self.builder.mux(condition.value, then.nil, otherwise.nil);
        self.or_nil(Wire { value, nil }, condition.nil)
    }

    /// The wire at a position from 0.
    pub(super) fn choose(&mut self, position: Node, wires: &[Wire]) -> Wire {
        let Some(&filler) = wires.iter().find(|wire| !wire.is_nil()) else { return Wire::NIL };
        let value = |wire: &Wire| if wire.is_nil() { filler.value } else { wire.value };
        let (values, nils): (Vec<_>, Vec<_>) = wires.iter().map(|it| (value(it), it.nil)).unzip();
        let nil = match nils.iter().all(|&nil| nil == filler.nil) {
            true => filler.nil,
            false => self.builder.select(position, &nils),
        };
        Wire { value: self.builder.select(position, &values), nil }
    }

    #[inline(never)]
    pub(super) fn apply(&mut self, function: &Function, operand: Wire) -> Wire {
        let a = operand.value;
        let value = match function {
            _ if operand.is_nil() => return Wire::NIL,
            Function::Unary(Unary::Not) => self.builder.not(a),
            Function::Unary(Unary::Negate) => self.builder.neg(a),
            Function::Unary(Unary::Abs) => self.builder.abs(a),
            Function::Unary(Unary::BitNot) => self.builder.complement(a),
            Function::Cast(sign, bits) => self.builder.wrap(a, *bits, *sign == Signedness::Signed),
            Function::Member(values) => self.member(a, values),
            Function::Fit(values, _) => return self.fit(operand, values),
        };
        Wire { value, ..operand }
    }

    /// Nil where the value is not one of `values`. Its interval lies within theirs.
    pub(super) fn fit(&mut self, operand: Wire, values: &Values) -> Wire {
        let inside = self.member(operand.value, values);
        let outside = self.builder.not(inside);
        let range = hull(values);
        let value = match (range.low(), range.high()) {
            (Some(low), Some(high)) => self.builder.clamp(operand.value, low, high),
            _ => operand.value,
        };
        self.or_nil(Wire { value, ..operand }, outside)
    }

    fn member(&mut self, a: Node, values: &Values) -> Node {
        match values {
            Values::Integers => Node::TRUE,
            Values::Range(low, high) if low > high => Node::FALSE,
            Values::Range(low, high) => {
                self.builder.within(a, &low.to_integer(), &high.to_integer())
            }
            Values::Sort(sort) => {
                let runs = sort.values.chunk_by(|label, next| label.0 + 1 == next.0);
                runs.fold(Node::FALSE, |any, run| {
                    let (first, last) = (run[0].0.into(), run[run.len() - 1].0.into());
                    let within = self.builder.within(a, &first, &last);
                    self.builder.or(any, within)
                })
            }
        }
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, operator: Binary, a: Wire, b: Wire) -> Wire {
        if let Binary::And | Binary::Or = operator {
            return self.kleene(operator, a, b);
        }
        let undefined = self.undefined(operator, a.value, b.value);
        let nil = self.builder.any([a.nil, b.nil, undefined]);
        if nil == Node::TRUE {
            return Wire::NIL;
        }
        self.watch_length(operator, a.value, b.value, nil);
        Wire { value: self.total(operator, a.value, b.value), nil }
    }

    /// `&` and `#` are nil where an operand is, unless the other is defined and decides.
    fn kleene(&mut self, operator: Binary, a: Wire, b: Wire) -> Wire {
        let value = self.total(operator, a.value, b.value);
        let either = self.builder.or(a.nil, b.nil);
        if either == Node::FALSE {
            return Wire::defined(value);
        }
        let [a_is_open, b_is_open] = [a, b].map(|Wire { value, nil }| {
            let neutral = if operator == Binary::And { value } else { self.builder.not(value) };
            self.builder.or(nil, neutral)
        });
        let nil = self.builder.all([either, a_is_open, b_is_open]);
        self.or_nil(Wire::defined(value), nil)
    }

    fn undefined(&mut self, operator: Binary, a: Node, b: Node) -> Node {
        let zero = Node::FALSE;
        match operator {
            Binary::Divide | Binary::FloorDivide | Binary::CeilingDivide | Binary::Remainder => {
                self.builder.eq(b, zero)
            }
            Binary::ShiftLeft | Binary::ShiftRight => self.builder.lt(b, zero),
            Binary::Power => {
                let (no_base, negative) = (self.builder.eq(a, zero), self.builder.lt(b, zero));
                self.builder.and(no_base, negative)
            }
            _ => Node::FALSE,
        }
    }

    /// Raises the circuit's overflow flag where a defined result is too long to hold.
    fn watch_length(&mut self, operator: Binary, a: Node, b: Node, nil: Node) {
        let growing = match operator {
            Binary::Multiply => circuit::Binary::Mul,
            Binary::Power => circuit::Binary::Pow,
            Binary::ShiftLeft => circuit::Binary::Shl,
            _ => return,
        };
        let (exceeds, defined) = (self.builder.exceeds(growing, a, b), self.builder.not(nil));
        let matters = self.builder.and(exceeds, defined);
        self.overflow = self.builder.or(self.overflow, matters);
    }

    /// The circuit's operation that agrees with an operator wherever that is defined.
    fn total(&mut self, operator: Binary, a: Node, b: Node) -> Node {
        let builder = &mut self.builder;
        match operator {
            Binary::And | Binary::BitAnd => builder.and(a, b),
            Binary::Or | Binary::BitOr => builder.or(a, b),
            Binary::Xor | Binary::BitXor => builder.xor(a, b),
            Binary::Equal | Binary::Equivalent => builder.eq(a, b),
            Binary::NotEqual => builder.ne(a, b),
            Binary::Less => builder.lt(a, b),
            Binary::LessOrEqual => builder.le(a, b),
            Binary::Greater => builder.gt(a, b),
            Binary::GreaterOrEqual => builder.ge(a, b),
            Binary::ShiftLeft => builder.shl(a, b),
            Binary::ShiftRight => builder.shr(a, b),
            Binary::Add => builder.add(a, b),
            Binary::Subtract => builder.sub(a, b),
            Binary::Multiply => builder.mul(a, b),
            Binary::Divide => builder.div(a, b),
            Binary::FloorDivide => builder.div_floor(a, b),
            Binary::CeilingDivide => builder.div_ceil(a, b),
            Binary::Remainder => builder.rem(a, b),
            Binary::Power => builder.pow(a, b),
            Binary::Min => builder.min(a, b),
            Binary::Max => builder.max(a, b),
            Binary::Implies => unreachable!("unfolding leaves no implication"),
        }
    }
}
