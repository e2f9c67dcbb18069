//! Specifications, definitions, constraints and register specifications.

use super::{Kind, Parsed, Parser};
use crate::l3::tree::{
    BinaryOp, BitField, Bound, Constraint, Declaration, DeclarationKind, Hint, Measure, Signature,
    Typed, Variant, WidthRange,
};

impl Parser<'_> {
    /// Looks ahead, and leaves the parser wherever that ends.
    pub(super) fn at_declaration(&mut self) -> bool {
        match self.peek() {
            "type" | "construct" | "record" | "register" | "declare" | "exception" | "pattern"
            | "clear" | "define" | "component" | "inline" => true,
            _ => self.ty().is_ok() && self.at_name(),
        }
    }

    pub(super) fn declaration(&mut self) -> Parsed<Declaration> {
        use DeclarationKind::*;
        let start = self.span();
        let kind = if self.eat("type") {
            self.synonym()?
        } else if self.eat("construct") {
            Construct(self.name()?, self.braced(Self::variant)?)
        } else if self.eat("record") {
            Record(self.name()?, self.braced(Self::typed)?)
        } else if self.eat("register") {
            Register(self.typed()?, self.braced(Self::bit_field)?)
        } else if self.eat("declare") {
            Globals(self.one_or_braced(Self::typed)?)
        } else if self.eat("exception") {
            Exception(self.variant()?)
        } else if self.eat("pattern") {
            Hints(self.one_or_braced(Self::hint)?)
        } else if self.eat("clear") {
            self.clear()?
        } else if self.eat("define") {
            self.define()?
        } else if self.eat("component") {
            self.component()?
        } else if self.kind() == Kind::Name || self.peek() == "(" {
            self.function()?
        } else {
            return Err(self.expected("a declaration"));
        };
        Ok(Declaration { kind, span: self.since(start) })
    }

    /// §1.6 writes a synonym with `::`, and the grammar with `=`.
    fn synonym(&mut self) -> Parsed<DeclarationKind> {
        let name = self.name()?;
        if !self.eat("::") {
            self.expect("=")?;
        }
        Ok(DeclarationKind::Synonym(name, self.ty()?))
    }

    /// One or more items in braces, with or without commas between them.
    fn braced<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("{")?;
        let mut items = vec![item(self)?];
        while !self.eat("}") {
            self.eat(",");
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn one_or_braced<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.peek() == "{" { self.braced(item) } else { Ok(vec![item(self)?]) }
    }

    fn variant(&mut self) -> Parsed<Variant> {
        Ok(Variant { name: self.name()?, argument: self.optional_annotation()? })
    }

    fn hint(&mut self) -> Parsed<Hint> {
        let mut names = vec![self.name()?];
        while self.eat(",") || self.at_name() {
            names.push(self.name()?);
        }
        Ok(Hint { names, annotation: self.annotation()? })
    }

    fn clear(&mut self) -> Parsed<DeclarationKind> {
        if self.eat("patterns") {
            return Ok(DeclarationKind::ClearHints(Vec::new()));
        }
        self.expect("pattern")?;
        Ok(DeclarationKind::ClearHints(self.separated(",", Self::name)?))
    }

    fn bit_field(&mut self) -> Parsed<BitField> {
        let ranges = self.separated(",", |parser| {
            let high = parser.natural()?;
            Ok((high, parser.eat("-").then(|| parser.natural()).transpose()?))
        })?;
        self.expect(":")?;
        let is_unnamed = matches!(self.peek(), "UNK!" | "RAZ!" | "RAO!");
        Ok(BitField { ranges, name: if is_unnamed { self.word() } else { self.name()? } })
    }

    fn function(&mut self) -> Parsed<DeclarationKind> {
        let is_inline = self.eat("inline");
        let result = self.ty()?;
        let mut signature = self.head()?;
        self.conditions(&mut signature)?;
        self.expect("=")?;
        Ok(DeclarationKind::Function { is_inline, result, signature, body: self.block()? })
    }

    fn component(&mut self) -> Parsed<DeclarationKind> {
        let mut signature = self.head()?;
        self.expect("::")?;
        let ty = self.ty()?;
        self.conditions(&mut signature)?;
        ["{", "value", "="].into_iter().try_for_each(|word| self.expect(word))?;
        let read = self.block()?;
        self.expect("assign")?;
        let value = self.name()?;
        self.expect("=")?;
        let write = self.block()?;
        self.expect("}")?;
        Ok(DeclarationKind::Component { signature, ty, read, value, write })
    }

    fn define(&mut self) -> Parsed<DeclarationKind> {
        if self.eat("Run") {
            return Ok(DeclarationKind::Run);
        }
        let mut groups = Vec::new();
        while self.peek_at(1) == ">" {
            groups.push(self.name()?);
            self.check_nesting(groups.len())?;
            self.advance();
        }
        let mut signature = self.head()?;
        if self.eat("with") {
            let variable = self.name()?;
            self.expect("in")?;
            let widths = self.separated(",", |parser| parser.natural().map(WidthRange::One))?;
            signature.constraints.push(Constraint { variable, bound: Bound::In(widths) });
        }
        self.expect("=")?;
        Ok(DeclarationKind::Instruction { groups, signature, body: self.block()? })
    }

    /// A name and its parameters.
    fn head(&mut self) -> Parsed<Signature> {
        let name = self.name()?;
        let parameters = self.eat("(").then(|| self.parameters()).transpose()?;
        Ok(Signature { name, parameters, constraints: Vec::new(), measure: None })
    }

    fn parameters(&mut self) -> Parsed<Vec<Typed>> {
        if self.eat(")") {
            return Ok(Vec::new());
        }
        let parameters = self.separated(",", Self::typed)?;
        self.expect(")")?;
        Ok(parameters)
    }

    /// The constraints and the measure.
    fn conditions(&mut self, signature: &mut Signature) -> Parsed<()> {
        if self.eat("with") {
            signature.constraints = self.separated("and", Self::constraint)?;
        }
        let mut script = None;
        if self.eat("HOL") {
            if self.kind() != Kind::String {
                return Err(self.expected("the name of a file, in quotes"));
            }
            script = Some(self.string());
        }
        if script.is_some() || self.peek() == "measure" {
            self.expect("measure")?;
            signature.measure = Some(Box::new(Measure { script, value: self.expression()? }));
        }
        Ok(())
    }

    fn constraint(&mut self) -> Parsed<Constraint> {
        use BinaryOp::*;
        let variable = self.name()?;
        let bound = match BinaryOp::spelled(self.peek()) {
            Some(In) => {
                self.advance();
                Bound::In(self.separated(",", Self::width_range)?)
            }
            Some(ordering @ (Less | LessEqual | Greater | GreaterEqual)) => {
                self.advance();
                Bound::Ordered(ordering, self.natural()?)
            }
            _ => return Err(self.expected("`in`, `<`, `<=`, `>` or `>=`")),
        };
        Ok(Constraint { variable, bound })
    }

    fn width_range(&mut self) -> Parsed<WidthRange> {
        let least = self.natural()?;
        Ok(if self.eat("-") {
            WidthRange::Between(least, self.natural()?)
        } else if self.eat("...") {
            WidthRange::From(least)
        } else {
            WidthRange::One(least)
        })
    }
}
