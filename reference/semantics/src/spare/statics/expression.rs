//! The judgment for expressions (§3.8), with conditionals, `let` and parentheses.

use lockstep_syntax::spare::checked::{Expr, ExprKind, Variable};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::operator::Infix;
use lockstep_syntax::spare::tree::{self, ExprKind as Written, Name};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::fixed_point::Termination;
use super::function::Marks;
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    COLLECT_RESULT "spare/coerce-collect" "§3.8, coercion of a collected body":
        "the lambdas have been passed,  the result is collected as c" => "e ↝ collect c e";
    CONDITIONAL "spare/type-conditional" "§3.8.9, rule 16.6":
        "c ⇐ boolean,  a ⇐ τ,  b ⇐ τ,  their types are equivalent" => "c --> a, b ⇐ τ";
    LET "spare/type-let" "§3.8.11, rule 16.3":
        "the clauses bind x₁ ... xₖ,  e ⇐ τ given those" => "let clauses in e ⇐ τ";
    CLAUSES "spare/type-let-clauses" "§3.8.11, rule 16.4":
        "each clause holds, given those before it" => "c₁, ..., cₖ binds what they bind";
    CLAUSE "spare/type-let-clause" "§3.8.11, rule 24.1": "e : τ" => "x = e binds x : τ";
    PARENTHESIZED "spare/type-parenthesized" "§3.8.13, rule 16.5": "e ⇐ τ" => "(e) ⇐ τ";
}

notes! { Erratum:
    COERCED_ONCE "spare/erratum-coercions-once" "§3.8, the two coercions":
        "fixtest and collect are inserted once, at the body, and not in every part of it";
}

/// What the context asks of an expression.
#[derive(Clone, Default)]
pub(super) struct Expected<'m> {
    /// `None` is Γ.
    pub ty: Option<DomainId>,
    /// The options of the parameters still to be bound, and of the result. Empty if there are none.
    pub marks: &'m [Marks],
    /// The fixed point whose lambdas are being passed (FI).
    pub termination: Option<Termination>,
}

impl<'m> Expected<'m> {
    pub fn marked(ty: DomainId, marks: &'m [Marks]) -> Self {
        let any = marks.iter().any(|marks| *marks != Marks::default());
        Expected { ty: Some(ty), marks: if any { marks } else { &[] }, termination: None }
    }
}

/// An expression in its type-correct form, and its type.
pub(super) type Typed = Derived<(ExprKind, DomainId)>;

impl<'a> Checker<'a> {
    /// `e ⇐ Γ`
    pub(super) fn infer(&mut self, expr: &'a tree::Expr) -> Result<Expr, Stop> {
        self.check(expr, None)
    }

    pub(super) fn check(
        &mut self,
        expr: &'a tree::Expr,
        ty: Option<DomainId>,
    ) -> Result<Expr, Stop> {
        self.expression(expr, Expected { ty, ..Expected::default() })
    }

    /// Checks what follows an `=`, an `is`, a `fix` or a lambda. Where no lambda is left to come,
    /// the body is collected and then put behind its termination test.
    pub(super) fn body(
        &mut self,
        expr: &'a tree::Expr,
        mut expected: Expected,
    ) -> Result<Expr, Stop> {
        let termination = expected.termination.take_if(|termination| termination.lambdas_left == 0);
        let mut collect = None;
        if let [result] = expected.marks {
            (collect, expected.marks) = (result.collect, &[]);
        }
        if collect.is_some() || termination.is_some() {
            self.recorder.apply(&COERCED_ONCE, expr.span);
        }
        let mut body = self.expression(expr, expected)?;
        if let Some(collect) = collect {
            self.recorder.apply(&COLLECT_RESULT, expr.span);
            body = Expr {
                ty: body.ty,
                span: body.span,
                kind: ExprKind::Collect(collect, body.into()),
            };
        }
        Ok(match termination {
            Some(termination) => self.tested(termination, body),
            None => body,
        })
    }

    /// J16.
    pub(super) fn expression(
        &mut self,
        expr: &'a tree::Expr,
        expected: Expected,
    ) -> Result<Expr, Stop> {
        let (kind, ty) =
            self.derive(expr.span, |cx| cx.rule_for(expr, expected), |&(_, ty)| Some(ty))?;
        Ok(Expr { kind, ty, span: expr.span })
    }

