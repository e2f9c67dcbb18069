//! Compiles each operator to a closure of its own, so that none is looked up at run time.

use lockstep_syntax::spare::checked::{Binary, Expr, Unary};

use super::{Compiler, code};
use crate::spare::halt::{Evaluated, Locate};
use crate::spare::machine::Machine;
use crate::spare::machine::program::Code;
use crate::spare::values::{Function, Value, Values};

impl Compiler<'_, '_> {
    fn on_one(
        &mut self,
        operand: &Expr,
        &Expr { span, .. }: &Expr,
        operator: impl Fn(&mut Machine<'_>, Value) -> Evaluated + 'static,
    ) -> Code {
        let operand = self.expression(operand);
        code(move |machine, frame| {
            let operand = operand.run(machine, frame)?;
            operator(machine, operand).at(span)
        })
    }

    fn on_two(
        &mut self,
        operands: [&Expr; 2],
        &Expr { span, .. }: &Expr,
        operator: impl Fn(&mut Values<'_>, Value, Value) -> Evaluated + 'static,
    ) -> Code {
        let [left, right] = operands.map(|operand| self.expression(operand));
        code(move |machine, frame| {
            let (left, right) = (left.run(machine, frame)?, right.run(machine, frame)?);
            operator(&mut machine.values, left, right).at(span)
        })
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: &Expr, whole: &Expr) -> Code {
        let ty = whole.ty;
        match operator {
            Unary::Minus => self.on_one(operand, whole, |m, n| m.values.minus(n)),
            Unary::Not => self.on_one(operand, whole, |m, truth| m.values.not(truth)),
            Unary::Head => self.on_one(operand, whole, |m, list| m.values.head(list)),
            Unary::Tail => self.on_one(operand, whole, |m, list| m.values.tail(list)),
            Unary::Null => self.on_one(operand, whole, |m, list| m.values.null(list)),
            Unary::JoinSet => self.on_one(operand, whole, move |m, set| {
                let elements = m.values.heap.ascending_elements(set);
                m.values.join_all(elements, ty)
            }),
            Unary::JoinStore => self.on_one(operand, whole, move |m, store| {
                let entries = m.values.heap.ascending_entries(store);
                m.values.join_all(entries.into_iter().map(|[_, value]| value), ty)
            }),
            Unary::Project(index) => {
                self.on_one(operand, whole, move |m, tuple| m.values.project(tuple, index))
            }
            Unary::Is(tag) => self.on_one(operand, whole, move |m, v| Ok(m.values.is(v, tag))),
            Unary::Inject(tag) => {
                self.on_one(operand, whole, move |m, v| Ok(m.values.heap.tag(tag, v)))
            }
            Unary::Label => self.expression(operand),
            Unary::Cache => {
                self.program.reads_cache = true;
                self.on_one(operand, whole, move |m, node| {
                    let node = m.values.heap.numbering.node(node);
                    m.cache[node.0 as usize].map_or_else(|| m.values.bottom(ty), Ok)
                })
            }
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, both: [&Expr; 2], whole: &Expr) -> Code {
        let (ty, [left_ty, right_ty]) = (whole.ty, both.map(|operand| operand.ty));
        match operator {
            Binary::Arithmetic(operator) => {
                self.on_two(both, whole, move |values, a, b| values.arithmetic(operator, a, b))
            }
            Binary::And => self.on_two(both, whole, |values, a, b| values.and(a, b)),
            Binary::Or => self.on_two(both, whole, |values, a, b| values.or(a, b)),
            Binary::Equal => self.on_two(both, whole, |_, a, b| Ok(Value::boolean(a == b))),
            Binary::In => self.on_two(both, whole, |values, a, b| values.member(a, b)),
            Binary::Subset => self.on_two(both, whole, |values, a, b| values.subset(a, b)),
            Binary::Intersection => {
                self.on_two(both, whole, |values, a, b| values.intersection(a, b))
            }
            Binary::Difference => self.on_two(both, whole, |values, a, b| values.difference(a, b)),
            Binary::Cons => self.on_two(both, whole, |values, a, b| values.cons(a, b)),
            Binary::Append => self.on_two(both, whole, |values, a, b| values.append(a, b)),
            Binary::Join => self.on_two(both, whole, move |values, a, b| values.join(a, b, ty)),
            Binary::FunctionUnion => self.on_two(both, whole, |values, left, right| {
                Ok(values.heap.function(Function::Union { left, right }))
            }),
            Binary::Compose => self.on_two(both, whole, move |values, left, right| {
                let (second, first) = (left.of(left_ty), right.of(right_ty));
                Ok(values.heap.function(Function::Composition { second, first }))
            }),
            Binary::Apply => unreachable!("an application is compiled as a call"),
        }
    }

    /// Rules 31.39 and 31.40.
    pub(super) fn lookup(&mut self, store_and_key: [&Expr; 2], whole: &Expr) -> Code {
        let range = whole.ty;
        self.on_two(store_and_key, whole, move |values, store, key| {
            values.heap.lookup(store, key).map_or_else(|| values.bottom(range), Ok)
        })
    }
}
