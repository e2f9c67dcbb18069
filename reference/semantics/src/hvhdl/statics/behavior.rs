//! Behaviors (§1.5.6): processes, instances, and the generate statements that repeat them.

use std::rc::Rc;

use lockstep_syntax::hvhdl::checked::{
    self, Class, Concurrent, Generate, GenericAssociation, Instance, Scheme,
};
use lockstep_syntax::{Span, Stop};

use super::declarations::{declare, signals, typed_value};
use super::expressions::bounds;
use super::static_expressions::{globally_static_value, mapped_value};
use super::types::type_indication;
use super::{Dimensioning, Partial, design, drivers, port_map, statements};
use crate::Derived;
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Behavior, Binding, Component, Process, Scope, Value, Variables};

crate::rules! { Static:
    CS_PAR_ELAB "hvhdl/cs-par-elab" "CsParElab, §1.5.6":
        "Δ, σ ⊢ cs ⇒ Δ′, σ′,  Δ′, σ′ ⊢ cs′ ⇒ Δ″, σ″" => "Δ, σ ⊢ cs || cs′ ⇒ Δ″, σ″";
    CS_NULL_ELAB "hvhdl/cs-null-elab" "CsNullElab, §1.5.6": "" => "Δ, σ ⊢ null ⇒ Δ, σ";
    pub PS_ELAB "hvhdl/ps-elab" "PsElab, §1.5.6":
        "vars ⇒ Λ,  ss is valid,  p ∉ Δ,  sl has only clk, input ports and signals"
        => "process (p, sl, vars, ss) ⇒ Δ ∪ (p, Λ), σ";
    pub VAR_ELAB "hvhdl/var-elab" "VarElab, §1.5.6":
        "τ ⇒ T,  v is the initial or default value,  id ∉ Λ,  id ∉ Δ" => "Λ ⊢ (id, τ) ⇒ Λ ∪ (id, (T, v))";
    VAR_ELAB_COMP "hvhdl/var-elab-comp" "VarElabComp, §1.5.6":
        "Λ ⊢ vdecl ⇒ Λ′,  Λ′ ⊢ vars ⇒ Λ″" => "Λ ⊢ vdecl, vars ⇒ Λ″";
    pub COMP_ELAB "hvhdl/comp-elab" "CompElab, §1.5.6":
        "g ⇒ M,  M ⊢ D(e) ⇒ Δc, σc,  M ⊆ Gens(Δc),  i and o are valid,  c ∉ Δ"
        => "comp (c, e, g, i, o) ⇒ Δ ∪ (c, Δc), σ ∪ (c, σc)";
    pub ASSOC_G_ELAB "hvhdl/assoc-g-elab" "AssocGElab, §1.5.6":
        "SE_g(e),  e ⇓ v,  g ∉ M" => "M ⊢ (g, e) ⇒ M ∪ (g, v)";
    GM_ELAB "hvhdl/gm-elab" "GMElab, §1.5.6":
        "M ⊢ assoc ⇒ M′,  M′ ⊢ gmap ⇒ M″" => "M ⊢ assoc, gmap ⇒ M″";
    pub FOR_GENERATE_ELAB "hvhdl/for-generate-elab" "§1.5.6, extended":
        "SE_g(e),  SE_g(e′),  e ⇓ n,  e′ ⇓ m,  the block elaborates for each i from n to m"
        => "for i in e to e′ generate block ⇒ the copies, in parallel";
    pub IF_GENERATE_ELAB "hvhdl/if-generate-elab" "§1.5.6, extended":
        "SE_g(e),  e ⇓ b,  the block elaborates if b is true" => "if e generate block ⇒ the block, or null";
}

crate::notes! { Erratum:
    RESERVED_CLOCK "hvhdl/erratum-reserved-clock" "PsElab, §1.5.6":
        "clk may be in a sensitivity list, though no design declares it";
}

pub(super) fn statements<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    scope: &Rc<Scope>,
    statements: &'p [Concurrent],
    span: Span,
) -> Result<(), Stop> {
    if statements.is_empty() {
        cx.log.apply(&CS_NULL_ELAB, span);
    }
    cx.each(&CS_PAR_ELAB, span, statements, |cx, statement| match statement {
        Concurrent::Process(it) => cx.judge(it.span, |cx| process(cx, partial, scope, it)),
        Concurrent::Instance(it) => cx.judge(it.span, |cx| instance(cx, partial, scope, it)),
        Concurrent::Generate(it) => cx.judge(it.span, |cx| generate(cx, partial, scope, it)),
    })
}

