//! Equality in each domain (§4.3, J25).

use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::{Stop, deeper};

use super::Machine;
use super::value::{Function, Value};
use crate::derivation::Conclusion;
use crate::{Rule, notes, rules};

rules! { Dynamic:
    IDENTICAL "spare/equal-identical" "§4.3, rule 25.1": "u and v are the same integer, Boolean, string or node" => "u = v";
    BOTTOMS "spare/equal-bottoms" "§4.3, rule 25.2": "u and v are both the ⊥ of D" => "u = v in D";
    TOPS "spare/equal-tops" "§4.3, rule 25.3": "u and v are both the ⊤ of D" => "u = v in D";
    LIFTED "spare/equal-lifted" "§4.3, rule 25.4": "u = v in D" => "u = v in lifted D";
    TOPPED "spare/equal-topped" "§4.3, rule 25.5": "u = v in D" => "u = v in topped D";
    TUPLES "spare/equal-tuples" "§4.3, rule 25.6": "each uᵢ = vᵢ" => "(u₁, ..., uₖ) = (v₁, ..., vₖ)";
    LISTS "spare/equal-lists" "§4.3, rule 25.7": "each uᵢ = vᵢ" => "[u₁, ..., uₖ] = [v₁, ..., vₖ]";
    STORES "spare/equal-stores" "§4.3, rule 25.8": "u and v bind the same keys,  u(k) = v(k) for each" => "u = v";
    TAGGED "spare/equal-tagged" "§4.3, rule 25.9": "u = v in D" => "D:u = D:v";
    SETS "spare/equal-sets" "§4.3, rule 25.10": "each element of either equals one of the other" => "u = v";
}

notes! { Erratum:
    pub(super) POINTWISE_LISTS "spare/erratum-lists-pointwise" "§4.3, rules 25.7 and 26.11":
        "lists are compared and joined item by item, where their lengths are equal";
}

impl<'a> Machine<'a> {
    pub(super) fn equal(
        &mut self,
        domain: DomainId,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Result<bool, Stop> {
        let premises = self.begin()?;
        let rule = deeper(|| self.equal_by(domain, u, v))?;
        if let Some(rule) = rule {
            self.conclude(premises, Conclusion { rule, value: Value::Boolean(true) });
        }
        Ok(rule.is_some())
    }

    /// The rule that makes the two equal, if there is one.
    fn equal_by(
        &mut self,
        domain: DomainId,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Result<Option<&'static Rule>, Stop> {
        let (rule, holds) = match (self.structure(domain), u, v) {
            (_, Value::Bottom(a), Value::Bottom(b)) => (&BOTTOMS, a == b),
            (_, Value::Top(a), Value::Top(b)) => (&TOPS, a == b),
            (_, Value::Bottom(_) | Value::Top(_), _) | (_, _, Value::Bottom(_) | Value::Top(_)) => {
                return Ok(None);
            }
            (Structure::Primitive(_) | Structure::Enumeration(_), ..) => (&IDENTICAL, u == v),
            (Structure::Lifted(base), ..) => (&LIFTED, self.equal(*base, u, v)?),
            (Structure::Topped(base), ..) => (&TOPPED, self.equal(*base, u, v)?),
            (Structure::Product(components), ..) => {
                (&TUPLES, self.all_equal(components.iter().copied(), u.tuple(), v.tuple())?)
            }
            (Structure::List(item), ..) => {
                self.note(&POINTWISE_LISTS);
                let (u, v) = (u.list(), v.list());
                let items = std::iter::repeat(*item);
                (&LISTS, u.len() == v.len() && self.all_equal(items, u.iter(), v.iter())?)
            }
            // Keys and elements are held in ascending order, so equal ones stand in the same places.
            (Structure::Store { key, value }, ..) => {
                let (u, v) = (u.store(), v.store());
                let same_keys = u.len() == v.len()
                    && self.all_equal(std::iter::repeat(*key), u.keys(), v.keys())?;
                (
                    &STORES,
                    same_keys
                        && self.all_equal(std::iter::repeat(*value), u.values(), v.values())?,
                )
            }
            (Structure::Powerset(element), ..) => {
                let (u, v) = (u.set(), v.set());
                (&SETS, u.len() == v.len() && self.all_equal(std::iter::repeat(*element), u, v)?)
            }
            (Structure::Union(_), Value::Tagged(a, u), Value::Tagged(b, v)) => {
                (&TAGGED, a == b && self.equal(*a, u, v)?)
            }
            (Structure::Union(_), ..) => unreachable!("a value of a union has a tag"),
            // No program can ask this. The rules ask it, to tell a function's ⊥ and ⊤ from the rest.
            (Structure::Function { .. }, ..) => match (u.function(), v.function()) {
                (Function::Bottom(_), Function::Bottom(_)) => (&BOTTOMS, true),
                (Function::Top(_), Function::Top(_)) => (&TOPS, true),
                _ => return Ok(None),
            },
        };
        Ok(holds.then_some(rule))
    }

    fn all_equal<'v>(
        &mut self,
        domains: impl Iterator<Item = DomainId>,
        us: impl IntoIterator<Item = &'v Value<'a>>,
        vs: impl IntoIterator<Item = &'v Value<'a>>,
    ) -> Result<bool, Stop>
    where
        'a: 'v,
    {
        for ((u, v), domain) in us.into_iter().zip(vs).zip(domains) {
            if !self.equal(domain, u, v)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
