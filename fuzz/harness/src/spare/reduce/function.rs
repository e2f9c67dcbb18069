//! Reductions that change a function's type or a production, and so touch several places at once.

use std::ops::{ControlFlow, RangeInclusive};

use lockstep_syntax::spare::checked;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::Subject;
use lockstep_syntax::spare::tree::{
    Expr, ExprKind, Item, ItemKind, Name, Signature, Specification,
};
use serde_json::Value;

use super::expression::replace_all;
use super::{Reducer, run};
use crate::spare::construct::{apply, expr, name};
use crate::spare::walk::{body, body_mut, every, parts, parts_mut};

/// The function that an item declares or defines.
pub fn function_of(item: &Item) -> Option<&Name> {
    match &item.kind {
        ItemKind::Auxiliary(function) => Some(&function.name),
        ItemKind::Semantic(function) => Some(&function.name),
        ItemKind::Equation(equation) => Some(&equation.function),
        ItemKind::Domain(_) => None,
    }
}

fn signature_mut(item: &mut Item) -> Option<&mut Signature> {
    match &mut item.kind {
        ItemKind::Auxiliary(function) => Some(&mut function.signature),
        ItemKind::Semantic(function) => Some(&mut function.signature),
        _ => None,
    }
}

/// What stands under the first `count` lambdas of a body, and under any `fix` or `let` among them.
fn under_lambdas(mut body: &mut Expr, mut count: usize) -> &mut Expr {
    while count > 0
        && matches!(body.kind, ExprKind::Lambda(..) | ExprKind::Fix { .. } | ExprKind::Let(..))
    {
        count -= usize::from(matches!(body.kind, ExprKind::Lambda(..)));
        body = parts_mut(body).pop().expect("each of these has a body");
    }
    body
}

/// The expression that gives a body's value, under its lambdas and `let`s.
fn tail(mut body: &mut Expr) -> &mut Expr {
    while matches!(body.kind, ExprKind::Lambda(..) | ExprKind::Let(..)) {
        body = parts_mut(body).pop().expect("each of these has a body");
    }
    body
}

/// A call of `function` with `position + 1` arguments, less the last of them.
fn without_argument(call: &Expr, function: &Name, position: usize) -> Option<Expr> {
    let (mut head, mut arguments) = (call, Vec::new());
    while let ExprKind::Apply(inner, argument) = &head.kind {
        arguments.push(Expr::clone(argument));
        head = inner;
    }
    let called = matches!(&head.kind, ExprKind::Name(f) | ExprKind::Meaning { function: f, .. } if f == function);
    (called && arguments.len() == position + 1)
        .then(|| apply(head.clone(), arguments.into_iter().skip(1).rev()))
}

fn remove_parameter(specification: &mut Specification, function: &Name, position: usize) {
    for item in &mut specification.items {
        if function_of(item) == Some(function) {
            signature_mut(item).map(|signature| signature.parameters.remove(position));
            if let Some(lambda) = body_mut(item).map(|body| under_lambdas(body, position))
                && let ExprKind::Lambda(_, inner) = &lambda.kind
            {
                *lambda = Expr::clone(inner);
            }
        }
        body_mut(item)
            .into_iter()
            .for_each(|body| replace_all(body, &|e| without_argument(e, function, position)));
    }
}

impl Reducer<'_> {
    pub(super) fn functions(
        &mut self,
        checked: &checked::Specification,
        request: &Request,
    ) -> ControlFlow<()> {
        let root = name(&checked.functions[request.function.0].name);
        self.narrower_results(checked, &root, 1..=1)?;
        for item in &self.specification.items {
            let Some(function) = function_of(item)
                .filter(|_| body(item).is_none() || matches!(item.kind, ItemKind::Auxiliary(_)))
            else {
                continue;
            };
            let count =
                signature_mut(&mut item.clone()).map_or(0, |signature| signature.parameters.len());
            self.offer(|specification, _| {
                specification.items.retain(|item| function_of(item) != Some(function))
            })?;
            for position in 0..count {
                self.offer(|specification, keys| {
                    remove_parameter(specification, function, position);
                    if *function == root {
                        let mut arguments = run::arguments(keys);
                        arguments.drain(
                            position.min(arguments.len())..(position + 1).min(arguments.len()),
                        );
                        keys.insert("args".to_owned(), Value::Array(arguments));
                    }
                })?;
            }
        }
        self.fewer_children(checked, request)
    }

    /// If the number of a function's equations is in `counts`, one may give a part of its
    /// result, in whichever domain that part has. The others then give the bottom.
    pub(super) fn narrower_results(
        &mut self,
        checked: &checked::Specification,
        function: &Name,
        counts: RangeInclusive<usize>,
    ) -> ControlFlow<()> {
        let items = self.specification.items.iter().enumerate();
        let own: Vec<_> = items
            .filter(|(_, item)| function_of(item) == Some(function) && body(item).is_some())
            .collect();
        if !counts.contains(&own.len()) {
            return ControlFlow::Continue(());
        }
        own.into_iter()
            .try_for_each(|(index, item)| self.narrower_result(function, checked, index, item))
    }

    fn narrower_result(
        &mut self,
        function: &Name,
        checked: &checked::Specification,
        index: usize,
        item: &Item,
    ) -> ControlFlow<()> {
        let mut whole = body(item).expect("it is an equation").clone();
        let mut inner: Vec<Expr> = every(&whole)
            .flat_map(|e| match &e.kind {
                ExprKind::Let(clauses, _) => {
                    clauses.iter().map(|(_, value)| value.clone()).collect()
                }
                _ => vec![],
            })
            .collect();
        let nearby = parts(tail(&mut whole));
        inner.extend(
            nearby.iter().copied().chain(nearby.iter().flat_map(|part| parts(part))).cloned(),
        );
        inner.retain(|it| !parts(it).is_empty() || matches!(it.kind, ExprKind::Meaning { .. }));
        for part in inner.iter().chain([&expr(ExprKind::Top)]) {
            for domain in checked.domains.ids().filter_map(|id| checked.domains[id].name.as_ref()) {
                self.offer(|specification, _| {
                    let items = specification.items.iter_mut().enumerate();
                    for (place, item) in
                        items.filter(|(_, item)| function_of(item) == Some(function))
                    {
                        signature_mut(item).into_iter().for_each(|it| it.result = name(domain));
                        let value =
                            if place == index { part.clone() } else { expr(ExprKind::Bottom) };
                        body_mut(item).into_iter().for_each(|body| *tail(body) = value.clone());
                    }
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Takes one child out of a production, in its equations and in the tree.
    fn fewer_children(
        &mut self,
        checked: &checked::Specification,
        request: &Request,
    ) -> ControlFlow<()> {
        for (id, production) in checked.productions.iter().enumerate() {
            let on_it = |f: &Name| {
                checked
                    .functions
                    .iter()
                    .any(|g| g.name == f.text && g.nonterminal == production.nonterminal)
            };
            for position in 0..production.children.len() {
                self.offer(|specification, keys| {
                    for item in &mut specification.items {
                        if let ItemKind::Equation(equation) = &mut item.kind
                            && equation.production.text == production.name
                            && on_it(&equation.function)
                        {
                            equation.children.remove(position);
                        }
                    }
                    let mut subject = request.subject.clone();
                    let nodes = subject
                        .nodes
                        .iter_mut()
                        .filter(|node| node.production == Some(checked::ProductionId(id)));
                    nodes.for_each(|node| _ = node.children.remove(position));
                    run::set_tree(keys, checked, &subject, Subject::ROOT);
                })?;
            }
        }
        ControlFlow::Continue(())
    }
}
