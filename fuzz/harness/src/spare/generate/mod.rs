//! Generates a well-typed specification, with a grammar, a tree and arguments for it.
//!
//! The generator has its own account of each domain, and never asks the checker. It knows which
//! joins, bottoms and tops exist, and reaches for one that may not only when it takes a risk.

mod constructor;
mod domains;
mod expression;
mod fixed_point;
mod functions;
mod operator;
mod probes;
mod subject;

use lockstep_syntax::spare::tree::{ExprKind, Item, Specification};
use lockstep_syntax::{Case, Limit, SourceFile, spare};

use super::walk::{body, every, parts};
use crate::Choices;
use crate::language::{DYNAMIC_OPERANDS, Generated, Share};
use domains::{Domain, Ty};
use functions::{Callable, Nonterminal};

const FUEL: u64 = 400_000;

/// The name that stands for a near miss's fault, until the printed text has it put in.
pub const HOLE: &str = "HOLE";

/// What one case may use. Each is off in some cases, so that the rest go deeper.
#[derive(Clone, Copy)]
struct Features {
    unions: bool,
    lists: bool,
    stores: bool,
    functions: bool,
    fixed_points: bool,
    collects: bool,
    wide_integers: bool,
    /// Arguments that hold some dozens of items.
    long_arguments: bool,
    probes: bool,
    /// Operations that may fail at run time.
    risks: bool,
}

struct Generator<'a, 'bytes> {
    choices: &'a mut Choices<'bytes>,
    features: Features,
    domains: Vec<Domain>,
    nonterminals: Vec<Nonterminal>,
    /// The auxiliary and semantic functions declared so far.
    callables: Vec<Callable>,
    items: Vec<Item>,
    place: expression::Place,
    names: usize,
    /// How many expressions of equations are made before the one that gets the [`HOLE`].
    hole_after: Option<usize>,
}

pub fn generate(choices: &mut Choices) -> Generated {
    build(choices, None)
}

/// A case in which one expression of an equation, perhaps none, is `let broken = HOLE in ...`.
pub fn generate_with_hole(choices: &mut Choices) -> Generated {
    let after = choices.below(40);
    build(choices, Some(after))
}

fn build(choices: &mut Choices, hole_after: Option<usize>) -> Generated {
    let size = choices.size();
    let mut on = || choices.chance(3, 4);
    let features = Features {
        unions: on(),
        lists: on(),
        stores: on(),
        functions: on(),
        fixed_points: on(),
        collects: on(),
        wide_integers: on(),
        long_arguments: choices.chance(1, 6),
        probes: choices.chance(1, 3),
        risks: choices.chance(1, 3),
    };
    let mut generator = Generator {
        choices,
        features,
        domains: Vec::new(),
        nonterminals: Vec::new(),
        callables: Vec::new(),
        items: Vec::new(),
        place: Default::default(),
        names: 0,
        hole_after,
    };
    generator.declare_domains(size);
    let root = generator.declare_functions(size);
    let run = generator.run(&root, size);

    let specification = Specification { items: generator.items };
    let mut case = Case::new(
        spare::NAME,
        vec![SourceFile::new("generated.spare", spare::print(&specification))],
    );
    (case.run, case.limits) = (run, case.limits.with(Limit::Fuel, FUEL));
    // Limits that a run stays within, but that a count which leaks or is too large would pass.
    if !choices.is_portable() && !features.long_arguments && choices.chance(1, 3) {
        case.limits = case.limits.with(Limit::Recursion, 40).with(Limit::IntegerBits, 4096);
    }
    let (size, operands) = measure(&specification);
    Generated { case, size, shares: vec![operands] }
}

/// The number of nodes, and how many of the leaves are variables or parts of the tree.
fn measure(specification: &Specification) -> (usize, Share) {
    let mut operands = Share { name: DYNAMIC_OPERANDS, part: 0, whole: 0 };
    let mut size = specification.items.len();
    for expr in specification.items.iter().filter_map(body).flat_map(every) {
        size += 1;
        let dynamic = match &expr.kind {
            // The name of a domain or of an auxiliary function is an operator, not an operand.
            ExprKind::Name(name) if !name.text.starts_with(expression::VARIABLE) => continue,
            ExprKind::Name(_)
            | ExprKind::Current
            | ExprKind::Child(_)
            | ExprKind::Meaning { .. } => true,
            _ if parts(expr).is_empty() => false,
            _ => continue,
        };
        operands.whole += 1;
        operands.part += u64::from(dynamic);
    }
    (size, operands)
}

impl Generator<'_, '_> {
    /// A new name. It ends in a letter, so that digits after it mark an occurrence.
    fn fresh(&mut self, stem: &str) -> String {
        let mut text = stem.to_owned();
        let mut number = self.names;
        self.names += 1;
        loop {
            text.push(char::from(b'A' + (number % 26) as u8));
            number /= 26;
            if number == 0 {
                return text;
            }
        }
    }

    /// Whether to do something here that may fail at run time.
    fn risk(&mut self) -> bool {
        self.features.risks && self.choices.chance(1, 16)
    }

    fn pick_from<T: Clone>(&mut self, candidates: Vec<T>) -> Option<T> {
        (!candidates.is_empty()).then(|| self.choices.pick(&candidates).clone())
    }

    /// Shares out a budget among `N` parts, less one for the node that holds them.
    fn split<const N: usize>(&mut self, size: usize) -> [usize; N] {
        let weights = [(); N].map(|()| self.choices.range(1..=4usize));
        let total: usize = weights.iter().sum();
        weights.map(|weight| size.saturating_sub(1) * weight / total)
    }

    fn name_of(&self, ty: Ty) -> &str {
        &self.domains[ty.0].name
    }
}
