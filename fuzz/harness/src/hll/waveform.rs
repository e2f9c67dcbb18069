//! A run as scalars over time: the signals of a waveform, and the columns of a table.

use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::stimulus::{self, Input, Stimulus};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Limit, Stop, deeper};
use rug::Integer;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::Checked;
use crate::language::Signal;
use crate::sheet::Sheet;
use crate::waveform::scalars;

pub fn steps(result: &Value) -> &[Value] {
    result["steps"].as_array().map_or(&[], Vec::as_slice)
}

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

    /// The number of the first step in a result, which is not 0 if only the last was kept.
    pub fn first_step(&self, result: &Value) -> u64 {
        self.options.step_count().saturating_sub(steps(result).len() as u64)
    }

    /// A row for each step. An output that is an input too has one column.
    pub fn sheet(&self, result: &Value) -> Result<Sheet, Stop> {
        let (mut sheet, mut inputs) = (Sheet::default(), FxHashSet::default());
        sheet.push("step", self.first_step(result)..self.options.step_count());
        let [outputs, judged @ ..] = self.sections();
        for Signal { scope, name, values } in self.waveform(result)? {
            match judged.iter().find(|section| section.key == scope[0]) {
                Some(section) => sheet.push(format!("{}: {name}", section.noun), values),
                None if inputs.contains(&name) => {}
                None => {
                    inputs.extend((scope[0] != outputs.key).then(|| name.clone()));
                    sheet.push(name, values);
                }
            }
        }
        Ok(sheet)
    }

    pub fn waveform(&self, result: &Value) -> Result<Vec<Signal>, Stop> {
        let (mut signals, inputs) = (Vec::new(), self.input_scalars()?);
        self.case.limits.check(Limit::Scalars, inputs.len().saturating_mul(steps(result).len()))?;
        for scalar in inputs {
            let steps = self.first_step(result)..self.options.step_count();
            let values = steps.map(|step| self.input_value(&scalar, step)).collect();
            signals.push(Signal { scope: vec!["inputs".to_owned()], name: scalar.name, values });
        }
        for section in self.sections() {
            for (position, expr) in section.exprs.iter().enumerate() {
                self.case.limits.check(Limit::Scalars, scalar_count(&expr.ty))?;
                let (first, heading) = (signals.len(), self.heading(expr));
                signals.extend(paths(&expr.ty).iter().map(|path| Signal {
                    scope: vec![section.key.to_owned()],
                    name: heading.clone() + &codes::follow(&self.model, &expr.ty, path).1,
                    values: Vec::new(),
                }));
                for step in steps(result) {
                    let values = scalars(&step[section.key][position]).cloned();
                    signals[first..].iter_mut().zip(values).for_each(|(s, v)| s.values.push(v));
                }
            }
        }
        Ok(signals)
    }
}
