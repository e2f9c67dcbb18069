//! The values of locally static expressions, which the lowering itself needs: for the choices of
//! a `case` or an aggregate, and to recognize a test of the reset.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{Connective, Expr, ExprKind, Name, Operator, Range};
use lockstep_syntax::hvhdl::tree::BinaryOp;

use super::Lowering;
use super::types::Subtype;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Local {
    /// A Boolean is 0 or 1.
    Scalar(i64),
    /// An array of scalars.
    Vector(Rc<[i64]>),
}

impl Local {
    fn scalars(&self) -> &[i64] {
        match self {
            Local::Scalar(value) => std::slice::from_ref(value),
            Local::Vector(values) => values,
        }
    }

    pub fn len(&self) -> i64 {
        self.scalars().len() as i64
    }

    pub fn has_negatives(&self) -> bool {
        self.scalars().iter().any(|&value| value < 0)
    }
}

impl Lowering<'_> {
    /// `None` if the expression is not locally static, or has no value.
    pub(super) fn local(&self, expr: &Expr) -> Option<Local> {
        Folder { lowering: self, resetting: None }.fold(expr)
    }

    pub(super) fn local_scalar(&self, expr: &Expr) -> Option<i64> {
        Folder { lowering: self, resetting: None }.scalar(expr)
    }

    pub(super) fn local_range(&self, range: &Range) -> Option<[i64; 2]> {
        Some([self.local_scalar(&range.low)?, self.local_scalar(&range.high)?])
    }

    /// The range of a scalar subtype, or the indexes of an array.
    pub(super) fn local_bounds(&self, subtype: &Subtype) -> Option<[i64; 2]> {
        self.local_range(subtype.range()?)
    }

    /// Whether the condition holds exactly when the reset is active.
    pub(super) fn is_reset_test(&self, condition: &Expr) -> bool {
        [false, true].into_iter().all(|resetting| {
            Folder { lowering: self, resetting: Some(resetting) }.scalar(condition)
                == Some(resetting.into())
        })
    }
}

struct Folder<'l, 't> {
    lowering: &'l Lowering<'t>,
    resetting: Option<bool>,
}

impl Folder<'_, '_> {
    fn scalar(&self, expr: &Expr) -> Option<i64> {
        match self.fold(expr)? {
            Local::Scalar(value) => Some(value),
            Local::Vector(_) => None,
        }
    }

    fn fold(&self, expr: &Expr) -> Option<Local> {
        deeper(|| {
            Some(Local::Scalar(match &expr.kind {
                ExprKind::Natural(value) => *value,
                ExprKind::Boolean(truth) => (*truth).into(),
                ExprKind::Resetting => self.resetting?.into(),
                ExprKind::Not(operand) => 1 - self.scalar(operand)?,
                ExprKind::Within(operand, range) => {
                    let allowed = self.scalar(&range.low)?..=self.scalar(&range.high)?;
                    self.scalar(operand).filter(|value| allowed.contains(value))?
                }
                ExprKind::Chain(first, rest) => {
                    rest.iter().try_fold(self.scalar(first)?, |left, (op, right)| {
                        apply(left, *op, self.scalar(right)?)
                    })?
                }
                ExprKind::Name(name) => return self.constant(name),
                ExprKind::Parenthesized(inner) => return self.fold(inner),
                ExprKind::Aggregate(elements) => {
                    return elements
                        .iter()
                        .map(|each| self.scalar(each))
                        .collect::<Option<_>>()
                        .map(Local::Vector);
                }
                ExprKind::Reverse(array) => {
                    let reversed = self.fold(array)?.scalars().iter().rev().copied().collect();
                    return Some(Local::Vector(reversed));
                }
                ExprKind::Fill(_) => return None,
            }))
        })
    }

    fn constant(&self, name: &Name) -> Option<Local> {
        let value = self.lowering.locals.get(&name.object)?;
        let [index] = name.indexes.as_slice() else { return Some(value.clone()) };
        let low = self.scalar(&self.lowering.subtypes[name.object.0].range()?.low)?;
        let offset = usize::try_from(self.scalar(index)? - low).ok()?;
        value.scalars().get(offset).copied().map(Local::Scalar)
    }
}

fn apply(left: i64, op: Operator, right: i64) -> Option<i64> {
    let value = match op {
        Operator::Logical(Connective::And, _) => left & right,
        Operator::Logical(Connective::Or, _) => left | right,
        Operator::Logical(Connective::Nand, _) => 1 - (left & right),
        Operator::Logical(Connective::Nor, _) => 1 - (left | right),
        Operator::Logical(Connective::Xnor, _) | Operator::Equal => (left == right).into(),
        Operator::Logical(Connective::Xor, _) | Operator::NotEqual => (left != right).into(),
        Operator::Less => (left < right).into(),
        Operator::LessEqual => (left <= right).into(),
        Operator::Greater => (left > right).into(),
        Operator::GreaterEqual => (left >= right).into(),
        Operator::Add => left + right,
        Operator::Subtract => left - right,
    };
    within_natmax(value)
}

/// VHDL's multiplying operators, and `**`.
pub(super) fn multiply(left: i64, op: BinaryOp, right: i64) -> Option<i64> {
    within_natmax(match op {
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => left.checked_div(right)?,
        BinaryOp::Rem => left.checked_rem(right)?,
        BinaryOp::Mod => (left.checked_rem(right)? + right) % right,
        BinaryOp::Power => left.checked_pow(right.try_into().ok()?)?,
        _ => unreachable!("H-VHDL has this operator itself"),
    })
}

fn within_natmax(value: i64) -> Option<i64> {
    (-NATMAX..=NATMAX).contains(&value).then_some(value)
}
