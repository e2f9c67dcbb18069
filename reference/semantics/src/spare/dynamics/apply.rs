//! The application of a function value (§4.5.14).

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::Lambda;
use lockstep_syntax::spare::domains::{DomainId, Structure};

use super::Machine;
use super::value::{Arrow, Function, Meaning, Origin, Scope, Value};
use crate::{Derived, notes, rules};

rules! { Dynamic:
    BOTTOM "spare/apply-bottom" "§4.5.14, rule 32.1": "" => "apply(⊥, u) = ⊥";
    TOP "spare/apply-top" "§4.5.14, rule 32.2": "" => "apply(⊤, u) = ⊤";
    CLOSURE "spare/apply-closure" "§4.5.14, rule 32.3":
        "u is collected if that is asked,  e ⇓ v in the closure with x bound to u" => "apply(lambda x . e, u) = v";
    STRICT_BOTTOM "spare/apply-strict-to-bottom" "§4.5.14, rule 32.4":
        "u is collected if that is asked,  u = ⊥" => "apply(lambda strict x . e, u) = ⊥";
    STRICT "spare/apply-strict" "§4.5.14, rule 32.5":
        "u is collected if that is asked,  u ≠ ⊥,  e ⇓ v in the closure with x bound to u" => "apply(lambda strict x . e, u) = v";
    COMPOSITION "spare/apply-composition" "§4.5.14, rule 32.6": "apply(g, u) = w,  apply(f, w) = v" => "apply(f ∘ g, u) = v";
    UNION "spare/apply-union" "§4.5.14, rule 32.7": "apply(g, u) = v,  apply(f, u) = w" => "apply(f ⊕ g, u) = v ∇ w";
}

notes! { Erratum:
    STRICT_RESULT "spare/erratum-strict-result" "§4.5.14, rule 32.4":
        "a strict function gives the bottom of its result's domain, and not of its argument's";
}

/// What a function gives for one more argument.
enum Rest {
    Function(Arrow),
    Result(DomainId),
}

impl<'a> Machine<'a> {
    pub(super) fn apply(
        &mut self,
        function: &Value<'a>,
        argument: Value<'a>,
        origin: Origin,
    ) -> Result<Value<'a>, Stop> {
        self.descend(|machine| {
            machine.derive(|machine| machine.applied(function.function(), argument, origin))
        })
    }

    fn applied(
        &mut self,
        function: &Function<'a>,
        argument: Value<'a>,
        origin: Origin,
    ) -> Derived<Value<'a>> {
        match function {
            Function::Bottom(arrow) => BOTTOM.gives(match self.rest(*arrow) {
                Rest::Function(rest) => Function::Bottom(rest).into(),
                Rest::Result(domain) => self.bottom(&BOTTOM, domain)?,
            }),
            Function::Top(arrow) => TOP.gives(match self.rest(*arrow) {
                Rest::Function(rest) => Function::Top(rest).into(),
                Rest::Result(domain) => self.top(&TOP, domain)?,
            }),
            Function::Closure(lambda, scope) => self.closure(lambda, scope, argument, origin),
            Function::Composition(both) => {
                let [f, g] = &**both;
                let middle = self.apply(g, argument, origin)?;
                COMPOSITION.gives(self.apply(f, middle, self.latest())?)
            }
            Function::Union(both, arrow) => {
                let [f, g] = &**both;
                let (v, w) =
                    (self.apply(g, argument.clone(), origin)?, self.apply(f, argument, origin)?);
                UNION.gives(match self.rest(*arrow) {
                    Rest::Function(rest) => {
                        self.derive(|machine| Ok(machine.join_functions(rest, &v, &w)))?
                    }
                    Rest::Result(domain) => self.join(&UNION, domain, &v, &w)?,
                })
            }
        }
    }

    fn closure(
        &mut self,
        lambda: &'a Lambda,
        scope: &Scope<'a>,
        argument: Value<'a>,
        origin: Origin,
    ) -> Derived<Value<'a>> {
        self.assert_form(&argument, lambda.parameter);
        self.collect_argument(lambda.collect.as_ref(), &argument, origin, scope)?;
        if lambda.strict && self.is_bottom(lambda.parameter, &argument)? {
            self.note(&STRICT_RESULT);
            return STRICT_BOTTOM.gives(self.bottom(&STRICT_BOTTOM, lambda.body.ty)?);
        }
        let rule = if lambda.strict { &STRICT } else { &CLOSURE };
        rule.gives(
            self.eval(
                &lambda.body,
                &scope.with(lambda.variable, Meaning::Value(argument, origin)),
            )?,
        )
    }

    fn rest(&self, Arrow { domain, applied }: Arrow) -> Rest {
        match self.structure(domain) {
            Structure::Function { parameters, result } if applied + 1 == parameters.len() => {
                Rest::Result(*result)
            }
            _ => Rest::Function(Arrow { domain, applied: applied + 1 }),
        }
    }
}
