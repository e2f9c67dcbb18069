//! A recursive-descent parser for the VHDL that lowers to H-VHDL.
//!
//! A construct outside the subset stops the parser with [`Stop::Unsupported`]. The unit around it
//! is then passed over, and parsing goes on.

mod concurrent;
mod declarations;
mod expressions;
mod sequential;
mod units;

use super::lexer::{Keyword, Lexeme, Token, lex};
use super::tree::{File, Ident, Path, Skipped};
use crate::limits::{Limit, Limits, deeper};
use crate::source::Span;
use crate::stop::{Diagnostic, Stop};

/// The rule that a syntax error names.
pub const SYNTAX: &str = "hvhdl/syntax";

/// Parses the text of file number `file`.
pub fn parse(file: usize, text: &str, limits: &Limits) -> Result<File, Stop> {
    let mut lexemes = lex(file, text);
    lexemes.retain(|lexeme| lexeme.token != Token::Comment);
    let mut parser = Parser { text, lexemes, next: 0, depth: 0, limits };
    let mut units = Vec::new();
    while !parser.at(Token::EndOfFile) {
        units.push(parser.unit()?);
    }
    Ok(File { units })
}

struct Parser<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme>,
    next: usize,
    depth: u64,
    limits: &'a Limits,
}

type Parsed<T> = Result<T, Stop>;

impl<'a> Parser<'a> {
    fn token_at(&self, position: usize) -> Token {
        self.lexemes.get(position).map_or(Token::EndOfFile, |lexeme| lexeme.token)
    }

    fn peek(&self) -> Token {
        self.token_at(self.next)
    }

    fn keyword(&self) -> Option<Keyword> {
        match self.peek() {
            Token::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// The span of the next token.
    fn span(&self) -> Span {
        self.lexemes[self.next].span
    }

    /// From `start` to the end of the token just taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.lexemes[self.next - 1].span)
    }

    fn at(&self, token: impl Into<Token>) -> bool {
        self.peek() == token.into()
    }

    /// Whether the next token is a word that only a later VHDL reserves.
    fn at_word(&self, word: &str) -> bool {
        self.text[self.span().bytes()].eq_ignore_ascii_case(word)
    }

    /// Takes the next token, and gives its text.
    fn take(&mut self) -> &'a str {
        let text = &self.text[self.span().bytes()];
        self.next = (self.next + 1).min(self.lexemes.len() - 1);
        text
    }

    fn eat(&mut self, token: impl Into<Token>) -> bool {
        let found = self.at(token);
        if found {
            self.take();
        }
        found
    }

    fn expect(&mut self, token: impl Into<Token>) -> Parsed<()> {
        let token = token.into();
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&token.expected())) }
    }

    fn unexpected(&self, expected: &str) -> Stop {
        let text = self.text[self.span().bytes()].lines().next().unwrap_or_default();
        let found = match self.peek() {
            Token::Vhdl2008 => return self.outside(&format!("the VHDL-2008 delimiter `{text}`")),
            Token::ExtendedIdentifier => return self.outside("an extended identifier"),
            Token::EndOfFile => "the end of the file".to_owned(),
            Token::Invalid if text.starts_with("/*") => "a comment that is never closed".to_owned(),
            Token::Invalid if text.starts_with('"') => "a string that is never closed".to_owned(),
            Token::Invalid => format!("`{}`, which is not a VHDL token", text.escape_debug()),
            Token::Keyword(_) => format!("the reserved word `{text}`"),
            _ => format!("`{text}`"),
        };
        error(self.span(), format!("expected {expected}, found {found}"))
    }

    /// The next token starts a construct that is outside the subset.
    fn outside(&self, construct: &str) -> Stop {
        super::outside(self.span(), construct)
    }

    /// The tokens from position `start` up to the next one, passed over because of `reason`.
    fn skipped(&self, start: usize, reason: Diagnostic) -> Skipped {
        let span = self.since(self.lexemes[start].span);
        Skipped { text: self.text[span.bytes()].to_owned(), reason }
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.limits.check(Limit::Nesting, self.depth + 1).map_err(|stop| stop.at(self.span()))?;
        self.depth += 1;
        let parsed = deeper(|| inner(self));
        self.depth -= 1;
        parsed
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesized<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::Open)?;
        let parsed = self.nested(inner)?;
        self.expect(Token::Close)?;
        Ok(parsed)
    }

    /// The next token, whatever it is, as an identifier.
    fn word(&mut self) -> Ident {
        let span = self.span();
        Ident { text: self.take().to_owned(), span }
    }

    fn ident(&mut self) -> Parsed<Ident> {
        if self.at(Token::Identifier) {
            Ok(self.word())
        } else {
            Err(self.unexpected("an identifier"))
        }
    }

    fn path(&mut self) -> Parsed<Path> {
        let mut path = Path { prefix: Vec::new(), last: self.ident()? };
        while self.eat(Token::Dot) {
            let part = match self.peek() {
                Token::Keyword(Keyword::All) => self.word(),
                Token::String | Token::Character => return Err(self.outside("a selected operator")),
                _ => self.ident()?,
            };
            path.prefix.push(std::mem::replace(&mut path.last, part));
        }
        Ok(path)
    }

    fn label(&mut self) -> Option<Ident> {
        (self.at(Token::Identifier) && self.token_at(self.next + 1) == Token::Colon).then(|| {
            let label = self.word();
            self.take();
            label
        })
    }

    /// `[name] ;` after the `end` of something that is called `name`.
    fn closing_name(&mut self, name: Option<&Ident>) -> Parsed<()> {
        if self.at(Token::Identifier) {
            let repeated = self.word();
            if name.is_none_or(|name| name.key() != repeated.key()) {
                let expected = name.map_or(String::new(), |name| format!("`{}` or ", name.text));
                let message = format!("expected {expected}`;`, found `{}`", repeated.text);
                return Err(error(repeated.span, message));
            }
        }
        self.expect(Token::Semicolon)
    }

    /// `end keyword [name] ;`.
    fn end(&mut self, keyword: Keyword, name: Option<&Ident>) -> Parsed<()> {
        self.expect(Keyword::End)?;
        self.expect(keyword)?;
        self.closing_name(name)
    }
}

fn error(span: Span, message: impl Into<String>) -> Stop {
    Stop::rejected(Diagnostic::new(span, message).by(SYNTAX))
}
