//! Unfolds a model into scalar streams, exactly as far as `proofs-notes/hll/unfolding.md` says.
//!
//! This file keeps the table of scalars. Its submodules unfold definitions, and one component of an
//! expression.

mod case;
mod definition;
mod expression;
mod mapping;
mod quantifier;
mod scope;

use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::hll::checked::{Definition, Expr, ExprKind, Model, StreamId};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Fuel, Limit, Limits, Span, Stop};
use rustc_hash::FxBuildHasher;

use self::scope::{Bindings, Scope, Shared, Site, component, each_path, parameter};
use super::causality;
use super::scalars::{
    Dependency, Equation, Function, Key, Observed, Operand, Scalar, ScalarId, Source, Term, TermId,
    TermKind, Unfolded,
};
use super::value::{Cause, Code, Values};

type Unfolding<T = Operand> = Result<T, Stop>;

/// A constant that took less fuel than this is cheaper to unfold again than to remember.
const CHEAP: u64 = 32;

/// So many bits of an integer take about the room of a term.
const BITS_PER_TERM: usize = 256;

pub fn unfold(model: &Model, limits: &Limits) -> Result<Unfolded, Stop> {
    let mut unfolder = Unfolder {
        model,
        limits,
        fuel: super::fuel(limits),
        unfolded: Unfolded::default(),
        identities: IndexSet::default(),
        progress: Vec::new(),
        postponed: Vec::new(),
        open: Vec::new(),
        uses: Vec::new(),
        counted: 0,
        spent: 0,
        recursion: 0,
        nesting: 0,
    };
    let outputs = model.outputs.iter().map(|expr| (expr, false));
    let constraints = model.constraints.iter().map(|it| (&it.expr, it.initial));
    let obligations = model.obligations.iter().map(|expr| (expr, false));
    for (item, (expr, initial)) in outputs.chain(constraints).chain(obligations).enumerate() {
        each_path(&expr.ty, limits, &mut |path| unfolder.observe(expr, path, item, initial))
            .map_err(|stop| stop.at(expr.span))?;
    }
    let mut next = 0;
    while let Some(&id) = unfolder.postponed.get(next) {
        unfolder.define(id).map_err(|stop| stop.at(unfolder.unfolded[id].span))?;
        next += 1;
    }
    Ok(unfolder.unfolded)
}

struct Unfolder<'m> {
    model: &'m Model,
    limits: &'m Limits,
    fuel: Fuel,
    unfolded: Unfolded,
    /// These two have one item for each scalar.
    identities: IndexSet<Identity<'m>, FxBuildHasher>,
    progress: Vec<Progress>,
    /// The scalars that are never known, so that their definitions can wait.
    postponed: Vec<ScalarId>,
    /// The streams whose definitions are being unfolded, outermost first.
    open: Vec<ScalarId>,
    /// What the unfinished definitions have used so far, innermost last.
    uses: Vec<Use>,
    /// How many scalars count against [`Limit::Scalars`].
    counted: u64,
    /// How many terms, dependencies and table entries there are.
    spent: usize,
    /// How many of the open streams are components, and so may recur without end.
    recursion: u64,
    /// How many expressions are open within those.
    nesting: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity<'m> {
    Stream(StreamId, Rc<[Key]>),
    /// An input, or the initial input of a memory.
    Input(StreamId, Rc<[Key]>),
    Pre(Site<'m>, Bindings<'m>, Rc<[Key]>),
    Expression(Site<'m>, Bindings<'m>, Rc<[Key]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Open,
    Unknown,
    /// Its equation is a value, and yet it depends on other scalars, as `x & false` does.
    Known,
    Constant,
}

struct Use {
    scalar: ScalarId,
    ahead: i32,
}

/// Which part of a definition some uses are in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Combinatorial,
    Initial,
    Next,
}

impl<'m> Unfolder<'m> {
    fn observe(
        &mut self,
        expr: &'m Expr,
        path: &[Key],
        item: usize,
        initial: bool,
    ) -> Unfolding<()> {
        let scope = Scope::default();
        let operand = self.scalar(expr, &scope, path)?;
        if let Operand::Known(value) = &operand {
            // Each observation gets a copy of the value.
            self.fuel.burn(super::cost(value))?;
        }
        let scalar = self.name_expression(expr, &scope, path, operand, 0)?;
        self.unfolded.observed.push(Observed { scalar, item, initial });
        self.limits.check(Limit::Scalars, self.unfolded.observed.len())
    }

    /// Takes room for terms, dependencies or table entries, before they are made.
    fn spend(&mut self, count: usize) -> Unfolding<()> {
        self.spent = self.spent.saturating_add(count);
        if self.spent > super::room(self.limits) {
            return Err(self.limits.exhausted(Limit::Scalars));
        }
        Ok(())
    }

