//! The observed scalars of one step, as JSON.

use lockstep_syntax::deeper;
use lockstep_syntax::hll::checked::{Expr, Model};
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::types::Type;
use rug::Integer;
use serde_json::Value;

use super::value::Values;

/// `scalars` follows [`Unfolded::observed`](super::scalars::Unfolded::observed). `None` is nil.
pub fn step(model: &Model, scalars: Vec<Option<Integer>>) -> Value {
    let mut report = Report { model, scalars: scalars.into_iter() };
    let outputs = report.section(model.outputs.iter());
    let constraints = report.section(model.constraints.iter().map(|constraint| &constraint.expr));
    let obligations = report.section(model.obligations.iter());
    [("outputs", outputs), ("constraints", constraints), ("obligations", obligations)]
        .into_iter()
        .collect()
}

struct Report<'m> {
    model: &'m Model,
    scalars: std::vec::IntoIter<Option<Integer>>,
}

impl Report<'_> {
    fn section<'e>(&mut self, observed: impl Iterator<Item = &'e Expr>) -> Value {
        observed.map(|expr| self.value(&expr.ty)).collect()
    }

    fn value(&mut self, ty: &Type) -> Value {
        deeper(|| match ty {
            Type::Tuple(types) => types.iter().map(|ty| self.value(ty)).collect(),
            Type::Struct(fields) => {
                fields.iter().map(|field| (field.name.clone(), self.value(&field.ty))).collect()
            }
            Type::Array(mapping) | Type::Function(mapping) => {
                self.elements(&mapping.domains, &mapping.element)
            }
            _ => match self.scalars.next().expect("each component is observed") {
                Some(code) => codes::to_json(self.model, ty, &code),
                None => Value::Null,
            },
        })
    }

    fn elements(&mut self, domains: &[Type], element: &Type) -> Value {
        let [domain, rest @ ..] = domains else { return self.value(element) };
        (0..Values::of(domain).count()).map(|_| deeper(|| self.elements(rest, element))).collect()
    }
}
