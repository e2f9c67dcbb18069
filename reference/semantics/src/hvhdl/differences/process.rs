//! Statements and expressions as VHDL runs them, over flat cells.

use std::ops::Range;

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{
    self, Connective, Direction, Expr, ExprKind, Fill, Name, ObjectId, Operator, Spelling,
    Statement, StatementKind,
};
use lockstep_syntax::hvhdl::stimulus::Edge;

use super::netlist::{Cell, Netlist, Site, Task, UNINITIALIZED, flatten};
use crate::hvhdl::domains::{Binding, Type, Value};

/// The run cannot go on: a check has failed, or the budget is spent.
pub struct Halt;

pub struct Machine<'d> {
    pub netlist: &'d Netlist<'d>,
    pub short_circuits: bool,
    pub resetting: bool,
    pub edge: Option<Edge>,
    pub budget: u64,
    pub signals: Vec<Cell>,
    /// The transactions of this delta cycle.
    pub scheduled: Vec<(usize, Cell)>,
    /// The variables and loop parameters of the process that is running.
    pub variables: Vec<Cell>,
    pub parameters: Vec<(ObjectId, Cell)>,
    /// Evaluation pushes the cells of a value here.
    pub stack: Vec<Cell>,
}

/// Where code runs: in a process, or in a port map.
#[derive(Clone, Copy)]
pub struct Frame<'d> {
    pub site: Site<'d>,
    pub task: Option<&'d Task<'d>>,
}

impl<'d> Machine<'d> {
    pub fn run(&mut self, frame: Frame<'d>, statements: &[Statement]) -> Result<(), Halt> {
        self.spend(1)?;
        statements.iter().try_for_each(|statement| deeper(|| self.statement(frame, statement)))
    }

    fn spend(&mut self, units: usize) -> Result<(), Halt> {
        self.budget = self.budget.checked_sub(units as u64).ok_or(Halt)?;
        Ok(())
    }

    fn statement(&mut self, frame: Frame<'d>, statement: &Statement) -> Result<(), Halt> {
        match &statement.kind {
            StatementKind::SignalAssign { target, value } => {
                let (ty, cells) = self.place(frame, frame.site, target.object, &target.indexes)?;
                self.checked(frame, value, ty)?;
                self.scheduled.extend(cells.zip(self.stack.drain(..)));
            }
            StatementKind::VariableAssign { target, value } => {
                let (ty, cells) = self.place(frame, frame.site, target.object, &target.indexes)?;
                self.checked(frame, value, ty)?;
                self.variables.splice(cells, self.stack.drain(..));
            }
            StatementKind::If { arms, otherwise } => {
                for arm in arms {
                    if self.scalar(frame, &arm.condition)? == 1 {
                        return self.run(frame, &arm.body);
                    }
                }
                self.run(frame, otherwise.as_deref().unwrap_or_default())?;
            }
            StatementKind::For { parameter, range, direction, body } => {
                let [low, high] = self.bounds(frame, range)?;
                for count in 0..=high - low {
                    let value =
                        if *direction == Direction::To { low + count } else { high - count };
                    self.parameters.push((*parameter, (low >= 0).then_some(value).ok_or(Halt)?));
                    self.run(frame, body)?;
                    self.parameters.pop();
                }
            }
            StatementKind::Rising(body) if self.edge == Some(Edge::Rising) => {
                self.run(frame, body)?
            }
            StatementKind::Falling(body) if self.edge == Some(Edge::Falling) => {
                self.run(frame, body)?
            }
            StatementKind::Rst { reset, otherwise } => {
                self.run(frame, if self.resetting { reset } else { otherwise })?;
            }
            StatementKind::Rising(_) | StatementKind::Falling(_) | StatementKind::Null => {}
        }
        Ok(())
    }

    /// The type and the cells of a part of a variable, or of a signal that is declared at `owner`.
    pub fn place(
        &mut self,
        frame: Frame<'d>,
        owner: Site<'d>,
        object: ObjectId,
        indexes: &[Expr],
    ) -> Result<(&'d Type, Range<usize>), Halt> {
        let variable = frame.task.and_then(|task| task.variables.get(&object).copied());
        let (mut ty, mut start) = variable.unwrap_or_else(|| {
            let (ty, signal) = owner.scope.signal(object);
            (ty, self.netlist.starts[owner.instance][signal.0])
        });
        for index in indexes {
            start += self.offset(frame, &mut ty, index)? * ty.scalars();
        }
        Ok((ty, start..start + ty.scalars()))
    }

