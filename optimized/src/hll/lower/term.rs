//! Lowers the terms of one instance. What a constant makes irrelevant is not lowered, which is how
//! a recursion ends.

use lockstep_syntax::deeper;
use lockstep_syntax::hll::operator::{Binary, Quantifier};

use super::wire::Wire;
use super::{Instance, Lowering, MOST_POINTS};
use crate::circuit::Node;
use crate::hll::operators;
use crate::hll::scalars::{Bounds, Candidate, Dimension, Operand, ScalarId, TermKind};
use crate::hll::value::{Code, Values, combinations, points};

/// The ranges of a binder: every point that they can hold, and where one of their bounds is nil.
struct Sweep {
    points: Vec<Visit>,
    nil: Node,
}

struct Visit {
    /// The instance with the point's coordinates as further arguments.
    at: Instance,
    /// Whether the ranges hold the point at this step.
    active: Wire,
}

impl Lowering<'_> {
    pub(super) fn operand(&mut self, operand: &Operand, at: &Instance) -> Wire {
        match operand {
            _ if !self.may_copy(at) => self.give_up(at.scalar),
            Operand::Known(Ok(code)) => Wire::defined(self.constant(code)),
            Operand::Known(Err(_)) => Wire::NIL,
            Operand::Parameter(position) => Wire::defined(at.arguments[*position as usize]),
            Operand::Scalar(scalar) => self.entry(*scalar, &[], at),
            Operand::Term(id) => deeper(|| self.term(&self.unfolded[*id].kind, at)),
        }
    }

    fn term(&mut self, term: &TermKind, at: &Instance) -> Wire {
        match term {
            TermKind::Entry(scalar, positions) => self.entry(*scalar, positions, at),
            TermKind::Next(operand) => self.operand(operand, &at.shifted(1)),
            TermKind::Apply(function, operand) => {
                let operand = self.operand(operand, at);
                self.apply(function, operand)
            }
            TermKind::Binary(operator, a, b) => {
                let a = self.operand(a, at);
                self.join(*operator, a, b, at)
            }
            TermKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, at)
            }
            TermKind::Guard(guards, value) => {
                self.strict(guards, at, |this, _| this.operand(value, at))
            }
            TermKind::Let(arguments, body) => {
                self.strict(arguments, at, |this, values| this.operand(body, &at.extended(values)))
            }
            TermKind::Table(dimensions, entries) => self.table(dimensions, entries, at),
            TermKind::Quantified(quantifier, ranges, body) => {
                self.quantified(*quantifier, ranges, body, at)
            }
            TermKind::Select(ranges, candidates, default) => {
                self.select(ranges, candidates, default, at)
            }
        }
    }

    fn entry(&mut self, scalar: ScalarId, positions: &[u32], at: &Instance) -> Wire {
        let arguments = positions.iter().map(|&position| at.arguments[position as usize]).collect();
        let instance = Instance { scalar, arguments, ahead: at.ahead };
        match self.facts.recursive[scalar.index()] {
            true => self.enumerate(instance, MOST_POINTS),
            false => self.instance(instance),
        }
    }

    /// Takes the unknown arguments of a recursion value by value, the narrowest first, for as long
    /// as there are at most `most` combinations.
    #[inline(never)]
    fn enumerate(&mut self, instance: Instance, most: usize) -> Wire {
        let spans = instance.arguments.iter().map(|&argument| self.span(argument, argument));
        let unknown = spans.enumerate().filter(|(_, values)| (2..=most).contains(&values.count()));
        let Some((place, values)) = unknown.min_by_key(|(_, values)| values.count()) else {
            return self.instance(instance);
        };
        self.passes.add("hll/enumerate", 1);
        let entries = values.iter().map(|code| {
            let mut entry = instance.clone();
            entry.arguments[place] = self.constant(&code);
            self.enumerate(entry, most / values.count())
        });
        let entries: Vec<Wire> = entries.collect();
        let position = self.rank(instance.arguments[place], &values);
        self.choose(position, &entries)
    }

    /// The integers from the least value of one node to the greatest value of another.
    fn span(&self, low: Node, high: Node) -> Values {
        match (self.builder.interval(low).low(), self.builder.interval(high).high()) {
            (Some(low), Some(high)) => Values::Range(low.into(), high.into()),
            _ => Values::Integers,
        }
    }

    /// How many of a finite set's values are below a node, whose interval is within the set's.
    fn rank(&mut self, node: Node, values: &Values) -> Node {
        let least = self.constant(&values.first().expect("the set has a value"));
        let offset = self.builder.sub(node, least);
        let Values::Sort(sort) = values else { return offset };
        let (first, last) = (sort.values[0].0, sort.values[sort.values.len() - 1].0);
        if (last - first) as usize + 1 == sort.values.len() {
            return offset;
        }
        let rank = |label| sort.values.partition_point(|value| value.0 < label);
        let ranks: Vec<Node> = (first..=last).map(|it| self.builder.constant(rank(it))).collect();
        self.builder.select(offset, &ranks)
    }

    fn join(&mut self, operator: Binary, a: Wire, b: &Operand, at: &Instance) -> Wire {
        let settled = match operators::deciding(operator) {
            Some(truth) => a == Wire::defined(self.builder.boolean(truth)),
            None => a.is_nil(),
        };
        if settled {
            return a;
        }
        let b = self.operand(b, at);
        self.binary(operator, a, b)
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        condition: &Operand,
        then: &Operand,
        otherwise: &Operand,
        at: &Instance,
    ) -> Wire {
        let condition = self.operand(condition, at);
        match self.builder.truth(condition.value) {
            _ if condition.is_nil() => Wire::NIL,
            Some(truth) => {
                let chosen = self.operand(if truth { then } else { otherwise }, at);
                self.or_nil(chosen, condition.nil)
            }
            None => {
                let (then, otherwise) = (self.operand(then, at), self.operand(otherwise, at));
                self.mux(condition, then, otherwise)
            }
        }
    }

    /// What `rest` makes of the operands' values, and nil where one of them is.
    #[inline(never)]
    fn strict(
        &mut self,
        operands: &[Operand],
        at: &Instance,
        rest: impl FnOnce(&mut Self, Vec<Node>) -> Wire,
    ) -> Wire {
        let wires: Vec<Wire> = operands.iter().map(|operand| self.operand(operand, at)).collect();
        let nil = self.builder.any(wires.iter().map(|wire| wire.nil));
        if nil == Node::TRUE {
            return Wire::NIL;
        }
        let result = rest(self, wires.iter().map(|wire| wire.value).collect());
        self.or_nil(result, nil)
    }

    /// Only the entries within the interval of the position are lowered.
    #[inline(never)]
    fn table(&mut self, dimensions: &[Dimension], entries: &[Operand], at: &Instance) -> Wire {
        if entries.is_empty() {
            return Wire::NIL;
        }
        let (mut position, mut nil) = (Node::FALSE, Node::FALSE);
        for Dimension { index, values } in dimensions {
            let index = self.operand(index, at);
            let index = self.fit(index, values);
            if index.is_nil() {
                return Wire::NIL;
            }
            let (rank, count) =
                (self.rank(index.value, values), self.builder.constant(values.count()));
            let row = self.builder.mul(position, count);
            (position, nil) = (self.builder.add(row, rank), self.builder.or(nil, index.nil));
        }
        let all = Values::Range(Code::Small(0), Code::Small(entries.len() as i64 - 1));
        let possible = self.span(position, position);
        let wires = possible.iter().map(|code| match all.rank(&code) {
            Some(position) => self.operand(&entries[position], at),
            None => Wire::NIL,
        });
        let wires: Vec<Wire> = wires.collect();
        let position = self.rank(position, &possible);
        let entry = self.choose(position, &wires);
        self.or_nil(entry, nil)
    }

    /// `None` if the ranges can hold too many points.
    fn sweep(&mut self, ranges: &[Bounds], at: &Instance) -> Option<Sweep> {
        let bounds =
            ranges.iter().map(|it| [self.operand(&it.low, at), self.operand(&it.high, at)]);
        let bounds: Vec<[Wire; 2]> = bounds.collect();
        let nil = self.builder.any(bounds.iter().flatten().map(|bound| bound.nil));
        if nil == Node::TRUE {
            return Some(Sweep { points: Vec::new(), nil });
        }
        let axes: Vec<_> =
            bounds.iter().map(|[low, high]| self.span(low.value, high.value)).collect();
        if combinations(&axes) > MOST_POINTS {
            return None;
        }
        self.passes.add("hll/sweep", u64::from(!ranges.is_empty()));
        let visits = points(&axes).map(|point| {
            let coordinates: Vec<Node> = point.iter().map(|code| self.constant(code)).collect();
            let mut active = Node::TRUE;
            for (&coordinate, [low, high]) in coordinates.iter().zip(&bounds) {
                let above = self.builder.le(low.value, coordinate);
                let below = self.builder.le(coordinate, high.value);
                active = self.builder.all([active, above, below]);
            }
            Visit { at: at.extended(coordinates), active: Wire::defined(active) }
        });
        Some(Sweep { points: visits.collect(), nil })
    }

    #[inline(never)]
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        ranges: &[Bounds],
        body: &Operand,
        at: &Instance,
    ) -> Wire {
        let Some(sweep) = self.sweep(ranges, at) else { return self.give_up(at.scalar) };
        let operator = operators::iterated(quantifier);
        let neutral =
            operators::neutral(quantifier).map(|code| Wire::defined(self.constant(&code)));
        let (mut joined, mut begun) = (neutral.unwrap_or(Wire::NIL), Node::FALSE);
        for Visit { at, active } in sweep.points {
            let with_point = if neutral.is_some() {
                self.join(operator, joined, body, &at)
            } else {
                let value = self.operand(body, &at);
                let extremum = self.binary(operator, joined, value);
                self.mux(Wire::defined(begun), extremum, value)
            };
            joined = self.mux(active, with_point, joined);
            begun = self.builder.or(begun, active.value);
        }
        self.or_nil(joined, sweep.nil)
    }

    #[inline(never)]
    fn select(
        &mut self,
        ranges: &[Bounds],
        candidates: &[Candidate],
        default: &Operand,
        at: &Instance,
    ) -> Wire {
        let Some(sweep) = self.sweep(ranges, at) else { return self.give_up(at.scalar) };
        let (mut chosen, mut found, mut nil) = (Wire::NIL, Node::FALSE, sweep.nil);
        for Visit { at, active } in sweep.points {
            for Candidate { predicate, value } in candidates {
                let predicate = self.operand(predicate, &at);
                let holds = self.mux(active, predicate, Wire::defined(Node::FALSE));
                let again = self.builder.and(found, holds.value);
                nil = self.builder.any([nil, holds.nil, again]);
                if holds.value != Node::FALSE {
                    let value = self.operand(value, &at);
                    chosen = self.mux(Wire::defined(holds.value), value, chosen);
                    found = self.builder.or(found, holds.value);
                }
            }
        }
        if found != Node::TRUE && nil != Node::TRUE {
            let default = self.operand(default, at);
            chosen = self.mux(Wire::defined(found), chosen, default);
        }
        self.or_nil(chosen, nil)
    }
}
