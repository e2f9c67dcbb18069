//! What a portable case does in place of each thing that the manual leaves open.
//!
//! | open point | a portable case |
//! | --- | --- |
//! | `UNKNOWN` | never says it, and gives every global a value in `setup` |
//! | undefined operations, a bit past the width | keeps every guard and bound |
//! | `nat` subtraction | subtracts from a number that is no less |
//! | order of evaluation | calls an operation that has effects only where the order is fixed |
//! | how much is inferred | gives a recursive call arguments that fix their widths |
//! | which NaN | mostly hands numbers to the operations that round |

use lockstep_syntax::l3::types::{RecordId, Type};

use super::code::Code;
use super::{Feature, Generator};

impl Generator<'_, '_> {
    pub fn is_portable(&self) -> bool {
        self.choices.is_portable()
    }

    pub(super) fn steer_clear(&mut self) {
        if !self.is_portable() {
            return;
        }
        self.features.retain(|feature| !matches!(feature, Feature::Unknown | Feature::Probes));
        if self.has(Feature::Floats) {
            self.prelude.extend([32, 64].map(|bits| {
                let body = format!("if FP{bits}_IsNan(x) then x >>+ 2 else x");
                format!("bits({bits}) number{bits} (x :: bits({bits})) = {body}")
            }));
        }
    }

    /// Builds a record in a global that nothing else assigns to, where it can stand for a literal.
    pub(super) fn declare_specimen(&mut self, id: RecordId) {
        let (name, record) = (self.fresh("z"), self.types.records[id.0].clone());
        self.prelude.push(format!("declare {name} :: {}", record.name));
        for (field, ty) in &record.fields {
            let value = self.literal(ty).expect("each earlier record has a specimen");
            self.setup.push(format!("{name}.{field} <- {value}"));
        }
        self.types.specimens.push((id, name));
    }

    /// Gives a value to a map that is bound to the host, since the final state shows it.
    pub(super) fn initialize_bound(&mut self, name: &str, ty: &Type) {
        if self.is_portable() {
            let value = self.literal(ty).expect("each record has a specimen");
            self.setup.push(format!("{name} <- {value}"));
        }
    }

    pub(super) fn nat_difference(&mut self) -> Code {
        let less = self.closed_leaf(&Type::Nat);
        let more = Code::call("Max", &[self.closed(&Type::Nat), less.clone()]);
        more.infix("-", less)
    }

    /// An operand of a floating-point operation, made such that the result is seldom a NaN.
    pub(super) fn number_for(&mut self, operation: &str, bits: u32) -> Code {
        let mut operand = self.expression(&Type::bits(bits));
        if self.has(Feature::Floats) {
            operand = Code::call(&format!("number{bits}"), &[operand]);
        }
        match operation.starts_with("Sqrt") {
            true => Code::call(&format!("FP{bits}_Abs"), &[operand]),
            false => operand,
        }
    }

    /// Keeps the result of an operation that may have effects. At times a condition, whose place in
    /// the order is fixed, decides whether it is called.
    pub(super) fn ordered_call(&mut self) -> Option<String> {
        let call = self.any_call()?;
        let value = match self.choices.below(3) {
            _ if !self.is_closed(&call.ty) => return Some(format!("_ = {}", call.code)),
            1 if call.ty == Type::Bool => {
                self.expression(&Type::Bool).infix(self.pick(&["and", "or"]), call.code)
            }
            2 => Code::conditional(self.expression(&Type::Bool), call.code, self.leaf(&call.ty)),
            _ => call.code,
        };
        Some(self.keep_value(value, &call.ty))
    }

    /// Keeps a value without an effect: in a `var` of its type, if there is one in scope.
    pub(super) fn keep_locally(&mut self, value: Code, ty: &Type) -> String {
        let vars = self.assignable();
        match vars.iter().find(|variable| variable.ty == *ty) {
            Some(variable) => format!("{} <- {value}", variable.name),
            None => format!("_ = {}", self.close(value, ty)),
        }
    }
}
