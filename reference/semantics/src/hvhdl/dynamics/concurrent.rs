//! Concurrent statements, in each of the four phases (§1.6.4 to §1.6.6).
//!
//! The definition has one set of rules for each phase. They differ only in the flag that they pass
//! on, and in that an edge skips the processes that are not clocked.

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::checked::OutputAssociation;
use lockstep_syntax::hvhdl::stimulus::Edge;

use super::expressions::Environment;
use super::port_map::{map_inputs, map_outputs};
use super::statements::Execution;
use super::{Phase, Write, Written};
use crate::derivation::{Event, Region};
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{
    Behavior, Component, ElaboratedDesign, Process, State, Value, Variables,
};
use crate::{Derived, Rule};

crate::rules! { Dynamic:
    PS_RUNINIT "hvhdl/ps-runinit" "PsRunInit, §1.6.4":
        "σ, σ, Δ(p) ⊢ ss ⇒ σ′, with the flag i" => "σ ⊢ process (p, sl, vars, ss) runinit σ′";
    COMP_RUNINIT "hvhdl/comp-runinit" "CompRunInit, §1.6.4":
        "i maps σ(c) to σc′,  σc′ ⊢ D(e).cs runinit σc″,  o maps σc″ into σ′" => "σ ⊢ comp (c, e, g, i, o) runinit σ′(c) ← σc″";
    PAR_RUNINIT "hvhdl/par-runinit" "ParRunInit, §1.6.4":
        "σ ⊢ cs runinit σ′,  σ ⊢ cs′ runinit σ″" => "σ ⊢ cs || cs′ runinit merge(σ, σ′, σ″)";
    NULL_RUNINIT "hvhdl/null-runinit" "NullRunInit, §1.6.4": "" => "σ ⊢ null runinit σ";
    PS_RE_NO_CLK "hvhdl/ps-re-no-clk" "PsRENoClk, §1.6.5": "clk ∉ sl" => "σ ⊢ process (p, sl, vars, ss) ↑ σ";
    PS_RE_CLK "hvhdl/ps-re-clk" "PsREClk, §1.6.5":
        "clk ∈ sl,  σ, σ, Δ(p) ⊢ ss ⇒ σ′, with the flag ↑" => "σ ⊢ process (p, sl, vars, ss) ↑ σ′";
    PS_FE_NO_CLK "hvhdl/ps-fe-no-clk" "PsFENoClk, §1.6.5": "clk ∉ sl" => "σ ⊢ process (p, sl, vars, ss) ↓ σ";
    PS_FE_CLK "hvhdl/ps-fe-clk" "PsFEClk, §1.6.5":
        "clk ∈ sl,  σ, σ, Δ(p) ⊢ ss ⇒ σ′, with the flag ↓" => "σ ⊢ process (p, sl, vars, ss) ↓ σ′";
    COMP_RE "hvhdl/comp-re" "CompRE, §1.6.5":
        "i maps σ(c) to σc′,  σc′ ⊢ D(e).cs ↑ σc″,  o maps σc″ into σ′" => "σ ⊢ comp (c, e, g, i, o) ↑ σ′(c) ← σc″";
    COMP_FE "hvhdl/comp-fe" "CompFE, §1.6.5":
        "i maps σ(c) to σc′,  σc′ ⊢ D(e).cs ↓ σc″,  o maps σc″ into σ′" => "σ ⊢ comp (c, e, g, i, o) ↓ σ′(c) ← σc″";
    PAR_RE "hvhdl/par-re" "ParRE, §1.6.5": "σ ⊢ cs ↑ σ′,  σ ⊢ cs′ ↑ σ″" => "σ ⊢ cs || cs′ ↑ merge(σ, σ′, σ″)";
    PAR_FE "hvhdl/par-fe" "ParFE, §1.6.5": "σ ⊢ cs ↓ σ′,  σ ⊢ cs′ ↓ σ″" => "σ ⊢ cs || cs′ ↓ merge(σ, σ′, σ″)";
    NULL_RE "hvhdl/null-re" "NullRE, §1.6.5": "" => "σ ⊢ null ↑ σ";
    NULL_FE "hvhdl/null-fe" "NullFE, §1.6.5": "" => "σ ⊢ null ↓ σ";
    PS_COMB "hvhdl/ps-comb" "PsComb, §1.6.6":
        "σ, σ, Δ(p) ⊢ ss ⇒ σ′, with the flag c" => "σ ⊢ process (p, sl, vars, ss) comb σ′";
    COMP_COMB "hvhdl/comp-comb" "CompComb, §1.6.6":
        "i maps σ(c) to σc′,  σc′ ⊢ D(e).cs comb σc″,  o maps σc″ into σ′" => "σ ⊢ comp (c, e, g, i, o) comb σ′(c) ← σc″";
    PAR_COMB "hvhdl/par-comb" "ParComb, §1.6.6":
        "σ ⊢ cs comb σ′,  σ ⊢ cs′ comb σ″" => "σ ⊢ cs || cs′ comb merge(σ, σ′, σ″)";
    NULL_COMB "hvhdl/null-comb" "NullComb, §1.6.6": "" => "σ ⊢ null comb σ";
}

