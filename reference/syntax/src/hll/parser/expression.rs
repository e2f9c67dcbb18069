//! Expressions, by the precedence of their operators (§3.5).

use super::{Parsed, Parser};
use crate::hll::lexer::Token;
use crate::hll::operator::{Binary, Unary};
use crate::hll::precedence::Level;
use crate::hll::tree::{Accessor, Expr, ExprKind};

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.tighter_than(Level::Open))
    }

    /// An expression or a collection.
    pub(super) fn rhs(&mut self) -> Parsed<Expr> {
        if self.kind() != Token::OpenBrace {
            return self.expr();
        }
        let start = self.span();
        let items = self.nested(|parser| parser.enclosed(Token::OpenBrace, Self::rhs))?;
        Ok(Expr { kind: ExprKind::Collection(items), span: self.since(start) })
    }

    /// `:=` and a right-hand side.
    pub(super) fn defined_as(&mut self) -> Parsed<Expr> {
        self.expect(Token::Define)?;
        self.rhs()
    }

    /// An expression whose outermost operators bind tighter than `floor`.
    fn tighter_than(&mut self, floor: Level) -> Parsed<Expr> {
        self.suffixed(|parser| {
            let start = parser.span();
            let mut left = parser.operand()?;
            loop {
                let kind = match parser.infix() {
                    Some(operator) if operator.level() > floor => {
                        ExprKind::Chain(left.into(), parser.links(operator.level())?)
                    }
                    None if Level::Comparison > floor && parser.eat(Token::Colon) => {
                        parser.sink()?;
                        ExprKind::Member(left.into(), parser.domain()?.into())
                    }
                    _ => return Ok(left),
                };
                left = Expr { kind, span: parser.since(start) };
            }
        })
    }

    fn infix(&self) -> Option<Binary> {
        Binary::from_token(self.kind()).filter(|operator| operator.level() != Level::Closed)
    }

    /// Operators of one level, each with the operand on its right.
    fn links(&mut self, level: Level) -> Parsed<Vec<(Binary, Expr)>> {
        let mut links = Vec::with_capacity(1);
        while let Some(operator) = self.infix().filter(|operator| operator.level() == level) {
            self.advance();
            links.push((operator, self.tighter_than(level)?));
        }
        Ok(links)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            Token::Not => self.prefixed(Unary::Not)?,
            Token::Minus => self.prefixed(Unary::Negate)?,
            Token::If => self.conditional()?,
            Token::Lambda => self.lambda()?,
            _ => return self.accessed(),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn prefixed(&mut self, operator: Unary) -> Parsed<ExprKind> {
        self.advance();
        Ok(ExprKind::Unary(operator, self.nested(Self::operand)?.into()))
    }

    /// `else if` is a synonym of `elif` (§16.21), so a cascade of either is flat.
    fn conditional(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut branches = Vec::new();
        loop {
            let condition = self.expr()?;
            self.expect(Token::Then)?;
            branches.push((condition, self.expr()?));
            if self.eat(Token::Elif) {
                continue;
            }
            if !self.eat(Token::Else) {
                return Err(self.expected("`elif` or `else`"));
            }
            if !self.eat(Token::If) {
                return Ok(ExprKind::If(branches, self.expr()?.into()));
            }
        }
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let suffixes = self.suffixes()?;
        if suffixes.is_empty() {
            return Err(self.expected("dimensions in `[ ]` or parameter types in `( )`"));
        }
        self.expect(Token::Colon)?;
        let formals = self.formals()?;
        if formals.is_empty() {
            return Err(self.expected("iterators in `[ ]` or parameters in `( )`"));
        }
        self.expect(Token::Define)?;
        // Each list of formals is a lambda of its own around the body.
        let inner = formals.len() as u64 - 1;
        self.nesting += inner;
        let body = self.expr()?;
        self.nesting -= inner;
        Ok(ExprKind::Lambda(suffixes, formals, body.into()))
    }

    fn accessed(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut expr = self.closed()?;
        while self.at_accessor() {
            self.sink()?;
            let kind = ExprKind::Access(expr.into(), self.accessor()?);
            expr = Expr { kind, span: self.since(start) };
        }
        Ok(expr)
    }

    pub(super) fn at_accessor(&self) -> bool {
        matches!(self.kind(), Token::Dot | Token::OpenBracket | Token::OpenParen)
    }

    pub(super) fn accessor(&mut self) -> Parsed<Accessor> {
        match self.kind() {
            Token::OpenBracket => self.enclosed(self.kind(), Self::expr).map(Accessor::Index),
            Token::OpenParen => self.enclosed(self.kind(), Self::expr).map(Accessor::Apply),
            Token::Dot => {
                self.advance();
                match self.kind() {
                    Token::Number => self.number().map(Accessor::Position),
                    Token::Id => self.id().map(Accessor::Field),
                    _ => Err(self.expected("the name or position of a field")),
                }
            }
            _ => Err(self.expected("an accessor: `.`, `[` or `(`")),
        }
    }
}
