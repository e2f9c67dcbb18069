//! Quantifiers and `SELECT` (§12).

use lockstep_syntax::hll::operator::{Binary, Quantifier};
use lockstep_syntax::hll::tree::{Binding, Domain, Expr, ExprKind};

use super::Generator;
use super::features::Feature;
use super::integer::allowance;
use super::shape::Shape;
use super::site::{Origin, Site, Source};
use super::types::FEW;
use crate::hll::construct::{binary, chain, expr, id, integer, variable};

/// A domain, and the variable that ranges over it.
struct Ranging {
    domain: Domain,
    variable: Source,
    points: usize,
}

impl Ranging {
    fn new(domain: Domain, name: String, shape: Shape, points: usize) -> Self {
        Ranging {
            domain,
            variable: Source { origin: Origin::Static(name), shape, tie: None },
            points,
        }
    }

    fn bind(self, site: &mut Site) -> Binding {
        let name = id(self.variable.variable().expect("it is a variable"));
        *site = site.times(self.points);
        site.bind(self.variable);
        Binding { variable: name, domain: self.domain }
    }
}

impl Generator<'_, '_> {
    pub fn quantified(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        use Quantifier::{All, Max, Min, Product, Sum};
        let quantifier = match shape {
            Shape::Bool => *self.choices.pick(&[All, Quantifier::Some]),
            _ if allowance(shape) < 16 => *self.choices.pick(&[Sum, Min, Max]),
            _ => *self.choices.pick(&[Sum, Product, Min, Max]),
        };
        let may_be_empty = !matches!(quantifier, Min | Max);
        let (mut inner, mut bindings) = (site.clone(), Vec::new());
        while bindings.is_empty() || inner.can_multiply() && self.choices.chance(1, 4) {
            let name =
                if bindings.is_empty() { self.variable_name(site) } else { self.names.fresh("x") };
            let ranging = match self.choices.below(3) {
                0 => self.over_range(name, may_be_empty, site),
                1 => self.over_items(name, site),
                _ => {
                    let domain = self.small_domain();
                    self.over_type(name, &domain, site)
                }
            };
            bindings.push(ranging.bind(&mut inner));
        }
        let factors = (inner.copies / site.copies) as u32;
        let term = match quantifier {
            Product => Shape::Int((allowance(shape) / factors).max(2)),
            _ => shape.clone(),
        };
        let body = match self.input_item(&inner).filter(|_| *shape != Shape::Bool) {
            Some(item) if self.risks_nil() => self.extremum_up_to(&item, &inner),
            _ => self.expression(&term, size, &inner),
        };
        expr(ExprKind::Quantified(quantifier, bindings, Box::new(body)))
    }

    /// A new name, or at times that of a variable to hide.
    fn variable_name(&mut self, site: &Site) -> String {
        let in_recursion = site.locals.iter().any(|local| local.variable().is_none());
        let may_hide = self.features.has(Feature::OddNames) && !in_recursion;
        match site.locals.first().and_then(Source::variable) {
            Some(name) if may_hide && self.choices.chance(1, 6) => name.to_owned(),
            _ => self.names.fresh("x"),
        }
    }

    fn input_item(&mut self, site: &Site) -> Option<Source> {
        self.source(site, |_, source| {
            matches!(source.origin, Origin::Item { of_input: true, .. })
                && source.shape.bits().is_some()
        })
    }

    /// `$max` over a domain that is empty at some steps, which unfolding cannot know.
    fn extremum_up_to(&mut self, item: &Source, site: &Site) -> Expr {
        let high = binary(self.mention(item, site), Binary::Remainder, integer(3));
        let name = self.names.fresh("x");
        let binding = Binding { variable: id(&name), domain: Domain::Range(integer(1), high) };
        expr(ExprKind::Quantified(Quantifier::Max, vec![binding], Box::new(variable(&name))))
    }

