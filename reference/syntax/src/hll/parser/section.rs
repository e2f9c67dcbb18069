//! Sections and their items (§3.2, §4).

use super::{Parsed, Parser};
use crate::hll::lexer::Token;
use crate::hll::tree::{
    Constant, Constraint, Declaration, Definition, DefinitionKind, Formals, Items, Lhs, Model,
    Name, Namespace, Section, Type, TypeDefinition, TypeDefinitionKind, TypeKind,
};

fn starts_section(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        Constants
            | Types
            | Inputs
            | Declarations
            | Definitions
            | Outputs
            | Constraints
            | Proof
            | Namespaces
    )
}

impl Parser<'_> {
    pub(super) fn model(&mut self) -> Parsed<Model> {
        let mut sections = Vec::new();
        while starts_section(self.kind()) {
            sections.push(self.section()?);
        }
        Ok(Model { sections })
    }

    fn section(&mut self) -> Parsed<Section> {
        let start = self.span();
        let heading = self.take_kind();
        if heading == Token::Proof {
            self.expect(Token::Obligations)?;
        }
        self.expect(Token::Colon)?;
        let span = self.since(start);
        let items = match heading {
            Token::Constants => Items::Constants(self.items(Self::constant)?),
            Token::Types => Items::Types(self.items(Self::type_definition)?),
            Token::Inputs => Items::Inputs(self.items(|p| p.declaration(Self::input_name))?),
            Token::Declarations => Items::Declarations(self.items(|p| p.declaration(Self::name))?),
            Token::Definitions => Items::Definitions(self.items(Self::definition)?),
            Token::Outputs => Items::Outputs(self.items(Self::expr)?),
            Token::Constraints => Items::Constraints(self.items(Self::constraint)?),
            Token::Proof => Items::Obligations(self.items(Self::expr)?),
            _ => Items::Namespaces(self.namespaces()?),
        };
        Ok(Section { items, span })
    }

    fn items<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !starts_section(self.kind()) && !matches!(self.kind(), Token::End | Token::CloseBrace)
        {
            items.push(item(self)?);
            self.expect(Token::Semicolon)?;
        }
        Ok(items)
    }

    fn namespaces(&mut self) -> Parsed<Vec<Namespace>> {
        let mut namespaces = Vec::new();
        while self.kind() == Token::Id {
            let name = self.id()?;
            self.expect(Token::OpenBrace)?;
            let body = self.nested(Self::model)?;
            if !self.eat(Token::CloseBrace) {
                return Err(self.expected("a section heading or `}`"));
            }
            namespaces.push(Namespace { span: self.since(name.span), name, body });
        }
        Ok(namespaces)
    }

    fn constant(&mut self) -> Parsed<Constant> {
        let start = self.span();
        let kind = match self.kind() {
            Token::Bool => TypeKind::Bool,
            Token::Int => TypeKind::Int,
            _ => return Err(self.expected("`bool` or `int`")),
        };
        self.advance();
        let name = self.id()?;
        self.expect(Token::Define)?;
        let value = self.expr()?;
        Ok(Constant { ty: Type { kind, span: start }, name, value, span: self.since(start) })
    }

    fn type_definition(&mut self) -> Parsed<TypeDefinition> {
        let start = self.span();
        let kind = if self.eat(Token::Enum) {
            let values = self.enclosed(Token::OpenBrace, Self::id)?;
            TypeDefinitionKind::Enum { values, name: self.id()? }
        } else if self.eat(Token::Sort) {
            self.sort_contribution()?
        } else {
            TypeDefinitionKind::Named(self.ty()?, self.list(Self::name)?)
        };
        Ok(TypeDefinition { kind, span: self.since(start) })
    }

    fn sort_contribution(&mut self) -> Parsed<TypeDefinitionKind> {
        if self.kind() == Token::OpenBrace {
            let values = self.enclosed(Token::OpenBrace, Self::id)?;
            self.expect(Token::Less)?;
            Ok(TypeDefinitionKind::SortValues { values, name: self.id()? })
        } else if self.second() == Token::Semicolon {
            Ok(TypeDefinitionKind::Sort(self.id()?))
        } else {
            let subsorts = self.list(Self::path)?;
            self.expect(Token::Less)?;
            Ok(TypeDefinitionKind::Subsorts { subsorts, name: self.id()? })
        }
    }

    fn declaration(&mut self, name: fn(&mut Self) -> Parsed<Name>) -> Parsed<Declaration> {
        let start = self.span();
        let typed = match self.kind() {
            Token::Initial => false,
            Token::Id => {
                let after = self.second();
                matches!(after, Token::Scope | Token::Caret | Token::Id)
                    || after.spelling().starts_with(char::is_alphabetic) && !starts_section(after)
            }
            Token::Bool | Token::Int | Token::Tuple | Token::Struct => true,
            Token::OpenParen | Token::Scope => true,
            _ => return Err(self.expected("a type or an identifier")),
        };
        let ty = if typed { Some(self.ty()?) } else { None };
        Ok(Declaration { ty, names: self.list(name)?, span: self.since(start) })
    }

    fn name(&mut self) -> Parsed<Name> {
        Ok(Name { id: self.id()?, suffixes: self.suffixes()?, initial: false })
    }

    fn input_name(&mut self) -> Parsed<Name> {
        match self.eat(Token::Initial) {
            true => Ok(Name { initial: true, ..self.parenthesized(Self::name)? }),
            false => self.name(),
        }
    }

    fn constraint(&mut self) -> Parsed<Constraint> {
        let start = self.span();
        let initial = self.eat(Token::Initial);
        let expr = if initial { self.parenthesized(Self::expr)? } else { self.expr()? };
        Ok(Constraint { initial, expr, span: self.since(start) })
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let start = self.span();
        let kind = if self.eat(Token::Initial) {
            DefinitionKind::Initial(self.parenthesized(Self::lhs)?, self.defined_as()?)
        } else if self.eat(Token::Next) {
            DefinitionKind::Next(self.parenthesized(Self::lhs)?, self.defined_as()?)
        } else if self.kind() == Token::Underscore || self.second() == Token::Comma {
            DefinitionKind::Unfolding(self.list(Self::id_or_blank)?, self.defined_as()?)
        } else {
            let (lhs, first) = (self.lhs()?, self.defined_as()?);
            match self.eat(Token::Comma) {
                true => DefinitionKind::Memory(lhs, first, self.rhs()?),
                false => DefinitionKind::Combinatorial(lhs, first),
            }
        };
        Ok(Definition { kind, span: self.since(start) })
    }

    fn lhs(&mut self) -> Parsed<Lhs> {
        Ok(Lhs { id: self.id()?, formals: self.formals()? })
    }

    pub(super) fn formals(&mut self) -> Parsed<Vec<Formals>> {
        let mut formals = Vec::new();
        loop {
            formals.push(match self.kind() {
                Token::OpenBracket => Formals::Iterators(self.enclosed(self.kind(), Self::id)?),
                Token::OpenParen => Formals::Parameters(self.enclosed(self.kind(), Self::id)?),
                _ => return Ok(formals),
            });
            self.reach(self.nesting + formals.len() as u64)?;
        }
    }
}
