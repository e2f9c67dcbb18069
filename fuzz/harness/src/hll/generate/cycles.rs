//! Rings of streams that depend on each other through several `X`, `pre` and memories (§15).
//!
//! Each stream of a ring has a time, and each link moves from one time to the next. Only the link
//! that closes the ring may fail to lose time, so it alone decides whether the model is causal.

use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::tree::{DefinitionKind, Expr, ExprKind, Items, Lhs};

use super::Generator;
use super::names::Entity;
use super::shape::Shape;
use super::site::Site;
use crate::hll::construct::{binary, expr, id, pre};

impl Generator<'_, '_> {
    /// Adds a ring and observes it. No stream may be unfinished.
    pub fn ring(&mut self, is_causal: bool) {
        let longest = *self.choices.pick(&[3, 5, 12]);
        let count = self.choices.range(1..=longest);
        let streams: Vec<_> = (0..count).map(|_| self.declare("r", 0)).collect();
        let times: Vec<i32> = (0..count).map(|_| self.choices.range(0..=3)).collect();
        for stream in &streams {
            self.declare_stream(&Shape::Bool, stream);
        }
        match self.opens_a_point(1, 3) {
            true => self.initial_ring(&streams, times, is_causal),
            false => self.recurring_ring(&streams, &times, is_causal),
        }
        let seen = self.choices.pick(&streams);
        let output = self.reference(seen, 0);
        self.names.add(0, Items::Outputs(vec![output]));
    }

    /// A ring that holds at every step, with some links across it that lose time.
    fn recurring_ring(&mut self, streams: &[Entity], times: &[i32], is_causal: bool) {
        let gain = *self.choices.pick(if is_causal { &[-1, -1, -2] } else { &[0, 1, 2] });
        for (from, stream) in streams.iter().enumerate() {
            let is_memory = self.choices.chance(1, 3);
            let time = times[from] - i32::from(is_memory);
            let to = (from + 1) % streams.len();
            let mut rhs = self.link(&streams[to], times[to] - time + gain * i32::from(to == 0));
            if self.choices.chance(1, 3) {
                let across = self.choices.below(streams.len());
                let link = self.link(&streams[across], times[across] - time - 1);
                rhs = binary(link, Binary::Xor, rhs);
            }
            let initial = is_memory.then(|| self.outsider());
            self.define_in_ring(stream, initial, rhs);
        }
    }

    /// A ring through the initial side of its first stream. Times are steps here, and the ring is
    /// causal if it comes back after step 0.
    fn initial_ring(&mut self, streams: &[Entity], mut steps: Vec<i32>, is_causal: bool) {
        steps[0] = 0;
        steps.push(if is_causal { self.choices.range(1..=2) } else { 0 });
        for (from, stream) in streams.iter().enumerate() {
            let is_memory = from == 0 || self.choices.coin();
            let takes_next_side = is_memory && steps[from] > 0;
            let weight = steps[from + 1] - steps[from] + i32::from(takes_next_side);
            let link = self.link(&streams[(from + 1) % streams.len()], weight);
            match is_memory.then(|| self.outsider()) {
                Some(next) if !takes_next_side => self.define_in_ring(stream, Some(link), next),
                initial => self.define_in_ring(stream, initial, link),
            }
        }
    }

    /// A use of the stream so many steps later. Each `X` is outside each `pre`, so that the way
    /// there never goes further back than where it ends.
    fn link(&mut self, stream: &Entity, weight: i32) -> Expr {
        let detour = i32::from(self.choices.chance(1, 4));
        let mut link = self.reference(stream, 0);
        for _ in 0..(-weight).max(0) + detour {
            link = pre(None, link, Some(self.outsider()));
        }
        for _ in 0..weight.max(0) + detour {
            link = expr(ExprKind::Next(Box::new(link)));
        }
        binary(link, Binary::Xor, self.outsider())
    }

    /// A Boolean that does not depend on the ring.
    fn outsider(&mut self) -> Expr {
        self.nodes += 2;
        self.leaf(&Shape::Bool, &Site::new(0, 0))
    }

    fn define_in_ring(&mut self, stream: &Entity, initial: Option<Expr>, rhs: Expr) {
        let lhs = Lhs { id: id(&stream.text), formals: Vec::new() };
        let kind = match initial {
            Some(initial) => DefinitionKind::Memory(lhs, initial, rhs),
            None => DefinitionKind::Combinatorial(lhs, rhs),
        };
        self.define(0, kind);
    }
}
