//! Closed expressions (§3.2): literals, calls, quantifiers, and what stands in parentheses.

use rug::Integer;

use super::{Parsed, Parser};
use crate::hll::lexer::Token;
use crate::hll::operator::{Binary, Population, Quantifier, Signedness, Unary};
use crate::hll::tree::{Arm, Binding, Expr, ExprKind, Pattern, Type};
use crate::{Diagnostic, Limit, Stop};

impl Parser<'_> {
    pub(super) fn closed(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            Token::True | Token::False => ExprKind::Bool(self.take_kind() == Token::True),
            Token::Number => ExprKind::Int(self.number()?),
            Token::Id | Token::Scope => ExprKind::Path(self.path()?),
            Token::OpenParen => return self.in_parentheses(),
            _ if self.at_quantifier() => self.quantified()?,
            Token::Next => {
                self.advance();
                ExprKind::Next(self.parenthesized(Self::expr)?.into())
            }
            Token::Cast => {
                self.advance();
                ExprKind::Cast(self.type_argument()?, self.parenthesized(Self::expr)?.into())
            }
            Token::Pre => {
                self.advance();
                let typed = self.kind() == Token::Less;
                let ty = if typed { Some(self.type_argument()?) } else { None };
                let (delayed, initial) = self.one_or_two(Self::expr)?;
                ExprKind::Pre { ty, delayed, initial }
            }
            _ => self.call()?,
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    pub(super) fn number(&mut self) -> Parsed<Integer> {
        let (radix, digits) = match self.peek().split_at_checked(2) {
            Some(("0x" | "0X", digits)) => (16_u8, digits),
            Some(("0b" | "0B", digits)) => (2, digits),
            _ => (10, self.peek()),
        };
        let significant = digits.trim_start_matches(['0', '_']).bytes().filter(|&b| b != b'_');
        self.check(Limit::IntegerBits, significant.count())?;
        let number = Integer::from_str_radix(digits, radix.into()).expect("the lexer read digits");
        self.check(Limit::IntegerBits, number.significant_bits())?;
        self.advance();
        Ok(number)
    }

    fn type_argument(&mut self) -> Parsed<Box<Type>> {
        self.expect(Token::Less)?;
        let ty = self.ty()?;
        self.expect(Token::Greater)?;
        Ok(ty.into())
    }

    /// `(e)` or `(e, second)`.
    fn one_or_two(
        &mut self,
        second: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<(Box<Expr>, Option<Box<Expr>>)> {
        self.parenthesized(|parser| {
            let first = parser.expr()?.into();
            Ok((first, if parser.eat(Token::Comma) { Some(second(parser)?.into()) } else { None }))
        })
    }

    fn call(&mut self) -> Parsed<ExprKind> {
        use Signedness::{Signed, Unsigned};
        match self.kind() {
            Token::Abs => self.unary_call(Unary::Abs, "hll/abs"),
            Token::BitNot => self.unary_call(Unary::BitNot, "hll/int-bitwise-negation"),
            Token::Min | Token::Max => self.binary_call("hll/min-max"),
            Token::BitAnd | Token::BitOr | Token::BitXor => self.binary_call("hll/int-bitwise"),
            Token::Bin2u => {
                self.operands("hll/bin2").map(|[w, n]| ExprKind::FromBits(Unsigned, w, n))
            }
            Token::Bin2s => {
                self.operands("hll/bin2").map(|[w, n]| ExprKind::FromBits(Signed, w, n))
            }
            Token::U2bin => {
                self.operands("hll/2bin").map(|[e, n]| ExprKind::ToBits(Unsigned, e, n))
            }
            Token::S2bin => self.operands("hll/2bin").map(|[e, n]| ExprKind::ToBits(Signed, e, n)),
            Token::CountEqual => self.population(Population::Equal),
            Token::CountLess => self.population(Population::Less),
            Token::CountGreater => self.population(Population::Greater),
            _ => Err(self.expected("an expression")),
        }
    }

    fn unary_call(&mut self, operator: Unary, rule: &'static str) -> Parsed<ExprKind> {
        self.operands(rule).map(|[operand]| ExprKind::Unary(operator, operand))
    }

    fn binary_call(&mut self, rule: &'static str) -> Parsed<ExprKind> {
        let operator = Binary::from_token(self.kind()).expect("the token is an operator");
        self.operands(rule).map(|[left, right]| ExprKind::Chain(left, vec![(operator, *right)]))
    }

    /// The grammar allows a call any number of operands, and the typing `rule` just one. The tree
    /// has room for no other, so that rule's verdict is given here.
    fn operands<const N: usize>(&mut self, rule: &'static str) -> Parsed<[Box<Expr>; N]> {
        let start = self.span();
        let name = self.take_kind().spelling();
        let operands = self.enclosed(Token::OpenParen, |parser| parser.expr().map(Box::new))?;
        operands.try_into().map_err(|operands: Vec<_>| {
            let wanted = if N == 1 { "one operand" } else { "two operands" };
            let message = format!("`{name}` takes {wanted}, found {}", operands.len());
            Stop::rejected(Diagnostic::new(self.since(start), message).by(rule))
        })
    }

    fn population(&mut self, comparison: Population) -> Parsed<ExprKind> {
        self.advance();
        let mut operands = self.enclosed(Token::OpenParen, Self::expr)?;
        let count = operands.pop().expect("a list has an item");
        Ok(ExprKind::Population(comparison, operands, count.into()))
    }

    /// `(e)`, `(e with ...)` or a case.
    fn in_parentheses(&mut self) -> Parsed<Expr> {
        let start = self.span();
        self.advance();
        let first = self.expr()?;
        let kind = match self.kind() {
            Token::Comma | Token::Bar => self.case(first)?,
            Token::With => {
                self.advance();
                let mut accessors = vec![self.accessor()?];
                while self.at_accessor() {
                    accessors.push(self.accessor()?);
                    self.reach(self.nesting + accessors.len() as u64)?;
                }
                ExprKind::With(first.into(), accessors, self.defined_as()?.into())
            }
            _ => return self.expect(Token::CloseParen).map(|()| first),
        };
        self.expect(Token::CloseParen)?;
        Ok(Expr { kind, span: self.since(start) })
    }

    fn case(&mut self, first: Expr) -> Parsed<ExprKind> {
        let mut inspected = vec![first];
        while self.eat(Token::Comma) {
            inspected.push(self.expr()?);
        }
        if self.kind() != Token::Bar {
            return Err(self.expected("`|` and the first branch of a case"));
        }
        let mut arms = Vec::new();
        while self.eat(Token::Bar) {
            let patterns = self.list(Self::pattern)?;
            self.expect(Token::Gives)?;
            arms.push(Arm { patterns, body: self.expr()? });
        }
        Ok(ExprKind::Case(inspected, arms))
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        if self.eat(Token::Underscore) {
            return Ok(Pattern::Any(self.previous()));
        }
        let bare = self.kind() != Token::OpenParen;
        match self.expr()? {
            Expr { kind: ExprKind::Path(sort), .. }
                if bare && matches!(self.kind(), Token::Id | Token::Underscore) =>
            {
                Ok(Pattern::Sort(sort, self.id_or_blank()?))
            }
            value => Ok(Pattern::Value(value)),
        }
    }

    fn at_quantifier(&self) -> bool {
        match self.kind() {
            Token::All | Token::Exists | Token::Sum | Token::Product | Token::Select => true,
            Token::Min | Token::Max => self.second() != Token::OpenParen,
            _ => false,
        }
    }

    fn quantified(&mut self) -> Parsed<ExprKind> {
        let keyword = self.take_kind();
        let bindings = self.list(Self::binding)?;
        let quantifier = match keyword {
            Token::All => Quantifier::All,
            Token::Exists => Quantifier::Some,
            Token::Sum => Quantifier::Sum,
            Token::Product => Quantifier::Product,
            Token::Min => Quantifier::Min,
            Token::Max => Quantifier::Max,
            _ => {
                let (predicate, default) = self.one_or_two(Self::rhs)?;
                return Ok(ExprKind::Select { bindings, predicate, default });
            }
        };
        let body = match self.kind() {
            Token::OpenParen => self.parenthesized(Self::expr)?,
            _ if self.at_quantifier() => self.nested(Self::closed)?,
            _ => return Err(self.expected("`,`, `(` or another quantifier")),
        };
        Ok(ExprKind::Quantified(quantifier, bindings, body.into()))
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let variable = self.id()?;
        self.expect(Token::Colon)?;
        Ok(Binding { variable, domain: self.domain()? })
    }
}