    /// The offset of an index into `ty`, which then becomes the type of the element.
    fn offset(&mut self, frame: Frame<'d>, ty: &mut &'d Type, index: &Expr) -> Result<usize, Halt> {
        let Type::Array { element, low, high, .. } = ty else {
            unreachable!("only an array is indexed")
        };
        let offset = usize::try_from(self.scalar(frame, index)? - i64::from(*low)).ok();
        let offset = offset.filter(|&offset| offset <= (high - low) as usize);
        *ty = element;
        offset.ok_or(Halt)
    }

    /// Leaves a value of type `ty`, and nothing else, on the stack.
    pub fn checked(&mut self, frame: Frame<'d>, expr: &Expr, ty: &Type) -> Result<(), Halt> {
        self.push(frame, expr)?;
        let [low, high] = ty.leaf_bounds().map(Cell::from);
        for cell in &mut self.stack {
            match *cell {
                UNINITIALIZED if *ty.leaf() == Type::Boolean(Spelling::StdLogic) => {}
                // It has come through `to_bit`.
                UNINITIALIZED => *cell = 0,
                value if (low..=high).contains(&value) => {}
                _ => return Err(Halt),
            }
        }
        Ok(())
    }

    fn scalar(&mut self, frame: Frame<'d>, expr: &Expr) -> Result<Cell, Halt> {
        self.push(frame, expr)?;
        Ok(self.stack.pop().expect("a value has a cell"))
    }

    fn bounds(&mut self, frame: Frame<'d>, range: &checked::Range) -> Result<[Cell; 2], Halt> {
        Ok([self.scalar(frame, &range.low)?, self.scalar(frame, &range.high)?])
    }

    /// Pushes the value of the expression, and gives its number of elements: 1 for a scalar.
    fn push(&mut self, frame: Frame<'d>, expr: &Expr) -> Result<usize, Halt> {
        let (start, mut length) = (self.stack.len(), 1);
        match &expr.kind {
            ExprKind::Natural(number) => self.stack.push(*number),
            ExprKind::Boolean(truth) => self.stack.push((*truth).into()),
            ExprKind::Resetting => self.stack.push(self.resetting.into()),
            ExprKind::Name(name) => length = self.name(frame, name)?,
            ExprKind::Parenthesized(inner) => length = deeper(|| self.push(frame, inner))?,
            ExprKind::Not(operand) => {
                length = deeper(|| self.push(frame, operand))?;
                self.stack[start..].iter_mut().for_each(|cell| *cell = not(*cell));
            }
            ExprKind::Chain(first, rest) => length = deeper(|| self.chain(frame, first, rest))?,
            ExprKind::Aggregate(elements) => {
                deeper(|| {
                    elements.iter().try_for_each(|element| self.push(frame, element).map(drop))
                })?;
                length = elements.len();
            }
            ExprKind::Fill(fill) => length = deeper(|| self.fill(frame, fill))?,
            ExprKind::Reverse(array) => {
                length = self.push(frame, array)?;
                reverse(&mut self.stack[start..], length);
            }
            ExprKind::Within(operand, range) => {
                let (value, [low, high]) =
                    (self.scalar(frame, operand)?, self.bounds(frame, range)?);
                self.stack.push((low..=high).contains(&value).then_some(value).ok_or(Halt)?);
            }
        }
        self.spend(self.stack.len() - start)?;
        Ok(length)
    }

    fn name(
        &mut self,
        frame: Frame<'d>,
        Name { object, indexes, .. }: &Name,
    ) -> Result<usize, Halt> {
        if let Some(&(_, value)) =
            self.parameters.iter().rfind(|(parameter, _)| parameter == object)
        {
            self.stack.push(value);
            return Ok(1);
        }
        let is_variable = frame.task.is_some_and(|task| task.variables.contains_key(object));
        if !is_variable && let Binding::Constant(whole, constant) = frame.site.scope.get(*object) {
            let (mut ty, mut value): (_, &Value) = (whole, constant);
            for index in indexes {
                value = &value.elements()[self.offset(frame, &mut ty, index)?];
            }
            flatten(value, &mut self.stack);
            return Ok(length(ty));
        }
        let (ty, cells) = deeper(|| self.place(frame, frame.site, *object, indexes))?;
        self.stack.extend_from_slice(if is_variable {
            &self.variables[cells]
        } else {
            &self.signals[cells]
        });
        Ok(length(ty))
    }

