//! What a process reads and assigns in one phase, as far as its text shows.
//!
//! A loop is taken to run at least once, and to reach every element that it indexes.

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::checked::{
    Class, Expr, ExprKind, Name, ObjectId, Program, Statement, StatementKind,
};
use lockstep_syntax::hvhdl::stimulus::Edge;
use rustc_hash::FxHashSet;

use crate::hvhdl::dynamics::Phase;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole,
    /// One that a literal indexes.
    Element(i64),
    SomeElement,
}

/// A set of objects and elements.
#[derive(Default)]
pub struct Names(FxHashSet<(ObjectId, Part)>);

fn part(name: &Name) -> Part {
    match name.indexes.first().map(|index| &index.bare().kind) {
        Some(ExprKind::Natural(index)) => Part::Element(*index),
        _ => Part::Whole,
    }
}

impl Names {
    pub fn add(&mut self, name: &Name) {
        self.0.extend([(name.object, part(name)), (name.object, Part::SomeElement)]);
    }

    pub fn touches(&self, object: ObjectId) -> bool {
        self.0.contains(&(object, Part::SomeElement))
    }

    /// An array that is named element by element is taken to be named in full.
    pub fn covers(&self, name: &Name) -> bool {
        match part(name) {
            Part::Whole => self.touches(name.object),
            element => {
                [element, Part::Whole].iter().any(|&part| self.0.contains(&(name.object, part)))
            }
        }
    }

    fn common(&self, other: &Names) -> Names {
        let within = |(object, part): (ObjectId, Part), names: &Names| {
            names.0.contains(&(object, part)) || names.0.contains(&(object, Part::Whole))
        };
        let all = self.0.iter().chain(&other.0).copied();
        Names(all.filter(|&each| within(each, self) && within(each, other)).collect())
    }
}

/// What stands between an assignment and the start of its process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    /// Ordinary conditions, or nothing.
    Plain,
    /// A condition ahead of an edge.
    Clear,
    Edge,
    Reset,
}

#[derive(Default)]
pub struct Flow<'p> {
    /// The signals that may be read, and those that may be assigned.
    pub reads: Vec<(&'p Name, Guard)>,
    pub writes: Vec<(&'p Name, Guard)>,
    /// The variables that may be read before they are assigned.
    pub stale: Vec<&'p Name>,
    /// What is assigned on every path.
    pub assigned: Names,
}

impl<'p> Flow<'p> {
    pub fn of(program: &'p Program, body: &'p [Statement], phase: Phase) -> Self {
        let mut walk = Walk { program, phase, flow: Flow::default(), assigned: Vec::new() };
        let assigned = walk.branch(body, Guard::Plain);
        Flow { assigned, ..walk.flow }
    }
}

struct Walk<'p> {
    program: &'p Program,
    phase: Phase,
    flow: Flow<'p>,
    /// What has been assigned so far, in each of the branches that are open.
    assigned: Vec<Names>,
}

impl<'p> Walk<'p> {
    /// Gives what the branch assigns on every path.
    fn branch(&mut self, body: &'p [Statement], guard: Guard) -> Names {
        self.assigned.push(Names::default());
        self.statements(body, guard);
        self.assigned.pop().expect("the branch is open")
    }

    fn current(&mut self) -> &mut Names {
        self.assigned.last_mut().expect("a branch is open")
    }

    fn statements(&mut self, body: &'p [Statement], guard: Guard) {
        body.iter().for_each(|statement| deeper(|| self.statement(statement, guard)));
    }

    fn statement(&mut self, statement: &'p Statement, mut guard: Guard) {
        if guard == Guard::Plain
            && ends_in_edge(statement)
            && matches!(statement.kind, StatementKind::If { .. })
        {
            guard = Guard::Clear;
        }
        statement.expressions().into_iter().for_each(|expr| self.read(expr, guard));
        match (&statement.kind, self.phase) {
            (StatementKind::SignalAssign { target, .. }, _) => {
                self.flow.writes.push((target, guard));
                self.current().add(target);
            }
            (StatementKind::VariableAssign { target, .. }, _) => self.current().add(target),
            (StatementKind::If { arms, otherwise }, _) => {
                let by_arm: Vec<_> = arms.iter().map(|arm| self.branch(&arm.body, guard)).collect();
                let by_none = self.branch(otherwise.as_deref().unwrap_or_default(), guard);
                let by_all = by_arm.iter().fold(by_none, |common, names| common.common(names));
                self.current().0.extend(by_all.0);
            }
            (StatementKind::For { body, .. }, _) => self.statements(body, guard),
            (StatementKind::Rising(body), Phase::Edge(Edge::Rising))
            | (StatementKind::Falling(body), Phase::Edge(Edge::Falling)) => {
                self.statements(body, Guard::Edge)
            }
            (StatementKind::Rst { reset, .. }, Phase::RunInit) => {
                self.statements(reset, Guard::Reset)
            }
            (StatementKind::Rst { otherwise, .. }, _) => self.statements(otherwise, guard),
            (StatementKind::Rising(_) | StatementKind::Falling(_) | StatementKind::Null, _) => {}
        }
    }

    fn read(&mut self, expr: &'p Expr, guard: Guard) {
        expr.for_each_name(|name| match self.program[name.object].class {
            Class::Variable if !self.assigned.iter().any(|names| names.covers(name)) => {
                self.flow.stale.push(name)
            }
            Class::Input | Class::Signal => self.flow.reads.push((name, guard)),
            _ => {}
        });
    }
}

fn ends_in_edge(mut statement: &Statement) -> bool {
    loop {
        let rest = match &statement.kind {
            StatementKind::Rising(_) | StatementKind::Falling(_) => return true,
            StatementKind::If { otherwise: Some(rest), .. }
            | StatementKind::Rst { otherwise: rest, .. } => rest,
            _ => return false,
        };
        let Some(first) = rest.first() else { return false };
        statement = first;
    }
}
