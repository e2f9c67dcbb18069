//! The types of the streams that are defined and not declared.
//!
//! The rule (system) checks every definition in the environment that all of them give, so it asks
//! for a fixed point. Taking definitions after those that they read finds it wherever there is no
//! cycle. In a cycle the types are first assumed, and then the rules confirm them.

mod groups;
mod sketch;

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Expr, StreamId};
use rustc_hash::FxHashMap;

use self::sketch::Pending;
use super::definition::C_DEFINITION_DECL;
use super::judgment::{Checker, Flag};
use super::pool::{Form, Source};
use super::relations::widened;
use super::unfolding::accessor_at;
use crate::notes;

notes! { OpenPoint:
    UNCONSTRAINED_TYPE "hll/open-unconstrained-type" "(c-definition-decl), (system)":
        "an undeclared stream that only ever takes its own values is a bool";
}

impl<'p> Checker<'p> {
    /// Gives an undeclared stream the type of its definition, or confirms the one assumed.
    pub fn infer(&mut self, stream: StreamId, value: &Expr, cyclic: bool) -> Result<(), Stop> {
        let assumed = &self.signature(stream).ty;
        if !cyclic {
            self.signature_mut(stream).ty = value.ty.clone();
        } else if !self.sorts.subtype(&value.ty, assumed) {
            let role = format!("`{}`, which is not declared", self.pool.stream(stream).name);
            return Err(self.mismatch(value, &format!("`{assumed}`"), &C_DEFINITION_DECL, &role));
        }
        Ok(())
    }

    /// Assumes the least types that the equations of a cycle agree with.
    pub fn assume_types(&mut self, cycle: &[usize]) -> Result<(), Stop> {
        let equations = &self.pool.equations;
        let (mut pending, mut work) = (Pending::default(), Vec::new());
        let mut readers: FxHashMap<StreamId, Vec<_>> = FxHashMap::default();
        for equation in cycle.iter().map(|&index| &equations[index]) {
            let (stream, source) = match equation.form {
                Form::Whole { stream, rhs, .. } => (stream, Source::Written(rhs)),
                Form::Combinatorial(target, source) if self.is_inferred(target) => {
                    (target.stream, source)
                }
                Form::Combinatorial(target, _) => {
                    self.signature_mut(target.stream).flag = Flag::Varying;
                    continue;
                }
                _ => unreachable!("only combinatorial definitions are waited for"),
            };
            pending.insert(stream);
            work.push((stream, source, equation));
        }
        for (position, (_, _, equation)) in work.iter().enumerate() {
            equation.reads.iter().for_each(|read| readers.entry(*read).or_default().push(position));
        }

        let mut queue: indexmap::IndexSet<usize> = (0..work.len()).collect();
        while !queue.is_empty() {
            for (stream, source, equation) in
                std::mem::take(&mut queue).into_iter().map(|p| work[p])
            {
                self.scope = equation.scope;
                if self.raise(stream, source, &mut pending)? {
                    queue.extend(readers.get(&stream).into_iter().flatten());
                }
            }
        }
        if let Some(&stream) = pending.iter().min() {
            self.recorder.apply(&UNCONSTRAINED_TYPE, self.pool.stream(stream).span);
        }
        Ok(())
    }

    /// Makes a stream's assumed type cover its definition. Returns whether that changed it.
    fn raise(
        &mut self,
        stream: StreamId,
        source: Source<'p>,
        pending: &mut Pending,
    ) -> Result<bool, Stop> {
        let sketched = match source {
            Source::Written(rhs) | Source::Item(rhs) => self.sketch(rhs, pending)?,
            Source::Part { whole, rank } => {
                let span = self.pool.stream(stream).span;
                accessor_at(&self.signature(whole).ty, rank, span).map(|(_, ty)| ty)
            }
        };
        let Some(sketched) = sketched.as_ref().map(widened) else { return Ok(false) };
        let assumed = &self.signature(stream).ty;
        let raised = match pending.remove(&stream) {
            true => Some(sketched),
            false => self.sorts.union(assumed, &sketched).filter(|union| union != assumed),
        };
        Ok(raised.map(|ty| self.signature_mut(stream).ty = ty).is_some())
    }
}
