//! Type indications (§1.5.5), default values (§1.5.7) and the typing relation (§1.5.8).

use lockstep_syntax::hvhdl::checked::{self, Object, Range};
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::{Span, Stop, deeper};

use super::static_expressions::{globally_static_value, locally_static, static_value};
use crate::Rule;
use crate::derivation::Conclusion;
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Scope, Type, Value, show_type};

crate::rules! { Static:
    ETYPE_BOOL "hvhdl/etype-bool" "ETypeBool, §1.5.5": "" => "boolean ⇒ bool";
    pub ETYPE_NAT "hvhdl/etype-nat" "ETypeNat, §1.5.5": "(e, e′) ⇒ (n, m)" => "natural(e, e′) ⇒ nat(n, m)";
    pub ETYPE_ARRAY "hvhdl/etype-array" "ETypeArray, §1.5.5":
        "τ ⇒ T,  (e, e′) ⇒ (n, m)" => "array(τ, e, e′) ⇒ array(T, n, m)";
    pub ECONSTR "hvhdl/econstr" "EConstr, §1.5.5":
        "SE_g(e),  SE_g(e′),  e ⇓ n,  e′ ⇓ m,  0 ≤ n ≤ m" => "(e, e′) ⇒ (n, m)";
    ETYPEG_BOOL "hvhdl/etypeg-bool" "ETypeGBool, §1.5.5": "" => "boolean ⇒g bool";
    ETYPEG_NAT "hvhdl/etypeg-nat" "ETypeGNat, §1.5.5": "(e, e′) ⇒g (n, m)" => "natural(e, e′) ⇒g nat(n, m)";
    pub ECONSTRG "hvhdl/econstrg" "EConstrG, §1.5.5":
        "SE_l(e),  SE_l(e′),  e ⇓ n,  e′ ⇓ m,  0 ≤ n ≤ m" => "(e, e′) ⇒g (n, m)";
    DEFAULT_V_BOOL "hvhdl/default-v-bool" "DefaultVBool, §1.5.7": "" => "default(bool) = false";
    DEFAULT_V_CNAT "hvhdl/default-v-cnat" "DefaultVCNat, §1.5.7": "" => "default(nat(n, m)) = n";
    DEFAULT_V_CARR "hvhdl/default-v-carr" "DefaultVCArr, §1.5.7":
        "default(T) = v" => "default(array(T, n, m)) = (v, …, v), m − n + 1 times";
    IS_BOOL "hvhdl/is-bool" "IsBool, §1.5.8": "" => "b ∈ bool";
    IS_CNAT "hvhdl/is-cnat" "IsCNat, §1.5.8": "n ≤ v ≤ m" => "v ∈ nat(n, m)";
    IS_ARRAY "hvhdl/is-array" "Array, §1.5.8":
        "each vᵢ ∈ T,  k = m − n + 1" => "(v₁, …, vₖ) ∈ array(T, n, m)";
}

/// `span` is that of the declaration.
pub fn type_indication(
    cx: &mut Context,
    scope: &Scope,
    ty: &checked::Type,
    span: Span,
) -> Result<Type, Stop> {
    let derive = |cx: &mut Context| match ty {
        checked::Type::Boolean(spelling) => ETYPE_BOOL.gives(Type::Boolean(*spelling)),
        checked::Type::Natural { range, names } => {
            let [low, high] = constraint(cx, scope, range, span)?;
            ETYPE_NAT.gives(Type::Natural { low, high, names: names.clone() })
        }
        checked::Type::Array { element, indexes, direction } => {
            let element = Box::new(type_indication(cx, scope, element, span)?);
            let [low, high] = constraint(cx, scope, indexes, span)?;
            ETYPE_ARRAY.gives(Type::Array { element, low, high, direction: *direction })
        }
    };
    cx.judge_showing(span, derive, show_type)
}

pub fn constraint(
    cx: &mut Context,
    scope: &Scope,
    range: &Range,
    span: Span,
) -> Result<[Scalar; 2], Stop> {
    cx.judge(span, |cx| {
        let low = globally_static_value(cx, scope, &range.low, &ECONSTR)?;
        let high = globally_static_value(cx, scope, &range.high, &ECONSTR)?;
        ECONSTR.gives(ordered(cx, [low, high], span, &ECONSTR)?)
    })
}

