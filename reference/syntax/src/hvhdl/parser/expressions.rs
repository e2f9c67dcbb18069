//! Expressions, names and choices.

use super::{Grammar, Keyword, Parsed, Parser, Token};
use crate::hvhdl::tree::{BinaryOp, Choice, Element, Expr, ExprKind, Level, Name, Suffix, UnaryOp};

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        let first = self.relation()?;
        self.chain(first, Level::Logical, Self::relation)
    }

    fn relation(&mut self) -> Parsed<Expr> {
        let first = self.simple_expr()?;
        self.chain(first, Level::Relational, Self::simple_expr)
    }

    pub(super) fn simple_expr(&mut self) -> Parsed<Expr> {
        use Keyword::{Rol, Ror, Sla, Sll, Sra, Srl};
        let first = match self.kind() {
            Token::Plus => self.unary(UnaryOp::Plus, Self::term)?,
            Token::Minus => self.unary(UnaryOp::Minus, Self::term)?,
            _ => self.term()?,
        };
        let sum = self.chain(first, Level::Adding, Self::term)?;
        match self.kind() {
            Token::Ampersand => Err(self.outside("concatenation with `&`")),
            Token::Keyword(shift @ (Sll | Srl | Sla | Sra | Rol | Ror)) => {
                Err(self.outside(&format!("the operator `{}`", shift.text())))
            }
            _ => Ok(sum),
        }
    }

    fn term(&mut self) -> Parsed<Expr> {
        let first = self.factor()?;
        self.chain(first, Level::Multiplying, Self::factor)
    }

    fn factor(&mut self) -> Parsed<Expr> {
        match self.keyword() {
            Some(Keyword::Not) => self.unary(UnaryOp::Not, Self::primary),
            Some(Keyword::Abs) => self.unary(UnaryOp::Abs, Self::primary),
            _ => {
                let first = self.primary()?;
                self.chain(first, Level::Factor, Self::primary)
            }
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let start = self.span();
        self.take();
        let operand = Box::new(operand(self)?);
        Ok(Expr { kind: ExprKind::Unary(op, operand), span: self.since(start) })
    }

    fn chain(
        &mut self,
        first: Expr,
        level: Level,
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let mut rest: Vec<(BinaryOp, Expr)> = Vec::new();
        while let Some(op) = binary_op(self.kind()).filter(|op| op.level() == level) {
            if let Some((previous, _)) =
                rest.last().filter(|(previous, _)| !previous.chains_with(op))
            {
                let (previous, op) = (previous.symbol(), op.symbol());
                return Err(Token::error(
                    self.span(),
                    format!("`{op}` after `{previous}` needs parentheses"),
                ));
            }
            self.take();
            rest.push((op, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr { span: self.since(first.span), kind: ExprKind::Chain(Box::new(first), rest) })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            Token::Number if self.at_physical_literal() => return Err(self.outside("a time")),
            Token::Number => ExprKind::Number(self.take().to_owned()),
            Token::Character => ExprKind::Character(self.take().chars().nth(1).unwrap_or_default()),
            Token::String => {
                let quoted = self.take();
                ExprKind::String(quoted[1..quoted.len() - 1].to_owned())
            }
            Token::BitString => ExprKind::BitString(self.take().to_owned()),
            Token::Identifier => ExprKind::Name(Box::new(self.name()?)),
            Token::Open => self.parenthesized(Self::aggregate)?,
            Token::Real => return Err(self.outside("a real number")),
            Token::Keyword(Keyword::New) => return Err(self.outside("an allocator")),
            Token::Keyword(Keyword::And | Keyword::Or | Keyword::Xor)
                if binary_op(self.kind_at(self.next - 1)).is_none()
                    && self.kind_at(self.next + 1) == Token::Identifier =>
            {
                return Err(self.outside("a reduction operator of VHDL-2008"));
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn at_physical_literal(&self) -> bool {
        let unit = &self.text[self.tokens[self.next + 1].span.bytes()];
        let units = ["fs", "ps", "ns", "us", "ms", "sec", "min", "hr"];
        units.iter().any(|known| unit.eq_ignore_ascii_case(known))
    }

    /// What stands between parentheses.
    fn aggregate(&mut self) -> Parsed<ExprKind> {
        let mut elements = self.separated(Token::Comma, Self::element)?;
        Ok(match elements.as_slice() {
            [only] if only.choices.is_empty() => {
                ExprKind::Parenthesized(Box::new(elements.remove(0).value))
            }
            _ => ExprKind::Aggregate(elements),
        })
    }

    fn element(&mut self) -> Parsed<Element> {
        let mut choices = self.choices()?;
        if !self.at(Token::Arrow)
            && choices.len() == 1
            && let Some(Choice::Value(value)) = choices.pop()
        {
            return Ok(Element { choices, value });
        }
        self.expect(Token::Arrow)?;
        Ok(Element { choices, value: self.expr()? })
    }

    pub(super) fn choices(&mut self) -> Parsed<Vec<Choice>> {
        self.separated(Token::Bar, |parser| {
            if parser.eat(Keyword::Others) {
                return Ok(Choice::Others);
            }
            let first = parser.expr()?;
            if parser.continues_range(&first) {
                return parser.range_from(first).map(Choice::Range);
            }
            Ok(Choice::Value(first))
        })
    }

    pub(super) fn name(&mut self) -> Parsed<Name> {
        let start = self.span();
        let path = self.path()?;
        let mut suffixes = Vec::new();
        loop {
            suffixes.push(match self.kind() {
                Token::Open => Suffix::Argument(self.parenthesized(Self::argument)?),
                Token::Tick => {
                    self.take();
                    match self.kind() {
                        Token::Open => Suffix::Qualified(self.primary()?),
                        Token::Keyword(Keyword::Range) => Suffix::Attribute(self.word()),
                        _ => Suffix::Attribute(self.ident()?),
                    }
                }
                Token::Dot => return Err(self.outside("a field of a record")),
                _ => return Ok(Name { path, suffixes, span: self.since(start) }),
            });
        }
    }

    fn argument(&mut self) -> Parsed<Expr> {
        let argument = self.expr()?;
        match self.kind() {
            _ if self.continues_range(&argument) => Err(self.outside("a slice")),
            Token::Comma | Token::Arrow => {
                Err(self.outside("a subprogram call, or an index in several dimensions,"))
            }
            _ => Ok(argument),
        }
    }
}

fn binary_op(token: Token) -> Option<BinaryOp> {
    Some(match token {
        Token::Keyword(Keyword::And) => BinaryOp::And,
        Token::Keyword(Keyword::Or) => BinaryOp::Or,
        Token::Keyword(Keyword::Xor) => BinaryOp::Xor,
        Token::Keyword(Keyword::Nand) => BinaryOp::Nand,
        Token::Keyword(Keyword::Nor) => BinaryOp::Nor,
        Token::Keyword(Keyword::Xnor) => BinaryOp::Xnor,
        Token::Keyword(Keyword::Mod) => BinaryOp::Mod,
        Token::Keyword(Keyword::Rem) => BinaryOp::Rem,
        Token::Equal => BinaryOp::Equal,
        Token::NotEqual => BinaryOp::NotEqual,
        Token::Less => BinaryOp::Less,
        Token::LessEqual => BinaryOp::LessEqual,
        Token::Greater => BinaryOp::Greater,
        Token::GreaterEqual => BinaryOp::GreaterEqual,
        Token::Plus => BinaryOp::Add,
        Token::Minus => BinaryOp::Subtract,
        Token::Star => BinaryOp::Multiply,
        Token::Slash => BinaryOp::Divide,
        Token::Power => BinaryOp::Power,
        _ => return None,
    })
}
