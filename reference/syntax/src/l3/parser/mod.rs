//! A recursive-descent parser for Appendix B, in linear time.

mod declarations;
mod expressions;
mod patterns;
mod statements;
mod types;

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind};
use super::tree::{Expr, Literal, Name, Number, Specification};
use crate::cursor::{Cursor, Grammar, Parsed, Tokens};
use crate::{Limit, Limits, Span, Stop, deeper};

/// The id of the rule that a syntax error breaks.
pub const SYNTAX: &str = "l3/syntax";

/// Parses the declarations of one file. Its spans get `file` as their index.
pub fn specification(file: usize, text: &str, limits: &Limits) -> Parsed<Specification> {
    let mut parser = Parser::start(file, text, limits)?;
    let mut declarations = Vec::new();
    while parser.kind() != Kind::End {
        declarations.push(parser.declaration()?);
    }
    Ok(Specification { declarations })
}

/// Parses a text to evaluate: an expression, or statements with or without their braces.
pub fn phrase(file: usize, text: &str, limits: &Limits) -> Parsed<Expr> {
    let mut parser = Parser::start(file, text, limits)?;
    let phrase = parser.sequence(parser.span())?;
    match parser.kind() {
        Kind::End => Ok(phrase),
        _ => Err(parser.expected("an operator, `;` or the end of the text")),
    }
}

/// Whether a text that was typed at a prompt is meant as declarations, and not as a phrase.
pub fn starts_declaration(text: &str) -> bool {
    Parser::start(0, text, &Limits::default()).is_ok_and(|mut parser| parser.at_declaration())
}

/// The names of types that no variable or operation may have.
const TYPE_WORDS: [&str; 6] = ["unit", "bool", "nat", "int", "string", "bits"];

type Parser<'a> = Cursor<'a, Kind>;

#[derive(Default)]
pub(crate) struct State {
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

impl Grammar for Kind {
    const END: Kind = Kind::End;
    const SYNTAX: &'static str = SYNTAX;

    type State = State;

    fn tokens(file: usize, text: &str) -> Parsed<Tokens<Kind>> {
        lexer::lex(file, text)
    }

    fn unexpected(parser: &Parser, what: &str) -> Stop {
        let found = match parser.kind() {
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::Keyword => format!("the reserved word `{}`", parser.peek()),
            _ => format!("`{}`", parser.excerpt()),
        };
        Kind::error(parser.span(), format!("expected {what}, found {found}"))
    }

    fn descend<'a, T>(
        parser: &mut Parser<'a>,
        read: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        parser.linked(read)
    }
}

impl Parser<'_> {
    fn at_name(&self) -> bool {
        self.kind() == Kind::Name && !TYPE_WORDS.contains(&self.peek())
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.at_name() { Ok(self.word()) } else { Err(self.expected("a name")) }
    }

    /// A number that may run straight into a name, as it may in a bit pattern.
    fn digits(&mut self) -> Parsed<Number> {
        if self.kind() != Kind::Number {
            return Err(self.expected("a number"));
        }
        Ok(Number { text: self.peek().to_owned(), span: self.advance() })
    }

    fn number(&mut self) -> Parsed<Number> {
        let number = self.digits()?;
        let runs_on = matches!(self.kind(), Kind::Name | Kind::Number) || self.peek() == "_";
        if runs_on && self.span().start == number.span.end {
            let message = "malformed number: after `0b` or `0s` come binary digits, after `0x` \
                           hexadecimal ones, and otherwise decimal ones";
            return Err(Kind::error(number.span.to(self.span()), message));
        }
        Ok(number)
    }

    fn string(&mut self) -> Vec<u8> {
        let bytes = lexer::unescape(self.peek());
        self.advance();
        bytes
    }

    fn character(&mut self) -> Parsed<u8> {
        let span = self.span();
        match self.string()[..] {
            [byte] => Ok(byte),
            _ => Err(Kind::error(span, "a character is one byte, or one of \\\\ \\\" \\t \\n \\r")),
        }
    }

    /// The literal that comes next, if one does. `()` is left to the brackets.
    fn literal(&mut self) -> Parsed<Option<Literal>> {
        Ok(Some(match self.kind() {
            Kind::Number => Literal::Number(self.number()?),
            Kind::String => Literal::String(self.string()),
            Kind::Char => Literal::Char(self.character()?),
            _ if self.eat("true") => Literal::Bool(true),
            _ if self.eat("false") => Literal::Bool(false),
            _ => return Ok(None),
        }))
    }

    /// One link of a chain. It is not nesting, but every walk over the tree recurses on it.
    fn linked<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.reach(self.state.depth + 1)?;
        self.state.depth += 1;
        let parsed = deeper(|| parse(self));
        self.state.depth -= 1;
        parsed
    }

    fn reach(&mut self, depth: usize) -> Parsed<()> {
        self.state.reached = self.state.reached.max(depth);
        // A low limit on a run's recursion is not meant for the depth of an ordinary tree.
        if depth as u64 <= Limit::Recursion.default_value() {
            return Ok(());
        }
        self.check(Limit::Recursion, depth)
    }
}
