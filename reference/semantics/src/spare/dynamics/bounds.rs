//! The bottom and the top of each domain (§4.3, J28 and J29).

use std::cmp::Reverse;
use std::rc::Rc;

use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::{Stop, deeper};

use super::Machine;
use super::value::{Arrow, Function, Value};
use crate::derivation::Conclusion;
use crate::{Rule, notes, rules};

rules! { Dynamic:
    BOTTOM_LIFTED "spare/bottom-lifted" "§4.3, rule 28.1": "" => "the ⊥ of lifted D is the one that it adds";
    BOTTOM_TOPPED "spare/bottom-topped" "§4.3, rule 28.2": "the ⊥ of D is v" => "the ⊥ of topped D is v";
    BOTTOM_PRODUCT "spare/bottom-product" "§4.3, rule 28.3": "the ⊥ of each Dᵢ is vᵢ" => "the ⊥ of D₁ * ... * Dₖ is (v₁, ..., vₖ)";
    BOTTOM_POWERSET "spare/bottom-powerset" "§4.3, rule 28.4": "" => "the ⊥ of a powerset is the empty set";
    BOTTOM_STORE "spare/bottom-store" "§4.3, rule 28.5": "" => "the ⊥ of a store domain binds no key";
    BOTTOM_ENUMERATION "spare/bottom-enumeration" "§4.3, rule 28.6": "a ≤ every value" => "the ⊥ of the enumeration is a";
    BOTTOM_FUNCTION "spare/bottom-function" "§4.5.14": "" => "a function domain has a ⊥";
    TOP_LIFTED "spare/top-lifted" "§4.3, rule 29.1": "the ⊤ of D is v" => "the ⊤ of lifted D is v";
    TOP_TOPPED "spare/top-topped" "§4.3, rule 29.2": "" => "the ⊤ of topped D is the one that it adds";
    TOP_PRODUCT "spare/top-product" "§4.3, rule 29.3": "the ⊤ of each Dᵢ is vᵢ" => "the ⊤ of D₁ * ... * Dₖ is (v₁, ..., vₖ)";
    TOP_ENUMERATION "spare/top-enumeration" "§4.3, rule 29.4": "every value ≤ a" => "the ⊤ of the enumeration is a";
    TOP_FUNCTION "spare/top-function" "§4.5.14": "" => "a function domain has a ⊤";
}

notes! { Erratum:
    FUNCTION_BOUNDS "spare/erratum-function-bounds" "§4.3, J28 and J29":
        "a function domain has the ⊥ and ⊤ that apply has rules for";
}

type Found<'a> = Result<Option<Value<'a>>, Stop>;
type Concluded<'a> = Result<Option<Conclusion<Value<'a>>>, Stop>;

impl<'a> Machine<'a> {
    /// The bottom of the domain, if it has one.
    pub(super) fn find_bottom(&mut self, domain: DomainId) -> Found<'a> {
        self.attempt(|machine| {
            let (rule, value) = match machine.structure(domain) {
                Structure::Lifted(_) => (&BOTTOM_LIFTED, Some(Value::Bottom(Reverse(domain)))),
                Structure::Topped(base) => (&BOTTOM_TOPPED, machine.find_bottom(*base)?),
                Structure::Product(components) => {
                    (&BOTTOM_PRODUCT, machine.tuple_of(components, Self::find_bottom)?)
                }
                Structure::Powerset(_) => (&BOTTOM_POWERSET, Some(Value::Set(Rc::default()))),
                Structure::Store { .. } => (&BOTTOM_STORE, Some(Value::Store(Rc::default()))),
                Structure::Enumeration(enumeration) => {
                    let all: Vec<usize> = (0..enumeration.values.len()).collect();
                    let least = machine.least_of(enumeration, &all)?;
                    (&BOTTOM_ENUMERATION, least.map(|value| Value::String(domain, value)))
                }
                Structure::Function { .. } => {
                    machine.note(&FUNCTION_BOUNDS);
                    (&BOTTOM_FUNCTION, Some(Function::Bottom(Arrow { domain, applied: 0 }).into()))
                }
                Structure::Primitive(_) | Structure::Union(_) | Structure::List(_) => {
                    return Ok(None);
                }
            };
            Ok(value.map(|value| Conclusion { rule, value }))
        })
    }

    /// The top of the domain, if it has one.
    pub(super) fn find_top(&mut self, domain: DomainId) -> Found<'a> {
        self.attempt(|machine| {
            let (rule, value) = match machine.structure(domain) {
                Structure::Lifted(base) => (&TOP_LIFTED, machine.find_top(*base)?),
                Structure::Topped(_) => (&TOP_TOPPED, Some(Value::Top(domain))),
                Structure::Product(components) => {
                    (&TOP_PRODUCT, machine.tuple_of(components, Self::find_top)?)
                }
                Structure::Enumeration(enumeration) => {
                    let greatest = machine.above_all(enumeration, 0..enumeration.values.len())?;
                    (&TOP_ENUMERATION, greatest.first().map(|&value| Value::String(domain, value)))
                }
                Structure::Function { .. } => {
                    machine.note(&FUNCTION_BOUNDS);
                    (&TOP_FUNCTION, Some(Function::Top(Arrow { domain, applied: 0 }).into()))
                }
                _ => return Ok(None),
            };
            Ok(value.map(|value| Conclusion { rule, value }))
        })
    }

    fn attempt(&mut self, judgment: impl FnOnce(&mut Self) -> Concluded<'a>) -> Found<'a> {
        let premises = self.begin()?;
        Ok(deeper(|| judgment(self))?.map(|conclusion| self.conclude(premises, conclusion)))
    }

    fn tuple_of(
        &mut self,
        components: &[DomainId],
        find: fn(&mut Self, DomainId) -> Found<'a>,
    ) -> Found<'a> {
        self.burn(components.len())?;
        let parts = components.iter().map(|&component| find(self, component));
        Ok(parts.collect::<Result<Option<_>, _>>()?.map(Value::Tuple))
    }

    /// The bottom that a premise of `rule` needs.
    pub(super) fn bottom(&mut self, rule: &Rule, domain: DomainId) -> Result<Value<'a>, Stop> {
        let bottom = self.find_bottom(domain)?;
        bottom.ok_or_else(|| {
            self.undefined(
                rule.premise("the ⊥ of"),
                format!("{} has no bottom (J28)", self.show(domain)),
            )
        })
    }

    pub(super) fn top(&mut self, rule: &Rule, domain: DomainId) -> Result<Value<'a>, Stop> {
        let top = self.find_top(domain)?;
        top.ok_or_else(|| {
            self.undefined(
                rule.premise("the ⊤ of"),
                format!("{} has no top (J29)", self.show(domain)),
            )
        })
    }

    pub(super) fn is_bottom(&mut self, domain: DomainId, value: &Value<'a>) -> Result<bool, Stop> {
        self.find_bottom(domain)?.map_or(Ok(false), |bottom| self.equal(domain, value, &bottom))
    }

    pub(super) fn is_top(&mut self, domain: DomainId, value: &Value<'a>) -> Result<bool, Stop> {
        self.find_top(domain)?.map_or(Ok(false), |top| self.equal(domain, value, &top))
    }
}
