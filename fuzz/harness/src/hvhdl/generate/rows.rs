//! The run of a generated design: its generics, its rows of inputs, and what the trace shows.

use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::rows::Row;
use serde_json::Value;

use super::Generator;
use super::bound::{Actuals, Bound};
use super::designs::Design;
use super::scope::{Class, Place};
use super::types::Type;

impl Generator<'_, '_> {
    pub fn options(&mut self, top: &Design) -> Options {
        let (mut generics, mut actuals) = (Row::new(), Actuals::new());
        for generic in &top.generics {
            let value = match generic.default.as_ref().filter(|_| self.choices.coin()) {
                Some(default) => default.json.clone(),
                None => generics.entry(&generic.name).or_insert(self.cell(&generic.ty)).clone(),
            };
            actuals.extend(generic.unknown.clone().zip(value.as_i64().map(Bound::from)));
        }
        let inputs: Vec<_> = (top.ports.iter())
            .filter(|port| port.place.class == Class::Input)
            .filter(|port| !port.has_default || self.choices.chance(7, 8))
            .map(|port| Place { ty: port.place.ty.under(&actuals), ..port.place.clone() })
            .collect();
        let cycles = self.choices.range(3..=8);
        Options { generics, ..self.run(&inputs, cycles) }
    }

    pub fn run(&mut self, inputs: &[Place], cycles: u64) -> Options {
        let by_edge = self.choices.chance(1, 3);
        let mut held = Row::new();
        let mut rows = Vec::new();
        for _ in 0..cycles {
            // An input that keeps its value is as much a test of skipping work as one that changes.
            for input in inputs {
                if !held.contains_key(input.object()) || self.choices.chance(3, 4) {
                    held.insert(input.object().to_owned(), self.cell(&input.ty));
                }
            }
            let mut row = held.clone();
            if by_edge && self.choices.chance(2, 3) {
                let changing: Vec<_> = inputs.iter().filter(|_| self.choices.coin()).collect();
                let cell = |input: &Place| (input.object().to_owned(), self.cell(&input.ty));
                let falling = changing.into_iter().map(cell).collect();
                row.insert("falling".to_owned(), Value::Object(falling));
            }
            rows.push(row);
        }
        Options {
            inputs: rows,
            steps: self.choices.chance(1, 8).then(|| self.choices.range(0..=cycles + 4)),
            last: self.choices.chance(1, 16),
            deep: self.choices.chance(2, 3),
            ..Options::default()
        }
    }

    /// A value of a type with no unknown.
    pub fn cell(&mut self, ty: &Type) -> Value {
        match ty {
            Type::Truth(_) => self.choices.coin().into(),
            Type::Natural(range) => self.between(range.low.least(), range.high.most()).into(),
            Type::Enumeration(it) => self.choices.pick(&it.literals).as_str().into(),
            Type::Array(it) => (0..it.length.least()).map(|_| self.cell(&it.element)).collect(),
        }
    }
}
