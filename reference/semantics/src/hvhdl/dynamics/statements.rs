//! Sequential statements (§1.6.8).

use std::rc::Rc;

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{
    Arm, Direction, Expr, Name, ObjectId, Range, Statement, StatementKind,
};
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{FailureKind, Span, Stop};

use super::expressions::{Environment, bounds, element_type, evaluate, offsets};
use super::{Phase, Write, Written};
use crate::derivation::Conclusion;
use crate::hvhdl::context::{Context, both};
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Scope, Type, Value, Variables};
use crate::hvhdl::statics::types::conforms;
use crate::{Derived, Rule};

crate::rules! { Dynamic:
    SIG_ASSIGN "hvhdl/sig-assign" "SigAssign, §1.6.8": "e ⇓ v,  v ∈ Δ(s)" => "s <= e ⇒ σw(s) ← v";
    IDX_SIG_ASSIGN "hvhdl/idx-sig-assign" "IdxSigAssign, §1.6.8":
        "Δ(s) = array(T, n, m),  eᵢ ⇓ i,  n ≤ i ≤ m,  e ⇓ v,  v ∈ T" => "s(eᵢ) <= e ⇒ element i − n of σw(s) ← v";
    VAR_ASSIGN "hvhdl/var-assign" "VarAssign, §1.6.8": "Λ(x) = (T, _),  e ⇓ v,  v ∈ T" => "x := e ⇒ Λ(x) ← (T, v)";
    IDX_VAR_ASSIGN "hvhdl/idx-var-assign" "IdxVarAssign, §1.6.8":
        "Λ(x) = (array(T, n, m), _),  eᵢ ⇓ i,  n ≤ i ≤ m,  e ⇓ v,  v ∈ T" => "x(eᵢ) := e ⇒ element i − n of Λ(x) ← v";
    IF_TRUE "hvhdl/if-true" "If⊤, §1.6.8": "e ⇓ true,  ss ⇒ σw′, Λ′" => "if (e) ss ⇒ σw′, Λ′";
    IF_FALSE "hvhdl/if-false" "If⊥, §1.6.8": "e ⇓ false" => "if (e) ss ⇒ σw, Λ";
    IF_ELSE_TRUE "hvhdl/if-else-true" "IfElse⊤, §1.6.8": "e ⇓ true,  ss ⇒ σw′, Λ′" => "if (e) ss ss′ ⇒ σw′, Λ′";
    IF_ELSE_FALSE "hvhdl/if-else-false" "IfElse⊥, §1.6.8": "e ⇓ false,  ss′ ⇒ σw′, Λ′" => "if (e) ss ss′ ⇒ σw′, Λ′";
    LOOP_INIT "hvhdl/loop-init" "LoopInit, §1.6.8":
        "e ⇓ n,  e′ ⇓ m,  0 ≤ n or m < n,  the loop goes on with the values n to m left" => "for (i, e, e′) ss ⇒ σw′, Λ′";
    LOOP_FALSE "hvhdl/loop-false" "Loop⊥, §1.6.8":
        "a value is left,  ss runs with i bound to it,  the loop goes on with the rest" => "the loop ⇒ σw″, Λ″";
    LOOP_TRUE "hvhdl/loop-true" "Loop⊤, §1.6.8": "no value is left" => "the loop ⇒ σw, Λ without i";
    RISING_EDGE_DEFAULT "hvhdl/rising-edge-default" "RisingEdgeDefault, §1.6.8": "the flag is not ↑" => "rising ss ⇒ σw, Λ";
    FALLING_EDGE_DEFAULT "hvhdl/falling-edge-default" "FallingEdgeDefault, §1.6.8": "the flag is not ↓" => "falling ss ⇒ σw, Λ";
    RISING_EDGE_EXEC "hvhdl/rising-edge-exec" "RisingEdgeExec, §1.6.8":
        "the flag is ↑,  ss ⇒ σw′, Λ′" => "rising ss ⇒ σw′, Λ′";
    FALLING_EDGE_EXEC "hvhdl/falling-edge-exec" "FallingEdgeExec, §1.6.8":
        "the flag is ↓,  ss ⇒ σw′, Λ′" => "falling ss ⇒ σw′, Λ′";
    RST_DEFAULT "hvhdl/rst-default" "RstDefault, §1.6.8": "the flag is not i,  ss′ ⇒ σw′, Λ′" => "rst ss ss′ ⇒ σw′, Λ′";
    RST_EXEC "hvhdl/rst-exec" "RstExec, §1.6.8": "the flag is i,  ss ⇒ σw′, Λ′" => "rst ss ss′ ⇒ σw′, Λ′";
    SEQ_STMT "hvhdl/seq-stmt" "SeqStmt, §1.6.8":
        "σ, σw, Λ ⊢ ss ⇒ σw′, Λ′,  σ, σw′, Λ′ ⊢ ss′ ⇒ σw″, Λ″" => "σ, σw, Λ ⊢ ss; ss′ ⇒ σw″, Λ″";
    NULL_STMT "hvhdl/null-stmt" "NullStmt, §1.6.8": "" => "null ⇒ σw, Λ";
}

