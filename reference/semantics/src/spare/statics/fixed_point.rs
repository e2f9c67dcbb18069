//! Fixed points, and where their termination tests go (§3.8.10).

use lockstep_syntax::spare::checked::{Expr, ExprKind, FixTest, Variable};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::operator::Test;
use lockstep_syntax::spare::tree::{self, Name};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::expression::{Expected, Typed};
use crate::{Derived, rules};

rules! { Static:
    COERCE_FIXTEST "spare/coerce-fixtest" "§3.8, coercion of a fixed point's body":
        "the lambdas of fix f have been passed,  it has a termination option t" => "e ↝ fixtest f t e";
    UNTESTED_LAMBDA "spare/lambda-not-tested" "§3.8.5, rule 20.1":
        "no fix argument is being passed" => "lambda x adds nothing to a test";
    TESTED_LAMBDA "spare/lambda-tested" "§3.8.5, rule 20.2":
        "a fix argument is being passed,  x holds no function" => "lambda x adds x to the test";
    FIX "spare/type-fix" "§3.8.10, rule 16.7":
        "τ is not Γ,  e ⇐ τ given f : τ,  with an option t, e starts with a lambda for each parameter" => "fix t f . e ⇐ τ";
    COERCE_FIX "spare/coerce-fix" "§3.8.10, coercion of rule 16.7": "" => "fix t f . e ↝ fix f . e";
    NO_TERMINATION "spare/no-termination" "§3.8.10, rule 21.1": "" => "fix f has no test and no bound";
    ONLY_BOUND "spare/bounded-termination" "§3.8.10, rule 21.2": "b gives n" => "fix b f has bound n";
    ONLY_TEST "spare/tested-termination" "§3.8.10, rule 21.3": "t gives a test" => "fix t f has that test";
    TEST_AND_BOUND "spare/tested-bounded-termination" "§3.8.10, rule 21.4":
        "t gives a test,  b gives n" => "fix t b f has that test, and bound n";
    BOUND "spare/bound-option" "§3.8.10, rule 22.1": "" => "bounded (n) gives n";
    ARGUMENT "spare/argument-option" "§3.8.10, rule 23.1": "" => "argument gives a test of the arguments";
    CACHE "spare/cache-option" "§3.8.10, rule 23.2": "$ : N,  N has a cache" => "cache gives a test of the cache of $";
}

/// A termination option on its way past the lambdas to the body (FI).
#[derive(Clone)]
pub(super) struct Termination {
    fix: Variable,
    test: Option<Test>,
    bound: Option<u64>,
    arguments: Vec<(Variable, DomainId)>,
    pub lambdas_left: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn fixed_point(
        &mut self,
        test: Option<Test>,
        bound: Option<u64>,
        name: &'a Name,
        body: &'a tree::Expr,
        expected: Expected,
    ) -> Typed {
        let ty = self.known(FIX.premise("not Γ"), expected.ty, name.span)?;
        let optioned = self.holds(name.span, |cx| cx.termination(test, bound, name.span))?;
        if test == Some(Test::Cache)
            && expected.marks.last().is_some_and(|result| result.collect.is_some())
        {
            let message = "the result is collected after the body, so `fix cache` sees no change and \
                           stops after one pass; collect an argument instead";
            self.warnings.push(CACHE.warns(name.span, message));
        }
        let lambdas_left = match self.structure(ty, name.span) {
            Structure::Function { parameters, .. } => parameters.len(),
            _ => 0,
        };
        let fix = self.bind_as(name, ty, true);
        let termination =
            optioned.then(|| Termination { fix, test, bound, arguments: Vec::new(), lambdas_left });
        let body = self.body(body, Expected { termination, ..expected })?;
        self.unbind(name);
        self.recorder.apply(&COERCE_FIX, name.span);
        FIX.gives((ExprKind::Fix(fix, body.into()), ty))
    }

    /// J21: whether there is any option.
    fn termination(&mut self, test: Option<Test>, bound: Option<u64>, span: Span) -> Derived<bool> {
        let has_cache = self
            .production
            .as_ref()
            .is_some_and(|p| self.checked.collected.contains_key(&p.nonterminal));
        match test {
            Some(Test::Argument) => self.recorder.apply(&ARGUMENT, span),
            Some(Test::Cache) if has_cache => self.recorder.apply(&CACHE, span),
            Some(Test::Cache) => {
                return Err(CACHE
                    .rejects(span, "`fix cache` tests the cache of `$`, and there is none here"));
            }
            None => {}
        }
        if bound.is_some() {
            self.recorder.apply(&BOUND, span);
        }
        match (test, bound) {
            (None, None) => NO_TERMINATION.gives(false),
            (None, Some(_)) => ONLY_BOUND.gives(true),
            (Some(_), None) => ONLY_TEST.gives(true),
            (Some(_), Some(_)) => TEST_AND_BOUND.gives(true),
        }
    }

    /// J20.
    pub(super) fn pass_lambda(
        &mut self,
        mut termination: Option<Termination>,
        variable: Variable,
        domain: DomainId,
        span: Span,
    ) -> Result<Option<Termination>, Stop> {
        let mut rule = &UNTESTED_LAMBDA;
        if let Some(termination) = &mut termination {
            termination.lambdas_left -= 1;
            if termination.test == Some(Test::Argument) {
                rule = &TESTED_LAMBDA;
                self.comparable(rule.premise("no function"), domain, span)?;
                termination.arguments.push((variable, domain));
            }
        }
        self.recorder.apply(rule, span);
        Ok(termination)
    }

    pub(super) fn not_in_normal_form(&self, span: Span) -> Stop {
        FIX.premise("starts with a lambda").rejects(
            span,
            "expected a lambda: after a termination option, each parameter is bound at once",
        )
    }

    pub(super) fn tested(
        &mut self,
        Termination { fix, test, bound, arguments, .. }: Termination,
        body: Expr,
    ) -> Expr {
        self.recorder.apply(&COERCE_FIXTEST, body.span);
        let (ty, span) = (body.ty, body.span);
        Expr {
            kind: ExprKind::FixTest(FixTest { fix, test, arguments, bound, body: body.into() }),
            ty,
            span,
        }
    }
}
