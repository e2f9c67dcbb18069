//! What passes between a simulation and its environment: inputs going in, and states coming out.

use lockstep_syntax::hvhdl::checked::Class;
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::{Edge, InputPort, Stimulus};
use lockstep_syntax::hvhdl::trace::Column;
use lockstep_syntax::{Span, Stop, deeper};

use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{Component, ElaboratedDesign, State};

pub fn input_ports(design: &ElaboratedDesign, default_state: &State) -> Vec<InputPort> {
    let signals = design.signals.iter().zip(&default_state.signals);
    let inputs =
        signals.filter(|(signal, _)| signal.object.class == Class::Input).map(|(port, value)| {
            let mut default = Vec::new();
            value.flatten(&mut default);
            let needed = port.object.is_read && port.object.value.is_none();
            InputPort { name: port.object.name.clone(), shape: port.ty.clone(), default, needed }
        });
    inputs.collect()
}

/// `Inject` (Definition 4).
pub fn inject(
    design: &ElaboratedDesign,
    state: &State,
    stimulus: &Stimulus,
    cycle: u64,
    edge: Edge,
) -> State {
    let mut scalars = vec![0; stimulus.width()];
    stimulus.fill(cycle, edge, &mut scalars);
    let (mut injected, mut scalars) = (state.clone(), scalars.into_iter());
    for (signal, value) in design.signals.iter().zip(&mut injected.signals) {
        if signal.object.class == Class::Input {
            value.overwrite(&mut scalars);
        }
    }
    injected
}

/// Something that a trace shows of a design.
pub enum Shown<'d, 'p> {
    Signal(usize),
    Instance(&'d Component<'p>),
}

/// In source order. Only under `deep` are generate statements and instances entered.
pub fn shown<'d, 'p>(design: &'d ElaboratedDesign<'p>, deep: bool) -> Vec<Shown<'d, 'p>> {
    let (mut shown, mut next) = (Vec::new(), 0);
    for component in design.components().filter(|_| deep) {
        shown.extend((next..component.signals_before).map(Shown::Signal));
        shown.push(Shown::Instance(component));
        next = component.signals_before;
    }
    let rest = (next..design.signals.len())
        .filter(|&signal| deep || design.signals[signal].generated_in.is_none());
    shown.extend(rest.map(Shown::Signal));
    shown
}

pub fn columns(
    cx: &mut Context,
    design: &ElaboratedDesign,
    deep: bool,
) -> Result<Vec<Column>, Stop> {
    let mut columns = Vec::new();
    add_columns(cx, design, deep, "", &mut columns)?;
    Ok(columns)
}

fn add_columns(
    cx: &mut Context,
    design: &ElaboratedDesign,
    deep: bool,
    prefix: &str,
    columns: &mut Vec<Column>,
) -> Result<(), Stop> {
    shown(design, deep).into_iter().try_for_each(|shown| match shown {
        Shown::Signal(signal) => {
            let signal = &design.signals[signal];
            let name = signal
                .generated_in
                .as_ref()
                .unwrap_or(&design.scope)
                .qualified(&signal.object.name);
            // Names grow with the depth of the hierarchy, so they are paid for by length.
            cx.fuel.burn((prefix.len() + name.len()) as u64 / 8)?;
            columns.push(Column { name: format!("{prefix}{name}"), shape: signal.ty.clone() });
            Ok(())
        }
        Shown::Instance(Component { source, scope, design, .. }) => {
            let prefix = format!("{prefix}{}.", scope.qualified(&source.label));
            deeper(|| add_columns(cx, design, deep, &prefix, columns))
        }
    })
}

/// Appends the values of the columns.
pub fn sample(design: &ElaboratedDesign, state: &State, deep: bool, scalars: &mut Vec<Scalar>) {
    for shown in shown(design, deep) {
        match shown {
            Shown::Signal(signal) => state.signals[signal].flatten(scalars),
            Shown::Instance(it) => {
                deeper(|| sample(&it.design, &state.components[it.position], deep, scalars))
            }
        }
    }
}

/// Where a signal is declared that differs between two states.
pub fn first_event(design: &ElaboratedDesign, before: &State, after: &State) -> Option<Span> {
    let own = before.signals.iter().zip(&after.signals).position(|(old, new)| old != new);
    own.map(|signal| design.signals[signal].object.span).or_else(|| {
        design.components().find_map(|Component { design, position, .. }| {
            let [before, after] = [before, after].map(|state| &state.components[*position]);
            deeper(|| first_event(design, before, after))
        })
    })
}
