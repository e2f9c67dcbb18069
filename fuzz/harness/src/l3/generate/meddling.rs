//! Operands that assign to a global which the code just before them has read, or is to update.
//!
//! An engine that reads a variable late, or updates one in place, is right only while nothing in
//! between assigns to it. Calls that are drawn at random seldom do.

use std::mem::{replace, take};

use lockstep_syntax::l3::types::Type;

use super::code::{Code, braces};
use super::variables::{Path, Variable};
use super::{Feature, Generator};

/// How many of the globals that were named last may be meddled with.
const RECENT: usize = 3;

impl Generator<'_, '_> {
    /// Notes that the code names this variable, if it is a global.
    pub(super) fn mention(&mut self, name: &str) {
        self.mentioned.extend(self.globals.iter().find(|global| global.name == name).cloned());
    }

    pub(super) fn recently_mentioned(&self) -> Vec<Variable> {
        self.mentioned[self.mentioned.len().saturating_sub(RECENT)..].to_vec()
    }

    /// Once in so many times, puts the call of a new meddler ahead of an expression.
    pub(super) fn meddled(
        &mut self,
        code: Code,
        ty: &Type,
        victims: &[Variable],
        odds: usize,
    ) -> Code {
        let may_meddle = self.has(Feature::Meddling) && !self.is_meddling && !victims.is_empty();
        if !may_meddle || !self.choices.chance(1, odds) {
            return code;
        }
        let victim = self.pick(victims);
        let meddler = self.meddler(victim);
        Code::conditional(Code::call(&meddler, &[]), code, self.leaf(ty))
    }

    /// Defines an operation that assigns to the global, or to a part of it, and is true.
    fn meddler(&mut self, Variable { name, ty, .. }: Variable) -> String {
        let outer = (take(&mut self.locals), take(&mut self.widths), replace(&mut self.depth, 1));
        self.is_meddling = true;
        let assignment = self.assign_within(Path::new(Code::atom(name), ty));
        self.is_meddling = false;
        (self.locals, self.widths, self.depth) = outer;
        let (meddler, body) = (self.fresh("meddle"), braces(&[assignment, "true".to_owned()]));
        self.definitions.push(format!("bool {meddler} () =\n{body}"));
        meddler
    }
}
