//! A trace as the signals of a waveform, with a scope for each instance.

use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::hvhdl::trace::Column;
use serde_json::Value;

use crate::language::Signal;

/// The clock is put back, so that the edges can be seen. Under `last` its level is not known.
pub fn signals(program: &Program, columns: &[Column], states: &[Value], last: bool) -> Vec<Signal> {
    let top = &program[program.top].entity;
    let mut signals = Vec::new();
    if let Some(clock) = program.clock.clone().filter(|_| !last) {
        let values = (0..states.len()).map(|position| Value::Bool(position % 2 == 1)).collect();
        signals.push(Signal { scope: vec![top.clone()], name: clock, values });
    }
    for Column { name, shape } in columns {
        let (path, own) = name.rsplit_once('.').unwrap_or(("", name));
        let scope: Vec<_> = [top.as_str()]
            .into_iter()
            .chain(path.split_terminator('.'))
            .map(str::to_owned)
            .collect();
        let over_time: Vec<_> = states.iter().map(|state| scalars(&state[name])).collect();
        signals.extend((0..shape.scalars()).map(|offset| {
            Signal {
                scope: scope.clone(),
                name: shape.component(own, offset),
                values: over_time
                    .iter()
                    .map(|state| state.get(offset).map_or(Value::Null, |&it| it.clone()))
                    .collect(),
            }
        }));
    }
    signals
}

fn scalars(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(elements) => elements.iter().flat_map(scalars).collect(),
        scalar => vec![scalar],
    }
}
