//! One scalar component of an expression: the dispatch, and the operators of §16.

use lockstep_syntax::hll::checked::{Accessor, Domain, Expr, ExprKind, Variable};
use lockstep_syntax::hll::operator::{Binary, Population, Signedness, Unary};
use lockstep_syntax::{Limit, Span, deeper};

use super::scope::{Meaning, Scope, each_path, field, joined};
use super::{Unfolder, Unfolding};
use crate::hll::scalars::{Function, Key, Operand, TermKind};
use crate::hll::value::{Cause, Code, Values};
use crate::hll::{NESTING_PER_LEVEL, operators};

/// The arms of an `if` or a case that are left to be chosen at run time.
pub(super) type Branches = Vec<(Operand, Operand)>;

impl<'m> Unfolder<'m> {
    /// Unfolds the component of `expr` at the end of `path`.
    pub(super) fn scalar(&mut self, expr: &'m Expr, scope: &Scope<'m>, path: &[Key]) -> Unfolding {
        let level = u64::from(self.recursion > 0);
        self.nesting += level;
        let result = self.enter().and_then(|()| deeper(|| self.dispatch(expr, scope, path)));
        self.nesting -= level;
        result.map_err(|stop| stop.at(expr.span))
    }

    #[inline(never)]
    fn enter(&mut self) -> Unfolding<()> {
        self.limits.check(Limit::Recursion, self.nesting / NESTING_PER_LEVEL)?;
        self.fuel.burn(1)
    }

