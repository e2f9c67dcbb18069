//! If-then-else (§16.21) and the switch-case (§9.2).

use lockstep_syntax::Span;
use lockstep_syntax::hll::checked::{Arm, Expr, Pattern};

use super::expression::{Context, Evaluator};
use super::value::Value;
use crate::{Derived, notes, rules};

rules! { Dynamic:
    THEN "hll/eval-if-then" "§16.21":
        "c₁ … cₖ₋₁ ⇓ false,  cₖ ⇓ true,  eₖ ⇓ v" => "if c₁ then e₁ elif … else e ⇓ v";
    ELSE "hll/eval-if-else" "§16.21":
        "every cᵢ ⇓ false,  e ⇓ v" => "if c₁ then e₁ elif … else e ⇓ v";
    IF_NIL "hll/eval-if-nil" "§14.11" ["HLL-27"]:
        "c₁ … cₖ₋₁ ⇓ false,  cₖ ⇓ nil" => "if c₁ then e₁ elif … else e ⇓ nil";
    CASE "hll/eval-case" "§9.2" ["HLL-29"]:
        "ē ⇓ v̄,  p̄ₖ is the first row that matches v̄,  bₖ ⇓ w" => "(ē | p̄₁ => b₁ | …) ⇓ w";
    CASE_NIL "hll/eval-case-nil" "§14.11" ["HLL-27"]:
        "some eᵢ ⇓ nil" => "(ē | p̄₁ => b₁ | …) ⇓ nil";
    UNMATCHED "hll/eval-case-unmatched" "Restriction 9" ["HLL-31"]:
        "ē ⇓ v̄,  no row matches v̄" => "(ē | p̄₁ => b₁ | …) ⇓ nil";
}

notes! { OpenPoint:
    NIL_CONDITION "hll/open-nil-condition" "§16.21":
        "a nil condition gives nil, even where the branches agree";
    NIL_INSPECTED "hll/open-nil-inspected" "§9.2":
        "a nil inspected scalar makes a case nil, even under _; a composite is not looked at";
    NO_MATCH "hll/open-no-match" "Restriction 9": "a case is nil at a step where no row matches";
}

/// Whether a pattern matches a value that is not nil.
pub fn matches(pattern: &Pattern, value: &Value) -> bool {
    match pattern {
        Pattern::Any => true,
        Pattern::Sort(sort, _) => value.is_in(sort),
        Pattern::Bool(truth) => value.truth() == Some(*truth),
        Pattern::Int(n) => value.integer() == Some(n),
        Pattern::Label(label) => *value == Value::Label(*label),
    }
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub fn conditional(
        &mut self,
        branches: &'m [(Expr, Expr)],
        otherwise: &'m Expr,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        for (condition, branch) in branches {
            match self.scalar(condition, cx)?.truth() {
                Some(true) => return THEN.gives(self.value(branch, path, cx)?),
                Some(false) => {}
                None => {
                    self.recorder.apply(&NIL_CONDITION, condition.span);
                    return IF_NIL.gives(Value::Nil);
                }
            }
        }
        ELSE.gives(self.value(otherwise, path, cx)?)
    }

    #[inline(never)]
    pub fn case(
        &mut self,
        inspected: &'m [Expr],
        arms: &'m [Arm],
        span: Span,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        // Only `_` can stand under a composite, so the scalars alone decide.
        let mut columns = Vec::new();
        for (column, expr) in inspected.iter().enumerate().filter(|(_, expr)| expr.ty.is_scalar()) {
            columns.push((column, self.scalar(expr, cx)?));
        }
        if columns.iter().any(|(_, value)| value.is_nil()) {
            self.recorder.apply(&NIL_INSPECTED, span);
            return CASE_NIL.gives(Value::Nil);
        }
        for arm in arms {
            self.fuel.burn(1)?;
            if columns.iter().all(|(column, value)| matches(&arm.patterns[*column], value)) {
                let inner = cx.with(cx.variables.in_arm(inspected, arm, cx.step));
                return CASE.gives(self.value(&arm.body, path, &inner)?);
            }
        }
        self.recorder.apply(&NO_MATCH, span);
        UNMATCHED.gives(Value::Nil)
    }
}
