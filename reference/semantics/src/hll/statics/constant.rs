//! Constants, and the values of the expressions that must be constant (§4, §8.7).

use std::collections::hash_map::Entry;

use lockstep_syntax::hll::checked::{Expr, ExprKind, StreamId};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Limit, Limits, Span, Stop, deeper};
use rug::Integer;
use rustc_hash::FxHashMap;

use super::judgment::{Checker, Flag, Flagged, Signature};
use super::pool::Origin;
use super::scope::Entity;
use crate::hll::dynamics::{Value, operators};
use crate::{Premise, rules};

rules! { Static:
    CONSTANT "hll/constant" "(constant)" ["HLL-7"]: "e : τ @ 2" => "τ c := e  gives  c : τ @ 2";
    WELL_DEFINED_CONSTANT "hll/well-defined-constant" "Restriction 8" ["HLL-32"]:
        "a rule requires e : τ @ 2,  e has a value that is not nil" => "e stands for that value";
}

impl<'p> Checker<'p> {
    pub fn constant_definitions(&mut self) -> Result<(), Stop> {
        for constant in &self.pool.constants {
            let ty = self.ty(&constant.item.ty)?;
            *self.signature_mut(constant.first) = Signature { ty, flag: Flag::Constant };
        }
        for constant in &self.pool.constants {
            self.scope = constant.scope;
            let ty = self.signature(constant.first).ty.clone();
            let value = self.holds(constant.item.span, |checker| {
                let role = format!("the value of `{}`", constant.item.name.text);
                let value = checker.constant_expr(
                    &constant.item.value,
                    CONSTANT.premise("e : τ"),
                    &role,
                )?;
                checker.require(&value, &ty, CONSTANT.premise("e : τ"), &role)?;
                checker.recorder.detail(|| format!("{} : {ty}", constant.item.name.text));
                CONSTANT.gives(value)
            })?;
            self.constants.definitions.insert(constant.first, value);
        }
        Ok(())
    }

    /// The premise `e : τ @ 2`.
    pub fn constant_expr(
        &mut self,
        expr: &'p tree::Expr,
        premise: Premise,
        role: &str,
    ) -> Result<Expr, Stop> {
        if let Some(span) = self.beyond_constants(expr) {
            let cause = "made of literals and constants, with operators and `if`";
            return Err(premise.rejects(span, format!("{role} must be constant: {cause}")));
        }
        let Flagged { expr, flag } = self.expr(expr)?;
        assert_eq!(flag, Flag::Constant, "every part of the expression is constant");
        Ok(expr)
    }

    /// The first part of an expression to which no rule gives flag 2. Looking for it first keeps
    /// constants and types from depending on streams, whose types come later.
    fn beyond_constants(&self, expr: &tree::Expr) -> Option<Span> {
        let inside = |expr| deeper(|| self.beyond_constants(expr));
        match &expr.kind {
            tree::ExprKind::Bool(_) | tree::ExprKind::Int(_) => None,
            tree::ExprKind::Path(path) if self.local(path).is_some() => Some(expr.span),
            tree::ExprKind::Path(path) => match self.pool.scopes.entity(self.scope, path) {
                Some(Entity::Label(_)) if self.sees_streams => None,
                Some(Entity::Stream(id)) if self.pool.stream(id).origin == Origin::Constant => None,
                _ => Some(expr.span),
            },
            tree::ExprKind::Unary(_, operand) => inside(operand),
            tree::ExprKind::Chain(first, links) => {
                inside(first).or_else(|| links.iter().find_map(|(_, operand)| inside(operand)))
            }
            tree::ExprKind::If(branches, otherwise) => {
                branches.iter().flat_map(|(c, e)| [c, e]).chain([&**otherwise]).find_map(inside)
            }
            _ => Some(expr.span),
        }
    }

    /// The premise `e : int @ 2`, with the value of `e`.
    pub fn constant_integer(
        &mut self,
        expr: &'p tree::Expr,
        premise: Premise,
        role: &str,
    ) -> Result<Integer, Stop> {
        let expr = self.constant_expr(expr, premise, role)?;
        self.require(&expr, &Type::INT, premise, role)?;
        match self.well_defined(&expr, role)? {
            Value::Int(value) => Ok(value),
            other => unreachable!("an integer constant has the value {other:?}"),
        }
    }

