//! Reductions of an H-VHDL case, on its trees and its rows.
//!
//! Each reduction is one local edit. After it, what nothing refers to any more is swept away and the
//! rows are fitted to the inputs that are left, so a small edit can remove most of a hierarchy.

mod arrays;
mod draft;
mod expressions;
mod hierarchy;
mod observation;
mod plain;
mod rows;
mod statements;
mod sweep;
mod values;

use std::ops::ControlFlow;

use lockstep_syntax::Case;

use self::draft::Draft;
pub(super) use self::observation::clock_of;
use super::walk::size;
use crate::reduction::{Candidates, chunks};

/// Asks [`Site::here`] at each edit that it could make, and makes the one that is chosen.
type Pass = fn(&mut Draft, &mut Site);

const PASSES: &[Pass] = &[
    rows::fewer_cycles,
    statements::drop_concurrent,
    hierarchy::promote_instance,
    hierarchy::inline_instance,
    hierarchy::unwrap_generate,
    statements::drop_sequential,
    statements::unwrap_sequential,
    statements::drop_alternatives,
    rows::drop_rows,
    observation::reset_to_initial_values,
    values::fold,
    expressions::simplify,
    hierarchy::associate_whole,
    statements::unwrap_process,
    hierarchy::signal_to_input,
    expressions::inline_definitions,
    observation::observe_part,
    observation::plain_edges,
    arrays::to_scalars,
    arrays::ascend,
    statements::drop_details,
    statements::simplify_types,
    sweep::drop_formal,
    sweep::drop_unit_or_clause,
    rows::simplify,
];

/// These have many edits, and wait until a design has no more than [`SMALL`] nodes.
const LATE_PASSES: &[Pass] = &[plain::to_signal, plain::case_to_if, plain::borrow_literals];

/// A statement may be there only to keep a port from being swept away, so these are tried with no sweep too.
const UNSWEPT_PASSES: &[Pass] = &[statements::drop_concurrent, statements::drop_sequential];

const SMALL: usize = 150;

pub fn reduce(case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
    let Some(base) = Draft::of(case) else { return };
    let mut swept = base.clone();
    let is_small = size(&mut swept.units) <= SMALL;
    sweep::sweep(&mut swept);
    // If the case still has dead parts after the first reduction, it is for a reason.
    let sweeps = swept.units == base.units;
    let mut candidates = Candidates::new(skip, offer);
    let _ = (|| {
        candidates.offer(|| swept.into_case())?;
        offer_edits(&mut candidates, &base, PASSES, sweeps)?;
        if is_small {
            offer_edits(&mut candidates, &base, LATE_PASSES, sweeps)?;
            offer_edits(&mut candidates, &base, UNSWEPT_PASSES, false)?;
        }
        ControlFlow::Continue(())
    })();
}

fn offer_edits(
    candidates: &mut Candidates,
    base: &Draft,
    passes: &[Pass],
    sweeps: bool,
) -> ControlFlow<()> {
    passes.iter().try_for_each(|pass| {
        let mut counter = Site { chosen: None, seen: 0 };
        pass(&mut base.clone(), &mut counter);
        (0..counter.seen).try_for_each(|chosen| {
            candidates.offer(|| {
                let mut draft = base.clone();
                pass(&mut draft, &mut Site { chosen: Some(chosen), seen: 0 });
                if sweeps {
                    sweep::sweep(&mut draft);
                }
                draft.into_case()
            })
        })
    })
}

/// Counts the edits that a pass could make, and picks one of them.
struct Site {
    chosen: Option<usize>,
    seen: usize,
}

impl Site {
    fn here(&mut self) -> bool {
        self.among(1).is_some()
    }

    /// Which of `count` edits to make, if any.
    fn among(&mut self, count: usize) -> Option<usize> {
        let first = self.seen;
        self.seen += count;
        self.chosen?.checked_sub(first).filter(|&offset| offset < count)
    }

    /// Drops a run of items: all of them, or a half, a quarter, and so on down to a single one.
    fn drop_some<T>(&mut self, items: &mut Vec<T>) {
        let whole = (items.len() > 1).then_some(0..items.len());
        if let Some(chunk) = whole.into_iter().chain(chunks(items.len())).find(|_| self.here()) {
            items.drain(chunk);
        }
    }

    /// Drops one item, unless it is the only one.
    fn drop_one<T>(&mut self, items: &mut Vec<T>) {
        if items.len() > 1
            && let Some(position) = self.among(items.len())
        {
            items.remove(position);
        }
    }
}
