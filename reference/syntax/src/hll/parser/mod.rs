//! A recursive-descent parser for §3.2: its entry points, and its view of the tokens.

mod closed;
mod expression;
mod section;
mod types;

use super::lexer::{Token, lex};
use super::tree::{Id, Model, Path};
use crate::cursor::{Cursor, Grammar, Parsed, Terminal, Tokens};
use crate::{Limit, Limits, SourceFile, Stop, deeper};

/// The id of the rule that a syntax error breaks.
pub const SYNTAX: &str = "hll/syntax";

/// Parses the text of the program's file number `file`.
pub fn parse(file: usize, text: &str, limits: &Limits) -> Result<Model, Stop> {
    let mut parser = Parser::start(file, text, limits)?;
    let model = parser.model()?;
    match parser.kind() {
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

type Parser<'t> = Cursor<'t, Token>;

/// The greatest nesting of anything in the operand that is being read.
#[derive(Default)]
pub(crate) struct Deepest(u64);

impl Grammar for Token {
    const END: Token = Token::End;
    const SYNTAX: &'static str = SYNTAX;

    type State = Deepest;

    fn tokens(file: usize, text: &str) -> Parsed<Tokens<Token>> {
        Ok(Tokens::apart(lex(file, text).collect(), Token::is_comment))
    }

    fn unexpected(parser: &Parser, what: &str) -> Stop {
        let text = parser.excerpt();
        let reserved =
            !parser.kind().spelling().is_empty() && text.starts_with(char::is_alphabetic);
        let message = match parser.kind() {
            Token::End => format!("expected {what}, found the end of the file"),
            Token::Invalid if text.starts_with("/*") => "this comment is never closed".to_owned(),
            Token::Invalid if text.starts_with(['\'', '"']) => {
                "a quoted identifier must not be empty, and must close on its line".to_owned()
            }
            Token::Invalid => format!("expected {what}, found `{}`", text.escape_debug()),
            _ if reserved => format!("expected {what}, found the reserved word `{text}`"),
            _ => format!("expected {what}, found `{text}`"),
        };
        Token::error(parser.span(), message)
    }

    fn descend<'t, T>(
        parser: &mut Parser<'t>,
        read: impl FnOnce(&mut Parser<'t>) -> Parsed<T>,
    ) -> Parsed<T> {
        parser.reach(parser.nesting)?;
        deeper(|| read(parser))
    }
}

impl Terminal<Token> for Token {
    fn is_next(self, parser: &Parser) -> bool {
        parser.kind() == self
    }

    fn name(self) -> String {
        format!("`{}`", self.spelling())
    }
}

impl Parser<'_> {
    /// Passes the token ahead, and gives it.
    fn take_kind(&mut self) -> Token {
        let token = self.kind();
        self.advance();
        token
    }

    /// The token after the one ahead.
    fn second(&self) -> Token {
        self.kind_at(self.next + 1)
    }

    /// Reads an operand that suffixes may [sink](Self::sink).
    fn suffixed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let Deepest(before) = std::mem::replace(&mut self.state, Deepest(self.nesting));
        let operand = read(self);
        self.state.0 = self.state.0.max(before);
        operand
    }

    /// A suffix puts everything before it one level further in.
    fn sink(&mut self) -> Parsed<()> {
        self.reach(self.state.0 + 1)
    }

    fn reach(&mut self, nesting: u64) -> Parsed<()> {
        self.state.0 = self.state.0.max(nesting);
        self.check(Limit::Nesting, nesting)
    }

    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.separated(Token::Comma, item)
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
        if self.kind() != Token::Id {
            return Err(self.expected("an identifier"));
        }
        Ok(self.word())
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
