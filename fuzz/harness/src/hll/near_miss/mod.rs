//! Models that break one premise of one rule, and must be rejected by that rule.
//!
//! Each fault is a short fragment of HLL that is grafted onto a generated model, with generated
//! expressions in its holes. `‹a ¦ b›` in a fragment is a choice between texts.

mod definitions;
mod expressions;

use lockstep_syntax::Limits;
use lockstep_syntax::case::Expectation;
use lockstep_syntax::hll::parser;

use super::generate::{generate_acausal, generate_around};
use crate::Choices;
use crate::language::Generated;

/// A rule, and fragments that each break one of its premises.
struct Faults {
    rule: &'static str,
    fragments: &'static [&'static str],
}

pub fn near_miss(choices: &mut Choices) -> Generated {
    // A cycle has too many forms to list as fragments.
    if choices.chance(1, 6) {
        let mut generated = generate_acausal(choices);
        generated.case.expect = Some(Expectation::rejected_by("hll/causality"));
        return generated;
    }
    let all: Vec<_> = expressions::FAULTS.iter().chain(definitions::FAULTS).collect();
    let weighted: Vec<_> =
        all.iter().map(|&faults| (faults.fragments.len() as u32, faults)).collect();
    let faults = choices.weighted(&weighted);
    let text = with_choices_made(choices.pick::<&str>(faults.fragments), choices);
    let fragment = parser::parse(0, &text, &Limits::default())
        .unwrap_or_else(|stop| unreachable!("the fragment `{text}` does not parse: {stop:?}"));
    let mut generated = generate_around(fragment, choices);
    generated.case.expect = Some(Expectation::rejected_by(faults.rule));
    generated
}

fn with_choices_made(fragment: &str, choices: &mut Choices) -> String {
    let pieces = fragment.split(['‹', '›']).enumerate();
    let choose = |(index, piece): (usize, &'_ str)| match index % 2 {
        0 => piece.to_owned(),
        _ => choices.pick(&piece.split('¦').collect::<Vec<_>>()).to_string(),
    };
    pieces.map(choose).collect()
}

/// Lists each rule, without its `hll/`, and then its fragments.
macro_rules! faults {
    ($($rule:literal: $($fragment:literal),+;)*) => {
        pub(super) const FAULTS: &[super::Faults] =
            &[$(super::Faults { rule: concat!("hll/", $rule), fragments: &[$($fragment),+] }),*];
    };
}
use faults;
