//! The judgment for expressions (§4.5, J31), with the rules that need no other judgment.

use std::rc::Rc;

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::{Expr, ExprKind, Variable};

use super::Machine;
use super::list::List;
use super::value::{Function, Meaning, Scope, Value};
use crate::{Derived, rules};

rules! { Dynamic:
    INTEGER "spare/integer" "§4.5.1, rule 31.1": "" => "n ⇓ n";
    BOOLEAN "spare/boolean" "§4.5.1, rule 31.2": "" => "true ⇓ true, and false ⇓ false";
    STRING "spare/string" "§4.5.1, rule 31.3": "" => "\"s\" ⇓ \"s\"";
    NIL "spare/nil" "§4.5.1, rule 31.4": "" => "nil ⇓ []";
    pub(super) BOTTOM "spare/bottom" "§4.5.1, rule 31.5": "the ⊥ of τ is v" => "bottom τ ⇓ v";
    pub(super) TOP "spare/top" "§4.5.1, rule 31.6": "the ⊤ of τ is v" => "top τ ⇓ v";
    CURRENT "spare/current" "§4.5.2, rule 31.7": "the current node is n" => "$ ⇓ n";
    VARIABLE "spare/variable" "§4.5.2, rule 31.8": "x is bound to v" => "x ⇓ v";
    pub(super) FUNCTION_NAME "spare/function-name" "§4.5.2, rule 31.9":
        "f is defined as e,  e ⇓ v where f was defined" => "f ⇓ v";
    CHILD "spare/child" "§4.5.2, rule 31.10": "child C of the current node is n" => "[[C]] ⇓ n";
    SET "spare/set" "§4.5.2, rule 31.12": "each eᵢ ⇓ vᵢ" => "{e₁, ..., eₖ} ⇓ {v₁, ..., vₖ}";
    TUPLE "spare/tuple" "§4.5.2, rule 31.13": "each eᵢ ⇓ vᵢ" => "(e₁, ..., eₖ) ⇓ (v₁, ..., vₖ)";
    LAMBDA "spare/lambda" "§4.5.3, rule 31.43": "" => "lambda [collect c] x . e ⇓ its closure";
    STRICT_LAMBDA "spare/strict-lambda" "§4.5.3, rule 31.44": "" => "lambda strict [collect c] x . e ⇓ its strict closure";
    IF_TRUE "spare/conditional-true" "§4.5.7, rule 31.48": "c ⇓ true,  a ⇓ v" => "c --> a, b ⇓ v";
    IF_FALSE "spare/conditional-false" "§4.5.7, rule 31.49": "c ⇓ false,  b ⇓ v" => "c --> a, b ⇓ v";
    LET "spare/let" "§4.5.9, rule 31.51": "the clauses bind x₁ ... xₖ,  e ⇓ v given those" => "let clauses in e ⇓ v";
    CLAUSES "spare/let-clauses" "§4.5.9, rule 31.52":
        "each clause binds its variable, given those before it" => "c₁, ..., cₖ binds them all";
    CLAUSE "spare/let-clause" "§4.5.9, rule 32.1": "e ⇓ v" => "x = e binds x to v";
    PARENTHESIZED "spare/parenthesized" "§4.5.11, rule 31.3": "e ⇓ v" => "(e) ⇓ v";
}

impl<'a> Machine<'a> {
    pub(super) fn eval(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Result<Value<'a>, Stop> {
        let outer = std::mem::replace(&mut self.span, expr.span);
        let value = match &expr.kind {
            // The coercion of a lifting cast has left only its operand.
            ExprKind::Lift(operand) => self.eval(operand, scope)?,
            _ => self.derive(|machine| machine.rule_for(expr, scope))?,
        };
        self.assert_form(&value, expr.ty);
        self.span = outer;
        Ok(value)
    }

