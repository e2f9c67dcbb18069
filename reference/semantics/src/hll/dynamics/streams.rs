//! Named streams and the temporal operators (§14).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Definition, Expr, StreamId};
use lockstep_syntax::hll::types::Type;

use super::depth::Depth;
use super::domain::type_at;
use super::expression::{Context, Evaluator};
use super::history::Scalar;
use super::value::Value;
use crate::derivation::Event;
use crate::{Derived, Rule, rules};

rules! { Dynamic:
    INPUT "hll/eval-input" "§14.1" ["HLL-15"]:
        "v has no definition,  the input v is w at step t" => "v@t ⇓ w";
    COMBINATORIAL "hll/eval-combinatorial" "§14.3" ["HLL-16"]: "v := e,  e@t ⇓ w" => "v@t ⇓ w";
    TOO_LARGE "hll/eval-combinatorial-overflow" "§14.3" ["HLL-16"]:
        "v := e,  e@t ⇓ w,  w is outside the type of v" => "v@t ⇓ nil";
    FIRST "hll/eval-memory-initial" "§14.4, §14.5" ["HLL-19"]:
        "v := e, f or I(v) := e,  e@0 ⇓ w" => "v@0 ⇓ w";
    LATER "hll/eval-memory-next" "§14.4, §14.5" ["HLL-18"]:
        "v := e, f or X(v) := f,  f@t ⇓ w" => "v@t+1 ⇓ w";
    FREE "hll/eval-memory-free" "§14.6" ["HLL-17"]:
        "v has only a next definition,  the input I(v) is w" => "v@0 ⇓ w";
    OVERFLOW "hll/eval-memory-overflow" "§14.9" ["HLL-21"]:
        "a memory or a pre<T> is to take w at step t,  w is outside its type" => "it ⇓ nil at step t";
    NEXT "hll/eval-next" "§14.7" ["HLL-20"]: "e@t+1 ⇓ w" => "X(e)@t ⇓ w";
    PRE_UNDEFINED "hll/eval-pre-undefined" "§14.8" ["HLL-25"]: "" => "pre(e)@0 ⇓ nil";
    PRE_FIRST "hll/eval-pre-initial" "§14.8" ["HLL-25"]: "i@0 ⇓ w" => "pre(e, i)@0 ⇓ w";
    PRE_LATER "hll/eval-pre" "§14.8" ["HLL-25"]: "e@t ⇓ w" => "pre(e)@t+1, pre(e, i)@t+1 ⇓ w";
    SHARED "hll/eval-shared" "§14": "v@t ⇓ w was derived before" => "v@t ⇓ w";
}

/// `rule` gives the value if it is nil or of the type. Otherwise `overflow` gives nil.
fn store(value: Value, ty: &Type, rule: &'static Rule, overflow: &'static Rule) -> Derived<Value> {
    if value.is_nil() || value.is_in(ty) { rule.gives(value) } else { overflow.gives(Value::Nil) }
}

impl<'m> Evaluator<'m> {
    /// One scalar of a named stream. It is derived once for each step, as the time would otherwise
    /// be exponential.
    #[inline(never)]
    pub fn stream(
        &mut self,
        stream: StreamId,
        path: &[Value],
        step: u64,
        depth: Depth,
    ) -> Derived<Value> {
        let scalar = Scalar { stream, path: path.to_vec() };
        if let Some(value) = self.history.recall(&scalar, step).cloned() {
            self.tell_stream(Event::Reads, &scalar, step);
            return SHARED.gives(value);
        }
        let conclusion = self.defined(&scalar, step, depth.in_stream(path, self.limits)?)?;
        self.fuel.burn(conclusion.value.cost())?;
        self.tell_stream(Event::Writes, &scalar, step);
        self.history.remember(scalar, step, conclusion.value.clone());
        Ok(conclusion)
    }

    /// Derives a scalar that no expression has asked for, so that it is remembered.
    pub fn derive_aside(&mut self, scalar: &Scalar, step: u64) -> Result<Value, Stop> {
        let (premises, stream) = (self.recorder.begin(), self.model.stream(scalar.stream));
        let conclusion = self.stream(scalar.stream, &scalar.path, step, Depth::default())?;
        self.tell_component(&stream.ty, &scalar.path);
        self.recorder.tell(|| Event::AtStep(step));
        let show = |value: &Value| value.show(self.model);
        Ok(self.recorder.conclude_aside(premises, stream.span, conclusion, show))
    }

    fn defined(&mut self, scalar: &Scalar, step: u64, depth: Depth) -> Derived<Value> {
        let (stream, path) = (self.model.stream(scalar.stream), &scalar.path);
        let ty = type_at(&stream.ty, path);
        let mut value_of = |expr, step| self.value(expr, path, &Context::top_level(step, depth));
        match (&stream.definition, step) {
            (Definition::Input, _) => INPUT.gives(self.inputs.value(scalar, ty, step)),
            (Definition::Combinatorial(expr), _) => {
                store(value_of(expr, step)?, ty, &COMBINATORIAL, &TOO_LARGE)
            }
            (Definition::Memory { initial: None, .. }, 0) => {
                FREE.gives(self.inputs.value(scalar, ty, 0))
            }
            (Definition::Memory { initial: Some(initial), .. }, 0) => {
                store(value_of(initial, 0)?, ty, &FIRST, &OVERFLOW)
            }
            (Definition::Memory { next, .. }, _) => {
                store(value_of(next, step - 1)?, ty, &LATER, &OVERFLOW)
            }
        }
    }

    pub fn next(&mut self, operand: &'m Expr, path: &[Value], cx: &Context<'m>) -> Derived<Value> {
        NEXT.gives(self.value(operand, path, &cx.at_step(cx.step + 1))?)
    }

    #[inline(never)]
    pub fn pre(
        &mut self,
        written_type: Option<&Type>,
        delayed: &'m Expr,
        initial: Option<&'m Expr>,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        let (rule, value) = match (cx.step, initial) {
            (0, None) => (&PRE_UNDEFINED, Value::Nil),
            (0, Some(initial)) => (&PRE_FIRST, self.value(initial, path, cx)?),
            (step, _) => (&PRE_LATER, self.value(delayed, path, &cx.at_step(step - 1))?),
        };
        match written_type {
            Some(ty) => store(value, type_at(ty, path), rule, &OVERFLOW),
            None => rule.gives(value),
        }
    }
}
