//! What every reduction keeps, however bold: the sort of case, and the kind of disagreement.

use lockstep_semantics::Kind;
use lockstep_syntax::Status;

use super::Divergence;
use super::ending::{end_at_one_place, ending};
use super::symptom::Symptom;
use crate::Language;
use crate::compare::Fault;
use crate::engine::Answer;
use crate::triage::{Weight, panic_site};

/// A well-typed case stays so, and a near miss keeps its broken rule. No open point comes in, and
/// no rule that weighs more than `heaviest`, since that is where another fault would lie.
pub fn keeps_its_nature(
    language: &dyn Language,
    parent: &Divergence,
    after: &Answer,
    heaviest: Weight,
) -> bool {
    let before = &parent.reference;
    let is_old = |id: &str| before.fired.iter().any(|fired| fired == id);
    let is_routine = |id: &str| Weight::of_rule(language, id) <= heaviest;
    let sheds_a_failure =
        parent.disagreement.kind.broadly() == Fault::Result && has_failed(before) && is_ok(after);
    (before.status() == after.status() || sheds_a_failure)
        && (before.status() != Some(Status::Rejected)
            || before.failed_rule() == after.failed_rule())
        && after.fired_of(Kind::OpenPoint).all(|note| is_old(note.id))
        && after.fired_of(Kind::Dynamic).all(|rule| is_old(rule.id) || is_routine(rule.id))
}

/// The disagreement is of the same kind, or has only lost a failure that came after it.
/// Each comes with its symptom.
pub fn disagrees_alike(
    (parent, old): (&Divergence, &Symptom),
    (child, new): (&Divergence, &Symptom),
) -> bool {
    let kinds = [parent, child].map(|it| it.disagreement.kind);
    let statuses = |it: &Divergence| [it.reference.status(), it.other.status()];
    match kinds {
        // Nil is to one value what a failure is to a run, so a wrong value must not turn into one.
        [Fault::Result, Fault::Result] => !new.has_nil() || old.has_nil(),
        // A value was wrong before the failure, which only followed from it.
        [Fault::Status | Fault::Failure, Fault::Result] => old.starts(new),
        // The engine that failed first still fails, and the other no longer meets a second failure.
        [Fault::Result | Fault::Failure, Fault::Status] if both_fail(parent) => {
            !end_at_one_place(parent)
                && ((is_ok(&child.reference) && ending(&child.other) == ending(&parent.other))
                    || (is_ok(&child.other)
                        && ending(&child.reference) == ending(&parent.reference)))
        }
        [before, after] => {
            before == after
                && statuses(child) == statuses(parent)
                && panic_site(child) == panic_site(parent)
        }
    }
}

fn both_fail(divergence: &Divergence) -> bool {
    has_failed(&divergence.reference) && has_failed(&divergence.other)
}

fn has_failed(answer: &Answer) -> bool {
    answer.status() == Some(Status::Failed)
}

fn is_ok(answer: &Answer) -> bool {
    answer.status() == Some(Status::Ok)
}
