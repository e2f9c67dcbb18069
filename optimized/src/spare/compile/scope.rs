//! Resolves the variables of one routine to slots.

use lockstep_syntax::spare::checked::Variable;
use rustc_hash::FxHashMap;

use crate::spare::machine::program::Slot;

#[derive(Default)]
pub struct Scope {
    /// Each binder has a variable of its own, so none is ever taken out.
    slots: FxHashMap<Variable, Slot>,
    /// How many variables the routine has on the stack here.
    height: usize,
    /// Its free variables, in the order in which they were met.
    pub free: Vec<Variable>,
}

impl Scope {
    pub fn push(&mut self, variable: Variable) {
        self.slots.insert(variable, Slot::Local(self.height));
        self.height += 1;
    }

    pub fn pop(&mut self, count: usize) {
        self.height -= count;
    }

    pub fn slot(&mut self, variable: Variable) -> Slot {
        *self.slots.entry(variable).or_insert_with(|| {
            self.free.push(variable);
            Slot::Captured(self.free.len() - 1)
        })
    }
}
