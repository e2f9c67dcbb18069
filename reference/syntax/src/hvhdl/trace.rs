//! The simulation trace θ of §1.6.1, as a result shows it.

use serde_json::{Map, Value};

use super::options::Options;
use super::shape::{Scalar, Shape};
use crate::limits::{Limit, Limits, SHOWN_PER_SCALAR};
use crate::stop::Stop;

/// A port or signal that the trace shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    /// Such as `count`, or `stages(2).adder.carry` below the top level.
    pub name: String,
    pub shape: Shape,
}

/// Collects stable states. A state is the scalars of all columns, end to end.
#[derive(Clone, Debug)]
pub struct Trace {
    columns: Vec<Column>,
    last: bool,
    limits: Limits,
    states: usize,
    scalars: Vec<Scalar>,
    /// The size of the states that were taken out, which still count towards the limit.
    taken: usize,
}

impl Trace {
    pub fn new(columns: Vec<Column>, options: &Options, limits: &Limits) -> Self {
        Trace {
            columns,
            last: options.last,
            limits: *limits,
            states: 0,
            scalars: Vec::new(),
            taken: 0,
        }
    }

    /// Adds a state, which under `last` replaces the one before.
    pub fn push(&mut self, state: &[Scalar]) -> Result<(), Stop> {
        if self.last {
            (self.states, self.taken) = (0, 0);
            self.scalars.clear();
        }
        self.states += 1;
        let size = self.taken + self.states + self.scalars.len() + state.len();
        self.limits.check(Limit::Scalars, size as u64 / SHOWN_PER_SCALAR)?;
        self.scalars.extend_from_slice(state);
        Ok(())
    }

    /// Takes out the states so far, which the result then lacks.
    pub fn take(&mut self) -> Vec<Value> {
        let states = self.states();
        self.taken += std::mem::take(&mut self.states) + self.scalars.len();
        self.scalars.clear();
        states
    }

    /// `{"trace": [...]}`.
    pub fn result(&self) -> Value {
        Value::Object(Map::from_iter([("trace".to_owned(), self.states().into())]))
    }

    fn states(&self) -> Vec<Value> {
        let mut rest = &self.scalars[..];
        let states = (0..self.states).map(|_| {
            let cells = self.columns.iter().map(|column| {
                let (own, others) = rest.split_at(column.shape.scalars());
                rest = others;
                (column.name.clone(), column.shape.write(own))
            });
            Value::Object(cells.collect())
        });
        states.collect()
    }
}
