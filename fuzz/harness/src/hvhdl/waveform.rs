//! A trace as the signals of a waveform, with a scope for each instance, and as a table.

use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::hvhdl::trace::Column;
use serde_json::Value;

use super::Elaborated;
use crate::language::Signal;
use crate::sheet::Sheet;
use crate::waveform::scalars;

impl Elaborated {
    /// The clock is put back, so that the edges can be seen. Under `last` its level is not known.
    pub fn waveform(&self, states: &[Value]) -> Vec<Signal> {
        let program = &self.program;
        let top = &program[program.top].entity;
        let mut signals = Vec::new();
        if let Some(clock) = program.clock.clone().filter(|_| !self.options.last) {
            let values = (0..states.len()).map(|position| Value::Bool(position % 2 == 1)).collect();
            signals.push(Signal { scope: vec![top.clone()], name: clock, values });
        }
        for column in &self.interface.columns {
            let (path, own) = column.name.rsplit_once('.').unwrap_or(("", &column.name));
            let scope = [top.as_str()].into_iter().chain(path.split_terminator('.'));
            let scope: Vec<_> = scope.map(str::to_owned).collect();
            signals.extend(over_time(column, states).map(|(offset, values)| Signal {
                scope: scope.clone(),
                name: column.shape.component(own, offset),
                values,
            }));
        }
        signals
    }

    /// A row for each state. Under `last` there is one, whose time the result does not give.
    pub fn sheet(&self, states: &[Value]) -> Sheet {
        let mut sheet = Sheet::default();
        if !self.options.last {
            let cycles = (0..).flat_map(|cycle: u64| [Value::from(cycle), cycle.into()]);
            let edges = Edge::BOTH.into_iter().map(Edge::name).cycle();
            sheet.push("cycle", [Value::from("")].into_iter().chain(cycles).take(states.len()));
            sheet.push("edge", ["initial"].into_iter().chain(edges).take(states.len()));
        }
        for column in &self.interface.columns {
            for (offset, values) in over_time(column, states) {
                sheet.push(column.shape.component(&column.name, offset), values);
            }
        }
        sheet
    }
}

/// The offset of each scalar of a column, and its value in each state.
fn over_time(column: &Column, states: &[Value]) -> impl Iterator<Item = (usize, Vec<Value>)> {
    let states: Vec<Vec<_>> =
        states.iter().map(|state| scalars(&state[&column.name]).collect()).collect();
    (0..column.shape.scalars()).map(move |offset| {
        let value = |state: &Vec<&Value>| state.get(offset).map_or(Value::Null, |&it| it.clone());
        (offset, states.iter().map(value).collect())
    })
}
