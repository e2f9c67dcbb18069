//! Blocks and statements.

use super::{Ahead, Grammar, Kind, Parsed, Parser};
use crate::Span;
use crate::l3::tree::{Expr, ExprKind};

impl Parser<'_> {
    /// A statement, or an expression with or without `return`, that is a scope of its own.
    pub(super) fn block(&mut self) -> Parsed<Expr> {
        if self.peek() == "{" { self.braces() } else { self.nested(Self::statement).map(scoped) }
    }

    /// Statements with `;` between them.
    pub(super) fn sequence(&mut self, start: Span) -> Parsed<Expr> {
        let earlier = self.state.returned.take();
        let mut statements = vec![self.statement()?];
        while self.eat(";") {
            self.forbid_return()?;
            if self.peek() == "}" {
                let semicolon = self.previous();
                return Err(Kind::error(semicolon, "`;` separates statements, and cannot end one"));
            }
            statements.push(self.statement()?);
        }
        self.state.returned = self.state.returned.or(earlier);
        Ok(match statements.len() {
            1 => scoped(statements.remove(0)),
            _ => Expr::new(ExprKind::Block(statements), self.since(start)),
        })
    }

    /// `return` gives a block its value, and never leaves it early.
    fn forbid_return(&self) -> Parsed<()> {
        match self.state.returned {
            Some(span) => Err(Kind::error(span, "`return` must be the last thing that is done")),
            None => Ok(()),
        }
    }

    fn statement(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let form = match self.peek() {
            "if" => return self.conditional(Self::block, Self::statement),
            "match" => return self.match_statement(),
            "{" => return self.braces(),
            "return" => Self::returned,
            "when" => Self::when,
            "for" => Self::for_loop,
            "foreach" => Self::foreach_loop,
            "var" => Self::variable,
            "nothing" => |_: &mut Self| Ok(ExprKind::Nothing),
            _ if self.at_command() => return self.command(),
            _ => return self.assignment_or_expression(),
        };
        self.state.statements += 1;
        self.advance();
        Ok(Expr::new(form(self)?, self.since(start)))
    }

    fn braces(&mut self) -> Parsed<Expr> {
        self.state.statements += 1;
        let start = self.advance();
        let mut block = self.nested(|parser| parser.sequence(start))?;
        if !self.eat("}") {
            return Err(self.expected("`;` or `}`"));
        }
        if let ExprKind::Block(_) = *block.kind {
            block.span = self.since(start);
        }
        Ok(block)
    }

    /// A `match` whose arms are all expressions may go on as the operand of an expression.
    fn match_statement(&mut self) -> Parsed<Expr> {
        let (first, statements) = (self.next, self.state.statements);
        let operand = self.matching(Self::block)?;
        if self.state.statements > statements {
            return Ok(operand);
        }
        let operand = self.annotated(operand)?;
        self.state.ahead.insert(first, Ahead { operand, end: self.next });
        self.next = first;
        self.expression()
    }

    fn returned(&mut self) -> Parsed<ExprKind> {
        self.state.returned = Some(self.previous());
        Ok(ExprKind::Return(self.expression()?))
    }

    fn when(&mut self) -> Parsed<ExprKind> {
        Ok(ExprKind::When(self.expression()?, self.body()?))
    }

    fn for_loop(&mut self) -> Parsed<ExprKind> {
        let index = self.name()?;
        self.expect("in")?;
        let from = self.expression()?;
        self.expect("..")?;
        Ok(ExprKind::For { index, from, to: self.expression()?, body: self.body()? })
    }

    fn foreach_loop(&mut self) -> Parsed<ExprKind> {
        let element = self.name()?;
        self.expect("in")?;
        Ok(ExprKind::Foreach { element, list: self.expression()?, body: self.body()? })
    }

    /// `do`, and a statement.
    fn body(&mut self) -> Parsed<Expr> {
        self.expect("do")?;
        let earlier = self.state.returned.take();
        let body = self.block()?;
        self.forbid_return()?;
        self.state.returned = earlier;
        Ok(body)
    }

    fn variable(&mut self) -> Parsed<ExprKind> {
        let is_bracketed = self.eat("(");
        let (name, annotation) = (self.name()?, self.optional_annotation()?);
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(ExprKind::Var(name, annotation, self.eat("=").then(|| self.expression()).transpose()?))
    }

    /// Whether a name comes next, and then a literal or a cast with no brackets around it.
    fn at_command(&self) -> bool {
        self.at_name()
            && (matches!(self.tokens[self.next + 1].kind, Kind::Number | Kind::String | Kind::Char)
                || matches!(self.peek_at(1), "[" | "'" | "true" | "false" | "UNKNOWN"))
    }

    fn command(&mut self) -> Parsed<Expr> {
        self.state.statements += 1;
        let name = self.word();
        let argument = self.expression_literal()?.expect("a literal or a cast comes next");
        let span = self.since(name.span);
        Ok(Expr::new(ExprKind::Command(name, argument), span))
    }

    fn assignment_or_expression(&mut self) -> Parsed<Expr> {
        let (first, start) = (self.next, self.span());
        let kind = if let Ok(pattern) = self.pattern()
            && self.eat("=")
        {
            ExprKind::Let(pattern, self.expression()?)
        } else {
            self.next = first;
            let left = self.expression()?;
            if !self.eat("<-") {
                return Ok(left);
            }
            ExprKind::Assign(left, self.expression()?)
        };
        self.state.statements += 1;
        Ok(Expr::new(kind, self.since(start)))
    }
}

/// Puts a binding that stands alone into a block, which ends its scope.
pub(super) fn scoped(statement: Expr) -> Expr {
    let span = statement.span;
    match *statement.kind {
        ExprKind::Var(..) | ExprKind::Let(..) => Expr::new(ExprKind::Block(vec![statement]), span),
        _ => statement,
    }
}
