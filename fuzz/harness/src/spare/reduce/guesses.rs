//! Reductions that need a value of the right domain, and try many. They wait until the case is small.

use std::iter::once;
use std::ops::ControlFlow;

use lockstep_syntax::spare::tree::{Expr, ExprKind, ItemKind, Name};

use super::Reducer;
use super::expression::{Candidate, without_calls};
use crate::spare::Checked;
use crate::spare::construct::{apply, expr, lambdas, name, natural, variable};
use crate::spare::walk::{body, every, parts};

const MOST_EXPRESSIONS: usize = 60;

impl Reducer<'_> {
    pub(super) fn guesses(&mut self, checked: Option<&Checked>) -> ControlFlow<()> {
        let items = &self.specification.items;
        let all = || items.iter().filter_map(body).flat_map(every);
        if all().count() > MOST_EXPRESSIONS {
            return ControlFlow::Continue(());
        }
        // A function whose result is not used may give any other.
        if let Some(Checked { specification, .. }) = checked {
            let mut names = specification.functions.iter().map(|it| name(&it.name));
            names
                .try_for_each(|function| self.narrower_results(specification, &function, 1..=4))?;
        }
        let declared = items.iter().flat_map(|item| match &item.kind {
            ItemKind::Domain(declaration) => &declaration.names[..],
            _ => &[],
        });
        let constants = constants(declared);
        // A clause that is still here could not be inlined, so it may be what the fault needs. But
        // beside a fixed point, a binding that is skipped looks just like a recursion that is cut short.
        if !all().any(|it| matches!(it.kind, ExprKind::Fix { .. })) {
            self.used.clear();
            self.expressions()?;
        }
        self.replace_each(|root| {
            move |this| match std::ptr::eq(root, this) {
                true => lone_clauses(root),
                false => Vec::new(),
            }
        })?;
        self.replace_each(|_| {
            |this| {
                let each = constants.iter().cloned();
                match &this.kind {
                    ExprKind::Lambda(..) => Vec::new(),
                    ExprKind::Fix { name, body, bound, .. } => each
                        .flat_map(|it| {
                            let plain = without_calls(body, name, &it);
                            let once = bound.map(|_| {
                                expr(ExprKind::Fix {
                                    test: None,
                                    bound: Some(1),
                                    name: name.clone(),
                                    body: plain.clone().into(),
                                })
                            });
                            [plain].into_iter().chain(once)
                        })
                        .map(|it| Box::new(|| it) as Candidate)
                        .collect(),
                    _ if parts(this).is_empty() => Vec::new(),
                    _ => each.map(|it| Box::new(|| it) as Candidate).collect(),
                }
            }
        })
    }
}

/// Small values, each alone and with each domain that it may have, for where nothing else tells which.
fn constants<'d>(domains: impl Iterator<Item = &'d Name>) -> Vec<Expr> {
    use ExprKind::{Boolean, Bottom, EmptySet, Nil, Set, Top};
    let sets = [expr(Bottom), expr(Top), natural(1)].map(|only| Set(vec![only]));
    let leaves = [EmptySet, Nil, Boolean(false), Boolean(true), Bottom, Top];
    let bare: Vec<_> = sets.into_iter().chain(leaves).map(expr).chain([natural(0)]).collect();
    let typed = domains
        .flat_map(|domain| bare.iter().map(|it| apply(variable(&domain.text), [it.clone()])));
    bare.iter().cloned().chain(typed).collect()
}

/// Bodies that bind one variable of a `let`, to its own value or to any call, for what that collects.
fn lone_clauses(root: &Expr) -> Vec<Candidate<'_>> {
    let (mut variables, mut tail) = (Vec::new(), root);
    while let ExprKind::Lambda(_, inner) | ExprKind::Fix { body: inner, .. } = &tail.kind {
        if let ExprKind::Lambda(variable, _) = &tail.kind {
            variables.push(variable.text.clone());
        }
        tail = inner;
    }
    let clauses = every(root).flat_map(|it| match &it.kind {
        ExprKind::Let(clauses, _) => &clauses[..],
        _ => &[],
    });
    let calls = || every(root).filter(|it| matches!(it.kind, ExprKind::Apply(..)));
    let clauses = clauses
        .flat_map(|(name, own)| once(own).chain(calls()).map(|it| (name.clone(), it.clone())));
    let values = || parts(tail).into_iter().cloned().chain([expr(ExprKind::Bottom)]);
    let bodies = clauses.flat_map(|clause| {
        values().map(move |value| ExprKind::Let(vec![clause.clone()], value.into()))
    });
    let whole = bodies.map(|it| lambdas(&variables, expr(it)));
    whole.map(|it| Box::new(|| it) as Candidate).collect()
}
