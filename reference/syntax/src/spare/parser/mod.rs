//! A recursive-descent parser: what its two halves share.

mod expression;
mod item;

use std::str::FromStr;

use super::lexer::{Kind, lex};
use super::tree::{Item, Name, Specification};
use crate::cursor::{Cursor, Grammar, Parsed, Tokens};
use crate::{Limits, SourceFile, Stop};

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
pub fn parse(files: &[SourceFile], limits: &Limits) -> Parsed<Specification> {
    let mut items = Vec::new();
    for (index, file) in files.iter().enumerate() {
        items.extend(items_of(index, &file.text, limits)?);
    }
    Ok(Specification { items })
}

pub(super) fn items_of(file: usize, text: &str, limits: &Limits) -> Parsed<Vec<Item>> {
    Parser::start(file, text, limits)?.items()
}

type Parser<'a> = Cursor<'a, Kind>;

impl Grammar for Kind {
    const END: Kind = Kind::End;
    const SYNTAX: &'static str = "spare/syntax";

    type State = ();

    fn tokens(file: usize, text: &str) -> Parsed<Tokens<Kind>> {
        Ok(Tokens::apart(lex(file, text)?, |kind| kind == Kind::Comment))
    }

    fn unexpected(parser: &Parser, what: &str) -> Stop {
        let text = parser.excerpt();
        let found = match parser.kind() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Word if is_reserved(text) => format!("the keyword `{text}`"),
            _ => format!("`{text}`"),
        };
        Kind::error(parser.span(), format!("expected {what}, found {found}"))
    }
}

impl Parser<'_> {
    fn at_name(&self) -> bool {
        self.kind() == Kind::Word && !is_reserved(self.peek())
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.at_name() { Ok(self.word()) } else { Err(self.expected(what)) }
    }

    fn name_or_keyword(&mut self, what: &str) -> Parsed<Name> {
        if self.kind() != Kind::Word {
            return Err(self.expected(what));
        }
        Ok(self.word())
    }

    fn string(&mut self) -> Parsed<Name> {
        if self.kind() != Kind::String {
            return Err(self.expected("a string in double quotes"));
        }
        Ok(Name { text: self.peek().trim_matches('"').to_owned(), span: self.advance() })
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Parsed<T> {
        if self.kind() != Kind::Integer {
            return Err(self.expected(what));
        }
        self.take()
            .parse()
            .map_err(|_| Kind::error(self.previous(), format!("too large for {what}")))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_keywords_are_sorted_for_the_search() {
        assert!(super::RESERVED.is_sorted());
    }
}
