//! Types, the suffixes of declared names, and domains (§3.2).

use super::{Parsed, Parser};
use crate::hll::lexer::Token;
use crate::hll::operator::Signedness;
use crate::hll::tree::{Domain, Expr, ExprKind, Id, Path, Suffix, Type, TypeKind};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| parser.suffixed(Self::array_type))
    }

    fn array_type(&mut self) -> Parsed<Type> {
        let mut ty = self.element_type()?;
        while self.eat(Token::Caret) {
            self.sink()?;
            let dimensions = self.enclosed(Token::OpenParen, Self::expr)?;
            ty = Type { span: self.since(ty.span), kind: TypeKind::Array(ty.into(), dimensions) };
        }
        Ok(ty)
    }

    fn element_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let kind = match self.kind() {
            Token::Id | Token::Scope => TypeKind::Named(self.path()?),
            Token::OpenParen => self.parenthesized(Self::function_type)?,
            Token::Bool => {
                self.advance();
                TypeKind::Bool
            }
            Token::Int => {
                self.advance();
                self.integer_type()?
            }
            Token::Tuple => {
                self.advance();
                TypeKind::Tuple(self.enclosed(Token::OpenBrace, Self::ty)?)
            }
            Token::Struct => {
                self.advance();
                TypeKind::Struct(self.enclosed(Token::OpenBrace, Self::member)?)
            }
            _ => return Err(self.expected("a type")),
        };
        Ok(Type { kind, span: self.since(start) })
    }

    /// What follows `int`.
    fn integer_type(&mut self) -> Parsed<TypeKind> {
        let signedness = match self.kind() {
            Token::Signed => Signedness::Signed,
            Token::Unsigned => Signedness::Unsigned,
            Token::OpenBracket => {
                let [low, high] = self.range()?;
                return Ok(TypeKind::Range(low.into(), high.into()));
            }
            _ => return Ok(TypeKind::Int),
        };
        self.advance();
        let span = self.span();
        let kind = match self.kind() {
            Token::Number => ExprKind::Int(self.number()?),
            Token::Id => {
                ExprKind::Path(Path { absolute: false, namespaces: Vec::new(), id: self.id()? })
            }
            _ => return Err(self.expected("a number of bits, as a literal or an identifier")),
        };
        Ok(TypeKind::Word(signedness, Box::new(Expr { kind, span })))
    }

    fn range(&mut self) -> Parsed<[Expr; 2]> {
        self.expect(Token::OpenBracket)?;
        let low = self.expr()?;
        self.expect(Token::Comma)?;
        let high = self.expr()?;
        self.expect(Token::CloseBracket)?;
        Ok([low, high])
    }

    fn member(&mut self) -> Parsed<(Id, Type)> {
        let label = self.id()?;
        self.expect(Token::Colon)?;
        Ok((label, self.ty()?))
    }

    fn function_type(&mut self) -> Parsed<TypeKind> {
        let mut parameters = vec![self.ty()?];
        while self.eat(Token::Star) {
            parameters.push(self.ty()?);
        }
        if !self.eat(Token::Arrow) {
            return Err(self.expected("`*` or `->`"));
        }
        Ok(TypeKind::Function(parameters, self.ty()?.into()))
    }

    pub(super) fn suffixes(&mut self) -> Parsed<Vec<Suffix>> {
        let mut suffixes = Vec::new();
        loop {
            suffixes.push(match self.kind() {
                Token::OpenBracket => Suffix::Dimensions(self.enclosed(self.kind(), Self::expr)?),
                Token::OpenParen => Suffix::Parameters(self.enclosed(self.kind(), Self::ty)?),
                _ => return Ok(suffixes),
            });
            self.reach(self.nesting + suffixes.len() as u64)?;
        }
    }

    pub(super) fn domain(&mut self) -> Parsed<Domain> {
        match self.kind() {
            Token::OpenBracket => self.range().map(|[low, high]| Domain::Range(low, high)),
            Token::Bool | Token::Int | Token::Id | Token::Scope => {
                self.element_type().map(Domain::Type)
            }
            Token::Items => {
                self.advance();
                self.parenthesized(Self::path).map(Domain::Items)
            }
            _ => Err(self.expected("a domain: a range, a scalar type or `$items`")),
        }
    }
}
