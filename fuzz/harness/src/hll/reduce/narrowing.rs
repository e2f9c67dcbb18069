//! Closes in on a fault in a large model, before the reductions that visit every node.

use std::ops::ControlFlow;

use lockstep_syntax::hll::tree::Items;

use super::Offers;
use super::draft::{Place, each_place};
use super::expressions::replace_by_input;
use crate::hll::walk::Node;

/// Each round tries this many right-hand sides, evenly spread, and may leave one stretch of them.
const SAMPLES: usize = 8;
const ROUNDS: usize = 4;

/// Observes an early right-hand side, and then turns a late one into an input.
pub fn narrow_down(offers: &mut Offers) -> ControlFlow<()> {
    let (mut roots, mut in_definitions) = (Vec::<Place>::new(), false);
    each_place(&offers.base.model, |place, node| {
        match node {
            Node::Section(items) => in_definitions = matches!(items, Items::Definitions(_)),
            Node::Expr(_) if in_definitions && place.depth == 0 => roots.push(place),
            _ => {}
        }
        ControlFlow::Continue(())
    })?;
    // The number of offers is fixed, so that a success leads on to the next round.
    let sample = |index: usize| {
        roots.get(index * roots.len() / SAMPLES).copied().filter(|_| roots.len() > SAMPLES)
    };
    for _ in 0..ROUNDS {
        for index in 1..SAMPLES {
            offers.edit_model(|draft| {
                let place = sample(index)?;
                let expr = draft.expr(place).clone();
                draft.observe_only(place, expr);
                Some(())
            })?;
        }
        for index in (1..SAMPLES).rev() {
            offers.edit_model(|draft| replace_by_input(draft, sample(index)?))?;
        }
    }
    ControlFlow::Continue(())
}
