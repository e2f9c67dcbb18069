//! Typing the entire model (§7.2.6).

use lockstep_syntax::hll::checked::{Constraint, Definition, Expr, Model, Stream, StreamId};
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::definition::Sides;
use super::judgment::Checker;
use super::pool::Scoped;
use super::relations::{compatible, final_base_type};
use crate::{Derived, Rule, rules};

rules! { Static:
    INITIAL "hll/initial" "(initial)" ["HLL-7"]: "e : τ" => "I(e) : τ @ 0, as a constraint";
    OUTPUT "hll/output" "(output)" ["HLL-7"]:
        "e : τ,  τ is of finite and ordered domain" => "e is an output";
    PROOF_OBLIGATION "hll/proof-obligation" "(proof obligation)" ["HLL-7"]:
        "e : τ,  τ is bool or a mapping that ends in bool,  τ is of finite and ordered domain"
        => "e is a proof obligation";
    SYSTEM "hll/system" "(system)" ["HLL-7"]:
        "constants, types, inputs and declarations are well typed given the constants,  \
         definitions, outputs and obligations are well typed given everything,  \
         each constraint is a bool"
        => "the model is well typed";
}

impl<'p> Checker<'p> {
    pub fn system(mut self) -> Result<Model, Stop> {
        let premises = self.recorder.begin();
        let derived = self.system_rule();
        self.recorder.settle(premises, Span::default(), derived, |_| String::new())
    }

    pub fn system_rule(&mut self) -> Derived<Model> {
        let pool = self.pool;
        self.constant_definitions()?;
        self.type_definitions()?;
        self.declarations()?;
        self.sees_streams = true;
        let sides = self.definitions()?;
        self.undefined_streams()?;
        SYSTEM.gives(Model {
            outputs: self.each(&pool.outputs, Self::output)?,
            constraints: self.each(&pool.constraints, Self::constraint)?,
            obligations: self.each(&pool.obligations, Self::obligation)?,
            streams: (0..)
                .map(StreamId)
                .zip(sides)
                .map(|(id, sides)| self.stream(id, sides))
                .collect(),
            labels: pool.labels.iter().map(|label| label.name.clone()).collect(),
            variables: std::mem::take(&mut self.variable_names),
        })
    }

    fn each<T, U>(
        &mut self,
        items: &[Scoped<'p, T>],
        check: fn(&mut Self, &'p T) -> Result<U, Stop>,
    ) -> Result<Vec<U>, Stop> {
        let checked = items.iter().map(|scoped| {
            self.scope = scoped.scope;
            check(self, scoped.item)
        });
        checked.collect()
    }

    fn stream(&mut self, id: StreamId, sides: Sides) -> Stream {
        let constant = self.constants.definitions.remove(&id).map(Definition::Combinatorial);
        let (entry, ty) = (self.pool.stream(id), self.signature(id).ty.clone());
        let definition = constant.unwrap_or_else(|| sides.definition());
        Stream {
            name: entry.name.clone(),
            ty,
            definition,
            idle: self.is_idle(id),
            span: entry.span,
        }
    }

    fn output(&mut self, output: &'p tree::Expr) -> Result<Expr, Stop> {
        self.holds(output.span, |checker| {
            OUTPUT.gives(checker.observed(output, &OUTPUT, "an output")?)
        })
    }

    fn obligation(&mut self, obligation: &'p tree::Expr) -> Result<Expr, Stop> {
        let (rule, role) = (&PROOF_OBLIGATION, "a proof obligation");
        self.holds(obligation.span, |checker| {
            let expr = checker.observed(obligation, rule, role)?;
            if !compatible(final_base_type(&expr.ty), &Type::Bool) {
                return Err(checker.mismatch(
                    &expr,
                    "`bool` or a mapping to `bool`",
                    rule.premise("ends in bool"),
                    role,
                ));
            }
            rule.gives(expr)
        })
    }

    /// An expression whose scalars can be listed.
    fn observed(&mut self, expr: &'p tree::Expr, rule: &Rule, role: &str) -> Result<Expr, Stop> {
        let expr = self.expr(expr)?.expr;
        self.require_finite(&expr.ty, expr.span, rule.premise("finite and ordered"), role)?;
        self.require_ordered(&expr.ty, expr.span, rule.premise("finite and ordered"), role)?;
        Ok(expr)
    }

    fn constraint(&mut self, constraint: &'p tree::Constraint) -> Result<Constraint, Stop> {
        let expr = match constraint.initial {
            true => self
                .holds(constraint.span, |checker| INITIAL.gives(checker.expr(&constraint.expr)?)),
            false => self.expr(&constraint.expr),
        }?
        .expr;
        self.require(&expr, &Type::Bool, SYSTEM.premise("each constraint"), "a constraint")?;
        Ok(Constraint { initial: constraint.initial, expr })
    }
}
