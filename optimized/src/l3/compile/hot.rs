//! `l3/hot`: a function is first compiled in haste. If it is then called often, it is compiled again
//! with care. The branches that have never been taken go out of line, and the functions that are
//! called from the others are lowered in place.

use lockstep_syntax::l3::checked::{Expr, FunctionId};

use super::Pass;
use super::emit::{Region, Word, Words};
use super::lowering::Lowering;
use super::split::PIECE_INSTRUCTIONS;
use super::summary::Summary;
use crate::jit::Effort;

/// The first function is hot after this few calls, so that generated programs have hot ones too.
const LEAST_CALLS: u32 = 8;
/// Each next one needs four times as many, up to about what it takes to repay a compilation.
const USUAL_CALLS: u32 = 1 << 13;

/// A hot function takes in callees of at most this many nodes, until it has this many instructions.
const CALLEE_NODES: usize = 300;
const INLINING_INSTRUCTIONS: usize = 6_000;
/// Callees may emit no instruction and still branch out without end, so they are counted too.
const MOST_CALLEES: usize = 1_000;

/// How many calls make a function hot.
pub struct Patience(u32);

impl Default for Patience {
    fn default() -> Self {
        Self(LEAST_CALLS)
    }
}

impl Patience {
    /// Whether a function with this many calls is to be compiled again.
    pub fn runs_out(&mut self, calls: u32) -> bool {
        let runs_out = calls >= self.0;
        if runs_out {
            self.0 = USUAL_CALLS.min(self.0 * 4);
        }
        runs_out
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    Cold,
    Hot,
}

impl Tier {
    pub(super) fn effort(self, function: &Summary) -> Effort {
        match self {
            // Running code is not replaced, and a loop may run for long in a first call.
            Tier::Cold if !function.has_loop => Effort::Hasty,
            _ => Effort::Quick,
        }
    }

    /// A function of more instructions than this is split.
    pub(super) fn most_in_one_piece(self) -> usize {
        match self {
            Tier::Cold => PIECE_INSTRUCTIONS,
            Tier::Hot => 2 * INLINING_INSTRUCTIONS,
        }
    }
}

impl<'p> Lowering<'_, 'p> {
    /// A side of an `if`, or an arm of a `match`.
    pub fn branch(&mut self, body: &'p Expr) -> Words {
        let code = self.code;
        let taken = self.compiler.taken.entry(body).or_default();
        if self.tier == Tier::Cold {
            code.store(Region::Memory(Word::address(taken.as_ptr())).at(0), &[Word::Known(1)]);
        } else if taken.get() == 0 {
            return code.cold(|| {
                code.mark();
                self.expr(body)
            });
        }
        self.expr(body)
    }

    /// Whether a callee that is too large for `l3/inline` is lowered in place all the same.
    pub fn takes_in(&mut self, function: FunctionId) -> bool {
        let takes_in = self.tier == Tier::Hot
            && self.compiler.summaries[function].fits(CALLEE_NODES)
            && self.code.instructions() < INLINING_INSTRUCTIONS
            && self.taken_in < MOST_CALLEES;
        if takes_in {
            self.taken_in += 1;
            self.count(Pass::Hot);
        }
        takes_in
    }
}
