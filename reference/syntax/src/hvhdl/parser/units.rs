//! Design units and their context, and how a unit that is outside the subset is passed over.

use super::{Keyword, Parsed, Parser, Stop, Token};
use crate::hvhdl::tree::{
    Architecture, Block, Clause, Entity, Ident, Package, Unit, UnitClass, UnitKind, UnsupportedUnit,
};

impl Parser<'_> {
    pub(super) fn unit(&mut self) -> Parsed<Unit> {
        let context = self.context()?;
        let (first, start) = (self.next, self.span());
        let (class, name) = self.unit_heading()?;
        let parsed = match &class {
            UnitClass::Entity => self.entity(name.clone()),
            UnitClass::Architecture { entity } => self.architecture(name.clone(), entity.clone()),
            UnitClass::Package => self.package(name.clone()),
            UnitClass::Other => Err(self.outside("a package body or a configuration")),
        };
        let kind = match parsed {
            Err(Stop::Unsupported(reason)) => {
                self.skip_unit();
                let instantiates = self.instantiated_since(first);
                let skipped = self.skipped(first, *reason);
                UnitKind::Unsupported(UnsupportedUnit { class, name, instantiates, skipped })
            }
            parsed => parsed?,
        };
        Ok(Unit { context, kind, span: self.since(start) })
    }

    fn context(&mut self) -> Parsed<Vec<Clause>> {
        let mut clauses = Vec::new();
        loop {
            if self.eat(Keyword::Library) {
                let libraries = self.separated(Token::Comma, Self::ident)?;
                clauses.extend(libraries.into_iter().map(Clause::Library));
            } else if self.eat(Keyword::Use) {
                let paths = self.separated(Token::Comma, Self::path)?;
                clauses.extend(paths.into_iter().map(Clause::Use));
            } else if self.at_word("context") {
                return Err(self.outside("a context of VHDL-2008"));
            } else {
                return Ok(clauses);
            }
            self.expect(Token::Semicolon)?;
        }
    }

    /// A unit up to its `is`.
    fn unit_heading(&mut self) -> Parsed<(UnitClass, Ident)> {
        let heading = if self.eat(Keyword::Entity) {
            (UnitClass::Entity, self.ident()?)
        } else if self.eat(Keyword::Package) {
            let class = if self.eat(Keyword::Body) { UnitClass::Other } else { UnitClass::Package };
            (class, self.ident()?)
        } else if self.at(Keyword::Architecture) || self.at(Keyword::Configuration) {
            let is_architecture = self.at(Keyword::Architecture);
            self.take();
            let name = self.ident()?;
            self.expect(Keyword::Of)?;
            let entity = self.path()?.last;
            (
                if is_architecture { UnitClass::Architecture { entity } } else { UnitClass::Other },
                name,
            )
        } else {
            return Err(self.expected("`entity`, `architecture` or `package`"));
        };
        self.expect(Keyword::Is)?;
        Ok(heading)
    }

    fn entity(&mut self, name: Ident) -> Parsed<UnitKind> {
        let header = self.header(name)?;
        let declarations = self.declarations()?;
        if self.eat(Keyword::Begin) && !self.at(Keyword::End) {
            return Err(self.outside("a statement in an entity"));
        }
        self.unit_end(Keyword::Entity, &header.name)?;
        Ok(UnitKind::Entity(Entity { header, declarations }))
    }

    fn architecture(&mut self, name: Ident, entity: Ident) -> Parsed<UnitKind> {
        let declarations = self.declarations()?;
        self.expect(Keyword::Begin)?;
        let block = Block { declarations, statements: self.concurrent_statements()? };
        self.unit_end(Keyword::Architecture, &name)?;
        Ok(UnitKind::Architecture(Architecture { name, entity, block }))
    }

    fn package(&mut self, name: Ident) -> Parsed<UnitKind> {
        if self.at(Keyword::Generic) || self.at(Keyword::New) {
            return Err(self.outside("a package with generics"));
        }
        let declarations = self.package_declarations()?;
        self.unit_end(Keyword::Package, &name)?;
        Ok(UnitKind::Package(Package { name, declarations }))
    }

    fn unit_end(&mut self, keyword: Keyword, name: &Ident) -> Parsed<()> {
        self.expect(Keyword::End)?;
        self.eat(keyword);
        self.closing_name(Some(name))
    }

    /// Goes past the first `end …;` that is followed by the start of a unit.
    fn skip_unit(&mut self) {
        while !self.at(Token::EndOfFile) {
            let ends = self.at(Keyword::End);
            self.take();
            if ends {
                self.next = self.past_semicolon(self.next);
                if self.starts_unit() {
                    return;
                }
            }
        }
    }

    fn past_semicolon(&self, mut position: usize) -> usize {
        while !matches!(self.kind_at(position), Token::Semicolon | Token::EndOfFile) {
            position += 1;
        }
        (position + 1).min(self.tokens.len() - 1)
    }

    /// A use clause may stand inside a unit too, so what follows it decides.
    fn starts_unit(&self) -> bool {
        use Keyword::{Architecture, Configuration, Entity, Library, Package, Use};
        let mut position = self.next;
        while self.kind_at(position) == Use.into() {
            position = self.past_semicolon(position);
        }
        let token = self.kind_at(position);
        [Library, Entity, Architecture, Package, Configuration].map(Token::from).contains(&token)
    }

    /// The names in `: entity work.name` and `: name port map`, from position `first` on.
    fn instantiated_since(&self, first: usize) -> Vec<Ident> {
        let is = |position, keyword: Keyword| self.kind_at(position) == keyword.into();
        let colons = (first..self.next).filter(|&position| self.kind_at(position) == Token::Colon);
        let names = colons.filter_map(|colon| {
            let announced = is(colon + 1, Keyword::Entity) || is(colon + 1, Keyword::Component);
            let mut name = colon + 1 + usize::from(announced);
            while self.kind_at(name + 1) == Token::Dot {
                name += 2;
            }
            let instantiates = announced || is(name + 2, Keyword::Map);
            (instantiates && self.kind_at(name) == Token::Identifier).then(|| {
                let span = self.tokens[name].span;
                Ident { text: self.text[span.bytes()].to_owned(), span }
            })
        });
        names.collect()
    }
}
