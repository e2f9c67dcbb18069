//! The full simulation, its loop and its cycle, initialization and stabilization (§1.6.1 to §1.6.6).

use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::stimulus::{Edge, Stimulus};
use lockstep_syntax::hvhdl::trace::Trace;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Limit, Span, Stop};

use super::Phase;
use super::concurrent::behavior;
use super::observe::{columns, first_event, inject, input_ports, sample};
use crate::Derived;
use crate::derivation::{Event, Moment};
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::{self, Observed, Run};
use crate::hvhdl::domains::{ElaboratedDesign, State};
use crate::hvhdl::statics::elaborate;

crate::rules! { Dynamic:
    FULL_SIM "hvhdl/full-sim" "FullSim, §1.6.1":
        "M ⊢ d ⇒ Δ, σ,  σ ⊢ d.cs init σ₀,  τ, σ₀ ⊢ d.cs → θ" => "M, E, τ ⊢ d full σ₀ :: θ";
    SIM_END "hvhdl/sim-end" "SimEnd, §1.6.2": "" => "0, σ ⊢ cs → []";
    SIM_LOOP "hvhdl/sim-loop" "SimLoop, §1.6.2":
        "τ > 0,  σ ⊢ cs ↑↓ σ′, σ″,  τ − 1, σ″ ⊢ cs → θ" => "τ, σ ⊢ cs → σ′ :: σ″ :: θ";
    SIM_CYC "hvhdl/sim-cyc" "SimCyc, §1.6.3":
        "inject↑(σ) ⊢ cs ↑ σ↑,  σ↑ ⊢ cs ⇝ σ′,  inject↓(σ′) ⊢ cs ↓ σ↓,  σ↓ ⊢ cs ⇝ σ″" => "σ ⊢ cs ↑↓ σ′, σ″";
    INIT "hvhdl/init" "Init, §1.6.4": "σ ⊢ cs runinit σ′,  σ′ ⊢ cs ⇝ σ₀" => "σ ⊢ cs init σ₀";
    STABILIZE_END "hvhdl/stabilize-end" "StabilizeEnd, §1.6.6": "σ ⊢ cs comb σ" => "σ ⊢ cs ⇝ σ";
    STABILIZE_LOOP "hvhdl/stabilize-loop" "StabilizeLoop, §1.6.6":
        "σ ⊢ cs comb σ′,  σ′ ≠ σ,  σ′ ⊢ cs ⇝ σ″" => "σ ⊢ cs ⇝ σ″";
}

crate::notes! { Erratum:
    CYCLE_COUNT "hvhdl/erratum-cycle-count" "Algorithm 1, SimLoop":
        "τ cycles are run, and they take their inputs in the order of time";
    STABILIZATION "hvhdl/erratum-stabilization" "StabilizeLoop, §1.6.6":
        "stabilization goes on until a round changes nothing";
}

struct Simulation<'a, 'p> {
    design: &'a ElaboratedDesign<'p>,
    stimulus: &'a Stimulus,
    options: &'a Options,
    span: Span,
    /// θ, as far as it has been derived.
    trace: Trace,
    observed: Observed,
}

/// Leaves the trace in `out`, whole or up to a failure.
pub fn full(cx: &mut Context, options: &Options, out: &mut Produced) -> Result<(), Stop> {
    let span = cx.program[cx.program.top].span;
    cx.judge(span, |cx| {
        let (design, default_state) = elaborate(cx)?;
        let stimulus = Stimulus::new(cx.program, &input_ports(&design, &default_state), options)?;
        let trace = Trace::new(columns(cx, &design, options.deep)?, options, cx.limits);
        let mut simulation = Simulation {
            design: &design,
            stimulus: &stimulus,
            options,
            span,
            trace,
            observed: Observed::default(),
        };
        let ending = simulation.run(cx, &default_state);
        if matches!(ending, Ok(()) | Err(Stop::Failed(_))) {
            out.result = Some(simulation.trace.result());
            simulation.observed.failed = ending.is_err();
            let (design, default_state, stimulus) = (&design, &default_state, &stimulus);
            let (cycles, observed) = (options.cycles(), simulation.observed);
            differences::record(cx, &Run { design, default_state, stimulus, cycles, observed });
        }
        FULL_SIM.gives(ending?)
    })
}

