//! Generic clauses, port clauses and the declarations of an architecture (§1.5.2 to §1.5.4).

use lockstep_syntax::hvhdl::checked::{Class, Design, Object, ObjectId};
use lockstep_syntax::{Span, Stop};

use super::static_expressions::{globally_static_value, locally_static, static_value};
use super::types::{conforms, default_value, generic_type, type_indication};
use super::{Dimensioning, Partial, expressions};
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Binding, Scope, Signal, SignalId, Type, Value, show_type};
use crate::{Derived, Premise, Rule};

crate::rules! { Static:
    pub GEN_ELAB_DIMEN "hvhdl/gen-elab-dimen" "GenElabDimen, §1.5.2":
        "τ ⇒ T,  SE_l(e),  e ⇓ v ∈ T,  M(g) ∈ T,  g ∉ Δ" => "Δ, M ⊢ (g, τ, e) ⇒ Δ ∪ (g, (T, M(g)))";
    pub GEN_ELAB_DEFAULT "hvhdl/gen-elab-default" "GenElabDefault, §1.5.2":
        "τ ⇒ T,  SE_l(e),  e ⇓ v ∈ T,  g ∉ M,  g ∉ Δ" => "Δ, M ⊢ (g, τ, e) ⇒ Δ ∪ (g, (T, v))";
    GEN_ELAB_COMP "hvhdl/gen-elab-comp" "GenElabComp, §1.5.2":
        "Δ ⊢ gdecl ⇒ Δ′,  Δ′ ⊢ gens ⇒ Δ″" => "Δ ⊢ gdecl, gens ⇒ Δ″";
    pub IN_PORT_ELAB "hvhdl/in-port-elab" "InPortElab, §1.5.3":
        "τ ⇒ T,  v is the initial or default value,  id ∉ Δ" => "(in, id, τ) ⇒ Δ ∪ (id, T), σ ∪ (id, v)";
    pub OUT_PORT_ELAB "hvhdl/out-port-elab" "OutPortElab, §1.5.3":
        "τ ⇒ T,  v is the initial or default value,  id ∉ Δ" => "(out, id, τ) ⇒ Δ ∪ (id, T), σ ∪ (id, v)";
    PORT_ELAB_COMP "hvhdl/port-elab-comp" "PortElabComp, §1.5.3":
        "Δ, σ ⊢ pdecl ⇒ Δ′, σ′,  Δ′, σ′ ⊢ ports ⇒ Δ″, σ″" => "Δ, σ ⊢ pdecl, ports ⇒ Δ″, σ″";
    pub SIG_ELAB "hvhdl/sig-elab" "SigElab, §1.5.4":
        "τ ⇒ T,  v is the initial or default value,  id ∉ Δ" => "(id, τ) ⇒ Δ ∪ (id, T), σ ∪ (id, v)";
    SIG_ELAB_COMP "hvhdl/sig-elab-comp" "SigElabComp, §1.5.4":
        "Δ, σ ⊢ sdecl ⇒ Δ′, σ′,  Δ′, σ′ ⊢ sigs ⇒ Δ″, σ″" => "Δ, σ ⊢ sdecl, sigs ⇒ Δ″, σ″";
    pub CONST_ELAB "hvhdl/const-elab" "§1.5.4, extended":
        "τ ⇒ T,  SE_g(e),  e ⇓ v ∈ T,  id ∉ Δ" => "constant (id, τ, e) ⇒ Δ ∪ (id, (T, v))";
}

pub(super) fn generics<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial,
    scope: &mut Scope,
    design: &'p Design,
    dimensioning: &Dimensioning,
) -> Result<(), Stop> {
    cx.each(&GEN_ELAB_COMP, design.span, &design.generics, |cx, &id| {
        let object = &cx.program[id];
        partial.grow(cx, 1, object.span)?;
        let binding =
            cx.judge(object.span, |cx| generic(cx, scope, object, dimensioning.get(&id)))?;
        scope.bindings.insert(id, binding);
        Ok(())
    })
}

