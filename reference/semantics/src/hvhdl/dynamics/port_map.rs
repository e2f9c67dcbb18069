//! The evaluation of port maps (§1.6.7).

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::checked::{Formal, InputAssociation, OutputAssociation};

use super::expressions::{Environment, element_type, offsets};
use super::statements::assigned;
use super::{Write, Written};
use crate::Derived;
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{Component, Value};
use crate::hvhdl::statics::types::conforms;

crate::rules! { Dynamic:
    MAPIP_SIMPLE "hvhdl/mapip-simple" "MapIPSimple, §1.6.7": "σ ⊢ e ⇓ v,  v ∈ Δc(f)" => "(f, e) ⇒ σc(f) ← v";
    MAPIP_PARTIAL "hvhdl/mapip-partial" "MapIPPartial, §1.6.7":
        "Δc(f) = array(T, n, m),  eᵢ ⇓ i,  σ ⊢ e ⇓ v,  v ∈ T" => "(f(eᵢ), e) ⇒ element i − n of σc(f) ← v";
    MAPIP_COMP "hvhdl/mapip-comp" "MapIPComp, §1.6.7":
        "σc ⊢ assoc ⇒ σc′,  σc′ ⊢ ipmap ⇒ σc″" => "σc ⊢ assoc, ipmap ⇒ σc″";
    OUT_O "hvhdl/out-o" "OutO, §1.6.7": "f ∈ Outs(Δc)" => "f ⇓o σc(f)";
    IDX_OUT_O "hvhdl/idx-out-o" "IdxOutO, §1.6.7":
        "Δc(f) = array(T, n, m),  e ⇓ i" => "f(e) ⇓o element i − n of σc(f)";
    MAPOP_OPEN "hvhdl/mapop-open" "MapOPOpen, §1.6.7": "" => "(f, open) ⇒ σ";
    MAPOP_SIMPLE_TO_SIMPLE "hvhdl/mapop-simple-to-simple" "MapOPSimpleToSimple, §1.6.7":
        "f ⇓o v,  v ∈ Δ(a)" => "(f, a) ⇒ σ(a) ← v";
    MAPOP_SIMPLE_TO_PARTIAL "hvhdl/mapop-simple-to-partial" "MapOPSimpleToPartial, §1.6.7":
        "f ⇓o v,  Δ(a) = array(T, n, m),  e ⇓ j,  v ∈ T" => "(f, a(e)) ⇒ element j − n of σ(a) ← v";
    MAPOP_PARTIAL_TO_SIMPLE "hvhdl/mapop-partial-to-simple" "MapOPPartialToSimple, §1.6.7":
        "f(e) ⇓o v,  v ∈ Δ(a)" => "(f(e), a) ⇒ σ(a) ← v";
    MAPOP_PARTIAL_TO_PARTIAL "hvhdl/mapop-partial-to-partial" "MapOPPartialToPartial, §1.6.7":
        "f(e) ⇓o v,  Δ(a) = array(T, n, m),  e′ ⇓ j,  v ∈ T" => "(f(e), a(e′)) ⇒ element j − n of σ(a) ← v";
    MAPOP_COMP "hvhdl/mapop-comp" "MapOPComp, §1.6.7":
        "σ ⊢ assoc ⇒ σ′,  σ′ ⊢ opmap ⇒ σ″" => "σ ⊢ assoc, opmap ⇒ σ″";
}

/// `mapip`: stores the actuals, read in `env`, in `inner`, the signal store of the instance.
pub fn map_inputs(
    cx: &mut Context,
    env: Environment,
    component: &Component,
    inner: &mut [Value],
) -> Result<(), Stop> {
    let instance = component.source;
    cx.each_independent(
        &MAPIP_COMP,
        instance.span,
        &instance.inputs,
        |cx, InputAssociation { formal, actual }| {
            cx.judge(formal.span, |cx| {
                let rule = if formal.index.is_none() { &MAPIP_SIMPLE } else { &MAPIP_PARTIAL };
                let (ty, port) = component.design.scope.signal(formal.port);
                let (offsets, value) =
                    assigned(cx, env, formal.port, ty, formal.index.as_slice(), actual, rule)?;
                cx.tell_input(component, formal.port, &offsets, &value);
                *inner[port.0].at_mut(&offsets) = value;
                rule.gives(())
            })
        },
    )
}

/// `mapop`: writes the output ports in `inner` to their actuals.
pub fn map_outputs(
    cx: &mut Context,
    env: Environment,
    component: &Component,
    inner: &[Value],
    written: &mut Written,
) -> Result<(), Stop> {
    let instance = component.source;
    cx.each_independent(&MAPOP_COMP, instance.span, &instance.outputs, |cx, association| {
        written.extend(
            cx.judge(association.formal.span, |cx| output(cx, env, component, inner, association))?,
        );
        Ok(())
    })
}

fn output(
    cx: &mut Context,
    env: Environment,
    component: &Component,
    inner: &[Value],
    OutputAssociation { formal, actual, reversed }: &OutputAssociation,
) -> Derived<Option<Write>> {
    let Some(actual) = actual else { return MAPOP_OPEN.gives(None) };
    let rule = match (formal.index.is_some(), !actual.indexes.is_empty()) {
        (false, false) => &MAPOP_SIMPLE_TO_SIMPLE,
        (false, true) => &MAPOP_SIMPLE_TO_PARTIAL,
        (true, false) => &MAPOP_PARTIAL_TO_SIMPLE,
        (true, true) => &MAPOP_PARTIAL_TO_PARTIAL,
    };
    let value = cx.judge_showing(
        formal.span,
        |cx| output_port(cx, env, component, inner, formal),
        Value::to_string,
    )?;
    let value = if *reversed { value.reversed() } else { value };
    let (ty, signal) = env.scope.signal(actual.object);
    let offsets = offsets(cx, env, ty, &actual.indexes, &cx.program[actual.object].name, rule)?;
    let fits = conforms(cx, &value, element_type(ty, offsets.len()), actual.span);
    assert!(fits.is_ok(), "an output port has the type of its actual");
    cx.tell_driven(env.scope, actual.object, &offsets, &value);
    rule.gives(Some(Write { signal, offsets, value }))
}

/// `e_o`, the one way to read an output port.
fn output_port(
    cx: &mut Context,
    env: Environment,
    component: &Component,
    inner: &[Value],
    formal: &Formal,
) -> Derived<Value> {
    let rule = if formal.index.is_none() { &OUT_O } else { &IDX_OUT_O };
    let (ty, port) = component.design.scope.signal(formal.port);
    let offsets =
        offsets(cx, env, ty, formal.index.as_slice(), &cx.program[formal.port].name, rule)?;
    cx.tell_output(component, formal.port, &offsets);
    rule.gives(inner[port.0].at(&offsets).clone())
}
