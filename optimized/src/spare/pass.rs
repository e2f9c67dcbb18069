//! The optimizations by name, and how often each has fired.

use crate::PassCounts;

macro_rules! passes {
    ($($pass:ident $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Pass { $($pass),* }

        const NAMES: &[&str] = &[$($name),*];
    };
}

passes! {
    Specialise "spare/specialise",
    InlineOperand "spare/inline-operand",
    DirectCall "spare/direct-call",
    ExactCall "spare/exact-call",
    Recall "spare/recall",
    Intern "spare/intern",
    SmallInteger "spare/small-integer",
    DenseLabels "spare/dense-labels",
    WideTrie "spare/wide-trie",
    BitSet "spare/bit-set",
    SkipShared "spare/skip-shared",
    MergeTable "spare/merge-table",
    JoinTable "spare/join-table",
    OrderedKeys "spare/ordered-keys",
    RepeatText "spare/repeat-text",
}

/// Most passes fire in the inner loop, where looking a name up would cost more than they save.
#[derive(Default)]
pub struct Tally([u64; NAMES.len()]);

impl Tally {
    #[inline]
    pub fn count(&mut self, pass: Pass) {
        self.0[pass as usize] += 1;
    }

    /// Hands over what has been counted since the last report.
    pub fn report(&mut self, passes: &mut PassCounts) {
        for (name, times) in NAMES.iter().zip(std::mem::take(self).0) {
            passes.add(name, times);
        }
    }
}
