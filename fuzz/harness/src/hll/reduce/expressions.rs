//! Reductions of expressions: to a part, a literal, an input, or what a name stands for.

use std::ops::ControlFlow;

use lockstep_syntax::hll::tree::{Expr, ExprKind, Items, Model, TypeDefinitionKind, TypeKind};
use lockstep_syntax::json;
use rug::Integer;
use serde_json::Value;

use super::draft::{Draft, Place, each_place};
use super::inlining::{inlined, instances};
use super::items::shorter;
use super::{Offers, names, rows};
use crate::hll::construct::{
    boolean, chain, declaration, expr, integer, name, pre, section, simple_path, ty, variable,
};
use crate::hll::walk::Node;

fn is_leaf(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Path(_))
}

fn each_expr(
    offers: &mut Offers,
    mut visit: impl FnMut(&mut Offers, Place, &mut Expr) -> ControlFlow<()>,
) -> ControlFlow<()> {
    each_place(&offers.base.model, |place, node| match node {
        Node::Expr(expr) => visit(offers, place, expr),
        _ => ControlFlow::Continue(()),
    })
}

fn replace(
    offers: &mut Offers,
    place: Place,
    replacement: impl FnOnce(&mut Draft) -> Option<Expr>,
) -> ControlFlow<()> {
    offers.edit_model(|draft| {
        *draft.expr(place) = replacement(draft)?;
        Some(())
    })
}

/// Puts an input with the same values in place of each right-hand side.
pub fn cut_definitions(offers: &mut Offers) -> ControlFlow<()> {
    each_expr(offers, |offers, place, expr| match place.depth == 0 && !is_leaf(expr) {
        true => offers.edit_model(|draft| replace_by_input(draft, place)),
        false => ControlFlow::Continue(()),
    })
}

/// Makes one subexpression the only output.
pub fn observe_one_part(offers: &mut Offers) -> ControlFlow<()> {
    each_expr(offers, |offers, place, expr| match is_leaf(expr) {
        true => ControlFlow::Continue(()),
        false => offers.edit_model(|draft| {
            draft.observe_only(place, expr.clone());
            Some(())
        }),
    })
}

pub fn simplify(offers: &mut Offers) -> ControlFlow<()> {
    each_expr(offers, |offers, place, expr| {
        let mut by = |replacement: Expr| replace(offers, place, |_| Some(replacement));
        match &expr.kind {
            ExprKind::Bool(_) => return ControlFlow::Continue(()),
            ExprKind::Int(n) => return smaller(n).into_iter().map(integer).try_for_each(by),
            _ => {}
        }
        for part in Node::Expr(expr).expressions() {
            by(part.clone())?;
            Node::Expr(part)
                .expressions()
                .into_iter()
                .take(4)
                .try_for_each(|part| by(part.clone()))?;
        }
        [boolean(false), boolean(true), integer(0), integer(1)]
            .into_iter()
            .try_for_each(&mut by)?;
        with_fewer_parts(expr).try_for_each(&mut by)?;
        instances(expr).into_iter().try_for_each(by)?;
        for end in [<[Value]>::first, <[Value]>::last] {
            replace(offers, place, |draft| literal(end(&draft.values(place)?)?))?;
        }
        replace(offers, place, |draft| inlined(&mut draft.model, expr))?;
        offers.edit_model(|draft| replace_by_input(draft, place))
    })
}

