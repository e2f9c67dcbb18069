//! A recursive-descent parser: what its two halves share.

mod expression;
mod item;

use std::str::FromStr;

use super::lexer::{Kind, SYNTAX, tokens};
use super::tree::{Item, Name, Specification};
use crate::cursor::{Cursor, Grammar};
use crate::{Diagnostic, Limits, SourceFile, Span, Stop};

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "add", "and", "argument", "auxiliary", "bottom", "bounded", "by", "cache", "collect", "div", "do",
    "domains", "equations", "external", "false", "fix", "foreach", "function", "head", "in", "is",
    "lambda", "let", "lifted", "list", "minus", "mult", "nil", "not", "null", "of", "or", "ordered",
    "powerset", "semantics", "store", "strict", "sub", "tail", "top", "topped", "true",
];

pub fn is_reserved(word: &str) -> bool {
    RESERVED.binary_search(&word).is_ok()
}

/// Parses the files, in order, as one specification.
pub fn parse(files: &[SourceFile], limits: &Limits) -> Result<Specification, Stop> {
    let mut items = Vec::new();
    for (index, file) in files.iter().enumerate() {
        items.extend(items_of(index, &file.text, limits)?);
    }
    Ok(Specification { items })
}

pub(super) fn items_of(file: usize, text: &str, limits: &Limits) -> Result<Vec<Item>, Stop> {
    let mut tokens = tokens(file, text)?;
    tokens.retain(|token| token.kind != Kind::Comment);
    Parser::new(file, text, tokens, limits).items()
}

type Parser<'a> = Cursor<'a, Kind>;

impl Grammar for Kind {
    const END: Kind = Kind::End;

    type State = ();

    fn unexpected(parser: &Parser, what: &str) -> Stop {
        let text = parser.excerpt();
        let found = match parser.kind() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Word if is_reserved(text) => format!("the keyword `{text}`"),
            _ => format!("`{text}`"),
        };
        error(parser.span(), format!("expected {what}, found {found}"))
    }
}

impl Parser<'_> {
    fn at_name(&self) -> bool {
        self.kind() == Kind::Word && !is_reserved(self.peek())
    }

    fn name(&mut self, what: &str) -> Result<Name, Stop> {
        if self.at_name() { self.word(what) } else { Err(self.expected(what)) }
    }

    /// A name that may also be a keyword.
    fn word(&mut self, what: &str) -> Result<Name, Stop> {
        if self.kind() != Kind::Word {
            return Err(self.expected(what));
        }
        Ok(Name { text: self.peek().to_owned(), span: self.advance() })
    }

    fn string(&mut self) -> Result<Name, Stop> {
        if self.kind() != Kind::String {
            return Err(self.expected("a string in double quotes"));
        }
        Ok(Name { text: self.peek().trim_matches('"').to_owned(), span: self.advance() })
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, Stop> {
        if self.kind() != Kind::Integer {
            return Err(self.expected(what));
        }
        self.take().parse().map_err(|_| error(self.previous(), format!("too large for {what}")))
    }
}

fn error(span: Span, message: impl Into<String>) -> Stop {
    Stop::rejected(Diagnostic::new(span, message).by(SYNTAX))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_keywords_are_sorted_for_the_search() {
        assert!(super::RESERVED.is_sorted());
    }
}