crate::notes! { Erratum:
    OUTPUTS_AFTER_BODY "hvhdl/erratum-outputs-after-body" "CompRunInit, CompRE, CompFE":
        "the output port map reads the state after the instance's behavior has run";
    EVENTS "hvhdl/erratum-events" "SigAssign, IdxSigAssign":
        "a signal has an event if the last value written differs from the current one";
}

/// The rules of one phase.
struct Rules {
    process: &'static Rule,
    /// For a process that the phase does not run, if it skips any.
    unclocked: Option<&'static Rule>,
    component: &'static Rule,
    parallel: &'static Rule,
    null: &'static Rule,
}

fn rules(phase: Phase) -> Rules {
    let (process, unclocked, component, parallel, null) = match phase {
        Phase::RunInit => (&PS_RUNINIT, None, &COMP_RUNINIT, &PAR_RUNINIT, &NULL_RUNINIT),
        Phase::Edge(Edge::Rising) => (&PS_RE_CLK, Some(&PS_RE_NO_CLK), &COMP_RE, &PAR_RE, &NULL_RE),
        Phase::Edge(Edge::Falling) => {
            (&PS_FE_CLK, Some(&PS_FE_NO_CLK), &COMP_FE, &PAR_FE, &NULL_FE)
        }
        Phase::Comb => (&PS_COMB, None, &COMP_COMB, &PAR_COMB, &NULL_COMB),
    };
    Rules { process, unclocked, component, parallel, null }
}

/// The instances around a design, innermost first, for messages.
#[derive(Clone, Copy)]
struct Enclosing<'a> {
    component: &'a Component<'a>,
    outer: Option<&'a Enclosing<'a>>,
}

/// One design in one phase, with the state from which all its statements start.
#[derive(Clone, Copy)]
struct Step<'a> {
    phase: Phase,
    signals: &'a [Value],
    components: &'a [State],
    enclosing: Option<&'a Enclosing<'a>>,
}

/// `σ ⊢ cs → σ′` for the top level, by the relation of the phase.
pub fn behavior<'p>(
    cx: &mut Context<'p, '_>,
    design: &ElaboratedDesign<'p>,
    state: &State,
    phase: Phase,
) -> Result<State, Stop> {
    Step { phase, signals: &state.signals, components: &state.components, enclosing: None }
        .behavior(cx, design)
}

