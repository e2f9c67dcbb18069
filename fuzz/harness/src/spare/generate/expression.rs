//! Expressions of any type: variables, calls, conditionals, and taking larger values apart.

use lockstep_syntax::spare::operator::{Infix, Prefix};
use lockstep_syntax::spare::tree::{Expr, ExprKind};

use super::domains::{Shape, Ty};
use super::operator::Want;
use super::{Generator, HOLE};
use crate::spare::construct::{apply, conditional, expr, infix, let_in, name, prefix, variable};

/// How the name of every variable starts.
pub const VARIABLE: &str = "v";

/// Where in the specification an expression is being made.
#[derive(Default)]
pub struct Place {
    pub variables: Vec<(String, Ty)>,
    /// In an equation, its nonterminal, and the name and nonterminal of each child.
    pub nonterminal: Option<usize>,
    pub children: Vec<(String, usize)>,
    /// Each further call on a child multiplies the work at every level of the tree.
    pub calls_left: usize,
    /// How many fixed points are around the expression.
    pub loops: usize,
}

/// An expression, and whether it has its type with nothing expected of it.
pub enum Made {
    Inferred(Expr),
    Checked(Expr),
}

type Form = fn(&mut Generator, Ty, usize) -> Option<Made>;

impl Generator<'_, '_> {
    pub(super) fn bind(&mut self, ty: Ty) -> String {
        let text = self.fresh(VARIABLE);
        self.place.variables.push((text.clone(), ty));
        text
    }

