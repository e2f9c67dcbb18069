//! Sequential statements. Tests of the clock and the reset become edge blocks and reset blocks.

use lockstep_syntax::hvhdl::checked::{
    Arm, Class, Connective, Expr, ExprKind, Name, Operator, Spelling, Statement, StatementKind,
};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{self, Assignment};
use lockstep_syntax::{Span, deeper};

use super::guards::{EdgeTest, edge_test};
use super::scope::Meaning;
use super::types::Subtype;
use super::{Lowered, Lowering};
use crate::Rule;
use crate::hvhdl::statics::statements::{WT_IF, WT_IF_ELSE, WT_LOOP, assignment_rule};

/// A condition as written, with the lowered statements that it guards.
struct Branch<'e> {
    condition: &'e tree::Expr,
    body: Vec<Statement>,
}

/// What is assigned to.
pub(super) struct Target {
    name: Name,
    subtype: Subtype,
    class: Class,
    rule: &'static Rule,
}

impl Lowering<'_> {
    pub(super) fn statements(&mut self, statements: &[tree::Statement]) -> Lowered<Vec<Statement>> {
        let mut lowered = Vec::new();
        for statement in statements {
            lowered.extend(deeper(|| self.statement(statement))?);
        }
        Ok(lowered)
    }

    fn statement(&mut self, statement: &tree::Statement) -> Lowered<Vec<Statement>> {
        let span = statement.span;
        match &statement.kind {
            tree::StatementKind::Signal(assignment) => {
                self.assignment(assignment, Class::Signal, span)
            }
            tree::StatementKind::Variable(assignment) => {
                self.assignment(assignment, Class::Variable, span)
            }
            tree::StatementKind::If { arms, otherwise } => {
                let branches = arms.iter().map(|tree::Arm { condition, body }| {
                    Ok(Branch { condition, body: self.statements(body)? })
                });
                let branches = branches.collect::<Lowered<_>>()?;
                let otherwise = otherwise.as_ref().map(|body| self.statements(body)).transpose()?;
                self.conditional(branches, otherwise, span)
            }
            tree::StatementKind::Case { selector, arms } => self.case(selector, arms, span),
            tree::StatementKind::For { parameter, range: written, body } => {
                let discrete = self.range(written, None, &WT_LOOP)?;
                self.refuse_negative(&discrete.range, written.span())?;
                self.nested(|lowering| {
                    let parameter =
                        lowering.parameter(parameter, Class::LoopParameter, &discrete)?;
                    let (range, direction) = (discrete.range, discrete.direction);
                    let body = lowering.statements(body)?;
                    Ok(just(StatementKind::For { parameter, range, direction, body }, span))
                })
            }
            tree::StatementKind::Null => Ok(just(StatementKind::Null, span)),
        }
    }

    /// `class` is `Signal` for `<=` and `Variable` for `:=`.
    pub(super) fn assignment(
        &mut self,
        assignment: &Assignment,
        class: Class,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let (mut branches, mut otherwise) = (Vec::new(), None);
        let target = self.target(&assignment.target, class)?;
        for alternative in &assignment.alternatives {
            let body = self.assign(&target, &alternative.value, span)?;
            match &alternative.condition {
                Some(condition) => branches.push(Branch { condition, body }),
                None => otherwise = Some(body),
            }
        }
        self.conditional(branches, otherwise, span)
    }

    pub(super) fn target(&mut self, name: &tree::Name, class: Class) -> Lowered<Target> {
        let rule = assignment_rule(class, !name.suffixes.is_empty());
        let (allowed, expected): (&[Class], _) = match class {
            Class::Variable => (&[Class::Variable], "a variable"),
            _ => (&[Class::Signal, Class::Output], "a signal or an output port"),
        };
        match self.lookup(&name.path)? {
            Meaning::Object(id) if allowed.contains(&self.objects[id.0].class) => {
                let (name, subtype) = self.indexed(id, &name.suffixes, name.span, rule)?;
                Ok(Target { name, subtype, class, rule })
            }
            _ => Err(rule
                .premise("∈")
                .rejects(name.span, format!("`{}` is not {expected}", name.path.last.text))),
        }
    }

    pub(super) fn assign(
        &mut self,
        target: &Target,
        value: &tree::Expr,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let value = self.value(value, &target.subtype, target.rule.premise("base type"))?;
        let indexes = target.name.indexes.iter().map(|index| self.copy(index, index.span));
        let name = Name { indexes: indexes.collect::<Lowered<_>>()?, ..target.name };
        let kind = match target.class {
            Class::Variable => StatementKind::VariableAssign { target: name, value },
            _ => StatementKind::SignalAssign { target: name, value },
        };
        Ok(just(kind, span))
    }

    /// An `if` whose branches test levels first, and edges after that.
    fn conditional(
        &mut self,
        branches: Vec<Branch>,
        mut otherwise: Option<Vec<Statement>>,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let rule = if otherwise.is_some() || branches.len() > 1 { &WT_IF_ELSE } else { &WT_IF };
        let (mut arms, mut clocked) = (Vec::new(), Vec::new());
        for Branch { condition, body } in branches {
            match edge_test(condition) {
                Some(test) => clocked.push((test, body)),
                None if clocked.is_empty() => {
                    arms.push(Arm { condition: self.condition(condition, rule)?, body })
                }
                None => return Err(outside(condition.span, "an alternative to a clock edge")),
            }
        }
        if !clocked.is_empty() {
            let mut alternative = otherwise.iter().flatten();
            if let Some(statement) =
                alternative.find(|each| !matches!(each.kind, StatementKind::Null))
            {
                return Err(outside(statement.span, "an alternative to a clock edge"));
            }
            otherwise = Some(self.edge_blocks(clocked, rule, span)?);
        }
        self.reset_block(arms, otherwise, span)
    }

    fn edge_blocks(
        &mut self,
        clocked: Vec<(EdgeTest, Vec<Statement>)>,
        rule: &Rule,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for (test, mut body) in clocked {
            self.require_clock(&test)?;
            if test.rising {
                let body = if test.falling {
                    self.copy_statements(&body, span)?
                } else {
                    std::mem::take(&mut body)
                };
                rising.push((self.enable(&test, rule)?, body));
            }
            if test.falling {
                falling.push((self.enable(&test, rule)?, body));
            }
        }
        let rising =
            (!rising.is_empty()).then(|| StatementKind::Rising(first_enabled(rising, span)));
        let falling =
            (!falling.is_empty()).then(|| StatementKind::Falling(first_enabled(falling, span)));
        Ok(rising.into_iter().chain(falling).map(|kind| Statement { kind, span }).collect())
    }

    fn require_clock(&mut self, test: &EdgeTest) -> Lowered<()> {
        let signal = test.signal;
        match self.lookup(&tree::Path { prefix: Vec::new(), last: signal.clone() })? {
            Meaning::Clock => Ok(()),
            _ => {
                let construct = format!(
                    "an edge of `{}`, which is not the top level's one clock,",
                    signal.text
                );
                Err(outside(signal.span, &construct))
            }
        }
    }

    fn enable(&mut self, test: &EdgeTest, rule: &Rule) -> Lowered<Option<Expr>> {
        let enables = test.enables.iter().map(|enable| self.condition(enable, rule));
        Ok(joined(Connective::And, enables.collect::<Lowered<_>>()?))
    }

    /// The first arm that tests the reset, alone or in a disjunction, starts a reset block.
    fn reset_block(
        &mut self,
        mut arms: Vec<Arm>,
        otherwise: Option<Vec<Statement>>,
        span: Span,
    ) -> Lowered<Vec<Statement>> {
        let resets =
            |arm: &Arm| disjuncts(&arm.condition).into_iter().any(|each| self.is_reset_test(each));
        let Some(position) = arms.iter().position(resets) else {
            return Ok(chain(arms, otherwise, span));
        };
        let mut later = arms.split_off(position);
        let Arm { condition, body: reset } = later.remove(0);
        let clears = disjuncts(&condition).into_iter().filter(|each| !self.is_reset_test(each));
        if let Some(condition) = joined(Connective::Or, clears.cloned().collect()) {
            later.insert(0, Arm { condition, body: self.copy_statements(&reset, span)? });
        }
        let block = StatementKind::Rst { reset, otherwise: chain(later, otherwise, span) };
        Ok(chain(arms, Some(just(block, span)), span))
    }

    fn copy_statements(&mut self, statements: &[Statement], span: Span) -> Lowered<Vec<Statement>> {
        let mut nodes = 0;
        Statement::walk(statements, &mut |statement| {
            nodes += 1;
            statement.expressions().into_iter().for_each(|expr| expr.walk(&mut |_| nodes += 1));
        });
        self.count_copied(nodes, span)?;
        Ok(statements.to_vec())
    }
}

