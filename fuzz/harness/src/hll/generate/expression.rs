//! Expressions of any shape: the forms that do not depend on the type of their result.

use lockstep_syntax::Span;
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::tree::{Arm, Expr, ExprKind, Pattern};

use super::Generator;
use super::features::Feature;
use super::shape::Shape;
use super::site::{Origin, Site, Source, Tie};
use super::spelling::signedness;
use super::types::FEW;
use crate::hll::construct::{binary, expr, id, pre};

/// A way to make an expression of a shape, with about so many nodes.
pub type Production<G> = fn(&mut G, &Shape, usize, &Site) -> Expr;

impl Generator<'_, '_> {
    /// An expression of about `size` nodes whose values, unless nil, are of the shape.
    pub fn expression(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        // What is unfolded many times is kept small.
        let size = size.min(120 / site.copies.min(60));
        self.nodes += 1;
        if let Some(fault) = self.take_fault(shape) {
            return self.fill_holes(fault, site);
        }
        if shape.is_scalar() && size <= 3 && self.choices.chance(1, 3) && self.risks_nil() {
            return self.undefined_at_times(shape, site);
        }
        if size <= 1 || self.choices.is_spent() {
            return self.leaf(shape, site);
        }
        let on = |feature, weight| self.features.weigh(feature, weight);
        let when = |holds: bool, weight: u32| weight * u32::from(holds);
        let (small, multiplies) = (self.is_small(shape), site.can_multiply());
        let has_parts = !shape.is_scalar() && !shape.has_empty_domain();
        let (own_weight, own): (u32, Production<Self>) = match shape {
            Shape::Bool => (44, Self::boolean),
            Shape::Int(_) => (44, Self::integer),
            Shape::Range(..) => (32, Self::confined),
            Shape::Array(..) | Shape::Function(..) => (14, Self::built),
            _ => (0, Self::built),
        };
        let productions: [(u32, Production<Self>); 11] = [
            (own_weight, own),
            (4, Self::conditional),
            (if size > 12 { 14 } else { 4 }, Self::named),
            (on(Feature::Pre, 4), Self::delayed),
            (on(Feature::Next, when(site.time < 2, 2)), Self::next),
            (on(Feature::Cases, when(size > 3, 3)), Self::case),
            (when(multiplies && size > 2, 2), Self::accessed),
            (on(Feature::Functions, when(shape.is_scalar() && size > 2, 1)), Self::looked_up),
            (on(Feature::With, when(has_parts, 8)), Self::with),
            (on(Feature::Select, when(multiplies && self.can_select(shape), 3)), Self::select),
            (on(Feature::Unfoldings, when(small && size > 4, 1)), |this, shape, size, site| {
                let source = this.unfolded(shape, size, site);
                this.mention(&source, site)
            }),
        ];
        self.choices.weighted(&productions)(self, shape, size - 1, site)
    }

    /// Shares out a number of nodes.
    pub fn split(&mut self, size: usize, parts: usize) -> Vec<usize> {
        let weights: Vec<usize> = (0..parts).map(|_| self.choices.range(1..=4)).collect();
        let total: usize = weights.iter().sum();
        weights.into_iter().map(|weight| (size * weight).div_ceil(total)).collect()
    }

    pub fn operands(&mut self, shape: &Shape, count: usize, size: usize, site: &Site) -> Vec<Expr> {
        self.split(size, count).into_iter().map(|size| self.expression(shape, size, site)).collect()
    }

    pub fn pair(&mut self, shape: &Shape, size: usize, site: &Site) -> [Expr; 2] {
        self.operands(shape, 2, size, site).try_into().expect("there are two")
    }

    /// A right-hand side, which may be a collection (§11).
    pub fn assigned(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        if self.items_of(shape).is_some() && self.choices.coin() {
            return self.collection(shape, size, site);
        }
        self.expression(shape, size, site)
    }

    /// The shapes of the items of a collection for the shape, if one can be written.
    fn items_of(&self, shape: &Shape) -> Option<Vec<Shape>> {
        let is_ranked = |domain: &Shape| {
            !matches!(domain, Shape::Sort(_)) && (1..=FEW).contains(&self.cardinal(domain))
        };
        match shape.domains() {
            _ if shape.is_scalar() => None,
            [] => Some(shape.parts().to_vec()),
            all @ [first, ..] => (all.iter().all(is_ranked))
                .then(|| vec![shape.without_first_domain(); self.cardinal(first)]),
        }
    }

    fn collection(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let items = self.items_of(shape).expect("the shape can be collected");
        let sizes = self.split(size, items.len());
        let items = items.iter().zip(sizes).map(|(item, size)| self.assigned(item, size, site));
        expr(ExprKind::Collection(items.collect()))
    }

    /// A composite made from its parts. A record is a collection, so only a right-hand side.
    pub fn built(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        if !shape.is_mapping() {
            return self.collection(shape, size, site);
        }
        if let (Shape::Array(domains, _), [Shape::Bool]) = (shape, shape.parts())
            && let [length] = &domains[..]
            && self.features.has(Feature::Bits)
            && self.choices.coin()
        {
            let word = self.plain_int();
            let word = Box::new(self.expression(&word, size, &site.times(self.cardinal(length))));
            let length = Box::new(self.int_constant(self.cardinal(length), site.scope));
            return expr(ExprKind::ToBits(signedness(self.choices.coin()), word, length));
        }
        let levels = self.choices.range(1..=2);
        let under = self.pointwise(shape, levels, site);
        // More domains may be written than are bound (rule (lambda)).
        let written = under.formals.len() + usize::from(self.choices.chance(1, 4));
        let mappings = std::iter::successors(Some(shape), |shape| shape.parts().first());
        let mappings = mappings.take_while(|shape| shape.is_mapping()).take(written);
        let suffixes = mappings.map(|mapping| self.suffix(mapping, site.scope)).collect();
        let body = self.expression(&under.shape, size, &under.site);
        expr(ExprKind::Lambda(suffixes, under.formals, Box::new(body)))
    }

