//! Compiles each form of expression (§4.5).

use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, FixTest, Variable};
use lockstep_syntax::spare::operator::Test;

use super::{Compiler, code};
use crate::spare::halt::{Halt, Locate};
use crate::spare::machine::program::{Code, Frame, Slot};
use crate::spare::machine::{Machine, Termination, Watched};
use crate::spare::pass::Pass;
use crate::spare::values::{Row, Value, stored};

fn evaluate_all(codes: &[Code], machine: &mut Machine, frame: &Frame) -> Result<Row, Halt> {
    let mut row = Row::new();
    for code in codes {
        row.push(code.run(machine, frame)?);
    }
    Ok(row)
}

impl Compiler<'_, '_> {
    pub(super) fn form(&mut self, expr: &Expr) -> Code {
        let (ty, span) = (expr.ty, expr.span);
        match &expr.kind {
            ExprKind::Integer(n) => {
                let value = self.values.heap.integer(n.clone());
                self.operand(Code::Constant(value))
            }
            ExprKind::Boolean(truth) => self.operand(Code::Constant(Value::boolean(*truth))),
            ExprKind::String(index) => self.operand(Code::Constant(Value::string(*index))),
            ExprKind::Nil => self.operand(Code::Constant(Value::NIL)),
            ExprKind::Bottom => code(move |machine, _| machine.values.bottom(ty).at(span)),
            ExprKind::Top => code(move |machine, _| machine.values.top(ty).at(span)),
            ExprKind::Current => {
                code(|machine, frame| Ok(machine.values.heap.numbering.value(frame.node)))
            }
            &ExprKind::Child(position) => code(move |machine, frame| {
                Ok(machine.values.heap.numbering.value(machine.child(frame, position)))
            }),
            ExprKind::Variable(variable) => match self.scope.slot(*variable) {
                Slot::Local(index) => self.operand(Code::Local(index)),
                slot => code(move |machine, frame| Ok(machine.read(frame, slot))),
            },
            ExprKind::Set(elements) if elements.len() == 1 => {
                let element = self.expression(&elements[0]);
                code(move |machine, frame| {
                    let element = element.run(machine, frame)?;
                    Ok(machine.values.heap.singleton(element))
                })
            }
            ExprKind::Set(elements) => {
                let elements = self.each(elements);
                code(move |machine, frame| {
                    let mut elements = evaluate_all(&elements, machine, frame)?;
                    Ok(machine.values.heap.set(&mut elements))
                })
            }
            ExprKind::Tuple(components) => {
                let components = self.each(components);
                code(move |machine, frame| {
                    let components = evaluate_all(&components, machine, frame)?;
                    Ok(machine.values.heap.tuple(components))
                })
            }
            ExprKind::Recur(_)
            | ExprKind::Auxiliary(_)
            | ExprKind::Meaning { .. }
            | ExprKind::Lambda(_)
            | ExprKind::Fix(..)
            | ExprKind::Binary(Binary::Apply, ..) => self.call(expr),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, expr),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, [left, right], expr),
            ExprKind::Lookup { store, key } => self.lookup([store, key], expr),
            ExprKind::Update { store, value, key } => self.update(store, [value, key]),
            ExprKind::Foreach { store, variable, set, value, key } => {
                self.foreach(store, *variable, set, [value, key])
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let condition = self.expression(condition);
                let (then, otherwise) = (self.block(then), self.block(otherwise));
                code(move |machine, frame| {
                    let holds = condition.run(machine, frame)? == Value::TRUE;
                    (if holds { &then } else { &otherwise }).run(machine, frame)
                })
            }
            ExprKind::Let(clauses, body) => self.let_in(clauses, body),
            ExprKind::FixTest(test) => {
                let test = self.termination(test, expr);
                code(move |machine, frame| machine.test_and_run(&test, frame).at(span))
            }
            ExprKind::Collect(what, body) => {
                let (what, body) = (*what, self.expression(body));
                code(move |machine, frame| {
                    let value = body.run(machine, frame)?;
                    machine.collect(frame.node, what, value).at(span)?;
                    Ok(value)
                })
            }
            ExprKind::Lift(_) | ExprKind::Parenthesized(_) => unreachable!("the form is bare"),
        }
    }

    fn operand(&mut self, operand: Code) -> Code {
        self.values.heap.tally.count(Pass::InlineOperand);
        operand
    }

    fn each(&mut self, exprs: &[Expr]) -> Vec<Code> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    /// Rule 31.41.
    fn update(&mut self, store: &Expr, [value, key]: [&Expr; 2]) -> Code {
        let [_, range] = stored(self.values.domains, store.ty);
        let [store, value, key] = [store, value, key].map(|operand| self.expression(operand));
        code(move |machine, frame| {
            let store = store.run(machine, frame)?;
            let (value, key) = (value.run(machine, frame)?, key.run(machine, frame)?);
            Ok(machine.values.update(store, key, value, range))
        })
    }

    /// Rule 31.42.
    fn foreach(&mut self, store: &Expr, variable: Variable, set: &Expr, entry: [&Expr; 2]) -> Code {
        let [_, range] = stored(self.values.domains, store.ty);
        let (store, set) = (self.expression(store), self.expression(set));
        self.scope.push(variable);
        let [value, key] = entry.map(|operand| self.block(operand));
        self.scope.pop(1);
        code(move |machine, frame| {
            let (mut store, set) = (store.run(machine, frame)?, set.run(machine, frame)?);
            for element in machine.values.heap.ascending_elements(set) {
                machine.stack.push(element);
                let (value, key) = (value.run(machine, frame)?, key.run(machine, frame)?);
                machine.stack.pop();
                store = machine.values.update(store, key, value, range);
            }
            Ok(store)
        })
    }

    /// Rule 31.51.
    fn let_in(&mut self, clauses: &[(Variable, Expr)], body: &Expr) -> Code {
        let mut bound = Vec::new();
        for (variable, value) in clauses {
            bound.push(self.expression(value));
            self.scope.push(*variable);
        }
        let body = self.expression(body);
        self.scope.pop(clauses.len());
        code(move |machine, frame| {
            let height = machine.stack.len();
            for clause in &bound {
                let value = clause.run(machine, frame)?;
                machine.stack.push(value);
            }
            let result = body.run(machine, frame);
            machine.stack.truncate(height);
            result
        })
    }

    fn termination(&mut self, test: &FixTest, whole: &Expr) -> Termination {
        let watched = test.test.map(|kind| match kind {
            Test::Argument => {
                let slots = test.arguments.iter().map(|&(variable, _)| self.scope.slot(variable));
                Watched::Arguments(slots.collect())
            }
            Test::Cache => {
                self.program.reads_cache = true;
                Watched::Cache(self.collected.expect("the checker has found a cache here"))
            }
        });
        let (instance, body) = (self.scope.slot(test.fix), self.block(&test.body));
        Termination { instance, watched, bound: test.bound, range: whole.ty, body }
    }
}
