//! Functions as values. They are never compared, so they are not interned.

use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::spare::subject::NodeId;

use super::{Typed, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RoutineId(pub u32);

#[derive(Clone, Copy)]
pub enum Function {
    Bottom,
    Top,
    Closure(Closure),
    /// Applies `first`, and then `second`.
    Composition {
        second: Typed,
        first: Typed,
    },
    Union {
        left: Value,
        right: Value,
    },
}

/// A routine, with all that it needs but the arguments still to come.
#[derive(Clone, Copy)]
pub struct Closure {
    pub routine: RoutineId,
    /// `$`. It is the root in an auxiliary function, which cannot read it.
    pub node: NodeId,
    /// Where its free variables start among the heap's captured values.
    pub captures: u32,
    /// The tuple of the arguments that it has been given.
    pub bound: Option<Value>,
    /// A child's meaning or a use of the name of a `fix`, which is a level of recursion even if it
    /// takes no argument.
    pub recurs: bool,
}

impl Closure {
    /// Of a routine with no free variables.
    pub fn closed(routine: RoutineId, node: NodeId) -> Closure {
        Closure { routine, node, captures: 0, bound: None, recurs: false }
    }
}

/// The type of a function that has been given some of its domain's parameters.
#[derive(Clone, Copy)]
pub struct Arrow {
    /// All function domains have the same bottom, top and join, so this serves for those.
    pub domain: DomainId,
    applied: u32,
}

impl Arrow {
    pub fn of(domain: DomainId) -> Arrow {
        Arrow { domain, applied: 0 }
    }

    /// The type after one more argument, which may be no function's.
    pub fn range(self, domains: &Domains) -> Arrow {
        let Structure::Function { parameters, result } = domains.structure(self.domain) else {
            unreachable!("only a function is applied");
        };
        let applied = self.applied + 1;
        if applied as usize == parameters.len() {
            Arrow::of(*result)
        } else {
            Arrow { applied, ..self }
        }
    }
}