    pub fn well_defined(&mut self, expr: &Expr, role: &str) -> Result<Value, Stop> {
        let value = self.constant_value(expr)?;
        if matches!(value, Value::Nil) {
            let cause = "an operator is outside its domain, or a constant depends on itself";
            let message = format!("{role} has no value: {cause}");
            return Err(WELL_DEFINED_CONSTANT.premise("not nil").rejects(expr.span, message));
        }
        self.recorder.apply(&WELL_DEFINED_CONSTANT, expr.span);
        Ok(value)
    }

    /// The value of an expression with flag 2.
    pub fn constant_value(&mut self, expr: &Expr) -> Result<Value, Stop> {
        let Constants { definitions, values } = &mut self.constants;
        let mut evaluator =
            Evaluator { definitions, values, limits: self.limits, depth: 0, met_cycle: false };
        Ok(evaluator.well_founded(expr).map_err(|stop| stop.at(expr.span))?.unwrap_or(Value::Nil))
    }
}

#[derive(Default)]
pub struct Constants {
    pub definitions: FxHashMap<StreamId, Expr>,
    /// A constant is evaluated only when a rule needs it, and at most once. It has `None` while it
    /// is being evaluated, and keeps that if it leads to a cycle.
    values: FxHashMap<StreamId, Option<Value>>,
}

struct Evaluator<'c> {
    definitions: &'c FxHashMap<StreamId, Expr>,
    values: &'c mut FxHashMap<StreamId, Option<Value>>,
    limits: &'c Limits,
    depth: u64,
    met_cycle: bool,
}

impl Evaluator<'_> {
    /// `None` if the evaluation meets a cycle. An operator may absorb a nil, but not a cycle: the
    /// values of its constants would then depend on which was asked for first.
    fn well_founded(&mut self, expr: &Expr) -> Result<Option<Value>, Stop> {
        let outer = std::mem::take(&mut self.met_cycle);
        let value = self.value(expr)?;
        Ok((!std::mem::replace(&mut self.met_cycle, outer)).then_some(value))
    }

    fn value(&mut self, expr: &Expr) -> Result<Value, Stop> {
        deeper(|| match &expr.kind {
            ExprKind::Bool(truth) => Ok(Value::Bool(*truth)),
            ExprKind::Int(number) => Ok(Value::Int(number.clone())),
            ExprKind::Label(label) => Ok(Value::Label(*label)),
            ExprKind::Stream(constant) => self.constant(*constant),
            ExprKind::Unary(operator, operand) => {
                Ok(operators::unary(*operator, &self.value(operand)?)?.value)
            }
            ExprKind::LeftChain(first, links) => self.left_chain(first, links),
            ExprKind::RightChain(operator, operands) => self.right_chain(*operator, operands),
            ExprKind::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    match self.value(condition)? {
                        Value::Bool(false) => {}
                        Value::Bool(true) => return self.value(branch),
                        _ => return Ok(Value::Nil),
                    }
                }
                self.value(otherwise)
            }
            _ => unreachable!("no rule gives this expression flag 2"),
        })
    }

    fn constant(&mut self, constant: StreamId) -> Result<Value, Stop> {
        if let Entry::Vacant(entry) = self.values.entry(constant) {
            entry.insert(None);
            self.depth += 1;
            self.limits.check(Limit::Recursion, self.depth)?;
            let value = self.well_founded(&self.definitions[&constant])?;
            self.depth -= 1;
            self.values.insert(constant, value);
        }
        let value = self.values[&constant].clone();
        self.met_cycle |= value.is_none();
        Ok(value.unwrap_or(Value::Nil))
    }

    fn left_chain(&mut self, first: &Expr, links: &[(Binary, Expr)]) -> Result<Value, Stop> {
        let mut left = self.value(first)?;
        for (operator, right) in links {
            left = match operators::decided_by_left(*operator, &left) {
                Some(value) => value,
                None => {
                    operators::binary(*operator, &left, &self.value(right)?, self.limits)?.value
                }
            };
        }
        Ok(left)
    }

    fn right_chain(&mut self, operator: Binary, operands: &[Expr]) -> Result<Value, Stop> {
        let mut values = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            match self.value(operand)? {
                Value::Bool(false) if position + 1 < operands.len() => {
                    return Ok(Value::Bool(true));
                }
                value => values.push(value),
            }
        }
        let last = values.pop().expect("a chain has operands");
        values.iter().try_rfold(last, |right, left| {
            Ok(operators::binary(operator, left, &right, self.limits)?.value)
        })
    }
}
