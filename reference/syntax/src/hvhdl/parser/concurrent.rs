//! Concurrent statements.

use super::{Grammar, Keyword, Parsed, Parser, Token};
use crate::hvhdl::tree::{
    Association, Block, Concurrent, ConcurrentKind, Element, ExprKind, Ident, Instance,
    Instantiated, Process, Selection, Sensitivity,
};

impl Parser<'_> {
    pub(super) fn concurrent_statements(&mut self) -> Parsed<Vec<Concurrent>> {
        let mut statements = Vec::new();
        while !self.at(Keyword::End) {
            let start = self.span();
            let label = self.label();
            let kind = self.concurrent(label.as_ref())?;
            statements.push(Concurrent { label, kind, span: self.since(start) });
        }
        Ok(statements)
    }

    fn concurrent(&mut self, label: Option<&Ident>) -> Parsed<ConcurrentKind> {
        use Keyword as K;
        match self.keyword() {
            Some(K::Process) => self.process(label),
            Some(K::With) => self.selection(),
            Some(K::For | K::If | K::Entity | K::Component) if label.is_none() => {
                Err(Token::error(self.span(), "an instance or a generate statement needs a label"))
            }
            Some(K::For | K::If) => self.generate(label),
            Some(K::Entity | K::Component) => self.instance(),
            Some(K::Assert) => Err(self.outside("an assertion")),
            Some(K::Block) => Err(self.outside("a block statement")),
            Some(K::Postponed) => Err(self.outside("a postponed process")),
            Some(K::Configuration) => Err(self.outside("an instance of a configuration")),
            Some(K::Case | K::Else | K::Elsif) => {
                Err(self.outside("a generate statement with alternatives"))
            }
            _ if label.is_some() && self.at_component() => self.instance(),
            _ => {
                let target = self.target("a concurrent statement or `end`")?;
                self.expect(Token::LessEqual)?;
                Ok(ConcurrentKind::Assign(self.assignment(target)?))
            }
        }
    }

    fn at_component(&self) -> bool {
        let mut last = self.next;
        while self.kind_at(last + 1) == Token::Dot {
            last += 2;
        }
        let after = [Keyword::Generic.into(), Keyword::Port.into(), Token::Semicolon];
        after.contains(&self.kind_at(last + 1))
    }

    fn process(&mut self, label: Option<&Ident>) -> Parsed<ConcurrentKind> {
        self.take();
        let mut sensitivity = Sensitivity::List(Vec::new());
        if self.at(Token::Open) {
            sensitivity = self.parenthesized(|parser| match parser.eat(Keyword::All) {
                true => Ok(Sensitivity::All),
                false => parser.separated(Token::Comma, Self::name).map(Sensitivity::List),
            })?;
        }
        self.eat(Keyword::Is);
        let declarations = self.declarations()?;
        self.expect(Keyword::Begin)?;
        let body = self.statements()?;
        self.end(Keyword::Process, label)?;
        Ok(ConcurrentKind::Process(Process { sensitivity, declarations, body }))
    }

    fn selection(&mut self) -> Parsed<ConcurrentKind> {
        self.take();
        let selector = self.expr()?;
        self.expect(Keyword::Select)?;
        let target = self.target("the name of a signal")?;
        self.expect(Token::LessEqual)?;
        let alternatives = self.separated(Token::Comma, |parser| {
            let value = parser.waveform()?;
            parser.expect(Keyword::When)?;
            Ok(Element { choices: parser.choices()?, value })
        })?;
        self.expect(Token::Semicolon)?;
        Ok(ConcurrentKind::Select(Selection { selector, target, alternatives }))
    }

    fn generate(&mut self, label: Option<&Ident>) -> Parsed<ConcurrentKind> {
        if self.eat(Keyword::If) {
            let condition = self.expr()?;
            return Ok(ConcurrentKind::IfGenerate { condition, block: self.generated(label)? });
        }
        let (parameter, range) = self.iteration()?;
        Ok(ConcurrentKind::ForGenerate { parameter, range, block: self.generated(label)? })
    }

    fn generated(&mut self, label: Option<&Ident>) -> Parsed<Block> {
        self.expect(Keyword::Generate)?;
        let declarations = self.declarations()?;
        if !self.eat(Keyword::Begin) && !declarations.is_empty() {
            return Err(self.expected("`begin`"));
        }
        let statements = self.nested(Self::concurrent_statements)?;
        self.end(Keyword::Generate, label)?;
        Ok(Block { declarations, statements })
    }

    fn instance(&mut self) -> Parsed<ConcurrentKind> {
        let unit = if self.eat(Keyword::Entity) {
            let name = self.path()?;
            let architecture = self.at(Token::Open).then(|| self.parenthesized(Self::ident));
            Instantiated::Entity { name, architecture: architecture.transpose()? }
        } else {
            self.eat(Keyword::Component);
            Instantiated::Component(self.path()?)
        };
        let generics = self.map(Keyword::Generic)?;
        let ports = self.map(Keyword::Port)?;
        self.expect(Token::Semicolon)?;
        Ok(ConcurrentKind::Instance(Instance { unit, generics, ports }))
    }

    fn map(&mut self, keyword: Keyword) -> Parsed<Vec<Association>> {
        if !self.eat(keyword) {
            return Ok(Vec::new());
        }
        self.expect(Keyword::Map)?;
        let map = self.parenthesized(|parser| parser.separated(Token::Comma, Self::association))?;
        match map.windows(2).find(|pair| pair[0].formal.is_some() && pair[1].formal.is_none()) {
            Some(pair) => {
                Err(Token::error(pair[1].span, "a positional association follows a named one"))
            }
            None => Ok(map),
        }
    }

    fn association(&mut self) -> Parsed<Association> {
        let start = self.span();
        let actual =
            |parser: &mut Self| (!parser.eat(Keyword::Open)).then(|| parser.expr()).transpose();
        let first = actual(self)?;
        if !self.eat(Token::Arrow) {
            return Ok(Association { formal: None, actual: first, span: self.since(start) });
        }
        let Some(ExprKind::Name(formal)) = first.map(|formal| formal.kind) else {
            return Err(Token::error(
                start,
                "expected the name of a generic or a port before `=>`",
            ));
        };
        Ok(Association { formal: Some(*formal), actual: actual(self)?, span: self.since(start) })
    }
}
