//! Reductions by the values that expressions have in the reference's run.

use std::ops::ControlFlow;

use lockstep_semantics::derivation::{Application, Ending, Event, Observer, Words};
use lockstep_semantics::{Kind, Recorder};
use lockstep_syntax::l3::parser;
use lockstep_syntax::l3::tree::{DeclarationKind, Expr, ExprKind, Specification, TypeExpr};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limit, Limits};
use rustc_hash::FxHashMap;

use super::declarations::annotation;
use super::guesses::evaluate_last;
use super::{Reducer, walk};
use crate::Language;
use crate::l3::L3;
use crate::l3::walk::each_expression;

/// Watching a run slows it, so these bound the part that is watched.
const FUEL: u64 = 20_000;
const STEPS: u64 = 32;
/// How many different evaluations of one expression are tried.
const EVALUATIONS: usize = 3;

/// Where an expression is in the text.
type Key = [u32; 3];

/// One evaluation of an expression: its value and those of its operands, as they are written.
#[derive(Debug, PartialEq)]
struct Evaluation {
    value: String,
    operands: FxHashMap<Key, String>,
}

struct Evidence {
    types: FxHashMap<Key, String>,
    evaluations: FxHashMap<Key, Vec<Evaluation>>,
}

/// Keeps the first few evaluations of each expression.
#[derive(Debug, Default)]
struct Watcher {
    evaluations: FxHashMap<Key, Vec<Evaluation>>,
    /// The number of the next application, and its value.
    next: u64,
    value: String,
    /// The values that are not yet an operand of another, under the numbers of their applications.
    unused: Vec<(u64, Key, String)>,
}

impl Observer for Watcher {
    fn applied(&mut self, Application { number, first, span, ending }: Application) {
        let premises = self.unused.split_off(self.unused.partition_point(|it| it.0 < first));
        let value = std::mem::take(&mut self.value);
        self.next = number + 1;
        if value.is_empty()
            || !matches!(ending, Ending::Concluded(rule) if rule.kind == Kind::Dynamic)
        {
            return;
        }
        self.unused.push((number, span.key(), value.clone()));
        let operands = premises.into_iter().map(|(_, key, value)| (key, value)).collect();
        let evaluation = Evaluation { value, operands };
        let known = self.evaluations.entry(span.key()).or_default();
        if known.len() < EVALUATIONS && !known.contains(&evaluation) {
            known.push(evaluation);
        }
    }

    fn told(&mut self, _: u64, _: Event) {}

    fn room_for(&mut self, number: u64, words: Words) -> Option<&mut String> {
        (number == self.next && words == Words::Conclusion).then_some(&mut self.value)
    }
}

impl Reducer<'_> {
    pub(super) fn values(&mut self, tree: &Specification) -> ControlFlow<()> {
        let Some(evidence) = Evidence::of(self.case) else { return ControlFlow::Continue(()) };
        let expressions = walk::expressions(tree);
        let evaluations =
            |expr: &Expr| evidence.evaluations.get(&expr.span.key()).into_iter().flatten();
        // One operation on its operands' values is the whole model.
        for expr in expressions.iter().rev().filter(|expr| is_operation(expr)) {
            for evaluation in evaluations(expr) {
                self.offer(|case| _ = evidence.isolate(case, tree, expr, evaluation))?;
            }
        }
        for (position, expr) in expressions.iter().enumerate() {
            let is_replaced = is_operation(expr) || matches!(*expr.kind, ExprKind::Name(_));
            for Evaluation { value, .. } in evaluations(expr).filter(|_| is_replaced) {
                let annotated = || evidence.constant(expr.span.key(), value);
                for constant in [&(|| parse(value)) as &dyn Fn() -> Option<Expr>, &annotated] {
                    self.offer_tree(tree, |tree| {
                        constant()
                            .into_iter()
                            .for_each(|it| *walk::expression(tree, position) = it);
                    })?;
                }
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
    fn of(case: &Case) -> Option<Evidence> {
        // The reducer's spans are right only while there is one file.
        let mut program = L3::checked(case).ok().filter(|_| case.files.len() == 1)?;
        let mut typed = Vec::new();
        for function in &mut program.functions {
            each_expression(&mut function.body, &mut |expr| {
                typed.push((expr.span.key(), expr.ty.clone()))
            });
        }
        let types =
            typed.into_iter().map(|(key, ty)| (key, program.show(&ty, &[]).to_string())).collect();

        let mut short = Case { limits: case.limits.with(Limit::Fuel, FUEL), ..case.clone() };
        if case.run.contains_key("until") || case.run.contains_key("steps") {
            let steps = case.run.get("steps").and_then(|steps| steps.as_u64());
            short.run.insert("steps".to_owned(), steps.unwrap_or(STEPS).min(STEPS).into());
        }
        // A run that is stopped has still derived something.
        let run = |log: &mut Recorder| L3.reference(&short, log, &mut Produced::default());
        let (Watcher { evaluations, .. }, _) = Recorder::observed(Watcher::default(), run);
        Some(Evidence { types, evaluations })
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