fn generic(
    cx: &mut Context,
    scope: &Scope,
    generic: &Object,
    given: Option<&(Value, Span)>,
) -> Derived<Binding> {
    let rule = if given.is_some() { &GEN_ELAB_DIMEN } else { &GEN_ELAB_DEFAULT };
    let ty = generic_type(cx, scope, generic)?;
    let mut value = None;
    if let Some(default) = &generic.value {
        locally_static(cx, default)?;
        let default_value = static_value(cx, scope, default, rule)?;
        let checked = in_type(cx, default_value, &ty, generic, default.span, rule.premise("v ∈ T"));
        if checked.is_err() && given.is_some() {
            cx.log.apply(&legality::GENERICS, default.span);
        }
        value = Some(checked?);
    }
    if let Some((given, span)) = given {
        value = Some(in_type(cx, given.clone(), &ty, generic, *span, rule.premise("M(g) ∈ T"))?);
    }
    rule.gives(Binding::Constant(ty, value.expect("a generic has a default or an actual")))
}

pub(super) fn ports<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    scope: &mut Scope,
    design: &'p Design,
) -> Result<(), Stop> {
    cx.each(&PORT_ELAB_COMP, design.span, &design.ports, |cx, &id| declare(cx, partial, scope, id))
}

/// The signals of a block, and the constants among them.
pub(super) fn signals<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    scope: &mut Scope,
    declarations: &'p [ObjectId],
    span: Span,
) -> Result<(), Stop> {
    cx.each(&SIG_ELAB_COMP, span, declarations, |cx, &id| declare(cx, partial, scope, id))
}

/// Adds a port, a signal or a constant to Δ, and a port or a signal to σ.
pub(super) fn declare<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    scope: &mut Scope,
    id: ObjectId,
) -> Result<(), Stop> {
    let object = &cx.program[id];
    let rule = match object.class {
        Class::Input => &IN_PORT_ELAB,
        Class::Output => &OUT_PORT_ELAB,
        Class::Signal => &SIG_ELAB,
        _ => &CONST_ELAB,
    };
    let (ty, value) = typed_value(cx, partial, scope, object, rule)?;
    let binding = if object.class.is_signal() {
        partial.signals.push(Signal { object, ty: ty.clone(), generated_in: None });
        partial.state.signals.push(value);
        Binding::Signal(ty, SignalId(partial.signals.len() - 1))
    } else {
        Binding::Constant(ty, value)
    };
    scope.bindings.insert(id, binding);
    Ok(())
}

/// Applies `rule` to a declaration: its type, and its given value or else its default one.
pub(super) fn typed_value(
    cx: &mut Context,
    partial: &mut Partial,
    scope: &Scope,
    object: &Object,
    rule: &'static Rule,
) -> Result<(Type, Value), Stop> {
    let derive = |cx: &mut Context| {
        let ty = type_indication(cx, scope, &object.ty, object.span)?;
        partial.grow(cx, ty.scalars(), object.span)?;
        let Some(given) = &object.value else {
            let value = default_value(cx, &ty, object.span)?;
            return rule.gives((ty, value));
        };
        expressions::fits(cx, scope, given, &ty, rule)?;
        let value = globally_static_value(cx, scope, given, rule)?;
        let value = in_type(cx, value, &ty, object, given.span, rule.premise("v ∈ T"))?;
        rule.gives((ty, value))
    };
    cx.judge_showing(object.span, derive, |(ty, _)| show_type(ty))
}

fn in_type(
    cx: &mut Context,
    value: Value,
    ty: &Type,
    object: &Object,
    span: Span,
    premise: Premise,
) -> Result<Value, Stop> {
    match conforms(cx, &value, ty, span) {
        Ok(()) => Ok(value),
        Err(outlier) => Err(premise.rejects(span, outlier.message(&object.name))),
    }
}
