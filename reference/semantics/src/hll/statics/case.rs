//! Typing the switch-case and its patterns (§7.2.1, §9.2).

use lockstep_syntax::hll::checked::{Arm, Expr, ExprKind, Pattern};
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::expression::miscount;
use super::judgment::{Checker, Flag, Local, Typed, distinct};
use super::relations::{compatible, is_sort};
use super::types::extent;
use crate::hll::dynamics::Value;
use crate::{Derived, notes, rules};

rules! { Static:
    CASE "hll/case" "(case)" ["HLL-29"]:
        "each ei : τi,  each branch has one pattern of each τi, whose variables differ,  \
         with those variables its body has type τ"
        => "(e1, …, en | p1, …, pn => body | …) : τ @ 0";
    PATTERN_VALUE "hll/pattern-value" "(pattern value)" ["HLL-7"]:
        "v : τ @ 2" => "v is a pattern of τ";
    PATTERN_ANY "hll/pattern-any" "(pattern any)" ["HLL-7"]: "τ is a type" => "_ is a pattern of τ";
    PATTERN_SORT "hll/pattern-sort" "(pattern sort)" ["HLL-7"]:
        "S is a sort" => "S x is a pattern of S, and gives x : S @ 0";
}

notes! { Erratum:
    PATTERN_SCOPE "hll/erratum-pattern-scope" "(case)":
        "the variables of a pattern are bound in its branch, and not in the inspected expressions";
}

impl<'p> Checker<'p> {
    pub fn case(
        &mut self,
        inspected: &'p [tree::Expr],
        arms: &'p [tree::Arm],
        span: Span,
    ) -> Derived<Typed> {
        let inspected = inspected.iter().map(|expr| Ok(self.expr(expr)?.expr));
        let inspected = inspected.collect::<Result<Vec<_>, Stop>>()?;
        let arms = arms.iter().map(|arm| self.arm(&inspected, arm));
        let arms = arms.collect::<Result<Vec<_>, _>>()?;
        let bodies = arms.iter().map(|arm| &arm.body);
        let ty = self.common_type(
            bodies,
            CASE.premise("its body"),
            "this branch, as for those before it",
        )?;
        self.exhaustivity(&inspected, &arms, span);
        CASE.gives(Typed::varying(ExprKind::Case(inspected, arms), ty))
    }

    fn arm(&mut self, inspected: &[Expr], arm: &'p tree::Arm) -> Result<Arm, Stop> {
        if arm.patterns.len() != inspected.len() {
            let span = extent(arm.patterns.iter().map(tree::Pattern::span));
            return Err(miscount(
                CASE.premise("one pattern"),
                span,
                "patterns",
                inspected.len(),
                arm.patterns.len(),
            ));
        }
        let (mut patterns, mut locals) = (Vec::new(), Vec::new());
        for (written, inspected) in arm.patterns.iter().zip(inspected) {
            let rules = |checker: &mut Self| checker.pattern(written, &inspected.ty, &mut locals);
            patterns.push(self.holds(written.span(), rules)?);
        }
        distinct(locals.iter().map(|local| local.id), CASE.premise("variables differ"))?;
        if let Some(local) = locals.first() {
            self.recorder.apply(&PATTERN_SCOPE, local.id.span);
        }
        let body = self.under(&locals, |checker| checker.expr(&arm.body))?.expr;
        Ok(Arm { patterns, body })
    }

    fn pattern(
        &mut self,
        pattern: &'p tree::Pattern,
        inspected: &Type,
        locals: &mut Vec<Local<'p>>,
    ) -> Derived<Pattern> {
        // Subsumption takes the inspected expression to a supertype of any compatible pattern.
        let require_compatible = |checker: &mut Self, ty: &Type| match compatible(ty, inspected) {
            true => {
                checker.meet(ty, inspected);
                Ok(())
            }
            false => {
                let message = format!("expected a pattern of `{inspected}`, found one of `{ty}`");
                Err(CASE.premise("one pattern").rejects(pattern.span(), message))
            }
        };
        match pattern {
            tree::Pattern::Any(_) => PATTERN_ANY.gives(Pattern::Any),
            tree::Pattern::Value(value) => {
                let value =
                    self.constant_expr(value, PATTERN_VALUE.premise("v : τ"), "a pattern")?;
                require_compatible(self, &value.ty)?;
                PATTERN_VALUE.gives(match self.well_defined(&value, "this pattern")? {
                    Value::Bool(truth) => Pattern::Bool(truth),
                    Value::Int(number) => Pattern::Int(number),
                    Value::Label(label) => Pattern::Label(label),
                    Value::Nil => unreachable!("the pattern is well defined"),
                })
            }
            tree::Pattern::Sort(path, name) => {
                let sort = self.type_named(path)?;
                if !is_sort(&sort) {
                    let message = format!("expected a sort in this pattern, found `{sort}`");
                    return Err(PATTERN_SORT.premise("is a sort").rejects(path.span(), message));
                }
                require_compatible(self, &sort)?;
                let local = name.as_ref().map(|id| self.new_local(id, sort.clone(), Flag::Varying));
                let variable = local.as_ref().map(|local| local.variable);
                locals.extend(local);
                PATTERN_SORT.gives(Pattern::Sort(sort, variable))
            }
        }
    }
}