fn process<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    outer: &Rc<Scope>,
    source: &'p checked::Process,
) -> Derived<()> {
    partial.grow(cx, 1, source.span)?;
    let (mut scope, mut variables) = (Scope::inside(outer), Variables::default());
    cx.each(&VAR_ELAB_COMP, source.span, &source.declarations, |cx, &id| {
        let object = &cx.program[id];
        if object.class == Class::Constant {
            return declare(cx, partial, &mut scope, id);
        }
        let (ty, value) = typed_value(cx, partial, &scope, object, &VAR_ELAB)?;
        variables.insert(id, (Rc::new(ty), value));
        Ok(())
    })?;
    if source.clocked {
        cx.log.apply(&RESERVED_CLOCK, source.span);
    }
    statements::valid(cx, &scope, &source.body, source.span)?;
    drivers::of_process(cx, partial, &scope, source)?;
    partial.behavior.push(Behavior::Process(Process { source, scope: Rc::new(scope), variables }));
    PS_ELAB.gives(())
}

fn instance<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    scope: &Rc<Scope>,
    source: &'p Instance,
) -> Derived<()> {
    let dimensioning = generic_map(cx, scope, &source.generics, source.span)?;
    let (design, state) = partial.descend(cx, source.span, |cx, partial| {
        let elaborated = design(cx, partial.hierarchy, &cx.program[source.design], &dimensioning);
        elaborated.map_err(|stop| in_instance(stop, &scope.qualified(&source.label)))
    })?;
    let (position, signals_before) = (partial.state.components.len(), partial.signals.len());
    let component = Component { source, scope: scope.clone(), design, position, signals_before };
    port_map::valid_inputs(cx, &component)?;
    port_map::valid_outputs(cx, partial, &component)?;
    partial.state.components.push(state);
    partial.behavior.push(Behavior::Component(component));
    COMP_ELAB.gives(())
}

/// A design may be at fault under the generics of one instance only, so a rejection names it.
fn in_instance(mut stop: Stop, label: &str) -> Stop {
    const MARK: &str = ", in the instance `";
    if let Stop::Rejected(diagnostic) = &mut stop {
        diagnostic.message = match diagnostic.message.split_once(MARK) {
            Some((problem, inner)) => format!("{problem}{MARK}{label}.{inner}"),
            None => format!("{}{MARK}{label}`", diagnostic.message),
        };
    }
    stop
}

pub(super) fn generic_map<'p>(
    cx: &mut Context<'p, '_>,
    scope: &Scope,
    map: &'p [GenericAssociation],
    span: Span,
) -> Result<Dimensioning, Stop> {
    let mut dimensioning = Dimensioning::default();
    cx.each(&GM_ELAB, span, map, |cx, GenericAssociation { formal, actual }| {
        let value = cx.judge(actual.span, |cx| {
            ASSOC_G_ELAB.gives(mapped_value(cx, scope, actual, &ASSOC_G_ELAB)?)
        })?;
        dimensioning.insert(*formal, (value, actual.span));
        Ok(())
    })?;
    Ok(dimensioning)
}

fn generate<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    outer: &Rc<Scope>,
    generate: &'p Generate,
) -> Derived<()> {
    let Generate { label, span, .. } = generate;
    match &generate.scheme {
        Scheme::If(condition) => {
            if globally_static_value(cx, outer, condition, &IF_GENERATE_ELAB)?.truth() {
                copy(
                    cx,
                    partial,
                    Scope { copy: Some(label.clone()), ..Scope::inside(outer) },
                    generate,
                )?;
            }
            IF_GENERATE_ELAB.gives(())
        }
        Scheme::For { parameter, range } => {
            let [low, high] = bounds(cx, outer, range, &FOR_GENERATE_ELAB)?;
            if low < 0 && low <= high {
                cx.log.apply(&legality::EMPTY_RANGE, *span);
                return Err(FOR_GENERATE_ELAB
                    .rejects(*span, format!("expected naturals, found {low} to {high}")));
            }
            let ty = type_indication(cx, outer, &cx.program[*parameter].ty, *span)?;
            for value in low..=high {
                let mut scope =
                    Scope { copy: Some(format!("{label}({value})")), ..Scope::inside(outer) };
                scope
                    .bindings
                    .insert(*parameter, Binding::Constant(ty.clone(), Value::Natural(value)));
                copy(cx, partial, scope, generate)?;
            }
            FOR_GENERATE_ELAB.gives(())
        }
    }
}

fn copy<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial<'p, '_>,
    mut scope: Scope,
    Generate { block, span, .. }: &'p Generate,
) -> Result<(), Stop> {
    partial.descend(cx, *span, |cx, partial| {
        let first = partial.signals.len();
        signals(cx, partial, &mut scope, &block.declarations, *span)?;
        let scope = Rc::new(scope);
        partial.signals[first..]
            .iter_mut()
            .for_each(|signal| signal.generated_in = Some(scope.clone()));
        statements(cx, partial, &scope, &block.statements, *span)
    })
}
