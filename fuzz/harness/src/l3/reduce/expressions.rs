//! Reductions of statements and expressions.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range, RangeBounds};

use lockstep_syntax::l3::tree::{
    Expr, ExprKind, Literal, Name, Number, Pattern, PatternKind, Predicate, Specification,
};
use lockstep_syntax::l3::{parser, printer};
use serde_json::Value;

use super::walk::{self, operands};
use super::{Reducer, runs};

/// One way to make an expression smaller.
type Edit = Box<dyn Fn(&mut Expr)>;

pub const PHRASES: [&str; 4] = ["eval", "step", "until", "finally"];

impl Reducer<'_> {
    fn edit_each(
        &mut self,
        tree: &Specification,
        edits: fn(&Expr) -> Vec<Edit>,
    ) -> ControlFlow<()> {
        for (position, expr) in walk::expressions(tree).into_iter().enumerate() {
            for edit in edits(expr) {
                self.offer_tree(tree, |tree| edit(walk::expression(tree, position)))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The largest removals of the whole tree come first, so that the many small ones are tried on
    /// what those leave.
    pub(super) fn statements(
        &mut self,
        tree: &Specification,
        wanted: impl RangeBounds<usize>,
    ) -> ControlFlow<()> {
        let mut all = Vec::new();
        for (position, expr) in walk::expressions(tree).into_iter().enumerate() {
            let sizes = sizes_of_items(expr);
            all.extend(removable(expr).map(|run| (sizes[run.clone()].iter().sum(), position, run)));
        }
        all.retain(|(size, ..)| wanted.contains(size));
        all.sort_by_key(|&(size, position, _): &(usize, _, _)| Reverse((size, position)));
        all.into_iter().try_for_each(|(_, position, run)| {
            self.offer_tree(tree, |tree| remove(walk::expression(tree, position), run))
        })
    }

    pub(super) fn expressions(&mut self, tree: &Specification) -> ControlFlow<()> {
        self.edit_each(tree, replacements)?;
        self.offer_tree(tree, |tree| walk::rewrite(tree, &mut |expr| expr.is_bracketed = false))
    }

    pub(super) fn numbers(&mut self, tree: &Specification) -> ControlFlow<()> {
        self.edit_each(tree, smaller_literals)
    }

    pub(super) fn phrases(&mut self) -> ControlFlow<()> {
        for key in PHRASES {
            let text = self.case.run.get(key).and_then(Value::as_str);
            let Some(Ok(phrase)) = text.map(|text| parser::phrase(0, text, &self.case.limits))
            else {
                continue;
            };
            for (position, expr) in walk::preorder(vec![&phrase]).into_iter().enumerate() {
                for edit in
                    [removals, replacements, smaller_literals].iter().flat_map(|all| all(expr))
                {
                    self.offer(|case| {
                        let mut phrase = phrase.clone();
                        edit(walk::nth(vec![&mut phrase], position));
                        case.run[key] = printer::phrase(&phrase).into();
                    })?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn becomes(replacement: impl Into<Expr>) -> Edit {
    let replacement = replacement.into();
    Box::new(move |expr| *expr = replacement.clone())
}

pub fn number(text: impl ToString) -> ExprKind {
    ExprKind::Literal(Literal::Number(Number::spelled(text)))
}

/// The number of expressions in each statement, element or arm.
fn sizes_of_items(expr: &Expr) -> Vec<usize> {
    use ExprKind::*;
    let size = |item| walk::preorder(vec![item]).len();
    match &*expr.kind {
        Block(items) | List(items) | Set(items) | Tuple(items) => items.iter().map(size).collect(),
        Match(_, arms) => arms.iter().map(|arm| size(&arm.body)).collect(),
        _ => Vec::new(),
    }
}

/// The runs of statements, elements or arms that could go.
fn removable(expr: &Expr) -> impl Iterator<Item = Range<usize>> {
    let may_empty = matches!(*expr.kind, ExprKind::List(_) | ExprKind::Set(_));
    let length = sizes_of_items(expr).len();
    runs(length).filter(move |run| may_empty || run.len() < length)
}

fn remove(expr: &mut Expr, run: Range<usize>) {
    use ExprKind::*;
    match &mut *expr.kind {
        Block(items) | List(items) | Set(items) | Tuple(items) => drop(items.drain(run)),
        Match(_, arms) => drop(arms.drain(run)),
        _ => {}
    }
    unwrap(expr);
}

fn removals(expr: &Expr) -> Vec<Edit> {
    removable(expr)
        .map(|run| Box::new(move |expr: &mut Expr| remove(expr, run.clone())) as Edit)
        .collect()
}

/// Takes a lone item out of its block or tuple, and statements out of a block within a block.
pub fn unwrap(expr: &mut Expr) {
    use ExprKind::*;
    if let Block(items) = &mut *expr.kind {
        let flattened =
            std::mem::take(items).into_iter().flat_map(|mut item| match &mut *item.kind {
                Block(inner) => std::mem::take(inner),
                _ => vec![item],
            });
        *items = flattened.collect();
    }
    if let Block(items) | Tuple(items) = &mut *expr.kind
        && let [only] = &items[..]
        && !matches!(*only.kind, Var(..) | Let(..))
    {
        *expr = items.remove(0);
    }
}

fn replacements(expr: &Expr) -> Vec<Edit> {
    use ExprKind::*;
    let mut edits: Vec<Edit> = Vec::new();
    let children = operands(expr);
    if !matches!(*expr.kind, Block(_) | Let(..) | Var(..) | Assign(..)) {
        for (index, child) in children.iter().enumerate() {
            edits.push(Box::new(move |expr| *expr = operands(expr)[index].clone()));
            for inner in 0..operands(child).len().min(3) {
                edits.push(Box::new(move |expr| {
                    *expr = operands(operands(expr)[index])[inner].clone()
                }));
            }
        }
    }
    match &*expr.kind {
        Block(statements) => {
            edits.extend((0..statements.len()).flat_map(|at| in_block(statements, at)))
        }
        Match(_, arms) => {
            edits.push(Box::new(on_a_truth));
            for (arm, written) in arms.iter().enumerate() {
                edits.extend(simpler_patterns(&written.patterns).into_iter().map(
                    |patterns| -> Edit {
                        Box::new(move |expr| {
                            if let Match(_, arms) = &mut *expr.kind {
                                arms[arm].patterns = patterns.clone();
                            }
                        })
                    },
                ));
            }
        }
        Var(name, Some(_), value @ Some(_)) => {
            edits.push(becomes(Var(name.clone(), None, value.clone())))
        }
        Split(splitter, predicate, text) => {
            let simpler = |part: &Predicate| becomes(Split(*splitter, part.clone(), text.clone()));
            match predicate {
                Predicate::And(parts) | Predicate::Or(parts) => {
                    edits.extend(parts.iter().map(simpler))
                }
                Predicate::Not(part) => edits.push(simpler(part)),
                _ => {}
            }
        }
        For { index, from, body, .. } => {
            let binding = Let(PatternKind::Name(index.clone()).into(), from.clone());
            edits.push(becomes(Block(vec![binding.into(), body.clone()])));
        }
        _ => {}
    }
    match &*expr.kind {
        Let(..) | Var(..) | Nothing | Literal(_) | Quoted(_) => {}
        Assign(..) | Command(..) | When(..) | For { .. } | Foreach { .. } => {
            edits.push(becomes(Nothing))
        }
        _ => edits.extend(constants().map(becomes)),
    }
    edits
}

/// Has a match inspect `true`, which each of its patterns then fits. A wildcard stays, or cases
/// would overlap where none did.
fn on_a_truth(expr: &mut Expr) {
    let ExprKind::Match(subject, arms) = &mut *expr.kind else { return };
    *subject = ExprKind::Literal(Literal::Bool(true)).into();
    let is_default = |it: &[Pattern]| matches!(it, [Pattern { kind: PatternKind::Wildcard, .. }]);
    for arm in arms.iter_mut().filter(|arm| !is_default(&arm.patterns)) {
        arm.patterns = vec![PatternKind::Literal(Literal::Bool(true)).into()];
    }
}

/// A constant for each of the commonest types.
fn constants() -> impl Iterator<Item = ExprKind> {
    let named = |name| ExprKind::Name(Name::from(name));
    let literals = [Literal::Bool(false), Literal::Bool(true)].map(ExprKind::Literal);
    [number(0), number(1), number("0n1")].into_iter().chain(literals).chain([
        named("Nil"),
        named("None"),
        ExprKind::Unknown(None),
    ])
}

/// Puts the value that a statement binds or assigns where its variable is used.
fn in_block(statements: &[Expr], at: usize) -> Vec<Edit> {
    let (name, value) = match &*statements[at].kind {
        ExprKind::Let(Pattern { kind: PatternKind::Name(name), .. }, value)
        | ExprKind::Var(name, _, Some(value)) => (name.text.clone(), value.clone()),
        ExprKind::Assign(place, value) => match &*place.kind {
            ExprKind::Name(name) => (name.text.clone(), value.clone()),
            _ => return Vec::new(),
        },
        _ => return Vec::new(),
    };
    vec![Box::new(move |block| {
        if let ExprKind::Block(statements) = &mut *block.kind {
            statements[at + 1..].iter_mut().for_each(|later| substitute(later, &name, &value));
            statements[at] = ExprKind::Nothing.into();
            if statements.len() > 1 {
                statements.remove(at);
            }
        }
        unwrap(block);
    })]
}

pub fn substitute(within: &mut Expr, name: &str, value: &Expr) {
    walk::each_expression(within, &mut |expr| match (&mut *expr.kind, &*value.kind) {
        (ExprKind::Name(used), _) if used.text == name => *expr = value.clone(),
        (ExprKind::Apply(used, _), ExprKind::Name(other)) if used.text == name => {
            *used = other.clone()
        }
        _ => {}
    });
}

/// The alternatives of an arm with one left out, or with a part of one made a wildcard.
fn simpler_patterns(patterns: &[Pattern]) -> Vec<Vec<Pattern>> {
    let mut simpler = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let with = |replacement: &[Pattern]| {
            [&patterns[..index], replacement, &patterns[index + 1..]].concat()
        };
        simpler.push(with(&if patterns.len() > 1 {
            vec![]
        } else {
            vec![PatternKind::Wildcard.into()]
        }));
        for part in 0..walk::subpatterns(&mut pattern.clone()).len() {
            let mut pattern = pattern.clone();
            walk::subpatterns(&mut pattern)[part].kind = PatternKind::Wildcard;
            simpler.push(with(&[pattern]));
        }
    }
    simpler
}

fn smaller_literals(expr: &Expr) -> Vec<Edit> {
    match &*expr.kind {
        ExprKind::Literal(Literal::Number(written)) => {
            let (value, text) = (written.value(), &written.text);
            let sort = if written.sort().is_some() { &text[..2] } else { "" };
            let mut smaller = vec![format!("{sort}0"), format!("{sort}1"), value.to_string()];
            smaller.push(text[..text.len() - 1].to_owned());
            smaller.push(format!("{sort}{}", value >> (written.value().significant_bits() / 2)));
            smaller.into_iter().map(|text| becomes(number(text))).collect()
        }
        ExprKind::Quoted(digits) => {
            digits.value_in(2).map(|n| becomes(number(n))).into_iter().collect()
        }
        ExprKind::Literal(Literal::String(bytes)) => {
            let without = |run: Range<usize>| [&bytes[..run.start], &bytes[run.end..]].concat();
            runs(bytes.len())
                .map(|run| becomes(ExprKind::Literal(Literal::String(without(run)))))
                .collect()
        }
        _ => Vec::new(),
    }
}
