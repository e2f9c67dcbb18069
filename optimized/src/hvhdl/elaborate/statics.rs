//! The values of static expressions (§1.5.9), and the lengths of all expressions.

use lockstep_syntax::hvhdl::checked::{Class, Expr, ExprKind, Fill, Name, Operator, Range};
use lockstep_syntax::hvhdl::shape::Scalar;
use lockstep_syntax::{Diagnostic, Limit, Span, Stop, deeper};
use smallvec::SmallVec;

use super::Elaborator;
use crate::hvhdl::lower;
use crate::hvhdl::netlist::{Bounds, DeclaredId, Lengths, ScopeId, scalars};

impl Elaborator<'_> {
    /// The scalars of a static expression whose lengths have been checked. It may fail as at run
    /// time.
    pub(super) fn fold(&mut self, scope: ScopeId, expr: &Expr) -> Result<SmallVec<i64, 2>, Stop> {
        lower::fold(&self.netlist, &mut self.folder, &mut self.fuel, &self.limits, scope, expr)
    }

    /// As [`Elaborator::fold`], for a value that elaboration cannot do without.
    fn needed(&mut self, scope: ScopeId, expr: &Expr) -> Result<SmallVec<i64, 2>, Stop> {
        self.fold(scope, expr).map_err(|stop| match stop {
            Stop::Failed(failure) => Stop::rejected(failure.diagnostic),
            other => other,
        })
    }

    pub(super) fn static_scalar(&mut self, scope: ScopeId, expr: &Expr) -> Result<i64, Stop> {
        if let ExprKind::Natural(value) = expr.kind {
            return Ok(value);
        }
        self.lengths(scope, expr)?;
        Ok(self.needed(scope, expr)?[0])
    }

    pub(super) fn static_range(&mut self, scope: ScopeId, range: &Range) -> Result<Bounds, Stop> {
        let low = self.static_scalar(scope, &range.low)?;
        Ok(Bounds { low, high: self.static_scalar(scope, &range.high)? })
    }

    /// ECONSTR.
    pub(super) fn constraint(&mut self, scope: ScopeId, range: &Range) -> Result<Bounds, Stop> {
        let bounds = self.static_range(scope, range)?;
        if bounds.low < 0 || bounds.length() == 0 {
            let message = format!("expected a range of one or more naturals, found {bounds}");
            return Err(self.rejected(scope, range.high.span, message));
        }
        Ok(bounds)
    }

    /// Makes a static value, which must conform to the type, the object's default.
    pub(super) fn initialize(
        &mut self,
        id: DeclaredId,
        scope: ScopeId,
        value: &Expr,
    ) -> Result<(), Stop> {
        self.expect_lengths(scope, value, &self.netlist[id].lengths(0))?;
        let (cells, range) = (self.netlist[id].cells(), self.netlist[id].range);
        for (cell, scalar) in cells.zip(self.needed(scope, value)?) {
            if !range.contains(scalar) {
                let name = self.netlist.name(id);
                let message = format!("`{name}` is given {scalar}, outside its range {range}");
                return Err(Stop::rejected(Diagnostic::new(value.span, message)));
            }
            self.netlist.defaults[cell] = scalar as Scalar;
        }
        Ok(())
    }

    pub(super) fn expect_lengths(
        &mut self,
        scope: ScopeId,
        expr: &Expr,
        expected: &Lengths,
    ) -> Result<(), Stop> {
        let found = self.lengths(scope, expr)?;
        if found == *expected {
            return Ok(());
        }
        let [expected, found] = [expected, &found]
            .map(|lengths| lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(" by "));
        let message =
            format!("expected an array of length {expected}, found one of length {found}");
        Err(self.rejected(scope, expr.span, message))
    }

    /// The lengths of an expression, after checking those of everything in it.
    pub(super) fn lengths(&mut self, scope: ScopeId, expr: &Expr) -> Result<Lengths, Stop> {
        self.fuel.burn(1).map_err(|stop| stop.at(expr.span))?;
        deeper(|| match &expr.kind {
            ExprKind::Natural(_) | ExprKind::Boolean(_) | ExprKind::Resetting => Ok(Lengths::new()),
            ExprKind::Name(name) => self.name_lengths(scope, name),
            ExprKind::Parenthesized(inner) | ExprKind::Not(inner) | ExprKind::Reverse(inner) => {
                self.lengths(scope, inner)
            }
            ExprKind::Chain(first, rest) => {
                let mut lengths = self.lengths(scope, first)?;
                for (operator, operand) in rest {
                    if let Operator::Logical(..) = operator {
                        self.expect_lengths(scope, operand, &lengths)?;
                    } else {
                        self.lengths(scope, operand)?;
                        lengths.clear();
                    }
                }
                Ok(lengths)
            }
            ExprKind::Aggregate(elements) => {
                self.array_lengths(scope, elements.len(), &elements[0], &elements[1..])
            }
            ExprKind::Fill(fill) => self.fill_lengths(scope, fill, expr.span),
            ExprKind::Within(inner, range) => {
                self.static_range(scope, range)?;
                self.lengths(scope, inner)
            }
        })
    }

    pub(super) fn name_lengths(&mut self, scope: ScopeId, name: &Name) -> Result<Lengths, Stop> {
        for index in &name.indexes {
            self.lengths(scope, index)?;
        }
        Ok(match self.program[name.object].class {
            Class::LoopParameter => Lengths::new(),
            _ => self.netlist[self.netlist.find(scope, name.object)].lengths(name.indexes.len()),
        })
    }

    fn array_lengths<'e>(
        &mut self,
        scope: ScopeId,
        length: usize,
        element: &Expr,
        others: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Lengths, Stop> {
        let mut lengths = self.lengths(scope, element)?;
        others.into_iter().try_for_each(|other| self.expect_lengths(scope, other, &lengths))?;
        lengths.insert(0, length);
        Ok(lengths)
    }

    fn fill_lengths(&mut self, scope: ScopeId, fill: &Fill, span: Span) -> Result<Lengths, Stop> {
        let whole = self.constraint(scope, &fill.indexes)?;
        let mut parts = Vec::new();
        for (range, _) in &fill.named {
            parts.push(self.static_range(scope, range)?);
        }
        parts.retain(|part| part.length() > 0);
        parts.sort_by_key(|part| part.low);
        let mut free = whole;
        for part in parts {
            if !free.contains(part.low) || !free.contains(part.high) {
                let message = format!("the choice {part} overlaps another, or is outside {whole}");
                return Err(self.rejected(scope, span, message));
            }
            free.low = part.high + 1;
        }
        let named = fill.named.iter().map(|(_, value)| value);
        let lengths = self.array_lengths(scope, whole.length(), &fill.others, named)?;
        self.limits
            .check(Limit::Scalars, scalars(lengths.clone()))
            .map_err(|stop| stop.at(span))?;
        Ok(lengths)
    }
}
