//! Sequential statements, and assignments of every kind.

use super::{Keyword, Parsed, Parser, Token};
use crate::hvhdl::outside;
use crate::hvhdl::tree::{
    Alternative, Arm, Assignment, CaseArm, Expr, Ident, Name, Range, Statement, StatementKind,
};

impl Parser<'_> {
    pub(super) fn statements(&mut self) -> Parsed<Vec<Statement>> {
        use Keyword::{Else, Elsif, End, When};
        self.nested(|parser| {
            let mut statements = Vec::new();
            while !matches!(parser.keyword(), Some(End | Else | Elsif | When)) {
                let start = parser.span();
                let label = parser.label();
                let kind = parser.statement(label.as_ref())?;
                statements.push(Statement { label, kind, span: parser.since(start) });
            }
            Ok(statements)
        })
    }

    fn statement(&mut self, label: Option<&Ident>) -> Parsed<StatementKind> {
        use Keyword as K;
        match self.keyword() {
            Some(K::If) => self.conditional(label),
            Some(K::Case) => self.case(label),
            Some(K::For) => {
                let (parameter, range) = self.iteration()?;
                self.expect(K::Loop)?;
                let body = self.statements()?;
                self.end(K::Loop, label)?;
                Ok(StatementKind::For { parameter, range, body })
            }
            Some(K::Null) => {
                self.take();
                self.expect(Token::Semicolon).map(|()| StatementKind::Null)
            }
            Some(K::While | K::Loop) => Err(self.outside("a loop other than `for`")),
            Some(K::With) => Err(self.outside("a selected assignment inside a process")),
            Some(word @ (K::Wait | K::Assert | K::Report | K::Exit | K::Next | K::Return)) => {
                Err(self.outside(&format!("the `{}` statement", word.text())))
            }
            _ => {
                let target = self.target("a statement or `end`")?;
                if self.eat(Token::Becomes) {
                    self.assignment(target).map(StatementKind::Variable)
                } else if self.eat(Token::LessEqual) {
                    self.assignment(target).map(StatementKind::Signal)
                } else {
                    Err(self.expected("`<=` or `:=`"))
                }
            }
        }
    }

    fn conditional(&mut self, label: Option<&Ident>) -> Parsed<StatementKind> {
        self.take();
        let arms = self.separated(Keyword::Elsif, |parser| {
            let condition = parser.expr()?;
            parser.expect(Keyword::Then)?;
            Ok(Arm { condition, body: parser.statements()? })
        })?;
        let otherwise = self.eat(Keyword::Else).then(|| self.statements()).transpose()?;
        self.end(Keyword::If, label)?;
        Ok(StatementKind::If { arms, otherwise })
    }

    fn case(&mut self, label: Option<&Ident>) -> Parsed<StatementKind> {
        self.take();
        let selector = self.expr()?;
        self.expect(Keyword::Is)?;
        let mut arms = Vec::new();
        while arms.is_empty() || self.at(Keyword::When) {
            let start = self.span();
            self.expect(Keyword::When)?;
            let choices = self.choices()?;
            self.expect(Token::Arrow)?;
            arms.push(CaseArm { choices, body: self.statements()?, span: self.since(start) });
        }
        self.end(Keyword::Case, label)?;
        Ok(StatementKind::Case { selector, arms })
    }

    /// `for parameter in range`.
    pub(super) fn iteration(&mut self) -> Parsed<(Ident, Range)> {
        self.expect(Keyword::For)?;
        let parameter = self.ident()?;
        self.expect(Keyword::In)?;
        Ok((parameter, self.range()?))
    }

    pub(super) fn target(&mut self, expected: &str) -> Parsed<Name> {
        match self.kind() {
            Token::Identifier => {}
            Token::Open => return Err(self.outside("an aggregate as a target")),
            _ => return Err(self.expected(expected)),
        }
        let name = self.name()?;
        if self.at(Token::Semicolon) {
            return Err(outside(name.span, "a procedure call"));
        }
        Ok(name)
    }

    /// What follows the `<=` or `:=`.
    pub(super) fn assignment(&mut self, target: Name) -> Parsed<Assignment> {
        let mut alternatives = Vec::new();
        loop {
            let value = self.waveform()?;
            let condition = self.eat(Keyword::When).then(|| self.expr()).transpose()?;
            let more = condition.is_some() && self.eat(Keyword::Else);
            alternatives.push(Alternative { value, condition });
            if !more {
                self.expect(Token::Semicolon)?;
                return Ok(Assignment { target, alternatives });
            }
        }
    }

    /// The only waveform in the subset is one value, with no delay.
    pub(super) fn waveform(&mut self) -> Parsed<Expr> {
        use Keyword::{After, Guarded, Inertial, Null, Reject, Transport, Unaffected};
        if let Some(word @ (Guarded | Inertial | Null | Reject | Transport | Unaffected)) =
            self.keyword()
        {
            return Err(self.outside(&format!("`{}` in an assignment", word.text())));
        }
        let value = self.expr()?;
        let next_value_is_delayed = self.at(Token::Comma) && {
            let rest = self.tokens[self.next..].iter().map(|lexeme| lexeme.kind);
            rest.take_while(|&token| token != Token::Semicolon).any(|token| token == After.into())
        };
        if self.at(After) || next_value_is_delayed {
            return Err(self.outside("a delay with `after`"));
        }
        Ok(value)
    }
}
