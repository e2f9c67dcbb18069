//! The types of the streams that are defined and not declared.
//!
//! The rule (system) checks every definition in the environment that all of them give, so it asks
//! for a fixed point. Taking definitions after those that they read finds it wherever there is no
//! cycle. In a cycle the types are first assumed, and then the rules confirm or raise them.

mod demands;
mod groups;
mod sketch;

use indexmap::IndexSet;
use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Expr, StreamId};
use lockstep_syntax::hll::types::Type;
use rustc_hash::FxHashMap;

pub use self::demands::Demands;
use self::sketch::Pending;
use super::definition::C_DEFINITION_DECL;
use super::judgment::{Checker, Flag};
use super::pool::{Form, Source, Target};
use super::relations::widened;
use super::unfolding::accessor_at;

impl<'p> Checker<'p> {
    /// Gives an undeclared stream the type of its definition. In a cycle, that must agree with the
    /// type that was assumed, and raises it if it is of a greater sort.
    pub fn infer(&mut self, stream: StreamId, value: &Expr, cyclic: bool) -> Result<(), Stop> {
        let assumed = self.signature(stream).ty.clone();
        self.signature_mut(stream).ty = match cyclic {
            false => value.ty.clone(),
            true => {
                let role = format!("`{}`, which is not declared", self.pool.stream(stream).name);
                self.join(&assumed, value, C_DEFINITION_DECL.premise("e : τ"), &role)?
            }
        };
        Ok(())
    }

    /// The types of the streams that the equations of a cycle define.
    pub fn assumptions(&self, cycle: &[usize]) -> Vec<Type> {
        let types = cycle.iter().filter_map(|&index| match self.pool.equations[index].form {
            Form::Whole { stream, .. } | Form::Combinatorial(Target { stream, .. }, _) => {
                Some(self.signature(stream).ty.clone())
            }
            _ => None,
        });
        types.collect()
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

        let readers = |stream| readers.get(&stream).into_iter().flatten().copied();
        let mut scalars =
            work.iter().filter(|(.., equation)| !matches!(equation.form, Form::Whole { .. }));
        let mut queue: IndexSet<usize> = (0..work.len()).collect();
        loop {
            for (stream, source, equation) in
                std::mem::take(&mut queue).into_iter().map(|p| work[p])
            {
                self.scope = equation.scope;
                if self.raise(stream, source, &mut pending)? {
                    queue.extend(readers(stream));
                }
            }
            if queue.is_empty() {
                let Some(&(open, ..)) = scalars.find(|(stream, ..)| pending.remove(stream)) else {
                    return Ok(());
                };
                self.signature_mut(open).ty = self.demanded_type(open);
                queue.extend(readers(open));
            }
        }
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
