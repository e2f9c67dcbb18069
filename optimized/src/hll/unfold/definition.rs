//! The equations of the scalars that were postponed: inputs, memories and generic entries.

use std::rc::Rc;

use lockstep_syntax::Limit;
use lockstep_syntax::hll::checked::{Definition, Expr, ExprKind, StreamId};

use super::scope::{self, Path, Scope, Site, parameter};
use super::{Identity, Side, Unfolder, Unfolding, entry};
use crate::hll::scalars::{
    Dimension, Equation, InputScalar, Key, Operand, ScalarId, TermKind, known_path,
};
use crate::hll::value::{Cause, Values};

impl<'m> Unfolder<'m> {
    /// Unfolds the definition of a scalar that was postponed.
    pub(super) fn define(&mut self, id: ScalarId) -> Unfolding<()> {
        let scope = Scope { parameters: self.unfolded[id].parameters, ..Scope::default() };
        let equation = match self.identities[id.index()].clone() {
            Identity::Input(stream, path) => self.input(stream, &scope, &path)?,
            Identity::Stream(stream, path) => self.stream_equation(id, stream, &scope, &path)?,
            Identity::Pre(Site(pre), bindings, path) => {
                self.pre_equation(id, pre, &Scope { bindings, ..scope }, &path)?
            }
            Identity::Expression(..) => unreachable!("an expression is not postponed"),
        };
        let memory = matches!(equation, Equation::Memory { .. });
        self.settle(id, 0, if memory { Side::Next } else { Side::Combinatorial });
        self.unfolded.scalars[id.index()].equation = equation;
        Ok(())
    }

    fn stream_equation(
        &mut self,
        id: ScalarId,
        stream: StreamId,
        scope: &Scope<'m>,
        path: &Rc<[Key]>,
    ) -> Unfolding<Equation> {
        let ty = Some(&self.model.stream(stream).ty);
        let (initial, next) = match &self.model.stream(stream).definition {
            Definition::Input => unreachable!("an input has no definition"),
            Definition::Combinatorial(expr) => {
                return self.fitted(expr, ty, scope, path).map(Equation::Combinatorial);
            }
            Definition::Memory { initial: Some(initial), next } => {
                (self.fitted(initial, ty, scope, path)?, next)
            }
            Definition::Memory { initial: None, next } => {
                let input =
                    self.postpone(Identity::Input(stream, path.clone()), scope.parameters)?;
                (self.read_local(input, scope)?, next)
            }
        };
        self.settle(id, 0, Side::Initial);
        Ok(Equation::Memory { initial, next: self.fitted(next, ty, scope, path)? })
    }

    fn pre_equation(
        &mut self,
        id: ScalarId,
        pre: &'m Expr,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding<Equation> {
        let ExprKind::Pre { typed, delayed, initial } = &pre.kind else {
            unreachable!("only a `pre` is an unnamed memory")
        };
        let ty = typed.then_some(&pre.ty);
        let initial = match initial {
            Some(initial) => self.fitted(initial, ty, scope, path)?,
            None => Operand::Known(Err(Cause::UninitialisedPre.at(pre.span))),
        };
        self.settle(id, 0, Side::Initial);
        Ok(Equation::Memory { initial, next: self.fitted(delayed, ty, scope, path)? })
    }

    /// A generic entry of an input needs all its entries, and chooses among them.
    fn input(&mut self, stream: StreamId, scope: &Scope, path: &[Key]) -> Unfolding<Equation> {
        let Some(generic) = path.iter().position(|key| parameter(key).is_some()) else {
            let path = known_path(path).expect("no key is a parameter");
            self.unfolded.inputs.push(InputScalar { stream, path });
            return Ok(Equation::Input(self.unfolded.inputs.len() - 1));
        };
        let declared = self.model.stream(stream);
        let values = Values::of(scope::domain_at(&declared.ty, path, generic));
        self.limits.check(Limit::Scalars, values.count())?;
        self.spend(values.count())?;
        let mut path = Path::from(path);
        let entries = values.iter().map(|code| {
            path[generic] = Key::Known(code);
            let id = self.postpone(Identity::Input(stream, entry(&path)), scope.parameters - 1)?;
            self.read(id, (1..scope.parameters).collect(), scope)
        });
        let entries = entries.collect::<Unfolding<_>>()?;
        let dimension = Dimension { index: Operand::Parameter(0), values };
        let table = TermKind::Table(Box::new([dimension]), entries);
        self.term(table, declared.span).map(Equation::Combinatorial)
    }
}
