//! The judgment `e ⇓ v`: one scalar component of an expression has a value at a step.
//!
//! Operators apply step by step and component by component (§15.2, §16), so the rules leave out the
//! step and the path wherever they pass on unchanged. Elsewhere `e@t` is `e` at step `t`.

use lockstep_syntax::hll::checked::{Expr, ExprKind, Model, Variable};
use lockstep_syntax::hll::shown::Shown;
use lockstep_syntax::{Fuel, Limits, Span, Stop, deeper};

use super::depth::Depth;
use super::domain::type_at;
use super::environment::{Environment, Meaning};
use super::history::History;
use super::inputs::Inputs;
use super::operators;
use super::value::Value;
use crate::derivation::{Conclusion, Event, Premises};
use crate::{Derived, Recorder, notes, rules};

rules! { Dynamic:
    LITERAL "hll/eval-literal" "§6.1 to §6.3":
        "c is a literal, or a value of an enumeration or a sort" => "c ⇓ c";
    STATIC "hll/eval-static-variable" "§10.2, §12" ["HLL-13"]:
        "x is an iterator, a parameter or a quantified variable,  x is bound to v" => "x@t ⇓ v";
    ITEM "hll/eval-item-variable" "§12.4":
        "x is bound to the element k of m,  m[k] ⇓ v" => "x ⇓ v";
    CAPTURED "hll/eval-pattern-variable" "§9.2" ["HLL-29"]:
        "x is bound to e by the pattern S x,  e ⇓ v" => "x ⇓ v if v ∈ S, else nil";
}

notes! { OpenPoint:
    ITEM_STREAM "hll/open-items-variable" "§12.4":
        "a variable over $items is the element's stream, so pre and X shift it";
    INSPECTED_STREAM "hll/open-pattern-variable" "§9.2":
        "a pattern variable is the inspected stream, and nil where that is outside its sort";
}

/// Where an expression is evaluated.
#[derive(Clone)]
pub struct Context<'m> {
    pub variables: Environment<'m, Value>,
    pub step: u64,
    pub depth: Depth,
}

impl<'m> Context<'m> {
    pub fn top_level(step: u64, depth: Depth) -> Self {
        Context { variables: Environment::empty(), step, depth }
    }

    pub fn with(&self, variables: Environment<'m, Value>) -> Self {
        Context { variables, ..*self }
    }

    pub fn at_step(&self, step: u64) -> Self {
        Context { step, ..self.clone() }
    }
}

pub struct Evaluator<'m> {
    pub model: &'m Model,
    pub inputs: Inputs,
    pub history: History,
    pub limits: &'m Limits,
    pub fuel: Fuel,
    pub shown: Shown,
    pub recorder: &'m mut Recorder,
}

impl<'m> Evaluator<'m> {
    /// The value of the scalar that `path` leads to in `expr`.
    pub fn value(
        &mut self,
        expr: &'m Expr,
        path: &[Value],
        context: &Context<'m>,
    ) -> Result<Value, Stop> {
        let premises = self.recorder.begin();
        let derived = deeper(|| {
            self.fuel.burn(1)?;
            let depth = context.depth.in_expression(self.limits)?;
            self.derive(expr, path, &Context { depth, ..context.clone() })
        });
        let abandon = |stop: Stop| self.recorder.abandon(premises, expr.span, stop.at(expr.span));
        let conclusion = derived.map_err(abandon)?;
        self.tell_component(&expr.ty, path);
        let value = self.conclude(premises, expr.span, conclusion, context);
        let ty = type_at(&expr.ty, path);
        assert!(value.is_nil() || value.is_in(ty), "{value:?} is not of its static type {ty:?}");
        Ok(value)
    }

    /// The value of a scalar expression.
    pub fn scalar(&mut self, expr: &'m Expr, context: &Context<'m>) -> Result<Value, Stop> {
        self.value(expr, &[], context)
    }

