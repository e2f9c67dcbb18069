//! Generates L3 programs that are well typed by construction.
//!
//! It writes source text, with its own table of precedence, so that neither the printer nor the
//! checker has a hand in a case. A program has a `setup`, which gives the inputs their values, and a
//! `main`. The run evaluates them as separate phrases, so no compiler can fold one into the other.
//! Most statements keep what they compute in a global of its own, where the final state shows it.

mod casts;
mod code;
mod collections;
mod definitions;
mod expressions;
mod floats;
mod images;
mod instructions;
mod meddling;
mod numbers;
mod patterns;
mod portable;
mod probes;
mod statements;
mod types;
mod values;
mod variables;
mod workloads;

use lockstep_syntax::l3::options::Options;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Case, Limit, SourceFile};
use serde_json::Value;

use self::definitions::{Callable, WidthVariable};
use self::types::Types;
use self::variables::Variable;
use crate::Choices;
use crate::language::{DYNAMIC_OPERANDS, Generated, Share};

const FUEL: u64 = 300_000;
const INTEGER_BITS: u64 = 1 << 16;

pub fn generate(choices: &mut Choices) -> Generated {
    Generator::new(choices).program()
}

/// What a case may leave out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Integers,
    WideWords,
    BitStrings,
    Text,
    Floats,
    Lists,
    Sets,
    Options,
    Maps,
    Sums,
    Records,
    Registers,
    Casts,
    Matches,
    Loops,
    Components,
    Polymorphism,
    Recursion,
    Unknown,
    Host,
    Instructions,
    /// Operations without their guards, exceptions, and matches that miss.
    Failures,
    Probes,
    /// Operands that assign to a global which is being read or updated.
    Meddling,
    /// Long collections, copies between updates, and operations that are called often.
    Workloads,
    /// Operands that are made from one another, and strings that are made of many pieces.
    Idioms,
    Image,
}

/// Each feature, and in how many cases of ten it is on.
const FEATURES: [(Feature, usize); 23] = {
    use Feature::*;
    [
        (Integers, 7),
        (WideWords, 6),
        (BitStrings, 4),
        (Text, 5),
        (Floats, 3),
        (Lists, 5),
        (Sets, 4),
        (Options, 4),
        (Maps, 6),
        (Sums, 5),
        (Records, 4),
        (Registers, 4),
        (Casts, 7),
        (Matches, 7),
        (Loops, 6),
        (Components, 5),
        (Polymorphism, 4),
        (Recursion, 4),
        (Unknown, 2),
        (Host, 2),
        (Instructions, 2),
        (Failures, 3),
        (Probes, 3),
    ]
};

/// The same, of those that aim at an optimizing engine. A portable case has none of them.
const STRESSES: [(Feature, usize); 4] =
    [(Feature::Meddling, 3), (Feature::Workloads, 4), (Feature::Idioms, 6), (Feature::Image, 1)];

/// Writes a fault into a program, as one statement.
pub(super) type Plant = Box<dyn FnOnce(&mut Generator) -> String>;

pub(super) struct Generator<'c, 'b> {
    pub choices: &'c mut Choices<'b>,
    features: Vec<Feature>,
    /// How many nodes the program is to have, and how many it has.
    budget: usize,
    size: usize,
    /// How many more levels the expression that is being written may have.
    depth: usize,
    names: usize,
    types: Types,
    exceptions: Vec<(String, Option<Type>)>,
    globals: Vec<Variable>,
    locals: Vec<Variable>,
    widths: Vec<WidthVariable>,
    callables: Vec<Callable>,
    /// How often the code that is being written may run, for each call of its definition.
    repeats: usize,
    /// An estimate of how many nodes one call of that definition evaluates.
    cost: usize,
    /// The definition that is being written may not assign to a global, or print.
    is_pure: bool,
    /// The globals that the code has named, in order.
    mentioned: Vec<Variable>,
    /// The code that is being written is that of a meddler.
    is_meddling: bool,
    /// The declarations that come before the globals, and those that come after.
    pub prelude: Vec<String>,
    pub definitions: Vec<String>,
    setup: Vec<String>,
    options: Options,
    /// The leaves that are variables, and all leaves.
    operands: (u64, u64),
    pub plant: Option<Plant>,
}

impl<'c, 'b> Generator<'c, 'b> {
    pub fn new(choices: &'c mut Choices<'b>) -> Self {
        let budget = choices.size();
        let stresses = if choices.is_portable() { &[][..] } else { &STRESSES };
        let features = FEATURES.iter().chain(stresses).copied();
        let features = features.filter(|&(_, tenths)| choices.chance(tenths, 10));
        let mut generator = Generator {
            features: features.map(|(feature, _)| feature).collect(),
            choices,
            budget,
            size: 0,
            depth: 0,
            names: 0,
            types: Types::default(),
            exceptions: Vec::new(),
            globals: Vec::new(),
            locals: Vec::new(),
            widths: Vec::new(),
            callables: Vec::new(),
            repeats: 1,
            cost: 0,
            is_pure: false,
            mentioned: Vec::new(),
            is_meddling: false,
            prelude: Vec::new(),
            definitions: Vec::new(),
            setup: Vec::new(),
            options: Options::default(),
            operands: (0, 0),
            plant: None,
        };
        generator.steer_clear();
        generator.declare_types();
        generator
    }

    pub fn program(mut self) -> Generated {
        self.declare_exceptions_and_output();
        self.declare_probe();
        self.declare_image();
        let has_instructions = self.has(Feature::Instructions) && self.budget > 60;
        while self.size < self.budget / if has_instructions { 6 } else { 2 } && self.budget > 20 {
            self.definition();
        }
        if has_instructions {
            self.instruction_set();
        }
        self.main();
        self.into_case()
    }

    fn into_case(mut self) -> Generated {
        let mut declarations = std::mem::take(&mut self.prelude);
        for global in std::mem::take(&mut self.globals) {
            declarations.push(format!("declare {} :: {}", global.name, self.show(&global.ty)));
        }
        declarations.append(&mut self.definitions);
        if !self.setup.is_empty() {
            declarations.push(format!("unit setup =\n{}", code::braces(&self.setup)));
            self.options.eval = Some("setup".to_owned());
        }
        self.options.finally = Some("main".to_owned());
        let file = SourceFile::new("case.spec", declarations.join("\n") + "\n");
        let mut case = Case::new("l3", vec![file]);
        if let Ok(Value::Object(run)) = serde_json::to_value(&self.options) {
            case.run = run;
        }
        case.limits = case.limits.with(Limit::Fuel, FUEL).with(Limit::IntegerBits, INTEGER_BITS);
        let (part, whole) = self.operands;
        let shares = vec![Share { name: DYNAMIC_OPERANDS, part, whole }];
        Generated { case, size: self.size, shares }
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The weight, if the feature is on.
    fn weight(&self, feature: Feature, weight: u32) -> u32 {
        if self.has(feature) { weight } else { 0 }
    }

    /// Whether to leave out a guard, so that an operation may be undefined.
    fn risks(&mut self) -> bool {
        !self.is_portable() && self.has(Feature::Failures) && self.choices.chance(1, 5)
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn count_node(&mut self) {
        self.size += 1;
        self.cost += self.repeats;
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        self.choices.pick(items).clone()
    }

    /// One of the items, if there is any.
    fn pick_any<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| self.pick(items))
    }

    /// From `least` to `most` things.
    fn some<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..least + self.choices.below(most + 1 - least)).map(|_| make(self)).collect()
    }
}
