//! Reading and updating stores (§4.5.2).

use std::collections::BTreeMap;
use std::rc::Rc;

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::{Expr, Variable};
use lockstep_syntax::spare::domains::{DomainId, Structure};

use super::Machine;
use super::operator::SET_ORDER;
use super::value::{Meaning, Scope, Value};
use crate::{Derived, notes, rules};

rules! { Dynamic:
    ABSENT "spare/lookup-absent" "§4.5.2, rule 31.39": "s ⇓ m,  e ⇓ k,  m does not bind k" => "s[e] ⇓ ⊥";
    PRESENT "spare/lookup-present" "§4.5.2, rule 31.40": "s ⇓ m,  e ⇓ k,  m(k) = v" => "s[e] ⇓ v";
    UPDATE "spare/update" "§4.5.2, rule 31.41": "s ⇓ m,  a ⇓ v,  b ⇓ k" => "s[a / b] ⇓ m with k ↦ v";
    FOREACH "spare/foreach" "§4.5.2, rule 31.42":
        "s ⇓ m,  e ⇓ a set,  a ⇓ vᵢ and b ⇓ kᵢ with x bound to its element i" => "s[foreach x in e do a / b] ⇓ m with each kᵢ ↦ vᵢ";
}

notes! { Erratum:
    BOTTOM_ENTRY "spare/erratum-bottom-entries" "§4.3, rule 25.8, with rule 31.39":
        "a key that is bound to the bottom is an absent key";
}

impl<'a> Machine<'a> {
    fn values_of(&self, store: DomainId) -> DomainId {
        match self.structure(store) {
            Structure::Store { value, .. } => *value,
            other => unreachable!("expected a store domain, found {other:?}"),
        }
    }

    pub(super) fn lookup(
        &mut self,
        store: &'a Expr,
        key: &'a Expr,
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let (map, key) = (self.eval(store, scope)?, self.eval(key, scope)?);
        self.weigh(&key)?;
        match map.store().get(&key) {
            Some(value) => PRESENT.gives(value.clone()),
            None => ABSENT.gives(self.bottom(&ABSENT, self.values_of(store.ty))?),
        }
    }

    pub(super) fn update(
        &mut self,
        store: &'a Expr,
        [value, key]: [&'a Expr; 2],
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let map = self.eval(store, scope)?;
        let (value, key) = (self.eval(value, scope)?, self.eval(key, scope)?);
        UPDATE.gives(self.updated(store.ty, map.store(), [(key, value)])?)
    }

    pub(super) fn foreach(
        &mut self,
        store: &'a Expr,
        variable: Variable,
        set: &'a Expr,
        [value, key]: [&'a Expr; 2],
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let (map, set) = (self.eval(store, scope)?, self.eval(set, scope)?);
        let (mut written, origin) = (BTreeMap::new(), self.latest());
        for element in set.set() {
            let scope = scope.with(variable, Meaning::Value(element.clone(), origin));
            let (value, key) = (self.eval(value, &scope)?, self.eval(key, &scope)?);
            self.weigh(&key)?;
            if let Some(earlier) = written.insert(key, value.clone())
                && !self.equal(self.values_of(store.ty), &earlier, &value)?
            {
                self.note(&SET_ORDER);
            }
        }
        FOREACH.gives(self.updated(store.ty, map.store(), written)?)
    }

    /// A copy of `map`, with each key bound to its value in turn.
    pub(super) fn updated(
        &mut self,
        domain: DomainId,
        map: &BTreeMap<Value<'a>, Value<'a>>,
        entries: impl IntoIterator<Item = (Value<'a>, Value<'a>)>,
    ) -> Result<Value<'a>, Stop> {
        self.burn(map.len())?;
        let mut map = map.clone();
        for (key, value) in entries {
            self.weigh(&key)?;
            if self.is_bottom(self.values_of(domain), &value)? {
                self.note(&BOTTOM_ENTRY);
                map.remove(&key);
            } else {
                map.insert(key, value);
            }
        }
        Ok(Value::Store(Rc::new(map)))
    }
}
