//! What each operator unfolds, and when its value is known.

use lockstep_syntax::hll::checked::{Arm, Domain, Expr, ExprKind, Pattern, Variable};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::{Stop, deeper};

use super::{Known, Site, Unfolder};
use crate::Derived;
use crate::hll::dynamics::causality::Side;
use crate::hll::dynamics::choice::matches;
use crate::hll::dynamics::domain::components;
use crate::hll::dynamics::environment::Meaning;
use crate::hll::dynamics::history::Scalar;
use crate::hll::dynamics::operators::{self, decided_by_left, decided_by_right};
use crate::hll::dynamics::value::Value;

/// A strict operator is known when all its operands are.
fn strict<T>(operands: Option<T>, apply: impl FnOnce(T) -> Derived<Value>) -> Result<Known, Stop> {
    operands.map(|operands| Ok(apply(operands)?.value)).transpose()
}

/// The value of a lazy operator, if this left operand is known and decides it.
pub(super) fn decided(operator: Binary, left: &Known) -> Known {
    decided_by_left(operator, left.as_ref()?)
}

impl<'m> Unfolder<'m, '_> {
    /// Records what the scalar `path` of `expr` depends on.
    pub(super) fn unfold(
        &mut self,
        expr: &'m Expr,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let known = deeper(|| {
            self.fuel.burn(1)?;
            let depth = site.depth.in_expression(self.limits)?;
            self.by_kind(expr, path, &Site { depth, ..site.clone() })
        });
        known.map_err(|stop| stop.at(expr.span))
    }

    pub(super) fn scalar(&mut self, expr: &'m Expr, site: &Site<'m>) -> Result<Known, Stop> {
        self.unfold(expr, &[], site)
    }

    pub(super) fn scalars(
        &mut self,
        exprs: &'m [Expr],
        site: &Site<'m>,
    ) -> Result<Vec<Known>, Stop> {
        exprs.iter().map(|expr| self.scalar(expr, site)).collect()
    }

    // This frame is on the stack once for each open expression, so the arms are kept out of line.
    fn by_kind(&mut self, expr: &'m Expr, path: &[Known], site: &Site<'m>) -> Result<Known, Stop> {
        match &expr.kind {
            ExprKind::Bool(truth) => Ok(Some(Value::Bool(*truth))),
            ExprKind::Int(n) => Ok(Some(Value::Int(n.clone()))),
            ExprKind::Label(label) => Ok(Some(Value::Label(*label))),
            ExprKind::Variable(variable) => self.variable(*variable, path, site),

            ExprKind::Stream(stream) => {
                self.stream(Scalar { stream: *stream, path: path.to_vec() }, expr.span, site)
            }
            ExprKind::Next(operand) => self.next(operand, path, site),
            ExprKind::Pre { delayed, initial, .. } => {
                let sides = [(Some(&**delayed), Side::Next), (initial.as_deref(), Side::Initial)];
                self.pre(sides, expr.span, path, site)
            }

            ExprKind::LeftChain(first, links) => self.left_chain(first, links, site),
            ExprKind::RightChain(operator, operands) => self.right_chain(*operator, operands, site),
            ExprKind::Member(element, domain) => self.member(element, domain, site),
            ExprKind::Unary(..)
            | ExprKind::Population(..)
            | ExprKind::Cast(..)
            | ExprKind::FromBits(..)
            | ExprKind::ToBits(..) => self.strict_operator(expr, path, site),

            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise, path, site),
            ExprKind::Case(inspected, arms) => self.case(inspected, arms, path, site),

            ExprKind::Lambda(variables, body) => self.lambda(variables, body, path, site),
            ExprKind::Collection(items) => self.collection(&expr.ty, items, path, site),
            ExprKind::Access(composite, accessor) => self.access(composite, accessor, path, site),
            ExprKind::With(old, accessors, new) => self.with(old, accessors, new, path, site),

            ExprKind::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body, expr.span, site)
            }
            ExprKind::Select { bindings, predicate, default } => {
                self.select(bindings, predicate, default.as_deref(), path, site)
            }
        }
    }

    #[inline(never)]
    fn strict_operator(
        &mut self,
        expr: &'m Expr,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        match &expr.kind {
            ExprKind::Unary(operator, operand) => {
                strict(self.scalar(operand, site)?, |value| operators::unary(*operator, &value))
            }
            ExprKind::Population(relation, operands, count) => {
                let operands: Option<Vec<_>> = self.scalars(operands, site)?.into_iter().collect();
                strict(operands.zip(self.scalar(count, site)?), |(operands, count)| {
                    operators::population(*relation, &operands, &count)
                })
            }
            ExprKind::Cast(signedness, bits, operand) => {
                strict(self.scalar(operand, site)?, |n| operators::cast(*signedness, *bits, &n))
            }
            ExprKind::FromBits(signedness, count, word) => {
                let bits =
                    (0..*count).map(|i| self.unfold(word, &[Some(Value::Int(i.into()))], site));
                let bits: Option<Vec<_>> =
                    bits.collect::<Result<Vec<_>, _>>()?.into_iter().collect();
                strict(bits, |bits| operators::from_bits(*signedness, &bits))
            }
            ExprKind::ToBits(_, operand) => {
                let operands = self.scalar(operand, site)?.zip(path[0].as_ref());
                strict(operands, |(word, index)| operators::bit(&word, index))
            }
            _ => unreachable!("the other operators have functions of their own"),
        }
    }

    #[inline(never)]
    fn next(&mut self, operand: &'m Expr, path: &[Known], site: &Site<'m>) -> Result<Known, Stop> {
        self.unfold(operand, path, &Site { ahead: site.ahead + 1, ..site.clone() })
    }

    #[inline(never)]
    fn lambda(
        &mut self,
        variables: &[Variable],
        body: &'m Expr,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let (arguments, rest) = path.split_at(variables.len());
        self.unfold(body, rest, &site.with(site.variables.with_arguments(variables, arguments)))
    }

    #[inline(never)]
    pub(super) fn variable(
        &mut self,
        variable: Variable,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        match site.variables.meaning(variable) {
            Meaning::Static(known) => Ok(known.clone()),
            Meaning::Item { mapping, outer, keys, .. } => {
                self.unfold(mapping, &[keys, path].concat(), &site.with(outer.clone()))
            }
            Meaning::Inspected { expr, outer, sort, .. } => {
                let known = self.scalar(expr, &site.with(outer.clone()))?;
                Ok(known.map(|value| value.fitted_to(sort)))
            }
        }
    }

    /// `left operator right`, where both operands have been unfolded.
    #[inline(never)]
    pub(super) fn join(
        &mut self,
        operator: Binary,
        left: Known,
        right: Known,
    ) -> Result<Known, Stop> {
        let by_right = || decided_by_right(operator, right.as_ref()?);
        if let Some(value) = decided(operator, &left).or_else(by_right) {
            return Ok(Some(value));
        }
        let known =
            strict(left.zip(right), |(a, b)| operators::binary(operator, &a, &b, self.limits))?;
        self.fuel.burn(known.as_ref().map_or(0, Value::cost))?;
        Ok(known)
    }

    #[inline(never)]
    fn left_chain(
        &mut self,
        first: &'m Expr,
        links: &'m [(Binary, Expr)],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let (mut left, links) = match links {
            [(operator, second), rest @ ..] if !first.ty.is_scalar() => {
                (self.compare_composites(*operator, first, second, site)?, rest)
            }
            _ => (self.scalar(first, site)?, links),
        };
        for (operator, right) in links {
            let skipped = decided(*operator, &left).is_some();
            let right = if skipped { None } else { self.scalar(right, site)? };
            left = self.join(*operator, left, right)?;
        }
        Ok(left)
    }

    #[inline(never)]
    fn right_chain(
        &mut self,
        operator: Binary,
        operands: &'m [Expr],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let mut unfolded: Vec<Known> = Vec::new();
        for operand in operands {
            if unfolded.last().is_some_and(|left| decided(operator, left).is_some()) {
                unfolded.push(None);
                break;
            }
            unfolded.push(self.scalar(operand, site)?);
        }
        let last = unfolded.pop().expect("a chain has operands");
        unfolded.into_iter().try_rfold(last, |right, left| self.join(operator, left, right))
    }

    #[inline(never)]
    fn compare_composites(
        &mut self,
        operator: Binary,
        left: &'m Expr,
        right: &'m Expr,
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        for path in components(&left.ty, self.limits, &mut self.fuel)? {
            lefts.push(self.unfold(left, &path, site)?);
            rights.push(self.unfold(right, &path, site)?);
        }
        let holds = |known: Known| lefts.contains(&known) || rights.contains(&known);
        Ok(match (holds(None), holds(Some(Value::Nil))) {
            (true, _) => None,
            (false, true) => Some(Value::Nil),
            (false, false) => Some(Value::Bool((lefts == rights) == (operator == Binary::Equal))),
        })
    }

    #[inline(never)]
    fn member(
        &mut self,
        element: &'m Expr,
        domain: &'m Domain,
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let element = self.scalar(element, site)?;
        match domain {
            Domain::Type(ty) => Ok(element.map(|value| match value {
                Value::Nil => Value::Nil,
                value => Value::Bool(value.is_in(ty)),
            })),
            Domain::Range(low, high) => {
                let low = self.scalar(low, site)?;
                let above = self.join(Binary::GreaterOrEqual, element.clone(), low)?;
                if decided(Binary::And, &above).is_some() {
                    return Ok(above);
                }
                let high = self.scalar(high, site)?;
                let below = self.join(Binary::LessOrEqual, element, high)?;
                self.join(Binary::And, above, below)
            }
            Domain::Items(_) => unreachable!("`$items` is no domain for elementhood"),
        }
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        branches: &'m [(Expr, Expr)],
        otherwise: &'m Expr,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let mut certain = true;
        for (condition, branch) in branches {
            match self.scalar(condition, site)?.map(|value| value.truth()) {
                Some(Some(true)) => {
                    return Ok(self.unfold(branch, path, site)?.filter(|_| certain));
                }
                Some(Some(false)) => {}
                Some(None) => return Ok(certain.then_some(Value::Nil)),
                None => {
                    certain = false;
                    self.unfold(branch, path, site)?;
                }
            }
        }
        Ok(self.unfold(otherwise, path, site)?.filter(|_| certain))
    }

    #[inline(never)]
    fn case(
        &mut self,
        inspected: &'m [Expr],
        arms: &'m [Arm],
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let mut columns = Vec::new();
        for (column, expr) in inspected.iter().enumerate().filter(|(_, expr)| expr.ty.is_scalar()) {
            columns.push((column, self.scalar(expr, site)?));
        }
        if columns.iter().any(|(_, known)| *known == Some(Value::Nil)) {
            return Ok(Some(Value::Nil));
        }
        let certain = columns.iter().all(|(_, known)| known.is_some());
        for arm in arms {
            self.fuel.burn(1)?;
            let verdicts: Vec<Option<bool>> = (columns.iter())
                .map(|(column, known)| match &arm.patterns[*column] {
                    Pattern::Any => Some(true),
                    pattern => known.as_ref().map(|value| matches(pattern, value)),
                })
                .collect();
            if verdicts.contains(&Some(false)) {
                continue;
            }
            let inner = site.with(site.variables.in_arm(inspected, arm, 0));
            let known = self.unfold(&arm.body, path, &inner)?;
            if !verdicts.contains(&None) {
                return Ok(known.filter(|_| certain));
            }
        }
        Ok(certain.then_some(Value::Nil))
    }
}
