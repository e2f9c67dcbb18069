//! Probes, which show in the final state what was evaluated, how often and in which order.
//!
//! Most expressions have no effect, and most loops keep only what their last round computed. An
//! engine that evaluates an operand twice, or walks a list backwards, would then get the same result.

use lockstep_syntax::l3::types::Type;

use super::code::Code;
use super::{Feature, Generator};

impl Generator<'_, '_> {
    /// `probe (n)` is true, and folds `n` into a hash that depends on the order.
    pub(super) fn declare_probe(&mut self) {
        if self.has(Feature::Probes) {
            self.prelude.push("declare trail :: nat".to_owned());
            let body = "{ trail <- (trail * 31 + n) mod 1000003; true }";
            self.prelude.push(format!("bool probe (n :: nat) = {body}"));
            self.setup.push("trail <- 0".to_owned());
        }
    }

    /// At times puts a probe ahead of an expression.
    pub(super) fn probed(&mut self, code: Code, ty: &Type) -> Code {
        if !self.has(Feature::Probes) || !self.choices.chance(1, 5) {
            return code;
        }
        self.names += 1;
        Code::conditional(Code::call("probe", &[Code::atom(self.names)]), code, self.leaf(ty))
    }

    /// A statement that adds a loop's variable to a list of its own.
    pub(super) fn record(&mut self, variable: &str, ty: &Type) -> Option<String> {
        (!self.is_pure && self.is_closed(ty) && self.choices.coin()).then(|| {
            let list = self.fresh("rounds");
            // No other code sees the list, so it cannot grow by doubling.
            let declaration = format!("declare {list} :: {}", self.show(&Type::list(ty.clone())));
            self.prelude.push(declaration);
            self.setup.push(format!("{list} <- Nil"));
            format!("{list} <- {variable} @ {list}")
        })
    }
}
