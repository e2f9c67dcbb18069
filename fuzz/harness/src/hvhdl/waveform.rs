//! A trace as the signals of a waveform, with a scope for each instance, and as a table.

use std::io::{self, Write};

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::hvhdl::trace::Column;
use serde_json::Value;

use super::{Elaborated, show};
use crate::trace::{Place, Table, Trace, View};
use crate::waveform::scalars;

impl Elaborated {
    fn scalars<'a>(&'a self, state: &'a Value) -> impl Iterator<Item = Value> {
        self.interface.columns.iter().flat_map(|column| {
            let given = scalars(&state[&column.name]).cloned();
            given.chain(std::iter::repeat(Value::Null)).take(column.shape.scalars())
        })
    }
}

fn components<'a>(column: &'a Column, name: &'a str) -> impl Iterator<Item = String> {
    (0..column.shape.scalars()).map(|offset| column.shape.component(name, offset))
}

impl View for Elaborated {
    fn write_text(&self, trace: Trace, out: &mut dyn Write) -> io::Result<()> {
        show::write(&self.interface.columns, trace, self.options.last, out)
    }

    /// The clock is put back, so that the edges can be seen. Under `last` its level is not known.
    fn signals<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, Place>, Stop> {
        let top = &self.program[self.program.top].entity;
        let clock = self.program.clock.as_ref().filter(|_| !self.options.last);
        let mut places = Vec::from_iter(
            clock.map(|name| Place { scope: vec![top.clone()], name: name.clone() }),
        );
        for column in &self.interface.columns {
            let (path, own) = column.name.rsplit_once('.').unwrap_or(("", &column.name));
            let scope = [top.as_str()].into_iter().chain(path.split_terminator('.'));
            let scope: Vec<_> = scope.map(str::to_owned).collect();
            places.extend(components(column, own).map(|name| Place { scope: scope.clone(), name }));
        }
        Ok(Table::over(trace, places, move |position, state| {
            let level = clock.map(|_| Value::Bool(position % 2 == 1));
            level.into_iter().chain(self.scalars(state)).collect()
        }))
    }

    /// Under `last` there is one row, whose time the result does not give.
    fn sheet<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, String>, Stop> {
        let times = ["cycle", "edge"].into_iter().filter(|_| !self.options.last).map(str::to_owned);
        let names =
            self.interface.columns.iter().flat_map(|column| components(column, &column.name));
        Ok(Table::over(trace, times.chain(names).collect(), |position, state| {
            let time: [Value; 2] = match position.checked_sub(1) {
                Some(half) => [(half / 2).into(), Edge::BOTH[half % 2].name().into()],
                None => ["".into(), "initial".into()],
            };
            time.into_iter().filter(|_| !self.options.last).chain(self.scalars(state)).collect()
        }))
    }
}
