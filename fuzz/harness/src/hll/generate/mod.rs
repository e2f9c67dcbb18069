//! Generates well-typed, causal HLL models with their inputs.
//!
//! A model grows from what it observes. Each expression is made for a [`Shape`], and makes the
//! inputs, definitions and types that it needs as it goes, so little of a model is dead. Nothing
//! here asks the checker: `shape` keeps a model well-typed, `site` keeps it causal, and `names`
//! keeps each name bound to what was meant.

mod binders;
mod boolean;
mod cycles;
mod expression;
mod features;
mod idioms;
mod integer;
mod names;
mod operands;
mod planting;
mod recursion;
mod rows;
mod shape;
mod site;
mod spelling;
mod streams;
mod types;

use lockstep_syntax::hll::tree::{Constraint, DefinitionKind, Expr, Items, Model};
use lockstep_syntax::hll::{NAME, printer};
use lockstep_syntax::{Case, Limit, Limits, SourceFile, Span};

use self::features::{Feature, Features};
use self::names::{Entity, Names};
use self::rows::Column;
use self::shape::Shape;
use self::site::{Site, Source};
use self::types::Labelled;
use super::walk;
use crate::Choices;
use crate::language::{DYNAMIC_OPERANDS, Generated, Share};

/// Far more than a generated model needs in one step.
const FUEL: u64 = 400_000;

pub fn generate(choices: &mut Choices) -> Generated {
    let size = choices.size();
    let mut generator = Generator::new(choices, size);
    let looks_both_ways = [Feature::Pre, Feature::Next].map(|it| generator.features.has(it));
    if looks_both_ways == [true; 2] && generator.choices.chance(1, 6) {
        generator.ring(true);
    }
    if generator.choices.chance(1, 12) && !generator.choices.is_portable() {
        generator.demand_laziness();
    }
    generator.finish()
}

/// A small generated model with a ring that is not causal, perhaps among some that are.
pub(super) fn generate_acausal(choices: &mut Choices) -> Generated {
    let size = choices.range(1..=60);
    let mut generator = Generator::new(choices, size);
    let mut rings = vec![true; generator.choices.range(1..=3)];
    rings[0] = false;
    generator.choices.shuffle(&mut rings);
    for is_causal in rings {
        generator.ring(is_causal);
    }
    generator.finish()
}

/// A small generated model with a fragment grafted on. See `planting`.
pub(super) fn generate_around(fragment: Model, choices: &mut Choices) -> Generated {
    let size = choices.range(1..=60);
    let mut generator = Generator::new(choices, size);
    // With a default size, a plain `int` would pass where a fragment means it to fail.
    generator.default_int_bits = None;
    // An undeclared `v := pre(v)` takes whichever type its use needs, and so could mend the fault.
    generator.infers_types = false;
    generator.plant(fragment);
    generator.finish()
}

struct Generator<'c, 'bytes> {
    choices: &'c mut Choices<'bytes>,
    features: Features,
    default_int_bits: Option<u32>,
    /// The number of nodes wanted, and the number made.
    size: usize,
    nodes: usize,
    operands: Share,
    names: Names,
    enums: Vec<Labelled>,
    sorts: Vec<Labelled>,
    aliases: Vec<(Shape, Entity)>,
    streams: Vec<Source>,
    columns: Vec<Column>,
    /// The first unfinished stream that what is being generated leads to.
    oldest_tie: usize,
    /// How many indexes the expression being generated lies within.
    index_depth: usize,
    /// Whether a defined stream may be left undeclared.
    infers_types: bool,
    /// A fragment that is still to be planted.
    fault: Option<Expr>,
    /// Whether each scalar leaf is to be a constant.
    wants_constants: bool,
    /// The most bits by which an integer is made wider than its shape on purpose.
    longest_shift: u32,
}

impl<'c, 'bytes> Generator<'c, 'bytes> {
    fn new(choices: &'c mut Choices<'bytes>, size: usize) -> Self {
        Generator {
            features: Features::choose(choices),
            default_int_bits: choices.chance(1, 16).then(|| *choices.pick(&[8, 32, 64])),
            choices,
            size,
            nodes: 0,
            operands: Share { name: DYNAMIC_OPERANDS, part: 0, whole: 0 },
            names: Names::new(),
            enums: Vec::new(),
            sorts: Vec::new(),
            aliases: Vec::new(),
            streams: Vec::new(),
            columns: Vec::new(),
            oldest_tie: usize::MAX,
            index_depth: 0,
            infers_types: true,
            fault: None,
            wants_constants: false,
            longest_shift: 0,
        }
    }

