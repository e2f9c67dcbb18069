//! A recursive-descent parser: the cursor that its two halves share.

mod expression;
mod item;

use std::str::FromStr;

use super::lexer::{Kind, SYNTAX, Token, tokens};
use super::tree::{Name, Specification};
use crate::{Diagnostic, Limit, Limits, SourceFile, Span, Stop, deeper};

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
        let mut tokens = tokens(index, &file.text)?;
        tokens.retain(|token| token.kind != Kind::Comment);
        items.extend(Parser { tokens, at: 0, nesting: 0, limits }.items()?);
    }
    Ok(Specification { items })
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    nesting: u64,
    limits: &'a Limits,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), Stop> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Stop {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Word if is_reserved(token.text) => format!("the keyword `{}`", token.text),
            _ => format!("`{}`", token.text),
        };
        error(token.span, format!("expected {what}, found {found}"))
    }

    fn at_name(&self) -> bool {
        self.peek().kind == Kind::Word && !is_reserved(self.peek().text)
    }

    fn name(&mut self, what: &str) -> Result<Name, Stop> {
        if self.at_name() { self.word(what) } else { Err(self.expected(what)) }
    }

    /// A name that may also be a keyword.
    fn word(&mut self, what: &str) -> Result<Name, Stop> {
        if self.peek().kind != Kind::Word {
            return Err(self.expected(what));
        }
        let token = self.take();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    fn string(&mut self) -> Result<Name, Stop> {
        if self.peek().kind != Kind::String {
            return Err(self.expected("a string in double quotes"));
        }
        let token = self.take();
        Ok(Name { text: token.text.trim_matches('"').to_owned(), span: token.span })
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, Stop> {
        if self.peek().kind != Kind::Integer {
            return Err(self.expected(what));
        }
        let token = self.take();
        token.text.parse().map_err(|_| error(token.span, format!("too large for {what}")))
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Stop>,
    ) -> Result<Vec<T>, Stop> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.nesting += 1;
        self.limits
            .check(Limit::Nesting, self.nesting)
            .map_err(|stop| stop.at(self.peek().span))?;
        let parsed = deeper(|| inner(self));
        self.nesting -= 1;
        parsed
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
