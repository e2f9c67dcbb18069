//! Blocks, conditionals and loops (§1.11), and the two operators that short-circuit (§A.2).

use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::{Expr, LocalId, Statement};
use lockstep_syntax::l3::types::Type;

use super::Interpreter;
use super::value::Value;
use crate::{Derived, rules};

rules! { Dynamic:
    BLOCK "l3/eval-block" "§1.11": "each sᵢ ⇓ (),  e ⇓ v" => "{ s₁; …; sₙ; e } ⇓ v";
    IF_TRUE "l3/eval-if-true" "§1.11.2": "c ⇓ true,  a ⇓ v" => "if c then a else b ⇓ v";
    IF_FALSE "l3/eval-if-false" "§1.11.2": "c ⇓ false,  b ⇓ v" => "if c then a else b ⇓ v";
    FOR_UP "l3/eval-for-up" "§1.11.3":
        "a ⇓ m,  b ⇓ n,  m ≤ n,  s ⇓ () with i = m, m + 1, …, n" => "for i in a .. b do s ⇓ ()";
    FOR_DOWN "l3/eval-for-down" "§1.11.3":
        "a ⇓ m,  b ⇓ n,  m > n,  s ⇓ () with i = m, m − 1, …, n" => "for i in a .. b do s ⇓ ()";
    FOREACH "l3/eval-foreach" "§1.11.3":
        "l ⇓ [v₁, …, vₙ],  s ⇓ () with x = v₁, …, vₙ" => "foreach x in l do s ⇓ ()";
    LET "l3/eval-let" "§1.11.6": "e, σ ⇓ v, σ′,  v matches p, binding ρ" => "p = e, σ ⇓ (), σ′[ρ]";
    VAR "l3/eval-var" "§1.11.6": "e, σ ⇓ v, σ′" => "var x = e, σ ⇓ (), σ′[x ↦ v]";
    AND_FALSE "l3/eval-and-false" "§A.2": "a ⇓ false" => "a and b ⇓ false";
    AND_TRUE "l3/eval-and-true" "§A.2": "a ⇓ true,  b ⇓ v" => "a and b ⇓ v";
    OR_TRUE "l3/eval-or-true" "§A.2": "a ⇓ true" => "a or b ⇓ true";
    OR_FALSE "l3/eval-or-false" "§A.2": "a ⇓ false,  b ⇓ v" => "a or b ⇓ v";
}

impl Interpreter<'_> {
    pub(super) fn block(&mut self, statements: &[Statement], result: &Expr) -> Derived<Value> {
        for statement in statements {
            self.statement(statement)?;
        }
        BLOCK.gives(self.evaluate(result)?)
    }

    fn statement(&mut self, statement: &Statement) -> Result<Value, Stop> {
        match statement {
            Statement::Do(expr) => self.evaluate(expr),
            Statement::Let(pattern, expr) => {
                self.judge(pattern.span.to(expr.span), &Type::Unit, |this| {
                    let value = this.evaluate(expr)?;
                    this.tell_matched();
                    this.bind(pattern, &value)?;
                    LET.gives(Value::Unit)
                })
            }
            Statement::Var(local, expr) => self.judge(expr.span, &Type::Unit, |this| {
                let value = this.evaluate(expr)?;
                this.tell_matched();
                this.tell_bound(*local);
                this.frame.locals.insert(*local, value);
                VAR.gives(Value::Unit)
            }),
        }
    }

    pub(super) fn conditional(
        &mut self,
        condition: &Expr,
        then: &Expr,
        otherwise: &Expr,
    ) -> Derived<Value> {
        if self.evaluate(condition)?.truth() {
            IF_TRUE.gives(self.evaluate(then)?)
        } else {
            IF_FALSE.gives(self.evaluate(otherwise)?)
        }
    }

    pub(super) fn count(
        &mut self,
        index: LocalId,
        from: &Expr,
        to: &Expr,
        body: &Expr,
    ) -> Derived<Value> {
        let bounds = self.operands([from, to], from.span.to(to.span))?;
        let (mut next, last) = (bounds[0].nat().clone(), bounds[1].nat());
        let (rule, stride) = if next <= *last { (&FOR_UP, 1) } else { (&FOR_DOWN, -1) };
        loop {
            let value = Value::nat_of(&next);
            self.meter.hold(&value)?;
            self.frame.locals.insert(index, value);
            self.evaluate(body)?;
            if next == *last {
                return rule.gives(Value::Unit);
            }
            next += stride;
        }
    }

    pub(super) fn foreach(&mut self, element: LocalId, list: &Expr, body: &Expr) -> Derived<Value> {
        let items = self.evaluate(list)?;
        self.tell_matched();
        self.tell_bound(element);
        for item in items.list() {
            self.meter.hold(item)?;
            self.frame.locals.insert(element, item.clone());
            self.evaluate(body)?;
        }
        FOREACH.gives(Value::Unit)
    }

    pub(super) fn and(&mut self, left: &Expr, right: &Expr) -> Derived<Value> {
        if self.evaluate(left)?.truth() {
            AND_TRUE.gives(self.evaluate(right)?)
        } else {
            AND_FALSE.gives(Value::Bool(false))
        }
    }

    pub(super) fn or(&mut self, left: &Expr, right: &Expr) -> Derived<Value> {
        if self.evaluate(left)?.truth() {
            OR_TRUE.gives(Value::Bool(true))
        } else {
            OR_FALSE.gives(self.evaluate(right)?)
        }
    }
}
