//! A recursive-descent parser for §3.2: its entry points, and its view of the tokens.

mod closed;
mod expression;
mod section;
mod types;

use logos::{Lexer, Logos};

use super::lexer::Token;
use super::tree::{Id, Model, Path};
use crate::{Diagnostic, Limit, Limits, SourceFile, Span, Stop, deeper};

/// The id of the rule that a syntax error breaks.
pub const SYNTAX: &str = "hll/syntax";

/// Parses the text of the program's file number `file`.
pub fn parse(file: usize, text: &str, limits: &Limits) -> Result<Model, Stop> {
    limits.check(Limit::SourceBytes, text.len())?;
    let mut parser = Parser::new(file, text, limits);
    let model = parser.model()?;
    match parser.token {
        Token::End => Ok(model),
        _ => Err(parser.expected("a section heading such as `Inputs:`")),
    }
}

/// Several files are one model, with their sections in order.
pub fn parse_files(files: &[SourceFile], limits: &Limits) -> Result<Model, Stop> {
    let mut model = Model::default();
    for (index, file) in files.iter().enumerate() {
        model.sections.append(&mut parse(index, &file.text, limits)?.sections);
    }
    Ok(model)
}

type Parsed<T> = Result<T, Stop>;

#[derive(Clone)]
struct Parser<'t> {
    lexer: Lexer<'t, Token>,
    limits: &'t Limits,
    file: usize,
    /// The token ahead, and its place.
    token: Token,
    span: Span,
    previous: Span,
    /// How many constructs are open here.
    depth: u64,
    /// The greatest depth of anything in the operand that is being read.
    deepest: u64,
}

impl<'t> Parser<'t> {
    fn new(file: usize, text: &'t str, limits: &'t Limits) -> Self {
        let (lexer, span) = (Token::lexer(text), Span::new(file, 0..0));
        let token = Token::End;
        let mut parser =
            Parser { lexer, limits, file, token, span, previous: span, depth: 0, deepest: 0 };
        parser.advance();
        parser
    }

    /// Passes the token ahead, and returns it.
    fn advance(&mut self) -> Token {
        let passed = self.token;
        self.previous = self.span;
        let next = self.lexer.find(|token| !token.is_ok_and(Token::is_comment));
        self.token = next.map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        self.span = match next {
            Some(_) => Span::new(self.file, self.lexer.span()),
            None => Span { start: self.previous.end, ..self.previous },
        };
        passed
    }

    /// The token after the one ahead.
    fn second(&self) -> Token {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.token
    }

    fn text(&self) -> &'t str {
        &self.lexer.source()[self.span.bytes()]
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token) -> Parsed<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", token.spelling())))
        }
    }

    fn expected(&self, what: &str) -> Stop {
        const SHOWN: usize = 40;
        let text = &self.text()[..self.text().floor_char_boundary(SHOWN)];
        let reserved = !self.token.spelling().is_empty() && text.starts_with(char::is_alphabetic);
        let message = match self.token {
            Token::End => format!("expected {what}, found the end of the file"),
            Token::Invalid if text.starts_with("/*") => "this comment is never closed".to_owned(),
            Token::Invalid if text.starts_with(['\'', '"']) => {
                "a quoted identifier must not be empty, and must close on its line".to_owned()
            }
            Token::Invalid => format!("expected {what}, found `{}`", text.escape_debug()),
            _ if reserved => format!("expected {what}, found the reserved word `{text}`"),
            _ => format!("expected {what}, found `{text}`"),
        };
        Stop::rejected(Diagnostic::new(self.span, message).by(SYNTAX))
    }

    /// From `start` to the last token passed.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// Reads a construct one level further in.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        self.reach(self.depth)?;
        let construct = deeper(|| read(self));
        self.depth -= 1;
        construct
    }

    /// Reads an operand that suffixes may [sink](Self::sink).
    fn suffixed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let before = std::mem::replace(&mut self.deepest, self.depth);
        let operand = read(self);
        self.deepest = self.deepest.max(before);
        operand
    }

    /// A suffix puts everything before it one level further in.
    fn sink(&mut self) -> Parsed<()> {
        self.reach(self.deepest + 1)
    }

    fn reach(&mut self, depth: u64) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        self.limits.check(Limit::Nesting, depth).map_err(|stop| stop.at(self.span))
    }

    /// One item or more, separated by commas.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Token::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list between the bracket `open` and its partner.
    fn enclosed<T>(
        &mut self,
        open: Token,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let close = match open {
            Token::OpenParen => Token::CloseParen,
            Token::OpenBracket => Token::CloseBracket,
            _ => Token::CloseBrace,
        };
        self.expect(open)?;
        let items = self.list(item)?;
        match self.eat(close) {
            true => Ok(items),
            false => Err(self.expected(&format!("`,` or `{}`", close.spelling()))),
        }
    }

    fn parenthesized<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::OpenParen)?;
        let inside = read(self)?;
        self.expect(Token::CloseParen)?;
        Ok(inside)
    }

    fn id(&mut self) -> Parsed<Id> {
        if self.token != Token::Id {
            return Err(self.expected("an identifier"));
        }
        let id = Id { text: self.text().to_owned(), span: self.span };
        self.advance();
        Ok(id)
    }

    /// An identifier, or `None` for `_`.
    fn id_or_blank(&mut self) -> Parsed<Option<Id>> {
        if self.eat(Token::Underscore) { Ok(None) } else { self.id().map(Some) }
    }

    fn path(&mut self) -> Parsed<Path> {
        let absolute = self.eat(Token::Scope);
        let mut path = Path { absolute, namespaces: Vec::new(), id: self.id()? };
        while self.eat(Token::Scope) {
            path.namespaces.push(std::mem::replace(&mut path.id, self.id()?));
        }
        Ok(path)
    }
}
