//! Walks and builds checked SPARE expressions, and frames the witnesses.

use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, Specification, Variable};
use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::{Span, deeper};

use crate::catalogue::any;

/// A witness with these domains, and one equation for a function of this signature.
macro_rules! witness {
    ($domains:literal, $signature:literal, $body:literal) => {
        [
            concat!(
                "domains P = syntactic; I = integer; ",
                $domains,
                "\nsemantics F[[P]] : ",
                $signature,
                ";\nequations F[[p]] = ",
                $body,
                ";"
            ),
            r#"{"tree": "(p)"}"#,
        ]
    };
}
pub(super) use witness;

fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    use ExprKind::*;
    match &mut expr.kind {
        Integer(_) | Boolean(_) | String(_) | Nil | Bottom | Top | Current => vec![],
        Variable(_) | Recur(_) | Auxiliary(_) | Child(_) | Meaning { .. } => vec![],
        Set(all) | Tuple(all) => all.iter_mut().collect(),
        Unary(_, a) | Lift(a) | Fix(_, a) | Collect(_, a) | Parenthesized(a) => vec![a],
        Binary(_, a, b) | Lookup { store: a, key: b } => vec![a, b],
        Update { store, value, key } => vec![store, value, key],
        Foreach { store, set, value, key, .. } => vec![store, set, value, key],
        Lambda(lambda) => vec![&mut lambda.body],
        Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
        FixTest(test) => vec![&mut test.body],
        Let(clauses, body) => clauses.iter_mut().map(|it| &mut it.1).chain([&mut **body]).collect(),
    }
}

/// Edits each expression after its operands.
pub fn within(expr: &mut Expr, edit: &mut dyn FnMut(&mut Expr) -> bool) -> bool {
    deeper(|| any(operands(expr), |operand| within(operand, edit))) | edit(expr)
}

pub struct Context<'s> {
    domains: &'s Domains,
    variables: &'s mut Vec<String>,
}

impl<'s> Context<'s> {
    pub fn structure(&self, domain: DomainId) -> &'s Structure {
        self.domains.structure(domain)
    }

    pub fn fresh(&mut self) -> Variable {
        self.variables.push("added".to_owned());
        Variable(self.variables.len() - 1)
    }

    /// Moves `operand` into a clause of a `let`, and leaves the clause's variable in its place.
    pub fn bind(&mut self, operand: &mut Expr) -> (Variable, Expr) {
        let (variable, ty) = (self.fresh(), operand.ty);
        (variable, std::mem::replace(operand, typed(ExprKind::Variable(variable), ty)))
    }
}

pub fn expressions(
    specification: &mut Specification,
    edit: fn(&mut Expr, &mut Context) -> bool,
) -> bool {
    let Specification { domains, auxiliaries, functions, variables, .. } = specification;
    let context = &mut Context { domains, variables };
    let equations = functions.iter_mut().flat_map(|function| function.equations.values_mut());
    let bodies = auxiliaries.iter_mut().map(|auxiliary| &mut auxiliary.body).chain(equations);
    any(bodies, |body| within(body, &mut |expr| edit(expr, context)))
}

pub fn typed(kind: ExprKind, ty: DomainId) -> Expr {
    Expr { kind, ty, span: Span::default() }
}

pub fn binary(left: &Expr, operator: Binary, right: &Expr, ty: DomainId) -> Expr {
    typed(ExprKind::Binary(operator, left.clone().into(), right.clone().into()), ty)
}

pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> ExprKind {
    ExprKind::Conditional {
        condition: condition.into(),
        then: then.into(),
        otherwise: otherwise.into(),
    }
}

/// Evaluates `clauses` ahead of an expression.
pub fn precede(expr: &mut Expr, clauses: Vec<(Variable, Expr)>) {
    expr.kind = ExprKind::Let(clauses, expr.clone().into());
}
