//! The observed scalars of one step, as JSON.

use lockstep_syntax::hll::checked::{Expr, Model};
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::shown::Shown;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Limits, Stop, deeper};
use rug::Integer;
use serde_json::Value;

use super::value::Values;

/// `scalars` follows [`Unfolded::observed`](super::scalars::Unfolded::observed). `None` is nil.
/// They have been counted in `shown` already.
pub fn step(
    model: &Model,
    scalars: Vec<Option<Integer>>,
    shown: &mut Shown,
    limits: &Limits,
) -> Result<Value, Stop> {
    let mut report = Report { model, scalars: scalars.into_iter(), shown, limits };
    let outputs = report.section(model.outputs.iter())?;
    let constraints =
        report.section(model.constraints.iter().map(|constraint| &constraint.expr))?;
    let obligations = report.section(model.obligations.iter())?;
    Ok([("outputs", outputs), ("constraints", constraints), ("obligations", obligations)]
        .into_iter()
        .collect())
}

struct Report<'m> {
    model: &'m Model,
    scalars: std::vec::IntoIter<Option<Integer>>,
    shown: &'m mut Shown,
    limits: &'m Limits,
}

impl Report<'_> {
    fn section<'e>(&mut self, observed: impl Iterator<Item = &'e Expr>) -> Result<Value, Stop> {
        observed.map(|expr| self.value(&expr.ty)).collect()
    }

    fn value(&mut self, ty: &Type) -> Result<Value, Stop> {
        deeper(|| match ty {
            Type::Tuple(types) => types.iter().map(|ty| self.value(ty)).collect(),
            Type::Struct(fields) => fields
                .iter()
                .map(|field| Ok((field.name.clone(), self.value(&field.ty)?)))
                .collect(),
            Type::Array(mapping) | Type::Function(mapping) => {
                self.elements(&mapping.domains, &mapping.element)
            }
            _ => {
                let code = self.scalars.next().expect("each component is observed");
                Ok(code.map_or(Value::Null, |code| codes::to_json(self.model, ty, &code)))
            }
        })
    }

    fn elements(&mut self, domains: &[Type], element: &Type) -> Result<Value, Stop> {
        let [domain, rest @ ..] = domains else { return self.value(element) };
        let count = Values::of(domain).count();
        if count == 0 {
            self.shown.empty_list(self.limits)?;
        }
        (0..count).map(|_| deeper(|| self.elements(rest, element))).collect()
    }
}
