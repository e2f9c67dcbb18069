//! Operators, and the base types of expressions.
//!
//! A literal or an aggregate takes its type from its context, which comes down as a *hint*. The
//! hint decides nothing else: whoever passes one compares it with the type that comes back.

use lockstep_syntax::hvhdl::checked::{Connective, Direction, Expr, ExprKind, Operator, Spelling};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{self, BinaryOp, Level, UnaryOp};
use lockstep_syntax::{Span, Stop, deeper};

use super::literals::natural;
use super::scope::Meaning;
use super::types::{Base, Subtype};
use super::{Lowered, Lowering};
use crate::hvhdl::differences::legality;
use crate::hvhdl::statics::expressions::WT_EXPR;
use crate::{Premise, Rule};

pub(super) struct Typed {
    pub expr: Expr,
    pub subtype: Subtype,
}

impl Typed {
    /// The expression as the value of something with this direction. VHDL matches the elements of
    /// two arrays from left to right.
    pub fn towards(self, direction: Direction) -> Expr {
        if self.subtype.base.as_array().is_none() || self.subtype.direction == direction {
            return self.expr;
        }
        Expr { span: self.expr.span, kind: ExprKind::Reverse(Box::new(self.expr)) }
    }
}

pub(super) fn binary(left: Expr, op: Operator, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Chain(Box::new(left), vec![(op, right)]),
    }
}

type Operands = [(BinaryOp, tree::Expr)];

