//! The rows of inputs, and the other keys of `run`.

use lockstep_syntax::json;
use serde_json::{Map, Value};

use super::Generator;
use super::shape::{Shape, field_name};

/// An input, by its name in the rows.
pub struct Column {
    pub name: String,
    pub shape: Shape,
    /// The first value of a memory, which only the first row gives.
    pub initial: bool,
}

impl Generator<'_, '_> {
    /// Mostly a few. A model that is not large may run for long.
    pub fn step_count(&mut self) -> usize {
        if self.nodes <= 100 && self.choices.chance(1, 12) {
            return self.choices.range(20..=(4000 / self.nodes.max(25)));
        }
        self.choices.weighted(&[(1, 1), (3, 3), (8, 5), (3, 7), (1, 12)])
    }

    pub fn run_options(&mut self, steps: usize) -> Map<String, Value> {
        // `X` reads rows past the last step, and past the last row that row holds.
        let count = (steps + self.choices.below(4)).saturating_sub(1).max(1);
        let mut columns = std::mem::take(&mut self.columns);
        let is_random = !self.choices.is_portable() && self.choices.chance(1, 10);
        columns.retain(|_| !is_random || self.choices.coin());
        let rows = (0..count).map(|row| {
            let given = columns.iter().filter(|column| row == 0 || !column.initial);
            given.map(|column| (column.name.clone(), self.cell(&column.shape))).collect::<Value>()
        });
        let mut run = Map::from_iter([("inputs".to_owned(), rows.collect())]);
        if count != steps {
            run.insert("steps".to_owned(), steps.into());
        }
        if is_random {
            run.insert("random".to_owned(), self.choices.range(0..=u16::MAX).into());
        }
        if self.choices.chance(1, 16) {
            run.insert("last".to_owned(), true.into());
        }
        if let Some(bits) = self.default_int_bits {
            run.insert("default_int_bits".to_owned(), bits.into());
        }
        run
    }

    fn cell(&mut self, shape: &Shape) -> Value {
        match shape {
            Shape::Bool => self.choices.coin().into(),
            Shape::Int(_) => unreachable!("an input is sized"),
            Shape::Range(low, high) => json::integer(&self.choices.integer(low, high)),
            Shape::Enum(_) | Shape::Sort(_) => {
                let rank = self.choices.below(self.cardinal(shape));
                self.names.qualified(&self.labelled(shape).values[rank]).into()
            }
            Shape::Tuple(fields) => fields.iter().map(|field| self.cell(field)).collect(),
            Shape::Struct(fields) => fields
                .iter()
                .enumerate()
                .map(|(i, field)| (field_name(i), self.cell(field)))
                .collect(),
            Shape::Array(domains, _) | Shape::Function(domains, _) => {
                let item = shape.without_first_domain();
                (0..self.cardinal(&domains[0])).map(|_| self.cell(&item)).collect()
            }
        }
    }
}
