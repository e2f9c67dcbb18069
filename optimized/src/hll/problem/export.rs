//! The obligations of a model in the AIGER format.

use lockstep_syntax::Stop;
use lockstep_syntax::hll::{codes, stimulus};
use rustc_hash::FxHashMap;

use super::questions::{Group, Posed};
use super::{Item, Problem, Question, Section};
use crate::circuit::blast::{Cone, Encoding, Legend, Literal};
use crate::prove::Aim;

/// The first line of the comment, by which a file of ours is known.
pub const SIGNATURE: &str = "Written by Lockstep.";

impl Problem<'_> {
    /// One output for each obligation. It is true where the obligation fails within the constraints.
    pub fn to_aiger(&self, encoding: Encoding) -> Result<Vec<u8>, Stop> {
        let items: Vec<Item> = self.items(Section::Obligations).collect();
        let questions: Vec<_> = items.iter().copied().map(Question::Holds).collect();
        let Group { graph, posed } =
            self.untimed(|allowance| self.group(&items, &questions, allowance))?;
        let mut names: FxHashMap<Literal, String> = FxHashMap::default();
        for (&input, feed) in &graph.feeds {
            let input = &self.unfolded.inputs[input];
            let stream = self.model.stream(input.stream);
            let name =
                stimulus::input_name(stream, &codes::follow(self.model, &stream.ty, &input.path).1);
            for (word, ahead, at_start) in feed.words() {
                let when = match ahead {
                    _ if at_start => format!(" in row {ahead}"),
                    0 => String::new(),
                    _ => format!(" {ahead} ahead"),
                };
                let free: Vec<_> = word.bits().iter().filter(|bit| bit.gate() != 0).collect();
                for (position, &&bit) in free.iter().enumerate() {
                    let part = if free.len() > 1 { format!(" bit {position}") } else { "".into() };
                    names.insert(bit, format!("{name}{part}{when}"));
                }
            }
        }
        let bad = |posed: &Posed| match posed.aim {
            Aim::Never { bad, .. } => bad,
            Aim::Forever(_) => unreachable!("an obligation is a safety property"),
        };
        let cone = Cone::of(&graph.aig, &posed.iter().map(bad).collect::<Vec<_>>());
        let output = |(number, posed): (usize, &Posed)| match posed.horizon {
            0 => format!("obligation {number} fails"),
            late => format!("obligation {number} failed {late} before"),
        };
        let legend = Legend {
            inputs: cone.inputs().iter().map(|input| names[input].clone()).collect(),
            outputs: (1..).zip(&posed).map(output).collect(),
            comment: format!("{SIGNATURE}\nThe constraints are part of each output."),
        };
        Ok(cone.to_aiger(encoding, &legend))
    }
}
