//! Finds the places in a program where standard VHDL may behave differently.

use std::collections::BTreeMap;

use lockstep_syntax::hvhdl::checked::{
    Block, Class, Concurrent, Connective, Expr, ExprKind, Instance, Name, ObjectId, Operator,
    Process, Program, Range, Spelling, Statement, StatementKind, Type,
};
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::stop::MOST_WARNINGS;
use lockstep_syntax::{Diagnostic, Span, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, Guard, Names};
use super::standard::takes_a_delta;
use super::{
    INPUT_GLITCH, PORT_EXPRESSION, RESET_ONCE, SENSITIVITY, STRICT_OPERATORS, UNCLOCKED_STATEMENTS,
    UNINITIALIZED, VARIABLES,
};
use crate::Rule;
use crate::hvhdl::dynamics::Phase;

/// In source order.
pub fn warnings(programs: &[Program]) -> Vec<Diagnostic> {
    let mut found = BTreeMap::new();
    for program in programs {
        let mut search = Search { program, found: &mut found, notes: Notes::default() };
        program.designs.iter().for_each(|design| search.block(&design.block));
        search.across_designs();
    }
    let mut counts = FxHashMap::default();
    let mut is_shown = |warning: &Diagnostic| {
        *counts.entry(warning.rule).and_modify(|count| *count += 1).or_insert(1) <= MOST_WARNINGS
    };
    found.into_values().filter(|warning| is_shown(warning)).collect()
}

struct Search<'a, 'p> {
    program: &'p Program,
    /// By place and rule, since a design may be lowered more than once.
    found: &'a mut BTreeMap<([u32; 3], &'static str), Diagnostic>,
    notes: Notes<'p>,
}

/// What has to wait until every design has been seen.
#[derive(Default)]
struct Notes<'p> {
    /// The signals that have a value once initialization has run.
    initialized: FxHashSet<ObjectId>,
    /// The input ports that some instance connects to a signal.
    varying_ports: FxHashSet<ObjectId>,
    read_in_reset: Vec<&'p Name>,
    read_in_clear: Vec<&'p Name>,
}