/// Replaces an expression by a part, and gives each `pre` an initial value. The expression may be there
/// only to keep the first step from being nil, which would bring in an open point.
pub fn start_delays(offers: &mut Offers) -> ControlFlow<()> {
    let is_unstarted = |expr: &Expr| matches!(expr.kind, ExprKind::Pre { initial: None, .. });
    let has_one = each_expr(offers, |_, _, expr| match is_unstarted(expr) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    if has_one.is_continue() {
        return ControlFlow::Continue(());
    }
    each_expr(offers, |offers, place, expr| {
        for part in Node::Expr(expr).expressions() {
            for value in [boolean(false), integer(0)] {
                offers.edit_model(|draft| {
                    *draft.expr(place) = part.clone();
                    Node::Model(&mut draft.model).each(|node| {
                        if let Node::Expr(Expr { kind: ExprKind::Pre { initial, .. }, .. }) = node {
                            initial.get_or_insert_with(|| value.clone().into());
                        }
                    });
                    Some(())
                })?;
            }
        }
        ControlFlow::Continue(())
    })
}

pub fn smaller(n: &Integer) -> Vec<Integer> {
    let mut all =
        vec![0.into(), 1.into(), 2.into(), 8.into(), n.clone() >> (n.significant_bits() / 2)];
    all.extend([n.clone() / 10, n.clone() / 2]);
    all.retain(|small: &Integer| small.cmp_abs(n).is_lt());
    all.dedup();
    all
}

/// Nil has none. Whatever stood for it would be a new place for a fault, with the very same symptom.
fn literal(value: &Value) -> Option<Expr> {
    match value {
        Value::Bool(truth) => Some(boolean(*truth)),
        _ => json::read_integer(value).map(integer).or_else(|| value.as_str().map(variable)),
    }
}

/// A new input takes the values that the expression had, and any value where it was nil.
pub fn replace_by_input(draft: &mut Draft, place: Place) -> Option<()> {
    let values = draft.values(place)?;
    let defined = values.iter().find(|value| !value.is_null())?.clone();
    let text = names::unused(&mut draft.model);
    *draft.expr(place) = variable(&text);
    // An undeclared name is a Boolean input.
    if !defined.is_boolean() {
        let kind = range_of(&values).or_else(|| type_listing(&draft.model, defined.as_str()?))?;
        let input = declaration(Some(ty(kind)), name(&text));
        let inputs = draft.model.sections.iter_mut().find_map(|section| match &mut section.items {
            Items::Inputs(inputs) => Some(inputs),
            _ => None,
        });
        match inputs {
            Some(inputs) => inputs.push(input),
            None => draft.model.sections.insert(0, section(Items::Inputs(vec![input]))),
        }
    }
    let cells =
        values.into_iter().map(|value| if value.is_null() { defined.clone() } else { value });
    rows::add_column(&mut draft.run, &text, cells.collect());
    Some(())
}

fn range_of(values: &[Value]) -> Option<TypeKind> {
    let integers: Vec<_> = values.iter().filter_map(json::read_integer).collect();
    let [low, high] =
        [integers.iter().min()?, integers.iter().max()?].map(|n| Box::new(integer(n)));
    Some(TypeKind::Range(low, high))
}

/// The enumeration or the sort, outside any namespace, that lists this value.
fn type_listing(model: &Model, value: &str) -> Option<TypeKind> {
    use TypeDefinitionKind::{Enum, SortValues};
    let mut definitions = model.sections.iter().flat_map(|section| match &section.items {
        Items::Types(definitions) => &definitions[..],
        _ => &[],
    });
    definitions.find_map(|definition| {
        let (Enum { values, name } | SortValues { values, name }) = &definition.kind else {
            return None;
        };
        values.iter().any(|it| it.text == value).then(|| TypeKind::Named(simple_path(&name.text)))
    })
}

fn with_fewer_parts<'e>(whole: &'e Expr) -> Box<dyn Iterator<Item = Expr> + 'e> {
    fn each<'e, T: Clone>(
        list: &'e [T],
        rebuild: impl Fn(Vec<T>) -> ExprKind + 'e,
    ) -> Box<dyn Iterator<Item = Expr> + 'e> {
        Box::new(shorter(list).map(rebuild).map(expr))
    }
    match &whole.kind {
        ExprKind::Chain(first, links) => {
            let headless = chain(links[0].1.clone(), links[1..].to_vec());
            Box::new(each(links, |links| ExprKind::Chain(first.clone(), links)).chain([headless]))
        }
        ExprKind::If(branches, last) => {
            each(branches, |branches| ExprKind::If(branches, last.clone()))
        }
        ExprKind::Collection(items) => each(items, ExprKind::Collection),
        ExprKind::Population(relation, counted, count) => {
            each(counted, |counted| ExprKind::Population(*relation, counted, count.clone()))
        }
        ExprKind::Quantified(quantifier, bindings, body) => {
            each(bindings, |bindings| ExprKind::Quantified(*quantifier, bindings, body.clone()))
        }
        ExprKind::Case(inspected, arms) => {
            let without_column = |column: usize| {
                let (mut inspected, mut arms) = (inspected.clone(), arms.clone());
                inspected.remove(column);
                for arm in arms.iter_mut().filter(|arm| column < arm.patterns.len()) {
                    arm.patterns.remove(column);
                }
                expr(ExprKind::Case(inspected, arms))
            };
            let narrower = (0..inspected.len()).filter(|_| inspected.len() > 1).map(without_column);
            Box::new(each(arms, |arms| ExprKind::Case(inspected.clone(), arms)).chain(narrower))
        }
        ExprKind::Pre { ty, delayed, initial } => {
            let untyped = pre(None, (**delayed).clone(), initial.as_deref().cloned());
            Box::new([untyped, pre(ty.as_deref().cloned(), (**delayed).clone(), None)].into_iter())
        }
        ExprKind::Select { bindings, predicate, .. } => {
            let (bindings, predicate) = (bindings.clone(), predicate.clone());
            Box::new([expr(ExprKind::Select { bindings, predicate, default: None })].into_iter())
        }
        _ => Box::new(std::iter::empty()),
    }
}
