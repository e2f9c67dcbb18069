//! Reductions by the values that expressions have in the reference's run.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use lockstep_syntax::spare::domains::{DomainId, Domains};
use lockstep_syntax::spare::tree::{
    Equation, Expr, ExprKind, ItemKind, SemanticDeclaration, Signature, Specification,
};
use lockstep_syntax::{Case, deeper};
use serde_json::json;

use super::expression::replace;
use super::literal::literal;
use super::{Reducer, Run};
use crate::reduction::evaluations::{Evaluation, Evaluations};
use crate::reduction::subtree_sizes;
use crate::spare::construct::{item, name};
use crate::spare::walk::{body, body_mut, every, parts, parts_mut};
use crate::spare::{Checked, Spare};

/// Watching a run slows it, so this bounds the part that is watched.
const FUEL: u64 = 200_000;

/// The one production of an isolated expression's tree.
const PRODUCTION: &str = "only";

pub struct Evidence<'c> {
    checked: &'c Checked,
    evaluations: Evaluations,
}

/// An expression, with the number of its item and its place there in pre-order.
struct Located<'e> {
    item: usize,
    place: usize,
    size: usize,
    expr: &'e Expr,
}

impl Reducer<'_> {
    /// Leaves out all that the run never comes to.
    pub(super) fn prune(&mut self, evidence: &Evidence) -> ControlFlow<()> {
        self.offer(|specification, _| {
            specification.items.retain(|item| match &item.kind {
                ItemKind::Equation(equation) => evidence.is_in_the_tree(equation),
                _ => true,
            });
            for body in specification.items.iter_mut().filter_map(body_mut) {
                evidence.blank_unreached(body);
            }
        })
    }

    /// Puts its value in place of each expression, the largest first.
    pub(super) fn fold(&mut self, evidence: &Evidence) -> ControlFlow<()> {
        let mut all = compound_expressions(self.specification);
        all.sort_by_key(|it| Reverse(it.size));
        for Located { item, place, size, expr } in all {
            let Some(value) = evidence.only_value(expr).filter(|it| every(it).count() < size)
            else {
                continue;
            };
            self.offer(|specification, _| replace(&mut specification.items[item], place, value))?;
        }
        ControlFlow::Continue(())
    }

    /// Makes one operation, on the operands that it once had, all that is run.
    pub(super) fn isolate(&mut self, evidence: &Evidence) -> ControlFlow<()> {
        let all = compound_expressions(self.specification).into_iter().rev();
        for Located { expr, .. } in all.filter(|it| is_operation(it.expr)) {
            for evaluation in evidence.evaluations.at(expr.span.key()) {
                self.offer(|tree, run| _ = evidence.isolate(tree, run, expr, evaluation))?;
            }
        }
        ControlFlow::Continue(())
    }
}

fn compound_expressions(specification: &Specification) -> Vec<Located<'_>> {
    let bodies =
        specification.items.iter().enumerate().filter_map(|(at, it)| Some((at, body(it)?)));
    let all = bodies.flat_map(|(item, root)| {
        let sizes = subtree_sizes(every(root).map(|it| parts(it).len()));
        let sized = every(root).zip(sizes).enumerate();
        sized.map(move |(place, (expr, size))| Located { item, place, size, expr })
    });
    all.filter(|it| it.size > 1).collect()
}

fn is_operation(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(
        expr.kind,
        Prefix(..)
            | Arithmetic(..)
            | Infix(..)
            | Is(..)
            | Apply(..)
            | Lookup { .. }
            | Update { .. }
    )
}

impl<'c> Evidence<'c> {
    pub fn of(case: &Case, checked: &'c Checked) -> Evidence<'c> {
        Evidence { checked, evaluations: Evaluations::of(&Spare, case, FUEL) }
    }

    fn domains(&self) -> &Domains {
        &self.checked.specification.domains
    }

    fn domain_of(&self, expr: &Expr) -> Option<DomainId> {
        let (domains, shown) = (self.domains(), self.evaluations.type_at(expr.span.key())?);
        domains.ids().find(|&id| domains[id].name.as_deref() == Some(shown))
    }

    /// What may stand for `expr` where it has the value that is shown.
    fn constant(&self, expr: &Expr, shown: &str) -> Option<Expr> {
        literal(self.domains(), self.domain_of(expr)?, shown)
    }

    fn only_value(&self, expr: &Expr) -> Option<Expr> {
        self.constant(expr, self.evaluations.only_value(expr.span.key())?)
    }

    fn is_in_the_tree(&self, equation: &Equation) -> bool {
        let Checked { specification, request } = self.checked;
        let function = specification.functions.iter().find(|it| it.name == equation.function.text);
        let used = request.subject.nodes.iter().filter_map(|node| node.production);
        used.map(|id| &specification.productions[id.0]).any(|production| {
            production.name == equation.production.text
                && function.is_some_and(|it| it.nonterminal == production.nonterminal)
        })
    }

    /// Puts a bottom in place of each part that is never evaluated. Options need their lambdas.
    fn blank_unreached(&self, expr: &mut Expr) {
        let is_reached = |it: &Expr| !self.evaluations.at(it.span.key()).is_empty();
        let stays = matches!(expr.kind, ExprKind::Lambda(..))
            || parts(expr).is_empty()
            || every(expr).any(is_reached);
        match (!stays).then(|| self.constant(expr, "⊥")).flatten() {
            Some(bottom) => *expr = bottom,
            None => parts_mut(expr).into_iter().for_each(|it| deeper(|| self.blank_unreached(it))),
        }
    }

    fn isolate(
        &self,
        specification: &mut Specification,
        run: &mut Run,
        expr: &Expr,
        evaluation: &Evaluation,
    ) -> Option<()> {
        let mut body = expr.clone();
        let mut pending = parts_mut(&mut body);
        while let Some(operand) = pending.pop() {
            let shown = evaluation.operands.get(&operand.span.key());
            match shown.and_then(|shown| self.constant(operand, shown)) {
                Some(constant) => *operand = constant,
                None => pending.extend(parts_mut(operand)),
            }
        }
        let root = self.checked.root();
        let [nonterminal, result] =
            [root.nonterminal, self.domain_of(expr)?].map(|id| name(&self.domains().show(id)));
        let declaration = SemanticDeclaration {
            name: name(&root.name),
            nonterminal,
            signature: Signature { parameters: Vec::new(), result },
            collect: None,
            external: false,
        };
        let [function, production] = [&root.name, PRODUCTION].map(name);
        let equation = Equation { function, production, children: Vec::new(), body };
        specification
            .items
            .retain(|it| matches!(it.kind, ItemKind::Domain(_) | ItemKind::Auxiliary(_)));
        let added = [ItemKind::Semantic(declaration), ItemKind::Equation(equation)];
        specification.items.extend(added.map(item));
        run.insert("tree".to_owned(), json!(format!("({PRODUCTION})")));
        run.shift_remove("args");
        Some(())
    }
}