    fn chain(
        &mut self,
        frame: Frame<'d>,
        first: &Expr,
        rest: &[(Operator, Expr)],
    ) -> Result<usize, Halt> {
        let start = self.stack.len();
        let mut length = self.push(frame, first)?;
        for (op, operand) in rest {
            let middle = self.stack.len();
            match op {
                Operator::Logical(connective, spelling) => {
                    let may_skip = self.short_circuits
                        && *spelling != Spelling::StdLogic
                        && middle == start + 1;
                    if may_skip
                        && connect(self.stack[start], *connective, UNINITIALIZED) != UNINITIALIZED
                    {
                        self.stack.push(0);
                    } else {
                        self.push(frame, operand)?;
                    }
                    let (left, right) = self.stack[start..].split_at_mut(middle - start);
                    left.iter_mut()
                        .zip(right)
                        .for_each(|(left, right)| *left = connect(*left, *connective, *right));
                    self.stack.truncate(middle);
                }
                _ => {
                    self.push(frame, operand)?;
                    let result = relate(&self.stack[start..middle], *op, &self.stack[middle..])?;
                    self.stack.truncate(start);
                    self.stack.push(result);
                    length = 1;
                }
            }
        }
        Ok(length)
    }

    fn fill(&mut self, frame: Frame<'d>, fill: &Fill) -> Result<usize, Halt> {
        let ([low, high], start) = (self.bounds(frame, &fill.indexes)?, self.stack.len());
        self.push(frame, &fill.others)?;
        let size = self.stack.len() - start;
        (low..high).for_each(|_| self.stack.extend_from_within(start..start + size));
        for (range, value) in &fill.named {
            let ([from, to], end) = (self.bounds(frame, range)?, self.stack.len());
            self.push(frame, value)?;
            (from..=to).for_each(|index| {
                self.stack.copy_within(end.., start + (index - low) as usize * size)
            });
            self.stack.truncate(end);
        }
        Ok((high - low + 1) as usize)
    }
}

pub fn length(ty: &Type) -> usize {
    match ty {
        Type::Array { low, high, .. } => (high - low) as usize + 1,
        _ => 1,
    }
}

/// Turns an array of `length` elements around.
pub fn reverse(cells: &mut [Cell], length: usize) {
    cells.reverse();
    cells.chunks_mut(cells.len() / length).for_each(<[Cell]>::reverse);
}

fn not(cell: Cell) -> Cell {
    if cell == UNINITIALIZED { cell } else { 1 - cell }
}

/// The tables of `std_logic_1164`, for `'0'`, `'1'` and `'U'`.
fn connect(left: Cell, connective: Connective, right: Cell) -> Cell {
    match (connective, left, right) {
        (Connective::And, 0, _) | (Connective::And, _, 0) => 0,
        (Connective::Or, 1, _) | (Connective::Or, _, 1) => 1,
        (Connective::Nand, ..) => not(connect(left, Connective::And, right)),
        (Connective::Nor, ..) => not(connect(left, Connective::Or, right)),
        (_, UNINITIALIZED, _) | (_, _, UNINITIALIZED) => UNINITIALIZED,
        (Connective::And | Connective::Or, ..) => left,
        (Connective::Xor, ..) => left ^ right,
        (Connective::Xnor, ..) => not(left ^ right),
    }
}

fn relate(left: &[Cell], op: Operator, right: &[Cell]) -> Result<Cell, Halt> {
    let result = match op {
        Operator::Equal => (left == right).into(),
        Operator::NotEqual => (left != right).into(),
        Operator::Less => (left < right).into(),
        Operator::LessEqual => (left <= right).into(),
        Operator::Greater => (left > right).into(),
        Operator::GreaterEqual => (left >= right).into(),
        Operator::Add => left[0] + right[0],
        Operator::Subtract => left[0] - right[0],
        Operator::Logical(..) => unreachable!("a logical operator is applied cell by cell"),
    };
    (result.abs() <= NATMAX).then_some(result).ok_or(Halt)
}
