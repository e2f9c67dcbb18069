//! Parses expressions, by the levels of [`Level`].

use super::{Grammar, Parsed, Parser};
use crate::spare::lexer::Kind;
use crate::spare::operator::{Arithmetic, Infix, Level, Prefix, Test};
use crate::spare::tree::{Expr, ExprKind, Name};
use crate::{Limit, Span};

/// What `in` means. In a clause of `let`, outside any brackets, it ends the clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum In {
    Membership,
    EndsClause,
}

fn infix(operator: Infix, left: Expr, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    Expr { kind: ExprKind::Infix(operator, left.into(), right.into()), span }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.open(In::Membership)
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    fn open(&mut self, meaning: In) -> Parsed<Expr> {
        self.nested(|parser| {
            // A chain of conditionals is read in a loop, since its length is not nesting.
            let mut arms = Vec::new();
            let mut last = parser.binder_or_operators(meaning)?;
            while parser.eat("-->") {
                arms.push((last, parser.open(meaning)?));
                parser.expect(",")?;
                last = parser.binder_or_operators(meaning)?;
            }
            Ok(arms.into_iter().rfold(last, |otherwise, (condition, then)| {
                let span = condition.span.to(otherwise.span);
                let (condition, then, otherwise) =
                    (condition.into(), then.into(), otherwise.into());
                Expr { kind: ExprKind::Conditional { condition, then, otherwise }, span }
            }))
        })
    }

    fn binder_or_operators(&mut self, meaning: In) -> Parsed<Expr> {
        let start = self.span();
        let kind = if self.eat("lambda") {
            let variable = self.name("a variable")?;
            self.expect(".")?;
            ExprKind::Lambda(variable, self.open(meaning)?.into())
        } else if self.eat("fix") {
            let (test, bound) = self.termination()?;
            let name = self.name("a name for the fixed point")?;
            self.expect(".")?;
            ExprKind::Fix { test, bound, name, body: self.open(meaning)?.into() }
        } else if self.eat("let") {
            let clauses = self.separated(",", |parser| {
                let variable = parser.name("a variable")?;
                parser.expect("=")?;
                Ok((variable, parser.open(In::EndsClause)?))
            })?;
            self.expect("in")?;
            ExprKind::Let(clauses, self.open(meaning)?.into())
        } else {
            return self.operators(Level::Or, meaning);
        };
        Ok(self.node(start, kind))
    }

    fn termination(&mut self) -> Parsed<(Option<Test>, Option<u64>)> {
        let tests = [("argument", Test::Argument), ("cache", Test::Cache)];
        let test = tests.into_iter().find_map(|(word, test)| self.eat(word).then_some(test));
        if !self.eat("bounded") {
            return Ok((test, None));
        }
        self.expect("(")?;
        let bound = self.number("a bound")?;
        self.expect(")")?;
        Ok((test, Some(bound)))
    }

    fn infix_operator(&mut self, level: Level, meaning: In) -> Option<Infix> {
        let text = self.peek();
        let operator =
            Infix::ALL.into_iter().find(|op| op.level() == level && op.text() == text)?;
        (!(operator == Infix::In && meaning == In::EndsClause) && self.eat(text))
            .then_some(operator)
    }

    fn operators(&mut self, level: Level, meaning: In) -> Parsed<Expr> {
        if level == Level::Prefix {
            return self.prefix();
        }
        let mut expr = self.operators(level.tighter(), meaning)?;
        let mut waiting = Vec::new();
        loop {
            if let Some(operator) = self.infix_operator(level, meaning) {
                let right = self.operators(level.tighter(), meaning)?;
                if level == Level::List {
                    waiting.push((std::mem::replace(&mut expr, right), operator));
                } else {
                    expr = infix(operator, expr, right);
                }
            } else if level == Level::Relation && self.eat("is") {
                let domain = self.name("the name of a domain")?;
                expr = self.node(expr.span, ExprKind::Is(expr.into(), domain));
            } else {
                return Ok(waiting
                    .into_iter()
                    .rfold(expr, |right, (left, op)| infix(op, left, right)));
            }
        }
    }

    fn prefix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if let Some(operator) = Prefix::ALL.into_iter().find(|op| self.eat(op.text())) {
            let operand = self.nested(Self::prefix)?;
            return Ok(self.node(start, ExprKind::Prefix(operator, operand.into())));
        }
        if let Some(operator) = Arithmetic::ALL.into_iter().find(|op| self.eat(op.text())) {
            let (left, right) = (self.postfix()?, self.postfix()?);
            return Ok(self.node(start, ExprKind::Arithmetic(operator, left.into(), right.into())));
        }
        let mut expr = self.postfix()?;
        while self.at_atom() {
            let argument = self.postfix()?;
            expr = self.node(start, ExprKind::Apply(expr.into(), argument.into()));
        }
        Ok(expr)
    }

    fn at_atom(&self) -> bool {
        matches!(self.kind(), Kind::Integer | Kind::String)
            || matches!(self.peek(), "true" | "false" | "nil" | "bottom" | "top" | "$" | "(" | "{")
            || self.at_name()
            || self.at_child()
    }

    /// `[[Child]]`. No expression starts with one bracket, so this is never a lookup.
    fn at_child(&self) -> bool {
        self.peek() == "[" && self.peek_at(1) == "[" && self.peek_at(2) != "["
    }

    fn child(&mut self) -> Parsed<Name> {
        (0..2).try_for_each(|_| self.expect("["))?;
        let child = self.name("the name of a child of the production")?;
        (0..2).try_for_each(|_| self.expect("]"))?;
        Ok(child)
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut expr = self.atom()?;
        loop {
            let kind = if self.eat("^") {
                ExprKind::Project(expr.into(), self.number("a component's number")?)
            } else if self.eat("'") {
                self.attribute(expr)?
            } else if !self.at_child() && self.eat("[") {
                let access = self.store_access(expr)?;
                self.expect("]")?;
                access
            } else {
                return Ok(expr);
            };
            expr = self.node(start, kind);
        }
    }

    fn attribute(&mut self, owner: Expr) -> Parsed<ExprKind> {
        use ExprKind::{Child, Current, Meaning, Name};
        if !matches!(owner.kind, Current | Name(_) | Child(_) | Meaning { .. }) {
            let message = "only `$`, a variable or a child has a `'label` or a `'cache`";
            Err(Kind::error(owner.span, message))
        } else if self.eat("label") {
            Ok(ExprKind::Label(owner.into()))
        } else if self.eat("cache") {
            Ok(ExprKind::Cache(owner.into()))
        } else {
            Err(self.expected("`label` or `cache`"))
        }
    }

    fn store_access(&mut self, store: Expr) -> Parsed<ExprKind> {
        let mut each = None;
        if self.eat("foreach") {
            let variable = self.name("a variable")?;
            self.expect("in")?;
            each = Some((variable, self.expression()?.into()));
            self.expect("do")?;
        }
        let (store, first) = (store.into(), self.expression()?.into());
        if each.is_none() && self.peek() != "/" {
            return Ok(ExprKind::Lookup { store, key: first });
        }
        self.expect("/")?;
        Ok(ExprKind::Update { store, each, value: first, key: self.expression()?.into() })
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = if self.at_child() {
            ExprKind::Child(self.child()?)
        } else if self.at_name() {
            let name = self.name("a name")?;
            // With a space between, `f [[Child]]` applies `f` to the node.
            if self.at_child() && self.span().start == name.span.end {
                ExprKind::Meaning { function: name, child: self.child()? }
            } else {
                ExprKind::Name(name)
            }
        } else if self.kind() == Kind::Integer {
            let bits = self.peek().trim_start_matches('0').len().saturating_sub(1) * 3;
            self.check(Limit::IntegerBits, bits)?;
            ExprKind::Integer(self.number("an integer")?)
        } else if self.kind() == Kind::String {
            ExprKind::String(self.string()?.text)
        } else if self.at_atom() {
            self.constant_or_brackets()?
        } else {
            return Err(self.expected("an expression"));
        };
        Ok(self.node(start, kind))
    }

    fn constant_or_brackets(&mut self) -> Parsed<ExprKind> {
        Ok(match self.take() {
            "true" => ExprKind::Boolean(true),
            "false" => ExprKind::Boolean(false),
            "nil" => ExprKind::Nil,
            "top" => ExprKind::Top,
            "$" => ExprKind::Current,
            "bottom" if self.peek() == "[" && self.peek_at(1) == "]" => {
                self.next += 2;
                ExprKind::EmptySet
            }
            "bottom" => ExprKind::Bottom,
            "{" if self.eat("}") => ExprKind::Set(Vec::new()),
            "{" => {
                let elements = self.separated(",", Self::expression)?;
                self.expect("}")?;
                ExprKind::Set(elements)
            }
            _ => {
                let components = self.separated(",", Self::expression)?;
                self.expect(")")?;
                match <[Expr; 1]>::try_from(components) {
                    Ok([only]) => ExprKind::Parenthesized(only.into()),
                    Err(components) => ExprKind::Tuple(components),
                }
            }
        })
    }
}
