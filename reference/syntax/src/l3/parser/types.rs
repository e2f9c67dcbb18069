//! Types and annotations.

use super::{Kind, Parsed, Parser};
use crate::l3::tree::{Annotation, Number, Sort, TypeExpr, Typed, WidthExpr};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<TypeExpr> {
        let domain = self.tuple_type()?;
        if !self.eat("->") {
            return Ok(domain);
        }
        Ok(TypeExpr::Map(Box::new(domain), Box::new(self.tuple_type()?)))
    }

    fn tuple_type(&mut self) -> Parsed<TypeExpr> {
        let mut factors = self.separated("*", Self::postfix_type)?;
        Ok(if factors.len() == 1 { factors.remove(0) } else { TypeExpr::Tuple(factors) })
    }

    fn postfix_type(&mut self) -> Parsed<TypeExpr> {
        let outer = std::mem::replace(&mut self.state.reached, self.state.depth);
        let mut ty = self.base_type()?;
        loop {
            let postfix = match self.peek() {
                "list" => TypeExpr::List,
                "option" => TypeExpr::Option,
                "set" => TypeExpr::Set,
                _ => break,
            };
            self.state.reached += 1;
            self.check_nesting(self.state.reached - self.state.depth)?;
            self.advance();
            ty = postfix(Box::new(ty));
        }
        self.state.reached = self.state.reached.max(outer);
        Ok(ty)
    }

    fn base_type(&mut self) -> Parsed<TypeExpr> {
        let ty = if self.eat("bits") {
            self.expect("(")?;
            TypeExpr::Bits(self.width()?)
        } else if self.eat("(") {
            self.nested(Self::ty)?
        } else if self.kind() == Kind::Name {
            return Ok(TypeExpr::Named(self.word()));
        } else {
            return Err(self.expected("a type"));
        };
        self.expect(")")?;
        Ok(ty)
    }

    pub(super) fn width(&mut self) -> Parsed<WidthExpr> {
        match self.kind() {
            Kind::Number => self.natural().map(WidthExpr::Number),
            _ if self.at_name() => Ok(WidthExpr::Name(self.word())),
            _ => Err(self.expected("a width")),
        }
    }

    /// The grammar's `number`: a literal that can only be a natural number.
    pub(super) fn natural(&mut self) -> Parsed<Number> {
        let start = self.next;
        let number = self.digits()?;
        if matches!(number.sort(), None | Some(Sort::Nat)) {
            return Ok(number);
        }
        self.next = start;
        Err(self.expected("a natural number"))
    }

    pub(super) fn optional_annotation(&mut self) -> Parsed<Option<Annotation>> {
        Ok(if self.eat("::") {
            Some(Annotation::Type(self.ty()?))
        } else if self.eat("`") {
            Some(Annotation::Width(self.width()?))
        } else {
            None
        })
    }

    pub(super) fn annotation(&mut self) -> Parsed<Annotation> {
        self.optional_annotation()?.ok_or_else(|| self.expected("`::` and a type"))
    }

    pub(super) fn typed(&mut self) -> Parsed<Typed> {
        Ok(Typed { name: self.name()?, annotation: self.annotation()? })
    }
}