fn just(kind: StatementKind, span: Span) -> Vec<Statement> {
    vec![Statement { kind, span }]
}

/// An `if`, or what is left of it when it has no arms.
pub(super) fn chain(
    arms: Vec<Arm>,
    otherwise: Option<Vec<Statement>>,
    span: Span,
) -> Vec<Statement> {
    match arms.is_empty() {
        true => otherwise.unwrap_or_default(),
        false => just(StatementKind::If { arms, otherwise }, span),
    }
}

/// Runs the first body whose enable holds, or that has none.
fn first_enabled(bodies: Vec<(Option<Expr>, Vec<Statement>)>, span: Span) -> Vec<Statement> {
    let mut arms = Vec::new();
    for (enable, body) in bodies {
        match enable {
            Some(condition) => arms.push(Arm { condition, body }),
            None => return chain(arms, Some(body), span),
        }
    }
    chain(arms, None, span)
}

/// The conditions joined by a connective, if there are any.
pub(super) fn joined(connective: Connective, conditions: Vec<Expr>) -> Option<Expr> {
    let span = conditions.first()?.span.to(conditions.last()?.span);
    let mut conditions = conditions.into_iter();
    let first = conditions.next()?;
    let op = Operator::Logical(connective, Spelling::Boolean);
    let rest: Vec<_> = conditions.map(|condition| (op, condition)).collect();
    Some(if rest.is_empty() {
        first
    } else {
        Expr { kind: ExprKind::Chain(Box::new(first), rest), span }
    })
}

fn disjuncts(condition: &Expr) -> Vec<&Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![condition]);
    while let Some(expr) = waiting.pop() {
        match &expr.bare().kind {
            ExprKind::Chain(first, rest)
                if matches!(rest[0].0, Operator::Logical(Connective::Or, _)) =>
            {
                waiting.extend(rest.iter().rev().map(|(_, operand)| operand).chain([&**first]));
            }
            _ => found.push(expr),
        }
    }
    found
}
