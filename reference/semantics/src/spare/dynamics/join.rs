//! The join in each domain (§4.3, J26).

use std::rc::Rc;

use lockstep_syntax::spare::domains::{DomainId, Enumeration, Structure};
use lockstep_syntax::{Stop, deeper};

use super::Machine;
use super::equal::POINTWISE_LISTS;
use super::value::{Arrow, Function, Value};
use crate::derivation::Conclusion;
use crate::{Rule, notes, rules};

rules! { Dynamic:
    EQUAL "spare/join-equal" "§4.3, rule 26.1": "u = v" => "u ∇ v = u";
    BOTTOM_LEFT "spare/join-bottom-left" "§4.3, rule 26.2": "" => "⊥ ∇ v = v";
    BOTTOM_RIGHT "spare/join-bottom-right" "§4.3, rule 26.3": "" => "u ∇ ⊥ = u";
    TOP_LEFT "spare/join-top-left" "§4.3, rule 26.4": "" => "⊤ ∇ v = ⊤";
    TOP_RIGHT "spare/join-top-right" "§4.3, rule 26.5": "" => "u ∇ ⊤ = ⊤";
    LIFTED "spare/join-lifted" "§4.3, rule 26.6": "u ∇ v = w in D" => "u ∇ v = w in lifted D";
    TOPPED "spare/join-topped" "§4.3, rule 26.7":
        "u ∇ v = w in D, or nothing in D is above both and w is ⊤" => "u ∇ v = w in topped D";
    TUPLES "spare/join-tuples" "§4.3, rule 26.8": "each uᵢ ∇ vᵢ = wᵢ" => "(u₁, ...) ∇ (v₁, ...) = (w₁, ...)";
    TAGGED "spare/join-tagged" "§4.3, rule 26.9": "u ∇ v = w in D" => "D:u ∇ D:v = D:w";
    SETS "spare/join-sets" "§4.3, rule 26.10": "u and v are sets" => "u ∇ v = u ∪ v";
    LISTS "spare/join-lists" "§4.3, rule 26.11": "each uᵢ ∇ vᵢ = wᵢ" => "[u₁, ..., uₖ] ∇ [v₁, ..., vₖ] = [w₁, ..., wₖ]";
    STORES "spare/join-stores" "§4.3, rule 26.12":
        "w(k) = u(k) ∇ v(k) where both bind k, and else what either binds" => "u ∇ v = w";
    STRINGS "spare/join-strings" "§4.3, rule 26.13": "c is the least value above both a and b" => "a ∇ b = c";
    FUNCTIONS "spare/join-functions" "§4.5.14": "f and g are functions, and neither is ⊥ or ⊤" => "f ∇ g is their union";
}

notes! { Erratum:
    TOPPED_FLAT "spare/erratum-topped-join" "§4.3, rule 26.7":
        "two values with no upper bound in the base domain join to the added top";
    FUNCTION_JOIN "spare/erratum-function-join" "§4.5.14, rule 32.7": "the join of two functions is their union";
}

/// Why two values have no join. The first outweighs the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NoJoin {
    NoUpperBound,
    NoLeastUpperBound,
}

type Joined<T> = Result<Result<T, NoJoin>, Stop>;

impl<'a> Machine<'a> {
    /// The join that a premise of `rule` needs.
    pub(super) fn join(
        &mut self,
        rule: &Rule,
        domain: DomainId,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Result<Value<'a>, Stop> {
        self.find_join(domain, u, v)?.map_err(|why| {
            let [u, v] = [u, v].map(|value| value.sketch(self.specification, self.subject));
            let lack =
                if why == NoJoin::NoUpperBound { "no upper bound" } else { "no least upper bound" };
            self.undefined(
                rule.some_premise(),
                format!("{u} and {v} have {lack} in {} (J26)", self.show(domain)),
            )
        })
    }

    pub(super) fn find_join(
        &mut self,
        domain: DomainId,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Joined<Value<'a>> {
        let premises = self.begin()?;
        let (rule, joined) = deeper(|| self.join_by(domain, u, v))?;
        Ok(joined.map(|value| self.conclude(premises, Conclusion { rule, value })))
    }

