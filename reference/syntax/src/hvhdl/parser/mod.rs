//! A recursive-descent parser for the VHDL that lowers to H-VHDL.
//!
//! A construct outside the subset stops the parser with [`Stop::Unsupported`]. The unit around it
//! is then passed over, and parsing goes on.

mod concurrent;
mod declarations;
mod expressions;
mod sequential;
mod units;

use super::lexer::{Keyword, Token, lex};
use super::tree::{File, Ident, Path, Skipped};
use crate::cursor::{Cursor, Grammar, Parsed, Terminal, Tokens};
use crate::limits::Limits;
use crate::stop::{Diagnostic, Stop};

/// The rule that a syntax error names.
pub const SYNTAX: &str = "hvhdl/syntax";

/// Parses the text of file number `file`.
pub fn parse(file: usize, text: &str, limits: &Limits) -> Result<File, Stop> {
    let mut parser = Parser::start(file, text, limits)?;
    let mut units = Vec::new();
    while !parser.at(Token::EndOfFile) {
        units.push(parser.unit()?);
    }
    Ok(File { units })
}

type Parser<'a> = Cursor<'a, Token>;

impl Grammar for Token {
    const END: Token = Token::EndOfFile;
    const SYNTAX: &'static str = SYNTAX;

    type State = ();

    fn tokens(file: usize, text: &str) -> Parsed<Tokens<Token>> {
        Ok(Tokens::apart(lex(file, text), |token| token == Token::Comment))
    }

    fn unexpected(parser: &Parser, what: &str) -> Stop {
        let text = parser.excerpt();
        let found = match parser.kind() {
            Token::Vhdl2008 => return parser.outside(&format!("the VHDL-2008 delimiter `{text}`")),
            Token::ExtendedIdentifier => return parser.outside("an extended identifier"),
            Token::EndOfFile => "the end of the file".to_owned(),
            Token::Invalid if text.starts_with("/*") => "a comment that is never closed".to_owned(),
            Token::Invalid if text.starts_with('"') => "a string that is never closed".to_owned(),
            Token::Invalid => format!("`{}`, which is not a VHDL token", text.escape_debug()),
            Token::Keyword(_) => format!("the reserved word `{text}`"),
            _ => format!("`{text}`"),
        };
        Token::error(parser.span(), format!("expected {what}, found {found}"))
    }
}

impl Terminal<Token> for Token {
    fn is_next(self, parser: &Parser) -> bool {
        parser.kind() == self
    }

    fn name(self) -> String {
        self.expected()
    }
}

impl Terminal<Token> for Keyword {
    fn is_next(self, parser: &Parser) -> bool {
        parser.at(Token::from(self))
    }

    fn name(self) -> String {
        Token::from(self).expected()
    }
}

impl Parser<'_> {
    fn keyword(&self) -> Option<Keyword> {
        match self.kind() {
            Token::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Whether the next token is a word that only a later VHDL reserves.
    fn at_word(&self, word: &str) -> bool {
        self.peek().eq_ignore_ascii_case(word)
    }

    /// The next token starts a construct that is outside the subset.
    fn outside(&self, construct: &str) -> Stop {
        super::outside(self.span(), construct)
    }

    /// The tokens from position `start` up to the next one, passed over because of `reason`.
    fn skipped(&self, start: usize, reason: Diagnostic) -> Skipped {
        let span = self.since(self.tokens[start].span);
        // A comment that is never closed runs on through the white space that ends the file.
        Skipped { text: self.text[span.bytes()].trim_end().to_owned(), reason }
    }

    fn parenthesized<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::Open)?;
        let parsed = self.nested(inner)?;
        self.expect(Token::Close)?;
        Ok(parsed)
    }

    fn ident(&mut self) -> Parsed<Ident> {
        if self.at(Token::Identifier) {
            Ok(self.word())
        } else {
            Err(self.expected("an identifier"))
        }
    }

    fn path(&mut self) -> Parsed<Path> {
        let mut path = Path { prefix: Vec::new(), last: self.ident()? };
        while self.eat(Token::Dot) {
            let part = match self.kind() {
                Token::Keyword(Keyword::All) => self.word(),
                Token::String | Token::Character => return Err(self.outside("a selected operator")),
                _ => self.ident()?,
            };
            path.prefix.push(std::mem::replace(&mut path.last, part));
        }
        Ok(path)
    }

    fn label(&mut self) -> Option<Ident> {
        (self.at(Token::Identifier) && self.kind_at(self.next + 1) == Token::Colon).then(|| {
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
                let expected = name.map_or_default(|name| format!("`{}` or ", name.text));
                let message = format!("expected {expected}`;`, found `{}`", repeated.text);
                return Err(Token::error(repeated.span, message));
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
