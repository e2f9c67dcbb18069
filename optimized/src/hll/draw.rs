//! `hll/draw`: fills the inputs that are random at every step in one loop, which looks at no row.
//! `proofs-notes/hll/optimizations.md` has the argument.

use lockstep_syntax::hll::stimulus::{Drawn, Input};

use super::lower::Port;
use crate::PassCounts;
use crate::circuit::{Machine, Register};

pub struct Draws(Vec<(Register, Drawn)>);

impl Draws {
    /// Takes out of `ports` those that it will fill.
    pub fn take(ports: &mut Vec<Port>, inputs: &[Input], passes: &mut PassCounts) -> Self {
        let mut draws = Vec::new();
        ports.retain(|port| {
            let drawn = inputs[port.input].drawn().filter(|_| port.ahead == 0);
            draws.extend(drawn.map(|drawn| (port.register, drawn)));
            drawn.is_none()
        });
        passes.add("hll/draw", draws.len() as u64);
        Draws(draws)
    }

    pub fn fill(&self, machine: &mut Machine, step: u64) {
        machine.set_words(self.0.iter().map(|&(register, drawn)| (register, drawn.at(step))));
    }
}