pub fn generic_type(cx: &mut Context, scope: &Scope, generic: &Object) -> Result<Type, Stop> {
    let derive = |cx: &mut Context| match &*generic.ty {
        checked::Type::Boolean(spelling) => ETYPEG_BOOL.gives(Type::Boolean(*spelling)),
        checked::Type::Natural { range, names } => {
            let [low, high] = generic_constraint(cx, scope, range, generic.span)?;
            ETYPEG_NAT.gives(Type::Natural { low, high, names: names.clone() })
        }
        checked::Type::Array { .. } => unreachable!("a generic is a scalar"),
    };
    cx.judge_showing(generic.span, derive, show_type)
}

fn generic_constraint(
    cx: &mut Context,
    scope: &Scope,
    range: &Range,
    span: Span,
) -> Result<[Scalar; 2], Stop> {
    cx.judge(span, |cx| {
        locally_static(cx, &range.low)?;
        locally_static(cx, &range.high)?;
        let low = static_value(cx, scope, &range.low, &ECONSTRG)?;
        let high = static_value(cx, scope, &range.high, &ECONSTRG)?;
        ECONSTRG.gives(ordered(cx, [low, high], span, &ECONSTRG)?)
    })
}

fn ordered(
    cx: &mut Context,
    [low, high]: [Value; 2],
    span: Span,
    rule: &Rule,
) -> Result<[Scalar; 2], Stop> {
    match (Scalar::try_from(low.number()), Scalar::try_from(high.number())) {
        (Ok(low), Ok(high)) if low <= high => Ok([low, high]),
        _ => {
            cx.log.apply(&legality::EMPTY_RANGE, span);
            let message = format!("expected a range of one natural or more, found {low} to {high}");
            Err(rule.premise("0 ≤ n").rejects(span, message))
        }
    }
}

pub fn default_value(cx: &mut Context, ty: &Type, span: Span) -> Result<Value, Stop> {
    cx.judge(span, |cx| match ty {
        Type::Boolean(_) => DEFAULT_V_BOOL.gives(Value::Boolean(false)),
        Type::Natural { low, .. } => DEFAULT_V_CNAT.gives(Value::Natural((*low).into())),
        Type::Array { element, low, high, .. } => {
            let element = default_value(cx, element, span)?;
            DEFAULT_V_CARR.gives(Value::Array(vec![element; (high - low) as usize + 1]))
        }
    })
}

/// A natural that is not in the range of its type.
pub struct Outlier {
    value: i64,
    bounds: [Scalar; 2],
}

impl Outlier {
    pub fn message(&self, name: &str) -> String {
        let Outlier { value, bounds: [low, high] } = self;
        format!("{value} is outside the range of `{name}`, {low} to {high}")
    }
}

/// `v ∈ T`. Base types and lengths have been checked before, so only a range can fail.
pub fn conforms(cx: &mut Context, value: &Value, ty: &Type, span: Span) -> Result<(), Outlier> {
    let premises = cx.log.begin();
    let rule = match (value, ty) {
        (Value::Boolean(_), Type::Boolean(_)) => &IS_BOOL,
        (&Value::Natural(value), &Type::Natural { low, high, .. }) => {
            if !(i64::from(low)..=i64::from(high)).contains(&value) {
                return Err(Outlier { value, bounds: [low, high] });
            }
            &IS_CNAT
        }
        (Value::Array(values), Type::Array { element, low, high, .. })
            if values.len() == (high - low) as usize + 1 =>
        {
            deeper(|| values.iter().try_for_each(|value| conforms(cx, value, element, span)))?;
            &IS_ARRAY
        }
        _ => unreachable!("{value} was checked to be like {}", show_type(ty)),
    };
    cx.log.detail(|| format!("the value {value}"));
    cx.log.conclude(premises, span, Conclusion { rule, value: () }, |()| show_type(ty));
    Ok(())
}

/// Leibniz equality of types.
pub fn same_type(mut this: &Type, mut that: &Type) -> bool {
    loop {
        match (this, that) {
            (Type::Boolean(_), Type::Boolean(_)) => return true,
            (Type::Natural { .. }, Type::Natural { .. }) => {
                return this.leaf_bounds() == that.leaf_bounds();
            }
            (
                Type::Array { element, low, high, .. },
                Type::Array { element: other, low: from, high: to, .. },
            ) if (low, high) == (from, to) => {
                (this, that) = (element, other);
            }
            _ => return false,
        }
    }
}
