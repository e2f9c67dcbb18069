//! A run as scalars over time: the signals of a waveform, and the columns of a table.

use std::io::{self, Write};

use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::stimulus::{self, Input, Stimulus};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Limit, Stop, deeper};
use rug::Integer;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::Checked;
use crate::trace::{Place, Table, Trace, View};
use crate::waveform::scalars;

pub fn steps(result: &Value) -> &[Value] {
    result["steps"].as_array().map_or(&[], Vec::as_slice)
}

/// The row of a step, from its position in the trace and what it shows.
type Cells<'c> = Box<dyn Fn(usize, &Value) -> Vec<Value> + 'c>;

/// One scalar of an input.
pub struct InputScalar<'m> {
    /// Its name in rows.
    pub name: String,
    /// It is read at step 0 only.
    pub initial: bool,
    ty: &'m Type,
    input: Input,
}

/// How many scalars a value of a type of finite domain has.
pub fn scalar_count(ty: &Type) -> Integer {
    deeper(|| match ty.mapping() {
        Some(mapping) => {
            let sizes = mapping.domains.iter().filter_map(codes::cardinal);
            sizes.product::<Integer>() * scalar_count(&mapping.element)
        }
        None if ty.is_scalar() => 1.into(),
        None => ty.fields().into_iter().map(scalar_count).sum(),
    })
}

/// The paths to those scalars, in order. Their number must be within the limit.
fn paths(ty: &Type) -> Vec<Vec<Integer>> {
    let before = |code: Integer, rests: &[Vec<Integer>]| -> Vec<Vec<Integer>> {
        rests.iter().map(|rest| [std::slice::from_ref(&code), rest].concat()).collect()
    };
    deeper(|| match ty.mapping() {
        _ if scalar_count(ty) == 0 => Vec::new(),
        Some(mapping) => mapping.domains.iter().rfold(paths(&mapping.element), |rests, domain| {
            let count = codes::cardinal(domain).unwrap_or_default().to_usize_wrapping();
            (0..count).flat_map(|rank| before(codes::at_rank(domain, rank), &rests)).collect()
        }),
        None if ty.is_scalar() => vec![Vec::new()],
        None => {
            let fields = ty.fields().into_iter().enumerate();
            fields.flat_map(|(position, field)| before(position.into(), &paths(field))).collect()
        }
    })
}

impl Checked<'_> {
    /// Every scalar input that has a value at each step.
    pub fn input_scalars(&self) -> Result<Vec<InputScalar<'_>>, Stop> {
        let count: Integer = self.inputs().map(|(_, stream)| scalar_count(&stream.ty)).sum();
        self.case.limits.check(Limit::Scalars, count)?;
        let stimulus = Stimulus::read(&self.model, &self.options)?;
        let mut scalars = Vec::new();
        for (id, stream) in self.inputs() {
            for path in paths(&stream.ty) {
                let Ok(input) = stimulus.input(id, &path) else { continue };
                let (ty, accessors) = codes::follow(&self.model, &stream.ty, &path);
                let name = stimulus::input_name(stream, &accessors);
                scalars.push(InputScalar {
                    name,
                    initial: stimulus::is_initial(stream),
                    ty,
                    input,
                });
            }
        }
        Ok(scalars)
    }

    pub fn input_value(&self, scalar: &InputScalar, step: u64) -> Value {
        codes::to_json(&self.model, scalar.ty, &scalar.input.value(step))
    }

    /// The number of the first step of a trace, which is not 0 if only the last was kept.
    pub fn first_step(&self, trace: Trace) -> u64 {
        self.options.step_count().saturating_sub(trace.count() as u64)
    }

    /// Every scalar of the inputs and of the three sections, and their values at a step.
    fn columns(&self, trace: Trace) -> Result<(Vec<Place>, Cells<'_>), Stop> {
        let (inputs, first) = (self.input_scalars()?, self.first_step(trace));
        self.case.limits.check(Limit::Scalars, inputs.len().saturating_mul(trace.count()))?;
        let place = |scope: &str, name| Place { scope: vec![scope.to_owned()], name };
        let mut places: Vec<_> = inputs.iter().map(|it| place("inputs", it.name.clone())).collect();
        for section in self.sections() {
            for expr in section.exprs {
                self.case.limits.check(Limit::Scalars, scalar_count(&expr.ty))?;
                let heading = self.heading(expr);
                places.extend(paths(&expr.ty).iter().map(|path| {
                    place(
                        section.key,
                        heading.clone() + &codes::follow(&self.model, &expr.ty, path).1,
                    )
                }));
            }
        }
        let keys = self.sections().map(|section| section.key);
        let row = move |position: usize, step: &Value| {
            let inputs = inputs.iter().map(|it| self.input_value(it, first + position as u64));
            inputs.chain(keys.iter().flat_map(|key| scalars(&step[key])).cloned()).collect()
        };
        Ok((places, Box::new(row)))
    }
}

impl View for Checked<'_> {
    fn write_text(&self, trace: Trace, out: &mut dyn Write) -> io::Result<()> {
        self.write_steps(trace, out)?;
        self.write_failures(trace, out)
    }

    fn signals<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, Place>, Stop> {
        self.columns(trace).map(|(places, row)| Table::over(trace, places, row))
    }

    /// An output that is an input too has one column.
    fn sheet<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, String>, Stop> {
        let ((places, row), first) = (self.columns(trace)?, self.first_step(trace));
        let [outputs, judged @ ..] = self.sections();
        let mut inputs = FxHashSet::default();
        let names = places.into_iter().map(|Place { scope, name }| {
            match judged.iter().find(|section| section.key == scope[0]) {
                Some(section) => Some(format!("{}: {name}", section.noun)),
                None if inputs.contains(&name) => None,
                None => {
                    inputs.extend((scope[0] != outputs.key).then(|| name.clone()));
                    Some(name)
                }
            }
        });
        let names: Vec<Option<String>> = names.collect();
        let headings = ["step".to_owned()].into_iter().chain(names.iter().flatten().cloned());
        Ok(Table::over(trace, headings.collect(), move |position, step| {
            let named = row(position, step).into_iter().zip(&names);
            let cells = named.filter_map(|(cell, name)| name.as_ref().and(Some(cell)));
            [(first + position as u64).into()].into_iter().chain(cells).collect()
        }))
    }
}
