//! Declarations, interfaces, subtype indications and ranges.

use super::{Keyword, Parsed, Parser, Stop, Token};
use crate::hvhdl::tree::{
    Constraint, Declaration, DeclarationKind, Direction, Expr, ExprKind, Header, Ident, Mode,
    Objects, Ports, Range, Subtype, Suffix, TypeDefinition,
};

impl Parser<'_> {
    pub(super) fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while let Some(declaration) = self.declaration()? {
            declarations.push(declaration);
        }
        Ok(declarations)
    }

    /// As [`Parser::declarations`], but passes over those that are outside the subset.
    pub(super) fn package_declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        loop {
            let (first, start) = (self.next, self.span());
            match self.declaration() {
                Ok(None) => return Ok(declarations),
                Ok(Some(declaration)) => declarations.push(declaration),
                Err(Stop::Unsupported(reason)) => {
                    self.next = first;
                    let names = self.skip_declaration()?;
                    let kind = DeclarationKind::Unsupported(names, self.skipped(first, *reason));
                    declarations.push(Declaration { kind, span: self.since(start) });
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Goes past a declaration that has no statements, and gives the names that it declares.
    fn skip_declaration(&mut self) -> Parsed<Vec<Ident>> {
        let mut needs_end = self.at(Keyword::Component);
        while self.keyword().is_some() {
            self.take();
        }
        let mut names = Vec::new();
        if self.at(Token::Identifier) {
            names = self.separated(Token::Comma, Self::ident)?;
        }
        let mut open = 0_usize;
        while open > 0 || needs_end || !self.at(Token::Semicolon) {
            match self.kind() {
                Token::Open => open += 1,
                Token::Close => open = open.saturating_sub(1),
                Token::Keyword(Keyword::Record | Keyword::Units) => needs_end = true,
                Token::Identifier if self.at_word("protected") => needs_end = true,
                Token::Keyword(Keyword::End) => {
                    needs_end = false;
                    self.take();
                    if self.at(Token::Semicolon) {
                        continue;
                    }
                }
                Token::EndOfFile => return Err(self.expected("`;`")),
                _ => {}
            }
            self.take();
        }
        self.take();
        Ok(names)
    }

    fn declaration(&mut self) -> Parsed<Option<Declaration>> {
        use Keyword as K;
        let start = self.span();
        let parse: fn(&mut Self) -> Parsed<DeclarationKind> = match self.keyword() {
            Some(K::Constant) => |parser| parser.objects().map(DeclarationKind::Constant),
            Some(K::Signal) => |parser| parser.objects().map(DeclarationKind::Signal),
            Some(K::Variable) => |parser| parser.objects().map(DeclarationKind::Variable),
            Some(K::Subtype) => Self::subtype_declaration,
            Some(K::Type) => Self::type_declaration,
            Some(K::Component) => Self::component,
            Some(K::Use) => {
                |parser| parser.separated(Token::Comma, Self::path).map(DeclarationKind::Use)
            }
            Some(K::Attribute) => Self::attribute,
            Some(K::Function | K::Pure | K::Impure) => return Err(self.outside("a function")),
            Some(K::Procedure) => return Err(self.outside("a procedure")),
            Some(K::Shared) => return Err(self.outside("a shared variable")),
            Some(K::For) => return Err(self.outside("a configuration specification")),
            Some(keyword @ (K::Alias | K::File | K::Group | K::Disconnect)) => {
                return Err(self.outside(&format!("the `{}` declaration", keyword.text())));
            }
            _ => return Ok(None),
        };
        self.take();
        let kind = parse(self)?;
        self.expect(Token::Semicolon)?;
        Ok(Some(Declaration { kind, span: self.since(start) }))
    }

    fn objects(&mut self) -> Parsed<Objects> {
        let names = self.object_names()?;
        self.objects_called(names)
    }

    fn object_names(&mut self) -> Parsed<Vec<Ident>> {
        let names = self.separated(Token::Comma, Self::ident)?;
        self.expect(Token::Colon)?;
        Ok(names)
    }

    fn objects_called(&mut self, names: Vec<Ident>) -> Parsed<Objects> {
        let subtype = self.subtype()?;
        if self.at(Keyword::Bus) || self.at(Keyword::Register) {
            return Err(self.outside("a guarded signal"));
        }
        let value = self.eat(Token::Becomes).then(|| self.expr()).transpose()?;
        Ok(Objects { names, subtype, value })
    }

    fn subtype_declaration(&mut self) -> Parsed<DeclarationKind> {
        let name = self.ident()?;
        self.expect(Keyword::Is)?;
        Ok(DeclarationKind::Subtype(name, self.subtype()?))
    }

    fn type_declaration(&mut self) -> Parsed<DeclarationKind> {
        let name = self.ident()?;
        if self.at(Token::Semicolon) {
            return Err(self.outside("an incomplete type"));
        }
        self.expect(Keyword::Is)?;
        let definition = match self.kind() {
            Token::Open => TypeDefinition::Enumeration(self.parenthesized(Self::literals)?),
            Token::Keyword(Keyword::Range) => {
                self.take();
                TypeDefinition::Integer(self.range()?)
            }
            Token::Keyword(Keyword::Array) => self.array()?,
            Token::Keyword(Keyword::Record) => return Err(self.outside("a record type")),
            Token::Keyword(Keyword::Access) => return Err(self.outside("an access type")),
            Token::Keyword(Keyword::File) => return Err(self.outside("a file type")),
            _ if self.at_word("protected") => return Err(self.outside("a protected type")),
            _ => return Err(self.expected("`(`, `range` or `array`")),
        };
        if self.at(Keyword::Units) {
            return Err(self.outside("a physical type"));
        }
        Ok(DeclarationKind::Type(name, definition))
    }

    fn literals(&mut self) -> Parsed<Vec<Ident>> {
        self.separated(Token::Comma, |parser| match parser.kind() {
            Token::Character => Err(parser.outside("an enumeration of characters")),
            _ => parser.ident(),
        })
    }

    fn array(&mut self) -> Parsed<TypeDefinition> {
        self.take();
        self.expect(Token::Open)?;
        let start = self.next;
        let index = self.path().ok().filter(|_| self.eat(Keyword::Range) && self.eat(Token::Box));
        if let Some(index) = index {
            return Ok(TypeDefinition::UnconstrainedArray {
                index,
                element: self.array_element()?,
            });
        }
        self.next = start;
        Ok(TypeDefinition::Array { indexes: self.range()?, element: self.array_element()? })
    }

    fn array_element(&mut self) -> Parsed<Subtype> {
        self.single_dimension()?;
        self.expect(Token::Close)?;
        self.expect(Keyword::Of)?;
        self.subtype()
    }

    fn single_dimension(&self) -> Parsed<()> {
        if self.at(Token::Comma) { Err(self.outside("a multidimensional array")) } else { Ok(()) }
    }

    fn component(&mut self) -> Parsed<DeclarationKind> {
        let name = self.ident()?;
        self.eat(Keyword::Is);
        let header = self.header(name)?;
        self.expect(Keyword::End)?;
        self.eat(Keyword::Component);
        if self.peek().to_lowercase() == header.name.key() {
            self.take();
        }
        Ok(DeclarationKind::Component(header))
    }

    fn attribute(&mut self) -> Parsed<DeclarationKind> {
        let start = self.ident()?.span;
        while !matches!(self.kind(), Token::Semicolon | Token::EndOfFile | Token::Invalid) {
            self.take();
        }
        Ok(DeclarationKind::Attribute(self.text[self.since(start).bytes()].to_owned()))
    }

    pub(super) fn header(&mut self, name: Ident) -> Parsed<Header> {
        let generics = self.interface(Keyword::Generic, Self::generics)?;
        Ok(Header { name, generics, ports: self.interface(Keyword::Port, Self::ports)? })
    }

    fn interface<T>(
        &mut self,
        keyword: Keyword,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        if !self.eat(keyword) {
            return Ok(Vec::new());
        }
        let items = self.parenthesized(|parser| parser.separated(Token::Semicolon, item))?;
        self.expect(Token::Semicolon)?;
        Ok(items)
    }

    fn generics(&mut self) -> Parsed<Objects> {
        use Keyword::{Function, Package, Procedure, Type};
        if matches!(self.keyword(), Some(Type | Function | Procedure | Package)) {
            return Err(self.outside("a generic that is not a constant"));
        }
        self.eat(Keyword::Constant);
        let names = self.object_names()?;
        self.eat(Keyword::In);
        self.objects_called(names)
    }

    fn ports(&mut self) -> Parsed<Ports> {
        self.eat(Keyword::Signal);
        let names = self.object_names()?;
        if let Some(mode @ (Keyword::Inout | Keyword::Buffer | Keyword::Linkage)) = self.keyword() {
            return Err(self.outside(&format!("a port of mode `{}`", mode.text())));
        }
        let mode =
            if !self.eat(Keyword::In) && self.eat(Keyword::Out) { Mode::Out } else { Mode::In };
        Ok(Ports { mode, objects: self.objects_called(names)? })
    }

    fn subtype(&mut self) -> Parsed<Subtype> {
        let mark = self.path()?;
        // If the next word starts another declaration, it is only a semicolon that is missing.
        let declares = matches!(self.kind_at(self.next + 1), Token::Colon | Token::Comma);
        if self.at(Token::Identifier) && !declares {
            return Err(self.outside("a resolution function"));
        }
        let constraint = if self.eat(Keyword::Range) {
            Some(Constraint::Range(self.range()?))
        } else if self.at(Token::Open) {
            let range = self.parenthesized(|parser| {
                let range = parser.range()?;
                parser.single_dimension().map(|()| range)
            })?;
            if self.at(Token::Open) {
                return Err(self.outside("a constraint on the elements of an array"));
            }
            Some(Constraint::Index(range))
        } else {
            None
        };
        Ok(Subtype { mark, constraint: constraint.map(Box::new) })
    }

    pub(super) fn range(&mut self) -> Parsed<Range> {
        let first = self.simple_expr()?;
        match first.kind {
            _ if self.continues_range(&first) => self.range_from(first),
            ExprKind::Name(name) if name.suffixes.is_empty() => {
                Ok(Range::Subtype(Subtype { mark: name.path, constraint: None }))
            }
            _ => Err(self.expected("`to` or `downto`")),
        }
    }

    /// Whether the expression just parsed is the start of a range, or the whole of one.
    pub(super) fn continues_range(&self, first: &Expr) -> bool {
        let last_suffix = match &first.kind {
            ExprKind::Name(name) => Some(name.suffixes.last()),
            _ => None,
        };
        match (self.keyword(), last_suffix) {
            (Some(Keyword::To | Keyword::Downto), _) | (Some(Keyword::Range), Some(None)) => true,
            (_, Some(Some(Suffix::Attribute(attribute)))) => {
                attribute.is("range") || attribute.is("reverse_range")
            }
            _ => false,
        }
    }

    pub(super) fn range_from(&mut self, first: Expr) -> Parsed<Range> {
        for (keyword, direction) in
            [(Keyword::To, Direction::To), (Keyword::Downto, Direction::Downto)]
        {
            if self.eat(keyword) {
                return Ok(Range::Bounds { left: first, direction, right: self.simple_expr()? });
            }
        }
        let ExprKind::Name(name) = first.kind else {
            unreachable!("the expression starts a range")
        };
        if !name.suffixes.is_empty() {
            return Ok(Range::Attribute(*name));
        }
        self.expect(Keyword::Range)?;
        let constraint = Some(Box::new(Constraint::Range(self.nested(Self::range)?)));
        Ok(Range::Subtype(Subtype { mark: name.path, constraint }))
    }
}