    /// The arms are out of line, since this frame is on the stack once for each gate of a chain.
    fn dispatch(&mut self, expr: &'m Expr, scope: &Scope<'m>, path: &[Key]) -> Unfolding {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Bool(truth) => Ok(Code::from(*truth).into()),
            ExprKind::Int(n) => Ok(Code::from(n).into()),
            ExprKind::Label(label) => Ok(Code::from(*label).into()),
            ExprKind::Stream(stream) => self.stream(*stream, scope, path),
            ExprKind::Variable(variable) => self.variable(*variable, expr, scope, path),
            ExprKind::Unary(operator, operand) => {
                self.function(Function::Unary(*operator), operand, scope, span)
            }
            ExprKind::Cast(sign, bits, operand) => {
                self.function(Function::Cast(*sign, *bits), operand, scope, span)
            }
            ExprKind::LeftChain(first, links) => self.left_chain(first, links, scope),
            ExprKind::RightChain(operator, operands) => {
                self.right_chain(*operator, operands, scope)
            }
            ExprKind::Member(element, domain) => self.member(element, domain, scope, span),
            ExprKind::If(arms, otherwise) => self.conditional(arms, otherwise, scope, path),
            ExprKind::Lambda(variables, body) => self.lambda(variables, body, scope, path),
            ExprKind::Access(base, Accessor::Field(position)) => {
                self.within(base, scope, [field(*position)], path)
            }
            ExprKind::Access(base, Accessor::Element(indexes)) => {
                self.element(base, indexes, scope, path, span)
            }
            ExprKind::Next(operand) => self.next(operand, scope, path),
            ExprKind::Pre { .. } => self.pre(expr, scope, path),
            ExprKind::FromBits(sign, bits, word) => self.word_value(*sign, *bits, word, scope),
            ExprKind::ToBits(_, number) => self.bit(number, &path[0], scope),
            ExprKind::Population(relation, truths, count) => {
                self.population(*relation, truths, count, scope)
            }
            ExprKind::With(old, accessors, new) => self.with(old, accessors, new, scope, path),
            ExprKind::Case(inspected, arms) => self.case(inspected, arms, scope, path, span),
            ExprKind::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body, scope, span)
            }
            ExprKind::Select { bindings, predicate, default } => {
                self.select(bindings, predicate, default.as_deref(), scope, path, span)
            }
            ExprKind::Collection(items) => self.collection(expr, items, scope, path),
        }
    }

    /// The component at `path` of the part of `base` at `keys`.
    #[inline(never)]
    pub(super) fn within(
        &mut self,
        base: &'m Expr,
        scope: &Scope<'m>,
        keys: impl IntoIterator<Item = Key>,
        path: &[Key],
    ) -> Unfolding {
        self.scalar(base, scope, &joined(keys, path))
    }

    #[inline(never)]
    pub(super) fn apply(&mut self, function: Function, operand: Operand, span: Span) -> Unfolding {
        match operand {
            Operand::Known(value) => {
                Ok(Operand::Known(value.and_then(|code| operators::apply(&function, code, span))))
            }
            _ => self.term(TermKind::Apply(function, operand), span),
        }
    }

    /// Known if both operands are, or if one is and decides a lazy operator.
    #[inline(never)]
    pub(super) fn binary(
        &mut self,
        operator: Binary,
        a: Operand,
        b: Operand,
        span: Span,
    ) -> Unfolding {
        match (a, b) {
            (Operand::Known(a), Operand::Known(b)) => {
                let value = operators::binary(operator, a, b, span, self.limits)?;
                self.fuel.burn(crate::hll::cost(&value))?;
                Ok(Operand::Known(value))
            }
            (a, _) if decides(operator, &a) => Ok(a),
            (_, b) if decides(operator, &b) => Ok(b),
            (a, b) => self.term(TermKind::Binary(operator, a, b), span),
        }
    }

    /// Joins branches whose conditions are unknown.
    pub(super) fn branch(&mut self, branches: Branches, last: Operand, span: Span) -> Unfolding {
        branches.into_iter().try_rfold(last, |otherwise, (condition, then)| {
            self.term(TermKind::If(condition, then, otherwise), span)
        })
    }

    #[inline(never)]
    fn function(
        &mut self,
        function: Function,
        of: &'m Expr,
        scope: &Scope<'m>,
        span: Span,
    ) -> Unfolding {
        let operand = self.scalar(of, scope, &[])?;
        self.apply(function, operand, span)
    }

    #[inline(never)]
    fn variable(
        &mut self,
        variable: Variable,
        expr: &Expr,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        match scope.meaning(variable) {
            Meaning::Inspected(inspected) => {
                let operand = self.read_shared(inspected, scope)?;
                self.apply(Function::Fit(Values::of(&expr.ty), Cause::Overflow), operand, expr.span)
            }
            _ => self.quantified_variable(variable, scope, path),
        }
    }

    #[inline(never)]
    fn lambda(
        &mut self,
        variables: &[Variable],
        body: &'m Expr,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        let (keys, rest) = path.split_at(variables.len());
        let bound = variables.iter().copied().zip(keys.iter().cloned().map(Meaning::Key));
        self.scalar(body, &scope.binding(bound), rest)
    }

    #[inline(never)]
    fn next(&mut self, expr: &'m Expr, scope: &Scope<'m>, path: &[Key]) -> Unfolding {
        match self.scalar(expr, &Scope { ahead: scope.ahead + 1, ..scope.clone() }, path)? {
            constant @ (Operand::Known(_) | Operand::Parameter(_)) => Ok(constant),
            operand => self.term(TermKind::Next(operand), expr.span),
        }
    }

    #[inline(never)]
    fn left_chain(
        &mut self,
        first: &'m Expr,
        links: &'m [(Binary, Expr)],
        scope: &Scope<'m>,
    ) -> Unfolding {
        let (mut left, links) = match links {
            [(operator, second), rest @ ..] if !first.ty.is_scalar() => {
                (self.composite_equality(*operator, first, second, scope)?, rest)
            }
            _ => (self.scalar(first, scope, &[])?, links),
        };
        for (operator, right) in links {
            if !decides(*operator, &left) {
                let operand = self.scalar(right, scope, &[])?;
                left = self.binary(*operator, left, operand, first.span.to(right.span))?;
            }
        }
        Ok(left)
    }

    /// §16.3. The components are joined by `$and`, which unlike `&` is strict.
    #[inline(never)]
    fn composite_equality(
        &mut self,
        operator: Binary,
        a: &'m Expr,
        b: &'m Expr,
        scope: &Scope<'m>,
    ) -> Unfolding {
        let span = a.span.to(b.span);
        let mut all = Operand::from(Code::TRUE);
        each_path(&a.ty, self.limits, &mut |path| {
            let (a, b) = (self.scalar(a, scope, path)?, self.scalar(b, scope, path)?);
            let equal = self.binary(Binary::Equal, a, b, span)?;
            all = self.binary(Binary::BitAnd, all.clone(), equal, span)?;
            Ok(())
        })?;
        self.binary(operator, all, Code::TRUE.into(), span)
    }

    /// Powers, or implications as `~a # b`.
    #[inline(never)]
    fn right_chain(
        &mut self,
        operator: Binary,
        operands: &'m [Expr],
        scope: &Scope<'m>,
    ) -> Unfolding {
        let implication = operator == Binary::Implies;
        let joining = if implication { Binary::Or } else { operator };
        let last = operands.last().expect("a chain has operands");
        let mut unfolded = Vec::new();
        for expr in operands {
            let operand = match implication && !std::ptr::eq(expr, last) {
                true => self.function(Function::Unary(Unary::Not), expr, scope, expr.span)?,
                false => self.scalar(expr, scope, &[])?,
            };
            let decided = decides(joining, &operand);
            unfolded.push((operand, expr.span.to(last.span)));
            if decided {
                break;
            }
        }
        let (right, _) = unfolded.pop().expect("the first operand is unfolded");
        unfolded
            .into_iter()
            .try_rfold(right, |right, (left, span)| self.binary(joining, left, right, span))
    }

    /// §16.25.
    #[inline(never)]
    fn member(
        &mut self,
        element: &'m Expr,
        domain: &'m Domain,
        scope: &Scope<'m>,
        span: Span,
    ) -> Unfolding {
        match domain {
            Domain::Type(ty) => {
                self.function(Function::Member(Values::of(ty)), element, scope, span)
            }
            Domain::Range(low, high) => {
                let (element, low) = (self.shared(element, scope)?, self.scalar(low, scope, &[])?);
                let above = self.binary(Binary::GreaterOrEqual, element.clone(), low, span)?;
                if decides(Binary::And, &above) {
                    return Ok(above);
                }
                let high = self.scalar(high, scope, &[])?;
                let below = self.binary(Binary::LessOrEqual, element, high, span)?;
                self.binary(Binary::And, above, below, span)
            }
            Domain::Items(_) => unreachable!("`$items` has no elementhood"),
        }
    }

    /// §16.21.
    #[inline(never)]
    fn conditional(
        &mut self,
        arms: &'m [(Expr, Expr)],
        otherwise: &'m Expr,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        let mut branches = Branches::new();
        let mut last = Ok(otherwise);
        for (condition, then) in arms {
            let condition = match path {
                [] => self.scalar(condition, scope, &[])?,
                _ => self.shared(condition, scope)?,
            };
            match condition {
                Operand::Known(Ok(Code::FALSE)) => {}
                Operand::Known(value) => {
                    last = value.map(|_| then);
                    break;
                }
                _ => branches.push((condition, self.scalar(then, scope, path)?)),
            }
        }
        let last = match last {
            Ok(expr) => self.scalar(expr, scope, path)?,
            Err(nil) => Operand::Known(Err(nil)),
        };
        self.branch(branches, last, otherwise.span)
    }

    /// §16.17 and §16.18.
    #[inline(never)]
    fn word_value(
        &mut self,
        sign: Signedness,
        bits: u32,
        word: &'m Expr,
        scope: &Scope<'m>,
    ) -> Unfolding {
        let mut number = Operand::from(Code::Small(0));
        for position in (0..bits).map(|position| Code::Small(position.into())) {
            let bit = self.within(word, scope, [Key::Known(position.clone())], &[])?;
            let weighted = self.binary(Binary::ShiftLeft, bit, position.into(), word.span)?;
            number = self.binary(Binary::BitOr, number, weighted, word.span)?;
        }
        match sign {
            Signedness::Signed if bits > 0 => {
                self.apply(Function::Cast(sign, bits), number, word.span)
            }
            _ => Ok(number),
        }
    }

    /// §16.19 and §16.20.
    #[inline(never)]
    fn bit(&mut self, number: &'m Expr, position: &Key, scope: &Scope<'m>) -> Unfolding {
        let operand = self.shared(number, scope)?;
        let shifted =
            self.binary(Binary::ShiftRight, operand, position.clone().into(), number.span)?;
        self.apply(Function::Cast(Signedness::Unsigned, 1), shifted, number.span)
    }

    /// §16.2.
    #[inline(never)]
    fn population(
        &mut self,
        relation: Population,
        truths: &'m [Expr],
        count: &'m Expr,
        scope: &Scope<'m>,
    ) -> Unfolding {
        let mut sum = Operand::from(Code::Small(0));
        for truth in truths {
            let operand = self.scalar(truth, scope, &[])?;
            sum = self.binary(Binary::Add, sum, operand, truth.span)?;
        }
        let comparison = match relation {
            Population::Equal => Binary::Equal,
            Population::Less => Binary::Less,
            Population::Greater => Binary::Greater,
        };
        let wanted = self.scalar(count, scope, &[])?;
        self.binary(comparison, sum, wanted, count.span)
    }
}

pub(super) fn decides(operator: Binary, operand: &Operand) -> bool {
    matches!(operand, Operand::Known(value) if operators::decides(operator, value))
}

/// The first of the operands that is known to be nil.
pub(super) fn known_nil<'o>(operands: impl IntoIterator<Item = &'o Operand>) -> Option<Operand> {
    operands.into_iter().find(|operand| matches!(operand, Operand::Known(Err(_)))).cloned()
}