impl Step<'_> {
    fn behavior<'p>(
        self,
        cx: &mut Context<'p, '_>,
        design: &ElaboratedDesign<'p>,
    ) -> Result<State, Stop> {
        let span = design.source.span;
        if design.behavior.is_empty() {
            cx.log.apply(rules(self.phase).null, span);
        }
        let (mut written, mut components) = (Written::new(), Vec::new());
        cx.each_independent(rules(self.phase).parallel, span, &design.behavior, |cx, behavior| {
            match behavior {
                Behavior::Process(it) => {
                    cx.judge(it.source.span, |cx| self.process(cx, it, &mut written))
                }
                Behavior::Component(it) => {
                    components
                        .push(cx.judge(it.source.span, |cx| self.component(cx, it, &mut written))?);
                    Ok(())
                }
            }
        })?;
        cx.log.tell(|| Event::Merges);
        Ok(State { signals: merge(cx, design, self.signals, written)?, components })
    }

    fn process<'p>(
        self,
        cx: &mut Context<'p, '_>,
        process: &Process<'p>,
        written: &mut Written,
    ) -> Derived<()> {
        let Process { source, scope, variables } = process;
        if let Some(skipped) = rules(self.phase).unclocked.filter(|_| !source.clocked) {
            return skipped.gives(());
        }
        cx.fuel.burn(variables.values().map(|(_, value)| value.size()).sum())?;
        let mut execution = Execution {
            phase: self.phase,
            scope,
            signals: self.signals,
            written,
            variables: variables.clone(),
        };
        cx.log.tell(|| Event::Enters(Region::Body));
        let ran = execution.run(cx, &source.body, source.span).map_err(|stop| {
            let name = source
                .label
                .as_ref()
                .map(|label| format!("the process `{}`", scope.qualified(label)));
            self.locate(cx, stop, name)
        });
        cx.log.tell(|| Event::Leaves);
        rules(self.phase).process.gives(ran?)
    }

    /// Gives the new state of the instance.
    fn component<'p>(
        self,
        cx: &mut Context<'p, '_>,
        component: &Component<'p>,
        written: &mut Written,
    ) -> Derived<State> {
        let before = &self.components[component.position];
        let (variables, resetting) = (&Variables::default(), self.phase == Phase::RunInit);
        let env =
            Environment { scope: &component.scope, signals: self.signals, variables, resetting };
        let enclosing = Some(&Enclosing { component, outer: self.enclosing });

        let mut signals = before.signals.clone();
        let mapped = map_inputs(cx, env, component, &mut signals);
        mapped.map_err(|stop| {
            Step { enclosing, ..self }.locate(cx, stop, Some("the port map".to_owned()))
        })?;
        let inner = Step {
            phase: self.phase,
            signals: &signals,
            components: &before.components,
            enclosing,
        };
        cx.log.tell(|| Event::Enters(Region::Instance(component.label())));
        let after = inner.behavior(cx, &component.design);
        cx.log.tell(|| Event::Leaves);
        let after = after?;
        map_outputs(cx, env, component, &after.signals, written)?;

        let has_changed = |OutputAssociation { formal, actual, .. }: &OutputAssociation| {
            let (_, port) = component.design.scope.signal(formal.port);
            actual.is_some() && after.signals[port.0] != before.signals[port.0]
        };
        if self.phase != Phase::Comb && component.source.outputs.iter().any(has_changed) {
            cx.log.apply(&OUTPUTS_AFTER_BODY, component.source.span);
        }
        rules(self.phase).component.gives(after)
    }

    /// Adds the statement and the instance to the message of a failure.
    fn locate(self, cx: &Context, mut stop: Stop, statement: Option<String>) -> Stop {
        if let Stop::Failed(failure) = &mut stop {
            let around = std::iter::successors(self.enclosing, |enclosing| enclosing.outer);
            let mut path: Vec<_> = around.map(|it| it.component.label()).collect();
            path.push(cx.program[cx.program.top].entity.clone());
            path.reverse();
            let statement = statement.map_or_default(|statement| statement + " of ");
            failure.diagnostic.message += &format!(", in {statement}`{}`", path.join("."));
        }
        stop
    }
}

/// `merge`, of all the statements at once. No scalar has two drivers, so their order is immaterial.
fn merge(
    cx: &mut Context,
    design: &ElaboratedDesign,
    current: &[Value],
    written: Written,
) -> Result<Vec<Value>, Stop> {
    cx.fuel.burn(current.iter().map(Value::size).sum())?;
    let mut merged = current.to_vec();
    for Write { signal, offsets, value } in written {
        let place = merged[signal.0].at_mut(&offsets);
        if *place != value && *current[signal.0].at(&offsets) == value {
            cx.log.apply(&EVENTS, design.signals[signal.0].object.span);
        }
        *place = value;
    }
    Ok(merged)
}
