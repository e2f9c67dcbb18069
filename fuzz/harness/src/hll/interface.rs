//! The names and types of what goes into a model and what comes out.

use lockstep_syntax::hll::checked::{Expr, ExprKind, Stream, StreamId};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::hll::{codes, stimulus};
use lockstep_syntax::{deeper, json};
use serde_json::{Value, json};

use super::Checked;

/// One of the three lists in a step of a result.
pub struct Section<'m> {
    pub key: &'static str,
    /// What one item is called.
    pub noun: &'static str,
    pub exprs: Vec<&'m Expr>,
}

impl Checked<'_> {
    pub fn inputs(&self) -> impl Iterator<Item = (StreamId, &Stream)> {
        (0..).map(StreamId).zip(&self.model.streams).filter(|(_, s)| stimulus::takes_input(s))
    }

    pub fn sections(&self) -> [Section<'_>; 3] {
        let model = &self.model;
        let constraints = model.constraints.iter().map(|constraint| &constraint.expr).collect();
        [
            Section { key: "outputs", noun: "output", exprs: model.outputs.iter().collect() },
            Section { key: "constraints", noun: "constraint", exprs: constraints },
            Section {
                key: "obligations",
                noun: "obligation",
                exprs: model.obligations.iter().collect(),
            },
        ]
    }

    /// A stream's full name, or else the source text on one line.
    pub fn heading(&self, expr: &Expr) -> String {
        if let ExprKind::Stream(id) = expr.kind {
            return self.model.stream(id).name.clone();
        }
        let text = &self.case.files[expr.span.file as usize].text[expr.span.bytes()];
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn interface(&self) -> Value {
        let port = |name: String, ty: &Type| json!({"name": name, "type": self.describe(ty)});
        let inputs =
            self.inputs().map(|(_, input)| port(stimulus::input_name(input, ""), &input.ty));
        let mut interface = json!({"inputs": inputs.collect::<Value>()});
        for Section { key, exprs, .. } in self.sections() {
            interface[key] = exprs.iter().map(|expr| port(self.heading(expr), &expr.ty)).collect();
        }
        interface
    }

    fn describe(&self, ty: &Type) -> Value {
        let all = |types: &[Type]| types.iter().map(|ty| self.describe(ty)).collect::<Value>();
        let labels = codes::labels(ty).iter().map(|label| &self.model.labels[label.0 as usize]);
        deeper(|| match ty {
            Type::Bool => json!({"kind": "bool"}),
            Type::Int(None) => json!({"kind": "int"}),
            Type::Int(Some(range)) => {
                json!({"kind": "int", "low": json::integer(&range.low), "high": json::integer(&range.high)})
            }
            Type::Enum(_) => json!({"kind": "enum", "values": labels.collect::<Vec<_>>()}),
            Type::Sort(_) => json!({"kind": "sort", "values": labels.collect::<Vec<_>>()}),
            Type::Tuple(types) => json!({"kind": "tuple", "fields": all(types)}),
            Type::Struct(fields) => {
                let fields =
                    fields.iter().map(|field| (field.name.clone(), self.describe(&field.ty)));
                json!({"kind": "struct", "fields": fields.collect::<Value>()})
            }
            Type::Array(array) => {
                let sizes = array.domains.iter().filter_map(codes::cardinal);
                let sizes: Value = sizes.map(|size| json::integer(&size)).collect();
                json!({"kind": "array", "dimensions": sizes, "element": self.describe(&array.element)})
            }
            Type::Function(function) => {
                let (parameters, element) =
                    (all(&function.domains), self.describe(&function.element));
                json!({"kind": "function", "parameters": parameters, "element": element})
            }
        })
    }
}
