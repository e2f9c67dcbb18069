//! Where the rules are meant, and standard VHDL differs.
//!
//! Each difference is an open point. `warnings` finds the places where one may matter. Whether a
//! run really depends on one is found by experiment: `standard` runs the design again as VHDL
//! would, and if the trace is another, once more for each difference by itself. `legality` has the
//! differences in what is accepted at all.

mod flow;
pub mod legality;
mod netlist;
mod process;
mod standard;
pub mod warnings;

use std::hash::{DefaultHasher, Hasher};

use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::Stimulus;

use self::netlist::Netlist;
pub use self::standard::takes_a_delta;
use super::context::Context;
use super::domains::{ElaboratedDesign, State};
use crate::Rule;

crate::notes! { OpenPoint:
    VARIABLES "hvhdl/open-variable-persistence" "Remark 6":
        "a variable starts afresh in each run of its process; in VHDL it keeps its value";
    pub SENSITIVITY "hvhdl/open-sensitivity" "PsComb, §1.6.6":
        "every process runs in every round; in VHDL, only after an event in its sensitivity list";
    UNINITIALIZED "hvhdl/open-uninitialized" "DefaultVBool, §1.5.7":
        "a std_logic starts as '0'; in VHDL it starts as 'U'";
    STRICT_OPERATORS "hvhdl/open-strict-operators" "BoolBinOp, §1.6.9":
        "both operands of a logical operator are evaluated; VHDL may skip the second";
    UNCLOCKED_STATEMENTS "hvhdl/open-unclocked-statements" "PsComb, §1.6.6":
        "a clocked process runs its unclocked statements in every round; in VHDL, only when it is woken";
    INPUT_GLITCH "hvhdl/open-input-glitch" "PsRENoClk, PsFENoClk, §1.6.5":
        "unclocked processes see new inputs only after the edge; in VHDL they see them with it";
    PORT_EXPRESSION "hvhdl/open-port-expression" "MapIPSimple, §1.6.7":
        "an expression in a port map takes no time; in VHDL it takes a delta cycle";
    RESET_ONCE "hvhdl/open-reset-once" "Init, §1.6.4":
        "reset blocks run once, on the default state; in VHDL, for as long as the reset is held";
}

/// One way in which a simulation can follow VHDL and not the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Departure {
    PersistentVariables,
    Sensitivity,
    Uninitialized,
    ShortCircuit,
    ClockedSensitivity,
    InputsWithTheEdge,
    PortExpressionDelta,
    /// An output port's default value reaches its actual before any process runs.
    PortDefaults,
    /// The reset is held until the design is stable, and not released at once.
    HeldReset,
}

const DEPARTURES: [(Departure, &Rule); 9] = [
    (Departure::PersistentVariables, &VARIABLES),
    (Departure::Sensitivity, &SENSITIVITY),
    (Departure::Uninitialized, &UNINITIALIZED),
    (Departure::ShortCircuit, &STRICT_OPERATORS),
    (Departure::ClockedSensitivity, &UNCLOCKED_STATEMENTS),
    (Departure::InputsWithTheEdge, &INPUT_GLITCH),
    (Departure::PortExpressionDelta, &PORT_EXPRESSION),
    (Departure::PortDefaults, &RESET_ONCE),
    (Departure::HeldReset, &RESET_ONCE),
];

#[derive(Clone, Copy)]
struct Departures(u16);

impl Departures {
    const NONE: Departures = Departures(0);
    const ALL: Departures = Departures(u16::MAX);

    fn has(self, departure: Departure) -> bool {
        self.0 >> departure as u16 & 1 == 1
    }

    fn toggled(self, departure: Departure) -> Self {
        Departures(self.0 ^ 1 << departure as u16)
    }
}

/// What a run has shown, in constant memory.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Observed {
    /// How many scalars a state of the trace has.
    width: usize,
    states: u64,
    digest: u64,
    pub failed: bool,
}

impl Observed {
    pub fn add(&mut self, state: &[Scalar]) {
        self.add_cells(state.iter().map(|&scalar| scalar.into()));
    }

    fn add_cells(&mut self, state: impl ExactSizeIterator<Item = i64>) {
        // In a cheaper hash, which only adds and multiplies, two 'U's cancel each other.
        let mut hasher = DefaultHasher::new();
        hasher.write_u64(self.digest);
        self.width = state.len();
        state.for_each(|cell| hasher.write_i64(cell));
        self.digest = hasher.finish();
        self.states += 1;
    }
}

/// A run that has ended, by the rules.
pub struct Run<'a, 'p> {
    pub design: &'a ElaboratedDesign<'p>,
    pub default_state: &'a State,
    pub stimulus: &'a Stimulus,
    pub cycles: u64,
    pub observed: Observed,
}

/// Records the open points on which the run depends.
pub fn record(cx: &mut Context, run: &Run) {
    let netlist = Netlist::new(run.design, run.default_state, &cx.program.objects);
    let (program, limits) = (cx.program, cx.limits);
    let under = |departures| standard::simulate(program, &netlist, run, departures, limits);
    let released_at_once =
        program.reset.as_ref().map(|_| Departures::ALL.toggled(Departure::HeldReset));
    let mut testbenches = [Departures::ALL].into_iter().chain(released_at_once);
    let Some((vhdl, observed)) =
        testbenches.find_map(|it| Some((it, under(it))).filter(|it| it.1 != run.observed))
    else {
        return;
    };
    let those = |matters: &dyn Fn(Departure) -> bool| -> Vec<&Rule> {
        DEPARTURES.iter().filter(|(it, _)| matters(*it)).map(|(_, point)| *point).collect()
    };
    let mut points = those(&|it| under(Departures::NONE.toggled(it)) != run.observed);
    if points.is_empty() {
        // No departure changes the trace alone, so it takes several together.
        points = those(&|it| under(vhdl.toggled(it)) != observed);
    }
    if points.is_empty() {
        points = those(&|_| true);
    }
    points.into_iter().for_each(|point| cx.log.apply(point, run.design.source.span));
}
