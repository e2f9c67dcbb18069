//! Statements and blocks (§1.11).

use lockstep_syntax::l3::checked::{self, ExprKind as Checked, Literal, Statement};
use lockstep_syntax::l3::tree::{Annotation, Expr, ExprKind, Name, Pattern};
use lockstep_syntax::{Span, Stop};

use super::applications::unit;
use super::expressions::Typed;
use super::inference::{Draft, Inference, Later};
use super::terms::{Form, Term};
use crate::{Derived, Rule, notes, rules};

rules! { Static:
    NOTHING "l3/type-nothing" "§1.11.1": "" => "nothing : unit";
    RETURN "l3/type-return" "§1.11": "e : τ" => "return e : τ";
    SEQUENCE "l3/type-sequence" "§1.11": "s : unit,  b : τ given what s binds" => "{ s; b } : τ";
    VAR "l3/type-var" "§1.11.6": "e : τ" => "var x = e  binds the mutable x : τ";
    pub LET "l3/type-let" "§1.11.6": "e : τ,  p matches every τ"
        => "p = e  binds the variables of p, which are immutable";
    WHEN "l3/type-when" "§1.11.2": "c : bool,  s : unit" => "when c do s : unit";
    FOR "l3/type-for" "§1.11.3": "a, b : nat,  s : unit given i : nat"
        => "for i in a .. b do s : unit";
    FOREACH "l3/type-foreach" "§1.11.3": "e : τ list,  s : unit given x : τ"
        => "foreach x in e do s : unit";
}

notes! { OpenPoint:
    NESTED_BLOCK "l3/open-nested-block" "§1.11, Appendix B": "a block may be a statement of another block";
}

/// The phrase that gives a block its value, where an error about that value belongs.
pub fn result_span(mut expr: &Expr) -> Span {
    loop {
        expr = match &*expr.kind {
            ExprKind::Block(statements) => &statements[statements.len() - 1],
            ExprKind::Return(result) => result,
            _ => return expr.span,
        };
    }
}

