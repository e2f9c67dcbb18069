//! Mappings that are defined in terms of themselves, in ways that are sure to end (§10.3).

use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::tree::{Accessor, DefinitionKind, Domain, Expr, ExprKind, Formals, Lhs};
use rug::Integer;

use super::Generator;
use super::integer::allowance;
use super::names::Entity;
use super::shape::Shape;
use super::site::{Origin, Site, Source, Tie};
use super::streams::Pointwise;
use super::types::FEW;
use crate::hll::construct::{access, binary, conditional, expr, id, integer, variable};

fn arguments(formals: &Formals) -> Vec<Expr> {
    formals.ids().iter().map(|id| variable(&id.text)).collect()
}

impl Generator<'_, '_> {
    /// A mapping whose entries depend on those with a smaller first index (§10.3).
    pub fn recursive(
        &mut self,
        entity: &Entity,
        shape: &Shape,
        index: usize,
        size: usize,
        site: &Site,
    ) {
        self.declare_stream(shape, entity);
        let mut under = self.pointwise(shape, 1, site);
        let mut indexes = arguments(&under.formals[0]);
        let counter = indexes[0].clone();
        let (low, high) = Self::bounds(&shape.domains()[0]);
        let low = if self.cardinal(&shape.domains()[0]) > FEW {
            Integer::new().clamp(&low, &high)
        } else {
            low
        };
        let mut is_base = binary(counter.clone(), Binary::LessOrEqual, integer(&low));
        if high > low.clone() + FEW {
            let is_far = binary(counter.clone(), Binary::Greater, integer(low + 4));
            is_base = binary(is_base, Binary::Or, is_far);
        }
        let base = self.expression(&under.shape, size / 4, &under.site);

        indexes[0] = binary(counter, Binary::Subtract, integer(1));
        let accessor = match shape {
            Shape::Array(..) => Accessor::Index(indexes),
            _ => Accessor::Apply(indexes),
        };
        let origin = Origin::Recursion(access(self.reference(entity, site.scope), accessor));
        let tie = Some(Tie { latest: site.time, stream: index });
        under.site.bind(Source { origin, shape: under.shape.clone(), tie });
        let step = self.expression(&under.shape, size - size / 4, &under.site);
        let rhs = match under.shape {
            Shape::Bool if self.choices.chance(1, 3) => {
                let guarded = binary(is_base.clone(), Binary::Or, step);
                binary(binary(is_base, Binary::Implies, base), Binary::And, guarded)
            }
            _ => conditional(is_base, base, step),
        };
        let lhs = Lhs { id: id(&entity.text), formals: under.formals };
        self.define(site.scope, DefinitionKind::Combinatorial(lhs, rhs));
    }

    /// Lets the entry being defined read its own past, however many entries the mapping has.
    pub fn offer_own_past(&mut self, entity: &Entity, under: &mut Pointwise) {
        let is_own =
            |source: &Source| matches!(&source.origin, Origin::Stream(own) if own == entity);
        let stream = self.streams.iter().rposition(is_own).expect("the stream is being defined");
        let whole = self.reference(entity, under.site.scope);
        let entry = under.formals.iter().fold(whole, |mapping, formals| match formals {
            Formals::Iterators(_) => access(mapping, Accessor::Index(arguments(formals))),
            Formals::Parameters(_) => access(mapping, Accessor::Apply(arguments(formals))),
        });
        if self.is_small(&under.shape) {
            let tie = Some(Tie { latest: under.site.time - 1, stream });
            under.site.bind(Source {
                origin: Origin::Recursion(entry),
                shape: under.shape.clone(),
                tie,
            });
        }
    }

    /// A call of a new function of integers, whose depth of recursion depends on its arguments.
    /// Nothing else may call the function, since it need not end at other arguments.
    pub fn recursive_call(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let (counts_down, arity) = *self.choices.pick(&[(true, 1), (false, 1), (false, 2)]);
        let argument = match self.choices.below(3) {
            0 => Shape::range(-5, 5),
            1 => Shape::Int(12),
            _ => Shape::Int(allowance(&self.plain_int()).min(65)),
        };
        let function =
            Shape::Function(vec![Shape::Int(allowance(&argument)); arity], Box::new(shape.clone()));
        let entity = self.declare("f", site.scope);
        self.declare_stream(&function, &entity);
        let mut under = self.pointwise(&function, 1, &Site::new(site.scope, site.time).times(4));
        let parameters = arguments(&under.formals[0]);
        let last = parameters[arity - 1].clone();
        // Each way brings the last argument nearer to 0: counting, halving, or as Euclid does.
        let nearer = match &parameters[..] {
            [n] if counts_down => vec![binary(n.clone(), Binary::Subtract, integer(1))],
            [n] => vec![binary(n.clone(), Binary::Divide, integer(2))],
            _ => vec![last.clone(), binary(parameters[0].clone(), Binary::Remainder, last.clone())],
        };
        let base = self.expression(shape, size / 4, &under.site);
        let again = access(self.reference(&entity, site.scope), Accessor::Apply(nearer));
        let operator = if *shape == Shape::Bool { Binary::Xor } else { Binary::Add };
        under.site = under.site.times(2);
        let step = binary(self.expression(shape, size / 2, &under.site), operator, again);
        let rhs = conditional(binary(last, Binary::Equal, integer(0)), base, step);
        let lhs = Lhs { id: id(&entity.text), formals: under.formals };
        self.define(site.scope, DefinitionKind::Combinatorial(lhs, rhs));

        let actual: Vec<_> = (0..arity).map(|_| self.leaf(&argument, site)).collect();
        let call = access(self.reference(&entity, site.scope), Accessor::Apply(actual.clone()));
        if !counts_down {
            return call;
        }
        conditional(is_at_most(&actual[0], 7), call, self.leaf(shape, site))
    }
}

/// Whether the integer lies from 0 to `most`. It guards what is only safe there.
pub fn is_at_most(operand: &Expr, most: u32) -> Expr {
    let domain = Domain::Range(integer(0), integer(most));
    expr(ExprKind::Member(Box::new(operand.clone()), Box::new(domain)))
}
