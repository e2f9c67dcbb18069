//! Reductions of an HLL case, on its tree and its inputs.
//!
//! Each reduction is one local edit. After it, what nothing refers to any more is swept away and the
//! rows are fitted to the inputs that are left, so a small edit can remove most of a model.

mod draft;
mod expressions;
mod flattening;
mod inlining;
mod items;
mod names;
mod narrowing;
mod rows;
mod sweep;

use std::ops::ControlFlow;

use lockstep_syntax::Case;

use self::draft::Draft;
use crate::reduction::{Candidates, chunks};

pub fn reduce(case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
    let Some(base) = Draft::of(case) else { return };
    let mut swept = base.model.clone();
    sweep::sweep(&mut swept);
    // If the case still has dead items after the first reduction, it is for a reason.
    let sweeps = swept == base.model;
    let mut offers = Offers { base: &base, sweeps, candidates: Candidates::new(skip, offer) };
    let passes = [
        sweep::all_at_once,
        items::observe_less,
        narrowing::narrow_down,
        rows::fewer_steps,
        items::drop_items,
        items::observe_one_stream,
        names::dissolve_namespaces,
        expressions::cut_definitions,
        expressions::observe_one_part,
        expressions::simplify,
        flattening::flatten_streams,
        items::simplify_definitions,
        items::simplify_types,
        items::merge_sections,
        names::shorten,
        rows::simplify,
        expressions::start_delays,
    ];
    let _ = passes.into_iter().try_for_each(|pass| pass(&mut offers));
}

/// Turns edits into candidates.
struct Offers<'a> {
    base: &'a Draft<'a>,
    sweeps: bool,
    candidates: Candidates<'a>,
}

impl Offers<'_> {
    /// An edit that gives `None` does not apply. It still counts, by offering the case unchanged.
    fn candidate(&mut self, build: impl FnOnce(Draft) -> Option<Case>) -> ControlFlow<()> {
        self.candidates
            .offer(|| build(self.base.clone()).unwrap_or_else(|| self.base.original.clone()))
    }

    fn edit_model(&mut self, edit: impl FnOnce(&mut Draft) -> Option<()>) -> ControlFlow<()> {
        let sweeps = self.sweeps;
        self.candidate(|mut draft| {
            edit(&mut draft)?;
            if sweeps {
                sweep::sweep(&mut draft.model);
            }
            Some(draft.into_case())
        })
    }

    fn edit_run(&mut self, edit: impl FnOnce(&mut Draft) -> Option<()>) -> ControlFlow<()> {
        self.candidate(|mut draft| {
            edit(&mut draft)?;
            Some(Case { run: draft.run, ..draft.original.clone() })
        })
    }
}
