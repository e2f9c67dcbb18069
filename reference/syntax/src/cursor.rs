//! A recursive-descent parser's view of its tokens.
//!
//! Each language's parser is a [`Cursor`] over its own kind of token, with a method for each
//! production.

use crate::comments::Comments;
use crate::{Diagnostic, Identifier, Limit, Limits, Span, Stop, deeper};

pub(crate) type Parsed<T> = Result<T, Stop>;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<K> {
    pub kind: K,
    pub span: Span,
}

/// A text in pieces.
pub struct Tokens<K> {
    /// Without the comments.
    pub tokens: Vec<Lexeme<K>>,
    pub comments: Vec<Span>,
}

impl<K: Copy> Tokens<K> {
    pub(crate) fn apart(mut tokens: Vec<Lexeme<K>>, is_comment: impl Fn(K) -> bool) -> Self {
        let comments = tokens.extract_if(.., |token| is_comment(token.kind));
        Tokens { comments: comments.map(|comment| comment.span).collect(), tokens }
    }
}

/// A language's kind of token, and what its parser does in its own way.
pub(crate) trait Grammar: Copy + Eq {
    /// The kind of the last token of any text.
    const END: Self;

    /// The id of the rule that a syntax error breaks.
    const SYNTAX: &'static str;

    /// What the parser keeps besides its place.
    type State: Default;

    /// Splits the text of the program's file number `file`.
    fn tokens(file: usize, text: &str) -> Result<Tokens<Self>, Stop>;

    /// The comments of a text that parses.
    fn comments(text: &str) -> Comments<'_> {
        Comments::new(text, Self::tokens(0, text).map(|it| it.comments).unwrap_or_default())
    }

    fn error(span: Span, message: impl Into<String>) -> Stop {
        Stop::rejected(Diagnostic::new(span, message).by(Self::SYNTAX))
    }

    /// The error for a next token that is not `what` was expected.
    fn unexpected(parser: &Cursor<Self>, what: &str) -> Stop;

    /// Reads a construct whose level of nesting has just been entered.
    fn descend<'a, T>(
        parser: &mut Cursor<'a, Self>,
        read: impl FnOnce(&mut Cursor<'a, Self>) -> Parsed<T>,
    ) -> Parsed<T> {
        deeper(|| read(parser))
    }
}

/// A way to ask for one token: by its kind, or by its text.
pub(crate) trait Terminal<K: Grammar>: Copy {
    fn is_next(self, parser: &Cursor<K>) -> bool;

    /// What a message calls it.
    fn name(self) -> String;
}

impl<K: Grammar> Terminal<K> for &str {
    fn is_next(self, parser: &Cursor<K>) -> bool {
        parser.peek() == self
    }

    fn name(self) -> String {
        format!("`{self}`")
    }
}

pub(crate) struct Cursor<'a, K: Grammar> {
    pub text: &'a str,
    /// Without the comments. The last is [`Grammar::END`], which is never passed.
    pub tokens: Vec<Lexeme<K>>,
    /// An index into `tokens`.
    pub next: usize,
    pub limits: Limits,
    /// How many constructs are open here.
    pub nesting: u64,
    pub state: K::State,
}

impl<'a, K: Grammar> Cursor<'a, K> {
    /// Stands at the start of the text of the program's file number `file`.
    pub fn start(file: usize, text: &'a str, limits: &Limits) -> Parsed<Self> {
        limits.check(Limit::SourceBytes, text.len())?;
        let mut tokens = K::tokens(file, text)?.tokens;
        let end = tokens.last().map_or(0, |last| last.span.end as usize);
        tokens.push(Lexeme { kind: K::END, span: Span::new(file, end..end) });
        Ok(Cursor { text, tokens, next: 0, limits: *limits, nesting: 0, state: Default::default() })
    }

    pub fn kind(&self) -> K {
        self.kind_at(self.next)
    }

    pub fn kind_at(&self, position: usize) -> K {
        self.tokens.get(position).map_or(K::END, |token| token.kind)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.next].span
    }

    /// The text of the next token.
    pub fn peek(&self) -> &'a str {
        self.peek_at(0)
    }

    pub fn peek_at(&self, distance: usize) -> &'a str {
        self.tokens.get(self.next + distance).map_or("", |token| &self.text[token.span.bytes()])
    }

    /// As much of the next token as a message shows.
    pub fn excerpt(&self) -> &'a str {
        const SHOWN: usize = 40;
        let line = self.peek().lines().next().unwrap_or_default();
        &line[..line.floor_char_boundary(SHOWN)]
    }

    /// Passes the next token, and gives its place.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.next += usize::from(self.kind() != K::END);
        span
    }

    /// Passes the next token, and gives its text.
    pub fn take(&mut self) -> &'a str {
        &self.text[self.advance().bytes()]
    }

    /// Passes the next token, whatever it is, and gives it as a name.
    pub fn word(&mut self) -> Identifier {
        Identifier { text: self.peek().to_owned(), span: self.advance() }
    }

    /// The place of the last token that was passed.
    pub fn previous(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].span
    }

    /// From `start` to the end of the last token that was passed.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous())
    }

    pub fn at(&self, terminal: impl Terminal<K>) -> bool {
        terminal.is_next(self)
    }

    pub fn eat(&mut self, terminal: impl Terminal<K>) -> bool {
        let is_next = self.at(terminal);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, terminal: impl Terminal<K>) -> Parsed<()> {
        if self.eat(terminal) { Ok(()) } else { Err(self.expected(&terminal.name())) }
    }

    pub fn expected(&self, what: &str) -> Stop {
        K::unexpected(self, what)
    }

    /// One item or more.
    pub fn separated<T>(
        &mut self,
        separator: impl Terminal<K>,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads a construct one level further in.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_nesting(1)?;
        self.nesting += 1;
        let construct = K::descend(self, read);
        self.nesting -= 1;
        construct
    }

    /// Stops unless there is room for `more` levels here.
    pub fn check_nesting(&self, more: usize) -> Parsed<()> {
        self.check(Limit::Nesting, self.nesting + more as u64)
    }

    /// Stops at the next token if `amount` is past the limit.
    pub fn check(&self, limit: Limit, amount: impl TryInto<u64>) -> Parsed<()> {
        self.limits.check(limit, amount).map_err(|stop| stop.at(self.span()))
    }
}