    fn rule_for(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Derived<Value<'a>> {
        match &expr.kind {
            ExprKind::Integer(n) => INTEGER.gives(self.bounded(n.clone())?),
            ExprKind::Boolean(truth) => BOOLEAN.gives(Value::Boolean(*truth)),
            ExprKind::String(value) => STRING.gives(Value::String(expr.ty, *value)),
            ExprKind::Nil => NIL.gives(Value::List(List::NIL)),
            ExprKind::Bottom => BOTTOM.gives(self.bottom(&BOTTOM, expr.ty)?),
            ExprKind::Top => TOP.gives(self.top(&TOP, expr.ty)?),
            ExprKind::Current => CURRENT.gives(Value::Node(scope.current())),
            ExprKind::Variable(variable) => VARIABLE.gives(self.value_of(*variable, scope)?),
            ExprKind::Recur(variable) => self.recur(*variable, scope),
            ExprKind::Auxiliary(id) => FUNCTION_NAME
                .gives(self.eval(&self.specification.auxiliaries[id.0].body, &Scope::default())?),
            ExprKind::Child(position) => CHILD.gives(Value::Node(self.child(scope, *position))),
            ExprKind::Meaning { function, child } => {
                self.meaning(*function, self.child(scope, *child))
            }
            ExprKind::Set(elements) => {
                let elements = self.each(elements, scope)?;
                SET.gives(self.set_of(elements)?)
            }
            ExprKind::Tuple(components) => {
                TUPLE.gives(Value::Tuple(self.each(components, scope)?.into()))
            }
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, expr.ty, scope),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, [left, right], expr.ty, scope)
            }
            ExprKind::Lookup { store, key } => self.lookup(store, key, scope),
            ExprKind::Update { store, value, key } => self.update(store, [value, key], scope),
            ExprKind::Foreach { store, variable, set, value, key } => {
                self.foreach(store, *variable, set, [value, key], scope)
            }
            ExprKind::Lambda(lambda) => {
                let rule = if lambda.strict { &STRICT_LAMBDA } else { &LAMBDA };
                rule.gives(Function::Closure(lambda, scope.clone()).into())
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                match self.eval(condition, scope)?.boolean() {
                    true => IF_TRUE.gives(self.eval(then, scope)?),
                    false => IF_FALSE.gives(self.eval(otherwise, scope)?),
                }
            }
            ExprKind::Fix(variable, body) => self.fixed_point(*variable, body, scope),
            ExprKind::FixTest(test) => self.fix_test(test, scope),
            ExprKind::Let(clauses, body) => {
                let scope = self.clauses(clauses, scope)?;
                LET.gives(self.eval(body, &scope)?)
            }
            ExprKind::Collect(collect, body) => self.collect_result(collect, body, scope),
            ExprKind::Parenthesized(inner) => PARENTHESIZED.gives(self.eval(inner, scope)?),
            ExprKind::Lift(_) => unreachable!("`eval` passes over it"),
        }
    }

    fn each(&mut self, exprs: &'a [Expr], scope: &Scope<'a>) -> Result<Vec<Value<'a>>, Stop> {
        exprs.iter().map(|expr| self.eval(expr, scope)).collect()
    }

    pub(super) fn set_of(&mut self, elements: Vec<Value<'a>>) -> Result<Value<'a>, Stop> {
        elements.iter().try_for_each(|element| self.weigh(element))?;
        Ok(Value::Set(Rc::new(elements.into_iter().collect())))
    }

    fn clauses(
        &mut self,
        clauses: &'a [(Variable, Expr)],
        scope: &Scope<'a>,
    ) -> Result<Scope<'a>, Stop> {
        let premises = self.begin()?;
        let (mut scope, span) = (scope.clone(), self.span);
        for (variable, expr) in clauses {
            self.span = expr.span;
            let value = self.derive(|machine| CLAUSE.gives(machine.eval(expr, &scope)?))?;
            scope = scope.with(*variable, Meaning::Value(value, self.latest()));
        }
        self.span = span;
        Ok(self.recorder.conclude(premises, span, CLAUSES.gives(scope)?, |_| String::new()))
    }
}
