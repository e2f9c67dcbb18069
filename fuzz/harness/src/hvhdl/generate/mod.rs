//! Generates hierarchies of designs that are well formed by construction, with their inputs.

mod blocks;
mod bound;
mod designs;
mod expressions;
mod features;
mod instances;
mod naturals;
mod net;
mod processes;
mod rows;
mod scope;
mod statements;
mod types;

use std::rc::Rc;

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::printer::print;
use lockstep_syntax::hvhdl::tree::{self, File, Ident, Unit, UnitKind};
use lockstep_syntax::{Case, Limit, Limits, SourceFile};

use self::designs::{Design, Draft};
use self::features::{Feature, Features};
use self::scope::{Operands, Scope};
use self::types::Package;
use super::construct::{context, unit};
use super::{run_of, walk};
use crate::Choices;
use crate::language::{DYNAMIC_OPERANDS, Generated, Share};

const TOP: &str = "top";
const PACKAGE: &str = "defs";
const FUEL: u64 = 1_000_000;
const ROUNDS: u64 = 150;

/// A generated case, before it is printed.
pub struct Hierarchy {
    /// The last two are the entity and the architecture of the top level.
    pub units: Vec<Unit>,
    /// Text that the units need.
    library: Option<SourceFile>,
    options: Options,
    limits: Limits,
    operands: Share,
}

impl Hierarchy {
    pub fn into_case(mut self) -> Generated {
        let size = walk::size(&mut self.units);
        let own = SourceFile::new("case.vhd", print(&File { units: self.units }));
        let case = Case::new("hvhdl", self.library.into_iter().chain([own]).collect());
        let case = Case { run: run_of(&self.options), limits: self.limits, ..case };
        Generated { case, size, shares: vec![self.operands] }
    }
}

pub fn generate(choices: &mut Choices) -> Generated {
    let size = choices.size();
    let mut hierarchy = hierarchy(choices, size);
    // A limit near the number of rounds that are needed tests that the engines count them alike.
    if !choices.is_portable() && choices.chance(1, 32) {
        hierarchy.limits = hierarchy.limits.with(Limit::Rounds, choices.range(2..=6));
    }
    hierarchy.into_case()
}

/// A hierarchy of about `size` nodes.
pub fn hierarchy(choices: &mut Choices, size: usize) -> Hierarchy {
    let mut generator = Generator::new(choices, size);
    let is_net = size > 20 && generator.choices.chance(1, 16);
    let options = if is_net { generator.net() } else { generator.designs() };
    let Operands { dynamic, constant, .. } = generator.operands;
    Hierarchy {
        units: generator.units,
        library: is_net.then(|| SourceFile::new("net.vhd", net::ENTITIES)),
        options,
        limits: Limits::default().with(Limit::Fuel, FUEL).with(Limit::Rounds, ROUNDS),
        operands: Share { name: DYNAMIC_OPERANDS, part: dynamic, whole: dynamic + constant },
    }
}

struct Generator<'c, 'b> {
    choices: &'c mut Choices<'b>,
    features: Features,
    /// Of the clock, the reset and most Booleans.
    spelling: Spelling,
    reset_level: bool,
    package: Package,
    /// What the package brings into scope.
    packaged: Scope,
    /// The finished units, each after those that it needs.
    units: Vec<Unit>,
    children: Vec<Rc<Design>>,
    design: Draft,
    scope: Scope,
    operands: Operands,
    names: usize,
    /// The nodes that the case is to have, that it has, and at which the present part should end.
    size: usize,
    spent: usize,
    limit: usize,
    /// How often loops and generate statements repeat the present part, at most.
    copies: usize,
    /// The nodes so far, each as often as it is repeated or instantiated.
    weight: usize,
}

impl<'c, 'b> Generator<'c, 'b> {
    fn new(choices: &'c mut Choices<'b>, size: usize) -> Self {
        let spellings = [(2, Spelling::Boolean), (5, Spelling::StdLogic), (1, Spelling::Bit)];
        Generator {
            features: Features::choose(choices),
            spelling: choices.weighted(&spellings),
            reset_level: choices.coin(),
            choices,
            package: Package::default(),
            packaged: Scope::default(),
            units: Vec::new(),
            children: Vec::new(),
            design: Draft::default(),
            scope: Scope::default(),
            operands: Operands::default(),
            names: 0,
            size,
            spent: 0,
            limit: size,
            copies: 1,
            weight: 0,
        }
    }

    fn designs(&mut self) -> Options {
        self.choose_palette();
        for _ in 0..self.choices.range(0..=self.weight(Feature::Constants, 2)) {
            let constant = self.constant();
            self.package.declare(constant);
        }
        self.packaged = self.scope.clone();
        let top = self.new_design(TOP);
        let declarations = std::mem::take(&mut self.package.declarations);
        let package = tree::Package { name: Ident::new(PACKAGE), declarations };
        self.units.insert(0, unit(context(None), UnitKind::Package(package)));
        self.options(&top)
    }

    /// No two things in a case have the same name.
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// The weight of an alternative that needs a feature.
    fn weight(&self, feature: Feature, weight: u32) -> u32 {
        if self.features.has(feature) { weight } else { 0 }
    }

    fn sometimes(&mut self, feature: Feature, times: usize, out_of: usize) -> bool {
        self.features.has(feature) && self.choices.chance(times, out_of)
    }

    /// Whether to do without the proof that something is in range, this once.
    fn violates(&mut self) -> bool {
        self.sometimes(Feature::Violations, 1, 10)
    }

    fn spend(&mut self, nodes: usize) {
        self.spent += nodes;
        self.weight += nodes * self.copies;
    }

    fn room(&self) -> usize {
        self.limit.saturating_sub(self.spent)
    }

    fn has_room(&self) -> bool {
        self.room() > 0
    }

    fn with_budget<T>(&mut self, nodes: usize, inside: impl FnOnce(&mut Self) -> T) -> T {
        let limit = std::mem::replace(&mut self.limit, self.spent + nodes);
        let result = inside(self);
        self.limit = limit;
        result
    }

    /// Generates, in a scope of its own, what will be repeated up to `times` times.
    fn copied<T>(&mut self, times: i64, inside: impl FnOnce(&mut Self) -> T) -> T {
        let copies = self.copies;
        self.copies *= times.max(2) as usize;
        let result = self.nested(inside);
        self.copies = copies;
        result
    }
}
