//! Lambdas, application and composition (§3.8.5 to §3.8.7).

use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, Lambda};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::{self, ExprKind as Written, Name};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::expression::{Expected, Typed};
use super::operator::binary;
use super::variable::{FUNCTION, MEANING};
use crate::{Premise, notes, rules};

rules! { Static:
    LAMBDA "spare/type-lambda" "§3.8.5, rule 16.47":
        "τ = D --> τ',  e ⇐ τ' given x : D, under the remaining options" => "lambda x . e ⇐ τ";
    COERCE_LAMBDA "spare/coerce-lambda" "§3.8.5, coercion of rule 16.47":
        "the next parameter is strict or collected,  a lambda binds it" => "lambda x . e ↝ lambda [strict] [collect c] x . e";
    APPLICATION "spare/type-application" "§3.8.6, rule 16.3": "f : D --> τ',  e ⇐ D,  τ ↔ τ'" => "f e ⇐ τ";
    COMPOSITION "spare/type-composition" "§3.8.7, rule 16.4":
        "f : D₂ --> τ',  g : D₁ --> τ₂,  D₂ ↔ τ₂,  τ ↔ D₁ --> τ'" => "f . g ⇐ τ";
}

notes! { Erratum:
    COLLECT_ANY "spare/erratum-collect-any-argument" "§3.8.5, coercion of rule 16.47":
        "an argument is collected whether or not it is strict";
    NEEDS_LAMBDAS "spare/erratum-options-need-lambdas" "§3.8.3, rules 16.11 and 16.12":
        "a function with strict or collect options is written with its lambdas, so that none is lost";
    COMPOSITION_TYPE "spare/erratum-composition-type" "§3.8.7, rule 16.4":
        "a composition takes the argument of its right side";
}

impl<'a> Checker<'a> {
    /// A function's first parameter, and what it gives once applied.
    fn curried(&mut self, ty: DomainId, span: Span) -> Option<(DomainId, DomainId)> {
        let Structure::Function { parameters, result } = self.structure(ty, span) else {
            return None;
        };
        Some((parameters[0], self.function_type(&parameters[1..], result, span)))
    }

    fn function(
        &mut self,
        premise: Premise,
        function: &Expr,
    ) -> Result<(DomainId, DomainId), Stop> {
        self.curried(function.ty, function.span).ok_or_else(|| {
            premise.rejects(
                function.span,
                format!("expected a function, found {}", self.show(function.ty)),
            )
        })
    }

    pub(super) fn lambda(
        &mut self,
        name: &'a Name,
        body: &'a tree::Expr,
        expected: Expected,
        span: Span,
    ) -> Typed {
        let ty = self.known(LAMBDA.premise("τ = D"), expected.ty, span)?;
        let Some((parameter, rest)) = self.curried(ty, span) else {
            return Err(self.misplaced(LAMBDA.premise("τ = D"), ty, "a lambda", span));
        };
        let (own, remaining) =
            expected.marks.split_first().map_or_default(|(own, rest)| (*own, rest));
        if own.collect.is_some() && !own.strict {
            self.recorder.apply(&COLLECT_ANY, span);
        }
        if own.collect.is_some() || own.strict {
            self.recorder.apply(&COERCE_LAMBDA, span);
        }
        let variable = self.bind(name, parameter);
        let termination = self.pass_lambda(expected.termination, variable, parameter, name.span)?;
        let body =
            self.body(body, Expected { termination, ..Expected::marked(rest, remaining) })?.into();
        self.unbind(name);
        let lambda = Lambda { variable, parameter, strict: own.strict, collect: own.collect, body };
        LAMBDA.gives((ExprKind::Lambda(lambda), ty))
    }

    /// Options are pending, and `expr` has no lambda to put them on.
    pub(super) fn lacks_its_lambdas(&mut self, expr: &tree::Expr) -> Stop {
        let rule = match &expr.kind {
            Written::Name(name) if self.binding(name).is_none() => &FUNCTION,
            Written::Meaning { .. } => &MEANING,
            _ => {
                self.recorder.apply(&NEEDS_LAMBDAS, expr.span);
                &COERCE_LAMBDA
            }
        };
        rule.premise("no option").rejects(
            expr.span,
            "expected a lambda, since this function has strict or collect options",
        )
    }

    pub(super) fn application(
        &mut self,
        function: &'a tree::Expr,
        argument: &'a tree::Expr,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let function = self.infer(function)?;
        let (parameter, rest) = self.function(APPLICATION.premise("f : D"), &function)?;
        let argument = self.check(argument, Some(parameter))?;
        let ty = self.conform(APPLICATION.premise("τ ↔"), expected, rest, span)?;
        APPLICATION.gives((binary(Binary::Apply, [function, argument]), ty))
    }

    pub(super) fn composition(
        &mut self,
        [second, first]: [&'a tree::Expr; 2],
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let (second, first) = (self.infer(second)?, self.infer(first)?);
        let (middle, _) = self.function(COMPOSITION.premise("f : D₂"), &second)?;
        let (argument, given) = self.function(COMPOSITION.premise("g : D₁"), &first)?;
        self.conform(COMPOSITION.premise("D₂ ↔"), Some(middle), given, span)?;
        let Structure::Function { mut parameters, result } = self.structure(second.ty, span) else {
            unreachable!("it has just been found to be a function");
        };
        parameters[0] = argument;
        self.recorder.apply(&COMPOSITION_TYPE, span);
        let composed = self.function_type(&parameters, result, span);
        let ty = self.conform(COMPOSITION.premise("τ ↔"), expected, composed, span)?;
        COMPOSITION.gives((binary(Binary::Compose, [second, first]), ty))
    }
}