    pub fn scalars(&mut self, exprs: &'m [Expr], cx: &Context<'m>) -> Result<Vec<Value>, Stop> {
        exprs.iter().map(|expr| self.scalar(expr, cx)).collect()
    }

    pub fn conclude(
        &mut self,
        premises: Premises,
        span: Span,
        result: Conclusion<Value>,
        cx: &Context<'m>,
    ) -> Value {
        self.recorder.tell(|| Event::AtStep(cx.step));
        self.recorder.conclude(premises, span, result, |value| value.show(self.model))
    }

    // This frame is on the stack once for each open expression, so the arms are kept out of line.
    fn derive(&mut self, expr: &'m Expr, path: &[Value], cx: &Context<'m>) -> Derived<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Bool(truth) => LITERAL.gives(Value::Bool(*truth)),
            ExprKind::Int(n) => LITERAL.gives(Value::Int(n.clone())),
            ExprKind::Label(label) => LITERAL.gives(Value::Label(*label)),
            ExprKind::Variable(variable) => self.variable(*variable, span, path, cx),

            ExprKind::Stream(stream) => self.stream(*stream, path, cx.step, cx.depth),
            ExprKind::Next(operand) => self.next(operand, path, cx),
            ExprKind::Pre { typed, delayed, initial } => {
                self.pre(typed.then_some(&expr.ty), delayed, initial.as_deref(), path, cx)
            }

            ExprKind::Unary(op, operand) => operators::unary(*op, &self.scalar(operand, cx)?),
            ExprKind::LeftChain(first, links) => self.left_chain(first, links, cx),
            ExprKind::RightChain(op, operands) => self.right_chain(*op, operands, span, cx),
            ExprKind::Member(element, domain) => self.member(element, domain, span, cx),
            ExprKind::Population(relation, operands, count) => {
                let operands = self.scalars(operands, cx)?;
                operators::population(*relation, &operands, &self.scalar(count, cx)?)
            }
            ExprKind::Cast(signedness, bits, operand) => {
                operators::cast(*signedness, *bits, &self.scalar(operand, cx)?)
            }
            ExprKind::FromBits(signedness, count, word) => {
                let bits = (0..*count).map(|i| self.value(word, &[Value::Int(i.into())], cx));
                operators::from_bits(*signedness, &bits.collect::<Result<Vec<_>, _>>()?)
            }
            ExprKind::ToBits(_, operand) => operators::bit(&self.scalar(operand, cx)?, &path[0]),

            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise, path, cx),
            ExprKind::Case(inspected, arms) => self.case(inspected, arms, span, path, cx),

            ExprKind::Lambda(variables, body) => self.lambda(variables, body, path, cx),
            ExprKind::Collection(items) => self.collection(&expr.ty, items, path, cx),
            ExprKind::Access(composite, accessor) => self.access(composite, accessor, path, cx),
            ExprKind::With(old, accessors, new) => self.with(old, accessors, new, path, cx),

            ExprKind::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body, span, cx)
            }
            ExprKind::Select { bindings, predicate, default } => {
                self.select(bindings, predicate, default.as_deref(), path, cx)
            }
        }
    }

    /// The component `path` of what a variable stands for.
    #[inline(never)]
    pub fn variable(
        &mut self,
        variable: Variable,
        span: Span,
        path: &[Value],
        cx: &Context<'m>,
    ) -> Derived<Value> {
        match cx.variables.meaning(variable) {
            Meaning::Static(value) => STATIC.gives(value.clone()),
            Meaning::Item { mapping, outer, keys, bound_at } => {
                if cx.step != *bound_at {
                    self.recorder.apply(&ITEM_STREAM, span);
                }
                ITEM.gives(self.value(mapping, &[keys, path].concat(), &cx.with(outer.clone()))?)
            }
            Meaning::Inspected { expr, outer, sort, bound_at } => {
                if cx.step != *bound_at {
                    self.recorder.apply(&INSPECTED_STREAM, span);
                }
                CAPTURED.gives(self.scalar(expr, &cx.with(outer.clone()))?.fitted_to(sort))
            }
        }
    }
}