    fn rule_for(&mut self, expr: &'a tree::Expr, expected: Expected) -> Typed {
        let span = expr.span;
        match &expr.kind {
            Written::Lambda(variable, body) => self.lambda(variable, body, expected, span),
            Written::Parenthesized(inner) => {
                let inner = self.expression(inner, expected)?;
                let ty = inner.ty;
                PARENTHESIZED.gives((ExprKind::Parenthesized(inner.into()), ty))
            }
            _ if expected.termination.is_some() => Err(self.not_in_normal_form(span)),

            // These hand the strict and collect options on to the lambdas inside them.
            Written::Fix { test, bound, name, body } => {
                self.fixed_point(*test, *bound, name, body, expected)
            }
            Written::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], expected)
            }
            Written::Let(clauses, body) => self.let_in(clauses, body, expected, span),
            Written::Infix(Infix::Join, left, right) => self.plus([left, right], expected, span),
            Written::Apply(head, operand) if let Some(domain) = self.cast_domain(head) => {
                self.typecast(domain, operand, expected, span)
            }
            _ if !expected.marks.is_empty() => Err(self.lacks_its_lambdas(expr)),

            Written::Integer(_)
            | Written::Boolean(_)
            | Written::String(_)
            | Written::Nil
            | Written::Bottom
            | Written::Top
            | Written::EmptySet => self.constant(&expr.kind, expected.ty, span),
            Written::Set(elements) => self.set(elements, expected.ty, span),
            Written::Tuple(components) => self.tuple(components, expected.ty, span),
            Written::Current => self.current(expected.ty, span),
            Written::Name(name) => self.identifier(name, expected.ty),
            Written::Child(child) => self.child(child, expected.ty, span),
            Written::Meaning { function, child } => {
                self.meaning(function, child, expected.ty, span)
            }
            Written::Label(owner) => self.label(owner, expected.ty, span),
            Written::Cache(owner) => self.cache(owner, expected.ty, span),
            Written::Prefix(operator, operand) => {
                self.prefix(*operator, operand, expected.ty, span)
            }
            Written::Project(tuple, number) => self.projection(tuple, *number, expected.ty, span),
            Written::Is(operand, domain) => self.tag_test(operand, domain, expected.ty, span),
            Written::Arithmetic(operator, left, right) => {
                self.arithmetic(*operator, [left, right], expected.ty, span)
            }
            Written::Infix(operator, left, right) => {
                self.infix(*operator, [left, right], expected.ty, span)
            }
            Written::Lookup { store, key } => self.lookup(store, key, expected.ty, span),
            Written::Update { store, each: None, value, key } => {
                self.update(store, [value, key], expected.ty)
            }
            Written::Update { store, each: Some((variable, set)), value, key } => {
                self.foreach(store, variable, set, [value, key], expected.ty)
            }
            Written::Apply(function, argument) => {
                self.application(function, argument, expected.ty, span)
            }
        }
    }

    /// Two expressions that are checked alike and must have equivalent types, and that type.
    pub(super) fn alike(
        &mut self,
        premise: Premise,
        [left, right]: [&'a tree::Expr; 2],
        expected: Expected,
    ) -> Result<([Expr; 2], DomainId), Stop> {
        let mut both =
            [self.expression(left, expected.clone())?, self.expression(right, expected)?];
        let ty = self.unify(premise, both[0].ty, both[1].ty, left.span.to(right.span))?;
        both.iter_mut().for_each(|operand| operand.ty = ty);
        Ok((both, ty))
    }

    fn conditional(
        &mut self,
        condition: &'a tree::Expr,
        branches: [&'a tree::Expr; 2],
        expected: Expected,
    ) -> Typed {
        let condition = self.check(condition, Some(DomainId::BOOLEAN))?.into();
        let ([then, otherwise], ty) =
            self.alike(CONDITIONAL.premise("equivalent"), branches, expected)?;
        CONDITIONAL.gives((
            ExprKind::Conditional { condition, then: then.into(), otherwise: otherwise.into() },
            ty,
        ))
    }

    fn let_in(
        &mut self,
        clauses: &'a [(Name, tree::Expr)],
        body: &'a tree::Expr,
        expected: Expected,
        span: Span,
    ) -> Typed {
        let bound = self.holds(span, |cx| cx.clauses(clauses))?;
        let body = self.expression(body, expected)?;
        clauses.iter().for_each(|(name, _)| self.unbind(name));
        let ty = body.ty;
        LET.gives((ExprKind::Let(bound, body.into()), ty))
    }

    fn clauses(&mut self, clauses: &'a [(Name, tree::Expr)]) -> Derived<Vec<(Variable, Expr)>> {
        let mut bound = Vec::new();
        for (name, value) in clauses {
            let clause = |cx: &mut Self| {
                let value = cx.infer(value)?;
                CLAUSE.gives((cx.bind(name, value.ty), value))
            };
            bound.push(self.derive(name.span.to(value.span), clause, |(_, value)| Some(value.ty))?);
        }
        CLAUSES.gives(bound)
    }

    /// The expected type, for an expression that has none of its own.
    pub(super) fn known(
        &self,
        premise: Premise,
        expected: Option<DomainId>,
        span: Span,
    ) -> Result<DomainId, Stop> {
        let problem = "the context gives this no type; put its domain's name in front, as a cast";
        expected.ok_or_else(|| premise.rejects(span, problem))
    }
}
