//! Grafts a written fragment onto a generated model, which is how near misses are made.
//!
//! A fragment has *holes*, each filled with a generated expression: `BOOL`, `INT`, `ANY`, and
//! `NOT_BOOL` and `NOT_INT` for any other type.

use lockstep_syntax::hll::tree::{Expr, ExprKind, Items, Model};

use super::Generator;
use super::shape::Shape;
use super::site::Site;
use crate::hll::walk::Node;

impl Generator<'_, '_> {
    /// Adds the fragment's items. A lone constraint may instead end up deep within the model, in
    /// place of a Boolean expression.
    pub fn plant(&mut self, mut fragment: Model) {
        let last = fragment.sections.last().map(|section| &section.items);
        if let Some(Items::Constraints(constraints)) = last
            && let [constraint] = &constraints[..]
            && !constraint.initial
        {
            self.fault = Some(constraint.expr.clone());
            fragment.sections.pop();
        }
        let site = Site::new(if self.fault.is_some() { 0 } else { self.scope_near(0) }, 0);
        let fault = self.fault.take();
        for mut section in fragment.sections {
            for root in Node::Section(&mut section.items).expressions() {
                *root = self.fill_holes(root.clone(), &site);
            }
            self.names.add(site.scope, section.items);
        }
        self.fault = fault;
    }

    pub fn take_fault(&mut self, shape: &Shape) -> Option<Expr> {
        self.fault.take_if(|_| *shape == Shape::Bool && self.choices.chance(1, 4))
    }

    pub fn fill_holes(&mut self, mut fragment: Expr, site: &Site) -> Expr {
        let hole = match &fragment.kind {
            ExprKind::Path(path) => self.shape_of_hole(&path.id.text),
            _ => None,
        };
        if let Some(shape) = hole {
            let size = self.choices.range(1..=6);
            return self.expression(&shape, size, site);
        }
        for child in Node::Expr(&mut fragment).expressions() {
            *child = self.fill_holes(child.clone(), site);
        }
        fragment
    }

    fn shape_of_hole(&mut self, name: &str) -> Option<Shape> {
        match name {
            "BOOL" => Some(Shape::Bool),
            "INT" => Some(self.plain_int()),
            "ANY" => Some(self.any_shape()),
            "NOT_BOOL" => {
                Some(self.any_shape()).filter(|shape| *shape != Shape::Bool).or(Some(Shape::Int(8)))
            }
            "NOT_INT" => {
                Some(self.any_shape()).filter(|shape| shape.bits().is_none()).or(Some(Shape::Bool))
            }
            _ => None,
        }
    }
}
