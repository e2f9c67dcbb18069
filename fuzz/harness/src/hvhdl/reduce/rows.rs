//! Reductions of the run: its cycles, its rows and its switches.

use lockstep_semantics::Recorder;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::stimulus::{Edge, InputPort};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::rows::Row;
use lockstep_syntax::{Case, Mode};
use serde_json::Value;

use super::{Draft, Site};
use crate::Language;
use crate::hvhdl::{Hvhdl, elaborated, run_of, states};
use crate::reduction::halvings;

/// Ends the run sooner.
pub fn fewer_cycles(Draft { options, .. }: &mut Draft, site: &mut Site) {
    if let Some(steps) = options.steps.filter(|&steps| steps > 0)
        && let Some(fewer) = site.among(3)
    {
        options.steps = [None, Some(steps / 10), Some(steps / 2)][fewer];
    }
    let count = options.inputs.len();
    if let Some(lost) = halvings(count).find(|&lost| lost > 0 && site.here()) {
        options.inputs.truncate(count - lost);
    }
}

/// This changes the state in which the later rows come, so it waits until the design is cut down.
pub fn drop_rows(Draft { options, .. }: &mut Draft, site: &mut Site) {
    site.drop_some(&mut options.inputs);
}

pub fn simplify(Draft { options, .. }: &mut Draft, site: &mut Site) {
    options.deep &= !site.here();
    options.last &= !site.here();
    for row in &mut options.inputs {
        row.retain(|_, _| !site.here());
        row.values_mut().for_each(|cell| simplify_cell(cell, site));
    }
}

fn simplify_cell(cell: &mut Value, site: &mut Site) {
    match cell {
        Value::Array(cells) => cells.iter_mut().for_each(|cell| simplify_cell(cell, site)),
        Value::Object(cells) => cells.retain(|_, _| !site.here()),
        _ => {
            if let Some(value) = cell.as_u64().filter(|&value| value > 9)
                && let Some(smaller) = site.among(3)
            {
                *cell = [0, 9, value / 10][smaller].into();
            }
        }
    }
}

/// Drops the cells that are no longer values of inputs, and gives each needed input a value.
pub fn fit(case: &Case, options: &mut Options) {
    let Ok(interface) = elaborated(case).map(|it| it.interface) else { return };
    let needed = || interface.inputs.iter().filter(|port| port.needed);
    let must_give = case.mode == Mode::Run && options.random.is_none();
    if must_give && options.inputs.is_empty() && needed().next().is_some() {
        options.inputs.push(Row::new());
    }
    for row in &mut options.inputs {
        keep_inputs(row, &interface.inputs);
        for port in needed().filter(|_| must_give) {
            let rising = row.get(Edge::Rising.name()).and_then(Value::as_object);
            let mut keys = row.keys().chain(rising.into_iter().flat_map(Row::keys));
            if !keys.any(|key| port_named_by(key) == port.name) {
                row.insert(port.name.clone(), port.shape.write(&port.default));
            }
        }
    }
}

fn keep_inputs(row: &mut Row, inputs: &[InputPort]) {
    row.retain(|key, cell| match cell {
        Value::Object(at_one_edge) => {
            keep_inputs(at_one_edge, inputs);
            !at_one_edge.is_empty()
        }
        _ => inputs.iter().find(|port| port.name == port_named_by(key)).is_some_and(|port| {
            key.contains(['[', '(']) || port.shape.read(cell, &mut Vec::new()).is_ok()
        }),
    });
}

/// The port in a key such as `falling.v[2]`.
fn port_named_by(key: &str) -> String {
    let name = key.split_once('.').map_or(key, |(_, name)| name);
    name.split(['[', '(']).next().unwrap_or(name).trim().to_lowercase()
}

/// The states that the reference reaches, with the signals of every instance.
pub fn deep_trace(draft: &Draft) -> Vec<Value> {
    let options = Options { deep: true, last: false, ..draft.options.clone() };
    let (case, mut out) = (Case { run: run_of(&options), ..draft.printed() }, Produced::default());
    // A run that fails still has the states before the failure.
    let _ = Hvhdl.reference(&case, &mut Recorder::default(), &mut out);
    out.result.as_ref().map_or(Vec::new(), |result| states(result).to_vec())
}

/// Makes the rows give `input` the values that `signal` has in a trace. An edge gets the value that
/// is reached `lag` states before its own: 1 is what a register reads, and 0 what logic settles on.
pub fn replay(options: &mut Options, trace: &[Value], signal: &str, input: &str, lag: usize) {
    let cycles = options.inputs.len().max(trace.len() / 2);
    options.inputs.resize(cycles, options.inputs.last().cloned().unwrap_or_default());
    for (cycle, row) in options.inputs.iter_mut().enumerate() {
        let at = |state: usize| trace.get(state - lag).or(trace.last())?.get(signal);
        let (Some(rising), Some(falling)) = (at(2 * cycle + 1), at(2 * cycle + 2)) else { return };
        row.insert(input.to_owned(), rising.clone());
        if falling != rising {
            row.insert(format!("{}.{input}", Edge::Falling.name()), falling.clone());
        }
    }
}
