//! Expressions, by precedence climbing.

use super::statements::scoped;
use super::{Ahead, Kind, Parsed, Parser};
use crate::Span;
use crate::l3::tree::{
    Arm, BinaryOp, Expr, ExprKind, Level, Literal, Number, Predicate, Splitter, UnaryOp,
};

type Parse<'a> = fn(&mut Parser<'a>) -> Parsed<Expr>;

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut items = self.items()?;
        Ok(match items.len() {
            1 => items.remove(0),
            _ => Expr::new(ExprKind::Tuple(items), self.since(start)),
        })
    }

    fn inner(&mut self) -> Parsed<Expr> {
        self.nested(Self::expression)
    }

    fn items(&mut self) -> Parsed<Vec<Expr>> {
        self.separated(",", |parser| parser.operation(Level::Or))
    }

    /// An expression whose operators bind at `level` or more tightly.
    fn operation(&mut self, level: Level) -> Parsed<Expr> {
        let start = self.span();
        let outer = std::mem::replace(&mut self.state.reached, self.state.depth);
        let mut left = self.operand()?;
        while let Some(operator) = BinaryOp::spelled(self.peek())
            && operator.level() >= level
        {
            self.advance();
            self.reach(self.state.reached + 1)?;
            let right = self.linked(|parser| parser.operation(operator.right_level()))?;
            left = Expr::new(ExprKind::Binary(operator, left, right), self.since(start));
        }
        self.state.reached = self.state.reached.max(outer);
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        if let Some(Ahead { operand, end }) = self.state.ahead.remove(&self.next) {
            self.next = end;
            return Ok(operand);
        }
        let clause = self.clause()?;
        self.annotated(clause)
    }

    pub(super) fn annotated(&mut self, clause: Expr) -> Parsed<Expr> {
        let start = clause.span;
        Ok(match self.optional_annotation()? {
            Some(annotation) => {
                Expr::new(ExprKind::Annotated(clause, annotation), self.since(start))
            }
            None => clause,
        })
    }

    fn clause(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = if let Some(operator) = UnaryOp::spelled(self.peek()) {
            self.advance();
            ExprKind::Unary(operator, self.nested(|parser| parser.operation(operator.level()))?)
        } else if let Some(splitter) = Splitter::spelled(self.peek()) {
            self.advance();
            ExprKind::Split(splitter, self.predicate()?, self.argument()?)
        } else if self.kind() == Kind::Exception {
            let mut name = self.word();
            name.text.remove(0);
            ExprKind::Raise(name, self.expression_literal()?)
        } else if self.eat("list") {
            ExprKind::List(self.elements()?)
        } else if self.eat("set") {
            ExprKind::Set(self.elements()?)
        } else if self.peek() == "if" {
            return self.conditional(Self::inner, Self::expression);
        } else if self.peek() == "match" {
            return self.matching(Self::inner);
        } else {
            let reference = self.reference()?;
            return self.indexed(reference);
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    /// `if`. Its last branch is parsed by `chained`, since `else if` is not nesting.
    pub(super) fn conditional(&mut self, branch: Parse<'a>, chained: Parse<'a>) -> Parsed<Expr> {
        let start = self.advance();
        let condition = self.inner()?;
        self.expect("then")?;
        let then = branch(self)?;
        self.expect("else")?;
        let otherwise = match self.peek() {
            "if" => scoped(self.linked(chained)?),
            _ => branch(self)?,
        };
        Ok(Expr::new(ExprKind::If(condition, then, otherwise), self.since(start)))
    }

    pub(super) fn matching(&mut self, body: Parse<'a>) -> Parsed<Expr> {
        let start = self.advance();
        let subject = self.inner()?;
        self.expect("{")?;
        let mut arms = Vec::new();
        while arms.is_empty() || !self.eat("}") {
            if !self.eat("case") {
                return Err(self.expected(if arms.is_empty() {
                    "`case`"
                } else {
                    "`case` or `}`"
                }));
            }
            let patterns = self.separated("or", Self::pattern)?;
            self.expect("=>")?;
            arms.push(Arm { patterns, body: body(self)? });
        }
        Ok(Expr::new(ExprKind::Match(subject, arms), self.since(start)))
    }

    fn elements(&mut self) -> Parsed<Vec<Expr>> {
        self.expect("{")?;
        let elements = if self.peek() == "}" { Vec::new() } else { self.nested(Self::items)? };
        self.expect("}")?;
        Ok(elements)
    }

    /// `()`, or an expression in brackets.
    fn argument(&mut self) -> Parsed<Expr> {
        let start = self.span();
        self.expect("(")?;
        if self.eat(")") {
            return Ok(Expr::new(ExprKind::Literal(Literal::Unit), self.since(start)));
        }
        let argument = self.inner()?;
        self.expect(")")?;
        Ok(argument)
    }

    fn optional_argument(&mut self) -> Parsed<Option<Expr>> {
        (self.peek() == "(").then(|| self.argument()).transpose()
    }

    pub(super) fn expression_literal(&mut self) -> Parsed<Option<Expr>> {
        let start = self.span();
        let kind = if let Some(literal) = self.literal()? {
            ExprKind::Literal(literal)
        } else if let Some(mut bracketed) = self.optional_argument()? {
            bracketed.is_bracketed = *bracketed.kind != ExprKind::Literal(Literal::Unit);
            bracketed.span = self.since(start);
            return Ok(Some(bracketed));
        } else if self.eat("[") {
            let operand = self.inner()?;
            self.expect("]")?;
            ExprKind::Cast(operand)
        } else if self.eat("'") {
            let digits = self.binary_digits()?;
            self.expect("'")?;
            ExprKind::Quoted(digits)
        } else if self.eat("UNKNOWN") {
            ExprKind::Unknown(self.optional_argument()?)
        } else {
            return Ok(None);
        };
        Ok(Some(Expr::new(kind, self.since(start))))
    }

    pub(super) fn binary_digits(&mut self) -> Parsed<Number> {
        if self.peek().bytes().all(|byte| b"01_".contains(&byte)) {
            return self.digits();
        }
        Err(self.expected("binary digits"))
    }

    /// A name with or without an argument, or anything in brackets.
    fn entity(&mut self) -> Parsed<Expr> {
        if !self.at_name() {
            return self.expression_literal()?.ok_or_else(|| self.expected("an expression"));
        }
        let name = self.word();
        let start = name.span;
        let kind = match self.optional_argument()? {
            Some(argument) => ExprKind::Apply(name, argument),
            None => ExprKind::Name(name),
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    /// Entities with dots between them, the last of which may have `&` before it.
    fn reference(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut takes_bits = self.eat("&");
        let mut reference = self.entity()?;
        let mut dots = 0;
        while !takes_bits && self.eat(".") {
            dots += 1;
            self.check_nesting(dots)?;
            self.reach(self.state.reached + 1)?;
            takes_bits = self.eat("&");
            let name = self.name()?;
            let kind = match self.optional_argument()? {
                Some(key) => ExprKind::DotApply(reference, name, key),
                None => ExprKind::Dot(reference, name),
            };
            reference = Expr::new(kind, self.since(start));
        }
        if takes_bits {
            reference = Expr::new(ExprKind::RegisterBits(reference), self.since(start));
        }
        Ok(reference)
    }

    /// `<` starts an index if the matching `>` follows, and is otherwise a comparison. What was
    /// parsed to find that out is kept for the comparison, so nothing is parsed twice.
    fn indexed(&mut self, whole: Expr) -> Parsed<Expr> {
        if !self.eat("<") {
            return Ok(whole);
        }
        let (first, start) = (self.next, whole.span);
        let mut index = self.nested(|parser| parser.operation(Level::Concat))?;
        let Some(close) = self.index_end() else {
            self.state.ahead.insert(first, Ahead { operand: index, end: self.next });
            self.next = first - 1;
            return Ok(whole);
        };
        let kind = match std::mem::replace(&mut *index.kind, ExprKind::Nothing) {
            ExprKind::Binary(BinaryOp::Concat, high, low) => ExprKind::Slice { whole, high, low },
            other => {
                *index.kind = other;
                ExprKind::Bit(whole, index)
            }
        };
        Ok(Expr::new(kind, start.to(close)))
    }

    /// Takes the `>` of an index. In `x<3:0>+1` that is half of a token; read as two comparisons,
    /// the text could not be well typed.
    fn index_end(&mut self) -> Option<Span> {
        let span = self.span();
        if self.peek() == ">+" && self.previous().end == span.start {
            self.tokens[self.next].span.start += 1;
            return Some(Span { end: span.start + 1, ..span });
        }
        self.eat(">").then_some(span)
    }

    /// A predicate on characters (§A.7).
    fn predicate(&mut self) -> Parsed<Predicate> {
        let joined = |join: fn(Vec<Predicate>) -> Predicate, mut parts: Vec<Predicate>| {
            if parts.len() == 1 { parts.remove(0) } else { join(parts) }
        };
        let conjunction = |parser: &mut Self| {
            Ok(joined(Predicate::And, parser.separated("and", Self::simple_predicate)?))
        };
        Ok(joined(Predicate::Or, self.separated("or", conjunction)?))
    }

    fn simple_predicate(&mut self) -> Parsed<Predicate> {
        if self.eat("not") {
            return Ok(Predicate::Not(Box::new(self.nested(Self::simple_predicate)?)));
        }
        if self.eat("(") {
            let predicate = self.nested(Self::predicate)?;
            return self.expect(")").map(|()| predicate);
        }
        if self.eat("in") {
            self.expect("set")?;
            self.expect("{")?;
            let members = self.separated(",", Self::member)?;
            return self.expect("}").map(|()| Predicate::In(members));
        }
        match Predicate::CLASSES.iter().find(|(word, _)| self.eat(*word)) {
            Some(&(_, class)) => Ok(Predicate::Is(class)),
            None => Err(self.expected("a class of characters, such as `digit` or `in set {...}`")),
        }
    }

    /// The example of §A.7 writes a character without its `#`.
    fn member(&mut self) -> Parsed<u8> {
        match self.kind() {
            Kind::Char | Kind::String => self.character(),
            _ => Err(self.expected("a character")),
        }
    }
}