    /// The values of a scalar type. Their ends are copies, which take room if they are long.
    fn values(&mut self, ty: &Type) -> Unfolding<Values> {
        let values = Values::of(ty);
        if let Values::Range(low, high) = &values {
            self.spend(((low.bits() as usize) + (high.bits() as usize)) / BITS_PER_TERM)?;
        }
        Ok(values)
    }

    fn term(&mut self, kind: TermKind, span: Span) -> Unfolding {
        self.spend(1)?;
        self.unfolded.terms.push(Term { kind, span });
        Ok(Operand::Term(TermId(self.unfolded.terms.len() as u32 - 1)))
    }

    fn find(&self, identity: &Identity<'m>) -> Option<ScalarId> {
        self.identities.get_index_of(identity).map(|index| ScalarId(index as u32))
    }

    /// Adds a scalar, whose equation is yet to be given.
    fn declare(&mut self, identity: Identity<'m>, parameters: u32) -> Unfolding<ScalarId> {
        let (source, span, ty) = match &identity {
            Identity::Stream(id, path) | Identity::Input(id, path) => {
                let stream = self.model.stream(*id);
                (Source::Stream(*id, path.clone()), stream.span, component(&stream.ty, path))
            }
            Identity::Pre(Site(pre), _, path) => (Source::Pre, pre.span, component(&pre.ty, path)),
            Identity::Expression(Site(expr), _, path) => {
                (Source::Expression, expr.span, component(&expr.ty, path))
            }
        };
        match source {
            Source::Expression => self.spend(1)?,
            _ => self.counted += 1,
        }
        self.limits.check(Limit::Scalars, self.counted)?;
        let (values, equation) = (self.values(ty)?, Equation::Combinatorial(Code::FALSE.into()));
        self.unfolded.scalars.push(Scalar { source, span, parameters, values, equation });
        self.progress.push(Progress::Unknown);
        let (index, new) = self.identities.insert_full(identity);
        assert!(new, "a scalar is declared once");
        Ok(ScalarId(index as u32))
    }

    /// The scalar with this identity. If it is new, it is defined later.
    fn postpone(&mut self, identity: Identity<'m>, parameters: u32) -> Unfolding<ScalarId> {
        if let Some(id) = self.find(&identity) {
            return Ok(id);
        }
        let id = self.declare(identity, parameters)?;
        self.postponed.push(id);
        Ok(id)
    }

    /// Uses a scalar, at the values of some parameters of the scope.
    fn read(&mut self, id: ScalarId, arguments: Box<[u32]>, scope: &Scope) -> Unfolding {
        let progress = self.progress[id.index()];
        if progress == Progress::Open {
            let cycle = self.open.iter().skip_while(|&&open| open != id);
            return Err(causality::rejection(self.model, cycle.map(|&id| &self.unfolded[id])));
        } else if progress != Progress::Constant {
            self.spend(1)?;
            self.uses.push(Use { scalar: id, ahead: scope.ahead });
        }
        match &self.unfolded[id].equation {
            Equation::Combinatorial(known) if progress != Progress::Unknown => Ok(known.clone()),
            _ if arguments.is_empty() => Ok(Operand::Scalar(id)),
            _ => self.term(TermKind::Entry(id, arguments), self.unfolded[id].span),
        }
    }

    /// Uses a scalar that stands for an expression in this scope, or in one around it.
    fn read_local(&mut self, id: ScalarId, scope: &Scope) -> Unfolding {
        self.read(id, (0..self.unfolded[id].parameters).collect(), scope)
    }

    /// Makes the uses from `first` on into dependencies of a scalar.
    fn settle(&mut self, from: ScalarId, first: usize, side: Side) {
        let dependencies = self.uses.drain(first..).map(|Use { scalar, ahead }| Dependency {
            from,
            to: scalar,
            weight: ahead - i32::from(side == Side::Next),
            initial: side == Side::Initial,
        });
        self.unfolded.dependencies.extend(dependencies);
    }

    /// Defines a scalar that may be known, by an operand that made the uses from `first` on.
    fn conclude(&mut self, id: ScalarId, operand: Operand, first: usize) {
        self.progress[id.index()] = match operand {
            Operand::Known(_) if self.uses.len() == first => Progress::Constant,
            Operand::Known(_) => Progress::Known,
            _ => Progress::Unknown,
        };
        self.settle(id, first, Side::Combinatorial);
        self.unfolded.scalars[id.index()].equation = Equation::Combinatorial(operand);
    }

