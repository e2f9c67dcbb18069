//! Sequential statements (§1.6.8).

use lockstep_syntax::hvhdl::checked::{Arm, Statement, StatementKind};
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Span, Stop, deeper};

use super::{Lowering, Phase};
use crate::circuit::Node;

impl Lowering<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Result<(), Stop> {
        for statement in statements {
            if self.has_failed() {
                break;
            }
            self.spend(1, statement.span)?;
            deeper(|| self.statement(statement))?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Stop> {
        match (&statement.kind, self.phase) {
            (StatementKind::SignalAssign { target, value }, _)
            | (StatementKind::VariableAssign { target, value }, _) => self.assign(target, value),
            (StatementKind::If { arms, otherwise }, _) => {
                self.conditional(arms, otherwise.as_deref().unwrap_or_default(), statement.span)
            }
            (StatementKind::For { parameter, range, direction, body }, _) => {
                self.unroll(*parameter, range, *direction, body, statement.span)
            }
            (StatementKind::Rising(body), Phase::Edge(Edge::Rising))
            | (StatementKind::Falling(body), Phase::Edge(Edge::Falling))
            | (StatementKind::Rst { reset: body, .. }, Phase::Reset)
            | (StatementKind::Rst { otherwise: body, .. }, _) => self.statements(body),
            (StatementKind::Rising(_) | StatementKind::Falling(_) | StatementKind::Null, _) => {
                Ok(())
            }
        }
    }

    fn conditional(
        &mut self,
        arms: &[Arm],
        otherwise: &[Statement],
        span: Span,
    ) -> Result<(), Stop> {
        let mut branch = self.branch();
        for arm in arms {
            let condition = self.scalar(&arm.condition)?;
            self.arm(&mut branch, condition, &arm.body)?;
            if self.path == Node::FALSE {
                return self.merge(branch, span);
            }
        }
        self.arm(&mut branch, Node::TRUE, otherwise)?;
        self.merge(branch, span)
    }
}
