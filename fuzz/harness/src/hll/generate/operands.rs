//! The leaves of expressions: streams, variables, their components, and static values.

use lockstep_syntax::hll::operator::{Binary, Unary};
use lockstep_syntax::hll::tree::{Accessor, DefinitionKind, Expr, Lhs};

use super::Generator;
use super::features::Feature;
use super::shape::{Shape, field_name};
use super::site::{Origin, Site, Source};
use crate::hll::construct::{access, binary, id, integer, unary, variable};

impl Generator<'_, '_> {
    /// Whether the shape fits, or has a component that does.
    fn offers(&self, shape: &Shape, wanted: &Shape) -> bool {
        self.fits(shape, wanted)
            || !shape.has_empty_domain()
                && shape.parts().iter().any(|part| self.offers(part, wanted))
    }

    /// One of the sources that pass a test and may be used here. Variables and the newest streams
    /// are favoured, so that little goes unused.
    pub fn source(&mut self, site: &Site, test: impl Fn(&Self, &Source) -> bool) -> Option<Source> {
        let locals_only = !site.locals.is_empty() && self.choices.chance(3, 5);
        let usable = |source: &&Source| site.allows(source) && test(self, source);
        let mut sources: Vec<_> = site.locals.iter().filter(usable).collect();
        if sources.is_empty() || !locals_only {
            sources = self.streams.iter().filter(usable).collect();
        }
        // Feedback is what makes state matter, and few places allow it.
        if sources.iter().any(|source| source.tie.is_some()) && self.choices.coin() {
            sources.retain(|source| source.tie.is_some());
        }
        let count = Some(sources.len()).filter(|&count| count > 0)?;
        Some(sources[self.choices.below(count).max(self.choices.below(count))].clone())
    }

    pub fn mention(&mut self, source: &Source, site: &Site) -> Expr {
        if let Some(tie) = source.tie {
            self.oldest_tie = self.oldest_tie.min(tie.stream);
        }
        self.count_operand(!matches!(source.origin, Origin::Static(_)));
        match &source.origin {
            Origin::Input(entity) | Origin::Stream(entity) => self.reference(entity, site.scope),
            Origin::Static(name) | Origin::Item { name, .. } | Origin::Captured(name) => {
                variable(name)
            }
            Origin::Recursion(entry) => entry.clone(),
        }
    }

    pub fn count_operand(&mut self, is_dynamic: bool) {
        self.operands.part += u64::from(is_dynamic);
        self.operands.whole += 1;
    }

    pub fn leaf(&mut self, wanted: &Shape, site: &Site) -> Expr {
        if wanted.is_scalar() && (self.wants_constants || !self.choices.chance(9, 10)) {
            self.count_operand(false);
            return self.constant(wanted, site.scope);
        }
        let source = self.source(site, |this, source| this.offers(&source.shape, wanted));
        let source = match source {
            Some(source) if !self.choices.chance(2, 3 + self.streams.len()) => source,
            _ if self.is_listable(wanted) => {
                let around = self.choices.chance(1, 4).then(|| self.composite_around(wanted));
                let around = around.flatten().filter(|shape| self.is_listable(shape));
                self.input(around.as_ref().unwrap_or(wanted), site)
            }
            _ => self.stream(wanted, 1, site),
        };
        let whole = self.mention(&source, site);
        self.component(whole, &source.shape, wanted, 1, site)
    }

    /// Accesses `whole` down to a component that fits. Each index has about `size` nodes.
    pub fn component(
        &mut self,
        mut whole: Expr,
        mut shape: &Shape,
        wanted: &Shape,
        size: usize,
        site: &Site,
    ) -> Expr {
        while !self.fits(shape, wanted) {
            let parts = shape.parts();
            let ways: Vec<_> =
                (0..parts.len()).filter(|&i| self.offers(&parts[i], wanted)).collect();
            let position = *self.choices.pick(&ways);
            whole = access(whole, self.accessor(shape, position, size, site));
            shape = &parts[position];
        }
        whole
    }

    /// Selects the field at `position` of a record, or some element of a mapping.
    pub fn accessor(
        &mut self,
        shape: &Shape,
        position: usize,
        size: usize,
        site: &Site,
    ) -> Accessor {
        let mut indexes =
            || shape.domains().iter().map(|domain| self.index(domain, size, site)).collect();
        match shape {
            Shape::Tuple(_) => Accessor::Position(position.into()),
            Shape::Struct(_) => Accessor::Field(id(&field_name(position))),
            Shape::Array(..) => Accessor::Index(indexes()),
            _ => Accessor::Apply(indexes()),
        }
    }

    fn index(&mut self, domain: &Shape, size: usize, site: &Site) -> Expr {
        // An index may itself be a component, but not without end.
        const DEEPEST: usize = 2;
        let is_local = site.locals.iter().any(|local| self.fits(&local.shape, domain));
        if self.index_depth == DEEPEST || !self.choices.chance(if is_local { 4 } else { 2 }, 5) {
            return self.constant(domain, site.scope);
        }
        let domain = match domain {
            Shape::Range(low, high) if self.risks_nil() => {
                Shape::range(low.clone() - 1, high.clone() + 1)
            }
            _ => domain.clone(),
        };
        self.index_depth += 1;
        let size = size + 2 * self.choices.below(2);
        let index = self.expression(&domain, size, site);
        self.index_depth -= 1;
        index
    }

    /// A static integer (flag 1) from 0 to `most`.
    pub fn static_count(&mut self, most: u32, site: &Site) -> Expr {
        let range = Shape::range(0, most);
        let is_static = |_: &Self, source: &Source| {
            matches!(source.origin, Origin::Static(_) | Origin::Item { .. })
                && source.shape.bits().is_some()
        };
        if let Some(source) = self.source(site, is_static) {
            let count = self.mention(&source, site);
            if self.fits(&source.shape, &range) {
                return count;
            }
            return binary(unary(Unary::Abs, count), Binary::Remainder, integer(most + 1));
        }
        self.count_operand(false);
        let count = self.constant(&range, site.scope);
        if !(self.features.has(Feature::Constants) && self.choices.chance(1, 6)) {
            return count;
        }
        // A stream that is defined by a constant is static, though not a constant (Definition 15).
        let entity = self.declare("k", site.scope);
        if self.choices.coin() {
            self.declare_stream(&Shape::Int(8), &entity);
        }
        let lhs = Lhs { id: id(&entity.text), formals: Vec::new() };
        self.define(site.scope, DefinitionKind::Combinatorial(lhs, count));
        self.reference(&entity, site.scope)
    }
}