    /// A component of a named stream.
    #[inline(never)]
    fn stream(&mut self, stream: StreamId, scope: &Scope, path: &[Key]) -> Unfolding {
        let arguments: Box<[u32]> = path.iter().filter_map(parameter).collect();
        let parameters = arguments.len() as u32;
        let id = match &self.model.stream(stream).definition {
            Definition::Input => self.postpone(Identity::Input(stream, entry(path)), parameters)?,
            Definition::Combinatorial(definition) if parameters == 0 => {
                self.combinatorial(stream, definition, path)?
            }
            _ => self.postpone(Identity::Stream(stream, entry(path)), parameters)?,
        };
        self.read(id, arguments, scope)
    }

    /// Whether such a scalar is known decides what else is unfolded, so it cannot wait.
    fn combinatorial(
        &mut self,
        stream: StreamId,
        by: &'m Expr,
        path: &[Key],
    ) -> Unfolding<ScalarId> {
        let identity = Identity::Stream(stream, path.into());
        if let Some(id) = self.find(&identity) {
            return Ok(id);
        }
        let (id, first) = (self.declare(identity, 0)?, self.uses.len());
        let level = u64::from(!path.is_empty());
        self.recursion += level;
        self.limits.check(Limit::Recursion, self.recursion)?;
        self.progress[id.index()] = Progress::Open;
        self.open.push(id);
        let operand =
            self.fitted(by, Some(&self.model.stream(stream).ty), &Scope::default(), path)?;
        self.open.pop();
        self.recursion -= level;
        self.conclude(id, operand, first);
        Ok(id)
    }

    /// A component of a definition, which is nil where it does not fit the type (§14.3, §14.9).
    fn fitted(
        &mut self,
        expr: &'m Expr,
        ty: Option<&Type>,
        scope: &Scope<'m>,
        path: &[Key],
    ) -> Unfolding {
        let operand = self.scalar(expr, scope, path)?;
        match ty.map(|ty| component(ty, path)) {
            Some(range @ Type::Int(Some(_))) => {
                let values = self.values(range)?;
                self.apply(Function::Fit(values, Cause::Overflow), operand, expr.span)
            }
            _ => Ok(operand),
        }
    }

    /// A component of a `pre`, which is an unnamed memory (§14.8).
    #[inline(never)]
    fn pre(&mut self, pre: &'m Expr, scope: &Scope<'m>, path: &[Key]) -> Unfolding {
        let Scope { bindings, parameters, .. } = scope.detached(path);
        let id = self.postpone(Identity::Pre(Site(pre), bindings, path.into()), parameters)?;
        self.read_local(id, scope)
    }

    /// Unfolds a scalar expression once, however many components or branches use it.
    fn share(&mut self, expr: &'m Expr, scope: &Scope<'m>) -> Unfolding<Shared> {
        let identity = Identity::Expression(Site(expr), scope.bindings.clone(), Rc::default());
        if let Some(id) = self.find(&identity) {
            return Ok(Shared::Scalar(id));
        }
        let (scope, first, fuel) = (scope.detached(&[]), self.uses.len(), self.fuel.left());
        match self.scalar(expr, &scope, &[])? {
            Operand::Known(value)
                if self.uses.len() == first && fuel - self.fuel.left() < CHEAP =>
            {
                Ok(Shared::Constant(value))
            }
            operand => self.name_expression(expr, &scope, &[], operand, first).map(Shared::Scalar),
        }
    }

    fn name_expression(
        &mut self,
        expr: &'m Expr,
        scope: &Scope<'m>,
        path: &[Key],
        operand: Operand,
        first_use: usize,
    ) -> Unfolding<ScalarId> {
        let identity = Identity::Expression(Site(expr), scope.bindings.clone(), path.into());
        let id = self.declare(identity, scope.parameters)?;
        self.conclude(id, operand, first_use);
        Ok(id)
    }

    fn read_shared(&mut self, shared: &Shared, scope: &Scope) -> Unfolding {
        match shared {
            Shared::Constant(value) => Ok(Operand::Known(value.clone())),
            Shared::Scalar(id) => self.read_local(*id, scope),
        }
    }

    /// A scalar expression as an operand that costs nothing to repeat.
    fn shared(&mut self, expr: &'m Expr, scope: &Scope<'m>) -> Unfolding {
        match expr.kind {
            ExprKind::Bool(_)
            | ExprKind::Int(_)
            | ExprKind::Label(_)
            | ExprKind::Stream(_)
            | ExprKind::Variable(_) => self.scalar(expr, scope, &[]),
            _ => self.share(expr, scope).and_then(|shared| self.read_shared(&shared, scope)),
        }
    }
}

/// The path with its parameters numbered from 0, so that all uses meet in one generic entry.
fn entry(path: &[Key]) -> Rc<[Key]> {
    let mut numbers = (0..).map(Key::Parameter);
    let renumber = |key: &Key| parameter(key).and_then(|_| numbers.next()).unwrap_or(key.clone());
    path.iter().map(renumber).collect()
}
