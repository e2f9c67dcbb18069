//! The switch-case expression (§9.2), as a chain of conditions.

use lockstep_syntax::Span;
use lockstep_syntax::hll::checked::{Arm, Expr, Pattern};
use lockstep_syntax::hll::operator::Binary;

use super::expression::{Branches, known_nil};
use super::scope::{Meaning, Scope, Shared};
use super::{Unfolder, Unfolding};
use crate::hll::scalars::{Function, Key, Operand};
use crate::hll::value::{Cause, Code, Values};

impl<'m> Unfolder<'m> {
    #[inline(never)]
    pub(super) fn case(
        &mut self,
        inspected: &'m [Expr],
        arms: &'m [Arm],
        scope: &Scope<'m>,
        path: &[Key],
        span: Span,
    ) -> Unfolding {
        let (mut streams, mut operands) = (Vec::new(), Vec::new());
        for expr in inspected {
            // Only `_` matches a composite, so any defined value can stand for it.
            let stream = match expr.ty.is_scalar() {
                true => self.share(expr, scope)?,
                false => Shared::Constant(Ok(Code::TRUE)),
            };
            operands.push(self.read_shared(&stream, scope)?);
            streams.push(stream);
        }
        if let Some(nil) = known_nil(&operands) {
            return Ok(nil);
        }
        let mut branches = Branches::new();
        let mut last = Operand::Known(Err(Cause::NoMatch.at(span)));
        for arm in arms {
            let matches = self.matches(&arm.patterns, &operands, span)?;
            if let Operand::Known(Ok(Code::FALSE)) = matches {
                continue;
            }
            let bound = arm.patterns.iter().zip(&streams).filter_map(|pair| match pair {
                (Pattern::Sort(_, Some(variable)), stream) => {
                    Some((*variable, Meaning::Inspected(stream.clone())))
                }
                _ => None,
            });
            let body = self.scalar(&arm.body, &scope.binding(bound), path)?;
            if let Operand::Known(_) = matches {
                last = body;
                break;
            }
            branches.push((matches, body));
        }
        let chosen = self.branch(branches, last, span)?;
        self.guard(operands, chosen, span)
    }

    fn matches(&mut self, patterns: &[Pattern], inspected: &[Operand], span: Span) -> Unfolding {
        let mut all = Operand::from(Code::TRUE);
        for (pattern, operand) in patterns.iter().zip(inspected) {
            self.fuel.burn(1)?;
            let mut equals =
                |code: Code| self.binary(Binary::Equal, operand.clone(), code.into(), span);
            let one = match pattern {
                Pattern::Any => continue,
                Pattern::Bool(truth) => equals((*truth).into())?,
                Pattern::Int(n) => equals(n.into())?,
                Pattern::Label(label) => equals((*label).into())?,
                Pattern::Sort(sort, _) => {
                    self.apply(Function::Member(Values::of(sort)), operand.clone(), span)?
                }
            };
            all = self.binary(Binary::And, all, one, span)?;
        }
        Ok(all)
    }
}