impl Lowering<'_> {
    /// An expression of the base type of `expected`, or else a rejection on `premise`.
    pub(super) fn typed(
        &mut self,
        expr: &tree::Expr,
        expected: &Subtype,
        premise: Premise,
    ) -> Lowered<Typed> {
        let typed = self.expr(expr, Some(expected))?;
        match typed.subtype.base == expected.base {
            true => Ok(typed),
            false => Err(self.mismatch(&expected.base, &typed.subtype.base, expr.span, premise)),
        }
    }

    /// The same, with its elements in the order that `expected` has them.
    pub(super) fn value(
        &mut self,
        expr: &tree::Expr,
        expected: &Subtype,
        premise: Premise,
    ) -> Lowered<Expr> {
        Ok(self.typed(expr, expected, premise)?.towards(expected.direction))
    }

    fn mismatch(&self, expected: &Base, found: &Base, span: Span, premise: Premise) -> Stop {
        match (expected, found) {
            (Base::Integer, Base::Array(_)) | (Base::Array(_), Base::Integer)
                if self.vector_arithmetic && premise.is_of(&WT_EXPR) =>
            {
                outside(span, "arithmetic on vectors")
            }
            _ => premise.rejects(span, format!("expected {expected}, found {found}")),
        }
    }

    /// As in VHDL-2008, a `bit` or a `std_logic` will do.
    pub(super) fn condition(&mut self, expr: &tree::Expr, rule: &Rule) -> Lowered<Expr> {
        let typed = self.expr(expr, None)?;
        match typed.subtype.base {
            Base::Truth(_) => Ok(typed.expr),
            base => Err(rule
                .premise("is a Boolean")
                .rejects(expr.span, format!("expected `boolean`, found {base}"))),
        }
    }

    pub(super) fn expr(&mut self, expr: &tree::Expr, hint: Option<&Subtype>) -> Lowered<Typed> {
        use tree::ExprKind::{BitString, Character, String};
        let span = expr.span;
        if hint.is_none() && matches!(expr.kind, Character(_) | String(_) | BitString(_)) {
            self.differs(&legality::LITERAL, span);
        }
        deeper(|| match &expr.kind {
            tree::ExprKind::Number(text) => self.number(text, span),
            tree::ExprKind::Character(character) => self.character(*character, hint, span),
            tree::ExprKind::String(text) => self.string(text, hint, span),
            tree::ExprKind::BitString(text) => self.bit_string(text, hint, span),
            tree::ExprKind::Name(name) => self.name(name, hint),
            tree::ExprKind::Aggregate(elements) => self.aggregate(elements, hint, span),
            tree::ExprKind::Parenthesized(inner) => {
                let Typed { expr, subtype } = self.expr(inner, hint)?;
                Ok(Typed {
                    expr: Expr { kind: ExprKind::Parenthesized(Box::new(expr)), span },
                    subtype,
                })
            }
            tree::ExprKind::Unary(UnaryOp::Not, operand) => {
                let Typed { expr, subtype } =
                    self.expr(operand, hint.map(Subtype::unconstrained).as_ref())?;
                logical_spelling(&subtype.base, operand.span)?;
                Ok(Typed { expr: Expr { kind: ExprKind::Not(Box::new(expr)), span }, subtype })
            }
            tree::ExprKind::Unary(op, operand) => self.signed(*op, operand, span),
            tree::ExprKind::Chain(first, rest) => match rest[0].0.level() {
                Level::Logical => self.logical(first, rest, hint, span),
                Level::Relational => self.relation(first, rest[0].0, &rest[0].1),
                Level::Adding => self.sum(first, rest, span),
                _ => self.product(first, rest, span),
            },
        })
    }

    /// Whether the expression can have several types, so that its neighbour must decide.
    fn needs_hint(&self, expr: &tree::Expr) -> bool {
        use tree::ExprKind as E;
        deeper(|| match &expr.kind {
            E::Character(_) | E::String(_) | E::BitString(_) | E::Aggregate(_) => true,
            E::Parenthesized(inner) | E::Unary(UnaryOp::Not, inner) => self.needs_hint(inner),
            E::Chain(first, rest) if rest[0].0.level() == Level::Logical => {
                self.needs_hint(first) && rest.iter().all(|(_, operand)| self.needs_hint(operand))
            }
            E::Name(name) => {
                let meaning = name.simple().and_then(|name| self.visible(name));
                matches!(meaning, Some(Meaning::Literals(literals)) if literals.len() > 1)
            }
            _ => false,
        })
    }

    /// Operands of one base type: that of the first one that needs no hint.
    fn alike(
        &mut self,
        operands: &[&tree::Expr],
        hint: Option<&Subtype>,
        rule: &Rule,
    ) -> Lowered<Vec<Typed>> {
        let anchor = operands.iter().position(|operand| !self.needs_hint(operand)).unwrap_or(0);
        let deciding = self.expr(operands[anchor], hint.map(Subtype::unconstrained).as_ref())?;
        let shared = deciding.subtype.unconstrained();
        let others = operands[..anchor].iter().chain(&operands[anchor + 1..]);
        let mut typed: Vec<_> = others
            .map(|each| self.typed(each, &shared, rule.premise("each operand")))
            .collect::<Lowered<_>>()?;
        typed.insert(anchor, deciding);
        Ok(typed)
    }

    pub(super) fn pair(
        &mut self,
        operands: [&tree::Expr; 2],
        hint: Option<&Subtype>,
        rule: &Rule,
    ) -> Lowered<[Typed; 2]> {
        let typed = self.alike(&operands, hint, rule)?.try_into();
        Ok(typed.unwrap_or_else(|_| unreachable!("two operands were lowered")))
    }

    fn logical(
        &mut self,
        first: &tree::Expr,
        rest: &Operands,
        hint: Option<&Subtype>,
        span: Span,
    ) -> Lowered<Typed> {
        let operands: Vec<_> =
            [first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).collect();
        let mut typed = self.alike(&operands, hint, &WT_EXPR)?.into_iter();
        let Typed { expr, subtype } = typed.next().expect("a chain has a first operand");
        let spelling = logical_spelling(&subtype.base, first.span)?;
        let rest = rest.iter().zip(typed).map(|((op, _), operand)| {
            (Operator::Logical(connective(*op), spelling), operand.towards(subtype.direction))
        });
        let kind = ExprKind::Chain(Box::new(expr), rest.collect());
        Ok(Typed { expr: Expr { kind, span }, subtype })
    }

    fn relation(&mut self, left: &tree::Expr, op: BinaryOp, right: &tree::Expr) -> Lowered<Typed> {
        let [left, right] = self.pair([left, right], None, &WT_EXPR)?;
        let operator = match op {
            BinaryOp::Equal => Operator::Equal,
            BinaryOp::NotEqual => Operator::NotEqual,
            _ if !left.subtype.base.is_numbered() => {
                let message =
                    format!("`{}` compares naturals, found {}", op.symbol(), left.subtype.base);
                return Err(match left.subtype.base {
                    Base::Array(_) => outside(left.expr.span, "an ordering of arrays"),
                    _ => {
                        self.differs(&legality::BOOLEAN_ORDER, left.expr.span);
                        WT_EXPR.premise("each operand").rejects(left.expr.span, message)
                    }
                });
            }
            BinaryOp::Less => Operator::Less,
            BinaryOp::LessEqual => Operator::LessEqual,
            BinaryOp::Greater => Operator::Greater,
            _ => Operator::GreaterEqual,
        };
        let expr = binary(left.expr, operator, right.towards(left.subtype.direction));
        Ok(Typed { expr, subtype: Subtype::truth(Spelling::Boolean) })
    }

    pub(super) fn integer(&mut self, expr: &tree::Expr) -> Lowered<Expr> {
        self.value(expr, &Subtype::whole(Base::Integer), WT_EXPR.premise("each operand"))
    }

    fn sum(&mut self, first: &tree::Expr, rest: &Operands, span: Span) -> Lowered<Typed> {
        let first = Box::new(self.integer(first)?);
        let rest = rest.iter().map(|(op, operand)| {
            let op = if *op == BinaryOp::Add { Operator::Add } else { Operator::Subtract };
            Ok((op, self.integer(operand)?))
        });
        Ok(integer(Expr { kind: ExprKind::Chain(first, rest.collect::<Lowered<_>>()?), span }))
    }

    fn signed(&mut self, op: UnaryOp, operand: &tree::Expr, span: Span) -> Lowered<Typed> {
        let operand = self.integer(operand)?;
        Ok(integer(match op {
            UnaryOp::Minus => binary(natural(0, span), Operator::Subtract, operand),
            UnaryOp::Abs => folded(self.folding_operand(&operand, "abs")?.abs(), span),
            _ => operand,
        }))
    }

    /// H-VHDL has no `*`, `/`, `mod`, `rem` or `**`, so only their constant results can be lowered.
    fn product(&mut self, first: &tree::Expr, rest: &Operands, span: Span) -> Lowered<Typed> {
        let first = self.integer(first)?;
        let mut value = self.folding_operand(&first, rest[0].0.symbol())?;
        for (op, operand) in rest {
            let operand = self.integer(operand)?;
            let result =
                super::local::multiply(value, *op, self.folding_operand(&operand, op.symbol())?);
            let undefined = || {
                WT_EXPR
                    .rejects(span, format!("this `{}` has no result within ±NATMAX", op.symbol()))
            };
            value = result.ok_or_else(undefined)?;
        }
        Ok(integer(folded(value, span)))
    }

    fn folding_operand(&self, operand: &Expr, symbol: &str) -> Lowered<i64> {
        let construct = || format!("the operator `{symbol}`, except between constants,");
        self.local_scalar(operand).ok_or_else(|| outside(operand.span, &construct()))
    }
}

pub(super) fn integer(expr: Expr) -> Typed {
    Typed { expr, subtype: Subtype::whole(Base::Integer) }
}

fn folded(value: i64, span: Span) -> Expr {
    match value {
        0.. => natural(value, span),
        _ => binary(natural(0, span), Operator::Subtract, natural(-value, span)),
    }
}

fn logical_spelling(base: &Base, span: Span) -> Lowered<Spelling> {
    let message = || format!("expected a Boolean or an array of Booleans, found {base}");
    base.spelling().ok_or_else(|| WT_EXPR.premise("each operand").rejects(span, message()))
}

fn connective(op: BinaryOp) -> Connective {
    match op {
        BinaryOp::And => Connective::And,
        BinaryOp::Or => Connective::Or,
        BinaryOp::Xor => Connective::Xor,
        BinaryOp::Nand => Connective::Nand,
        BinaryOp::Nor => Connective::Nor,
        BinaryOp::Xnor => Connective::Xnor,
        _ => unreachable!("a chain has operators of one level"),
    }
}
