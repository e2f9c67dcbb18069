//! Reading and updating stores (§3.8.4).

use lockstep_syntax::spare::checked::{Expr, ExprKind};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::{self, Name};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::expression::Typed;
use crate::{Premise, rules};

rules! { Static:
    LOOKUP "spare/type-lookup" "§3.8.4, rule 16.44": "s : store K --> V,  k ⇐ K,  τ ↔ V" => "s[k] ⇐ τ";
    UPDATE "spare/type-update" "§3.8.4, rule 16.45":
        "s ⇐ τ,  its type is store K --> V,  v ⇐ V,  k ⇐ K" => "s[v / k] ⇐ τ";
    FOREACH "spare/type-foreach" "§3.8.4, rule 16.46":
        "s ⇐ τ,  its type is store K --> V,  e : powerset of D,  v ⇐ V and k ⇐ K given x : D" => "s[foreach x in e do v / k] ⇐ τ";
}

impl<'a> Checker<'a> {
    /// The domains of a store's keys and values.
    fn entry_domains(&mut self, premise: Premise, store: &Expr) -> Result<[DomainId; 2], Stop> {
        match self.structure(store.ty, store.span) {
            Structure::Store { key, value } => Ok([key, value]),
            _ => Err(premise
                .rejects(store.span, format!("expected a store, found {}", self.show(store.ty)))),
        }
    }

    pub(super) fn lookup(
        &mut self,
        store: &'a tree::Expr,
        key: &'a tree::Expr,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let store = self.infer(store)?;
        let [keys, values] = self.entry_domains(LOOKUP.premise("store K"), &store)?;
        let key = self.check(key, Some(keys))?.into();
        let ty = self.conform(LOOKUP.premise("τ ↔"), expected, values, span)?;
        LOOKUP.gives((ExprKind::Lookup { store: store.into(), key }, ty))
    }

    pub(super) fn update(
        &mut self,
        store: &'a tree::Expr,
        [value, key]: [&'a tree::Expr; 2],
        expected: Option<DomainId>,
    ) -> Typed {
        let store = self.check(store, expected)?;
        let [keys, values] = self.entry_domains(UPDATE.premise("store K"), &store)?;
        let (value, key) =
            (self.check(value, Some(values))?.into(), self.check(key, Some(keys))?.into());
        let ty = store.ty;
        UPDATE.gives((ExprKind::Update { store: store.into(), value, key }, ty))
    }

    pub(super) fn foreach(
        &mut self,
        store: &'a tree::Expr,
        name: &'a Name,
        set: &'a tree::Expr,
        [value, key]: [&'a tree::Expr; 2],
        expected: Option<DomainId>,
    ) -> Typed {
        let store = self.check(store, expected)?;
        let [keys, values] = self.entry_domains(FOREACH.premise("store K"), &store)?;
        let set = self.infer(set)?;
        let Structure::Powerset(element) = self.structure(set.ty, set.span) else {
            return Err(FOREACH
                .premise("powerset")
                .rejects(set.span, format!("expected a set, found {}", self.show(set.ty))));
        };
        let variable = self.bind(name, element);
        let (value, key) =
            (self.check(value, Some(values))?.into(), self.check(key, Some(keys))?.into());
        self.unbind(name);
        let ty = store.ty;
        FOREACH.gives((
            ExprKind::Foreach { store: store.into(), variable, set: set.into(), value, key },
            ty,
        ))
    }
}
