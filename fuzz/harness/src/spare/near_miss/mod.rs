//! Specifications that break one premise of one rule.
//!
//! A fault is a piece of text over a few fixed domains. It goes into a generated specification,
//! either somewhere inside an equation or as further items.

mod faults;

use lockstep_syntax::Mode;
use lockstep_syntax::case::Expectation;

use self::faults::{EXPRESSIONS, FIXTURES, ITEMS};
use super::generate::{self, HOLE};
use crate::Choices;
use crate::language::Generated;

pub fn near_miss(choices: &mut Choices) -> Generated {
    let index = choices.below(EXPRESSIONS.len() + ITEMS.len());
    let (rule, fault) = EXPRESSIONS.iter().chain(ITEMS).nth(index).expect("it is below the count");
    let is_expression = index < EXPRESSIONS.len();
    let mut generated = if is_expression {
        generate::generate_with_hole(choices)
    } else {
        generate::generate(choices)
    };
    let text = &mut generated.case.files[0].text;
    *text += FIXTURES;
    if !is_expression {
        *text += &format!("{fault}\n");
    } else if text.contains(HOLE) {
        *text = text.replace(HOLE, &format!("({fault})"));
    } else {
        *text += &format!("equations\n  Look[[p]] = lambda m . let broken = ({fault}) in {{}};\n");
    }
    generated.case.mode = Mode::Check;
    generated.case.run.clear();
    generated.case.expect = Some(Expectation::rejected_by(&format!("spare/{rule}")));
    generated
}
