//! Replaces an expression by something shorter. Whether the types still fit is left to the checker.

use std::ops::ControlFlow;

use lockstep_syntax::deeper;
use lockstep_syntax::spare::tree::{Expr, ExprKind, Item, Name};

use super::Reducer;
use crate::spare::construct::{expr, natural, variable};
use crate::spare::walk::{body, body_mut, every, parts, parts_mut};

/// The expression at this place in pre-order.
fn nth_mut(root: &mut Expr, place: usize) -> &mut Expr {
    let mut pending = vec![root];
    for _ in 0..place {
        let next = pending.pop().expect("the place is in the expression");
        pending.extend(parts_mut(next).into_iter().rev());
    }
    pending.pop().expect("the place is in the expression")
}

/// Replaces the expression at a place of an item's body.
pub fn replace(item: &mut Item, place: usize, replacement: Expr) {
    *nth_mut(body_mut(item).expect("the item has a body"), place) = replacement;
}

/// Rewrites every expression for which `rewrite` has a replacement, and does not look inside those.
pub fn replace_all(root: &mut Expr, rewrite: &impl Fn(&Expr) -> Option<Expr>) {
    match rewrite(root) {
        Some(replacement) => *root = replacement,
        None => parts_mut(root).into_iter().for_each(|part| deeper(|| replace_all(part, rewrite))),
    }
}

fn substituted(within: &Expr, name: &Name, value: &Expr) -> Expr {
    let mut result = within.clone();
    replace_all(&mut result, &|e| {
        matches!(&e.kind, ExprKind::Name(used) if used == name).then(|| value.clone())
    });
    result
}

/// The body of a fixed point, with `value` for each call of itself.
pub fn without_calls(body: &Expr, function: &Name, value: &Expr) -> Expr {
    let mut result = body.clone();
    replace_all(&mut result, &|e| {
        let mut head = e;
        while let ExprKind::Apply(inner, _) = &head.kind {
            head = inner;
        }
        matches!(&head.kind, ExprKind::Name(name) if name == function).then(|| value.clone())
    });
    result
}

/// The names that a body binds, in the order of their binders.
fn bound_names(root: &Expr) -> Vec<&str> {
    let binders = every(root).flat_map(|e| match &e.kind {
        ExprKind::Lambda(name, _) | ExprKind::Update { each: Some((name, _)), .. } => vec![name],
        ExprKind::Let(clauses, _) => clauses.iter().map(|(name, _)| name).collect(),
        _ => vec![],
    });
    binders.map(|name| name.text.as_str()).take(8).collect()
}

/// A shorter expression, which is built only if it is offered.
pub type Candidate<'a> = Box<dyn FnOnce() -> Expr + 'a>;

fn candidates<'a>(this: &'a Expr, names: &[&'a str]) -> Vec<Candidate<'a>> {
    let mut all: Vec<Candidate> = Vec::new();
    let inside = parts(this);
    if !inside.is_empty() {
        let constants = [
            ExprKind::Bottom,
            ExprKind::Boolean(false),
            ExprKind::Boolean(true),
            ExprKind::Nil,
            ExprKind::EmptySet,
            ExprKind::Top,
        ];
        let leaves = constants
            .map(expr)
            .into_iter()
            .chain([natural(0), natural(1)])
            .chain(names.iter().map(|name| variable(name)));
        all.extend(leaves.map(|leaf| Box::new(|| leaf) as Candidate));
    }
    let nearby = inside.iter().copied().chain(inside.iter().flat_map(|part| parts(part)));
    all.extend(nearby.map(|part| Box::new(|| part.clone()) as Candidate));
    match &this.kind {
        ExprKind::Integer(n) if *n > 9 => {
            all.extend([1, 2].map(|small| Box::new(move || natural(small)) as Candidate))
        }
        ExprKind::Set(elements) => all.extend((0..elements.len()).map(|index| {
            Box::new(move || {
                expr(ExprKind::Set([&elements[..index], &elements[index + 1..]].concat()))
            }) as Candidate
        })),
        // A clause is left out, and its value stands wherever its variable did.
        ExprKind::Let(clauses, body) => {
            all.extend(clauses.iter().enumerate().map(|(index, (name, value))| {
                Box::new(move || {
                    let later = clauses[index + 1..]
                        .iter()
                        .map(|(other, e)| (other.clone(), substituted(e, name, value)));
                    let rest: Vec<_> = clauses[..index].iter().cloned().chain(later).collect();
                    let body = substituted(body, name, value);
                    if rest.is_empty() { body } else { expr(ExprKind::Let(rest, body.into())) }
                }) as Candidate
            }))
        }
        ExprKind::Fix { test, bound, name, body } => {
            all.push(Box::new(|| without_calls(body, name, &expr(ExprKind::Bottom))));
            let options = [(*test, None), (None, *bound)].into_iter();
            all.extend(options.filter(|_| test.is_some() && bound.is_some()).map(
                |(test, bound)| {
                    Box::new(move || {
                        expr(ExprKind::Fix { test, bound, name: name.clone(), body: body.clone() })
                    }) as Candidate
                },
            ));
        }
        _ => {}
    }
    all
}

impl<'a> Reducer<'a> {
    pub(super) fn expressions(&mut self) -> ControlFlow<()> {
        self.replace_each(|root| {
            let names = bound_names(root);
            move |this| candidates(this, &names)
        })
    }

    /// `within` gets each body, and says what may stand for an expression of it.
    pub(super) fn replace_each<F: Fn(&'a Expr) -> Vec<Candidate<'a>>>(
        &mut self,
        within: impl Fn(&'a Expr) -> F,
    ) -> ControlFlow<()> {
        for (index, item) in self.specification.items.iter().enumerate().rev() {
            let Some(root) = body(item) else { continue };
            let candidates = within(root);
            for (place, this) in every(root).enumerate() {
                for candidate in candidates(this) {
                    self.offer(|specification, _| {
                        replace(&mut specification.items[index], place, candidate());
                    })?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}
