//! The optimizations by name, and how often each has fired.

use crate::PassCounts;

#[derive(Clone, Copy)]
pub enum Pass {
    Specialise,
    DirectCall,
    Recall,
    Intern,
    SmallInteger,
    BitSet,
    SkipShared,
    MergeTable,
    JoinTable,
}

impl Pass {
    const NAMED: [(Pass, &str); 9] = [
        (Pass::Specialise, "spare/specialise"),
        (Pass::DirectCall, "spare/direct-call"),
        (Pass::Recall, "spare/recall"),
        (Pass::Intern, "spare/intern"),
        (Pass::SmallInteger, "spare/small-integer"),
        (Pass::BitSet, "spare/bit-set"),
        (Pass::SkipShared, "spare/skip-shared"),
        (Pass::MergeTable, "spare/merge-table"),
        (Pass::JoinTable, "spare/join-table"),
    ];
}

/// Most passes fire in the inner loop, where looking a name up would cost more than they save.
#[derive(Default)]
pub struct Tally([u64; Pass::NAMED.len()]);

impl Tally {
    #[inline]
    pub fn count(&mut self, pass: Pass) {
        self.0[pass as usize] += 1;
    }

    pub fn report(&self, passes: &mut PassCounts) {
        for (pass, name) in Pass::NAMED {
            passes.add(name, self.0[pass as usize]);
        }
    }
}