    fn join_by(
        &mut self,
        domain: DomainId,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Result<(&'static Rule, Result<Value<'a>, NoJoin>), Stop> {
        Ok(match (self.structure(domain), u, v) {
            _ if self.equal(domain, u, v)? => (&EQUAL, Ok(u.clone())),
            _ if self.is_bottom(domain, u)? => (&BOTTOM_LEFT, Ok(v.clone())),
            _ if self.is_bottom(domain, v)? => (&BOTTOM_RIGHT, Ok(u.clone())),
            _ if self.is_top(domain, u)? => (&TOP_LEFT, Ok(u.clone())),
            _ if self.is_top(domain, v)? => (&TOP_RIGHT, Ok(v.clone())),
            (Structure::Lifted(base), ..) => (&LIFTED, self.find_join(*base, u, v)?),
            (Structure::Topped(base), ..) => match self.find_join(*base, u, v)? {
                Err(NoJoin::NoUpperBound) => {
                    self.note(&TOPPED_FLAT);
                    (&TOPPED, Ok(Value::Top(domain)))
                }
                joined => (&TOPPED, joined),
            },
            (Structure::Product(components), ..) => {
                let parts = self
                    .pointwise(components.iter().copied().zip(u.tuple().iter().zip(v.tuple())))?;
                (&TUPLES, parts.map(|parts| Value::Tuple(parts.into())))
            }
            (Structure::Union(_), Value::Tagged(a, u), Value::Tagged(b, v)) if a == b => {
                (&TAGGED, self.find_join(*a, u, v)?.map(|value| Value::Tagged(*a, Rc::new(value))))
            }
            (Structure::Powerset(_), ..) => (&SETS, Ok(self.unite(u, v)?)),
            (Structure::List(item), ..) if u.list().len() == v.list().len() => {
                self.note(&POINTWISE_LISTS);
                let pairs = u.list().iter().zip(v.list().iter());
                let items = self.pointwise(std::iter::repeat(*item).zip(pairs))?;
                (&LISTS, items.map(|items| Value::List(items.into())))
            }
            (Structure::Store { value, .. }, ..) => (&STORES, self.join_stores(*value, u, v)?),
            (Structure::Enumeration(enumeration), Value::String(_, a), Value::String(_, b)) => (
                &STRINGS,
                self.join_strings(enumeration, [*a, *b])?.map(|c| Value::String(domain, c)),
            ),
            (Structure::Function { .. }, ..) => {
                let Conclusion { rule, value } =
                    self.join_functions(Arrow { domain, applied: 0 }, u, v);
                (rule, Ok(value))
            }
            // Two different integers, Booleans or nodes, different tags, or different lengths.
            _ => (&EQUAL, Err(NoJoin::NoUpperBound)),
        })
    }

    /// If one pair has no upper bound, neither have the wholes, whatever the other pairs lack.
    fn pointwise<'v>(
        &mut self,
        pairs: impl Iterator<Item = (DomainId, (&'v Value<'a>, &'v Value<'a>))>,
    ) -> Joined<Vec<Value<'a>>>
    where
        'a: 'v,
    {
        let joins = pairs
            .map(|(domain, (u, v))| self.find_join(domain, u, v))
            .collect::<Result<Vec<_>, _>>()?;
        let lack = joins.iter().filter_map(|join| join.as_ref().err().copied()).min();
        Ok(lack.map_or_else(|| joins.into_iter().collect(), Err))
    }

    fn join_stores(&mut self, values: DomainId, u: &Value<'a>, v: &Value<'a>) -> Joined<Value<'a>> {
        self.weigh(u)?;
        self.weigh(v)?;
        let (u, v) = (u.store(), v.store());
        let shared: Vec<&Value> = u.keys().filter(|key| v.contains_key(key)).collect();
        let joins = self.pointwise(shared.iter().map(|&key| (values, (&u[key], &v[key]))))?;
        Ok(joins.map(|joins| {
            let mut store = u.clone();
            store.extend(v.clone());
            store.extend(shared.into_iter().cloned().zip(joins));
            Value::Store(Rc::new(store))
        }))
    }

    fn join_strings(&mut self, enumeration: &Enumeration, pair: [usize; 2]) -> Joined<usize> {
        let bounds = self.above_all(enumeration, pair)?;
        let lack = if bounds.is_empty() { NoJoin::NoUpperBound } else { NoJoin::NoLeastUpperBound };
        Ok(self.least_of(enumeration, &bounds)?.ok_or(lack))
    }

    /// Rules 26.2 to 26.5 again, for a function that has had some of its arguments and so has no
    /// domain of its own.
    pub(super) fn join_functions(
        &mut self,
        arrow: Arrow,
        f: &Value<'a>,
        g: &Value<'a>,
    ) -> Conclusion<Value<'a>> {
        let (rule, value) = match (f.function(), g.function()) {
            (Function::Bottom(_), _) => (&BOTTOM_LEFT, g.clone()),
            (_, Function::Bottom(_)) => (&BOTTOM_RIGHT, f.clone()),
            (Function::Top(_), _) => (&TOP_LEFT, f.clone()),
            (_, Function::Top(_)) => (&TOP_RIGHT, g.clone()),
            _ => {
                self.note(&FUNCTION_JOIN);
                (&FUNCTIONS, Function::Union([f.clone(), g.clone()].into(), arrow).into())
            }
        };
        Conclusion { rule, value }
    }
}
