//! Reading and writing names, whose indexes may be known only at run time.

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::checked::{Class, Expr, Name};

use super::expression::{Scalars, Value};
use super::{Lowering, Problem};
use crate::circuit::Node;
use crate::hvhdl::netlist::{DeclaredId, Lengths, scalars};

/// The part of an object that a name selects: one of some consecutive candidates of equal size.
struct Selection {
    /// The first cell of the first candidate.
    first: usize,
    candidates: usize,
    /// Which candidate it is, from 0.
    choice: Node,
    lengths: Lengths,
    size: usize,
}

impl Selection {
    fn cell(&self, candidate: usize, offset: usize) -> usize {
        self.first + candidate * self.size + offset
    }
}

impl Lowering<'_> {
    pub(super) fn read(&mut self, name: &Name) -> Result<Value, Stop> {
        let class = self.netlist.program[name.object].class;
        if class == Class::LoopParameter {
            return Ok(self.parameters[&name.object].into());
        }
        let selection = self.select(self.netlist.find(self.scope, name.object), name)?;
        let scalars = (0..selection.size).map(|offset| {
            let cells = (0..selection.candidates).map(|it| selection.cell(it, offset));
            let entries: Scalars = cells.map(|cell| self.cell(class, cell)).collect();
            match entries[..] {
                [only] => only,
                _ => self.builder.select(selection.choice, &entries),
            }
        });
        Ok(Value { scalars: scalars.collect(), lengths: selection.lengths })
    }

    fn cell(&mut self, class: Class, cell: usize) -> Node {
        match class {
            Class::Variable => self.next[cell],
            _ if class.is_static() => self.builder.constant(self.netlist.defaults[cell]),
            _ => self.now[cell],
        }
    }

    /// A signal or variable assignment.
    pub(super) fn assign(&mut self, target: &Name, value: &Expr) -> Result<(), Stop> {
        let object = self.netlist.find(self.scope, target.object);
        let (selection, scalars) = (self.select(object, target)?, self.conforming(object, value)?);
        for candidate in 0..selection.candidates {
            let position = self.builder.constant(candidate);
            let is_chosen = self.builder.eq(selection.choice, position);
            for (offset, &scalar) in scalars.iter().enumerate() {
                let cell = selection.cell(candidate, offset);
                let written = self.builder.mux(is_chosen, scalar, self.next[cell]);
                self.write(cell, written);
            }
        }
        Ok(())
    }

    /// The scalars of an expression, each checked against the target's range.
    pub(super) fn conforming(&mut self, target: DeclaredId, expr: &Expr) -> Result<Scalars, Stop> {
        let (mut scalars, range) = (self.expression(expr)?.scalars, self.netlist[target].range);
        for scalar in &mut scalars {
            *scalar = self.within(*scalar, range, Problem::Range { target }, expr.span);
        }
        Ok(scalars)
    }

    fn select(&mut self, array: DeclaredId, name: &Name) -> Result<Selection, Stop> {
        let declared = &self.netlist[array];
        let mut position = Node::FALSE;
        for (expr, &bounds) in name.indexes.iter().zip(&declared.dimensions) {
            let index = self.scalar(expr)?;
            let index = self.within(index, bounds, Problem::Index { array, bounds }, expr.span);
            let offset = self.minus(index, bounds.low);
            let length = self.builder.constant(bounds.length());
            let row = self.builder.mul(position, length);
            position = self.builder.add(row, offset);
        }
        let lengths = declared.lengths(name.indexes.len());
        let size = scalars(lengths.iter().copied());
        // A rewrite may have lost what the clamped indexes show.
        let mut possible = self.bounds(position);
        possible.low = possible.low.max(0);
        possible.high = possible.high.min((declared.cells().len() / size) as i64 - 1);
        self.spend(possible.length() * size, name.span)?;
        Ok(Selection {
            first: declared.first + possible.low as usize * size,
            candidates: possible.length(),
            choice: self.minus(position, possible.low),
            lengths,
            size,
        })
    }

    fn minus(&mut self, node: Node, amount: i64) -> Node {
        if amount == 0 {
            return node;
        }
        let amount = self.builder.constant(amount);
        self.builder.sub(node, amount)
    }
}