impl Inference<'_> {
    pub fn nothing(&mut self) -> Derived<Typed> {
        NOTHING.gives(self.unit())
    }

    fn unit(&mut self) -> Typed {
        Draft::ready(self.terms.make(Form::Unit), Checked::Literal(Literal::Unit))
    }

    pub fn returned(&mut self, result: &Expr) -> Derived<Typed> {
        RETURN.gives(self.infer(result)?)
    }

    pub fn block(&mut self, written: &[Expr]) -> Derived<Typed> {
        if let Some(inner) = written.iter().find(|it| matches!(*it.kind, ExprKind::Block(_))) {
            self.log.apply(&NESTED_BLOCK, inner.span);
        }
        let last = &written[written.len() - 1];
        let ends_in_binding = matches!(*last.kind, ExprKind::Var(..) | ExprKind::Let(..));
        let written = if ends_in_binding { written } else { &written[..written.len() - 1] };
        self.scoped(|cx| {
            let statements = written.iter().map(|statement| cx.statement(statement));
            let statements: Vec<_> = statements.collect::<Result<_, _>>()?;
            let result = if ends_in_binding { cx.unit().at(last.span) } else { cx.infer(last)? };
            SEQUENCE.gives(Draft::new(result.ty, |cx| {
                let statements = statements.into_iter().map(|build| build(cx));
                Ok(Checked::Block(statements.collect::<Result<_, _>>()?, result.boxed(cx)?))
            }))
        })
    }

    fn statement(&mut self, statement: &Expr) -> Result<Later<Statement>, Stop> {
        let premises = self.log.begin();
        let derived = match &*statement.kind {
            ExprKind::Var(name, ty, initial) => self.var(name, ty.as_ref(), initial.as_ref()),
            ExprKind::Let(pattern, value) => self.binding(pattern, value),
            _ => {
                let draft = self.check_at(
                    statement,
                    Form::Unit,
                    SEQUENCE.premise("s : unit"),
                    "a statement",
                )?;
                return Ok(Box::new(|cx| draft.finish(cx).map(Statement::Do)));
            }
        };
        let conclusion =
            derived.map_err(|stop| self.log.abandon(premises, statement.span, stop))?;
        self.resume()?;
        Ok(self.log.conclude(premises, statement.span, conclusion, |_| String::new()))
    }

    fn var(
        &mut self,
        name: &Name,
        annotation: Option<&Annotation>,
        initial: Option<&Expr>,
    ) -> Derived<Later<Statement>> {
        let ty = match annotation {
            Some(annotation) => self.annotation(annotation)?,
            None => self.terms.unknown(),
        };
        let initial = match initial {
            Some(initial) => {
                let draft = self.check(initial, ty, VAR.premise("e : τ"), "the initial value")?;
                self.note_open_overload(initial, ty);
                draft
            }
            None => Draft::ready(ty, Checked::Unknown(None)).at(name.span),
        };
        let variable = self.declare(name, ty, true);
        self.bind(variable);
        VAR.gives(Box::new(move |cx| {
            let initial = initial.finish(cx)?;
            Ok(Statement::Var(cx.local(variable)?, initial))
        }))
    }

    fn binding(&mut self, pattern: &Pattern, value: &Expr) -> Derived<Later<Statement>> {
        let (written, value) = (value, self.infer(value)?);
        self.note_open_overload(written, value.ty);
        let pattern = self.irrefutable(pattern)?;
        self.expect(pattern.ty, value.ty, value.span, LET.premise("e : τ"), "the value")?;
        LET.gives(Box::new(|cx| {
            let value = value.finish(cx)?;
            Ok(Statement::Let(pattern.finish(cx)?, value))
        }))
    }

    pub fn when(&mut self, condition: &Expr, body: &Expr, span: Span) -> Derived<Typed> {
        let condition =
            self.check_at(condition, Form::Bool, WHEN.premise("c : bool"), "the condition")?;
        let body = self.check_at(body, Form::Unit, WHEN.premise("s : unit"), "a statement")?;
        WHEN.gives(Draft::new(body.ty, move |cx| {
            Ok(Checked::If(condition.boxed(cx)?, body.boxed(cx)?, Box::new(unit(span))))
        }))
    }

    pub fn for_loop(
        &mut self,
        index: &Name,
        from: &Expr,
        to: &Expr,
        body: &Expr,
    ) -> Derived<Typed> {
        let from = self.check_at(from, Form::Nat, FOR.premise("a, b"), "a bound")?;
        let to = self.check_at(to, Form::Nat, FOR.premise("a, b"), "a bound")?;
        let body = self.loop_body(index, from.ty, body, &FOR)?;
        FOR.gives(Draft::new(self.terms.make(Form::Unit), |cx| {
            let (from, to) = (from.boxed(cx)?, to.boxed(cx)?);
            body(cx).map(|(index, body)| Checked::For { index, from, to, body })
        }))
    }

    pub fn foreach_loop(&mut self, name: &Name, list: &Expr, body: &Expr) -> Derived<Typed> {
        let element = self.terms.unknown();
        let list = self.check_at(
            list,
            Form::List(element),
            FOREACH.premise("τ list"),
            "what is looped over",
        )?;
        let body = self.loop_body(name, element, body, &FOREACH)?;
        FOREACH.gives(Draft::new(self.terms.make(Form::Unit), |cx| {
            let list = list.boxed(cx)?;
            body(cx).map(|(element, body)| Checked::Foreach { element, list, body })
        }))
    }

    fn loop_body(
        &mut self,
        name: &Name,
        ty: Term,
        body: &Expr,
        rule: &Rule,
    ) -> Result<Later<(checked::LocalId, Box<checked::Expr>)>, Stop> {
        let variable = self.declare(name, ty, false);
        let body = self.scoped(|cx| {
            cx.bind(variable);
            cx.check_at(body, Form::Unit, rule.premise("s : unit"), "a statement")
        })?;
        Ok(Box::new(move |cx| Ok((cx.local(variable)?, body.boxed(cx)?))))
    }
}
