//! Reductions by the values that expressions have in the reference's run.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use lockstep_syntax::l3::parser;
use lockstep_syntax::l3::tree::{DeclarationKind, Expr, ExprKind, Specification, TypeExpr};
use lockstep_syntax::{Case, Limits};
use rustc_hash::FxHashMap;

use super::declarations::annotation;
use super::guesses::evaluate_last;
use super::{Reducer, walk};
use crate::engine::catch_panic;
use crate::l3::L3;
use crate::l3::walk::each_expression;
use crate::reduction::evaluations::{Evaluation, Evaluations};
use crate::reduction::subtree_sizes;
use crate::reduction::watch::Key;

/// Watching a run slows it, so these bound the part that is watched.
const FUEL: u64 = 20_000;
const STEPS: u64 = 32;
/// The least size of an expression that is folded ahead of the smaller reductions.
const WORTH_FOLDING: usize = 5;

pub struct Evidence {
    types: FxHashMap<Key, String>,
    evaluations: Evaluations,
}

impl Reducer<'_> {
    /// Puts its value in place of each large expression that has only one, the largest first.
    pub(super) fn fold(&mut self, tree: &Specification, evidence: &Evidence) -> ControlFlow<()> {
        let mut all = Vec::new();
        let expressions = walk::expressions(tree);
        let sizes = subtree_sizes(expressions.iter().map(|it| walk::operands(it).len()));
        for (position, (expr, size)) in expressions.into_iter().zip(sizes).enumerate() {
            if let Some(value) = evidence.evaluations.only_value(expr.span.key())
                && is_operation(expr)
                && size >= WORTH_FOLDING
            {
                all.push((Reverse(size), position, expr.span.key(), value));
            }
        }
        all.sort();
        all.into_iter().try_for_each(|(_, position, key, value)| {
            self.offer_value(tree, position, || evidence.constant(key, value))
        })
    }

    fn offer_value(
        &mut self,
        tree: &Specification,
        position: usize,
        constant: impl FnOnce() -> Option<Expr>,
    ) -> ControlFlow<()> {
        self.offer_tree(tree, |tree| {
            constant().into_iter().for_each(|it| *walk::expression(tree, position) = it);
        })
    }

    pub(super) fn values(&mut self, tree: &Specification, evidence: &Evidence) -> ControlFlow<()> {
        let expressions = walk::expressions(tree);
        let evaluations = |expr: &Expr| evidence.evaluations.at(expr.span.key()).iter();
        // One operation on its operands' values is the whole model.
        for expr in expressions.iter().rev().filter(|expr| is_operation(expr)) {
            for evaluation in evaluations(expr) {
                self.offer(|case| _ = evidence.isolate(case, tree, expr, evaluation))?;
            }
        }
        for (position, expr) in expressions.iter().enumerate() {
            let is_replaced = is_operation(expr) || matches!(*expr.kind, ExprKind::Name(_));
            for Evaluation { value, .. } in evaluations(expr).filter(|_| is_replaced) {
                self.offer_value(tree, position, || parse(value))?;
                self.offer_value(tree, position, || evidence.constant(expr.span.key(), value))?;
            }
        }
        ControlFlow::Continue(())
    }
}

fn is_operation(expr: &Expr) -> bool {
    use ExprKind::*;
    let is_statement = matches!(
        *expr.kind,
        Block(_)
            | Let(..)
            | Var(..)
            | Assign(..)
            | Return(_)
            | When(..)
            | For { .. }
            | Foreach { .. }
    );
    !is_statement && !walk::operands(expr).is_empty()
}

impl Evidence {
    pub fn of(case: &Case) -> Option<Evidence> {
        // The reducer's spans are right only while there is one file.
        let mut program =
            catch_panic(|| L3::checked(case)).ok()?.ok().filter(|_| case.files.len() == 1)?;
        let mut typed = Vec::new();
        for function in &mut program.functions {
            each_expression(&mut function.body, &mut |expr| {
                typed.push((expr.span.key(), expr.ty.clone()))
            });
        }
        let types =
            typed.into_iter().map(|(key, ty)| (key, program.show(&ty, &[]).to_string())).collect();

        let mut short = case.clone();
        if case.run.contains_key("until") || case.run.contains_key("steps") {
            let steps = case.run.get("steps").and_then(|steps| steps.as_u64());
            short.run.insert("steps".to_owned(), steps.unwrap_or(STEPS).min(STEPS).into());
        }
        Some(Evidence { types, evaluations: Evaluations::of(&L3, &short, FUEL) })
    }

    fn type_at(&self, key: Key) -> Option<TypeExpr> {
        let text = format!("type t = {}", self.types.get(&key)?);
        match parser::specification(0, &text, &Limits::default()).ok()?.declarations.pop()?.kind {
            DeclarationKind::Synonym(_, ty) => Some(ty),
            _ => None,
        }
    }

    /// The value with its type. `None` for one that L3 cannot write, such as a map.
    fn constant(&self, key: Key, value: &str) -> Option<Expr> {
        Some(ExprKind::Annotated(parse(value)?, annotation(self.type_at(key)?)).into())
    }

    /// Makes the case evaluate `expr` on the operands that it once had, and do nothing else.
    fn isolate(
        &self,
        case: &mut Case,
        tree: &Specification,
        expr: &Expr,
        evaluation: &Evaluation,
    ) -> Option<()> {
        let (mut body, result) = (expr.clone(), self.type_at(expr.span.key())?);
        let mut pending = walk::operands_mut(&mut body);
        while let Some(operand) = pending.pop() {
            let key = operand.span.key();
            match evaluation.operands.get(&key).and_then(|value| self.constant(key, value)) {
                Some(constant) => *operand = constant,
                None => pending.extend(walk::operands_mut(operand)),
            }
        }
        let mut tree = tree.clone();
        tree.declarations.retain(|it| {
            !matches!(it.kind, DeclarationKind::Instruction { .. } | DeclarationKind::Run)
        });
        case.run.clear();
        evaluate_last(case, &tree, body, result);
        Some(())
    }
}

fn parse(value: &str) -> Option<Expr> {
    parser::phrase(0, value, &Limits::default()).ok()
}