    /// The variables that `inner` binds are gone after it.
    pub(super) fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.place.variables.len();
        let made = inner(self);
        self.place.variables.truncate(outer);
        made
    }

    /// `let x = <a value of ty> in body(x)`
    pub(super) fn with_value(
        &mut self,
        ty: Ty,
        size: usize,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let value = self.infer(ty, size);
        self.scoped(|g| {
            let text = g.bind(ty);
            let body = body(g, variable(&text));
            let_in(vec![(text, value)], body)
        })
    }

    /// `e ⇐ ty`
    pub(super) fn check(&mut self, ty: Ty, size: usize) -> Expr {
        let (Made::Inferred(made) | Made::Checked(made)) = self.make(ty, size);
        match self.hole_after {
            Some(after) if self.place.nonterminal.is_some() => {
                self.hole_after = after.checked_sub(1);
                if after == 0 {
                    let_in(vec![("broken".to_owned(), variable(HOLE))], made)
                } else {
                    made
                }
            }
            _ => made,
        }
    }

    /// `e : ty`
    pub(super) fn infer(&mut self, ty: Ty, size: usize) -> Expr {
        match self.make(ty, size) {
            Made::Inferred(made) => made,
            Made::Checked(made) => self.cast(ty, made),
        }
    }

    pub(super) fn cast(&self, ty: Ty, operand: Expr) -> Expr {
        apply(variable(self.name_of(ty)), [operand])
    }

    /// The domain of an intermediate value. It is mostly one that a variable has.
    pub(super) fn intermediate(&mut self, among: Vec<Ty>) -> Option<Ty> {
        let at_hand: Vec<Ty> = self
            .place
            .variables
            .iter()
            .map(|&(_, ty)| ty)
            .filter(|ty| among.contains(ty))
            .collect();
        let prefer = !at_hand.is_empty() && self.choices.chance(3, 4);
        self.pick_from(if prefer { at_hand } else { among })
    }

    fn make(&mut self, ty: Ty, size: usize) -> Made {
        if ty == Ty::NODE {
            return Made::Inferred(self.node());
        }
        let made = self.unprobed(ty, size);
        self.probed(made, ty)
    }

    fn unprobed(&mut self, ty: Ty, size: usize) -> Made {
        if size <= 1 || self.choices.is_spent() {
            let leaf = if self.choices.chance(7, 8) { self.at_hand(ty) } else { None };
            return leaf.map_or_else(|| self.construct(ty, 0), Made::Inferred);
        }
        let forms: [(u32, Form); 15] = [
            (14, |g, ty, size| Some(g.construct(ty, size))),
            (26, |g, ty, size| g.operation(ty, size)),
            (7, |g, ty, size| Some(g.conditional(ty, size))),
            (5, |g, ty, size| g.let_in(ty, size)),
            (10, |g, ty, size| g.join(ty, size)),
            (9, |g, ty, size| g.function_call(ty, size)),
            (7, |g, ty, size| g.application(ty, size)),
            (7, |g, ty, size| g.lookup(ty, size)),
            (5, |g, ty, size| g.projection(ty, size)),
            (5, |g, ty, size| g.head(ty, size)),
            (4, |g, ty, size| g.join_all(ty, size)),
            (7, |g, ty, _| g.cached(ty)),
            (2, |g, ty, _| g.bound(ty)),
            (4, |g, ty, size| g.loop_to(ty, size)),
            (1, |g, ty, size| g.fixed_point(&[], ty, false, size).map(Made::Checked)),
        ];
        let attempt = |_| self.choices.weighted(&forms)(self, ty, size);
        (0..6).find_map(attempt).unwrap_or_else(|| self.construct(ty, size))
    }

    /// The node of the equation, a child of it, or the node that an auxiliary function was given.
    pub(super) fn node(&mut self) -> Expr {
        if self.place.nonterminal.is_none() {
            return variable(&self.place.variables[0].0);
        }
        let child = self.choices.below(self.place.children.len() + 1).checked_sub(1);
        expr(child.map_or(ExprKind::Current, |child| {
            ExprKind::Child(name(&self.place.children[child].0))
        }))
    }

    /// A variable, more often a recent one, or else a component of one.
    fn at_hand(&mut self, ty: Ty) -> Option<Expr> {
        let mut found: Vec<Expr> = Vec::new();
        for (text, of) in &self.place.variables {
            match &self.domains[of.0].shape {
                _ if *of == ty => found.push(variable(text)),
                Shape::Product(components)
                    if let Some(index) = components.iter().position(|&part| part == ty) =>
                {
                    found.push(expr(ExprKind::Project(variable(text).into(), index + 1)));
                }
                _ => {}
            }
        }
        let last = found.len().checked_sub(1)?;
        Some(found.swap_remove(self.choices.range(0..=last).max(self.choices.range(0..=last))))
    }

    fn conditional(&mut self, ty: Ty, size: usize) -> Made {
        let [a, b, c] = self.split(size);
        Made::Checked(conditional(
            self.check(Ty::BOOLEAN, a.max(2)),
            self.check(ty, b),
            self.check(ty, c),
        ))
    }

    fn let_in(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let [a, b] = self.split(size);
        let of = if self.choices.coin() { ty } else { self.domain_where(|_| true) };
        Some(Made::Checked(self.with_value(of, a, |g, _| g.check(ty, b))))
    }

    pub(super) fn bound(&mut self, ty: Ty) -> Option<Made> {
        let (kind, exists) = match self.choices.coin() {
            false => (ExprKind::Bottom, self.traits(ty).bottom),
            true => (ExprKind::Top, self.traits(ty).top),
        };
        (exists || self.risk()).then(|| Made::Checked(expr(kind)))
    }

    fn join(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let [a, b] = self.split(size);
        let [left, right] = match self.shape(ty) {
            _ if self.traits(ty).joins || self.risk() => [self.check(ty, a), self.check(ty, b)],
            // These have a join where the tags or the lengths are the same.
            Shape::Union(components) => {
                let tag = self.pick_from(
                    components.into_iter().filter(|&tag| self.traits(tag).joins).collect(),
                )?;
                [a, b].map(|size| self.injected(ty, tag, size))
            }
            Shape::List(item) if self.traits(item).joins => {
                let length = self.choices.range(1..=3usize);
                [a, b].map(|size| {
                    (0..length).fold(expr(ExprKind::Nil), |rest, _| {
                        infix(Infix::Cons, self.infer(item, size / length), rest)
                    })
                })
            }
            _ => return None,
        };
        Some(Made::Checked(infix(Infix::Join, left, right)))
    }

    pub(super) fn applied(&mut self, function: Expr, parameters: &[Ty], size: usize) -> Expr {
        let arguments: Vec<Expr> =
            parameters.iter().map(|&ty| self.check(ty, size / parameters.len())).collect();
        apply(function, arguments)
    }

    /// A named function, with all its arguments or with as many as leave a function of type `ty`.
    fn function_call(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let mut candidates = Vec::new();
        for callable in &self.callables {
            let count = match &self.domains[ty.0].shape {
                _ if callable.result == ty => callable.parameters.len(),
                Shape::Function(rest, result)
                    if *result == callable.result && callable.parameters.ends_with(rest) =>
                {
                    callable.parameters.len() - rest.len()
                }
                _ => continue,
            };
            let fitting =
                self.place.children.iter().filter(|(_, kind)| Some(*kind) == callable.nonterminal);
            let children =
                fitting.filter(|_| self.place.calls_left > 0).map(|(child, _)| Some(child.clone()));
            let targets = children.chain(callable.nonterminal.is_none().then_some(None));
            candidates.extend(targets.map(|child| (callable.clone(), child, count)));
        }
        let (callable, child, count) = self.pick_from(candidates)?;
        self.place.calls_left -= usize::from(child.is_some());
        let call = self.call(&callable, child.as_deref(), count, size - 1);
        Some(if callable.result == ty { Made::Inferred(call) } else { Made::Checked(call) })
    }

    fn application(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let function = self.intermediate(
            self.domains_where(|d| matches!(d.shape, Shape::Function(_, result) if result == ty)),
        )?;
        let Shape::Function(parameters, _) = self.shape(function) else { return None };
        let [a, b] = self.split(size);
        // A composition does nothing until it is applied.
        let composed =
            self.choices.chance(1, 3).then(|| self.composition(&parameters, ty, a + b / 2));
        let function = match composed.flatten() {
            Some(Made::Checked(composed)) => self.cast(function, composed),
            _ => self.infer(function, a + b / 2),
        };
        Some(Made::Inferred(self.applied(function, &parameters, b / 2)))
    }

    fn lookup(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let store = self.intermediate(
            self.domains_where(|d| matches!(d.shape, Shape::Store(_, value) if value == ty)),
        )?;
        let Shape::Store(keys, _) = self.shape(store) else { return None };
        let [a, b, c] = self.split(size);
        let lookup = |store: Expr, key: Expr| {
            expr(ExprKind::Lookup { store: store.into(), key: key.into() })
        };
        if (self.traits(ty).bottom && self.choices.chance(3, 4)) || self.risk() {
            return Some(Made::Inferred(lookup(self.infer(store, a + c), self.check(keys, b))));
        }
        // The key has just been written, so it is there.
        Some(Made::Inferred(self.with_value(keys, b, |g, key| {
            let (store, value) = (g.infer(store, a).into(), g.check(ty, c).into());
            lookup(
                expr(ExprKind::Update { store, each: None, value, key: key.clone().into() }),
                key,
            )
        })))
    }

    fn projection(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let product =
            self.intermediate(self.domains_where(
                |d| matches!(&d.shape, Shape::Product(parts) if parts.contains(&ty)),
            ))?;
        let Shape::Product(components) = self.shape(product) else { return None };
        let index = self
            .pick_from((0..components.len()).filter(|&index| components[index] == ty).collect())?;
        let [tuple] = self.operands(product, Some(Want::Product), size);
        Some(Made::Inferred(expr(ExprKind::Project(tuple.into(), index + 1))))
    }

    fn head(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let list = self.intermediate(self.domains_where(|d| d.shape == Shape::List(ty)))?;
        let [a, b] = self.split(size);
        let [operand] = self.operands(list, Some(Want::List), a);
        if self.risk() {
            return Some(Made::Inferred(prefix(Prefix::Head, operand)));
        }
        let text = self.fresh(VARIABLE);
        let [empty, head] =
            [Prefix::Null, Prefix::Head].map(|operator| prefix(operator, variable(&text)));
        Some(Made::Checked(let_in(
            vec![(text, operand)],
            conditional(empty, self.check(ty, b), head),
        )))
    }

    fn join_all(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let holds = |shape: &Shape| matches!(shape, Shape::Powerset(part) | Shape::Store(_, part) if *part == ty);
        let container = self.intermediate(self.domains_where(|d| holds(&d.shape)))?;
        let safe = self.traits(ty).joins && self.traits(ty).bottom;
        (safe || self.risk())
            .then(|| Made::Inferred(prefix(Prefix::JoinAll, self.infer(container, size - 1))))
    }

    /// The cache of the current node or of a child, directly or through a variable.
    fn cached(&mut self, ty: Ty) -> Option<Made> {
        let children =
            self.place.children.iter().map(|(child, kind)| (ExprKind::Child(name(child)), *kind));
        let mut nodes: Vec<_> =
            children.chain([(ExprKind::Current, self.place.nonterminal?)]).collect();
        nodes.retain(|(_, kind)| {
            self.nonterminals[*kind].cache.is_some_and(|cache| match cache.powerset {
                true => self.shape(ty) == Shape::Powerset(cache.selected),
                false => cache.selected == ty,
            })
        });
        let node = expr(self.pick_from(nodes)?.0);
        let cache = |node: Expr| expr(ExprKind::Cache(node.into()));
        if !(self.traits(ty).bottom || self.risk()) {
            return None;
        }
        let text = self.fresh(VARIABLE);
        let through_variable = self.choices.chance(1, 3);
        Some(Made::Checked(if through_variable {
            let_in(vec![(text.clone(), node)], cache(variable(&text)))
        } else {
            cache(node)
        }))
    }
}
