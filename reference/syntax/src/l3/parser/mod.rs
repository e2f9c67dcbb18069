//! A recursive-descent parser for Appendix B, in linear time.

mod declarations;
mod expressions;
mod patterns;
mod statements;
mod types;

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind, Token};
use super::tree::{Expr, Literal, Name, Number, Specification};
use crate::{Diagnostic, Limit, Limits, Span, Stop, deeper};

/// The id of the rule that a syntax error breaks.
pub const SYNTAX: &str = "l3/syntax";

pub(super) fn syntax_error(span: Span, message: impl Into<String>) -> Stop {
    Stop::rejected(Diagnostic::new(span, message).by(SYNTAX))
}

/// Parses the declarations of one file. Its spans get `file` as their index.
pub fn specification(file: usize, text: &str, limits: &Limits) -> Result<Specification, Stop> {
    let mut parser = Parser::new(file, text, limits)?;
    let mut declarations = Vec::new();
    while parser.kind() != Kind::End {
        declarations.push(parser.declaration()?);
    }
    Ok(Specification { declarations })
}

/// Parses a text to evaluate: an expression, or statements with or without their braces.
pub fn phrase(file: usize, text: &str, limits: &Limits) -> Result<Expr, Stop> {
    let mut parser = Parser::new(file, text, limits)?;
    let phrase = parser.sequence(parser.span())?;
    match parser.kind() {
        Kind::End => Ok(phrase),
        _ => Err(parser.expected("an operator, `;` or the end of the text")),
    }
}

/// Whether a text that was typed at a prompt is meant as declarations, and not as a phrase.
pub fn starts_declaration(text: &str) -> bool {
    Parser::new(0, text, &Limits::default()).is_ok_and(|mut parser| parser.at_declaration())
}

/// The names of types that no variable or operation may have.
const TYPE_WORDS: [&str; 6] = ["unit", "bool", "nat", "int", "string", "bits"];

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    limits: Limits,
    nesting: usize,
    /// How deep in the tree the parser is, counting each link of a chain as a level.
    depth: usize,
    /// The greatest depth in the operand that is being parsed.
    reached: usize,
    /// Operands that were parsed to see what follows them, by their first token.
    ahead: FxHashMap<usize, Ahead>,
    /// How many forms that no expression may hold have been parsed.
    statements: usize,
    /// The latest `return` in the statement that is being parsed.
    returned: Option<Span>,
}

struct Ahead {
    operand: Expr,
    end: usize,
}

impl<'a> Parser<'a> {
    fn new(file: usize, text: &'a str, limits: &Limits) -> Result<Self, Stop> {
        limits.check(Limit::SourceBytes, text.len())?;
        Ok(Parser {
            text,
            tokens: lexer::lex(file, text)?.tokens,
            next: 0,
            limits: *limits,
            nesting: 0,
            depth: 0,
            reached: 0,
            ahead: FxHashMap::default(),
            statements: 0,
            returned: None,
        })
    }

    fn kind(&self) -> Kind {
        self.tokens[self.next].kind
    }

    fn span(&self) -> Span {
        self.tokens[self.next].span
    }

    /// The text of the next token.
    fn peek(&self) -> &'a str {
        self.peek_at(0)
    }

    fn peek_at(&self, distance: usize) -> &'a str {
        self.tokens.get(self.next + distance).map_or("", |token| &self.text[token.span.bytes()])
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.next += usize::from(self.kind() != Kind::End);
        span
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<(), Stop> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Stop {
        let found = match self.kind() {
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::Keyword => format!("the reserved word `{}`", self.peek()),
            _ => format!("`{}`", &self.peek()[..self.peek().floor_char_boundary(40)]),
        };
        syntax_error(self.span(), format!("expected {what}, found {found}"))
    }

    /// Takes the next token, whatever it is, as a name.
    fn word(&mut self) -> Name {
        Name { text: self.peek().to_owned(), span: self.advance() }
    }

    fn at_name(&self) -> bool {
        self.kind() == Kind::Name && !TYPE_WORDS.contains(&self.peek())
    }

    fn name(&mut self) -> Result<Name, Stop> {
        if self.at_name() { Ok(self.word()) } else { Err(self.expected("a name")) }
    }

    /// A number that may run straight into a name, as it may in a bit pattern.
    fn digits(&mut self) -> Result<Number, Stop> {
        if self.kind() != Kind::Number {
            return Err(self.expected("a number"));
        }
        Ok(Number { text: self.peek().to_owned(), span: self.advance() })
    }

    fn number(&mut self) -> Result<Number, Stop> {
        let number = self.digits()?;
        let runs_on = matches!(self.kind(), Kind::Name | Kind::Number) || self.peek() == "_";
        if runs_on && self.span().start == number.span.end {
            let message = "malformed number: after `0b` or `0s` come binary digits, after `0x` \
                           hexadecimal ones, and otherwise decimal ones";
            return Err(syntax_error(number.span.to(self.span()), message));
        }
        Ok(number)
    }

    fn string(&mut self) -> Vec<u8> {
        let bytes = lexer::unescape(self.peek());
        self.advance();
        bytes
    }

    fn character(&mut self) -> Result<u8, Stop> {
        let span = self.span();
        match self.string()[..] {
            [byte] => Ok(byte),
            _ => {
                Err(syntax_error(span, "a character is one byte, or one of \\\\ \\\" \\t \\n \\r"))
            }
        }
    }

    /// The literal that comes next, if one does. `()` is left to the brackets.
    fn literal(&mut self) -> Result<Option<Literal>, Stop> {
        Ok(Some(match self.kind() {
            Kind::Number => Literal::Number(self.number()?),
            Kind::String => Literal::String(self.string()),
            Kind::Char => Literal::Char(self.character()?),
            _ if self.eat("true") => Literal::Bool(true),
            _ if self.eat("false") => Literal::Bool(false),
            _ => return Ok(None),
        }))
    }

    /// One or more items with a separator between them.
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

    /// One level of nesting.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.check_nesting(1)?;
        self.nesting += 1;
        let parsed = self.linked(parse);
        self.nesting -= 1;
        parsed
    }

    fn check_nesting(&self, more: usize) -> Result<(), Stop> {
        self.limits.check(Limit::Nesting, self.nesting + more).map_err(|stop| stop.at(self.span()))
    }

    /// One link of a chain. It is not nesting, but every walk over the tree recurses on it.
    fn linked<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.reach(self.depth + 1)?;
        self.depth += 1;
        let parsed = deeper(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn reach(&mut self, depth: usize) -> Result<(), Stop> {
        self.reached = self.reached.max(depth);
        // A low limit on a run's recursion is not meant for the depth of an ordinary tree.
        if depth as u64 <= Limit::Recursion.default_value() {
            return Ok(());
        }
        self.limits.check(Limit::Recursion, depth).map_err(|stop| stop.at(self.span()))
    }
}