impl<'p> Search<'_, 'p> {
    fn warn(&mut self, point: &'static Rule, span: Span, message: impl Into<String>) {
        self.found.insert((span.key(), point.id), point.warns(span, message));
    }

    /// One warning for each object among the names, which `message` words.
    fn warn_of(
        &mut self,
        point: &'static Rule,
        names: impl IntoIterator<Item = &'p Name>,
        message: fn(&str) -> String,
    ) {
        let mut seen = FxHashSet::default();
        for name in names.into_iter().filter(|name| seen.insert(name.object)) {
            self.warn(point, name.span, message(&self.program[name.object].name));
        }
    }

    fn block(&mut self, block: &'p Block) {
        for statement in &block.statements {
            match statement {
                Concurrent::Process(process) => self.process(process),
                Concurrent::Instance(instance) => self.instance(instance),
                Concurrent::Generate(generate) => deeper(|| self.block(&generate.block)),
            }
        }
    }

    fn instance(&mut self, instance: &'p Instance) {
        for association in &instance.inputs {
            let actual = &association.actual;
            self.strict_operators(actual);
            if !actual.is_static(&self.program.objects) {
                self.notes.varying_ports.insert(association.formal.port);
            }
            if takes_a_delta(actual, &self.program.objects) {
                let message =
                    "this expression reaches the port at once; in VHDL it takes a delta cycle";
                self.warn(&PORT_EXPRESSION, actual.span, message);
            }
        }
        let actuals = instance.outputs.iter().filter_map(|association| association.actual.as_ref());
        self.notes.initialized.extend(actuals.map(|actual| actual.object));
    }

    fn process(&mut self, process: &'p Process) {
        let phases =
            [Phase::RunInit, Phase::Edge(Edge::Rising), Phase::Edge(Edge::Falling), Phase::Comb];
        let flows = phases.map(|phase| Flow::of(self.program, &process.body, phase));
        let mut assigned_variables = FxHashSet::default();
        Statement::walk(&process.body, &mut |statement| {
            if let StatementKind::VariableAssign { target, .. } = &statement.kind {
                assigned_variables.insert(target.object);
            }
            self.statement(process, statement);
        });
        let stale = flows.iter().flat_map(|flow| &flow.stale).copied();
        self.warn_of(&VARIABLES, stale.filter(|name| assigned_variables.contains(&name.object)), |name| {
            format!("the variable `{name}` may be read before it is assigned; here it starts afresh in each run of the process, and in VHDL it persists")
        });
        let [initial, rising, falling, comb] = &flows;
        let set = initial.writes.iter().filter(|(name, _)| initial.assigned.covers(name));
        self.notes.initialized.extend(set.map(|(name, _)| name.object));
        self.notes.read_in_reset.extend(guarded(&initial.reads, Guard::Reset));
        self.notes.read_in_clear.extend(guarded(&comb.reads, Guard::Clear));
        if process.clocked {
            self.clocked(process, comb, [rising, falling]);
        } else {
            self.unclocked(process, comb);
        }
    }

    fn statement(&mut self, process: &Process, statement: &Statement) {
        statement.expressions().into_iter().for_each(|expr| self.strict_operators(expr));
        match &statement.kind {
            StatementKind::Rising(_) | StatementKind::Falling(_) if !process.clocked => {
                let message =
                    "the clock is not in the sensitivity list, so this edge block never runs";
                self.warn(&SENSITIVITY, statement.span, message);
            }
            StatementKind::Rising(body) | StatementKind::Falling(body) => {
                Statement::walk(body, &mut |inner| {
                    if let Some(span) = use_of_reset(inner) {
                        let message =
                            "no edge comes while the reset is active, so it never acts here";
                        self.warn(&RESET_ONCE, span, message);
                    }
                });
            }
            _ if !process.clocked && !process.hears_reset => {
                if let Some(span) = use_of_reset(statement) {
                    let message =
                        "the reset is not in the sensitivity list; VHDL would not see it released";
                    self.warn(&SENSITIVITY, span, message);
                }
            }
            _ => {}
        }
    }

    fn unclocked(&mut self, process: &Process, comb: &Flow<'p>) {
        if !process.hears_reset && process.sensitivity.is_empty() {
            let message = "this process has no sensitivity list; in VHDL it would never suspend";
            self.warn(&SENSITIVITY, process.span, message);
        }
        self.warn_of(&SENSITIVITY, unlisted(process, comb), |name| {
            format!("`{name}` is not in the sensitivity list; here the process runs in every round, and VHDL would not wake it")
        });
        let latches =
            comb.writes.iter().map(|(name, _)| *name).filter(|name| !comb.assigned.covers(name));
        self.warn_of(&INPUT_GLITCH, latches, |name| {
            format!("`{name}` is a latch; here it sees new inputs only after the edge, and in VHDL it may catch a glitch")
        });
    }

    fn clocked(&mut self, process: &Process, comb: &Flow<'p>, edges: [&Flow<'p>; 2]) {
        self.warn_of(&UNCLOCKED_STATEMENTS, unlisted(process, comb), |name| {
            format!("`{name}` is read outside the edge block, and is not in the sensitivity list; here such statements run in every round")
        });
        let mut registers = Names::default();
        edges
            .iter()
            .flat_map(|flow| guarded(&flow.writes, Guard::Edge))
            .for_each(|name| registers.add(name));
        let overridden = guarded(&comb.writes, Guard::Plain).filter(|name| registers.covers(name));
        self.warn_of(&UNCLOCKED_STATEMENTS, overridden, |name| {
            format!("`{name}` is assigned both inside and outside an edge block; here this statement runs again after the edge, and in VHDL it does not")
        });
    }

    /// VHDL skips an operand of type `boolean` or `bit`, which matters if the operand can fail.
    fn strict_operators(&mut self, expr: &Expr) {
        use Connective::{And, Nand, Nor, Or};
        expr.walk(&mut |part| {
            let ExprKind::Chain(_, rest) = &part.kind else { return };
            for (op, operand) in rest {
                if matches!(op, Operator::Logical(And | Or | Nand | Nor, Spelling::Boolean | Spelling::Bit))
                    && self.may_fail(operand)
                {
                    let message = "this operand is always evaluated, and may fail; VHDL would short-circuit it";
                    self.warn(&STRICT_OPERATORS, operand.span, message);
                }
            }
        });
    }

    /// Sums are left out: only those near NATMAX can fail, and nearly every design has some.
    fn may_fail(&self, expr: &Expr) -> bool {
        let mut fails = false;
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Name(name) => fails |= !self.stays_in_bounds(name),
            ExprKind::Within(operand, _) => fails |= !operand.is_static(&self.program.objects),
            _ => {}
        });
        fails
    }

    /// A static index and a loop parameter are given the benefit of the doubt.
    fn stays_in_bounds(&self, name: &Name) -> bool {
        let mut ty = &*self.program[name.object].ty;
        name.indexes.iter().all(|index| {
            let Type::Array { element, indexes, .. } = ty else { unreachable!("only an array is indexed") };
            ty = element;
            match &index.bare().kind {
                ExprKind::Name(Name { object, .. }) if !self.program[*object].class.is_static() => {
                    let index = &self.program[*object];
                    index.class == Class::LoopParameter
                        || matches!(&*index.ty, Type::Natural { range, .. } if contains(indexes, range))
                }
                _ => index.is_static(&self.program.objects),
            }
        })
    }

    fn across_designs(&mut self) {
        let (program, notes) = (self.program, std::mem::take(&mut self.notes));
        let varies = |name: &&Name| {
            program[name.object].class == Class::Signal
                || notes.varying_ports.contains(&name.object)
        };
        for name in notes.read_in_reset.iter().copied().filter(varies) {
            self.warn_of(&RESET_ONCE, [name], |name| {
                format!("the reset block runs once, and reads `{name}` before it has settled; in VHDL it runs while the reset is held")
            });
        }
        for name in notes.read_in_clear.iter().copied().filter(varies) {
            self.warn_of(&INPUT_GLITCH, [name], |name| {
                format!("`{name}` acts ahead of an edge; in VHDL it may glitch when inputs change with the clock")
            });
        }
        for (id, object) in program.objects.iter().enumerate() {
            let matters =
                object.class == Class::Output || (object.class == Class::Signal && object.is_read);
            if matters
                && object.value.is_none()
                && is_std_logic(&object.ty)
                && !notes.initialized.contains(&ObjectId(id))
            {
                let message = format!(
                    "`{}` has no initial value and no reset; here it starts as '0', and in VHDL as 'U'",
                    object.name
                );
                self.warn(&UNINITIALIZED, object.span, message);
            }
        }
    }
}