    /// Whether to let an operation be undefined. Nil spreads, so this is rare in a large model.
    fn risks_nil(&mut self) -> bool {
        self.features.has(Feature::Nil) && self.choices.chance(1, 8 + self.size.min(400) / 25)
    }

    /// Whether to write something here whose meaning the definition leaves open.
    fn opens_a_point(&mut self, times: usize, out_of: usize) -> bool {
        self.choices.chance(times, out_of) && !self.choices.is_portable()
    }

    fn finish(mut self) -> Generated {
        // About half of a tree is declarations, indexes and bounds, which are not counted here.
        let wanted = self.size / 2;
        loop {
            let size = self.choices.range(1..=wanted.saturating_sub(self.nodes).clamp(1, 40));
            self.observe(size);
            if self.nodes >= wanted || self.choices.is_spent() {
                break;
            }
        }
        if let Some(fault) = self.fault.take() {
            let fault = self.fill_holes(fault, &Site::new(0, 0));
            self.names.add(0, Items::Outputs(vec![fault]));
        }
        self.observe_some_streams();
        let mut model = self.assemble();
        let mut case = Case::new(NAME, vec![SourceFile::new("model.hll", printer::print(&model))]);
        let steps = self.step_count();
        case.run = self.run_options(steps);
        case.limits = self.limits(steps as u64);
        Generated { case, size: walk::size(&mut model), shares: vec![self.operands] }
    }

    /// Some cases have limits not far above what a model needs, so that a count which leaks shows.
    fn limits(&mut self, steps: u64) -> Limits {
        let mut limits = Limits::default().with(Limit::Fuel, FUEL);
        if self.choices.is_portable() {
            return limits;
        }
        if self.choices.chance(1, 3) {
            // A recursion takes a level or two for each bit of its argument, and a memory one for
            // each step.
            limits = limits.with(Limit::Recursion, 200 + 2 * steps);
        }
        if self.choices.chance(1, 8) {
            let bits = 400 + 2 * steps + u64::from(self.longest_shift);
            limits = limits.with(Limit::IntegerBits, bits);
        }
        limits
    }

    /// Adds one output, obligation or constraint, or rarely a definition that is thrown away.
    fn observe(&mut self, size: usize) {
        let site = Site::new(self.scope_near(0), 0);
        let item = match self.choices.below(32) {
            0..24 => {
                let shape = self.output_shape();
                Items::Outputs(vec![self.expression(&shape, size, &site)])
            }
            24..28 => {
                let booleans = self.composite_around(&Shape::Bool).filter(|shape| {
                    shape.is_mapping() && self.is_listable(shape) && self.opens_a_point(1, 3)
                });
                Items::Obligations(vec![self.expression(
                    &booleans.unwrap_or(Shape::Bool),
                    size,
                    &site,
                )])
            }
            28..31 => {
                let (initial, expr) =
                    (self.opens_a_point(1, 3), self.expression(&Shape::Bool, size, &site));
                Items::Constraints(vec![Constraint { initial, expr, span: Span::default() }])
            }
            _ => {
                let shape = self.any_shape();
                let ignored = self.expression(&shape, size.min(4), &site);
                return self.define(site.scope, DefinitionKind::Unfolding(vec![None], ignored));
            }
        };
        self.names.add(site.scope, item);
    }

    fn output_shape(&mut self) -> Shape {
        let shape =
            Some(self.any_shape()).filter(|shape| self.is_listable(shape)).unwrap_or(Shape::Bool);
        match self.choices.below(64) {
            62 => Shape::array(0, shape),
            63 => Shape::Function(vec![Shape::range(1, 0)], Box::new(shape)),
            _ => shape,
        }
    }

    /// A wrong value within a model is often masked on its way out, so some are shown directly.
    fn observe_some_streams(&mut self) {
        for stream in self.streams.clone() {
            let is_defined = matches!(stream.origin, site::Origin::Stream(_));
            if is_defined && self.is_listable(&stream.shape) && self.choices.chance(1, 3) {
                let output = self.mention(&stream, &Site::new(0, 0));
                self.names.add(0, Items::Outputs(vec![output]));
            }
        }
    }
}