impl<'p> Simulation<'_, 'p> {
    /// The premises of FullSim after elaboration. SimLoop nests to the right, and is applied here
    /// once for each cycle.
    fn run(&mut self, cx: &mut Context<'p, '_>, default_state: &State) -> Result<(), Stop> {
        cx.log.tell(|| Event::Reaches(Moment::Start));
        let initial = cx.judge(self.span, |cx| self.init(cx, default_state));
        let mut state = initial.map_err(|stop| when(stop, "during initialization"))?;
        self.record(&state)?;
        for cycle in 0..self.options.cycles() {
            cx.fuel.refill();
            state = cx.judge(self.span, |cx| {
                cx.log.tell(|| Event::Reaches(Moment::Step(cycle)));
                cx.log.apply(&CYCLE_COUNT, self.span);
                SIM_LOOP.gives(cx.judge(self.span, |cx| self.cycle(cx, state, cycle))?)
            })?;
        }
        cx.log.tell(|| Event::Reaches(Moment::End));
        cx.log.apply(&SIM_END, self.span);
        Ok(())
    }

    fn init(&self, cx: &mut Context<'p, '_>, default_state: &State) -> Derived<State> {
        let state = behavior(cx, self.design, default_state, Phase::RunInit)?;
        INIT.gives(self.stabilize(cx, state)?)
    }

    fn cycle(&mut self, cx: &mut Context<'p, '_>, mut state: State, cycle: u64) -> Derived<State> {
        for edge in Edge::BOTH {
            let at = |stop, time| {
                when(stop, &format!("{time} the {} edge of cycle {cycle}", edge.name()))
                    .in_step(cycle)
            };
            cx.log.tell(|| Event::Reaches(Moment::Edge(cycle, edge)));
            let injected = inject(self.design, &state, self.stimulus, cycle, edge);
            let clocked = behavior(cx, self.design, &injected, Phase::Edge(edge))
                .map_err(|stop| at(stop, "at"))?;
            state = self.stabilize(cx, clocked).map_err(|stop| at(stop, "after"))?;
            self.record(&state)?;
        }
        SIM_CYC.gives(state)
    }

    fn stabilize(&self, cx: &mut Context<'p, '_>, mut state: State) -> Result<State, Stop> {
        let mut before = None;
        for _ in 0..cx.limits.get(Limit::Rounds) {
            let changed = cx.judge(self.span, |cx| {
                let next = behavior(cx, self.design, &state, Phase::Comb)?;
                if next == state {
                    return STABILIZE_END.gives(None);
                }
                cx.log.apply(&STABILIZATION, self.span);
                STABILIZE_LOOP.gives(Some(next))
            })?;
            match changed {
                Some(next) => before = Some(std::mem::replace(&mut state, next)),
                None => return Ok(state),
            }
        }
        let restless = before.and_then(|before| first_event(self.design, &before, &state));
        Err(cx.limits.exhausted(Limit::Rounds).at(restless.unwrap_or(self.span)))
    }

    fn record(&mut self, state: &State) -> Result<(), Stop> {
        let mut scalars = Vec::new();
        sample(self.design, state, self.options.deep, &mut scalars);
        self.observed.add(&scalars);
        self.trace.push(&scalars)
    }
}

/// Adds the time to the message of a failure.
fn when(mut stop: Stop, time: &str) -> Stop {
    if let Stop::Failed(failure) = &mut stop {
        failure.diagnostic.message += &format!(", {time}");
    }
    stop
}