    fn over_range(&mut self, name: String, may_be_empty: bool, site: &Site) -> Ranging {
        let mut high = self.static_count(3, site);
        if self.risks_nil() {
            high = binary(high, Binary::Divide, self.static_count(1, site));
        }
        let low = match may_be_empty && self.choices.chance(1, 3) {
            true => self.static_count(2, site),
            false => self.constant(&Shape::range(-1, 0), site.scope),
        };
        Ranging::new(Domain::Range(low, high), name, Shape::range(-1, 3), 3)
    }

    fn over_type(&mut self, name: String, shape: &Shape, site: &Site) -> Ranging {
        let domain = match shape {
            Shape::Range(low, high) if self.choices.coin() => Domain::Range(
                self.int_constant(low, site.scope),
                self.int_constant(high, site.scope),
            ),
            _ => Domain::Type(self.spell(shape, site.scope)),
        };
        Ranging::new(domain, name, shape.clone(), self.cardinal(shape))
    }

    fn over_items(&mut self, name: String, site: &Site) -> Ranging {
        let is_iterable = |this: &Self, source: &Source| {
            source.shape.is_mapping()
                && !matches!(source.origin, Origin::Recursion(_))
                && this.is_small(&source.shape)
                && (1..=5).contains(&this.entries(source.shape.domains()))
        };
        let mapping = self.source(site, is_iterable).unwrap_or_else(|| {
            let shape = Shape::array(self.choices.range(1..=3), self.scalar_shape());
            self.input(&shape, site)
        });
        self.items_of_source(name, &mapping, site)
    }

    fn items_of_source(&mut self, name: String, mapping: &Source, site: &Site) -> Ranging {
        let ExprKind::Path(path) = &self.mention(mapping, site).kind else {
            unreachable!("a stream or a variable is a path")
        };
        let origin = Origin::Item { name, of_input: matches!(mapping.origin, Origin::Input(_)) };
        Ranging {
            domain: Domain::Items(path.clone()),
            variable: Source { origin, shape: mapping.shape.parts()[0].clone(), tie: mapping.tie },
            points: self.entries(mapping.shape.domains()),
        }
    }

    pub fn can_select(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Tuple(fields) => {
                fields.len() > 1
                    && fields.iter().all(|field| field.is_scalar() && self.can_select(field))
            }
            Shape::Int(_) => true,
            _ => shape.is_scalar() && self.cardinal(shape) <= FEW || self.is_listable(shape),
        }
    }

    /// The predicate mostly pins each variable to one value, so that the choice is defined.
    pub fn select(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let selected =
            if let Shape::Tuple(fields) = shape { fields } else { std::slice::from_ref(shape) };
        let (mut inner, mut bindings, mut tests) = (site.clone(), Vec::new(), Vec::new());
        let mut always_found = true;
        for field in selected {
            let name = self.names.fresh("x");
            let field = if let Shape::Int(_) = field { &Shape::range(-1, 1) } else { field };
            let ranging =
                if field.is_scalar() && self.cardinal(field) <= FEW && !self.choices.chance(1, 8) {
                    self.over_type(name.clone(), field, site)
                } else {
                    always_found = false;
                    let length = if self.risks_nil() { 3 } else { 1 };
                    let mapping = self.stream(&Shape::array(length, field.clone()), 2, site);
                    self.items_of_source(name.clone(), &mapping, site)
                };
            let pinned =
                self.expression(field, size / 2 / selected.len(), &site.times(ranging.points));
            let operator = if self.risks_nil() { Binary::NotEqual } else { Binary::Equal };
            tests.push(binary(variable(&name), operator, pinned));
            bindings.push(ranging.bind(&mut inner));
        }
        if self.choices.coin() {
            always_found = false;
            tests.push(match self.risks_nil() {
                true => self.undefined_at_times(&Shape::Bool, &inner),
                false => self.expression(&Shape::Bool, size / 4, &inner),
            });
        }
        let default = (!always_found && !self.risks_nil()).then(|| match selected.len() {
            1 => self.expression(shape, size / 4, site),
            _ => self.assigned(shape, size / 4, site),
        });
        let first = tests.remove(0);
        let predicate = chain(first, tests.into_iter().map(|test| (Binary::And, test)).collect());
        expr(ExprKind::Select {
            bindings,
            predicate: Box::new(predicate),
            default: default.map(Box::new),
        })
    }
}
