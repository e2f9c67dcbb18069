//! What a run shows at each step: its outputs, constraints and proof obligations (§14.11).

use lockstep_syntax::hll::checked::{Constraint, Expr};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Stop, deeper};
use serde_json::{Value as Json, json};

use super::depth::Depth;
use super::domain::{Key, is_empty, ranked};
use super::expression::{Context, Evaluator};
use super::value::Value;
use crate::derivation::Event;
use crate::{Rule, notes, rules};

rules! { Dynamic:
    OUTPUT "hll/eval-output" "§6.12, §14.11" ["HLL-27"]:
        "e.p@t ⇓ vₚ for each component p" => "the output e shows each vₚ at step t";
    CONSTRAINT "hll/eval-constraint" "§14.11" ["HLL-27"]:
        "e@t ⇓ v" => "the constraint e shows v at step t";
    INITIAL_CONSTRAINT "hll/eval-initial-constraint" "§3.2, (initial)":
        "e@0 ⇓ v" => "the constraint I(e) shows v at step 0, and true after it";
    OBLIGATION "hll/eval-obligation" "§14.11" ["HLL-27"]:
        "e.p@t ⇓ vₚ for each component p" => "the obligation e shows each vₚ at step t";
}

notes! { OpenPoint:
    ONLY_AT_FIRST "hll/open-initial-constraint" "§3.2, (initial)":
        "a constraint I(e) reports e at step 0, and true afterwards";
    NESTED "hll/open-composite-observation" "§6.12":
        "a composite output or obligation is reported nested, one value for each scalar";
}

impl<'m> Evaluator<'m> {
    pub fn observe_step(&mut self, step: u64) -> Result<Json, Stop> {
        let (model, cx) = (self.model, Context::top_level(step, Depth::default()));
        let outputs = self.observe_each(&model.outputs, &OUTPUT, &cx)?;
        let constraints = model.constraints.iter().map(|item| self.constraint(item, &cx));
        let constraints = constraints.collect::<Result<Vec<_>, _>>()?;
        let obligations = self.observe_each(&model.obligations, &OBLIGATION, &cx)?;
        let mut shown = json!({});
        shown["outputs"] = outputs.into();
        shown["constraints"] = constraints.into();
        shown["obligations"] = obligations.into();
        Ok(shown)
    }

    fn observe_each(
        &mut self,
        exprs: &'m [Expr],
        rule: &'static Rule,
        cx: &Context<'m>,
    ) -> Result<Vec<Json>, Stop> {
        exprs.iter().map(|expr| self.observe(expr, rule, cx)).collect()
    }

    fn observe(
        &mut self,
        expr: &'m Expr,
        rule: &'static Rule,
        cx: &Context<'m>,
    ) -> Result<Json, Stop> {
        let premises = self.recorder.begin();
        let shown = self.component(expr, &expr.ty, &[], cx);
        let shown =
            shown.map_err(|stop| self.recorder.abandon(premises, expr.span, stop.at(expr.span)))?;
        if !expr.ty.is_scalar() && *rule == OBLIGATION {
            self.recorder.apply(&NESTED, expr.span);
        }
        let show = |shown: &Json| match shown {
            Json::Null => "nil".to_owned(),
            Json::String(text) => text.clone(),
            other => other.to_string(),
        };
        Ok(self.recorder.conclude(premises, expr.span, rule.gives(shown)?, show))
    }

    fn constraint(&mut self, constraint: &'m Constraint, cx: &Context<'m>) -> Result<Json, Stop> {
        match constraint {
            Constraint { initial: false, expr } => self.observe(expr, &CONSTRAINT, cx),
            Constraint { expr, .. } if cx.step == 0 => self.observe(expr, &INITIAL_CONSTRAINT, cx),
            Constraint { expr, .. } => {
                self.recorder.apply(&ONLY_AT_FIRST, expr.span);
                self.recorder.tell(|| Event::Shows);
                self.shown.scalar(None, self.limits)?;
                Ok(true.into())
            }
        }
    }

    /// The component of `expr` at `path`, whose type is `ty`.
    fn component(
        &mut self,
        expr: &'m Expr,
        ty: &Type,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Result<Json, Stop> {
        let mut field = |position: usize, ty: &Type| {
            deeper(|| self.component(expr, ty, &[path, &[Value::field(position)]].concat(), cx))
        };
        match ty {
            Type::Tuple(types) => types.iter().enumerate().map(|(i, ty)| field(i, ty)).collect(),
            Type::Struct(fields) => (fields.iter().enumerate())
                .map(|(i, member)| Ok((member.name.clone(), field(i, &member.ty)?)))
                .collect(),
            Type::Array(mapping) | Type::Function(mapping) => {
                self.entries(expr, &mapping.domains, &mapping.element, path, cx)
            }
            _ => {
                let value = self.value(expr, path, cx)?;
                self.recorder.tell(|| Event::Shows);
                let integer = if let Value::Int(n) = &value { Some(n) } else { None };
                self.shown.scalar(integer, self.limits)?;
                Ok(value.to_json(self.model))
            }
        }
    }

    /// The entries of a mapping, with one level of nesting for each domain.
    fn entries(
        &mut self,
        expr: &'m Expr,
        domains: &[Type],
        element: &Type,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Result<Json, Stop> {
        self.fuel.burn(1)?;
        let Some((first, others)) = domains.split_first() else {
            return self.component(expr, element, path, cx);
        };
        if is_empty(first) {
            self.shown.empty_list(self.limits)?;
        }
        let keys = (0..).map_while(|rank| ranked(first, rank));
        keys.map(|key| deeper(|| self.entries(expr, others, element, &[path, &[key]].concat(), cx)))
            .collect()
    }
}
