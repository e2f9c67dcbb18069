//! Misreadings of SPARE. Sections and rules are those of *SPARE: Formal Semantics*.

mod edit;
mod functions;
mod long;
mod operators;

use lockstep_harness::Language;
use lockstep_harness::minimize::count_tokens;
use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_semantics::spare::statics;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::parse;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::tree::ItemKind;
use lockstep_syntax::{Case, Mode, Stop};

use crate::catalogue::{Catalogue, Checked, Misreading};
use crate::long::Chain;

pub const CATALOGUE: Catalogue = Catalogue::of::<Specification>();

impl Checked for Specification {
    const LANGUAGE: &dyn Language = &lockstep_harness::spare::Spare;
    const LONG: Chain = long::CHAIN;
    const MISREADINGS: &[&[Misreading<Self>]] = &[operators::MISREADINGS, functions::MISREADINGS];

    const UNIT: &str = "tokens of expressions";

    fn size(case: &Case) -> usize {
        let items = parse(&case.files, &case.limits).unwrap_or_default().items;
        let bodies = items.iter().filter_map(|item| match &item.kind {
            ItemKind::Auxiliary(function) => Some(function.body.span),
            ItemKind::Equation(equation) => Some(equation.body.span),
            ItemKind::Domain(_) | ItemKind::Semantic(_) => None,
        });
        bodies.map(|body| count_tokens(&case.files[body.file as usize].text[body.bytes()])).sum()
    }

    fn check(case: &Case) -> Result<Self, Stop> {
        statics::check(&case.files, &case.limits, &mut Recorder::default(), &mut Vec::new())
    }

    fn run(&self, case: &Case, out: &mut Produced) -> Result<(), Stop> {
        if case.mode == Mode::Check {
            return Ok(());
        }
        let request = Request::read(case, self)?;
        lockstep_optimized::spare::run(
            self,
            &request,
            &case.limits,
            &mut PassCounts::default(),
            out,
        )
    }
}
