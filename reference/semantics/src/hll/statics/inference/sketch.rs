//! A first estimate of an expression's type, from below, that looks only at the operands which give
//! it its shape. Nothing rests on a sketch until the rules have confirmed it.

use lockstep_syntax::hll::checked::{ExprKind as Checked, StreamId};
use lockstep_syntax::hll::operator::{Quantifier, Unary};
use lockstep_syntax::hll::tree::{Accessor, Arm, Domain, Expr, ExprKind, Formals, Pattern, Suffix};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Stop, deeper};
use rustc_hash::FxHashSet;

use super::super::binder::selected_type;
use super::super::judgment::{Checker, Flag};
use super::super::operator::{TO_BIN, result_type};
use super::super::types::{Shape, indexes};

/// The streams whose types are not known yet.
pub type Pending = FxHashSet<StreamId>;

/// `None` where only pending streams could tell.
type Sketch = Result<Option<Type>, Stop>;

impl<'p> Checker<'p> {
    pub fn sketch(&mut self, expr: &'p Expr, pending: &Pending) -> Sketch {
        deeper(|| match &expr.kind {
            ExprKind::Bool(_)
            | ExprKind::Unary(Unary::Not, _)
            | ExprKind::Member(..)
            | ExprKind::Population(..)
            | ExprKind::Quantified(Quantifier::All | Quantifier::Some, ..) => Ok(Some(Type::Bool)),
            ExprKind::Int(_)
            | ExprKind::Unary(..)
            | ExprKind::Cast(..)
            | ExprKind::FromBits(..)
            | ExprKind::Quantified(..) => Ok(Some(Type::INT)),
            ExprKind::Chain(_, links) => {
                Ok(links.last().map(|(operator, _)| result_type(*operator)))
            }
            ExprKind::Path(path) => {
                let is_pending =
                    |kind: &_| matches!(kind, Checked::Stream(id) if pending.contains(id));
                Ok(self.lookup(path).filter(|found| !is_pending(&found.kind)).map(|found| found.ty))
            }
            ExprKind::Next(e) | ExprKind::With(e, ..) => self.sketch(e, pending),
            ExprKind::Pre { ty: Some(ty), .. } => self.ty(ty).map(Some),
            ExprKind::Pre { delayed, initial, .. } => {
                self.sketch_all([&**delayed].into_iter().chain(initial.as_deref()), pending)
            }
            ExprKind::If(branches, otherwise) => {
                self.sketch_all(branches.iter().map(|(_, e)| e).chain([&**otherwise]), pending)
            }
            ExprKind::Case(_, arms) => arms.iter().try_fold(None, |so_far, arm| {
                let body = self.sketch_arm(arm, pending)?;
                Ok(self.either(so_far, body))
            }),
            ExprKind::Access(whole, accessor) => {
                Ok(self.sketch(whole, pending)?.and_then(|whole| component(&whole, accessor)))
            }
            ExprKind::ToBits(_, _, n) => {
                let bits = self.bit_count(n, 0, &TO_BIN)?;
                Ok(Some(Shape::Array(vec![indexes(bits)]).of(Type::Bool)))
            }
            ExprKind::Lambda(suffixes, formals, body) => {
                self.sketch_lambda(suffixes, formals, body, pending)
            }
            ExprKind::Select { bindings, default, .. } => {
                let types = bindings.iter().map(|binding| match &binding.domain {
                    Domain::Range(..) => Ok(Type::INT),
                    domain => Ok(self.domain(domain)?.ty),
                });
                let selected = selected_type(types.collect::<Result<_, Stop>>()?);
                let default = self.sketch_all(default.as_deref(), pending)?;
                Ok(self.either(Some(selected), default))
            }
            ExprKind::Collection(items) => {
                let types = items.iter().map(|item| self.sketch(item, pending));
                Ok(types.collect::<Result<Option<_>, _>>()?.map(Type::Tuple))
            }
        })
    }

    /// Where two types disagree, the first stands, and the rules will name the other.
    fn either(&self, first: Option<Type>, second: Option<Type>) -> Option<Type> {
        match (first, second) {
            (Some(first), Some(second)) => self.sorts.union(&first, &second).or(Some(first)),
            (first, second) => first.or(second),
        }
    }

    fn sketch_all(
        &mut self,
        exprs: impl IntoIterator<Item = &'p Expr>,
        pending: &Pending,
    ) -> Sketch {
        exprs.into_iter().try_fold(None, |so_far, expr| {
            let next = self.sketch(expr, pending)?;
            Ok(self.either(so_far, next))
        })
    }

    fn sketch_arm(&mut self, arm: &'p Arm, pending: &Pending) -> Sketch {
        let mut locals = Vec::new();
        for pattern in &arm.patterns {
            if let Pattern::Sort(sort, Some(id)) = pattern {
                let ty = self.type_named(sort)?;
                locals.push(self.new_local(id, ty, Flag::Varying));
            }
        }
        self.under(&locals, |checker| checker.sketch(&arm.body, pending))
    }

    fn sketch_lambda(
        &mut self,
        suffixes: &'p [Suffix],
        formals: &'p [Formals],
        body: &'p Expr,
        pending: &Pending,
    ) -> Sketch {
        let (mut shapes, mut locals) = (Vec::new(), Vec::new());
        for (suffix, formals) in suffixes.iter().zip(formals) {
            let shape = self.suffix(suffix)?;
            let (Shape::Array(types) | Shape::Function(types)) = &shape;
            for (id, ty) in formals.ids().iter().zip(types) {
                locals.push(self.new_local(id, ty.clone(), Flag::Static));
            }
            shapes.push(shape);
        }
        let element = self.under(&locals, |checker| checker.sketch(body, pending))?;
        Ok(element.map(|element| shapes.iter().rfold(element, |ty, shape| shape.of(ty))))
    }
}

fn component(whole: &Type, accessor: &Accessor) -> Option<Type> {
    let ty = match (accessor, whole) {
        (Accessor::Position(position), Type::Tuple(types)) => types.get(position.to_usize()?)?,
        (Accessor::Field(label), Type::Struct(fields)) => &fields[fields.position(&label.text)?].ty,
        _ => &whole.mapping()?.element,
    };
    Some(ty.clone())
}
