//! What the variables around an expression stand for (§5.1).

use std::rc::Rc;

use lockstep_syntax::hll::checked::{Arm, Binding, Domain, Expr, Pattern, Variable};
use lockstep_syntax::hll::types::Type;

use super::domain::Key;

/// A variable that stands for a stream keeps the step that it was bound at, since reading it at
/// another step exercises an open point.
#[derive(Clone)]
pub enum Meaning<'m, K> {
    /// An iterator, a parameter, or a variable over a range or a type. It is static (§10.2).
    Static(K),
    /// A variable over `$items`: one element of a mapping (§12.4).
    Item { mapping: &'m Expr, outer: Environment<'m, K>, keys: Vec<K>, bound_at: u64 },
    /// A pattern variable: the inspected expression, within a sort (§9.2).
    Inspected { expr: &'m Expr, outer: Environment<'m, K>, sort: &'m Type, bound_at: u64 },
}

/// The innermost binding first. Cheap to clone.
#[derive(Clone)]
pub struct Environment<'m, K>(Option<Rc<Frame<'m, K>>>);

struct Frame<'m, K> {
    variable: Variable,
    meaning: Meaning<'m, K>,
    outer: Environment<'m, K>,
}

impl<'m, K: Key> Environment<'m, K> {
    pub fn empty() -> Self {
        Environment(None)
    }

    pub fn meaning(&self, wanted: Variable) -> &Meaning<'m, K> {
        let mut environment = self;
        loop {
            let Frame { variable, meaning, outer } =
                environment.0.as_deref().expect("variables are bound");
            if *variable == wanted {
                return meaning;
            }
            environment = outer;
        }
    }

    fn with(self, variable: Variable, meaning: Meaning<'m, K>) -> Self {
        Environment(Some(Rc::new(Frame { variable, meaning, outer: self })))
    }

    /// The environment of a lambda's body.
    pub fn with_arguments(&self, variables: &[Variable], arguments: &[K]) -> Self {
        let pairs = variables.iter().zip(arguments);
        pairs.fold(self.clone(), |inner, (&variable, key)| {
            inner.with(variable, Meaning::Static(key.clone()))
        })
    }

    /// The environment of a quantifier's body. The point has one key for each range or type, and
    /// one for each domain of a mapping under `$items`.
    pub fn at_point(&self, bindings: &'m [Binding], point: &[K], bound_at: u64) -> Self {
        let mut keys = point.iter().cloned();
        bindings.iter().fold(self.clone(), |inner, binding| {
            let meaning = match &binding.domain {
                Domain::Items(mapping) => {
                    let keys = keys.by_ref().take(domains_of(mapping).len()).collect();
                    Meaning::Item { mapping, outer: self.clone(), keys, bound_at }
                }
                _ => Meaning::Static(keys.next().expect("a point has a key for each domain")),
            };
            inner.with(binding.variable, meaning)
        })
    }

    /// The environment of a branch of a case.
    pub fn in_arm(&self, inspected: &'m [Expr], arm: &'m Arm, bound_at: u64) -> Self {
        let pairs = arm.patterns.iter().zip(inspected);
        pairs.fold(self.clone(), |inner, (pattern, expr)| match pattern {
            Pattern::Sort(sort, Some(variable)) => inner
                .with(*variable, Meaning::Inspected { expr, outer: self.clone(), sort, bound_at }),
            _ => inner,
        })
    }
}

/// The domains of an expression that is an array or a function.
pub fn domains_of(mapping: &Expr) -> &[Type] {
    &mapping.ty.mapping().expect("the expression is a mapping").domains
}
