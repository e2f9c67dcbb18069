//! Building composites and taking them apart (§10, §11, §12.8, §16.22 to §16.24).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Accessor, Expr, Variable};
use lockstep_syntax::hll::types::Type;

use super::domain::{Key, rank, type_at};
use super::expression::{Context, Evaluator};
use super::value::Value;
use crate::{Derived, notes, rules};

rules! { Dynamic:
    POINTWISE "hll/eval-lambda" "§10, §12.8, §14.10" ["HLL-22"]:
        "e ⇓ v with x̄ bound to k̄" => "the entry k̄ of lambda …: x̄ := e, or of m x̄ := e, ⇓ v";
    FIELDS "hll/eval-collection-fields" "§11.1, §11.2":
        "cᵢ ⇓ v" => "the field i of {c₀, …, cₙ} ⇓ v";
    ENTRIES "hll/eval-collection-entries" "§11.3, §11.4":
        "k has rank i in the first domain,  the entry k̄ of cᵢ ⇓ v"
        => "the entry k, k̄ of {c₀, …, cₙ} ⇓ v";
    FIELD "hll/eval-field" "§6.4": "the field f of e ⇓ v" => "e.f ⇓ v";
    PROJECTION "hll/eval-projection" "§16.22" ["HLL-13"]:
        "ī ⇓ k̄ within the bounds,  the entry k̄ of a ⇓ v" => "a[ī] ⇓ v";
    APPLICATION "hll/eval-application" "§16.23" ["HLL-13"]:
        "x̄ ⇓ k̄ within the domains,  the entry k̄ of f ⇓ v" => "f(x̄) ⇓ v";
    OUTSIDE "hll/eval-out-of-domain" "§10.1, §10.2" ["HLL-13"]:
        "some index or argument is nil or outside its domain" => "a[ī], f(x̄) ⇓ nil";
    REPLACED "hll/eval-with-replaced" "§16.24":
        "the accessors name p,  b.q ⇓ v" => "(a with … := b).p.q ⇓ v";
    KEPT "hll/eval-with-kept" "§16.24":
        "the accessors name no prefix of p,  a.p ⇓ v" => "(a with … := b).p ⇓ v";
    WITH_OUTSIDE "hll/eval-with-undefined" "§16.24" ["HLL-27"]:
        "some index or argument is nil or outside its domain" => "(a with … := b).p ⇓ nil";
}

notes! { Erratum:
    OUT_OF_DOMAIN "hll/erratum-out-of-domain" "§10.1, §16.22, §16.23":
        "an access outside a mapping's domain is nil, and does not make the model incorrect";
}

notes! { OpenPoint:
    UNDEFINED_INDEX "hll/open-with-undefined-index" "§16.24":
        "every component of a with is nil if one of its indexes is nil or out of range";
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub fn lambda(
        &mut self,
        variables: &[Variable],
        body: &'m Expr,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (arguments, rest) = path.split_at(variables.len());
        let inner = cx.with(cx.variables.with_arguments(variables, arguments));
        POINTWISE.gives(self.value(body, rest, &inner)?)
    }

    #[inline(never)]
    pub fn collection(
        &mut self,
        ty: &Type,
        items: &'m [Expr],
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (rule, position) = match ty.mapping() {
            Some(mapping) => (&ENTRIES, rank(&mapping.domains[0], &path[0])),
            None => (&FIELDS, path[0].position()),
        };
        rule.gives(self.value(&items[position], &path[1..], cx)?)
    }

    #[inline(never)]
    pub fn access(
        &mut self,
        composite: &'m Expr,
        accessor: &'m Accessor,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let keys = self.keys(accessor, cx)?;
        if !are_within(&keys, &composite.ty) {
            if !keys.iter().any(Value::is_nil) {
                self.recorder.apply(&OUT_OF_DOMAIN, composite.span);
            }
            return OUTSIDE.gives(Value::Nil);
        }
        let rule = match composite.ty {
            Type::Array(_) => &PROJECTION,
            Type::Function(_) => &APPLICATION,
            _ => &FIELD,
        };
        rule.gives(self.value(composite, &[&keys, path].concat(), cx)?)
    }

    #[inline(never)]
    pub fn with(
        &mut self,
        old: &'m Expr,
        accessors: &'m [Accessor],
        new: &'m Expr,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (mut named, mut ty) = (Vec::new(), &old.ty);
        for accessor in accessors {
            let keys = self.keys(accessor, cx)?;
            if !are_within(&keys, ty) {
                self.recorder.apply(&UNDEFINED_INDEX, old.span.to(new.span));
                return WITH_OUTSIDE.gives(Value::Nil);
            }
            ty = type_at(ty, &keys);
            named.extend(keys);
        }
        match path.strip_prefix(&named[..]) {
            Some(rest) => REPLACED.gives(self.value(new, rest, cx)?),
            None => KEPT.gives(self.value(old, path, cx)?),
        }
    }

    fn keys(&mut self, accessor: &'m Accessor, cx: &Context<'m>) -> Result<Vec<Value>, Stop> {
        match accessor {
            Accessor::Field(position) => Ok(vec![Value::field(*position)]),
            Accessor::Element(indexes) => self.scalars(indexes, cx),
        }
    }
}

/// Whether no key of one accessor is known to lie outside the composite.
pub fn are_within<K: Key>(keys: &[K], composite: &Type) -> bool {
    let domains = composite.mapping().map_or(&[][..], |mapping| &mapping.domains);
    keys.iter().zip(domains).all(|(key, domain)| key.known().is_none_or(|key| key.is_in(domain)))
}