/// Where the statement itself tests or reads the reset.
fn use_of_reset(statement: &Statement) -> Option<Span> {
    let mut found = matches!(statement.kind, StatementKind::Rst { .. }).then_some(statement.span);
    for expr in statement.expressions() {
        expr.walk(&mut |part| {
            if part.kind == ExprKind::Resetting {
                found.get_or_insert(part.span);
            }
        });
    }
    found
}

fn guarded<'p>(names: &[(&'p Name, Guard)], guard: Guard) -> impl Iterator<Item = &'p Name> {
    names.iter().filter(move |(_, own)| *own == guard).map(|(name, _)| *name)
}

/// The signals that are read between edges, to some effect, and are not in the sensitivity list.
fn unlisted<'p>(process: &Process, comb: &Flow<'p>) -> Vec<&'p Name> {
    let mut listed = Names::default();
    process.sensitivity.iter().for_each(|name| listed.add(name));
    let reads = comb.reads.iter().map(|(name, _)| *name);
    reads.filter(|name| !comb.writes.is_empty() && !listed.covers(name)).collect()
}

/// Whether `inner` is within `outer`, as far as their text shows.
fn contains(outer: &Range, inner: &Range) -> bool {
    let ordered = |low: &Expr, high: &Expr| match (&low.kind, &high.kind) {
        (ExprKind::Natural(low), ExprKind::Natural(high)) => low <= high,
        _ => low == high,
    };
    ordered(&outer.low, &inner.low) && ordered(&inner.high, &outer.high)
}

fn is_std_logic(mut ty: &Type) -> bool {
    while let Type::Array { element, .. } = ty {
        ty = element;
    }
    *ty == Type::Boolean(Spelling::StdLogic)
}