crate::notes! { Erratum:
    LOOP_BOUNDS "hvhdl/erratum-loop-bounds" "LoopInit, Loop⊥, Loop⊤":
        "a loop runs for each value from e to e′, both included, and not at all if e > e′";
}

/// One run of a process: Δ and σ, which it reads, and σ_w and Λ, which it changes.
pub struct Execution<'a> {
    pub phase: Phase,
    pub scope: &'a Scope,
    pub signals: &'a [Value],
    pub written: &'a mut Written,
    pub variables: Variables,
}

impl Execution<'_> {
    fn env(&self) -> Environment<'_> {
        let resetting = self.phase == Phase::RunInit;
        Environment {
            scope: self.scope,
            signals: self.signals,
            variables: &self.variables,
            resetting,
        }
    }

    /// `span` is that of the construct around the statements.
    pub fn run<'p>(
        &mut self,
        cx: &mut Context<'p, '_>,
        statements: &'p [Statement],
        span: Span,
    ) -> Result<(), Stop> {
        if statements.is_empty() {
            cx.log.apply(&NULL_STMT, span);
        }
        cx.each(&SEQ_STMT, span, statements, |cx, each| {
            cx.judge(each.span, |cx| self.statement(cx, each))
        })
    }

    fn statement<'p>(&mut self, cx: &mut Context<'p, '_>, statement: &'p Statement) -> Derived<()> {
        let span = statement.span;
        match (&statement.kind, self.phase) {
            (StatementKind::SignalAssign { target, value }, _) => {
                self.assign_signal(cx, target, value)
            }
            (StatementKind::VariableAssign { target, value }, _) => {
                self.assign_variable(cx, target, value)
            }
            (StatementKind::If { arms, otherwise }, _) => {
                self.conditional(cx, arms, otherwise.as_deref(), span)
            }
            (StatementKind::For { parameter, range, direction, body }, _) => {
                self.repeat(cx, *parameter, range, *direction, body, span)
            }
            (StatementKind::Rising(body), Phase::Edge(Edge::Rising)) => {
                RISING_EDGE_EXEC.gives(self.run(cx, body, span)?)
            }
            (StatementKind::Rising(_), _) => RISING_EDGE_DEFAULT.gives(()),
            (StatementKind::Falling(body), Phase::Edge(Edge::Falling)) => {
                FALLING_EDGE_EXEC.gives(self.run(cx, body, span)?)
            }
            (StatementKind::Falling(_), _) => FALLING_EDGE_DEFAULT.gives(()),
            (StatementKind::Rst { reset, .. }, Phase::RunInit) => {
                RST_EXEC.gives(self.run(cx, reset, span)?)
            }
            (StatementKind::Rst { otherwise, .. }, _) => {
                RST_DEFAULT.gives(self.run(cx, otherwise, span)?)
            }
            (StatementKind::Null, _) => NULL_STMT.gives(()),
        }
    }

    fn assign_signal(&mut self, cx: &mut Context, target: &Name, value: &Expr) -> Derived<()> {
        let rule = if target.indexes.is_empty() { &SIG_ASSIGN } else { &IDX_SIG_ASSIGN };
        let (ty, signal) = self.scope.signal(target.object);
        let (offsets, value) =
            assigned(cx, self.env(), target.object, ty, &target.indexes, value, rule)?;
        cx.tell_driven(self.scope, target.object, &offsets, &value);
        self.written.push(Write { signal, offsets, value });
        rule.gives(())
    }

    fn assign_variable(&mut self, cx: &mut Context, target: &Name, value: &Expr) -> Derived<()> {
        let rule = if target.indexes.is_empty() { &VAR_ASSIGN } else { &IDX_VAR_ASSIGN };
        let (ty, _) = &self.variables[&target.object];
        let (offsets, value) =
            assigned(cx, self.env(), target.object, ty, &target.indexes, value, rule)?;
        cx.tell_assigned(target.object, ty, &offsets, &value);
        self.variables.entry(target.object).and_modify(|(_, old)| *old.at_mut(&offsets) = value);
        rule.gives(())
    }

    /// Each `elsif` is an `if` in the `else` of the one before, so the rules nest as the arms go on.
    fn conditional<'p>(
        &mut self,
        cx: &mut Context<'p, '_>,
        arms: &'p [Arm],
        otherwise: Option<&'p [Statement]>,
        span: Span,
    ) -> Derived<()> {
        let mut tried = Vec::new();
        let mut taken = otherwise;
        for (position, Arm { condition, body }) in arms.iter().enumerate() {
            let premises = cx.log.begin();
            let holds = evaluate(cx, self.env(), condition)?.truth();
            let rule = match (position + 1 < arms.len() || otherwise.is_some(), holds) {
                (false, true) => &IF_TRUE,
                (false, false) => &IF_FALSE,
                (true, true) => &IF_ELSE_TRUE,
                (true, false) => &IF_ELSE_FALSE,
            };
            tried.push((premises, rule));
            if holds {
                taken = Some(body);
                break;
            }
        }
        taken.into_iter().try_for_each(|body| self.run(cx, body, span))?;
        for (premises, rule) in tried.drain(1..).rev() {
            cx.log.conclude(premises, span, Conclusion { rule, value: () }, |()| String::new());
        }
        tried[0].1.gives(())
    }

    fn repeat<'p>(
        &mut self,
        cx: &mut Context<'p, '_>,
        parameter: ObjectId,
        range: &Range,
        direction: Direction,
        body: &'p [Statement],
        span: Span,
    ) -> Derived<()> {
        let [low, high] = bounds(cx, self.env(), range)?;
        if low < 0 && low <= high {
            cx.log.apply(&legality::INTEGERS, span);
            let message = format!("a loop runs over naturals, found {low} to {high}");
            return Err(LOOP_INIT.premise("0 ≤ n").fails(
                FailureKind::OutOfRange,
                range.low.span,
                message,
            ));
        }
        cx.log.apply(&LOOP_BOUNDS, span);
        let ty = Rc::new(Type::Natural { low: 0, high: NATMAX as Scalar, names: None });
        for count in 0..=high - low {
            let value = if direction == Direction::To { low + count } else { high - count };
            self.variables.insert(parameter, (ty.clone(), Value::Natural(value)));
            cx.judge(span, |cx| {
                self.run(cx, body, span)?;
                cx.log.detail(|| format!("{} = {value}", cx.program[parameter].name));
                LOOP_FALSE.gives(())
            })?;
        }
        self.variables.remove(&parameter);
        cx.log.apply(&LOOP_TRUE, span);
        LOOP_INIT.gives(())
    }
}

/// The premises that every assignment and every input association has: the indexes are within the
/// bounds of `target`, and the value is in the type of what they select.
pub fn assigned(
    cx: &mut Context,
    env: Environment,
    target: ObjectId,
    ty: &Type,
    indexes: &[Expr],
    expr: &Expr,
    rule: &Rule,
) -> Result<(Vec<usize>, Value), Stop> {
    let name = &cx.program[target].name;
    let offsets = offsets(cx, env, ty, indexes, name, rule);
    let value = evaluate(cx, env, expr).and_then(|value| {
        match conforms(cx, &value, element_type(ty, indexes.len()), expr.span) {
            Ok(()) => Ok(value),
            Err(outlier) => Err(rule.premise("v ∈").fails(
                FailureKind::OutOfRange,
                expr.span,
                outlier.message(name),
            )),
        }
    });
    both(offsets, value)
}