    /// A use of a new stream, or of a component of one.
    fn named(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let around = self.choices.chance(2, 5).then(|| self.composite_around(shape)).flatten();
        let source = self.stream(around.as_ref().unwrap_or(shape), size, site);
        let whole = self.mention(&source, site);
        self.component(whole, &source.shape, shape, 2, site)
    }

    fn accessed(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let Some(around) = self.composite_around(shape) else {
            return self.named(shape, size, site);
        };
        let whole = self.expression(&around, size - size / 4, site);
        self.component(whole, &around, shape, size / 4, site)
    }

    fn conditional(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let count = 1 + self.choices.below(1 + (size / 8).min(2));
        let conditions =
            self.operands(&Shape::Bool, count, size / 3, &site.times(self.scalars(shape).min(4)));
        let mut branches = self.operands(shape, count + 1, size - size / 3, site);
        let otherwise = branches.pop().expect("there is one more branch than conditions");
        expr(ExprKind::If(conditions.into_iter().zip(branches).collect(), Box::new(otherwise)))
    }

    fn next(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        expr(ExprKind::Next(Box::new(self.expression(shape, size, &site.shifted(1)))))
    }

    fn delayed(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let typed = self.choices.chance(1, 3);
        let shape = if typed { self.sized(shape) } else { shape.clone() };
        let delayed = self.expression(&shape, size - size / 5, &site.shifted(-1));
        let initial = (!self.risks_nil()).then(|| self.expression(&shape, size / 5, site));
        pre(typed.then(|| self.spell(&shape, site.scope)), delayed, initial)
    }

    /// An operand that is nil at some steps.
    pub fn undefined_at_times(&mut self, shape: &Shape, site: &Site) -> Expr {
        if shape.bits().is_some() && self.choices.coin() {
            let dividend = self.leaf(shape, site);
            return binary(dividend, Binary::Divide, self.leaf(&Shape::range(0, 1), site));
        }
        pre(None, self.leaf(shape, &site.shifted(-1)), None)
    }

    fn with(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let old = self.expression(shape, size / 2, site);
        let (mut accessors, mut part) = (Vec::new(), shape);
        while accessors.is_empty()
            || !part.is_scalar() && !part.has_empty_domain() && self.choices.coin()
        {
            let position = self.choices.below(part.parts().len());
            accessors.push(self.accessor(part, position, 1, site));
            part = &part.parts()[position];
        }
        let new = self.assigned(part, size / 2, site);
        expr(ExprKind::With(Box::new(old), accessors, Box::new(new)))
    }

    fn case(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let (mut inspected, mut columns) = (Vec::new(), Vec::new());
        for _ in 0..self.choices.range(1..=2) {
            let column = match self.choices.below(8) {
                0..4 => self.small_domain(),
                4..7 if self.features.has(Feature::Sorts) => self.sort(),
                _ => self.any_shape(),
            };
            let (value, tie) = self.tied(site.time, |this| this.inspected(&column, size / 5, site));
            inspected.push(value);
            columns.push((column, tie));
        }
        let rows = self.choices.range(2..=4);
        let mut arms = Vec::new();
        for (row, size) in self.split(size - size / 4, rows).into_iter().enumerate() {
            let mut inner = site.clone();
            let catches_all = row + 1 == rows && !self.risks_nil();
            let patterns = columns.iter().map(|(column, tie)| match catches_all {
                true => Pattern::Any(Span::default()),
                false => self.pattern(column, *tie, &mut inner),
            });
            arms.push(Arm {
                patterns: patterns.collect(),
                body: self.expression(shape, size, &inner),
            });
        }
        expr(ExprKind::Case(inspected, arms))
    }

    /// Patterns must lie within the inspected sort (rule (case)), so that sort is a declared one.
    fn inspected(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        if !matches!(shape, Shape::Sort(_)) {
            return self.expression(shape, size, site);
        }
        let is_declared = |_: &Self, source: &Source| {
            source.shape == *shape && matches!(source.origin, Origin::Input(_))
        };
        let source = match self.source(site, is_declared) {
            _ if size > 2 => self.stream(shape, size, site),
            Some(source) => source,
            None => self.input(shape, site),
        };
        self.mention(&source, site)
    }

    fn pattern(&mut self, shape: &Shape, tie: Option<Tie>, site: &mut Site) -> Pattern {
        match shape {
            Shape::Sort(sort) if self.choices.chance(2, 3) => {
                let subsort = *self.choices.pick(&self.sorts[*sort].below);
                let name = self.choices.chance(3, 4).then(|| self.names.fresh("c"));
                if let Some(name) = &name {
                    let origin = Origin::Captured(name.clone());
                    site.bind(Source { origin, shape: Shape::Sort(subsort), tie });
                }
                let path = self.path_to(&self.sorts[subsort].name.clone(), site.scope);
                Pattern::Sort(path, name.map(|name| id(&name)))
            }
            _ if !shape.is_scalar() || self.choices.chance(1, 6) => Pattern::Any(Span::default()),
            _ => Pattern::Value(self.constant(shape, site.scope)),
        }
    }
}
