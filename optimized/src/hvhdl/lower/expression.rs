//! Expressions (§1.6.9).

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{Connective, Expr, ExprKind, Fill, Operator, Range};
use lockstep_syntax::{Span, Stop, deeper};
use smallvec::SmallVec;

use super::{Lowering, Phase, Problem};
use crate::circuit::{Binary, Node};
use crate::hvhdl::netlist::{Bounds, Lengths};

pub type Scalars = SmallVec<Node, 4>;

pub struct Value {
    pub lengths: Lengths,
    /// In ascending order of index.
    pub scalars: Scalars,
}

impl From<Node> for Value {
    fn from(scalar: Node) -> Self {
        Value { lengths: Lengths::new(), scalars: [scalar].into() }
    }
}

impl Lowering<'_> {
    pub(super) fn scalar(&mut self, expr: &Expr) -> Result<Node, Stop> {
        Ok(self.expression(expr)?.scalars[0])
    }

    pub(super) fn expression(&mut self, expr: &Expr) -> Result<Value, Stop> {
        let value = deeper(|| self.operation(expr))?;
        self.spend(value.scalars.len(), expr.span)?;
        Ok(value)
    }

    fn operation(&mut self, expr: &Expr) -> Result<Value, Stop> {
        Ok(match &expr.kind {
            ExprKind::Natural(value) => self.builder.constant(*value).into(),
            ExprKind::Boolean(truth) => self.builder.boolean(*truth).into(),
            ExprKind::Resetting => self.builder.boolean(self.phase == Phase::Reset).into(),
            ExprKind::Name(name) => self.read(name)?,
            ExprKind::Parenthesized(inner) => self.expression(inner)?,
            ExprKind::Not(inner) => {
                let mut value = self.expression(inner)?;
                value.scalars.iter_mut().for_each(|scalar| *scalar = self.builder.not(*scalar));
                value
            }
            ExprKind::Chain(first, rest) => {
                let mut left = self.expression(first)?;
                for (operator, operand) in rest {
                    let right = self.expression(operand)?;
                    let span = Span { end: operand.span.end.max(expr.span.start), ..expr.span };
                    left = self.binary(*operator, left, &right, span);
                }
                left
            }
            ExprKind::Aggregate(elements) => {
                let mut array = self.expression(&elements[0])?;
                for element in &elements[1..] {
                    array.scalars.extend(self.expression(element)?.scalars);
                }
                array.lengths.insert(0, elements.len());
                array
            }
            ExprKind::Fill(fill) => self.fill(fill)?,
            ExprKind::Reverse(inner) => {
                let Value { lengths, scalars } = self.expression(inner)?;
                let elements = scalars.chunks(scalars.len() / lengths[0]);
                Value { scalars: elements.rev().flatten().copied().collect(), lengths }
            }
            ExprKind::Within(inner, range) => {
                let (value, range) = (self.scalar(inner)?, self.static_range(range)?);
                self.within(value, range, Problem::Conversion { range }, expr.span).into()
            }
        })
    }

    fn binary(&mut self, operator: Operator, mut left: Value, right: &Value, span: Span) -> Value {
        let (a, b) = (left.scalars[0], right.scalars[0]);
        Value::from(match operator {
            Operator::Logical(connective, _) => {
                for (a, &b) in left.scalars.iter_mut().zip(&right.scalars) {
                    *a = self.logical(connective, *a, b);
                }
                return left;
            }
            Operator::Equal => self.equal(&left, right),
            Operator::NotEqual => {
                let equal = self.equal(&left, right);
                self.builder.not(equal)
            }
            Operator::Less => self.builder.lt(a, b),
            Operator::LessEqual => self.builder.le(a, b),
            Operator::Greater => self.builder.gt(a, b),
            Operator::GreaterEqual => self.builder.ge(a, b),
            Operator::Add | Operator::Subtract => {
                let op = if operator == Operator::Add { Binary::Add } else { Binary::Sub };
                let result = self.builder.binary(op, a, b);
                self.within(result, Bounds { low: -NATMAX, high: NATMAX }, Problem::Overflow, span)
            }
        })
    }

    fn logical(&mut self, connective: Connective, a: Node, b: Node) -> Node {
        let (op, negated) = match connective {
            Connective::And => (Binary::And, false),
            Connective::Or => (Binary::Or, false),
            Connective::Xor => (Binary::Xor, false),
            Connective::Nand => (Binary::And, true),
            Connective::Nor => (Binary::Or, true),
            Connective::Xnor => (Binary::Xor, true),
        };
        let result = self.builder.binary(op, a, b);
        if negated { self.builder.not(result) } else { result }
    }

    fn equal(&mut self, left: &Value, right: &Value) -> Node {
        if left.lengths != right.lengths {
            return Node::FALSE;
        }
        left.scalars.iter().zip(&right.scalars).fold(Node::TRUE, |so_far, (&a, &b)| {
            let equal = self.builder.eq(a, b);
            self.builder.and(so_far, equal)
        })
    }

    fn fill(&mut self, fill: &Fill) -> Result<Value, Stop> {
        let whole = self.static_range(&fill.indexes)?;
        let mut named = Vec::new();
        for (range, value) in &fill.named {
            named.push((self.static_range(range)?, self.expression(value)?.scalars));
        }
        let Value { mut lengths, scalars: others } = self.expression(&fill.others)?;
        let mut scalars = others.repeat(whole.length());
        for (part, element) in named {
            for index in part.low..=part.high {
                let first = (index - whole.low) as usize * element.len();
                scalars[first..][..element.len()].copy_from_slice(&element);
            }
        }
        lengths.insert(0, whole.length());
        Ok(Value { lengths, scalars: scalars.into() })
    }

    /// Elaboration has seen that it evaluates.
    fn static_range(&mut self, range: &Range) -> Result<Bounds, Stop> {
        let (low, high) = (self.scalar(&range.low)?, self.scalar(&range.high)?);
        Ok(Bounds { low: self.known(low), high: self.known(high) })
    }
}
