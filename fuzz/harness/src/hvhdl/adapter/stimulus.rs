//! The processes of a testbench: the reset, the clock, the inputs, and the count of stable states.
//!
//! Edge `k`, from 1, comes at `2k` ticks. The count goes up one tick after initialization and after
//! each edge, when nothing else moves.

use lockstep_semantics::hvhdl::Interface;
use lockstep_syntax::hvhdl::checked::{Direction, Reset, Spelling};
use lockstep_syntax::hvhdl::shape::{Scalar, Shape};
use lockstep_syntax::hvhdl::stimulus::{Edge, InputPort, Stimulus};
use lockstep_syntax::hvhdl::trace::Column;
use lockstep_syntax::{Case, Limit, Stop, deeper};

use super::bench::{COUNT, FINISHED};
use crate::hvhdl::{Elaborated, elaborated};

/// A design may hide `ns`.
const TICK: &str = "std.standard.ns";

/// What a run drives and shows.
pub struct Run {
    pub clock: Option<String>,
    pub reset: Option<Reset>,
    pub inputs: Vec<InputPort>,
    pub columns: Vec<Column>,
    pub last: bool,
    stimulus: Stimulus,
    cycles: u64,
    /// After this many cycles, each is like the one before.
    varying_cycles: u64,
}

impl Run {
    pub fn of(case: &Case) -> Result<Run, Stop> {
        let Elaborated { program, options, interface: Interface { inputs, columns, .. } } =
            elaborated(case)?;
        let (stimulus, cycles) = (Stimulus::new(&program, &inputs, &options)?, options.cycles());
        let varying_cycles = match options.random {
            Some(_) => cycles,
            None => cycles.min(options.inputs.len() as u64),
        };
        case.limits
            .check(Limit::Scalars, varying_cycles.saturating_mul(stimulus.width() as u64))?;
        if cycles >= i32::MAX as u64 / 2 {
            return Err(super::bench::beyond(format!("count the states of {cycles} cycles")));
        }
        let (clock, reset, last) = (program.clock, program.reset, options.last);
        Ok(Run { clock, reset, inputs, columns, last, stimulus, cycles, varying_cycles })
    }

    pub fn states(&self) -> u64 {
        1 + 2 * self.cycles
    }

    pub fn processes(&self) -> String {
        let toggle =
            |name: Option<&String>| name.map_or_default(|name| format!("{name} <= not {name};"));
        let release = toggle(self.reset.as_ref().map(|reset| &reset.name));
        let (edge, edges, rows) = (toggle(self.clock.as_ref()), 2 * self.cycles, self.rows());
        format!(
            "process begin
  {release}
  wait for {TICK};
  {COUNT} <= 1;
  for lockstep_edge in 1 to {edges} loop
    wait for {TICK};
    {edge}
    wait for {TICK};
    {COUNT} <= lockstep_edge + 1;
  end loop;
  wait for {TICK};
  report \"{FINISHED}\";
  wait;
end process;
process begin
{rows}  wait;
end process;
"
        )
    }

    /// Each input is assigned when it changes, in the delta cycle of the clock.
    fn rows(&self) -> String {
        let mut held: Vec<Scalar> = self.inputs.iter().flat_map(|it| it.default.clone()).collect();
        let mut cycle = |number| {
            let mut text = String::new();
            for edge in Edge::BOTH {
                let mut next = vec![0; held.len()];
                self.stimulus.fill(number, edge, &mut next);
                text += &format!("  wait for 2 * {TICK};\n{}", self.changes(&held, &next));
                held = next;
            }
            text
        };
        let mut text = String::new();
        if !self.inputs.is_empty() {
            text.extend((0..self.varying_cycles).map(&mut cycle));
        }
        let rest = self.cycles - self.varying_cycles;
        if rest > 0 && !self.stimulus.holds_through(self.varying_cycles) {
            let again = cycle(self.varying_cycles);
            text += &format!("  for lockstep_cycle in 1 to {rest} loop\n{again}  end loop;\n");
        }
        text
    }

    fn changes(&self, held: &[Scalar], next: &[Scalar]) -> String {
        let (mut text, mut start) = (String::new(), 0);
        for InputPort { name, shape, default, .. } in &self.inputs {
            let own = start..start + default.len();
            start = own.end;
            if held[own.clone()] != next[own.clone()] {
                text += &format!("  {name} <= {};\n", literal(shape, &next[own]));
            }
        }
        text
    }
}

/// The value made of these scalars, in VHDL.
pub fn literal(shape: &Shape, scalars: &[Scalar]) -> String {
    match shape {
        Shape::Boolean(Spelling::Boolean) => (scalars[0] != 0).to_string(),
        Shape::Boolean(_) => format!("'{}'", scalars[0]),
        Shape::Natural { names: Some(names), .. } => names[scalars[0] as usize].clone(),
        Shape::Natural { .. } => scalars[0].to_string(),
        Shape::Array { element, direction, .. } => {
            let chunks = scalars.chunks(element.scalars());
            let mut elements: Vec<_> = chunks.map(|it| deeper(|| literal(element, it))).collect();
            if *direction == Direction::Downto {
                elements.reverse();
            }
            match elements.iter().all(|element| *element == elements[0]) {
                true => format!("(others => {})", elements[0]),
                false => format!("({})", elements.join(", ")),
            }
        }
    }
}
