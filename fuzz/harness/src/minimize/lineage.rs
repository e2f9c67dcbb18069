//! Which reductions of a case are taken to show the fault that it showed.
//!
//! An engine is a black box, so nothing proves that. These are the signs of another fault.

use std::collections::BTreeSet;

use super::round::Round;
use super::symptom::{Likeness, Symptom};
use super::workings::LazyWorkings;
use super::{Divergence, Length, length};
use crate::engine::Answer;
use crate::triage::{Features, Weight};

/// A case that disagrees, with what its reductions are judged by.
pub struct Specimen {
    pub divergence: Divergence,
    pub length: Length,
    pub features: Features,
    pub symptom: Symptom,
    pub workings: LazyWorkings,
}

impl Specimen {
    /// `features` are those of the case, if they are known already.
    pub fn of(
        divergence: Divergence,
        symptom: Symptom,
        features: Option<Features>,
        workings: LazyWorkings,
    ) -> Specimen {
        let Divergence { case, reference, .. } = &divergence;
        let features = features.unwrap_or_else(|| Features::of(case, reference));
        Specimen { length: length(case), features, symptom, workings, divergence }
    }
}

/// The smallest case so far, and what it has kept of those before it.
pub struct Lineage {
    pub latest: Specimen,
    /// The rules and marks that every case has had. The fault is in one of them.
    heritage: BTreeSet<String>,
    /// The oldest of what is wrong. Anything that a reduction added to it may be a second fault's.
    onsets: Symptom,
}

impl Lineage {
    pub fn starting_with(original: Specimen) -> Lineage {
        let heritage = original.features.names.iter().map(|it| unmarked(it).to_owned()).collect();
        Lineage { heritage, onsets: original.symptom.onsets(), latest: original }
    }

    pub fn descend_to(&mut self, child: Specimen) {
        let present: BTreeSet<_> = child.features.names.iter().map(|it| unmarked(it)).collect();
        self.heritage.retain(|name| present.contains(name.as_str()));
        self.onsets = self.onsets.followed_into(&child.symptom);
        self.latest = child;
    }

    pub fn is_commonplace(&self) -> bool {
        self.onsets.is_commonplace()
    }

    /// False if all that would be suspected in a case was brought in by reductions.
    pub fn explains(&self, Specimen { features, .. }: &Specimen) -> bool {
        let suspects = features.weightiest();
        suspects.iter().all(|name| features.weight(name) == Weight::Frame)
            || suspects.iter().any(|name| self.heritage.contains(unmarked(name)))
    }

    /// Whether a round lets a reduction have these workings.
    pub fn may_work_out(&self, child: &LazyWorkings, round: Round) -> bool {
        if !round.keeps_the_workings() {
            return true;
        }
        let Some(own) = &*self.latest.workings else { return round == Round::Exact };
        child.as_ref().is_some_and(|child| {
            own.includes(child) && (round == Round::Exact || own.outnumbers(child))
        })
    }

    /// Whether the reference's answer leaves room for what a round asks of the symptom.
    pub fn may_have_its_symptom(&self, reference: &Answer, round: Round) -> bool {
        match round {
            Round::Exact | Round::Faithful => self.onsets.may_persist(reference, Likeness::Value),
            Round::Near => self.onsets.may_persist(reference, Likeness::Name),
            _ => true,
        }
    }

    /// Whether nothing new is wrong and something old still is, as far as a round asks.
    pub fn has_its_symptom(&self, child: &Specimen, round: Round) -> bool {
        let sequel = |it: &Specimen| Symptom::with_sequel(&it.divergence);
        let is_kept = || {
            self.latest.symptom.includes(&child.symptom) && self.onsets.persists_in(&child.symptom)
        };
        match round {
            Round::Exact => is_kept() && sequel(&self.latest).includes(&sequel(child)),
            Round::Faithful => is_kept(),
            Round::Near => self.latest.symptom.has_the_names_of(&child.symptom),
            _ => true,
        }
    }

    /// Whether too much changes at once for any round: the old symptom goes, and the suspects change
    /// too. Some may go all the same, if the reference works out nothing new. So they may if one of its
    /// operations is as it was, and a wrong nil has not become a wrong value.
    pub fn is_a_leap(&self, child: &Specimen) -> bool {
        let parent = &self.latest;
        let [before, after] = [parent, child].map(|it| it.features.telling());
        if before == after || self.onsets.persists_in(&child.symptom) {
            return false;
        }
        let is_nil_alike = parent.symptom.has_nil() == child.symptom.has_nil();
        let both = || parent.workings.as_ref().zip(child.workings.as_ref());
        !before.is_superset(&after)
            || both().is_some_and(|(old, new)| {
                !(old.includes(new) || (is_nil_alike && old.shares_an_operation_with(new)))
            })
    }
}

/// A mark may stand for the rule of its name.
fn unmarked(name: &str) -> &str {
    name.trim_prefix('+')
}
