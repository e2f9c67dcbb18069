//! The operators whose result is Boolean (§16.1 to §16.3, §16.6, §16.25).

use lockstep_syntax::hll::operator::{Binary, Population, Unary};
use lockstep_syntax::hll::tree::{Domain, Expr, ExprKind};

use super::Generator;
use super::expression::Production;
use super::features::Feature;
use super::shape::Shape;
use super::site::{Origin, Site, Source};
use crate::hll::construct::{binary, chain, expr, pre, unary};

impl Generator<'_, '_> {
    pub fn boolean(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let on = |feature, weight| self.features.weigh(feature, weight);
        let has_alias = site.locals.iter().any(|local| is_alias(local) && site.allows(local));
        let productions: [(u32, Production<Self>); 10] = [
            (14, Self::connective),
            (3, |this, shape, size, site| unary(Unary::Not, this.expression(shape, size, site))),
            (7, Self::equality),
            (3 * u32::from(site.copies <= 4), Self::stacked),
            (on(Feature::Integers, 7), Self::order),
            (3, Self::membership),
            (2, Self::population),
            (on(Feature::Recursion, u32::from(site.copies == 1 && size > 7)), Self::recursive_call),
            (on(Feature::Quantifiers, 8 * u32::from(site.can_multiply())), Self::quantified),
            (on(Feature::Pre, 6 * u32::from(has_alias)), Self::unchanged),
        ];
        self.choices.weighted(&productions)(self, shape, size, site)
    }

    fn connective(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        use Binary::{And, Equivalent, Implies, Or, Xor};
        // Long conjunctions are nearly always false, and hide their operands.
        let (level, longest): (&[Binary], usize) = self.choices.weighted(&[
            (3, (&[And][..], 3)),
            (3, (&[Or], 3)),
            (2, (&[Implies], 3)),
            (4, (&[Xor, Equivalent], 5)),
        ]);
        let count = self.choices.range(2..=longest.min(size.max(2)));
        let mut operands = self.operands(shape, count, size, site).into_iter();
        let first = operands.next().expect("there are two at least");
        chain(first, operands.map(|operand| (*self.choices.pick(level), operand)).collect())
    }

    fn equality(&mut self, _: &Shape, size: usize, site: &Site) -> Expr {
        let compared = match self.choices.coin() && site.can_multiply() {
            true => self.any_shape(),
            false => self.small_domain(),
        };
        let [mut left, right] = self.pair(&compared, size, site);
        if !compared.is_scalar() && self.risks_nil() {
            left = self.partly_undefined(left, &compared, site);
        }
        let mut links = vec![(*self.choices.pick(&[Binary::Equal, Binary::NotEqual]), right)];
        if self.choices.chance(1, 10) {
            links.push((Binary::Equal, self.leaf(&Shape::Bool, site)));
        }
        chain(left, links)
    }

    /// The composite, with one part that is nil at step 0.
    fn partly_undefined(&mut self, whole: Expr, shape: &Shape, site: &Site) -> Expr {
        let accessor = self.accessor(shape, 0, 1, site);
        let part = self.undefined_at_times(&shape.parts()[0], site);
        expr(ExprKind::With(Box::new(whole), vec![accessor], Box::new(part)))
    }

    fn order(&mut self, _: &Shape, size: usize, site: &Site) -> Expr {
        use Binary::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let compared = if self.choices.chance(1, 4) { Shape::Int(2) } else { self.plain_int() };
        let [left, right] = self.pair(&compared, size, site);
        binary(left, *self.choices.pick(&[Less, LessOrEqual, Greater, GreaterOrEqual]), right)
    }

    fn membership(&mut self, _: &Shape, size: usize, site: &Site) -> Expr {
        let shape = self.scalar_shape();
        let element = self.expression(&shape, size - size / 3, site);
        let domain = match (&shape, shape.bits()) {
            (_, Some(_)) if self.choices.coin() => {
                let [mut low, high] = self.pair(&shape, size / 3, site);
                if self.risks_nil() {
                    low = pre(None, low, None);
                }
                Domain::Range(low, high)
            }
            (_, Some(bits)) => {
                let range = self.range_within(bits);
                Domain::Type(self.spell(&range, site.scope))
            }
            (Shape::Sort(_), _) => {
                let other = self.sort();
                Domain::Type(self.spell(&other, site.scope))
            }
            _ => Domain::Type(self.spell(&shape, site.scope)),
        };
        expr(ExprKind::Member(Box::new(element), Box::new(domain)))
    }

    fn population(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let count = self.choices.range(0..=size.min(5));
        let counted = self.operands(shape, count, size, site);
        let bound = self.static_count(count as u32, site);
        let relation =
            *self.choices.pick(&[Population::Equal, Population::Less, Population::Greater]);
        expr(ExprKind::Population(relation, counted, Box::new(bound)))
    }

    /// Compares a variable that stands for a stream with its value a step before.
    fn unchanged(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let is_comparable =
            |this: &Self, source: &Source| is_alias(source) && this.is_small(&source.shape);
        let Some(alias) = self.source(site, is_comparable) else {
            return self.connective(shape, size, site);
        };
        let [now, before, first] = [(); 3].map(|()| self.mention(&alias, site));
        let unchanged = binary(now, Binary::Equal, pre(None, before, Some(first)));
        binary(unchanged, Binary::Xor, self.expression(shape, size.saturating_sub(5), site))
    }
}

fn is_alias(source: &Source) -> bool {
    matches!(source.origin, Origin::Item { .. } | Origin::Captured(_))
}
